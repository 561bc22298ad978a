"""Three real Raft processes with a large store, of which one is stopped for most of it and then catches up."""

import re
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tools.bench.benchmark import Benchmark, Result
from tools.bench.ports import free_ports
from tools.lib.command import ToolError, say
from tools.lib.workspace import binary

_SERVER = "//protocols/raft:raft_net"
_CLIENT = "//tools/raft_client:raft_client"
_SERVERS = ["a", "b", "c"]
_CLIENTS = [f"client{number}" for number in range(16)]
_PAIR_BYTES = 1000
_KEY_BYTES = 8
_KEYS = -(-(256 << 20) // _PAIR_BYTES)
_PATIENCE_SECONDS = 900


class _Run(NamedTuple):
    elections: int
    fill_seconds: float
    catch_up_seconds: float


def _pair(number: int) -> tuple[str, str]:
    key = f"{number:0{_KEY_BYTES}}"
    return key, key.ljust(_PAIR_BYTES - _KEY_BYTES, "x")


class _Cluster:
    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self._folder = folder
        self._stack = stack
        self._servers: dict[str, subprocess.Popen[bytes]] = {}
        hosts = [*_SERVERS, *_CLIENTS]
        roles = 'roles { name: "server" count: 3 } roles { name: "client" }'
        (folder / "scenario").write_text(f'nodes: {len(hosts)} duration: "1h" {roles}')
        lines = [f'hosts {{ name: "{host}" port: {port} }}\n' for host, port in zip(hosts, free_ports(len(hosts)))]
        (folder / "cluster").write_text("".join(lines))

    def _start(self, label: str, host: str, flag: str, lines: str = "") -> subprocess.Popen[bytes]:
        files = [f"--{name}={self._folder}/{name}" for name in ("scenario", "cluster")]
        (self._folder / f"{host}.in").write_text(lines)
        with (
            (self._folder / f"{host}.in").open() as source,
            (self._folder / f"{host}.out").open("w") as output,
            (self._folder / f"{host}.log").open("a") as log,
        ):
            command = [binary(label), *files, f"--host={host}", flag]
            process = self._stack.enter_context(subprocess.Popen(command, stdin=source, stdout=output, stderr=log))
        self._stack.callback(process.kill)
        return process

    def start(self, host: str) -> None:
        self._servers[host] = self._start(_SERVER, host, f"--disk={self._folder}/{host}")

    def stop(self, host: str) -> None:
        self._servers[host].terminate()
        self._servers[host].wait(_PATIENCE_SECONDS)

    def ask(self, operations: list[str]) -> list[str]:
        """Deals them to the clients, and returns the answers in the same order."""
        shares = {host: operations[first :: len(_CLIENTS)] for first, host in enumerate(_CLIENTS)}
        clients = [self._start(_CLIENT, host, "--timeout=5m", "\n".join(share)) for host, share in shares.items()]
        for host, client in zip(_CLIENTS, clients):
            if client.wait(_PATIENCE_SECONDS) != 0:
                raise ToolError(f"{host} has failed:\n{(self._folder / f'{host}.log').read_text()}")
        answers = [""] * len(operations)
        for first, host in enumerate(_CLIENTS):
            answers[first :: len(_CLIENTS)] = (self._folder / f"{host}.out").read_text().split()
        return answers

    def put(self, numbers: range) -> None:
        self.ask(["put " + " ".join(_pair(number)) for number in numbers])

    def leaders(self) -> list[str]:
        """The host of each election that was won."""
        logs = {host: (self._folder / f"{host}.log").read_text() for host in _SERVERS}
        return [host for host, log in logs.items() for _ in re.findall("leads term", log)]

    def has_snapshot(self, host: str) -> bool:
        return any((self._folder / host).glob("*/snapshot"))


def _measure() -> _Run:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        cluster = _Cluster(Path(folder), stack)
        for host in _SERVERS:
            cluster.start(host)
        cluster.put(range(500))
        at_first = cluster.leaders()
        laggard, other = [host for host in _SERVERS if host != at_first[-1]]
        cluster.stop(laggard)
        began = time.monotonic()
        cluster.put(range(500, _KEYS))
        filled = time.monotonic()

        # It is not done before the leader can commit with it alone.
        cluster.start(laggard)
        written = _KEYS
        while not cluster.has_snapshot(laggard) and time.monotonic() < filled + _PATIENCE_SECONDS:
            cluster.put(range(written, written + 1000))
            written += 1000
        cluster.stop(other)
        cluster.put(range(written, written + 1))
        caught_up = time.monotonic()
        elections = len(cluster.leaders()) - len(at_first)

        # Only the laggard has the last write, so it must lead, and the values are its own.
        cluster.stop(at_first[-1])
        cluster.start(other)
        sample = [_pair(number) for number in [*range(0, written, 97), written]]
        if cluster.ask([f"get {key}" for key, _ in sample]) != [value for _, value in sample]:
            raise ToolError("the server that caught up has other values")
    return _Run(elections, filled - began, caught_up - filled)


def _run(repeats: int) -> Iterator[Result]:
    runs = []
    for _ in range(repeats):
        say("Raft with a store of 256 MiB")
        runs.append(_measure())
    yield Result(
        name="Raft, 256 MiB: elections while it fills and a follower catches up",
        measured=", ".join(str(run.elections) for run in runs),
        target="none",
        met=not any(run.elections for run in runs),
        detail=f"filled in {median(run.fill_seconds for run in runs):.0f} s, "
        f"caught up in {median(run.catch_up_seconds for run in runs):.0f} s",
    )


BENCHMARK = Benchmark("raft_store", "a follower catches up with 256 MiB, on sockets", [_SERVER, _CLIENT], _run)

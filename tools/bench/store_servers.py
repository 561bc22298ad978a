"""The key-value stores that are compared: Raft, Redis and etcd. Each listens on loopback, and syncs before it replies."""

import json
import os
import re
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection
from pathlib import Path

from tools.bench.ports import LOOPBACK, free_ports
from tools.lib.command import ToolError
from tools.lib.workspace import ROOT, binary, cache_folder

RAFT = "//protocols/raft:raft_net"
_PATIENCE_SECONDS = 30


class _Servers(ExitStack):
    """Processes that keep their files in `folder`, and end with the `with` statement."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        folder.mkdir()
        self._folder = folder
        self._processes: list[subprocess.Popen[bytes]] = []

    def _start(self, command: Sequence[str], executable: str | None = None) -> None:
        # etcd would take settings from these.
        env = {name: value for name, value in os.environ.items() if not name.startswith("ETCD_")}
        with (self._folder / "log").open("a") as log:
            process = subprocess.Popen(command, executable=executable, cwd=self._folder, env=env, stdout=log, stderr=log)
        self._processes.append(self.enter_context(process))
        self.callback(process.kill)

    def _await_one(self, ports: Sequence[int], is_wanted: Callable[[int], bool]) -> int:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while time.monotonic() < deadline and all(process.poll() is None for process in self._processes):
            for port in ports:
                with suppress(OSError):
                    if is_wanted(port):
                        return port
            time.sleep(0.05)
        raise ToolError(f"{self._folder.name} does not serve:\n{(self._folder / 'log').read_text()[-4000:]}")


def _has_role(port: int, role: str) -> bool:
    command = ["redis-cli", "-h", LOOPBACK, "-p", str(port), "INFO"]
    return f"role:{role}" in subprocess.run(command, capture_output=True, text=True).stdout


class Redis(_Servers):
    """One server."""

    def start(self) -> int:
        """Returns its port."""
        ports = free_ports(1)
        durability = ["--appendonly", "yes", "--appendfsync", "always", "--save", ""]
        # This program is the server if it is called by that name. Its package, unlike the server's, starts no service.
        self._start(["redis-server", "--bind", LOOPBACK, "--port", str(ports[0]), *durability], "/usr/bin/redis-check-rdb")
        return self._await_one(ports, lambda port: _has_role(port, "master"))


class Raft(_Servers):
    """Three servers that record their traces."""

    def start(self) -> None:
        ports = free_ports(6)
        self._ports, peer_ports = ports[:3], ports[3:]
        hosts = [f'hosts {{ name: "{member}" port: {port} }}\n' for member, port in enumerate(peer_ports)]
        (self._folder / "cluster").write_text("".join(hosts))
        scenario = [f"--scenario={ROOT}/protocols/raft/scenarios/redis_store.txtpb", f"--set=params.redis_port={ports[0]}"]
        for member in range(3):
            files = ["--cluster=cluster", "--disk=disks", "--record=traces", f"--summary={member}.json"]
            self._start([binary(RAFT), *scenario, *files, f"--host={member}"])

    def leader(self) -> int:
        """Its port."""
        return self._await_one(self._ports, lambda port: _has_role(port, "leader"))

    def follower(self) -> int:
        """Its port."""
        return self._ports[self._ports.index(self.leader()) - 1]

    def kill(self, port: int) -> None:
        self._processes[self._ports.index(port)].kill()

    def require_recorded(self, port: int) -> None:
        """Stops the server, and raises ToolError unless it was recording to the end."""
        member = self._ports.index(port)
        self._processes[member].terminate()
        if status := self._processes[member].wait():
            raise ToolError(f"server {member} ended with status {status}:\n{(self._folder / 'log').read_text()[-4000:]}")
        if reason := json.loads((self._folder / f"{member}.json").read_text())["recording"]["stopped"]:
            raise ToolError(f"the recording stopped: {reason}")


def _leads_etcd(port: int) -> bool:
    with closing(HTTPConnection(LOOPBACK, port, timeout=1)) as connection:
        connection.request("GET", "/metrics")
        return bool(re.search(b"^etcd_server_is_leader 1$", connection.getresponse().read(), re.MULTILINE))


class Etcd(_Servers):
    """Three members with the default settings. `tools/install bench` puts the program into the cache."""

    def start(self) -> int:
        """Returns the leader's port."""
        ports = free_ports(6)
        urls = [f"http://{LOOPBACK}:{port}" for port in ports]
        cluster = ",".join(f"{member}={url}" for member, url in enumerate(urls[3:]))
        for member, (client, peer) in enumerate(zip(urls[:3], urls[3:])):
            self._start(
                [
                    *(str(cache_folder() / "etcd/etcd"), f"--name={member}", f"--data-dir={member}"),
                    *(f"--listen-client-urls={client}", f"--advertise-client-urls={client}"),
                    *(f"--listen-peer-urls={peer}", f"--initial-advertise-peer-urls={peer}"),
                    f"--initial-cluster={cluster}",
                ]
            )
        return self._await_one(ports[:3], _leads_etcd)

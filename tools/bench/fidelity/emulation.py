"""Runs a protocol on real sockets, over an emulated network, and describes that network to the simulator."""

import json
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from tools.lib.command import ToolError
from tools.lib.summary import Summary
from tools.lib.workspace import ROOT, binary

EMULATOR = "//tools/bench/fidelity:link_emulator"
_FIRST_PORT = 20000
_GRACE_SECONDS = 60


@dataclass(frozen=True)
class Host:
    """One process. Rates are in bits per second, and zero is no limit."""

    members: range
    upload: int = 0
    download: int = 0


@dataclass(frozen=True)
class Network:
    hosts: Sequence[Host]
    delay: Callable[[int, int], float]  # One way, in seconds, by the numbers of two hosts.
    loss: float = 0
    # Whether each member has links of its own. That needs members with one connection each.
    has_links_by_member: bool = False

    def for_simulator(self, folder: Path) -> str:
        """Returns a scenario's `network`, and writes its matrix to the folder."""
        numbers = range(len(self.hosts))
        rows = [",".join([f"host{a}", *(f"{1e3 * self.delay(a, b):.6f}" for b in numbers)]) for a in numbers]
        (folder / "delays.csv").write_text("\n".join([",".join(["", *(f"host{b}" for b in numbers)]), *rows, ""]))
        text = f'network {{ file: "delays.csv" unit: "ms" access_delay: "0s" loss: {self.loss}\n'
        for number, host in enumerate(self.hosts):
            upload, download = (f"{rate}bit" if rate else "unlimited" for rate in (host.upload, host.download))
            text += f'  nodes {{ members: "{_span(host)}" sites: "host{number}" upload: "{upload}" download: "{download}" }}\n'
        return text + "}\n"


def _span(host: Host) -> str:
    return f"{host.members[0]}-{host.members[-1]}"


@contextmanager
def _running(command: Sequence[str], log: Path) -> Iterator[subprocess.Popen[str]]:
    with log.open("w") as errors, subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def _emulated(network: Network, folder: Path) -> Iterator[list[str]]:
    """Yields what to put before a command to run it in the network."""
    numbers = range(len(network.hosts))
    rows = [[host.upload, host.download, *(round(1e9 * network.delay(a, b)) for b in numbers)] for a, host in enumerate(network.hosts)]
    (folder / "hosts").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    flags = [f"--hosts={folder / 'hosts'}", f"--loss={network.loss}", f"--links_by_port={network.has_links_by_member}"]
    with _running([str(ROOT / "tools/bench/fidelity/namespace"), binary(EMULATOR), *flags], folder / "emulator.log") as emulator:
        if emulator.stdout is None or emulator.stdout.readline() != "ready\n":
            raise ToolError(f"the emulated network did not start:\n{(folder / 'emulator.log').read_text()}")
        # A network does not slow down when its hosts are busy, so the emulator comes first.
        # Nor do hosts share a disk, so theirs are in memory.
        yield ["nice", "-n", "19", "env", "TMPDIR=/dev/shm", "nsenter", f"--target={emulator.pid}", "--user", "--net", "--preserve-credentials"]


def deploy(
    label: str, scenario: str, network: Network, folder: Path, seconds: float, is_done: Callable[[], bool] = lambda: False
) -> list[Summary]:
    """Runs `label`_net until `seconds` have passed or `is_done`, and returns each host's summary.

    The folder gets each host's log as hostN.log, and the traces in `traces`.
    """
    (folder / "deployed.txtpb").write_text(scenario)
    (folder / "cluster.txtpb").write_text(
        "".join(
            f'hosts {{ name: "host{number}" address: "198.19.0.{number + 1}" listen_address: "198.18.0.{number + 1}"'
            f' port: {_FIRST_PORT} members: "{_span(host)}" }}\n'
            for number, host in enumerate(network.hosts)
        )
    )
    command = [binary(f"{label}_net"), f"--scenario={folder}/deployed.txtpb", f"--cluster={folder}/cluster.txtpb"]
    command += [f"--duration={seconds}s", f"--record={folder}/traces", "--summary=-"]
    with ExitStack() as stack:
        inside = stack.enter_context(_emulated(network, folder))
        logs = [folder / f"host{number}.log" for number in range(len(network.hosts))]
        hosts = [stack.enter_context(_running([*inside, *command, f"--host={log.stem}"], log)) for log in logs]
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and not is_done() and all(host.poll() is None for host in hosts):
            time.sleep(0.2)
        for host in hosts:
            host.terminate()
        outputs = [host.communicate(timeout=_GRACE_SECONDS)[0] for host in hosts]
    for log, output in zip(logs, outputs, strict=True):
        if not output:
            raise ToolError(f"{label}_net failed:\n{log.read_text()[-2000:]}")
    return [json.loads(output) for output in outputs]

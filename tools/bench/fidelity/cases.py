"""Runs the same protocols on real sockets and in the simulator, and compares their figures. See docs/fidelity.md."""

import json
import math
import random
import re
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import fmean, median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.fidelity.emulation import EMULATOR, Host, Network, deploy
from tools.lib.command import ToolError, say
from tools.lib.job import run_job
from tools.lib.summary import Summary
from tools.lib.workspace import ROOT, binary

_TRANSFER = "//tools/bench/fidelity:transfer"
_GOSSIPSUB = "//examples/gossipsub:gossipsub"
_RAFT = "//protocols/raft:raft"
_COMMAND = "//tools:manyways"
_MBIT = 1_000_000


def _summary_of(*command: str) -> Summary:
    summary: Summary = json.loads(run_job([*command, "--summary=-", "--minloglevel=2"], seconds=600))
    return summary


def _simulate(label: str, scenario: str, network: Network, folder: Path, *flags: str) -> Summary:
    (folder / "simulated.txtpb").write_text(scenario + network.for_simulator(folder))
    return _summary_of(binary(f"{label}_sim"), f"--scenario={folder}/simulated.txtpb", "--threads=1", *flags)


def _replay(label: str, folder: Path) -> Summary:
    """A deployment's observers run when its traces are replayed."""
    return _summary_of(binary(f"{label}_replay"), str(folder / "traces"))


def _compared(name: str, real: float, simulated: float, unit: str, tolerance: float) -> Result:
    error = simulated / real - 1
    detail = f"sockets {real:.4g}{unit}, simulated {simulated:.4g}{unit}"
    return Result(name, f"{error:+.1%}", f"within {tolerance:.0%}", abs(error) <= tolerance, detail)


@dataclass(frozen=True)
class _Transfer:
    """Many transfers of one kind, each over a path of its own."""

    size: int
    round_trip: float
    loss: float
    rate: int = 100 * _MBIT

    def __str__(self) -> str:
        return f"{self.size / 1e3:,.0f} kB, {self.round_trip * 1e3:.0f} ms, {self.loss:.1%} loss"

    def _setting(self, count: int, padded: bool) -> tuple[str, Network]:
        # They begin far enough apart that the emulator has time for all.
        apart = max(self.size * 8 / self.rate * (0.6 if self.loss else 1.2), 0.02)
        scenario = f'nodes: {2 * count} roles {{ name: "receiver" count: {count} }} roles {{ name: "sender" }}\n'
        scenario += f'params {{ bytes: {self.size} padded: {str(padded).lower()} apart: "{apart:.6f}s" }}\n'
        hosts = [Host(range(count)), Host(range(count, 2 * count), upload=self.rate)]
        return scenario, Network(hosts, lambda _from, _to: self.round_trip / 2, self.loss, has_links_by_member=True)

    def _count(self, repeats: int) -> int:
        """A short transfer meets few losses, so its time varies more."""
        return repeats * (2 if self.loss == 0 else 100 if self.size <= 100_000 else 30 if self.size <= 1_000_000 else 5)

    def seconds(self, repeats: int) -> tuple[float, float, float]:
        """Returns the typical time on sockets, in the simulator, and there with padding in place of real bytes."""
        count = self._count(repeats)
        with tempfile.TemporaryDirectory(prefix="manyways-bench-") as name:
            folder = Path(name)
            deploy(_TRANSFER, *self._setting(count, True), folder, 600, lambda: _arrivals(folder) == count)
            summaries = [_replay(_TRANSFER, folder)]
            summaries += [
                _simulate(_TRANSFER, *self._setting(2 * count, padded), folder, "--duration=1h") for padded in (False, True)
            ]
        if any(summary["metrics"]["transfer_seconds"]["count"] not in (count, 2 * count) for summary in summaries):
            raise ToolError(f"{self}: not all transfers ended")
        # The median would leap between the times with and without a loss, and the mean would follow a rare time-out.
        real, simulated, with_padding = (fmean(summary["percentiles"]["transfer_seconds"][11:91]) for summary in summaries)
        say(f"{self}: {real:.4g} s on sockets, {simulated:.4g} s simulated, {with_padding:.4g} s with padding")
        return real, simulated, with_padding


def _arrivals(folder: Path) -> int:
    return (folder / "host0.log").read_text().count("has all from")


def _transfers(repeats: int) -> Iterator[Result]:
    cases = [_Transfer(*values) for values in product((10**7, 10**6, 10**5, 10**4), (0.2, 0.05, 0.01), (0.02, 0.005, 0))]
    # They mostly wait, so a few can run at once.
    with ThreadPoolExecutor(3) as pool:
        times = list(pool.map(_Transfer.seconds, cases, [repeats] * len(cases)))
    for case, (real, simulated, padded) in reversed(list(zip(cases, times, strict=True))):
        yield _compared(str(case), real, simulated, " s", 0.3)
        yield _compared("  with padding", real, padded, " s", 0.3)
    for name, column in (("real bytes", 1), ("padding", 2)):
        error = median(abs(row[column] / row[0] - 1) for row in times)
        yield Result(f"transfers of {name}: median error", f"{error:.1%}", "at most 10%", error <= 0.1)


def _incast(_repeats: int) -> Iterator[Result]:
    scenario = 'nodes: 101 roles { name: "receiver" count: 1 } roles { name: "sender" } params { bytes: 1000000 }\n'
    network = Network([Host(range(1), download=5 * _MBIT), Host(range(1, 101))], lambda _from, _to: 0.01)
    with tempfile.TemporaryDirectory(prefix="manyways-bench-") as name:
        folder = Path(name)
        deploy(_TRANSFER, scenario, network, folder, 400, lambda: _arrivals(folder) == 100)
        real = _replay(_TRANSFER, folder)["metrics"]
        simulated = _simulate(_TRANSFER, scenario, network, folder, "--duration=1h")["metrics"]
    for side, metrics in (("sockets", real), ("simulated", simulated)):
        count = metrics["transfer_seconds"]["count"]
        yield Result(f"incast, {side}: transfers that end", str(count), "100", count == 100)
    for statistic in ("p50", "max"):
        yield _compared(f"incast: {statistic}", real["transfer_seconds"][statistic], simulated["transfer_seconds"][statistic], " s", 0.3)


def _gossip(repeats: int) -> Iterator[Result]:
    nodes, at_home = 30, 24
    blocks = (ROOT / "examples/gossipsub/scenarios/blocks.txtpb").read_text()
    # The scenario keeps its workload and rates. Its places give way to a matrix that both sides can use.
    scenario = f"nodes: {nodes}\n" + "".join(line for line in blocks.splitlines(True) if line.startswith(("roles", "params")))
    draws = random.Random(1)
    places = [(draws.random(), draws.random()) for _ in range(nodes)]
    hosts = [Host(range(n, n + 1), *((25 * _MBIT, 100 * _MBIT) if n < at_home else (1000 * _MBIT, 1000 * _MBIT))) for n in range(nodes)]
    network = Network(hosts, lambda a, b: 0.005 + 0.1 * math.dist(places[a], places[b]))
    real, simulated = [], []
    for seed in range(1, repeats + 1):
        with tempfile.TemporaryDirectory(prefix="manyways-bench-") as name:
            folder = Path(name)
            deploy(_GOSSIPSUB, f"seed: {seed}\n{scenario}", network, folder, 65)
            real.append(_replay(_GOSSIPSUB, folder)["metrics"])
            simulated.append(_simulate(_GOSSIPSUB, scenario, network, folder, "--duration=65s", f"--seed={seed}")["metrics"])
        say(f"gossipsub, seed {seed}: {real[-1]} on sockets, {simulated[-1]} simulated")
    shares = [fmean(run["delivered_share"] for run in side) for side in (real, simulated)]
    yield _compared("gossipsub: delivered share", shares[0], shares[1], "", 0.15)
    for statistic in ("p50", "mean", "p99"):
        times = [fmean(run["delivery_seconds"][statistic] for run in side) for side in (real, simulated)]
        yield _compared(f"gossipsub: delivery, {statistic}", times[0], times[1], " s", 0.15)


@dataclass(frozen=True)
class _RaftLoad:
    """Three servers, and clients that each send their next operation as soon as the last is done."""

    clients: int
    delay: float
    seconds: int = 5

    def deploy(self, folder: Path) -> tuple[float, float]:
        scenario = f'nodes: {3 + self.clients} roles {{ name: "server" count: 3 }} roles {{ name: "client" }}\n'
        scenario += 'params { operation_every: "1us" keys: 100000 election_timeout: "500ms" retry_after: "500ms" }\n'
        hosts = [*(Host(range(n, n + 1)) for n in range(3)), Host(range(3, 3 + self.clients))]
        return self._figures(deploy(_RAFT, scenario, Network(hosts, lambda _from, _to: self.delay), folder, self.seconds)[-1])

    def simulate(self, scenario: Path, fitted_at: "_RaftLoad") -> tuple[float, float]:
        """Simulates the scenario that was fitted to another load, with its delays moved by the difference."""
        more_ms = 1e3 * (self.delay - fitted_at.delay)
        matrix = scenario.with_suffix(".latency.csv").read_text()
        moved = scenario.with_name("moved.csv")
        moved.write_text(re.sub(r"\d+\.\d+", lambda cell: f"{float(cell[0]) + more_ms:.6f}", matrix))
        flags = [f"--scenario={scenario}", f"--nodes={3 + self.clients}", f"--network={moved}"]
        return self._figures(_summary_of(binary(f"{_RAFT}_sim"), *flags))

    def _figures(self, summary: Summary) -> tuple[float, float]:
        """Returns the operations a second, and their median latency in ms. The clients never pause, so the first
        follows from the mean latency (Little's law), which leaves out the time before there is a leader."""
        latency = summary["metrics"]["operation_seconds"]
        return self.clients / latency["mean"], 1e3 * latency["p50"]


def _medians(runs: Sequence[tuple[float, float]]) -> tuple[float, float]:
    return median(run[0] for run in runs), median(run[1] for run in runs)


def _raft(repeats: int) -> Iterator[Result]:
    fitted_at = _RaftLoad(512, 0.005)
    loads = [_RaftLoad(clients, delay) for delay, clients in product((0.001, 0.005, 0.02), (8, 64, 256, 1024))]
    real: dict[_RaftLoad, list[tuple[float, float]]] = {load: [] for load in loads}
    simulated: dict[_RaftLoad, list[tuple[float, float]]] = {load: [] for load in loads}
    for _ in range(repeats):
        with tempfile.TemporaryDirectory(prefix="manyways-bench-") as name:
            scenario = Path(name, "fitted.txtpb")
            say(f"Raft, the trace to fit: {fitted_at.deploy(Path(name))}")
            say(run_job([binary(_COMMAND), "trace", "scenario", f"{name}/traces", str(scenario)], seconds=600))
            for load in loads:
                with tempfile.TemporaryDirectory(prefix="manyways-bench-") as other:
                    real[load].append(load.deploy(Path(other)))
                simulated[load].append(load.simulate(scenario, fitted_at))
                say(f"{load}: {real[load][-1]} on sockets, {simulated[load][-1]} simulated")
    for load in loads:
        (rate, latency), (simulated_rate, simulated_latency) = _medians(real[load]), _medians(simulated[load])
        name = f"Raft, {load.clients} clients, {load.delay * 1e3:.0f} ms"
        yield _compared(f"{name}: throughput", rate, simulated_rate, "/s", 0.15)
        yield _compared(f"{name}: median latency", latency, simulated_latency, " ms", 0.15)


def _labels(*protocols: str) -> list[str]:
    return [EMULATOR, *(f"{protocol}_{runtime}" for protocol in protocols for runtime in ("sim", "net", "replay"))]


PARTS = [
    Benchmark("fidelity_transfers", "single TCP transfers, on sockets and simulated", _labels(_TRANSFER), _transfers),
    Benchmark("fidelity_incast", "100 senders into one slow receiver, likewise", _labels(_TRANSFER), _incast),
    Benchmark("fidelity_gossipsub", "blocks over 30 nodes, likewise", _labels(_GOSSIPSUB), _gossip),
    Benchmark("fidelity_raft", "Raft under load, likewise, fitted to one trace", [*_labels(_RAFT), _COMMAND], _raft),
]
BENCHMARK = Benchmark(
    "fidelity",
    "all four of the following",
    sorted({label for part in PARTS for label in part.labels}),
    lambda repeats: (result for part in PARTS for result in part.run(repeats)),
)

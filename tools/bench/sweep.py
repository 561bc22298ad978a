"""A sweep of Raft's default scenario, with its faults and all its properties."""

from collections.abc import Iterator
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import compare, measure
from tools.lib.command import ToolError, say
from tools.lib.workspace import binary

RAFT = "//protocols/raft:raft_sim"
_SEEDS = 500
_SEEDS_WITH_PREVIOUS = 100
_TARGET = 1_000


def command(threads: str) -> list[str]:
    return [binary(RAFT), f"--sweep={_SEEDS}", f"--threads={threads}", "--summary=-"]


def _run(repeats: int) -> Iterator[Result]:
    for threads in ("1", "auto"):
        say(f"sweep, --threads={threads}")
        runs = [measure(command(threads)) for _ in range(repeats)]
        if runs[0]["sweep"]["failures"]:
            raise ToolError(f"Raft fails: {runs[0]['sweep']['failures'][0]['command']}")
        cores = runs[0]["sweep"]["processes"]
        speeds = [run["simulated_seconds"] / run["run_seconds"] / cores for run in runs]
        yield Result(
            name=f"sweep, simulated seconds a second on each of {cores} cores",
            measured=f"{median(speeds):,.0f} ({min(speeds):,.0f} to {max(speeds):,.0f})",
            target=f"at least {_TARGET:,}",
            met=median(speeds) >= _TARGET,
            detail=f"{runs[0]['events'] / _SEEDS:,.0f} events a seed",
        )


def _run_with_previous(repeats: int) -> Iterator[Result]:
    for threads in ("1", "auto"):
        say(f"a sweep with --previous against one without, --threads={threads}")
        plain = [binary(RAFT), f"--sweep={_SEEDS_WITH_PREVIOUS}", f"--threads={threads}", "--summary=-"]
        comparison = compare([*plain, f"--previous={binary(RAFT)}"], plain, repeats)
        processes = comparison.ours[0]["sweep"]["processes"]
        yield comparison.speedup(f"a sweep with --previous, in {processes} processes", "without", 0.2)


PREVIOUS = Benchmark("previous", "a sweep of Raft with rollouts, against one without", [RAFT], _run_with_previous)
BENCHMARK = Benchmark("sweep", "simulated seconds a second in a sweep of Raft", [RAFT], _run)

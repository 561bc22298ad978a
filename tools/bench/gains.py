"""The working tree's speed as a multiple of an earlier commit's, on one thread."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from tools.bench import kademlia, phold, sweep, targets
from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import Comparison, compare
from tools.bench.earlier_build import EarlierBuild
from tools.bench.engines import XRING, xring_command
from tools.lib.command import say

RELEASE_1 = "f71e0ab"


@dataclass(frozen=True)
class _Workload:
    name: str
    label: str
    command: Callable[[], list[str]]
    target: float  # Against release 1.
    # Runs with connections have other digests than in release 1, and so other events.
    is_same_run: bool = True


_WORKLOADS = {
    "sweep": _Workload("Raft's sweep", sweep.RAFT, lambda: sweep.command("1"), 2.5, is_same_run=False),
    "protobuf": _Workload("phold with Protobuf", targets.VARIANTS, lambda: targets.variant("protobuf"), 1.8),
    "medium": _Workload("phold 65,536 x 16", phold.OURS, lambda: phold.our_command(phold.MEDIUM), 1.4),
    "large": _Workload("phold 1,048,576 x 4", phold.OURS, lambda: phold.our_command(phold.LARGE), 1.4),
    "xring": _Workload("xring 262,144", XRING, lambda: xring_command(262_144), 1.25),
    "kademlia": _Workload("kademlia 10,000", kademlia.OURS, lambda: kademlia.command(10_000, "--duration=600s", "--threads=1"), 2.2),
}


def _compare(workload: _Workload, earlier: EarlierBuild, repeats: int) -> Iterator[Result]:
    say(workload.name)
    comparison = compare(workload.command(), earlier.version_of(workload.command()), repeats)
    if workload.is_same_run:
        yield comparison.speedup(workload.name, earlier.name, workload.target)
        yield comparison.digests("  its digests")
    else:
        ours, theirs = ([{**run, "events": run["simulated_seconds"] * 1e6} for run in side] for side in (comparison.ours, comparison.theirs))
        yield Comparison(ours, theirs).speedup(workload.name, earlier.name, workload.target, "simulated seconds a second")


def benchmarks(commit: str) -> list[Benchmark]:
    """Returns one benchmark for all workloads, and one for each."""

    def of(name: str, description: str, workloads: list[_Workload]) -> Benchmark:
        labels = sorted({workload.label for workload in workloads})

        def run(repeats: int) -> Iterator[Result]:
            earlier = EarlierBuild(commit)
            earlier.build(labels)
            for workload in workloads:
                yield from _compare(workload, earlier, repeats)

        return Benchmark(name, description, labels, run)

    each = [of(f"gains_{key}", f"only {workload.name}", [workload]) for key, workload in _WORKLOADS.items()]
    return [of("gains", "six workloads against the commit of --against", list(_WORKLOADS.values())), *each]

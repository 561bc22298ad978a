"""The speeds that the simulator is held to, most of them as multiples of ns-3's.

Every workload runs once in each round, so the two sides of a ratio are from the same few minutes.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import median

from tools.bench import kademlia, phold, ranks, sweep
from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import Comparison, measure, memory, rate
from tools.bench.engines import XRING, xring_command
from tools.lib.command import say
from tools.lib.mpi import over_shared_memory
from tools.lib.summary import Summary, held_at_seconds
from tools.lib.workspace import binary

_MEMORY_LIMIT = "//tools/bench:memory_limit"
VARIANTS = "//tools/bench:phold_variants_sim"
# The paper's scenario until all have joined and the ring has converged. A million nodes' ten minutes would take hours.
_UNTIL_CONVERGED = "--duration=140s"
# For each workload: its nodes, the bytes of one, and how many of those an event is taken to use.
_MEMORY_SHAPES = {
    "medium": (65_536, 128, 64),
    "large": (1_048_576, 128, 64),
    "protobuf": (65_536, 128, 64),
    "xring": (262_144, 448, 448),
    "kademlia": (10_000, 1536, 512),
    "sweep": (10, 1536, 512),
}


@dataclass(frozen=True)
class _Ratio:
    name: str
    ours: str  # Two workloads.
    theirs: str
    target: float
    is_of_times: bool = False  # Then the target is an upper bound.


def variant(role: str) -> list[str]:
    size = phold.MEDIUM
    flags = [f"--nodes={size.nodes}", f"--duration={size.milliseconds}ms", f"--set=roles[0].name={role}"]
    return [binary(VARIANTS), *flags, "--threads=1", "--summary=-"]


def _run_rounds(workloads: Mapping[str, list[str]], repeats: int) -> dict[str, list[Summary]]:
    runs: dict[str, list[Summary]] = {name: [] for name in workloads}
    for repeat in range(1, repeats + 1):
        for name, command in workloads.items():
            runs[name].append(measure(command))
            say(f"  round {repeat} of {repeats}, {name}: {rate(runs[name][-1]):.2f} M events/s")
    return runs


def _judge(ratio: _Ratio, runs: Mapping[str, list[Summary]]) -> Result:
    if not ratio.is_of_times:
        return Comparison(runs[ratio.ours], runs[ratio.theirs]).speedup(ratio.name, ratio.theirs, ratio.target)
    times = [rate(theirs) / rate(ours) for ours, theirs in zip(runs[ratio.ours], runs[ratio.theirs], strict=True)]
    measured = f"{median(times):.2f}x ({min(times):.2f} to {max(times):.2f})"
    ours, theirs = (1000 / median(map(rate, runs[name])) for name in (ratio.ours, ratio.theirs))
    detail = f"{ours:.0f} ns an event; {ratio.theirs} {theirs:.0f}"
    return Result(ratio.name, measured, f"at most {ratio.target:g}x", median(times) <= ratio.target, detail)


def _phold(repeats: int) -> Iterator[Result]:
    for size, target in ((phold.SMALL, 4), (phold.MEDIUM, 14), (phold.LARGE, 16)):
        runs = _run_rounds({"ours": phold.our_command(size), "ns-3": phold.fastest_ns3_command(size)}, repeats)
        phold.require_same_workload(runs["ours"][0], runs["ns-3"][0])
        yield _judge(_Ratio(f"phold {size.nodes:,} x {size.population}", "ours", "ns-3", target), runs)


def _one_thread(repeats: int) -> Iterator[Result]:
    workloads = {
        "large": phold.our_command(phold.LARGE),
        "sparse": phold.our_command(phold.SPARSE),
        "ns-3 sparse": phold.fastest_ns3_command(phold.SPARSE),
        "heap": [*phold.our_command(phold.SPARSE), "--engine=heap"],
        "protobuf": variant("protobuf"),
        "timeout": variant("timeout"),
        "medium": phold.our_command(phold.MEDIUM),
        "Y": phold.fastest_ns3_command(phold.MEDIUM),
        "kademlia": kademlia.command(10_000, "--duration=600s", "--threads=1"),
        "xring": xring_command(262_144),
        "sweep": sweep.command("1"),
        **{f"memory alone, as {name}": [binary(_MEMORY_LIMIT), *map(str, shape)] for name, shape in _MEMORY_SHAPES.items()},
    }
    runs = _run_rounds(workloads, repeats)
    for ours, theirs in (("medium", "Y"), ("sparse", "ns-3 sparse")):
        phold.require_same_workload(runs[ours][0], runs[theirs][0])
    runs["requests"] = [{**run, "events": run["metrics"]["requests"]} for run in runs["kademlia"]]
    for ratio in (
        _Ratio("phold with Protobuf", "protobuf", "Y", 7),
        _Ratio("phold 1,024 x 1, 1 us", "sparse", "ns-3 sparse", 1.5),
        _Ratio("the same, to the heap engine", "sparse", "heap", 1),
        _Ratio("phold with a time-out, in time", "timeout", "medium", 1.5, is_of_times=True),
        _Ratio("xring 262,144", "xring", "Y", 3),
        _Ratio("kademlia 10,000, in requests", "requests", "Y", 1.8),
    ):
        yield _judge(ratio, runs)
    yield memory("xring memory a node", runs["xring"], measure(xring_command(1)), most_bytes=1024)
    for name in _MEMORY_SHAPES:
        to_ns3 = Comparison(runs[name], runs["Y"]).speedup(name, "Y", 1)
        to_memory = Comparison(runs[f"memory alone, as {name}"], runs[name]).speedup(name, name, 1)
        say(f"{name}: {to_ns3.measured} the rate of ns-3, and {to_memory.measured} the time of a visit to its node alone; {to_ns3.detail}")
    say(kademlia.describe(runs["kademlia"][0]))


def _scaling(repeats: int) -> Iterator[Result]:
    nodes = 1_048_576
    workloads = {
        "100,000 nodes": xring_command(100_000, _UNTIL_CONVERGED),
        "one thread": xring_command(nodes, _UNTIL_CONVERGED),
        "two threads": xring_command(nodes, _UNTIL_CONVERGED, "--threads=2"),
        "two ranks": ranks.xring_on(over_shared_memory(2), nodes, _UNTIL_CONVERGED, "--sync=barrier"),
    }
    runs = _run_rounds(workloads, repeats)
    for ratio in (
        _Ratio("xring 1,048,576, two threads", "two threads", "one thread", 1.85),
        _Ratio("xring 1,048,576, two ranks", "two ranks", "one thread", 1.85),
        _Ratio("xring 1,048,576 to 100,000, in time", "one thread", "100,000 nodes", 1.3, is_of_times=True),
    ):
        yield _judge(ratio, runs)
    yield Comparison(runs["one thread"], runs["two threads"] + runs["two ranks"]).digests("their digests")
    crossing = runs["two ranks"][0]["sync"]["remote_messages"] / runs["two ranks"][0]["messages"]
    say(f"{crossing:.1%} of the messages cross between the ranks")


def _ten_million(_repeats: int) -> Iterator[Result]:
    """Runs once: none of its targets is a matter of speed."""
    say("xring 10,000,000")
    lookups = "--set=params.lookups_from=140s,params.lookups_until=145s"
    run = measure(xring_command(10_000_000, "--duration=150s", lookups, "--threads=auto"), seconds=3600)
    seconds = held_at_seconds(run, "ring_converged")
    detail = f"{run['events']:,} events in {run['run_seconds']:.0f} s"
    yield Result("xring 10,000,000 converges", f"at {seconds} s", "at all", seconds is not None, detail)
    success, hops = run["metrics"]["lookup_success_rate"], run["metrics"]["lookup_hops"]
    detail = f"{run['metrics']['lookups']:,} lookups, {hops['mean']:.2f} hops"
    yield Result("its lookups succeed", f"{success:.2%}", "at least 92%", success >= 0.92, detail)
    gibibytes = run["peak_rss_bytes"] / 2**30
    yield Result("its memory", f"{gibibytes:.1f} GiB", "at most 14 GiB", gibibytes <= 14)


def _tables(_repeats: int) -> Iterator[Result]:
    """What every rank keeps for each member of the whole run. Differences take out the rest."""

    def peak(count: int, nodes: int) -> int:
        command = ranks.xring_on(over_shared_memory(count), nodes, "--duration=1ms", "--set=churn.until=5m")
        return int(measure(command)["peak_rss_bytes"])

    growth = {count: peak(count, 5_000_000) - peak(count, 1_000_000) for count in (2, 6)}
    each = (growth[6] - growth[2]) / (6 - 2) / 4_000_000
    yield Result("each rank's tables, for a member", f"{each:.0f} B", "at most 32 B", each <= 32)


PHOLD = Benchmark("phold", "PHOLD at three sizes, against ns-3", [phold.OURS, phold.NS3], _phold)
ONE_THREAD = Benchmark(
    "speed",
    "PHOLD, XRing, Kademlia and a sweep against ns-3",
    [phold.OURS, phold.NS3, VARIANTS, _MEMORY_LIMIT, XRING, kademlia.OURS, sweep.RAFT],
    _one_thread,
)
SCALING = Benchmark("scaling", "a million XRing nodes on threads and ranks", [XRING, ranks.XRING], _scaling)
TEN_MILLION = Benchmark("ten_million", "ten million XRing nodes in one process", [XRING], _ten_million)
TABLES = Benchmark("rank_tables", "the memory that a rank needs for others' nodes", [ranks.XRING], _tables)

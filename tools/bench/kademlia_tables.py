"""Tables 1 and 3 of Andelfinger, Jünemann and Hartenstein's paper: what partitions by place and by id achieve."""

from collections.abc import Iterator

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import measure
from tools.bench.kademlia import SCENARIO
from tools.lib.command import say
from tools.lib.mpi import over_shared_memory
from tools.lib.table import format_table
from tools.lib.workspace import binary

_DISTANCE = "//tools/bench:remote_distance"
_KADEMLIA = "//protocols/kademlia:kademlia_dist"

# By partition: how far we may be off, and the kilometres for 2, 4, 8, 16, 32 and 64 ranks.
_TABLE_1 = {
    "parallels": (0.005, [11895.2, 10685.5, 10341.4, 10166.9, 10084.2, 10040.3]),
    "longitude": (0.005, [11895.7, 11263.4, 10653.3, 10325.1, 10158.8, 10078.1]),
    "regions": (0.015, [11895.4, 10954.7, 10808.4, 10465.0, 10254.6, 10132.5]),
}
# By ranks: the share of local messages at random, and by id.
_TABLE_3 = {2: (0.4567, 0.9111), 4: (0.2224, 0.8300), 8: (0.1111, 0.7527), 16: (0.0582, 0.6769)}
_LEAST_LOCAL_BY_ID = {2: 0.85, 16: 0.60}
# Until every peer has checked its table once, there are too few refreshes, which are the traffic that stays near an id.
# At random, the kind of traffic makes no difference.
_DURATIONS = {"random": "1m", "key": "5m"}


def _table_1() -> Iterator[Result]:
    say("table 1")
    measured = measure([binary(_DISTANCE)])
    rows = [["kilometres", *(f"{2 << i} ranks" for i in range(6))]]
    for name, (tolerance, published) in _TABLE_1.items():
        pairs = [(measured[name][str(2 << i)], theirs) for i, theirs in enumerate(published)]
        rows.append([name, *(f"{ours:,.0f} ({theirs:,.0f})" for ours, theirs in pairs)])
        worst = max(abs(ours / theirs - 1) for ours, theirs in pairs)
        yield Result(f"table 1, {name}", f"off by {worst:.2%}", f"within {tolerance:.1%}", worst <= tolerance)
    print(f"\n{format_table(rows)}")


def _local_share(ranks: int, partition: str) -> float:
    say(f"table 3, {ranks} ranks, {partition}")
    flags = ["--nodes=1000000", f"--duration={_DURATIONS[partition]}", "--threads=1", f"--partition={partition}"]
    sync = measure([*over_shared_memory(ranks), binary(_KADEMLIA), SCENARIO, *flags, "--summary=-"])["sync"]
    return float(sync["local_messages"] / (sync["local_messages"] + sync["remote_messages"]))


def _table_3() -> Iterator[Result]:
    rows = [["ranks", "local at random", "local by id"]]
    for ranks, published in _TABLE_3.items():
        shares = [_local_share(ranks, partition) for partition in _DURATIONS]
        rows.append([str(ranks), *(f"{ours:.1%} ({theirs:.1%})" for ours, theirs in zip(shares, published))])
        if least := _LEAST_LOCAL_BY_ID.get(ranks):
            name = f"table 3, local by id on {ranks} ranks"
            yield Result(name, f"{shares[1]:.1%}", f"at least {least:.0%}", shares[1] >= least)
    print(f"\n{format_table(rows)}\nIn brackets: the paper's values.")


def _run(_repeats: int) -> Iterator[Result]:
    """Runs each once: none of its targets is a matter of speed."""
    yield from _table_1()
    yield from _table_3()


BENCHMARK = Benchmark("kademlia_tables", "the Kademlia paper's tables 1 and 3", [_DISTANCE, _KADEMLIA], _run)

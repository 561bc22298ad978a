"""The memory of nodes that host foreign code: for each of 1,000 ENet hosts, and as crashes add up."""

from collections.abc import Iterator
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import measure
from tools.lib.command import ToolError, say
from tools.lib.summary import Summary
from tools.lib.workspace import ROOT, binary

_ENET = "//examples/enet:enet_sim"
_NODES = 1_000
_MOST_KIB_A_NODE = 256
_CRASHES_A_SECOND = 100  # As in the scenario.
_MOST_GROWTH = 1.1


def _runs(repeats: int, *flags: str) -> list[Summary]:
    say(f"enet {' '.join(flags)}")
    return [measure([binary(_ENET), *flags, "--threads=1", "--summary=-"]) for _ in range(repeats)]


def _peak_mib(runs: list[Summary]) -> float:
    return float(median(run["peak_rss_bytes"] for run in runs) / 2**20)


def _peak_mib_after(crashes: int, repeats: int) -> float:
    scenario = ROOT / "examples/enet/scenarios/churn.txtpb"
    runs = _runs(repeats, f"--scenario={scenario}", f"--duration={crashes // _CRASHES_A_SECOND}s")
    restarts = runs[0]["metrics"]["lives"] - runs[0]["nodes"]
    if restarts != crashes:
        raise ToolError(f"{scenario} restarted {restarts:,} nodes, and not {crashes:,}")
    return _peak_mib(runs)


def _run(repeats: int) -> Iterator[Result]:
    # The built-in scenario crashes member 2.
    few, many = (_peak_mib(_runs(repeats, f"--nodes={nodes}")) for nodes in (5, _NODES))
    each = (many - few) * 1024 / (_NODES - 5)
    yield Result(
        name=f"enet {_NODES:,}, memory a node",
        measured=f"{each:.0f} KiB",
        target=f"at most {_MOST_KIB_A_NODE} KiB",
        met=each <= _MOST_KIB_A_NODE,
        detail=f"peak {many:.1f} MiB; with five nodes {few:.1f}",
    )
    early, late = (_peak_mib_after(crashes, repeats) for crashes in (1_000, 10_000))
    yield Result(
        name="enet, peak memory after 10,000 crashes to that after 1,000",
        measured=f"{late / early:.2f}x",
        target=f"at most {_MOST_GROWTH}x",
        met=late / early <= _MOST_GROWTH,
        detail=f"{late:.1f} MiB against {early:.1f}",
    )


BENCHMARK = Benchmark("enet", "the memory of 1,000 ENet hosts, and over 10,000 crashes", [_ENET], _run)

"""PHOLD's sizes, for us on one thread and for ns-3 with whichever of its schedulers is fastest at each."""

import math
import time
from dataclasses import dataclass

from tools.bench.comparison import measure, rate
from tools.lib.command import ToolError, say
from tools.lib.job import CapExceeded
from tools.lib.summary import Summary
from tools.lib.workspace import binary

OURS = "//protocols/phold:phold_sim"
NS3 = "//tools/bench:ns3_phold"

# The likeliest winner is first, because its time sets the cap for the rest. List would take days at the larger sizes.
_SCHEDULERS = ["PriorityQueue", "Heap", "Map", "Calendar", "List"]


@dataclass(frozen=True)
class Size:
    nodes: int
    population: int
    milliseconds: int  # Enough for 16 to 32 million events, beside which start-up is small.
    least_delay: str = "1ms"


SMALL = Size(nodes=1_024, population=16, milliseconds=4_000)
MEDIUM = Size(nodes=65_536, population=16, milliseconds=60)
LARGE = Size(nodes=1_048_576, population=4, milliseconds=16)
SPARSE = Size(nodes=1_024, population=1, milliseconds=16_000, least_delay="1us")


def our_command(size: Size) -> list[str]:
    fields = f"--set=params.population={size.population},network.exponential.min={size.least_delay}"
    flags = [f"--nodes={size.nodes}", fields, f"--duration={size.milliseconds}ms"]
    return [binary(OURS), *flags, "--threads=1", "--summary=-"]


def _ns3_command(size: Size, scheduler: str, milliseconds: int) -> list[str]:
    flags = [f"--nodes={size.nodes}", f"--population={size.population}", f"--duration={milliseconds}ms"]
    return [binary(NS3), *flags, f"--least_delay={size.least_delay}", f"--scheduler={scheduler}"]


def _fastest_scheduler(size: Size) -> str:
    """Tries each on an eighth of the run, and gives up on one that takes twice as long as the quickest."""
    rates = {}
    cap_seconds = 300.0
    for scheduler in _SCHEDULERS:
        start = time.monotonic()
        try:
            rates[scheduler] = rate(measure(_ns3_command(size, scheduler, size.milliseconds // 8), cap_seconds))
        except CapExceeded:
            say(f"  trial of ns-3's {scheduler}Scheduler: stopped at the cap")
            continue
        say(f"  trial of ns-3's {scheduler}Scheduler: {rates[scheduler]:.2f} M events/s")
        cap_seconds = min(cap_seconds, 2 * (time.monotonic() - start))
    if not rates:
        raise ToolError("every scheduler of ns-3 was stopped at the cap on time or memory")
    return max(rates, key=rates.__getitem__)


def fastest_ns3_command(size: Size) -> list[str]:
    say(f"ns-3 at {size.nodes:,} x {size.population}")
    return _ns3_command(size, _fastest_scheduler(size), size.milliseconds)


def require_same_workload(ours: Summary, theirs: Summary) -> None:
    """The two sides state it separately, and could drift apart. We also count each node's start."""
    delivered = ours["events"] - ours["nodes"]
    if not math.isclose(delivered, theirs["events"], rel_tol=0.01):
        raise ToolError(f"the workloads differ: we delivered {delivered:,} messages and ns-3 {theirs['events']:,}")

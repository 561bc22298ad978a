"""What slow message relaxation and a good partition gain."""

from collections.abc import Iterator
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import compare, measure, rate
from tools.lib.command import say
from tools.lib.mpi import over_shared_memory, over_tcp
from tools.lib.workspace import binary

XRING = "//protocols/xring:xring_dist"
_RELAY = "//protocols/relay:relay_dist"
_WINDOWS_UNDER_CAP = ["50ms", "200ms", "1s", "2.5s"]


def xring_on(launcher: list[str], nodes: int, *flags: str) -> list[str]:
    scenario = "--scenario=protocols/xring/scenarios/paper.txtpb"
    return [*launcher, binary(XRING), scenario, f"--nodes={nodes}", "--threads=1", *flags, "--summary=-"]


def _relaxed(repeats: int) -> Iterator[Result]:
    def command(*flags: str) -> list[str]:
        return xring_on(over_tcp(2), 16_384, *flags)

    adaptive = command("--sync=smr", "--relax=adaptive")
    name = "xring 16,384 over TCP, smr to master"
    say(name)
    yield compare(adaptive, command("--sync=master"), repeats).speedup(name, "master", target=2)

    fixed = {window: command("--sync=smr", f"--relax={window}") for window in _WINDOWS_UNDER_CAP}
    best = max(fixed, key=lambda window: median(rate(measure(fixed[window])) for _ in range(repeats)))
    name = f"the same, adaptive to the best fixed window ({best})"
    say(name)
    yield compare(adaptive, fixed[best], repeats).speedup(name, "fixed", target=1 / 1.15)


def _relay(_repeats: int) -> Iterator[Result]:
    """Runs once: rounds are counted, and do not vary."""
    say("relay, onestep")
    scenario = "--scenario=protocols/relay/scenarios/paper.txtpb"
    command = [*over_shared_memory(2), binary(_RELAY), scenario, "--sync=onestep", "--threads=1", "--summary=-"]
    latency, random = (measure([*command, f"--partition={name}"])["sync"] for name in ("latency", "random"))
    share = latency["rounds"] / random["rounds"]
    detail = "; ".join(f"{run['rounds']:,} with a lookahead of {run['lookahead_seconds']:.4f} s" for run in (latency, random))
    yield Result("relay rounds, latency to random", f"{share:.3f}", "at most 0.2", share <= 0.2, detail)


RELAXED = Benchmark("smr", "smr against master, and adaptive against fixed windows, over TCP", [XRING], _relaxed)
RELAY = Benchmark("relay", "onestep's rounds with the latency and the random partition", [_RELAY], _relay)

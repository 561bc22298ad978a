"""Kademlia on the workload of Andelfinger, Jünemann and Hartenstein's paper, with a million peers and with ten."""

from collections.abc import Iterator

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import measure, memory, rate
from tools.lib.command import say
from tools.lib.summary import Summary
from tools.lib.workspace import binary

SCENARIO = "--scenario=protocols/kademlia/scenarios/paper.txtpb"
OURS = "//protocols/kademlia:kademlia_sim"


def command(nodes: int, *flags: str) -> list[str]:
    return [binary(OURS), SCENARIO, f"--nodes={nodes}", *flags, "--summary=-"]


def describe(run: Summary) -> str:
    metrics = run["metrics"]
    return (
        f"{metrics['requests']:,} requests, of which {metrics['pings']:,} pings; {metrics['refreshes']:,} refreshes; "
        f"{metrics['timeout_rate']:.1%} time-outs; {metrics['messages_per_lookup']['mean']:.1f} messages and "
        f"{metrics['lookup_seconds']['mean']:.2f} s a lookup"
    )


def _scale(_repeats: int) -> Iterator[Result]:
    """Runs once: none of its targets is a matter of speed."""
    say("kademlia 1,000,000")
    run = measure(command(1_000_000, "--threads=1"), seconds=3600)
    seconds = run["simulated_seconds"]
    detail = f"{run['events']:,} events in {run['run_seconds']:.0f} s, {rate(run):.1f} M a second"
    yield Result("kademlia 1,000,000", f"{seconds:g} s", "3600 s", seconds == 3600, detail)
    yield memory("kademlia memory a peer", [run], measure(command(1, "--duration=1s", "--threads=1")), most_bytes=2048)
    say(describe(run))


def _ten_million(_repeats: int) -> Iterator[Result]:
    """Runs once. It is the only benchmark that may take more than the usual cap on memory."""
    say("kademlia 10,000,000")
    most_bytes = 20 << 30
    run = measure(command(10_000_000, "--duration=600s"), seconds=3600, memory_bytes=most_bytes)
    seconds, peak = run["simulated_seconds"], run["peak_rss_bytes"]
    detail = f"{run['events']:,} events in {run['run_seconds']:.0f} s, {rate(run):.1f} M a second"
    yield Result("kademlia 10,000,000", f"{seconds:g} s", "600 s", seconds == 600, detail)
    yield Result("its memory", f"{peak / 2**30:.1f} GiB", "at most 20 GiB", peak <= most_bytes)
    say(describe(run))


TEN_MILLION = Benchmark("kademlia_ten_million", "Kademlia with ten million peers for ten minutes", [OURS], _ten_million)
SCALE = Benchmark("kademlia_scale", "Kademlia with a million peers for an hour", [OURS], _scale)

"""The socket runtime beside a bare Asio program, what recording costs, and many nodes in one process."""

import tempfile
from collections.abc import Iterator
from itertools import product
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import Comparison, measure
from tools.lib.command import ToolError, say
from tools.lib.summary import Summary
from tools.lib.workspace import binary

_DRIVERS = {"Asio": "//tools/bench:echo_net", "libuv": "//tools/bench:echo_net_uv"}
_BARE = "//tools/bench:bare_echo"
_XRING = ["//protocols/xring:xring_net", "//protocols/xring:xring_net_uv"]
_SECONDS = 1


def _ours(label: str, transport: str, size: int, in_flight: int, *flags: str) -> Summary:
    roles = f"roles[0].name=echoer,roles[0].count=1,roles[1].name=sender{size}"
    params = f"params.tcp={'true' if transport == 'tcp' else 'false'},params.in_flight={in_flight}"
    return measure([binary(label), "--nodes=2", f"--duration={_SECONDS}s", f"--set={roles},{params}", "--summary=-", *flags])


def _recorded(label: str, transport: str, size: int, in_flight: int) -> Summary:
    with tempfile.TemporaryDirectory(prefix="manyways-bench-") as folder:
        summary = _ours(label, transport, size, in_flight, f"--record={folder}")
    if summary["recording"]["stopped"]:
        raise ToolError(f"the recording stopped: {summary['recording']['stopped']}")
    return summary


def _round_trip(name: str, comparison: Comparison) -> Result:
    ours, theirs = ([run["metrics"]["round_trip_seconds"]["p50"] for run in side] for side in (comparison.ours, comparison.theirs))
    ratios = [own / bare for own, bare in zip(ours, theirs, strict=True)]
    measured = f"{median(ratios):.2f}x ({min(ratios):.2f} to {max(ratios):.2f})"
    detail = f"{median(ours) * 1e6:.1f} us; bare {median(theirs) * 1e6:.1f}"
    return Result(name, measured, "at most 1.15x", median(ratios) <= 1.15, detail)


def _exchanges(repeats: int, in_flight: int) -> Iterator[Result]:
    for transport, size, (driver, label) in product(("udp", "tcp"), (64, 1024), _DRIVERS.items()):
        name = f"{transport.upper()} {size} B x {in_flight}, {driver}"
        say(name)
        bare, plain, recorded = [], [], []
        for _ in range(repeats):
            bare.append(measure([binary(_BARE), transport, str(size), str(in_flight), str(_SECONDS)]))
            plain.append(_ours(label, transport, size, in_flight))
            recorded.append(_recorded(label, transport, size, in_flight))
        yield Comparison(plain, bare).speedup(f"{name}: messages", "bare", target=0.9)
        yield _round_trip(f"{name}: round trip", Comparison(plain, bare))
        yield Comparison(recorded, plain).speedup(f"{name}: recording", "without", target=0.9 if in_flight == 1 else 0.85)


def _crowd(_repeats: int) -> Iterator[Result]:
    for label in _XRING:
        summary = measure([binary(label), "--scenario=protocols/xring/scenarios/crowd.txtpb", "--summary=-"])
        verdict = summary["properties"]["ring_converged"]
        measured = f"converged at {verdict['at_seconds']:.1f} s" if verdict["held"] else "did not converge"
        detail = f"peak {summary['peak_rss_bytes'] / 2**20:.0f} MiB; {sum(summary['dropped'].values())} dropped"
        yield Result(f"2,000 nodes, {label.split(':')[1]}", measured, "converges", verdict["held"], detail)


_LABELS = [*_DRIVERS.values(), _BARE]
PING_PONG = Benchmark("sockets", "each driver against bare Asio, and recording", _LABELS, lambda n: _exchanges(n, 1))
PIPELINED = Benchmark("pipelined", "the same with 16 messages in flight", _LABELS, lambda n: _exchanges(n, 16))
CROWD = Benchmark("crowd", "2,000 XRing nodes on sockets in one process", _XRING, _crowd)

"""Large messages at scale: blocks of 1 MB over 10,000 nodes."""

from collections.abc import Iterator
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import measure
from tools.lib.workspace import binary

_LABEL = "//examples/gossipsub:gossipsub_sim"


def _run(repeats: int) -> Iterator[Result]:
    command = [binary(_LABEL), "--scenario=examples/gossipsub/scenarios/blocks.txtpb", "--nodes=10000", "--summary=-"]
    runs = [measure(command) for _ in range(repeats)]
    metrics = runs[0]["metrics"]
    share, detail = metrics["delivered_share"], f"median {metrics['delivery_seconds']['p50']:.2f} s"
    yield Result("gossipsub, 10,000 nodes: delivered", f"{share:.2%}", "over 99%", share > 0.99, detail)
    seconds = median(run["run_seconds"] for run in runs)
    yield Result("gossipsub, 10,000 nodes: time", f"{seconds:.0f} s", "at most 300 s", seconds <= 300)
    memory = median(run["peak_rss_bytes"] for run in runs) / 2**20
    yield Result("gossipsub, 10,000 nodes: memory", f"{memory:.0f} MiB", "at most 2,048 MiB", memory <= 2048)


BENCHMARK = Benchmark("gossipsub", "blocks of 1 MB over 10,000 nodes", [_LABEL], _run)

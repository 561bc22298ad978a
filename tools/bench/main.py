"""Measures Manyways against its peers and its targets, and exits with 1 if it misses one. Use an idle machine."""

import argparse
import sys

from tools.bench import calls, chord, engines, kademlia, kademlia_tables, networks, pnrp, ranks, rounds, sockets
from tools.bench import bugs, compiling, enet, gains, gossipsub, pages, raft_store, redis_store, replay, sweep, table8, targets
from tools.bench.benchmark import Benchmark, Result
from tools.bench.fidelity import cases as fidelity
from tools.bench.hardware import describe_hardware
from tools.lib.command import run_main
from tools.lib.table import format_table
from tools.lib.workspace import build

_USUAL = [targets.PHOLD, targets.ONE_THREAD, targets.SCALING, kademlia.SCALE]
_ON_REQUEST = [
    *(targets.TEN_MILLION, targets.TABLES, engines.BENCHMARK, networks.BENCHMARK, calls.BENCHMARK),
    *(chord.THREADS, chord.SCALE, kademlia.TEN_MILLION),
    *(ranks.RELAXED, ranks.RELAY, table8.BENCHMARK, rounds.BENCHMARK, kademlia_tables.BENCHMARK, pnrp.BENCHMARK),
    *(sockets.PING_PONG, sockets.PIPELINED, sockets.CROWD, raft_store.BENCHMARK, redis_store.BENCHMARK),
    *(sweep.BENCHMARK, sweep.PREVIOUS, replay.BENCHMARK, pages.REPORT, pages.DIAGRAM, compiling.BENCHMARK),
    *(enet.BENCHMARK, gossipsub.BENCHMARK, fidelity.BENCHMARK, *fidelity.PARTS),
]

# With fewer, the median could not set one disturbed run aside.
_LEAST_REPEATS = 3


def _benchmarks(against: str = gains.RELEASE_1) -> dict[str, Benchmark]:
    return {benchmark.name: benchmark for benchmark in [*_USUAL, *_ON_REQUEST, *gains.benchmarks(against)]}


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench/run", description=__doc__)
    menu = "; ".join(f"{name}: {benchmark.description}" for name, benchmark in _benchmarks().items())
    menu += f"; bugs: {bugs.DESCRIPTION}"
    usual = [benchmark.name for benchmark in _USUAL]
    parser.add_argument("names", nargs="*", default=usual, metavar="NAME", help=f"{menu} (default: {' '.join(usual)})")
    parser.add_argument("--repeats", type=int, default=_LEAST_REPEATS, help="pairs of runs (default: %(default)s)")
    parser.add_argument("--against", default=gains.RELEASE_1, metavar="COMMIT", help="for gains (default: release 1)")
    options = parser.parse_args()
    for name in options.names:
        if name == "bugs":
            parser.error('"bugs" has options of its own, so it must come first and run alone')
        if name not in _benchmarks():
            parser.error(f'unknown benchmark "{name}"; choose from {", ".join(_benchmarks())}')
    if options.repeats < _LEAST_REPEATS:
        parser.error(f"--repeats must be at least {_LEAST_REPEATS}")
    return options


def _report(results: list[Result], repeats: int) -> None:
    rows = [[row.name, row.measured, row.target, "met" if row.met else "MISSED", row.detail] for row in results]
    print(f"\n{format_table([['benchmark', 'measured', 'target', 'verdict', 'detail'], *rows])}\n")
    print(f"A ratio is the median of {repeats} interleaved pairs of runs, with the least and the greatest in brackets.")
    print(f"Hardware: {describe_hardware()}")


def main() -> bool:
    if sys.argv[1:2] == ["bugs"]:
        return bugs.main(sys.argv[2:])
    options = _parse_options()
    benchmarks = [_benchmarks(options.against)[name] for name in options.names]
    build(label for benchmark in benchmarks for label in benchmark.labels)
    results: list[Result] = []
    try:
        for benchmark in benchmarks:
            for result in benchmark.run(options.repeats):
                results.append(result)
    finally:
        # Minutes of measurements are worth having even if a later job fails.
        if results:
            _report(results, options.repeats)
    return all(result.met for result in results)


if __name__ == "__main__":
    run_main("tools/bench/run", main)

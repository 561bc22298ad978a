"""Raft as a Redis store of three recording replicas, beside one Redis server and three members of etcd.

redis-benchmark cannot speak to etcd, so store_load drives all three stores as well. Only one store runs at a time, and
each runs once in each round, so the two sides of a ratio are from the same minute.
"""

import csv
import json
import tempfile
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tools.bench.benchmark import Benchmark, Result
from tools.bench.ports import LOOPBACK
from tools.bench.store_servers import RAFT, Etcd, Raft, Redis
from tools.lib.command import say
from tools.lib.job import run_job
from tools.lib.table import format_table
from tools.lib.workspace import binary, cache_folder

_STORE_LOAD = "//tools/bench:store_load"
_CLIENTS = 50
_REQUESTS = 80_000  # For redis-benchmark.
_SECONDS = 2  # For store_load.
_TIME_CAP_SECONDS = 120
# The least shares of Redis's rates. SET comes first, so that GET finds values.
_TARGETS = {"SET": 0.3, "GET": 0.5}


class _Workload(NamedTuple):
    generator: str
    command: str
    store: str


class _Figures(NamedTuple):
    rate: float
    p99_seconds: float
    longest_seconds: float


def _store_load(protocol: str, command: str, port: int) -> _Figures:
    words = [binary(_STORE_LOAD), protocol, command.lower(), str(port), str(_CLIENTS), str(_SECONDS)]
    return _Figures(**json.loads(run_job(words, seconds=_TIME_CAP_SECONDS)))


def _redis_benchmark(command: str, port: int) -> _Figures:
    words = ["redis-benchmark", "-h", LOOPBACK, "-p", str(port), "-c", str(_CLIENTS), "-n", str(_REQUESTS), "-t", command]
    [row] = csv.DictReader(run_job([*words, "--csv"], seconds=_TIME_CAP_SECONDS).splitlines())
    return _Figures(float(row["rps"]), float(row["p99_latency_ms"]) / 1e3, float(row["max_latency_ms"]) / 1e3)


def _stall_seconds(raft: Raft) -> float:
    """The longest that a write through a follower takes if the leader is killed under load. No write may fail."""
    follower = raft.follower()
    killer = threading.Timer(_SECONDS / 2, raft.kill, [raft.leader()])
    killer.start()
    try:
        stall = _store_load("resp", "SET", follower).longest_seconds
    finally:
        killer.join()
    raft.require_recorded(follower)
    return stall


@dataclass
class _Rounds:
    """Each list has one element for each round."""

    figures: dict[_Workload, list[_Figures]] = field(default_factory=dict)
    stalls: list[float] = field(default_factory=list)

    def run_one(self, folder: Path) -> None:
        with Redis(folder / "redis") as redis:
            port = redis.start()
            self._run_redis_benchmark("Redis", port)
            self._run_store_load("Redis", "resp", port)
        with Raft(folder / "raft") as raft:
            raft.start()
            self._run_redis_benchmark("Raft's leader", raft.leader())
            self._run_redis_benchmark("Raft's follower", raft.follower())
            self._run_store_load("Raft's leader", "resp", raft.leader())
            self.stalls.append(_stall_seconds(raft))
        with Etcd(folder / "etcd") as etcd:
            self._run_store_load("etcd's leader", "etcd", etcd.start())

    def ratios(self, workload: _Workload, peer: str) -> list[float]:
        pairs = zip(self.figures[workload], self.figures[workload._replace(store=peer)], strict=True)
        return [ours.rate / theirs.rate for ours, theirs in pairs]

    def rate(self, workload: _Workload) -> str:
        return f"{median(run.rate for run in self.figures[workload]):,.0f}"

    def p99(self, workload: _Workload) -> str:
        return f"{median(run.p99_seconds for run in self.figures[workload]) * 1e3:.1f} ms"

    def _run_redis_benchmark(self, store: str, port: int) -> None:
        for command in _TARGETS:
            self._add(_Workload("redis-benchmark", command, store), _redis_benchmark(command, port))

    def _run_store_load(self, store: str, protocol: str, port: int) -> None:
        for command in _TARGETS:
            self._add(_Workload("store_load", command, store), _store_load(protocol, command, port))

    def _add(self, workload: _Workload, figures: _Figures) -> None:
        self.figures.setdefault(workload, []).append(figures)
        say(f"  {', '.join(workload)}: {figures.rate:,.0f} a second")


def _spread(values: Sequence[float], unit: str) -> str:
    return f"{median(values):.2f}{unit} ({min(values):.2f} to {max(values):.2f})"


def _print_figures(rounds: _Rounds) -> None:
    rows = [["generator", "command", "store", "a second", "p99", "to Redis", "to etcd"]]
    for workload in sorted(rounds.figures, key=lambda workload: (workload.generator, workload.command)):
        rows.append([*workload, rounds.rate(workload), rounds.p99(workload)])
        for peer in ("Redis", "etcd's leader"):
            is_compared = workload.store.startswith("Raft") and workload._replace(store=peer) in rounds.figures
            rows[-1].append(_spread(rounds.ratios(workload, peer), "x") if is_compared else "")
    print(f"\nWith {_CLIENTS} clients:\n{format_table(rows)}")
    print(f"\nWhen Raft's leader is killed, writes stall for {_spread(rounds.stalls, ' s')}.")


def _run(repeats: int) -> Iterator[Result]:
    rounds = _Rounds()
    for repeat in range(1, repeats + 1):
        say(f"Redis, Raft and etcd, round {repeat} of {repeats}")
        # The system's temporary folder may be in memory, where a sync costs nothing.
        with tempfile.TemporaryDirectory(prefix="stores-", dir=cache_folder()) as folder:
            rounds.run_one(Path(folder))
    _print_figures(rounds)
    for command, target in _TARGETS.items():
        ours, theirs = (_Workload("redis-benchmark", command, store) for store in ("Raft's leader", "Redis"))
        ratios = rounds.ratios(ours, theirs.store)
        yield Result(
            name=f"{command} on three replicas, to one Redis",
            measured=_spread(ratios, "x"),
            target=f"at least {target}x",
            met=median(ratios) >= target,
            detail=f"{rounds.rate(ours)} a second, p99 {rounds.p99(ours)}; Redis {rounds.rate(theirs)}, {rounds.p99(theirs)}",
        )


BENCHMARK = Benchmark("redis", "Raft as a Redis store, against Redis and etcd", [RAFT, _STORE_LOAD], _run)

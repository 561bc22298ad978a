"""The synchronisation modes and the partitions, on real ranks."""

import functools
import itertools
import os

import pytest

from tests.end_to_end.protocols import CLUSTER, CLUSTER_PROBE, PHOLD, RELAY, XRING
from tests.support.runtimes import Dist, OverTcp, ReplayOf, Sim

# Each exact mode, and smr with a window of one least delay.
MODES = {name: [f"--sync={name}"] for name in ("barrier", "master", "null", "onestep")}
MODES["smr"] = ["--sync=smr", "--relax=20ms"]
RANKS = [1, 2, 3, 7]
PARTITIONS = ["round_robin", "random", "block", "key", "latitude", "longitude", "regions", "latency", "traffic"]
# Each mode meets each rank count, and each partition several of both. All 180 take minutes.
PAIRS = list(itertools.product(MODES, RANKS))
SOME = [(*pair, PARTITIONS[index % len(PARTITIONS)]) for index, pair in enumerate(PAIRS)]
COMBINATIONS = list(itertools.product(MODES, RANKS, PARTITIONS)) if os.environ.get("MANYWAYS_EXHAUSTIVE") else SOME

RING = """
nodes: 200 duration: "8s" joins { over: "1s" } churn { from: "6s" replace_every: "100ms" }
network { globe { places: 40 } access_delay: "10ms" jitter: "5ms" loss: 0.001 }
params { heartbeat: "300ms" finger_refresh: "900ms" lookup_timeout: "1s" lookups_from: "5s" lookup_every: "1s" }
"""
STAMPS = 'nodes: 60 duration: "3s" network { constant: "10ms" }'


@functools.cache
def alone(protocol, scenario):
    return Sim().run(protocol, scenario=scenario)


@pytest.mark.parametrize("mode, ranks, partition", COMBINATIONS)
def test_an_exact_run_is_that_of_the_simulator(mode, ranks, partition):
    outcome = Dist(ranks).run(XRING, *MODES[mode], f"--partition={partition}", scenario=RING)

    assert outcome.result == alone(XRING, RING).result
    assert outcome.dropped == alone(XRING, RING).dropped
    sync = outcome.summary["sync"]
    assert (sync["mode"], sync["partition"], sync["relaxed"], sync["slow_messages"]) == (mode, partition, False, 0)


@pytest.mark.parametrize("mode", MODES)
def test_ranks_without_nodes_or_events_are_fine(mode):
    scenario = 'nodes: 3 duration: "2s" network { constant: "20ms" } schedule { at: "1h" join: 0 }'

    assert Dist(5).run(PHOLD, *MODES[mode], scenario=scenario).result == alone(PHOLD, scenario).result


def test_a_deep_tree_changes_nothing():
    assert Dist(7).run(XRING, "--sync=master", "--fan_out=2", scenario=RING).result == alone(XRING, RING).result


def test_ranks_in_separate_namespaces_agree_over_tcp():
    assert OverTcp(2).run(XRING, "--sync=master", scenario=RING).result == alone(XRING, RING).result


@pytest.mark.parametrize("mode", ["barrier", "master", "null"])
def test_all_ranks_may_send_each_other_sixteen_mebibytes_at_once(mode):
    outcome = Dist(4).run(CLUSTER_PROBE, *MODES[mode], scenario='nodes: 4 duration: "20ms" roles { name: "flooder" }')

    assert outcome.metrics["bytes"] == 4 * 3 * (16 << 20)
    assert all(1 << 20 < rank["max_bytes_in_flight"] <= 8 << 20 for rank in outcome.summary["sync"]["by_rank"])


def test_a_ranks_time_is_all_accounted_for():
    summary = Dist(2).run(XRING, "--sync=null", scenario=RING).summary
    sync = summary["sync"]

    activities = ["executing", "sending", "receiving", "synchronising", "observing", "idle"]
    seconds = [sync["by_rank"][0][f"{activity}_seconds"] for activity in activities]
    assert min(seconds) >= 0 and seconds[0] > 0 and sum(seconds) <= summary["run_seconds"]
    assert sum(rank["events"] for rank in sync["by_rank"]) == summary["events"]
    assert 0 < sync["eit_quality"] <= 1 and 0 < sync["eot_quality"] <= 1


def test_keeping_stub_domains_together_saves_rounds():
    latency, random = (Dist(2).run(RELAY, "--sync=onestep", f"--partition={name}", "--duration=1s") for name in ("latency", "random"))

    assert latency.result == random.result
    assert 5 * latency.summary["sync"]["rounds"] < random.summary["sync"]["rounds"]


def test_measured_traffic_keeps_messages_local_and_is_kept_for_the_next_run(tmp_path):
    def remote_messages(*flags):
        return Dist(2).run(XRING, *flags, scenario=RING).summary["sync"]["remote_messages"]

    measured = remote_messages("--partition=traffic", "--pilot=5s", f"--traffic={tmp_path}/counts")

    assert measured < remote_messages("--partition=random") / 2
    assert remote_messages("--partition=traffic", "--pilot=0s", f"--traffic={tmp_path}/counts") == measured


def test_a_partition_that_does_not_fit_gets_a_warning():
    outcome = Dist(2).run(PHOLD, "--partition=latitude", "--duration=10ms")

    assert outcome.stderr.count("--partition=latitude: the network has no sites, so round_robin is used") == 1


@pytest.mark.parametrize("mode", MODES)
def test_the_modes_run_as_a_protocol_in_the_simulator(mode):
    outcome = Sim().run(CLUSTER, "--nodes=100", f"--set=params.mode={mode},params.rounds=5")

    assert (outcome.metrics["finished"], outcome.metrics["round_seconds"]["count"]) == (100, 100 * 4)


class TestSlowMessageRelaxation:
    @pytest.mark.parametrize("ranks, flags", [(2, []), (7, ["--fan_out=2"])])
    def test_no_message_is_lost_repeated_or_later_than_the_window(self, ranks, flags):
        outcome = Dist(ranks).run(CLUSTER_PROBE, "--sync=smr", "--relax=300ms", *flags, scenario=STAMPS)
        sync, transit = outcome.summary["sync"], outcome.metrics["transit_seconds"]

        assert transit["count"] == outcome.metrics["facts"] == outcome.metrics["sent"] == 60 * 400
        assert outcome.metrics["repeated"] == 0
        assert sync["relaxed"] and sync["relax"]["max_seconds"] == 0.3 and sync["slow_messages"] > 0
        assert transit["max"] - 0.01 == pytest.approx(sync["max_extra_delay_seconds"])
        assert transit["mean"] - 0.01 == pytest.approx(sync["mean_extra_delay_seconds"] * sync["slow_share"])
        assert sync["max_extra_delay_seconds"] < 0.3
        assert "RELAXED" in outcome.stdout

    def test_a_recorded_run_replays_exactly(self):
        relaxed = ReplayOf(Dist(3, threads=2)).run(XRING, "--sync=smr", "--relax=150ms", scenario=RING)

        assert relaxed.summary["digest"] != alone(XRING, RING).summary["digest"]

    def test_an_adaptive_window_stays_within_half_the_least_time_out(self):
        sync = Dist(2).run(XRING, "--sync=smr", scenario=RING).summary["sync"]

        assert sync["relax"]["adaptive"] and sync["lookahead_seconds"] < sync["relax"]["max_seconds"] <= 0.15

    def test_an_adaptive_window_can_bound_the_extra_delay(self):
        sync = Dist(2).run(CLUSTER_PROBE, "--sync=smr", "--max_extra_delay=40ms", scenario=STAMPS).summary["sync"]

        assert sync["relaxed"] and sync["max_extra_delay_seconds"] <= 0.04

    def test_without_a_declared_time_out_it_stays_exact(self):
        outcome = Dist(2).run(CLUSTER_PROBE, "--sync=smr", scenario=STAMPS)

        assert outcome.result == alone(CLUSTER_PROBE, STAMPS).result and "declares no LeastTimeout()" in outcome.stderr

    @pytest.mark.parametrize("window, warnings", [("150ms", 0), ("151ms", 1)])
    def test_a_fixed_window_above_that_gets_a_warning(self, window, warnings):
        outcome = Dist(2).run(XRING, "--sync=smr", f"--relax={window}", scenario=RING)

        assert outcome.stderr.count("half the protocol's least time-out") == warnings


@pytest.mark.parametrize(
    "flags, complaint",
    [
        ("--sync=optimistic", '--sync: unknown value "optimistic"; use one of barrier, master'),
        ("--relax=1s", "--relax: has no effect without --sync=smr"),
        ("--sync=smr --relax=200", '--relax: "200" is not a time'),
        ("--sync=smr --slow_share=5", "--slow_share: must be between 0 and 1"),
        ("--sync=null --on_lost_rank=churn", "churn needs --sync=master or smr"),
        ("--partition=metis", '--partition: unknown value "metis"'),
    ],
)
def test_bad_flags_are_refused_once(flags, complaint):
    assert Dist(2).run(PHOLD, *flags.split(), status=2).stderr.count(complaint) == 1

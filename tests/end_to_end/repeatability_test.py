"""A simulation is a function of binary, scenario and seed, however it is executed."""

import functools

import pytest

from tests.end_to_end.protocols import CHORD, PHOLD, PROBE, XRING, probes
from tests.support.runtimes import Dist, Sim

# Ranks meet once for each least delay, and slowly on a busy machine, so no run is longer than 500 of those.
RING_UNDER_CHURN = """
nodes: 300 duration: "10s" joins { over: "1s" }
churn { from: "7s" replace_every: "100ms" }
params { heartbeat: "200ms" finger_refresh: "600ms" lookup_timeout: "1s" lookups_from: "6s" lookup_every: "1s" }
"""
CHORD_UNDER_CHURN = """
nodes: 300 duration: "10s" joins { over: "4s" growth: GEOMETRIC } network { constant: "20ms" }
churn { from: "8s" replace_every: "100ms" }
params { stabilize_every: "200ms" fix_finger_every: "1s" check_predecessor_every: "1s" lookup_every: "1s" timeout: "100ms" }
"""
HOPS = 'nodes: 1000 duration: "100ms" params { population: 4 }\n'
VARIED = 'network { uniform { min: "20ms" max: "40ms" } }'

RUNS = {
    "xring": (XRING, RING_UNDER_CHURN + VARIED),
    "xring_with_ties": (XRING, RING_UNDER_CHURN + 'network { constant: "20ms" }'),
    "xring_with_loss": (XRING, RING_UNDER_CHURN + 'network { constant: "20ms" loss: 0.01 }'),
    "chord": (CHORD, CHORD_UNDER_CHURN),
    "phold": (PHOLD, HOPS + 'network { exponential { min: "1ms" mean: "1ms" } }'),
    "phold_with_ties": (PHOLD, HOPS + 'network { constant: "1ms" }'),
    "phold_with_fewer_nodes_than_ranks": (PHOLD, 'nodes: 2 duration: "1s"' + VARIED),
    "gossip_with_ties": (PROBE, probes("gossip", nodes=300, duration="100ms")),
}
EXECUTIONS = [
    *(Sim(threads=threads) for threads in (1, 2, 3, 8)),
    *(Dist(ranks=ranks) for ranks in (1, 2, 3, 7)),
    Dist(ranks=2, threads=2),
]


@functools.cache
def on_the_heap_engine(name):
    protocol, scenario = RUNS[name]
    return Sim("heap").run(protocol, scenario=scenario)


@pytest.mark.parametrize("runtime", EXECUTIONS, ids=repr)
@pytest.mark.parametrize("name", RUNS)
def test_digest_metrics_facts_and_log_equal_those_of_the_heap_engine(name, runtime):
    protocol, scenario = RUNS[name]
    outcome, reference = runtime.run(protocol, scenario=scenario), on_the_heap_engine(name)

    assert outcome.result == reference.result
    assert outcome.dropped == reference.dropped
    assert outcome.log == reference.log


def test_the_runs_above_have_something_to_compare():
    assert on_the_heap_engine("xring").metrics["lookup_hops"]["count"] > 100
    assert on_the_heap_engine("xring").dropped["receiver_down"] > 0
    assert on_the_heap_engine("xring_with_loss").dropped["lost"] > 0
    assert on_the_heap_engine("chord").metrics["lookup_hops"]["count"] > 100
    assert on_the_heap_engine("gossip_with_ties").metrics["fact_hash"] != 0
    assert len(on_the_heap_engine("gossip_with_ties").log) == 300 * 10


def test_ranks_share_the_work():
    protocol, scenario = RUNS["phold"]
    summary = Dist(ranks=3).run(protocol, scenario=scenario).summary

    assert (summary["sync"]["mode"], summary["sync"]["ranks"]) == ("barrier", 3)
    assert summary["sync"]["remote_messages"] / summary["messages"] == pytest.approx(2 / 3, abs=0.05)


@pytest.mark.parametrize("name", ["xring", "phold_with_ties"])
def test_another_seed_gives_another_digest(name):
    protocol, scenario = RUNS[name]
    outcome = Sim().run(protocol, "--seed=2", scenario=scenario)

    assert outcome.summary["digest"] != on_the_heap_engine(name).summary["digest"]

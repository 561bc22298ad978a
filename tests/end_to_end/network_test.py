"""The simulated network, as a protocol experiences it."""

import math
import os
import re

import pytest

from tests.end_to_end.protocols import PHOLD, PING, XRING
from tests.support.runtimes import Dist, Sim


@pytest.mark.parametrize(
    "settings, within_a_site_ms, between_sites_ms",
    [
        ("", 4 * 0.5, 30 + 50 + 4 * 0.5),
        ("network.access_delay=2ms", 4 * 2, 30 + 50 + 4 * 2),
        ("network.round_trip=true", 4 * 0.5, 15 + 25 + 4 * 0.5),
        ("network.unit=us", 4 * 0.5, 0.03 + 0.05 + 4 * 0.5),
    ],
)
def test_a_round_trip_takes_both_entries_of_the_matrix_and_four_access_delays(
    tmp_path, settings, within_a_site_ms, between_sites_ms
):
    def longest_round_trip_ms(nodes):
        flags = [f"--network={tmp_path}/sites.txt", f"--set=duration=20s,nodes={nodes},{settings}"]
        return Sim().run(PING, *flags).metrics["round_trip_seconds"]["max"] * 1000

    (tmp_path / "sites.txt").write_text("0 30\n50 0\n")

    assert longest_round_trip_ms(nodes=1) == pytest.approx(within_a_site_ms)
    assert longest_round_trip_ms(nodes=2) == pytest.approx(between_sites_ms)


def test_loss_takes_its_share_of_the_datagrams():
    outcome = Sim().run(PING, "--nodes=1000", "--duration=10s", "--set=network.loss=0.2")

    assert outcome.dropped["lost"] / outcome.summary["messages"] == pytest.approx(0.2, abs=0.02)


def test_a_network_without_delay_falls_back_to_the_heap_engine():
    by_default, on_the_heap = (Sim(engine).run(PING, "--set=network.constant=0s") for engine in ("window", "heap"))

    assert by_default.result == on_the_heap.result
    assert by_default.metrics["round_trip_seconds"] == {"count": 4 * 3, "mean": 0, "p50": 0, "p99": 0, "max": 0}


def test_nodes_that_spin_together_without_delay_are_stopped_and_one_is_named():
    outcome = Sim().run(PHOLD, "--nodes=2", "--set=network.constant=0s", status=1)

    assert re.search(r"node #[01] at 0 s with seed 1: spins", outcome.stderr)


def test_ranks_refuse_a_network_without_delay():
    outcome = Dist(ranks=2).run(PHOLD, "--set=network.constant=0s", status=2)

    assert outcome.stderr.count("network: its least delay is zero") == 1


@pytest.mark.skipif(not os.environ.get("MANYWAYS_DATA"), reason="MANYWAYS_DATA is not set")
def test_xring_repeats_the_papers_experiment_on_planetlab_latencies():
    nodes = 4096
    outcome = Sim().run(
        XRING,
        "--scenario=protocols/xring/scenarios/paper.txtpb",
        f"--nodes={nodes}",
        f"--network={os.environ['MANYWAYS_DATA']}/latency/PlanetLabData_1",
        # More lookups than the paper's, which at this size would be too few to judge a rate by.
        "--set=network.round_trip=true,params.lookup_every=200s",
    )

    assert outcome.properties["ring_converged"]["at_seconds"] < 5 * 60
    assert outcome.metrics["lookup_success_rate"] >= 0.92
    assert outcome.metrics["lookup_hops"]["mean"] == pytest.approx(math.log2(nodes) / 2 + 1, rel=0.1)


def test_ranks_refuse_the_flow_model():
    outcome = Dist(ranks=2).run(PHOLD, "--set=network.sharing=FLOWS,network.upload=1Mbit", status=2)

    assert outcome.stderr.count("--set: network.sharing: FLOWS ties all nodes together") == 1


def test_queues_nat_and_jitter_give_the_same_run_on_ranks():
    network = "globe {places: 50} jitter: 2ms upload: 300kbit download: 200kbit queue_bytes: 500 nat {share: 0.2}"
    flags = ["--nodes=200", "--duration=2s", f"--set=network={{{network}}}"]

    alone, on_ranks = Sim().run(PHOLD, *flags), Dist(ranks=3, threads=2).run(PHOLD, *flags)

    assert on_ranks.result == alone.result
    assert on_ranks.dropped == alone.dropped and {"queue_full", "behind_nat"} <= alone.dropped.keys()


class TestAModelOfTheUsersOwn:
    PROTOCOL = "tests/end_to_end/ping_in_orbit"

    def scenario(self, options):
        return f'nodes: 30\nnetwork {{ constant: "5ms" model {{ name: "satellites" options: "{options}" }} }}'

    def test_builds_on_the_scenarios_network_in_both_simulators(self):
        scenario = self.scenario("share: 1 hop: 100ms")

        alone, on_ranks = (runtime.run(self.PROTOCOL, scenario=scenario) for runtime in (Sim(), Dist(ranks=3)))

        assert alone.metrics["round_trip_seconds"]["mean"] == pytest.approx(2 * (0.005 + 2 * 0.1))
        assert on_ranks.result == alone.result

    def test_has_its_options_checked(self):
        outcome = Sim().run(self.PROTOCOL, scenario=self.scenario("hopp: 1s"), status=2)

        assert re.search(r'scenario.txtpb:2: network.model.options: .*did you mean "hop"', outcome.stderr)

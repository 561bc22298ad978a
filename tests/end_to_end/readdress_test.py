"""Members that move in a simulation."""

import pytest

from tests.end_to_end.protocols import NEIGHBOURS
from tests.support.runtimes import Dist, ReplayOf, Sim, replay

NETWORK = 'nodes: 6 network { uniform { min: "2ms" max: "30ms" } }\n'
MOVES = NETWORK + """
duration: "6s"
schedule { at: "1s" readdress: [1, 4] }
schedule { at: "1200ms" readdress: [1] crash: [2] }
schedule { at: "3s" restart: [2] }
faults { at: "900ms" lasts: "1s" nodes: 3 pause {} }
"""
RANDOM = NETWORK + """
duration: "4s" random_faults { kinds: [READDRESS, PAUSE] }
faults { reorder {} }
faults { at: "1s" lasts: "1s" nodes: [0, 5] crash {} }
"""


def test_every_member_ends_up_reaching_the_new_addresses_and_the_run_replays():
    outcome = ReplayOf(Sim()).run(NEIGHBOURS, scenario=MOVES)

    for node in range(6):
        for way in ("datagram", "message"):
            assert f"#1 answers a {way} at 12.0.0.1:7000" in outcome.said(node)
            assert f"#4 answers a {way} at 11.0.0.4:7000" in outcome.said(node)


@pytest.mark.parametrize("scenario, seed", [(MOVES, 1), (RANDOM, 1), (RANDOM, 2), (RANDOM, 3)], ids=["listed", *"123"])
def test_the_run_is_the_same_on_every_engine(scenario, seed):
    runtimes = [Sim("heap", 1), Sim("window", 1), Sim("window", 3), Dist(2), Dist(3)]
    first, *others = [runtime.run(NEIGHBOURS, f"--seed={seed}", scenario=scenario) for runtime in runtimes]

    assert first.summary["faults"]["readdress"] > 0
    assert [other.result for other in others] == [first.result] * len(others)


def test_random_faults_move_nobody_unless_asked():
    for seed in range(10):
        outcome = Sim().run(NEIGHBOURS, f"--seed={seed}", scenario='nodes: 3 duration: "1s" random_faults {}')
        assert "readdress" not in outcome.summary["faults"]


def test_a_node_that_is_restored_from_a_checkpoint_knows_of_earlier_moves(tmp_path):
    Sim().run(NEIGHBOURS, f"--record={tmp_path}", "--record_budget=2MiB", "--duration=90s", scenario=MOVES)

    replayed = replay(NEIGHBOURS, tmp_path, "--check_checkpoints")

    assert any("keeps only its newest" in gap for gap in replayed.summary["replay"]["gaps"])
    assert replayed.summary["events"] > 1000 and not replayed.summary["replay"]["diverged"]

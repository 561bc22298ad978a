"""Sweeps find the planted bugs, and what shrinking has left of each is a regression test that Raft passes."""

import re
from pathlib import Path

import pytest

from tests.support.runtimes import Sim

RAFT = "protocols/raft/raft"
MEMBERSHIP = "--scenario=protocols/raft/scenarios/membership.txtpb"
# A property that each breaks, and the first seed of its built-in scenario that shows that.
BUGS = {
    "commit_by_counting": ("no_committed_entry_lost", 1166),
    "early_acknowledgement": ("no_committed_entry_lost", 10),
    "early_change": ("one_leader_a_term", 2680),
    "repeated_retry": ("linearizable", 1),
    "stale_append": ("no_committed_entry_lost", 3),
    "stale_read": ("linearizable", 490),
    "unsaved_vote": ("one_leader_a_term", 106),
}


@pytest.mark.parametrize("bug", BUGS)
def test_a_seed_of_the_built_in_scenario_finds_the_bug(bug):
    broken, seed = BUGS[bug]
    failures = Sim().run(f"tests/raft_bugs/{bug}", f"--seed={seed}", "--sweep=1", status=1).summary["sweep"]["failures"]
    assert [failure["property"] for failure in failures] == [broken]
    Sim().run(RAFT, f"--seed={seed}", *([MEMBERSHIP] if bug == "early_change" else []))


@pytest.mark.parametrize("bug", BUGS)
def test_the_shrunk_scenario_shows_the_bug_and_raft_passes_it(bug):
    file = Path(f"tests/raft_bugs/{bug}.txtpb")
    assert 1 <= len(re.findall(r"^faults", file.read_text(), re.MULTILINE)) <= 8
    assert not Sim().run(f"tests/raft_bugs/{bug}", f"--scenario={file}", status=1).properties[BUGS[bug][0]]["held"]
    Sim().run(RAFT, f"--scenario={file}")


def test_a_bug_shrinks_to_a_few_faults(tmp_path):
    flags = ["--sweep=2000", f"--shrink={tmp_path}/least.txtpb", "--shrink_runs=300"]
    shrunk = Sim().run("tests/raft_bugs/repeated_retry", *flags, status=1).summary["shrink"]
    assert shrunk["faults"] <= 8 < shrunk["faults_before"]


def test_a_snapshot_that_a_long_outage_held_up_arrives_in_time():
    assert Sim().run(RAFT, "--seed=68977").properties["progress"]["held"]


def test_redis_clients_pass_their_seeds_and_notice_a_retry_that_is_applied_twice():
    flags = ["--scenario=protocols/raft/scenarios/redis.txtpb", "--sweep=60"]
    assert Sim().run(RAFT, *flags).summary["sweep"]["held"]["progress"] == 60
    failures = Sim().run("tests/raft_bugs/repeated_retry", *flags, status=1).summary["sweep"]["failures"]
    assert failures[0]["property"] == "linearizable"


def test_raft_passes_its_seeds_and_reaches_every_path():
    sweep = Sim().run(RAFT, "--sweep=300").summary["sweep"]
    assert sweep["unreached"] == [] and sweep["held"]["progress"] == 300


def test_raft_passes_its_seeds_while_its_members_change():
    summary = Sim().run(RAFT, MEMBERSHIP, "--sweep=200").summary
    assert summary["sweep"]["unreached"] == [] and summary["sweep"]["held"]["progress"] == 200
    assert all(summary["metrics"][name] > 2000 for name in ("servers_added", "servers_removed", "leaders_chosen"))

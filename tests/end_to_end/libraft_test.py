"""Debian's libraft in every runtime, and the bugs that docs/findings.md describes."""

import re
from pathlib import Path

import pytest

from tests.support.runtimes import Dist, Net, ReplayOf, Sim

LIBRAFT = "examples/libraft/libraft"
FOLDER = Path("examples/libraft")
GOALS = ("snapshot_installed", "server_added", "role_assigned", "server_removed", "leadership_transferred")

# For each finding: the version that has it, the property that fails or else "failure", and the explanation.
KEPT = "committed_entries_kept"
NULL_POINTER = "got SIGSEGV (Segmentation fault) through a null pointer"
FINDINGS = {
    "false_acknowledgement": ("0.15", KEPT, "#2 leads term 6 without entry 2 of term 4, which was applied in term 4"),
    "commit_by_counting": ("0.15", KEPT, "#2 leads term 7 without entry 2 of term 2, which was applied in term 6"),
    "double_vote": ("0.15", "one_leader_a_term", "#0 leads term 3 after #2"),
    "rollback_crash": ("0.15", "failure", NULL_POINTER),
    "skipped_change": ("0.15", KEPT, "#1 leads term 4 without entry 6 of term 2"),
    "refused_vote": ("0.15", "progress", "#4 has completed no operation since healing"),
    "early_change": ("0.15", KEPT, "#0 leads term 9 without entry 8 of term 5"),
    "early_change_again": ("0.22.1", KEPT, "#0 leads term 6 without entry 11 of term 4"),
    "wrong_change_index": ("0.22.1", KEPT, "#1 leads term 5 without entry 28 of term 2"),
    "commit_moves_back": ("0.22.1", "same_commands", "#2 applied entry 18 of term 2 in place of entry 19"),
    "wrong_snapshot_term": ("0.22.1", "failure", "called free, but that memory is not allocated"),
    "compacted_start": ("0.22.1", "failure", NULL_POINTER),
    "postponed_install": ("0.22.1", "failure", NULL_POINTER),
}


def installed_version():
    """The header of 0.15 states no version, and is known by a type that the later ones have dropped."""
    header = Path("/usr/include/raft.h").read_text()
    numbers = re.findall(r"#define RAFT_VERSION_(?:MAJOR|MINOR|RELEASE) +(\d+)", header)
    return ".".join(numbers) or ("0.15" if "raft_tribool" in header and "async_work" in header else "older")


VERSION = installed_version()
measured = pytest.mark.skipif(VERSION not in ("0.15", "0.22.1"), reason=f"libraft {VERSION} runs differently")


def run_finding(name, *flags, status):
    return Sim(threads=1).run(LIBRAFT, f"--scenario={FOLDER}/findings/{name}.txtpb", *flags, status=status)


def test_every_finding_is_listed():
    assert {path.stem for path in FOLDER.glob("findings/*.txtpb")} == FINDINGS.keys()


@measured
@pytest.mark.parametrize("name", FINDINGS)
def test_a_finding_fails_as_stated_with_its_version_and_passes_with_the_other(name):
    version, where, explanation = FINDINGS[name]
    outcome = run_finding(name, status=int(version == VERSION))
    if version != VERSION:
        assert outcome.properties["progress"]["held"]
    elif where == "failure":
        assert explanation in outcome.summary["failure"]["cause"]
    else:
        assert explanation in outcome.properties[where]["explanation"]


@pytest.mark.skipif(VERSION != "0.15", reason="the crash is in 0.15")
def test_the_librarys_own_trace_ends_in_the_rollback():
    outcome = run_finding("rollback_crash", "--set=params.trace=true", status=1)
    assert outcome.said(outcome.summary["failure"]["node"])[-1].endswith("roll back membership")


@pytest.mark.skipif(VERSION != "0.15", reason="the scenario is for 0.15")
def test_the_refused_votes_stop_the_cluster_for_good():
    outcome = run_finding("refused_vote", "--set=params.trace=true", "--duration=20s", status=1)
    assert not outcome.properties["progress"]["held"]
    assert outcome.said(0)[-1].endswith("local server is not voting -> not granting vote")


@measured
def test_a_short_sweep_reaches_every_goal_and_finds_a_bug():
    sweep = Sim(threads=1).run(LIBRAFT, "--sweep=40", status=1).summary["sweep"]
    assert sweep["failures"] and all(sweep["held"][goal] > 20 for goal in GOALS)


@measured
def test_every_engine_gives_the_same_run_and_it_replays():
    runtimes = (Sim("heap"), Sim(threads=1), Sim(threads=2), Dist(2), ReplayOf(Sim()))
    results = [runtime.run(LIBRAFT).result for runtime in runtimes]
    assert results == results[:1] * len(runtimes)


@measured
def test_it_passes_the_determinism_check():
    assert Sim().run(LIBRAFT, "--check_determinism").summary["determinism"] == {"same": True}


def test_a_run_on_sockets_replays():
    properties = ReplayOf(Net()).run(LIBRAFT, f"--scenario={FOLDER}/scenarios/calm.txtpb").properties
    assert properties["progress"]["held"] and properties["linearizable"]["held"]

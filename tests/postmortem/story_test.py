"""The story of docs/postmortem.md: from a dead cluster's traces to the cause, and on to a tested fix."""

import re

import pytest

from tests.postmortem.commands import RAFT, debug, event_numbers, run, trace
from tests.support.namespaces import require_namespaces
from tests.support.process import new_folder
from tests.support.runtimes import Sim, replay

BUGGY = "tests/raft_bugs/stale_read"


@pytest.fixture(scope="module")
def traces():
    require_namespaces()
    # On a busy machine the old leader may step down before the read. That read is then right.
    for _ in range(5):
        folder = new_folder() / "incident"
        said = run("tests/postmortem/stage_incident", f"{BUGGY}_net", "tools/raft_client/raft_client", folder).stdout
        if said.endswith("bob: put colour green -> ok\nalice: get colour -> red\n"):
            return folder / "traces"
    raise AssertionError(f"no stale read: {said}")


def test_from_the_traces_to_the_guilty_message_and_a_fix_that_holds(traces):
    assert "its process died here" in trace("verify", traces, status=1).stdout

    violation = replay(BUGGY, traces, status=1).summary["replay"]["violation"]
    assert (violation["property"], violation["node"], violation["follows_a_gap"]) == ("linearizable", 3, False)

    stop, why = debug(BUGGY, traces, "continue", "why")
    assert event_numbers(stop) == [violation["event"]] and "BREAKS linearizable" in stop
    answer, read, request = why.splitlines()
    assert 'value: "red"' in answer and "from host" in request
    old_leader = int(re.search(r"node #(\d): raft.Command .*function: READ.* from #3", read)[1])
    [guilty] = event_numbers(read)

    _, handler, *servers = debug(BUGGY, traces, f"goto {guilty}", "print", "state 0", "state 1", "state 2")
    assert "sends raft.Answer" in handler and "raft.AppendEntries" not in handler
    terms = {int(term): member for member, state in enumerate(servers) for term in re.findall(r"leads in term (\d+)", state)}
    assert len(terms) == 2 and terms[min(terms)] == old_leader

    # The fixed build first differs at alice's earlier read.
    diverges_at = replay(RAFT, traces, status=1).summary["replay"]["divergence"]["event"]
    assert diverges_at < guilty
    fixed = replay(RAFT, traces, f"--carry_on={guilty}", "--sweep=100").summary
    handover = fixed["replay"]["carried_on"]
    assert (handover["event"], handover["reason"]) == (diverges_at, "divergence") and handover["messages_in_flight"] >= 1
    assert fixed["sweep"]["failures"] == [] and fixed["sweep"]["held"]["linearizable"] == 100
    assert fixed["metrics"]["reads"] == 200, "both of alice's reads are answered in every seed"

    failures = replay(BUGGY, traces, f"--carry_on={diverges_at}", "--sweep=100", status=1).summary["sweep"]["failures"]
    assert failures and {failure["property"] for failure in failures} == {"linearizable"}
    assert "linearizable" in run("sh", "-c", failures[0]["command"], status=1).stderr


def test_the_incident_reruns_as_a_scenario(traces, tmp_path):
    trace("scenario", traces, tmp_path / "incident.txtpb")
    summary = Sim().run(RAFT, f"--scenario={tmp_path}/incident.txtpb").summary
    assert summary["nodes"] == 5 and summary["faults"]["partition"] >= 2

"""A trace, replayed by another build than the one that recorded it."""

import pytest

from tests.postmortem.commands import LATER, LEDGER, events, ledger, record, run
from tests.support.runtimes import Net, Sim, replay


@pytest.mark.parametrize("runtime", [Sim(), Net()], ids=repr)
def test_a_debug_build_with_more_logging_replays_it_with_a_notice(runtime):
    folder, recorded = record(LEDGER, scenario=ledger(duration="100ms"), runtime=runtime)

    same, later = replay(LEDGER, folder), replay(LATER, folder)

    assert same.summary["replay"]["notices"] == [] and "notice" not in same.stderr
    assert "notice: another build recorded this" in later.stderr and len(later.summary["replay"]["notices"]) == 1
    assert later.summary["digest"] == recorded.summary["digest"]
    assert " pays " in later.stderr and " pays " not in recorded.stderr


def test_a_divergence_shows_what_was_expected_beside_what_happened():
    folder, _ = record(LEDGER, scenario=ledger("fickle", nodes=1))
    third_payment = [event for event in events(folder) if event["kind"] == "timer"][2]["event"]

    outcome = replay(LATER, folder, status=1)

    divergence = outcome.summary["replay"]["divergence"]
    assert (divergence["event"], divergence["node"], divergence["at_seconds"]) == (third_payment, 0, 0.3)
    payment = 'sends ledger.Deposit {{ amount: {} note: "" }} to #0, once its disk is synced'
    before, after = ['appends 4 bytes to "journal"', "begins sync 3"], ["sets timer 5 for 100ms"]
    assert divergence["expected"] == [*before, payment.format(3), *after]
    assert divergence["happened"] == [*before, payment.format(77), *after]
    assert f"  > {payment.format(3)}\n" in outcome.stderr and f"  > {payment.format(77)}\n" in outcome.stderr


def test_gdb_is_not_started_for_an_event_that_will_not_run():
    folder, _ = record(LEDGER, scenario=ledger("fickle", nodes=2))
    assert "this build diverges from the trace before that" in replay(LATER, folder, "--gdb=end", status=2).stderr
    assert "that event is not replayed" in replay(LEDGER, folder, "--gdb=1", "--members=1", status=2).stderr


def first_deposit_over(limit, folder):
    totals = {}
    for event in events(folder):
        if event.get("type") == "ledger.Deposit":
            totals[event["node"]] = totals.get(event["node"], 0) + event["message"]["amount"]
            if totals[event["node"]] >= limit:
                return event
    raise AssertionError("nobody got that rich")


@pytest.mark.parametrize("runtime", [Sim(), Net()], ids=repr)
def test_a_new_property_with_a_new_parameter_stops_the_replay_at_the_first_event_that_breaks_it(runtime):
    folder, recorded = record(LEDGER, scenario=ledger(), runtime=runtime)
    guilty = first_deposit_over(2000, folder)

    stopped, whole = replay(LATER, folder, status=1), replay(LATER, folder, "--keep_going", status=1)

    violation = stopped.summary["replay"]["violation"]
    assert (violation["event"], violation["node"], violation["property"]) == (guilty["event"], guilty["node"], "below_limit")
    assert f"finding: event {guilty['event']} breaks below_limit" in stopped.stderr
    assert stopped.log[-1].text.endswith(f"pays {guilty['message']['amount']}")
    assert stopped.summary["events"] < whole.summary["events"] == recorded.summary["events"]
    assert whole.summary["replay"]["violation"] == violation


@pytest.mark.parametrize(
    "role, wanted, frame",
    [
        ("teller", {"type": "ledger.Deposit"}, "Teller::On (this="),
        ("teller", {"kind": "start", "node": 2}, "Teller::OnStart"),
        ("fickle", {"kind": "timer"}, "Fickle::Pay"),
    ],
    ids=["message", "start", "task"],
)
def test_gdb_stops_at_the_start_of_the_handler(role, wanted, frame):
    folder, _ = record(LEDGER, scenario=ledger(role, duration="200ms"))
    event = [event for event in events(folder) if wanted.items() <= event.items()][-1]
    commands = "set width 0\nframe\n" + ("print books_.total\n" if "message" in event else "")

    said = run(f"{LATER}_replay", f"--gdb={event['event']}", folder, stdin=commands).stdout

    [innermost] = [line for line in said.splitlines() if "#0 " in line]
    assert frame in innermost and "ledger.cc" in innermost
    earlier = [other for other in events(folder, f"--members={event['node']}") if other["event"] < event["event"]]
    total = sum(other["message"]["amount"] for other in earlier if other.get("type") == "ledger.Deposit")
    assert "message" not in event or f"$1 = {total}\n" in said

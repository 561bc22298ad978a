"""The prompt of --debug, from a script and at a terminal."""

import os
import pty
import select
import signal
import subprocess
import time

import pytest

from tests.postmortem.commands import LATER, LEDGER, RAFT, debug, event_numbers, events, ledger, record, run
from tests.support.process import PATIENCE_SECONDS
from tests.support.runtimes import Sim


@pytest.fixture(scope="module")
def folder():
    return record(LEDGER, scenario=ledger(duration="2s"))[0]


def test_stepping_back_and_forwards_again_gives_the_same_state_at_every_event():
    raft, _ = record(RAFT, "--duration=700ms", "--set=heal_at=600ms")
    count = len(events(raft))
    assert count > 500, "there are to be several snapshots"
    look = [f"state {member}" for member in (0, 1, 2, 3, 4, 5)] + ["properties"]
    moves = ["step"] * count + ["back"] * (count - 1) + ["step"] * (count - 1)

    answers = debug(RAFT, raft, *[command for move in moves for command in (move, *look)])

    views = [answers[at : at + len(look) + 1] for at in range(0, len(answers), len(look) + 1)]
    forwards, backwards, again = views[:count], views[count : 2 * count - 1], views[2 * count - 1 :]
    assert [event_numbers(view[0]) for view in forwards] == [[number] for number in range(1, count + 1)]
    assert backwards == forwards[-2::-1] and again == forwards[1:]


def deposit(event):
    return event.get("message", {}) if event.get("type") == "ledger.Deposit" else {}


def sends(event, kind):
    return any(output["kind"] in ("send", "hold") and output["type"] == kind for output in event["outputs"])


@pytest.mark.parametrize(
    "breakpoint, applies",
    [
        ("node 2", lambda event: event["node"] == 2),
        ("type Tick", lambda event: event.get("type") == "ledger.Tick"),
        ("type ledger.Deposit if amount >= 99", lambda event: deposit(event).get("amount", 0) >= 99),
        ("node #1 if amount<3", lambda event: event["node"] == 1 and deposit(event).get("amount", 3) < 3),
        ('if note == "even"', lambda event: deposit(event).get("note") == "even"),
        (r'if note == "\"odd\"\n\xff"', lambda event: deposit(event).get("note", "even") != "even"),
        ("type Receipt if teller = #2", lambda event: event.get("type") == "ledger.Receipt" and event["from"] == 2),
        ("node 0 send Receipt", lambda event: event["node"] == 0 and sends(event, "ledger.Receipt")),
        ("fact Balance if total != 0", deposit),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_breakpoint_stops_at_the_same_events_in_both_directions(folder, breakpoint, applies):
    wanted = [event["event"] for event in events(folder)[:-1] if applies(event)]

    answers = debug(LEDGER, folder, f"break {breakpoint}", *["continue"] * 4, "goto end", *["reverse"] * 4)

    assert [event_numbers(answer)[0] for answer in answers[1:5] + answers[6:]] == wanted[:4] + wanted[:-5:-1]
    assert answers[1].startswith(f"at breakpoint 1: {breakpoint}\n")


def test_a_failed_property_is_a_breakpoint_until_it_is_deleted(folder):
    before, broken, after, _, _, end = debug(LATER, folder, "properties", "continue", "properties", "back 9", "delete 1", "continue")
    assert before == "below_limit (always): holds\n" and after.startswith("below_limit (always): FAILED at ")
    assert broken.startswith("at breakpoint 1: property\n") and "\n  BREAKS below_limit: a teller holds 20" in broken
    assert end.endswith("the trace ends here\n")


def test_goto_takes_an_event_or_a_time_and_moves_stop_at_the_ends(folder):
    listed = events(folder)
    half = [event["event"] for event in listed if event["at_seconds"] <= 0.505][-1]
    answers = debug(LEDGER, folder, "goto 1700", "goto 505ms", "step 3", "back 99999", "step 99999", "reverse")
    assert list(map(event_numbers, answers)) == [[1700], [half], [half + 3], [], [len(listed)], []]
    assert answers[3] == answers[5] == "before the first event\n"


def test_messages_and_states_are_decoded_and_stay_text(folder):
    odd = next(event for event in events(folder) if deposit(event).get("amount", 0) % 2 == 1)
    amount, node = odd["message"]["amount"], odd["node"]
    _, shown, state = debug(LEDGER, folder, f"goto {odd['event']}", "print", "state")
    assert rf'ledger.Deposit {{ amount: {amount} note: "\"odd\"\n\xff" }} from #{odd["from"]}' in shown
    assert f"teller: #{node} }} to #{odd['from']}, once its disk is synced\n  publishes ledger.Balance {{ total: " in shown
    assert f"node #{node} (teller)" in state and "\\x1b[0m\n" in state and ", and every 10ms: ledger.Tick {}" in state


def test_why_follows_messages_past_the_disk_and_timers_to_a_start(folder):
    listed = events(folder)
    receipt = [event for event in listed if event.get("type") == "ledger.Receipt"][-1]

    _, why, brief = debug(LEDGER, folder, f"goto {receipt['event']}", "why", "why 2")

    chain = [listed[number - 1] for number in event_numbers(why)]
    assert [event.get("type", "start") for event in chain] == ["ledger.Receipt", "ledger.Deposit", "ledger.Tick", "start"]
    assert [event["node"] for event in chain] == [receipt["node"], receipt["from"], receipt["node"], receipt["node"]]
    assert [round(receipt["at_seconds"] - event["at_seconds"], 6) for event in chain[:3]] == [0, 0.011, 0.021]
    assert event_numbers(brief) == event_numbers(why)[:2] and "and so on" in brief and "and so on" not in why


def test_the_prompt_outlives_a_handler_that_crashes():
    probe = "tests/end_to_end/probe"
    scenario = 'nodes: 2 duration: "1h" roles { name: "segfaulter" }'
    crashed, _ = record(probe, scenario=scenario, runtime=Sim("heap"), status=-signal.SIGSEGV)
    last = len(events(crashed))

    died, back = debug(probe, crashed, "continue", "back")

    assert died.startswith(f"event {last} kills the process: Segmentation fault; see where with --gdb={last}\n")
    assert (event_numbers(died), event_numbers(back)) == ([last - 1], [last - 2])


def test_a_divergence_ends_the_way_forwards():
    fickle, _ = record(LEDGER, scenario=ledger("fickle", nodes=1))
    stopped, stuck, back = debug(LATER, fickle, "continue", "step", "back")
    assert "replay diverged at event" in stopped and stuck == stopped and "diverged" not in back


@pytest.mark.parametrize(
    "line, error",
    [
        ("stpe", 'unknown command "stpe"; did you mean "step"?'),
        ("step x", 'step: "x" is not a number'),
        ("goto 999999", "goto: there is no event 999999; the last is"),
        ("state 3", "state: there is no node 3; they are numbered 0 to 2"),
        ("break type Depost", 'break: there is no type "Depost"; did you mean "Deposit"?'),
        ("break type Deposit if amuont > 1", 'break: ledger.Deposit has no field "amuont"; did you mean "amount"?'),
        ("break if amount == lots", 'break: amount is a number, and never "lots"'),
        ("break if amount", "break: a condition reads like: if term >= 3"),
        ("break property x", 'break: there is no `always` property "x"'),
        ("delete 7", "delete: there is no breakpoint 7"),
    ],
)
def test_a_script_as_windows_saves_it_stops_at_a_wrong_line_and_names_it(folder, tmp_path, line, error):
    script = tmp_path / "script"
    script.write_text(f"# a comment\r\n\r\nstep\r\n{line}\r\nstep\r\n", encoding="utf-16")
    done = run(f"{LEDGER}_replay", f"--script={script}", folder, status=2)
    assert f"{script}:4: {error}" in done.stderr and event_numbers(done.stdout) == [1]


def test_at_a_terminal_it_completes_remembers_and_survives_mistakes_and_ctrl_c(folder):
    ours, theirs = pty.openpty()
    command = ["setsid", "--ctty", "--wait", f"{LEDGER}_replay", "--debug", folder]
    child = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env={**os.environ, "TERM": "dumb"})

    def converse(keys, *answers):
        os.write(ours, keys.encode())
        heard = ""
        for answer in answers:
            while answer not in heard:
                assert select.select([ours], [], [], PATIENCE_SECONDS)[0], f"no {answer!r} in {heard!r}"
                heard += os.read(ours, 4096).decode()
            heard = heard.split(answer, 1)[1]

    try:
        converse("", "(event 0) ")
        converse("step 5\n", "(event 5) ")
        converse("\x10\n", "(event 10) ")  # Ctrl-P.
        converse("\n", "(event 15) ")
        converse("break type Dep\t if amo\t > 7\n", "breakpoint 1: type Deposit", "amount", "(event 15) ")
        converse("nonsense\n", "unknown command", "(event 15) ")
        converse("half a li", "half a li")
        # The signal ends a wait for a key, so it must not come between two.
        time.sleep(1)
        converse("\x03", "(event 15) ")
        converse("back\n", "(event 14) ")
        os.write(ours, b"quit\n")
        assert child.wait(PATIENCE_SECONDS) == 0
    finally:
        child.kill()
        os.close(ours)


def test_a_trace_that_is_moved_away_is_named(tmp_path):
    folder, _ = record(LEDGER, scenario=ledger())
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([f"{LEDGER}_replay", "--debug", folder], text=True, **pipes) as debugger:
        assert "type help" in debugger.stdout.readline()
        folder.rename(tmp_path / "moved")
        _, error = debugger.communicate("goto end\n", timeout=PATIENCE_SECONDS)

    assert debugger.returncode != 0 and f"{folder}/sim-000001.trace: this file of the trace is gone" in error

"""`manyways check`, on histories of our own and on the public ones, whose verdicts are Porcupine's."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.support.process import PATIENCE_SECONDS

DATA = os.environ.get("MANYWAYS_DATA")
VERDICTS = [line.split() for line in Path(DATA, "histories/verdicts.tsv").read_text().splitlines()[1:]] if DATA else []

STALE_READ = """\
{:process 0, :type :invoke, :f :write, :value 1}
{:process 0, :type :ok, :f :write, :value 1}
{:process 0, :type :invoke, :f :cas, :value [1 2]}
{:process 0, :type :ok, :f :cas, :value [1 2]}
{:process 1, :type :invoke, :f :read, :value nil}
{:process 1, :type :ok, :f :read, :value 1}
"""


def check(path, *flags):
    run = subprocess.run(["tools/manyways", "check", path, *flags], capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    return run.returncode, (run.stdout + run.stderr).replace(str(path), "FILE")


@pytest.fixture
def check_text(tmp_path):
    def write_and_check(text, *flags, encoding="utf-8"):
        (tmp_path / "history").write_bytes(text.encode(encoding))
        return check(tmp_path / "history", *flags)

    return write_and_check


@pytest.mark.parametrize("name, linearizable", VERDICTS)
def test_the_public_histories_get_their_known_verdicts(name, linearizable):
    status, _ = check(f"{DATA}/histories/{name}", "--model=kv" if name.startswith("kv/") else "--model=register")
    assert status == {"true": 0, "false": 1}[linearizable]


def test_the_operation_that_has_no_place_is_shown_however_the_file_was_saved(check_text):
    report = """not linearizable
FILE:5: no order has a place for the read that found "1"
FILE:3: an order that gets as far as any ends with the change from "1" to "2"
"""
    tagged = "[" + STALE_READ.replace("{", '#jepsen.history.Op{:error {:why ["]" #{1}]}, ').replace("\n", " ; }\n") + "]"
    log = "".join(
        "INFO [2020-01-01 10:00:00,000] jepsen worker 1 - jepsen.util {}\t{}\t{}\t{}\n".format(
            *(field.split(" ", 1)[1] for field in line[1:-1].split(", "))
        )
        for line in STALE_READ.splitlines()
    )
    for text in (STALE_READ, tagged, log + "INFO jepsen.util - :nemesis :info :start nil\nEverything looks good!"):
        assert check_text(text) == (1, report)
        assert check_text(text.replace("\n", "\r\n"), encoding="utf-16") == (1, report)


@pytest.mark.parametrize("outcome, found, status", [(":info", 1, 0), (":info", 2, 0), (":fail", 1, 0), (":fail", 2, 1)])
def test_a_time_out_may_have_taken_effect_and_a_failure_has_not(check_text, outcome, found, status):
    text = STALE_READ.replace(":ok, :f :cas", f"{outcome}, :f :cas").replace(":read, :value 1", f":read, :value {found}")
    assert check_text(text)[0] == status


def test_keys_may_be_in_the_values(check_text):
    text = "0 :invoke :write [:a 1]\n0 :ok :write [:a 1]\n0 :invoke :read [KEY nil]\n0 :ok :read [KEY nil]\n"
    assert check_text(text.replace("KEY", ":b"), "--model=kv") == (0, "ok: the 2 operations are linearizable\n")
    assert check_text(text.replace("KEY", ":a"), "--model=kv")[0] == 1
    assert check_text(text) == (2, "FILE:3: it has a key; use --model=kv\n")


def test_an_ok_names_the_operations_that_never_complete(check_text):
    analysis = "{:op {:process 0, :type :ok, :index 3, :f :read}}\n"
    assert check_text(f"0 :invoke :write 1\n0 :ok :write 1\n{analysis}1 :invoke :read nil\n1 :o") == (
        0,
        "ok: the 2 operations are linearizable\nFILE:4: the first of 1 with no completion, whose outcome counts as unknown\n",
    )


def test_a_search_that_outgrows_its_budget_says_unknown(check_text):
    writes = "".join(f"{n} :{event} :write {n}\n" for event in ("invoke", "ok") for n in range(40))
    status, report = check_text(writes + "99 :invoke :read nil\n99 :ok :read 77\n", "--budget=1000")
    assert (status, report.split(":")[0]) == (3, "unknown")


MISTAKES = {
    "": "FILE: no operations",
    "0 :invoke :read nil\n1 :ok :read 1": "FILE:2: process 1 has no operation to complete",
    "0 :invoke :read nil\n0 :invoke :read nil": "FILE:2: its process has not completed the operation of line 1",
    "0 :invoke :read nil\n0 :ok :write 1": "FILE:2: it is not the :read of line 1",
    "0 :invoke :read nil\n0 :ok :read": "FILE:2: it ends where a value should follow",
    "0 :invoke :add 1": 'FILE:1: ":add" is not :read',
    "0 :invoke :cas 1": "FILE:1: the value of a :cas must be [old new]",
    STALE_READ[:-5]: "FILE:6: the '{' from line 6 is never closed",
    "[" + STALE_READ: "FILE:7: the '[' from line 1 is never closed",
    "\nTuesday's run\n" + STALE_READ: "FILE:2: this comes before the history's maps",
    STALE_READ.replace(":read, :value 1", ":read, :vaule 1"): "FILE:6: it has no :value",
    "{:process 0 :type :invoke :f :write}": "FILE:1: it has no :value",
    **{
        f"1 :invoke :read nil\n{line}": "FILE:2: it looks like an event"
        for line in ("1 :OK :read 5", "1 ok :read 5", "1,:ok,:read,5", "1\u00a0:ok :read 5")
    },
    STALE_READ + "{:type :ok}": "FILE:7: an event must be a map with :process",
    '{:process 0 :type :invoke :f :get :key "a"}': "FILE:1: it has a :key; use --model=kv",
    "{:value " + "[" * 100000: "FILE:1: values may be nested 100 deep at most",
}


@pytest.mark.parametrize("text, message", MISTAKES.items(), ids=range(len(MISTAKES)))
def test_a_mistake_is_named_with_its_line(check_text, text, message):
    status, report = check_text(text)
    assert (status, report[: len(message)]) == (2, message)

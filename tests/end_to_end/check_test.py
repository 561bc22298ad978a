"""`manyways check`, on histories of our own and on the public ones, whose verdicts are Porcupine's."""

import json
import os
import random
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
FILE:5: no order has a place for the read that found 1
FILE:3: an order that gets as far as any ends with the change from 1 to 2
"""
    warning = "warning: FILE:1: the text is not UTF-8, so all of the file was read as UTF-16LE\n"
    tagged = "[" + STALE_READ.replace("{", '#jepsen.history.Op{:error {:why ["]" #{1}]}, ').replace("\n", " ; }\n") + "]"
    log = "".join(
        "INFO [2020-01-01 10:00:00,000] jepsen worker 1 - jepsen.util {}\t{}\t{}\t{}\n".format(
            *(field.split(" ", 1)[1] for field in line[1:-1].split(", "))
        )
        for line in STALE_READ.splitlines()
    )
    for text in (STALE_READ, tagged, log + "INFO jepsen.util - :nemesis :info :start nil\nEverything looks good!"):
        assert check_text(text) == (1, report)
        assert check_text(text.replace("\n", "\r\n"), encoding="utf-16") == (1, report + warning)


@pytest.mark.parametrize("outcome, found, status", [(":info", 1, 0), (":info", 2, 0), (":fail", 1, 0), (":fail", 2, 1)])
def test_a_time_out_may_have_taken_effect_and_a_failure_has_not(check_text, outcome, found, status):
    text = STALE_READ.replace(":ok, :f :cas", f"{outcome}, :f :cas").replace(":read, :value 1", f":read, :value {found}")
    assert check_text(text)[0] == status


def test_keys_may_be_in_the_values(check_text):
    text = "0 :invoke :write [:a 1]\n0 :ok :write [:a 1]\n0 :invoke :read [KEY nil]\n0 :ok :read [KEY nil]\n"
    assert check_text(text.replace("KEY", ":b"), "--model=kv") == (0, "ok: the 2 operations are linearizable\n")
    assert check_text(text.replace("KEY", ":a"), "--model=kv")[0] == 1
    assert check_text(text) == (2, "FILE:3: it has a key; use --model=kv\n")
    assert check_text(text.replace("KEY", ":a", 1).replace("KEY", ":b"), "--model=kv") == (
        2,
        "FILE:4: it has the key :b, but its invocation on line 3 has :a\n",
    )


def test_an_ok_names_the_operations_that_never_complete(check_text):
    analysis = "{:op {:process 0, :type :ok, :index 3, :f :read}}\n"
    assert check_text(f"0 :invoke :write 1\n0 :ok :write 1\n{analysis}1 :invoke :read nil\n1 :o") == (
        0,
        "ok: the 2 operations are linearizable\nFILE:4: the first of 1 with no completion, whose outcome counts as unknown\n",
    )


def test_a_search_that_outgrows_its_budget_says_unknown(check_text):
    appends = "".join(f"{n} :{event} :append {n}\n" for event in ("invoke", "ok") for n in range(40))
    status, report = check_text(appends + "99 :invoke :read nil\n99 :ok :read [77]\n", "--budget=1000")
    assert (status, report.split(":")[0]) == (3, "unknown")


def in_turn(*operations, fields=""):
    """EDN for operations that follow one another. Each is a function, a value, and perhaps a semicolon and more fields."""
    lines = []
    for operation in operations:
        function, value = operation.split(" ", 1)
        asked = "nil" + "".join(value.partition("; ")[1:]) if function == "read" else value
        lines.append(f"{{:process 0, :type :invoke, :f :{function}, :value {asked}{fields}}}\n")
        lines.append(f"{{:process 0, :type :ok, :f :{function}, :value {value}{fields}}}\n")
    return "".join(lines).replace("; ", ", ")


@pytest.mark.parametrize("last, status", [(2, 0), (0, 1)])
def test_the_first_value_can_be_given(check_text, last, status):
    text = in_turn("read 0", "cas [0 2]", f"read {last}")
    assert check_text(text, "--initial=0")[0] == status
    assert check_text(text) == (
        1,
        "not linearizable\nFILE:1: no order has a place for the read that found 0\n"
        "FILE:1: the first value was taken to be nil; --initial sets another\n",
    )


@pytest.mark.parametrize(
    "initial, found, status",
    [("abc", '"abc"', 0), ('"0"', "0", 1), ("{:b 1 :a 2}", "{:a 2, :b 1}", 0), ("-1", "-1", 0), ("0", "nil", 1), ("1 2", "1", 2)],
)
def test_the_first_value_is_that_of_every_key(check_text, initial, found, status):
    text = in_turn(f"read {found}; :key 1", f"read {found}; :key 2")
    assert check_text(text, "--model=kv", f"--initial={initial}")[0] == status


def test_a_read_of_nil_finds_no_value_unless_told_otherwise_and_the_output_says_so(check_text):
    text = in_turn("write 1", "read nil", "read 1")
    status, report = check_text(text)
    assert status == 1
    assert "FILE:3: a read of nil was taken to find no value, as in Porcupine; with --nil_read=any" in report
    assert check_text(text, "--nil_read=any")[0] == 0
    assert check_text(text, "--nil_read=all") == (2, '--nil_read: "all" is neither absent nor any\n')


EQUAL = [
    ("{:x 1, :y 2}", "{:y 2, :x 1}"),
    ("#{1 2 3}", "#{3 1 2}"),
    ("[{:a #{[1] [2]}, :b nil}]", "({:b nil, :a #{(2) (1)}})"),
    ("#:n{:a 1}", "{:n/a 1}"),
    ("1", "1N"),
    ("+1", "1"),
    ("100.0", "1e2"),
    ("1.50M", "1.5M"),
    (r'"\u00e9\ud83d\ude00\t"', '"\u00e9\U0001f600\t"'),
    ('#uuid "AB"', '#uuid "ab"'),
]
ALIKE = [("1", '"1"'), ("1", "1.0"), (":a", '"a"'), (":a", "a"), ("nil", '"nil"'), ("#{1 2}", "[1 2]"), ("[1]", '["1"]')]
UNEQUAL = [
    ("[1 2]", "[2 1]"),
    ("{:x 1, :y 2}", "{:x 2, :y 1}"),
    ('["a" "b"]', r'["a\" \"b"]'),
    ("9007199254740993", "9007199254740992"),
    ("10M", "1M"),
    ('#uuid "ab"', '"ab"'),
    ('""', "nil"),
]


@pytest.mark.parametrize("written, found", EQUAL + ALIKE + UNEQUAL)
def test_values_are_compared_as_clojure_does(check_text, written, found):
    status, report = check_text(in_turn(f"write {written}", f"read {found}"))
    assert status == (0 if (written, found) in EQUAL else 1)
    assert (f"FILE:1: {written} is not equal to {found}, because their types differ" in report) == ((written, found) in ALIKE)


@pytest.mark.parametrize(
    "operations, status",
    [
        (["append 1", "append 2", "read [1 2]"], 0),
        (["append 1", "append 2", "read [2 1]"], 1),
        (["append 1", "append 2", "read [12]"], 1),
        (["append 1", 'read ["1"]'], 1),
        (["read []", "read nil", 'append "a"', 'append "b"', 'read ["a" "b"]'], 0),
        (['read ""', 'append "a"', 'append "b"', 'read "ab"'], 0),
        (["write [1]", "append [2 3]", "cas [[1 [2 3]] []]", "append {:b 1 :a 2}", "read [{:a 2 :b 1}]"], 0),
        (["append 1", 'read "1"'], 2),
        (["append 1", "read #{1}"], 2),
        (['append "a"', 'read "a"', 'read ["a"]'], 2),
    ],
)
def test_an_append_extends_a_list_or_a_string(check_text, operations, status):
    assert check_text(in_turn(*operations, fields=", :key 7"), "--model=kv")[0] == status
    assert check_text(in_turn(*operations))[0] == status


def test_an_unknown_field_is_refused_until_its_meaning_is_given(check_text):
    text = in_turn('write 1; :object "a"', 'write 2; :object "b"', 'read 1; :object "a"')
    for model in ("register", "kv"):
        status, report = check_text(text, f"--model={model}")
        assert status == 2 and report.startswith("FILE:1: unknown field :object;")
    assert check_text(text, "--model=kv", "--key_field=:object")[0] == 0
    assert check_text(text, "--ignore_fields=shard,object")[0] == 1


REMARKS = {
    "0 :invoke :cas [1 2]\n0 :fail :cas [1 2]": "FILE:1: a :cas that failed was left out, as in Knossos",
    "0 :invoke :write 1\n0 :ok :write 2": "FILE:2: its value is not its invocation's",
    in_turn("write 1; :time 9", "read 1; :time 5"): "FILE:3: :time goes back here",
    in_turn("read []", "append 1"): "FILE:1: [] was taken to equal nil",
    in_turn("append [1]", "read [1]"): "FILE:1: an appended list was taken for one element",
}


@pytest.mark.parametrize("text, remark", REMARKS.items(), ids=range(len(REMARKS)))
def test_the_output_says_how_a_doubtful_event_was_taken(check_text, text, remark):
    assert remark in check_text(text)[1]


def as_objects(events):
    return [
        {"value": value, "f": function, "index": index, "type": kind, "node": "n1", "process": process}
        for index, (process, kind, function, value) in enumerate(events)
    ]


def as_edn(events, form):
    return "".join(form.format(*event[:3], json.dumps(event[3]).replace("null", "nil")) + "\n" for event in events).replace(
        "nemesis", ":nemesis"
    )


NOTATIONS = {
    "reordered_maps": lambda events: as_edn(events, "{{:value {3}, :f :{2}, :process {0}, :type :{1}}}"),
    "vectors": lambda events: as_edn(events, "[{} :{} :{} {}]"),
    "enclosed_vectors": lambda events: "; A run.\n(" + as_edn(events, "[{} :{} :{} {}]") + ")",
    "json": lambda events: json.dumps(as_objects(events), indent=2),
    "json_on_one_line": lambda events: json.dumps(as_objects(events), separators=",:"),
    "json_lines": lambda events: "\n".join(map(json.dumps, as_objects(events))),
    "json_from_go": lambda events: json.dumps([{name.title(): value for name, value in o.items()} for o in as_objects(events)]),
    "json_arrays": json.dumps,
    "json_lines_of_arrays": lambda events: "\n".join(map(json.dumps, events)),
}


@pytest.mark.parametrize("write", NOTATIONS.values(), ids=NOTATIONS)
@pytest.mark.parametrize("found, status", [(2, 0), (1, 1)])
def test_every_notation_gives_the_same_verdict(check_text, write, found, status):
    events = [("nemesis", "info", "start", None)]
    events += [(0, kind, *operation) for operation in (("write", 1), ("cas", [1, 2])) for kind in ("invoke", "ok")]
    events += [(1, "invoke", "read", None), (1, "ok", "read", found)]
    assert check_text(write(events))[0] == status
    assert check_text(write(events).replace("\n", "\r\n"), encoding="utf-8-sig")[0] == status


@pytest.mark.parametrize(
    "written, found, status",
    [({"a": 1, "b": [2]}, {"b": [2.0], "a": 1}, 0), (1, "1", 1), (None, "nil", 1), (2**70, 2**70 + 1, 1), (0.5, 0.25, 1)],
)
def test_values_in_json(check_text, written, found, status):
    events = [(0, "invoke", "write", written), (0, "ok", "write", written), (0, "invoke", "read", None), (0, "ok", "read", found)]
    assert check_text(json.dumps(as_objects(events)))[0] == status
    assert check_text(json.dumps(as_objects(events[2:])), f"--initial={json.dumps(written)}")[0] == status


def test_an_event_of_json_is_named_by_its_line_and_its_number_there(check_text):
    events = as_objects([(0, kind, function, 1 + (function == "read")) for function in ("write", "read") for kind in ("invoke", "ok")])
    assert "FILE:1 (event 3): no order has a place for the read that found 2" in check_text(json.dumps(events))[1]
    assert "FILE:18: no order has a place" in check_text(json.dumps(events, indent=1))[1]


@pytest.mark.parametrize("get, put, append", [(0, 1, 2), ("Get", "Put", "Append")])
@pytest.mark.parametrize("called, found, status", [(20, "", 0), (21, "", 1), (21, "a", 0), (21, "ab", 0), (21, "b", 1)])
def test_the_operations_of_porcupine_are_ordered_by_their_times(check_text, get, put, append, called, found, status):
    epoch = 1_800_000_000 * 10**9

    def operation(op, value, call, **more):
        return {"ClientId": 0, "Input": {"Op": op, "Key": "x", "Value": value}, "Call": epoch + call, **more}

    operations = [
        operation(get, "", called, Output={"Value": found}, Return=epoch + 30),
        operation(put, "a", 10, Output={"Value": ""}, Return=epoch + 20),
        operation(append, "b", 22),
    ]
    verdict, report = check_text(json.dumps(operations), "--model=kv")
    assert verdict == status
    assert ("Op 0, 1 and 2 were taken for get, put and append" in report) == (get == 0)


def with_time_outs(seed):
    """The log of 14,000 operations by five clients of a real register, of which 64 are changes that time out."""
    chance = random.Random(seed)
    time_outs = set(chance.sample(range(14000), 64))
    lines, value = [], 0

    def operation(process):
        nonlocal value
        function = chance.choice(["write", "cas"] + ["read"] * (process not in time_outs))
        old, new = chance.randrange(5), chance.randrange(5)
        text = {"read": "nil", "write": new, "cas": f"[{old} {new}]"}[function]
        yield lines.append(f"{process} :invoke :{function} {text}")
        outcome = "fail" if function == "cas" and old != value else "ok"
        if function == "read":
            text = value
        elif outcome == "ok" and (process not in time_outs or chance.random() < 0.5):
            value = new
        yield
        lines.append(f"{process} :{'info' if process in time_outs else outcome} :{function} {text}")

    waiting, running = [operation(process) for process in range(14000)], []
    while waiting or running:
        if waiting and len(running) < 5:
            running.append(waiting.pop())
        chosen = chance.choice(running)
        if next(chosen, "ended"):
            running.remove(chosen)
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(2))
def test_a_long_history_with_time_outs_is_decided_on_a_tenth_of_the_budget(check_text, seed):
    text = "0 :invoke :write 0\n0 :ok :write 0\n" + with_time_outs(seed)
    flags = ["--initial=9", "--budget=1000000"]
    assert check_text(text, *flags)[0] == 0
    status, report = check_text(text + "\n0 :invoke :read nil\n0 :ok :read 9", *flags)
    assert (status, report.splitlines()[1]) == (1, "FILE:28003: no order has a place for the read that found 9")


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
    STALE_READ.replace(":read, :value 1", ":read, :vaule 1"): "FILE:6: unknown field :vaule",
    STALE_READ.replace(":read, :value 1", ":read"): "FILE:6: it has no :value",
    "{:process 0 :type :invoke :f :write}": "FILE:1: it has no :value",
    **{
        f"1 :invoke :read nil\n{line}": "FILE:2: it looks like an event"
        for line in ("1 :OK :read 5", "1 ok :read 5", "1,:ok,:read,5", "1\u00a0:ok :read 5")
    },
    STALE_READ + "{:type :ok}": "FILE:7: an event must be a map with :process",
    '{:process 0 :type :invoke :f :get :key "a"}': "FILE:1: it has a :key; use --model=kv",
    "[0 :invoke :add 1]": 'FILE:1: ":add" is not :read',
    "[0 :invoke :write :x 1]": "FILE:1: an event that is a vector must be [process type f value]",
    "0 :invoke :write :x 1": "FILE:1: there is more after the invocation's value",
    "0 :invoke :read nil\n[0 :ok :read 1]": "FILE:2: it looks like an event",
    "0 :invoke :cas [1 2]\n0 :ok :cas false": "FILE:2: a :cas is :ok with the value false",
    in_turn("write {:a 1, :a 2}"): "FILE:1: a map or set has :a twice",
    '{"process": 0, "type": "invoke", "f": "txn", "value": []}': 'FILE:1: ":txn" is not :read',
    '{"process": 0, "type": "invoke", "f": "read", "Type": "ok"}': "FILE:1: it has :type twice",
    '{"process": 0, "type": "invoke", "f": "read", "register": 1}': "FILE:1: unknown field :register",
    '[{"process": 0, "type": "invoke", "f": "read"},\n{"process": 0,}]': "FILE:2: unexpected '}'; mend the JSON",
    '[{"process": 0, "type": "invoke", "f": "read"}\n': "FILE:1: unexpected end of input",
    '[{"process": 0, "type": "invoke", "f": "read"}]\n[]': "FILE:2: there is more after the history's end",
    '{"Input": {"Op": 1, "Value": 1}, "Call": 1, "Return": 2}': 'FILE:1: its Op is 1; write "get"',
    '{"Input": {"Op": "put", "Value": 1}, "Call": 1, "Return": -1}': "FILE:1: its Return must be a number",
    '{"Input": {"Op": "get"}, "Call": 1, "Output": {"Exists": false}, "Return": 2}': "FILE:1: unknown field :exists",
    '{"Input": {"Op": "get"}, "Call": 1}\n[0, "invoke", "read"]': "FILE:2: either all records must be Porcupine's",
    '{"value": ' + "[" * 100000: "FILE:1: values may be nested 100 deep at most",
    "{:value " + "[" * 100000: "FILE:1: values may be nested 100 deep at most",
}


@pytest.mark.parametrize("text, message", MISTAKES.items(), ids=range(len(MISTAKES)))
def test_a_mistake_is_named_with_its_line(check_text, text, message):
    status, report = check_text(text)
    assert (status, report[: len(message)]) == (2, message)

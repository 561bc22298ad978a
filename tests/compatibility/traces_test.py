"""The stored traces of the frozen program replay, and every tool opens them."""

import hashlib
import json
from collections import namedtuple

import pytest

from tests.compatibility.stored import ARCHIVE, RELEASE, table
from tests.postmortem.commands import events, run, trace
from tests.support.runtimes import replay

Expected = namedtuple("Expected", "events digest operations gaps messages")

EXPECTED = {name: Expected(*rest.split()) for name, rest in table("traces/expected.txt").items()}
TRACES = RELEASE / "traces"

each_trace = pytest.mark.parametrize("name", EXPECTED)


@each_trace
def test_it_replays_as_it_ran(name):
    outcome = replay(ARCHIVE, TRACES / name, "--check_checkpoints")
    summary = outcome.summary
    found = (summary["events"], summary["digest_hex"], outcome.metrics["operations"], len(summary["replay"]["gaps"]))
    assert tuple(map(str, found)) == EXPECTED[name][:4]


@each_trace
def test_its_messages_decode_as_they_did(name):
    receipts = [event for event in events(TRACES / name) if "message" in event]
    messages = [[event["node"], event["from"], event["message"]] for event in receipts]
    assert hashlib.sha256(json.dumps(messages, sort_keys=True).encode()).hexdigest()[:8] == EXPECTED[name].messages


@each_trace
def test_the_tools_open_it(name, tmp_path):
    folder = TRACES / name
    trace("verify", folder, "--json", status=0 if EXPECTED[name].gaps == "0" else 1)
    assert json.loads(trace("info", folder, "--json").stdout)["protocol"] == "archive"
    part = ["--members=0-1", "--since=0s", "--until=1h"]
    trace("scenario", folder, tmp_path / "scenario", "--scale=2")
    trace("chrome", folder, tmp_path / "chrome", *part, "--type=Invocation")
    trace("pcap", folder, tmp_path / "pcap", *part)
    run("tools/manyways", "view", folder, tmp_path / "view", *part)
    assert "Invocation" in trace("dump", folder, *part, "--type=Invocation").stdout
    assert "keeper" in (tmp_path / "scenario").read_text() and "Invocation" in (tmp_path / "chrome").read_text()
    assert (tmp_path / "pcap").stat().st_size > 0 and "archive" in (tmp_path / "view").read_text()

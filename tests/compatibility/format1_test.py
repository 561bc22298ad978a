"""Traces of format 1, which every later release must open. Never record them anew.

whole     three tellers in a simulation
newest    the last segments of a longer one, so its replay begins at checkpoints
deployed  two hosts on sockets, of which one was killed and has left a tail
"""

import hashlib
import json

import pytest

from tests.postmortem.commands import LEDGER, events, trace
from tests.support.runtimes import replay

# The replay's events and digest, how many gaps it names, and the beginning of a hash of the decoded messages.
EXPECTED = {
    "whole": (45, 9617988630816327983, 0, "66f8fab2"),
    "newest": (1113, 6224506494085541640, 2, "b1164c56"),
    "deployed": (66, 10063300374278320935, 1, "6d135651"),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_it_replays_and_decodes_as_it_did(name):
    folder = f"tests/compatibility/release1/format1/{name}"
    summary = replay(LEDGER, folder).summary
    messages = [[event["node"], event["from"], event["message"]] for event in events(folder) if "message" in event]

    found = (summary["events"], summary["digest"], len(summary["replay"]["gaps"]), hashlib.sha256(json.dumps(messages).encode()).hexdigest()[:8])
    assert found == EXPECTED[name]
    trace("verify", folder, status=0 if name == "whole" else 1)

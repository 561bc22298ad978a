"""What the tests of postmortems share."""

import json
import re
import subprocess

from tests.support.process import PATIENCE_SECONDS, new_folder
from tests.support.runtimes import Sim

LEDGER = "tests/postmortem/ledger"
LATER = "tests/postmortem/later_ledger"
RAFT = "protocols/raft/raft"
XRING = "protocols/xring/xring"


def ledger(role="teller", nodes=3, duration="1s", more=""):
    return f'nodes: {nodes} duration: "{duration}" roles {{ name: "{role}" }} {more}'


def record(protocol, *flags, scenario="", runtime=Sim(), status=0):
    """Returns the trace's folder, and the run's outcome."""
    folder = new_folder()
    return folder, runtime.run(protocol, f"--record={folder}", *flags, scenario=scenario, status=status)


def run(*command, stdin="", status=0):
    done = subprocess.run(list(map(str, command)), input=stdin, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == status, f"exit status {done.returncode}:\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}"
    return done


def trace(*words, status=0):
    return run("tools/manyways", "trace", *words, status=status)


def dump(folder, *flags):
    return [json.loads(line) for line in trace("dump", folder, "--json", *flags).stdout.splitlines()]


def events(folder, *flags):
    return [entry for entry in dump(folder, *flags) if "event" in entry]


def debug(protocol, folder, *commands, flags=()):
    """Returns the answer to each command."""
    output = run(f"{protocol}_replay", "--debug", *flags, folder, stdin="\n".join(commands)).stdout
    answers = re.split(r"^\(event \d+\) .*\n", output, flags=re.MULTILINE)[1:]
    assert len(answers) == len(commands), output
    return answers


def event_numbers(answer):
    return [int(number) for number in re.findall(r"event (\d+) at ", answer)]

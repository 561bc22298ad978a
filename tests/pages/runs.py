"""The runs that these tests look at."""

import csv
import json
import subprocess
from pathlib import Path

from tests.support.outcome import Outcome
from tests.support.process import PATIENCE_SECONDS, new_folder
from tests.support.runtimes import Runtime

XRING = "protocols/xring/xring"
STALE_READ = "tests/raft_bugs/stale_read"
STRANGER = "tests/pages/stranger"

FAILING = "--scenario=tests/raft_bugs/stale_read.txtpb"
EMPTY = 'nodes: 1 duration: "1s" schedule { at: "2s" join: 0 }'
CHURN = "--set=nodes=64,churn={from: '4s' replace_every: '200ms' per_nodes: 64},network.loss=0.02"

# stranger.cc's text, as it is to be shown.
HOSTILE = '=1+1,"</script><!--<img src=x onerror=alert(1)>\\x1b[2J'


def manyways(*words, status: int = 0) -> subprocess.CompletedProcess:
    done = subprocess.run(
        ["tools/manyways", *map(str, words)], capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )
    assert done.returncode == status, done.stderr
    return done


def record(runtime: Runtime, protocol: str, *flags: str, **options) -> tuple[Path, Outcome]:
    trace = new_folder()
    return trace, runtime.run(protocol, f"--record={trace}", *flags, **options)


def dump(trace: Path, *flags: str) -> list[dict]:
    return [json.loads(line) for line in manyways("trace", "dump", trace, "--json", *flags).stdout.splitlines()]


def events_of(trace: Path) -> list[dict]:
    return [entry for entry in dump(trace) if "event" in entry]


def read_csv(file: Path) -> list[dict[str, str]]:
    with file.open(newline="") as stream:
        return list(csv.DictReader(stream))

"""The protocols are correct without their bugs, and the bugs can be reached."""

import csv
import re
from pathlib import Path

import pytest

from tests.support.runtimes import Sim

FOLDER = Path("tests/bugs")
SEEDS = 100
SWEEP = f"--sweep={SEEDS}"
SHALLOW_BUGS = {
    "chain": "READ_BEFORE_COPY",
    "commit": "EARLY_ACKNOWLEDGEMENT",
    "isr": "IGNORES_PENDING_MEMBER",
    "paxos": "LEARNS_ANY_VOTE",
    "vr": "LONGEST_LOG_WINS",
    "zab": "ELECTION_BY_ZXID",
}
WITNESSES = sorted(FOLDER.glob("witnesses/*.txtpb"))


@pytest.mark.parametrize("protocol", SHALLOW_BUGS)
def test_a_sweep_passes_the_protocol_and_finds_its_shallow_bug(protocol):
    assert Sim().run(f"{FOLDER}/{protocol}", SWEEP).summary["sweep"]["held"]["progress"] == SEEDS
    flags = ["--sweep=1000", "--stop_at_first", f"--set=params.bug={SHALLOW_BUGS[protocol]}"]
    planted = Sim().run(f"{FOLDER}/{protocol}", *flags, status=1)
    assert planted.summary["sweep"]["failures"][0]["property"] in ("agreement", "linearizable")


def test_exploring_finds_a_bug_that_needs_several_majorities_in_turn(tmp_path):
    flags = ["--set=params.bug=RECOVERS_FIRST_VOTE", "--explore=4m", f"--corpus={tmp_path}"]
    [failure] = Sim().run(f"{FOLDER}/paxos", *flags, status=1).summary["explore"]["failures"]
    assert failure["property"] == "agreement"


@pytest.mark.parametrize("witness", WITNESSES, ids=lambda witness: witness.stem)
def test_a_witness_shows_its_bug_and_the_protocol_passes_it(witness):
    protocol, bug = witness.stem.split(".")
    planted = Sim().run(f"{FOLDER}/{protocol}", f"--scenario={witness}", f"--set=params.bug={bug.upper()}", status=1)
    assert planted.properties["linearizable" if protocol == "chain" else "agreement"]["failed"]
    Sim().run(f"{FOLDER}/{protocol}", f"--scenario={witness}")


def test_every_bug_of_the_table_can_be_switched_on_and_needs_a_fault():
    rows = list(csv.DictReader((FOLDER / "bugs.tsv").read_text().splitlines(), delimiter="\t"))
    assert {row["set"] for row in rows} == {"open", "held_out"}
    for row in rows:
        if row["protocol"] != "raft":
            scenario = re.sub(r"random_faults \{[^}]*\}", "", (FOLDER / f"{row['protocol']}.txtpb").read_text())
            Sim().run(f"{FOLDER}/{row['protocol']}", f"--set=params.bug={row['name'].upper()}", scenario=scenario)

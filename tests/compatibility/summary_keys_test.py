"""Each kind of run still has the keys that its summary had."""

import pytest

from tests.compatibility.stored import ARCHIVE, scenario_flag, sections
from tests.postmortem.commands import record
from tests.support.process import new_folder
from tests.support.runtimes import Dist, Net, Sim, replay

KEYS = sections("summary_keys.txt")

FORGETS = [scenario_flag("schedule"), "--set=params.flaw=FORGETS"]
FICKLE = "--set=params.flaw=FICKLE"


def on_sockets():
    with Net().start(ARCHIVE, "--duration=1h") as process:
        process.await_log("has finished", times=3)
        return process.terminate().expect(0)


def replayed(recording_flags, *flags, recorded_status=0, status=0):
    folder, _ = record(ARCHIVE, *recording_flags, status=recorded_status)
    return replay(ARCHIVE, folder, *flags, status=status)


RUNS = {
    "faults": lambda: Sim().run(ARCHIVE, scenario_flag("faults")),
    "recording": lambda: record(ARCHIVE)[1],
    "failure": lambda: Sim().run(ARCHIVE, "--set=params.flaw=THROWS", status=1),
    "sweep": lambda: Sim().run(ARCHIVE, *FORGETS, "--sweep=2", status=1),
    "shrink": lambda: Sim().run(ARCHIVE, *FORGETS, f"--shrink={new_folder()}/least", "--shrink_runs=10", status=1),
    "determinism": lambda: Sim().run(ARCHIVE, FICKLE, "--check_determinism", status=1),
    "null messages": lambda: Dist(2).run(ARCHIVE, "--sync=null"),
    "relaxation": lambda: Dist(2).run(ARCHIVE, scenario_flag("defaults"), "--sync=smr", "--relax=50ms"),
    "sockets": on_sockets,
    "replay of some nodes": lambda: replayed([], "--members=1-4"),
    "divergence": lambda: replayed([FICKLE], status=1),
    "violation": lambda: replayed(FORGETS, recorded_status=1, status=1),
    "carrying on": lambda: replayed([scenario_flag("brite")], "--carry_on=end", "--duration=1s"),
}


def paths_in(value, path=""):
    """Such as sync.by_rank[].events."""
    if isinstance(value, list):
        return {found for element in value for found in paths_in(element, path + "[]")}
    if not isinstance(value, dict):
        return set()
    children = {f"{path}.{key}".removeprefix("."): child for key, child in value.items()}
    return set(children).union(*(paths_in(child, own) for own, child in children.items()))


@pytest.mark.parametrize("kind", [kind for kind in KEYS if kind != "every run"])
def test_it_has_its_keys(kind):
    assert set(KEYS["every run"] + KEYS[kind]) - paths_in(RUNS[kind]().summary) == set()

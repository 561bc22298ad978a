"""Two builds in one simulation."""

import re
import time
from pathlib import Path

import pytest

from tests.support.process import PATIENCE_SECONDS, new_folder
from tests.support.runtimes import Sim, replay

OLD, NEW = "tests/upgrades/old_stock", "tests/upgrades/new_stock"
PREVIOUS = f"--previous={OLD}_sim"
RAFT = "protocols/raft/raft"
CALM = 'nodes: 3 duration: "10s" '
STORMY = CALM + "random_faults { kinds: [CRASH, PAUSE, PARTITION, LOSS, REPEAT, DELAY, SLOW_DISK, READDRESS] } "


def builds_of(outcome, node):
    return [text.split()[1] for text in outcome.said(node)]


@pytest.mark.parametrize("seed", range(1, 9))
@pytest.mark.parametrize("flags", [[], ["--scenario=protocols/raft/scenarios/redis.txtpb"]], ids=["raft", "redis"])
def test_a_build_as_its_own_previous_build_has_the_result_of_a_plain_run(flags, seed):
    flags = [*flags, f"--seed={seed}", "--minloglevel=2"]
    plain = Sim().run(RAFT, *flags)
    # A downgrade of its own keeps the run from drawing a rollout, and finds nothing to do.
    hosted = Sim().run(RAFT, *flags, f"--previous={RAFT}_sim", '--set=schedule=[{at: "0s" downgrade: [0]}]')
    assert hosted.result == plain.result
    assert (hosted.dropped, hosted.summary["faults"]) == (plain.dropped, plain.summary["faults"])


def test_members_start_on_the_old_build_and_keep_their_disks_both_ways():
    steps = 'schedule { at: "2.01s" upgrade: [0, 1] } schedule { at: "4.02s" downgrade: [1, 2] }'
    outcome = Sim().run(NEW, PREVIOUS, scenario=CALM + steps)
    # A delivery has 9 items in the old build and 12 in the new, each by a parameter that the other build lacks.
    assert outcome.said(1) == ["the old build opens with 0", "the new build opens with 360", "the old build opens with 840"]
    assert (builds_of(outcome, 0), builds_of(outcome, 2)) == (["old", "new"], ["old"])
    assert outcome.summary["faults"] == {"upgrade": 2, "downgrade": 1}
    assert outcome.metrics["new_deliveries"] == 159 + 40 and outcome.metrics["old_deliveries"] == 40 + 40 + 119 + 200


def test_an_upgrade_may_keep_a_member_down_and_leaves_a_crashed_one_down():
    steps = """
        faults { at: "1s" lasts: "2s" nodes: 0 upgrade {} }
        schedule { at: "1s" crash: 1 } schedule { at: "2s" upgrade: 1 } schedule { at: "5s" restart: 1 }
    """
    outcome = Sim().run(NEW, PREVIOUS, scenario=CALM + steps)
    starts = {node: [(line.nanoseconds / 1e9, line.text.split()[1]) for line in outcome.log_of(node)] for node in (0, 1)}
    assert starts == {0: [(0, "old"), (3, "new")], 1: [(0, "old"), (5, "new")]}


def test_a_rollout_has_one_result_on_every_engine():
    scenario = STORMY.replace("nodes: 3", "nodes: 40").replace("10s", "2s")
    first, *others = (
        runtime.run(NEW, PREVIOUS, "--seed=4", scenario=scenario) for runtime in (Sim("heap"), Sim(threads=1), Sim(threads=3))
    )
    assert first.summary["faults"]["upgrade"] > 0
    assert all((other.result, other.log) == (first.result, first.log) for other in others)
    Sim().run(NEW, PREVIOUS, "--check_determinism", scenario=STORMY)


def test_each_seed_draws_a_rollout_and_some_roll_back():
    faults = [Sim().run(NEW, PREVIOUS, f"--seed={seed}", scenario=STORMY).summary["faults"] for seed in range(1, 21)]
    assert all(counts["upgrade"] > 0 for counts in faults)
    assert 0 < sum("downgrade" in counts for counts in faults) < len(faults)
    forward = Sim().run(NEW, PREVIOUS, "--sweep=20", scenario=CALM + "random_faults { kinds: UPGRADE }")
    assert list(forward.summary["faults"]) == ["upgrade"]


def test_builds_without_a_bug_pass_alone_and_together():
    Sim().run(OLD, "--sweep=100", scenario=STORMY)
    Sim().run(NEW, PREVIOUS, "--sweep=100", scenario=STORMY)


@pytest.mark.parametrize(
    "bug, explanation, kinds",
    [
        ("MISREAD_RECORD", "a depot has lost items", ["upgrade"]),
        ("NEW_MESSAGE", "all_hear_all fails", ["upgrade"]),
        ("ONE_WAY_DISK", "a depot has lost items", ["upgrade", "downgrade"]),
    ],
)
def test_a_sweep_finds_and_shrinks_an_upgrade_bug_that_neither_build_has_alone(bug, explanation, kinds):
    scenario = STORMY + f"params {{ bug: {bug} }}"
    Sim().run(NEW, "--sweep=100", scenario=scenario)
    least = new_folder() / "least.txtpb"
    Sim().run(NEW, PREVIOUS, "--sweep=100", f"--shrink={least}", "--shrink_runs=400", scenario=scenario, status=1)
    text = least.read_text()
    assert explanation in text.splitlines()[0]
    assert text.count("faults {") == len(kinds) and re.findall(r"(upgrade|downgrade) \{", text) == kinds, text
    Sim().run(NEW, PREVIOUS, f"--scenario={least}", status=1)


@pytest.mark.parametrize("runtime", [Sim("heap"), Sim(threads=2)], ids=str)
def test_a_crash_of_the_old_build_is_a_finding_at_the_node_that_caused_it(runtime):
    # The depots have earlier events in the same window.
    scenario = 'nodes: 4 roles { name: "fragile" count: 1 } roles { name: "depot" } schedule { at: "5ms" join: 0 }'
    traces = new_folder()
    finding = "node #0 at 1.005 s with seed 1: the process of the previous build died: Segmentation fault"
    assert finding in runtime.run(NEW, PREVIOUS, f"--record={traces}", scenario=scenario, status=1).stderr
    assert finding in replay(NEW, traces, PREVIOUS, status=1).stderr


def test_an_old_build_that_hangs_is_a_finding_and_leaves_no_process():
    link = new_folder() / "hanging_sim"
    link.symlink_to(Path(f"{OLD}_sim").resolve())
    flags = [f"--previous={link}", "--sweep=1", "--hang_after=1s"]
    assert "stood still" in Sim().run(NEW, *flags, scenario='nodes: 1 roles { name: "fragile" }', status=1).stderr

    def is_left(process):
        try:
            return bytes(link) in (process / "cmdline").read_bytes()
        except OSError:
            return False

    deadline = time.monotonic() + PATIENCE_SECONDS
    while any(map(is_left, Path("/proc").glob("[0-9]*"))):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize(
    "binary, cause",
    [
        ("no/such_sim", "cannot be run: No such file or directory"),
        ("protocols/ping/ping_sim", "is a build of ping, not of stock"),
        # It answers the unknown flag as a simulator from before --previous does.
        (f"{OLD}_net", "does not speak the child protocol: it is too old"),
    ],
)
def test_a_binary_that_cannot_be_the_previous_build_is_refused(binary, cause):
    outcome = Sim().run(NEW, f"--previous={binary}", status=2)
    assert outcome.stderr.startswith(f"--previous: {binary} {cause}")


@pytest.mark.parametrize(
    "text, field",
    [
        ('schedule { at: "1s" upgrade: 0 }', "schedule[0].upgrade"),
        ('faults { at: "1s" downgrade {} }', "faults[0].downgrade"),
        ("random_faults { kinds: UPGRADE }", "random_faults.kinds"),
    ],
)
def test_an_upgrade_without_a_previous_build_is_refused(text, field):
    error = Sim().run(NEW, scenario=f"{CALM}\n{text}", status=2).stderr
    assert f"scenario.txtpb:2: {field}: " in error and "--previous" in error

"""Replays of traces that two builds have recorded."""

import pytest

from tests.postmortem.commands import debug, events, record, run
from tests.support.loopback import cluster_file, free_ports
from tests.support.process import new_folder
from tests.support.runtimes import Net, replay

OLD, NEW = "tests/upgrades/old_stock", "tests/upgrades/new_stock"
PREVIOUS = f"--previous={OLD}_replay"
ROLLOUT = 'nodes: 3 duration: "3s" schedule { at: "1s" upgrade: [0, 1] } schedule { at: "2s" downgrade: 1 }'


@pytest.fixture(scope="module")
def simulated():
    return record(NEW, f"--previous={OLD}_sim", scenario=ROLLOUT)


@pytest.fixture(scope="module")
def deployed():
    """One host runs the old build and then the new, with the same disks."""
    traces, disks = new_folder(), new_folder()
    flags = [f"--record={traces}", f"--disk={disks}", f"--cluster={cluster_file(a=free_ports(2)[0])}", "--host=a"]
    for build in (OLD, NEW):
        Net().run(build, *flags, scenario='nodes: 2 duration: "500ms"')
    return traces


def test_a_simulated_rollout_replays_exactly(simulated):
    traces, recorded = simulated
    replayed = replay(NEW, traces, PREVIOUS)
    assert (replayed.result, replayed.log) == (recorded.result, recorded.log)


def test_the_two_binaries_may_be_swapped(simulated, deployed):
    for traces in (simulated[0], deployed):
        assert replay(OLD, traces, f"--previous={NEW}_replay").result == replay(NEW, traces, PREVIOUS).result


def test_a_deployed_rollout_replays_with_each_process_on_its_own_build(deployed):
    replayed = replay(NEW, deployed, PREVIOUS)
    assert [text.split()[1] for text in replayed.said(0)] == ["old", "new"]
    assert replayed.metrics["old_deliveries"] > 0 and replayed.metrics["new_deliveries"] > 0
    assert replayed.properties["nothing_lost"]["held"] and "notice" not in replayed.stderr


def test_one_build_alone_diverges_and_says_what_to_do(simulated, deployed):
    for traces in (simulated[0], deployed):
        outcome = replay(NEW, traces, status=1)
        assert outcome.summary["replay"]["diverged"] and "name the older with --previous" in outcome.stderr


def test_the_properties_see_both_builds():
    scenario = ROLLOUT + " params { bug: ONE_WAY_DISK }"
    traces, _ = record(NEW, f"--previous={OLD}_sim", scenario=scenario, status=1)
    assert "a depot has lost items" in replay(NEW, traces, PREVIOUS, status=1).stderr


def test_nodes_of_both_builds_resume_from_checkpoints():
    scenario = 'nodes: 4 duration: "400s" schedule { at: "1s" upgrade: [0, 1] }'
    traces, _ = record(NEW, f"--previous={OLD}_sim", "--record_budget=4MiB", scenario=scenario)
    assert '"checkpoint"' in run("tools/manyways", "trace", "dump", traces, "--json").stdout
    plain, restored = replay(NEW, traces, PREVIOUS), replay(NEW, traces, PREVIOUS, "--check_checkpoints")
    assert restored.result == plain.result and restored.summary["replay"]["gaps"] == plain.summary["replay"]["gaps"]


def test_the_debugger_goes_back_into_the_old_build(simulated):
    traces, _ = simulated
    last_old = [event["event"] for event in events(traces) if event["node"] == 0 and event["at_seconds"] < 1][-1]
    commands = ["goto 1.5s", "state 0", f"goto {last_old}", "state 0", "goto 0.5s", "state 0", "goto 2.5s", "state 1"]
    _, new, _, old, _, earlier, _, rolled_back = debug(NEW, traces, *commands, flags=[PREVIOUS])
    assert "counted by the new build" in new and "previous build" not in new
    assert "it runs on the previous build\n  171 items, counted by the old build\n" in old
    assert "timer 1 is due at 1.000000000 s by its own clock, and every 50ms: stock.Delivery" in old
    assert "counted by the old build" in earlier and "171 items" not in earlier
    assert "counted by the old build" in rolled_back


def test_gdb_is_refused_for_an_event_of_the_old_build(simulated):
    assert "the previous build runs that event" in replay(NEW, simulated[0], PREVIOUS, "--gdb=10", status=2).stderr

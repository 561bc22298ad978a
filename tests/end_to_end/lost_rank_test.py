"""Ranks that get SIGKILL, and ranks that are only slow. Node N is on rank N, and strikes when the environment says."""

import dataclasses
import os
import re
import signal

import pytest

from tests.end_to_end.protocols import CLUSTER_PROBE
from tests.support.runtimes import Dist, OverTcp, Sim
from tools.lib.mpi import installed

NODES = 60
STAMPS = f'nodes: {NODES} duration: "3s" network {{ constant: "10ms" }}'
MODES = {"master": ["--sync=master"], "smr": ["--sync=smr", "--relax=100ms"]}
CHURN = "--on_lost_rank=churn"


def run(runtime, *flags, recovery=True, **strikes):
    """Returns the outcome, and the exit statuses of the ranks that were not killed."""
    environment = {f"PROBE_{name.upper()}": str(milliseconds) for name, milliseconds in strikes.items()}
    runtime = dataclasses.replace(runtime, recovery=recovery)
    with runtime.start(CLUSTER_PROBE, *flags, scenario=STAMPS, env=environment) as process:
        outcome = process.wait()
    return outcome, [int(status) for status in re.findall(r"rank exited with (\d+)", outcome.stderr) if status != "137"]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "kills",
    [{"kill_2": 500}, {"kill_0": 500}, {"kill_2": 500, "kill_0": 1000}, {"kill_0": 500, "kill_1": 500}, {"kill_0": 2999}],
    ids=["slave", "master", "both_in_turn", "master_and_heir_at_once", "master_at_the_end"],
)
def test_the_run_goes_on_and_the_lost_nodes_have_crashed(mode, kills):
    lost = sorted(int(name.removeprefix("kill_")) for name in kills)

    outcome, statuses = run(Dist(4), *MODES[mode], CHURN, "--fan_out=2", **kills)

    assert statuses == [0] * (4 - len(lost))
    assert outcome.summary["simulated_seconds"] == 3 and outcome.metrics["repeated"] == 0
    sync = outcome.summary["sync"]
    assert (sync["lost_ranks"], sync["lost_members"]) == (lost, 15 * len(lost))
    assert outcome.metrics["up"] == NODES - sync["lost_members"]
    assert outcome.metrics["late_facts"] > 0
    assert outcome.metrics["facts"] == outcome.metrics["transit_seconds"]["count"]
    assert sync["max_extra_delay_seconds"] <= (0.1 if mode == "smr" else 0)


def test_with_all_observers_lost_there_is_a_summary_but_no_verdict():
    outcome, statuses = run(Dist(4), "--sync=master", CHURN, kill_0=300, kill_1=600, kill_2=900)

    assert statuses == [3] and "no property was judged" in outcome.stderr
    assert outcome.summary["sync"]["lost_ranks"] == [0, 1, 2]


@pytest.mark.parametrize("mode", ["barrier", "master", "null", "onestep"])
@pytest.mark.parametrize("victim", [0, 2])
def test_otherwise_every_survivor_exits_with_three(mode, victim):
    outcome, statuses = run(Dist(3), f"--sync={mode}", **{f"kill_{victim}": 500})

    assert statuses == [3, 3] and outcome.summary is None
    assert outcome.stderr.count(f"rank {victim} of 3 was lost") == 1


def test_a_launcher_that_would_end_the_job_gets_a_warning():
    outcome, _ = run(Dist(2), "--sync=master", CHURN, recovery=False, kill_1=500)

    assert outcome.status != 0 and f"give it {' '.join(installed().recovery)}\n" in outcome.stderr


def test_a_rank_on_another_machine_is_found_out_by_its_silence():
    outcome, statuses = run(OverTcp(3), "--sync=master", CHURN, "--rank_timeout=2s", kill_0=500)

    assert statuses == [0, 0] and outcome.summary["sync"]["lost_ranks"] == [0]


def test_a_write_to_a_closed_socket_does_not_kill_the_writer():
    outcome, statuses = run(Dist(2), "--sync=master", CHURN, pipe_1=500)

    assert statuses == [0, 0] and outcome.summary["sync"]["lost_ranks"] == []


@pytest.mark.parametrize("runtime", [Dist(2), OverTcp(2)], ids=repr)
def test_a_rank_that_is_merely_slow_is_kept(runtime):
    outcome, statuses = run(runtime, "--sync=master", CHURN, "--rank_timeout=2s", dawdle_1=500)

    assert statuses == [0, 0] and outcome.summary["sync"]["lost_ranks"] == []
    assert outcome.metrics == Sim().run(CLUSTER_PROBE, scenario=STAMPS).metrics


@pytest.mark.parametrize("rank", [0, 1])
def test_a_rank_that_is_stopped_is_named_once_and_waited_for(rank):
    with Dist(3).start(CLUSTER_PROBE, scenario=STAMPS, env={f"PROBE_STOP_{rank}": "500"}) as process:
        process.await_log(f"rank {rank} is stopped")
        os.kill(int(re.search(r"stopping process (\d+)", process.log())[1]), signal.SIGCONT)
        outcome = process.wait().expect(0)

    assert outcome.stderr.count("is stopped") == 1 and outcome.summary["simulated_seconds"] == 3

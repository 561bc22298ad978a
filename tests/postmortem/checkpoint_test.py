"""Raft and XRing as long-running services, whose recordings keep only the newest segments."""

import pytest

from tests.postmortem.commands import LEDGER, RAFT, XRING, debug, dump, ledger, record
from tests.support.loopback import cluster_file, free_ports
from tests.support.runtimes import Net, replay

RUNS = [(RAFT, [f"--seed={seed}"]) for seed in range(1, 7)] + [(XRING, ["--nodes=40"])]


@pytest.mark.parametrize("protocol, flags", RUNS)
def test_a_node_that_is_rebuilt_at_every_checkpoint_does_the_same(protocol, flags):
    folder, recorded = record(protocol, *flags, "--record_budget=4MB")
    assert sum(entry["kind"] == "checkpoint" for entry in dump(folder)) >= 10

    replayed = replay(protocol, folder, "--check_checkpoints")

    assert replayed.result == recorded.result and not replayed.summary["replay"]["truncated"]


@pytest.mark.parametrize("protocol, members", [(RAFT, 5), (XRING, 16)])
def test_replay_starts_from_checkpoints_and_ends_where_the_whole_run_does(protocol, members):
    whole, _ = record(protocol)
    newest, recorded = record(protocol, "--record_budget=300kB")

    assert recorded.summary["recording"]["stopped"] is None
    assert 150_000 < sum(file.stat().st_size for file in newest.iterdir()) <= 300_000
    summary = replay(protocol, newest).summary
    assert "gone, since the recording keeps only its newest" in summary["replay"]["gaps"][0]
    assert 0 < summary["events"] < recorded.summary["events"] / 2

    def last_states(folder):
        answers = debug(protocol, folder, "goto end", *[f"state {member}" for member in range(members)])[1:]
        return [answer.split(", with the hash")[1] for answer in answers]

    assert last_states(newest) == last_states(whole)


def test_linearizability_is_not_judged_without_the_clients_pasts_but_is_without_a_servers():
    newest, _ = record(RAFT, "--record_budget=300kB")
    properties = replay(RAFT, newest).properties
    assert properties["linearizable"]["abstained"] and not properties["linearizable"]["held"]
    assert properties["logs_match"]["held"]

    whole, _ = record(RAFT)
    assert replay(RAFT, whole, "--members=1-9").properties["linearizable"]["held"]


def test_a_service_that_is_killed_again_and_again_keeps_its_newest_life_within_the_budget(tmp_path):
    flags = [f"--cluster={cluster_file(only=free_ports(3)[0])}", "--host=only", f"--record={tmp_path}", "--record_budget=64KiB"]
    for _ in range(6):
        with Net().start(LEDGER, *flags, scenario=ledger(duration="1h")) as process:
            process.await_log("opens with", times=3)
            assert "the recording has stopped" not in process.kill().stderr

    assert sum(file.stat().st_size for file in tmp_path.iterdir()) <= 64 << 10
    assert (tmp_path / "only-000006.tail").exists() and not (tmp_path / "only-000001.trace").exists()
    assert not replay(LEDGER, tmp_path).summary["replay"]["diverged"]


def test_a_role_without_checkpoints_keeps_the_whole_recording_from_dropping_anything():
    scenario = ledger(nodes=4, duration="60s").replace("roles", 'roles { name: "fickle" count: 1 } roles')
    folder, recorded = record(LEDGER, "--record_budget=200kB", scenario=scenario)
    assert "the budget of 200kB is spent" in recorded.summary["recording"]["stopped"]
    assert (folder / "sim-000001.trace").exists()

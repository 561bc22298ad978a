"""Raft as a Redis store of three processes, which are killed while fifty clients use them."""

import random

from tests.end_to_end.redis_history import History, busy_clients
from tests.end_to_end.redis_support import MEMBERS, RAFT, ThreeProcesses
from tests.support.runtimes import DRIVERS, replay


def kill_and_restart(store, history, chance):
    for _ in range(8):
        history.await_writes(200)
        victims = chance.choice([[store.leader()], chance.sample(MEMBERS, chance.randint(1, 3))])
        store.kill(victims)
        if len(victims) == 1:
            history.await_writes(100)
        for victim in victims:
            store.start([victim], chance.choice(DRIVERS))
    history.await_writes(200)


def test_no_acknowledged_write_is_lost_the_history_is_linearizable_and_the_traces_replay(tmp_path):
    history = History()
    with ThreeProcesses(f"--record={tmp_path}/traces", "--set=params.entries_per_snapshot=100") as store:
        store.start()
        with busy_clients([(port,) for port in store.ports], history):
            kill_and_restart(store, history, random.Random(1))
        store.leader()
        for connection in map(store.connect, MEMBERS):
            history.check_that_nothing_is_lost(connection)
    history.check_linearizability()

    replayed = replay(RAFT, tmp_path / "traces")
    assert not replayed.summary["replay"]["diverged"]
    assert replayed.summary["events"] > len(history.writes["ok"])
    assert all(verdict["held"] for verdict in replayed.properties.values() if verdict["kind"] == "always")

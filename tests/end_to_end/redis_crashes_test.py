"""Raft as a Redis store of three processes, which are killed while fifty clients use them."""

import itertools
import random
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from tests.end_to_end.redis_support import MEMBERS, OK, RAFT, Connection, ThreeProcesses, await_result, text_of
from tests.postmortem.commands import run
from tests.support.runtimes import DRIVERS, replay

CLIENTS = 50
# With this many, few operations overlap on one key even during an outage, so the search for an order stays short.
SHARED_KEYS = [f"shared{number}" for number in range(25)]
# Nothing overwrites these, so every append must still be there at the end.
LEDGERS = [f"ledger{number}" for number in range(CLIENTS)]


class History:
    """Runs operations, and notes them in the order in which they begin and end."""

    def __init__(self):
        self.lines = []
        # The values of the writes, by outcome.
        self.writes = {"ok": [], "fail": [], "info": []}
        self._numbers = itertools.count()

    def run(self, connection, function, key):
        """Returns what a read has found. Raises ConnectionError if the connection breaks."""
        number = next(self._numbers)
        # No value is part of another.
        value = None if function == "get" else f"<{number}>"
        words = {"get": ["GET", key], "put": ["SET", key, value], "append": ["APPEND", key, value]}[function]
        self._note(number, "invoke", function, key, value)
        outcome = "fail" if function == "get" else "info"
        try:
            reply = connection.ask(*words)
            if reply.startswith(b"-CLUSTERDOWN"):
                outcome = "fail"
            elif function == "get":
                outcome, value = "ok", text_of(reply)
            elif not reply.startswith(b"-TIMEOUT"):
                assert reply == OK if function == "put" else reply.startswith(b":"), reply
                outcome = "ok"
        finally:
            self._note(number, outcome, function, key, value)
            if function != "get":
                self.writes[outcome].append((key, value))
        return value

    def await_writes(self, count):
        goal = len(self.writes["ok"]) + count
        await_result(f"{count} more writes", lambda: len(self.writes["ok"]) >= goal)

    def _note(self, process, kind, function, key, value):
        text = "nil" if value is None else f'"{value}"'
        self.lines.append(f'{{:process {process}, :type :{kind}, :f :{function}, :key "{key}", :value {text}}}\n')


def be_a_client(number, ports, history, is_over):
    chance = random.Random(number)
    while not is_over.is_set():
        try:
            with Connection(chance.choice(ports)) as connection:
                # Changing servers now and then brings clients to those that have restarted.
                for _ in range(20):
                    shared = [(function, chance.choice(SHARED_KEYS)) for function in ("get", "get", "put", "append")]
                    history.run(connection, *chance.choice([*shared, ("append", LEDGERS[number])]))
                    if is_over.wait(chance.uniform(0, 0.03)):
                        return
        except ConnectionError:
            time.sleep(0.02)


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
    history, is_over = History(), threading.Event()
    with ThreeProcesses(f"--record={tmp_path}/traces", "--set=params.entries_per_snapshot=100") as store:
        store.start()
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(be_a_client, number, store.ports, history, is_over) for number in range(CLIENTS)]
            try:
                kill_and_restart(store, history, random.Random(1))
            finally:
                is_over.set()
                for client in clients:
                    client.result()
        store.leader()
        for connection in map(store.connect, MEMBERS):
            found = {key: history.run(connection, "get", key) for key in SHARED_KEYS + LEDGERS}
            kept = [(key, value) for key in LEDGERS for value in re.findall("<.*?>", found[key])]
            assert len(kept) == len(set(kept)), "a write has taken effect twice"
            assert not {write for write in history.writes["ok"] if write[0] in LEDGERS} - set(kept), "writes are lost"
            assert not set(history.writes["fail"]) & set(kept), "writes that were refused have taken effect"

    (tmp_path / "history.edn").write_text("".join(history.lines))
    assert run("tools/manyways", "check", tmp_path / "history.edn", "--model=kv").stdout.startswith("ok")

    replayed = replay(RAFT, tmp_path / "traces")
    assert not replayed.summary["replay"]["diverged"]
    assert replayed.summary["events"] > len(history.writes["ok"])
    assert all(verdict["held"] for verdict in replayed.properties.values() if verdict["kind"] == "always")

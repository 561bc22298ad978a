"""Clients of Raft's Redis port whose operations are noted and checked."""

import itertools
import random
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from tests.end_to_end.redis_support import OK, Connection, await_result, text_of
from tests.postmortem.commands import run
from tests.support.process import new_folder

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

    def check_that_nothing_is_lost(self, connection):
        found = {key: self.run(connection, "get", key) for key in SHARED_KEYS + LEDGERS}
        kept = [(key, value) for key in LEDGERS for value in re.findall("<.*?>", found[key])]
        assert len(kept) == len(set(kept)), "a write has taken effect twice"
        assert not {write for write in self.writes["ok"] if write[0] in LEDGERS} - set(kept), "writes are lost"
        assert not set(self.writes["fail"]) & set(kept), "writes that were refused have taken effect"

    def check_linearizability(self):
        file = new_folder() / "history.edn"
        file.write_text("".join(self.lines))
        assert run("tools/manyways", "check", file, "--model=kv").stdout.startswith("ok")

    def _note(self, process, kind, function, key, value):
        text = "nil" if value is None else f'"{value}"'
        self.lines.append(f'{{:process {process}, :type :{kind}, :f :{function}, :key "{key}", :value {text}}}\n')


def be_a_client(number, places, history, is_over):
    chance = random.Random(number)
    while not is_over.is_set():
        try:
            with Connection(*chance.choice(places)) as connection:
                # Changing servers now and then brings clients to those that have restarted.
                for _ in range(20):
                    shared = [(function, chance.choice(SHARED_KEYS)) for function in ("get", "get", "put", "append")]
                    history.run(connection, *chance.choice([*shared, ("append", LEDGERS[number])]))
                    if is_over.wait(chance.uniform(0, 0.03)):
                        return
        except ConnectionError:
            time.sleep(0.02)


@contextmanager
def busy_clients(places, history):
    """Each of `places` has the arguments of a Connection. The list may change while the clients work."""
    is_over = threading.Event()
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(be_a_client, number, places, history, is_over) for number in range(CLIENTS)]
        try:
            yield
        finally:
            is_over.set()
            for client in clients:
                client.result()

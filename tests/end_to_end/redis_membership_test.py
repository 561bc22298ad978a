"""Raft as a Redis store whose servers are added and removed, each a process with a disk of its own."""

import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from tests.end_to_end.redis_support import RAFT, Store, await_result, free_tcp_ports
from tests.postmortem.commands import trace
from tests.support.loopback import LOOPBACK, cluster_file
from tests.support.process import PATIENCE_SECONDS, new_folder
from tests.support.runtimes import Net, Sim, replay

MOST_SERVERS = 6


class Servers(Store):
    """Up to six servers, of which none runs yet."""

    def __init__(self, *flags):
        super().__init__(*flags)
        ports = free_tcp_ports(2 * MOST_SERVERS)
        self.ports, self._peer_ports = ports[:MOST_SERVERS], ports[MOST_SERVERS:]
        self.flags.append(f"--set=params.redis_port={self.ports[0]}")
        self._disks = [new_folder() for _ in range(MOST_SERVERS)]

    def start(self, members, nodes=MOST_SERVERS):
        cluster = cluster_file(**{f"server{member}": self._peer_ports[member] for member in range(nodes)})
        for member in members:
            flags = [f"--cluster={cluster}", f"--host=server{member}", f"--disk={self._disks[member]}"]
            self._processes[member] = self.enter_context(Net().start(RAFT, *self.flags, f"--nodes={nodes}", *flags))
        self._await_listening(members)

    def kill(self, members):
        for member in members:
            self._processes.pop(member).kill().expect(-9)

    def cli(self, member, command):
        """What redis-cli prints."""
        words = ["redis-cli", "-h", LOOPBACK, "-p", str(self.ports[member]), *command.split()]
        return subprocess.check_output(words, text=True, timeout=PATIENCE_SECONDS).strip()

    def client(self, member):
        return self.enter_context(redis.Redis(LOOPBACK, self.ports[member], socket_timeout=PATIENCE_SECONDS))


def count_until(is_over, client):
    count = 0
    while not is_over.wait(0.005):
        count += 1
        assert client.incr("n") == count
    return count


def test_every_server_is_replaced_while_it_leads_and_the_traces_replay(tmp_path):
    with Servers("--set=params.voters=3,params.entries_per_snapshot=20", f"--record={tmp_path}") as servers:
        # The writes go through the server that joins last.
        servers.start([0, 1, 2, 5])
        servers.leader()
        is_over = threading.Event()
        with ThreadPoolExecutor(1) as pool:
            counting = pool.submit(count_until, is_over, servers.client(5))
            try:
                for old, new in [(0, 3), (1, 4), (2, 5)]:
                    servers.start({new} - {5})
                    await_result("a snapshot", lambda: servers.info(old)["snapshot_index"] > 0)
                    assert servers.cli(old, f"RAFT ADD {new}") == "OK"
                    assert servers.cli(new, f"RAFT TRANSFER {old}") == "OK"
                    assert servers.info(old)["role"] == "leader"
                    assert servers.cli(old, f"RAFT REMOVE {old}") == "OK"
                    servers.kill([old])
            finally:
                is_over.set()
        servers.kill([3, 4, 5])
        servers.start([3, 5])
        servers.leader()
        assert servers.cli(3, "RAFT MEMBERS").split() == ["3", "4", "5"]
        assert servers.cli(5, "GET n") == str(counting.result())

    replayed = replay(RAFT, tmp_path)
    assert not replayed.summary["replay"]["diverged"]
    assert all(verdict["held"] for verdict in replayed.properties.values() if verdict["kind"] == "always")
    assert replayed.properties["membership_exercised"]["held"]


def test_python_gets_numbers_and_errors():
    with Servers("--set=params.voters=1") as servers:
        servers.start([0, 1])
        servers.leader()
        spare = servers.client(1)
        assert spare.execute_command("RAFT", "MEMBERS") == [0]
        for command, error in [
            ("RAFT ADD one", "not an integer"),
            ("RAFT ADD 6", "6 is not a server"),
            ("RAFT ADD 0", "already a member"),
            ("RAFT REMOVE 0", "the last voter"),
            ("RAFT ADD 2", "server 2 was not added"),
            ("GET x", "this server is not a member"),
        ]:
            with pytest.raises(redis.RedisError, match=error):
                spare.execute_command(*command.split())
        assert spare.execute_command("RAFT", "ADD", 1) == b"OK"
        assert spare.execute_command("RAFT", "MEMBERS") == [0, 1]


def test_a_larger_nodes_leaves_the_voters_as_they_were():
    with Servers() as servers:
        servers.start([0], nodes=1)
        assert servers.cli(0, "SET x 1") == "OK"
        servers.kill([0])
        # The two new servers are a majority of the three.
        servers.start([0, 1, 2], nodes=3)
        assert servers.leader() == 0
        assert servers.cli(1, "RAFT MEMBERS") == "0"

        servers.kill([0, 1, 2])
        servers.start([1, 2], nodes=3)
        assert servers.cli(1, "SET x 2").startswith("CLUSTERDOWN")
        servers.start([0], nodes=3)
        assert servers.cli(1, "RAFT ADD 1") == "OK"
        assert servers.cli(1, "GET x") == "1"


def test_a_late_server_that_knows_of_more_servers_learns_who_the_first_voters_are():
    with Servers() as servers:
        servers.start([0, 1], nodes=3)
        assert servers.cli(0, "SET x 1") == "OK"
        servers.start([2], nodes=5)
        await_result("server 2", lambda: servers.cli(2, "GET x") == "1")
        servers.kill([0, 1])
        servers.start([3, 4], nodes=5)
        assert servers.cli(2, "SET x 2") != "OK"


def test_more_voters_than_servers_are_refused():
    outcome = Net().run(RAFT, *Servers("--set=params.voters=4").flags, status=1)
    assert "params.voters is 4, but there are only 3 servers" in outcome.stderr


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_server_is_the_same_after_a_checkpoint_in_the_middle_of_changes(seed, tmp_path):
    scenario = "--scenario=protocols/raft/scenarios/membership.txtpb"
    Sim().run(RAFT, scenario, f"--seed={seed}", f"--record={tmp_path}", "--record_budget=2MiB")
    assert trace("dump", tmp_path).stdout.count("checkpoint") >= 10
    assert not replay(RAFT, tmp_path, "--check_checkpoints").summary["replay"]["diverged"]

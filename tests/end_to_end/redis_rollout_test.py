"""A Redis store whose servers are all replaced and then upgraded, while it is under load."""

import subprocess
from contextlib import ExitStack, contextmanager

from tests.end_to_end.redis_history import History, busy_clients
from tests.end_to_end.redis_support import OK, RAFT, STORE, Connection, await_result, free_tcp_ports
from tests.support.process import new_folder
from tests.support.runtimes import Net, replay

EARLIER = "tests/raft_bugs/earlier_version"


class Cluster(ExitStack):
    """Server N is alone on its host, which has the address 127.0.0.(N+1)."""

    def __init__(self):
        super().__init__()
        self._peer_port, self._redis_port, *_ = free_tcp_ports(7)
        self._file, self._disks, self.traces = new_folder() / "cluster.txtpb", new_folder(), new_folder()
        self._processes = {}
        self.places = []

    def place_of(self, server):
        return self._redis_port + server, f"127.0.0.{server + 1}"

    def ask(self, server, *words):
        with Connection(*self.place_of(server)) as connection:
            return connection.ask(*words)

    def set_hosts(self, servers):
        entry = 'hosts {{ name: "host{0}" address: "{1}" port: {2} members: "{0}" }}\n'
        self._file.write_text("".join(entry.format(server, self.place_of(server)[1], self._peer_port) for server in servers))
        for process in self._processes.values():
            times = process.count_in_log("read the cluster file again")
            process.hang_up()
            process.await_log("read the cluster file again", times + 1)

    def start(self, server, build):
        flags = [f"--cluster={self._file}", f"--host=host{server}", f"--disk={self._disks}", f"--record={self.traces}"]
        settings = f"--set=params.redis_port={self._redis_port},params.voters=3"
        self._processes[server] = self.enter_context(Net(keyed=True).start(build, STORE, settings, *flags))
        await_result(f"server {server}", lambda: self.ask(server, "PING"))
        self.places.append(self.place_of(server))

    def stop(self, server):
        self.places.remove(self.place_of(server))
        self._processes.pop(server).terminate().expect(0)

    def change(self, server, *words):
        """Repeats the command if a busy machine has made it time out."""
        done = (OK, b"-ERR server %d is already a member\r\n" % words[1], b"-ERR server %d is not a member\r\n" % words[1])
        await_result(words, lambda: self.ask(server, "RAFT", *words) in done)

    @contextmanager
    def under_benchmark(self, server):
        port, address = self.place_of(server)
        command = ["redis-benchmark", "-h", address, "-p", str(port), "-c", "5", "-n", "500", "-t", "set,get", "-l", "-q"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as benchmark:
            try:
                yield
                assert benchmark.poll() is None, f"redis-benchmark has had an error: {benchmark.stderr.read()}"
            finally:
                benchmark.kill()


def replace(cluster, history, old):
    new, witness = old + 3, old + 2
    with cluster.under_benchmark(witness):
        cluster.set_hosts(range(old, new + 1))
        cluster.start(new, EARLIER)
        cluster.change(witness, "ADD", new)
        cluster.change(witness, "REMOVE", old)
        cluster.stop(old)
        cluster.set_hosts(range(old + 1, new + 1))
        history.await_writes(100)


def upgrade(cluster, history, server, witness):
    with cluster.under_benchmark(witness):
        cluster.stop(server)
        cluster.start(server, RAFT)
        # A read succeeds once the server has caught up.
        await_result("the upgraded server", lambda: cluster.ask(server, "DBSIZE").startswith(b":"))
        history.await_writes(100)


def test_every_server_is_replaced_and_then_upgraded_without_losing_a_write_and_the_story_replays():
    history = History()
    with Cluster() as cluster:
        cluster.set_hosts(range(3))
        for server in range(3):
            cluster.start(server, EARLIER)
        with busy_clients(cluster.places, history):
            history.await_writes(100)
            for old in range(3):
                replace(cluster, history, old)
            for server, witness in ((3, 4), (4, 5), (5, 3)):
                upgrade(cluster, history, server, witness)
        assert cluster.ask(3, "RAFT", "MEMBERS") == b"*3\r\n:3\r\n:4\r\n:5\r\n"
        for server in (3, 4, 5):
            with Connection(*cluster.place_of(server)) as connection:
                history.check_that_nothing_is_lost(connection)
    history.check_linearizability()

    replayed = replay(RAFT, cluster.traces, f"--previous={EARLIER}_replay")
    report = replayed.summary["replay"]
    assert not report["diverged"] and not report["gaps"] and len(report["processes"]) == 9
    assert all(verdict["held"] for verdict in replayed.properties.values() if verdict["kind"] == "always")
    assert replay(RAFT, cluster.traces, status=1).summary["replay"]["diverged"]

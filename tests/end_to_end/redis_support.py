"""Raft as a Redis store, a real Redis server, and a client that shows the exact bytes of their replies."""

import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress

from tests.support.loopback import LOOPBACK, cluster_file, free_ports
from tests.support.process import PATIENCE_SECONDS, new_folder
from tests.support.runtimes import Net

RAFT = "protocols/raft/raft"
STORE = "--scenario=protocols/raft/scenarios/redis_store.txtpb"
MEMBERS = (0, 1, 2)
MIB = 1 << 20
OK = b"+OK\r\n"
NULL = b"$-1\r\n"


def bulk(word):
    data = word if isinstance(word, bytes) else str(word).encode()
    return b"$%d\r\n%b\r\n" % (len(data), data)


def array(*words):
    """A request, or the reply to MGET."""
    return b"*%d\r\n" % len(words) + b"".join(map(bulk, words))


def integer(number):
    return b":%d\r\n" % number


def text_of(reply):
    """The text of a bulk string. That of a null is empty."""
    assert reply.startswith(b"$"), reply
    return reply.partition(b"\r\n")[2][:-2].decode()


def await_result(what, ask):
    """Asks until the answer is true, and returns that. A server that is still starting may refuse the connection."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(ConnectionError):
            if result := ask():
                return result
        time.sleep(0.01)
    raise AssertionError(f"waited in vain for {what}")


def free_tcp_ports(count):
    """Consecutive ports that are free for both TCP and UDP."""

    def draw():
        ports = free_ports(count)
        with suppress(OSError):
            for port in ports:
                socket.create_server((LOOPBACK, port)).close()
            return ports

    return await_result("free ports", draw)


class Connection(ExitStack):
    def __init__(self, port, address=LOOPBACK):
        super().__init__()
        self.socket = self.enter_context(socket.create_connection((address, port), PATIENCE_SECONDS))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._input = self.enter_context(self.socket.makefile("rb"))

    def send(self, data):
        self.socket.sendall(data)

    def reply(self):
        """The bytes of the next reply. Raises ConnectionError if the connection ends first."""
        line = self._input.readline()
        if not line.endswith(b"\r\n"):
            raise ConnectionError(f"the connection ended after {line!r}")
        if line.startswith(b"*"):
            return line + b"".join(self.reply() for _ in range(int(line[1:])))
        if line.startswith(b"$") and line != NULL:
            size = int(line[1:]) + 2
            data = self._input.read(size)
            if len(data) < size:
                raise ConnectionError("the connection ended within a bulk string")
            return line + data
        return line

    def rest(self):
        """All that the server sends until it closes the connection."""
        return self._input.read()

    def ask(self, *words):
        self.send(array(*words))
        return self.reply()


class Store(ExitStack):
    """Three servers, of which none runs yet."""

    def __init__(self, *flags, scenario=STORE):
        super().__init__()
        ports = free_tcp_ports(7)
        self.ports, self._peer_ports = ports[:3], ports[3:]
        self.flags = [scenario, f"--set=params.redis_port={self.ports[0]}", *flags]
        self._processes = {}

    def connect(self, member):
        return self.enter_context(Connection(self.ports[member]))

    def ask(self, member, *words):
        with Connection(self.ports[member]) as connection:
            return connection.ask(*words)

    def info(self, member):
        fields = (line.split(":", 1) for line in text_of(self.ask(member, "INFO")).splitlines() if ":" in line)
        return {name: int(value) if value.isdigit() else value for name, value in fields}

    def leader(self):
        """Waits until all running servers follow one of them."""

        def agreed():
            leaders = {self.info(member)["leader"] for member in self._processes}
            return leaders if len(leaders) == 1 and leaders <= self._processes.keys() else None

        [leader] = await_result("a leader", agreed)
        return leader

    def followers(self):
        return sorted(self._processes.keys() - {self.leader()})

    def with_role(self, role):
        return self.leader() if role == "leader" else self.followers()[0]

    def _await_listening(self, members):
        for member in members:
            try:
                await_result(f"server {member}", lambda: self.ask(member, "PING") == b"+PONG\r\n")
            except AssertionError as error:
                raise AssertionError(f"{error}:\n{self._processes[member].log()[-4000:]}") from None


class OneProcess(Store):
    """The three servers run in one process."""

    def start(self, driver):
        self._processes = dict.fromkeys(MEMBERS, self.enter_context(driver.start(RAFT, *self.flags)))
        self._await_listening(MEMBERS)


class ThreeProcesses(Store):
    """Each server has a process and a disk of its own. `others` names the hosts of the scenario's further members."""

    def __init__(self, *flags, scenario=STORE, others=()):
        super().__init__(*flags, scenario=scenario)
        hosts = [*(f"server{member}" for member in MEMBERS), *others]
        self.flags.append(f"--cluster={cluster_file(**dict(zip(hosts, self._peer_ports)))}")
        self._disks = new_folder()

    def start(self, members=MEMBERS, driver=Net()):
        for member in members:
            process = driver.start(RAFT, *self.flags, f"--host=server{member}", f"--disk={self._disks}")
            self._processes[member] = self.enter_context(process)
        self._await_listening(members)

    def kill(self, members=MEMBERS):
        for member in members:
            self._processes.pop(member).kill().expect(-9)

    def stop(self, member):
        return self._processes.pop(member).terminate().expect(0)


@contextmanager
def real_redis():
    """Yields the port of an empty Redis server."""
    [port] = free_tcp_ports(1)
    folder = new_folder()
    command = ["redis-server", "--bind", LOOPBACK, "--port", str(port), "--save", "", "--dir", folder, "--logfile", "log"]
    # This program is the server if it is called by that name. Its package, unlike the server's, starts no service.
    program = shutil.which("redis-check-rdb")
    assert program, "redis-tools is not installed; run tools/install test"
    with subprocess.Popen(command, executable=program) as server:
        try:
            await_result("redis-server", lambda: Connection(port)).close()
            yield port
        finally:
            server.kill()

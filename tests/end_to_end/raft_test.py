"""Raft in every runtime, and as three real processes that are killed under load."""

import random
import subprocess
import time
from contextlib import ExitStack

import pytest

from tests.support.loopback import cluster_file, free_ports
from tests.support.process import PATIENCE_SECONDS
from tests.support.runtimes import Dist, Net, ReplayOf, Sim, replay

RAFT = "protocols/raft/raft"
SERVICE = "--scenario=protocols/raft/scenarios/service.txtpb"


def test_every_engine_gives_the_same_run_and_it_replays():
    results = [runtime.run(RAFT).result for runtime in (Sim("heap"), Sim(threads=2), Dist(3), ReplayOf(Sim()))]
    assert results == results[:1] * 4
    assert results[0]["metrics"]["writes"] > 100


def test_servers_that_are_killed_at_random_lose_no_acknowledged_write(tmp_path):
    ports = free_ports(4)
    cluster = cluster_file(a=ports[0], b=ports[1], c=ports[2], client=ports[3])
    flags = [SERVICE, f"--cluster={cluster}", f"--record={tmp_path}/traces"]
    chance = random.Random(1)

    with ExitStack() as stack:

        def start(host):
            net = Net(chance.choice(["asio", "uv"]))
            return stack.enter_context(net.start(RAFT, *flags, f"--host={host}", f"--disk={tmp_path}/disks"))

        servers = {host: start(host) for host in "abc"}
        command = ["tools/raft_client/raft_client", *flags, "--timeout=60s"]
        client = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1)
        stack.enter_context(client)
        stack.callback(client.kill)
        for key in range(12):
            client.stdin.write("".join(f"append {key} {number},\n" for number in range(100)))
            assert client.stdout.readline() == "ok\n"
            time.sleep(chance.uniform(0, 0.02))
            victims = chance.sample("abc", chance.randint(1, 3))
            for host in victims:
                servers[host].kill()
            servers |= {host: start(host) for host in victims}
            assert [client.stdout.readline() for _ in range(99)] == ["ok\n"] * 99
        values, _ = client.communicate("".join(f"get {key}\n" for key in range(12)) + "cas 0 wrong new\n")
    assert values.split() == ["".join(f"{number}," for number in range(100))] * 12 + ["failed"]
    properties = replay(RAFT, tmp_path / "traces").properties
    assert all(verdict["held"] for verdict in properties.values() if verdict["kind"] == "always")


@pytest.mark.parametrize(
    "words, lines, error",
    [
        ([], "\ufeff\r\nput b two words\r\n", 'input:2: "put b two words" is none of: get KEY'),
        ([], f"put key {'x' * 998}", "input:1: a key and its values may take 1000 bytes at most"),
        (["add", "n", "-5"], "", '"add n -5" is none of: get KEY'),
    ],
    ids=["line", "size", "negative"],
)
def test_the_client_names_a_bad_operation(words, lines, error):
    cluster = cluster_file(**dict(zip(["a", "b", "c", "client"], free_ports(4))))
    command = ["tools/raft_client/raft_client", SERVICE, f"--cluster={cluster}", *words]
    run = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8", timeout=PATIENCE_SECONDS)
    assert (run.returncode, run.stdout) == (2, "") and error in run.stderr

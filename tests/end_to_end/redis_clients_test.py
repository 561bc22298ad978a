"""Redis's own clients, and plain sockets, against the leader and a follower on each driver."""

import csv
import random
import socket
import subprocess
from contextlib import suppress

import pytest
import redis

from tests.end_to_end.redis_support import MIB, NULL, OK, Connection, OneProcess, array, bulk, integer
from tests.support.loopback import LOOPBACK
from tests.support.process import PATIENCE_SECONDS
from tests.support.runtimes import DRIVERS

BINARY = bytes(range(256)) + b"\r\n$-1\r\n"


@pytest.fixture(scope="module", params=DRIVERS, ids=lambda net: net.driver)
def store(request):
    with OneProcess() as store:
        store.start(request.param)
        yield store


@pytest.fixture(params=["leader", "follower"])
def member(store, request):
    member = store.with_role(request.param)
    keys = ["a", "b", "c", "n", "key:__rand_int__", "counter:__rand_int__"]
    assert store.ask(member, "DEL", *keys).startswith(b":")
    assert store.ask(member, "DBSIZE") == integer(0), "an earlier test has left a key that this fixture does not know"
    return member


@pytest.fixture
def port(store, member):
    return store.ports[member]


@pytest.fixture
def connection(port):
    with Connection(port) as connection:
        yield connection


@pytest.fixture
def client(port):
    client = redis.Redis(LOOPBACK, port, socket_timeout=PATIENCE_SECONDS)
    yield client
    client.connection_pool.disconnect()


def run(program, port, *words, stdin=b""):
    command = [program, "-h", LOOPBACK, "-p", str(port), *words]
    done = subprocess.run(command, input=stdin, capture_output=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_redis_cli_runs_a_session_and_survives_an_unknown_command(port):
    session = [
        ("ping", "PONG"),
        ('set a "two words"', "OK"),
        ("set a other nx", "(nil)"),
        ("append a !", "(integer) 10"),
        ("incr a", "(error) ERR value is not an integer or out of range"),
        ("frobnicate a", "(error) ERR unknown command 'frobnicate', with args beginning with: 'a' "),
        ("mget a b", '1) "two words!"\n2) (nil)'),
        ("del a b", "(integer) 1"),
    ]
    commands, answers = ("".join(f"{line}\n" for line in side).encode() for side in zip(*session))
    assert run("redis-cli", port, "--no-raw", stdin=commands) == answers


def test_redis_cli_stores_a_binary_value_from_its_input(port):
    assert run("redis-cli", port, "-x", "set", "a", stdin=BINARY) == b"OK\n"
    assert run("redis-cli", port, "--raw", "get", "a") == BINARY + b"\n"


def test_redis_cli_pipes_commands_in_bulk(port, connection):
    commands = b"".join(array("APPEND", "a", f"{number},") for number in range(2000))
    assert b"errors: 0, replies: 2000" in run("redis-cli", port, "--pipe", stdin=commands)
    assert connection.ask("GET", "a") == bulk("".join(f"{number}," for number in range(2000)))


@pytest.mark.parametrize("flags", [[], ["-P", "16"]], ids=["plain", "pipelined"])
def test_redis_benchmark_runs_and_each_of_its_increments_counts_once(port, connection, flags):
    report = run("redis-benchmark", port, "-t", "ping,set,get,incr,mset", "-n", "800", "--csv", *flags)
    tests = [row["test"] for row in csv.DictReader(report.decode().splitlines())]
    assert tests == ["PING_INLINE", "PING_MBULK", "SET", "GET", "INCR", "MSET (10 keys)"]
    assert connection.ask("GET", "counter:__rand_int__") == bulk(800)


def test_python_runs_every_command(client):
    assert client.ping() and client.echo(BINARY) == BINARY
    assert client.set("a", "x", xx=True) is None
    assert client.set("a", BINARY, nx=True) is True
    assert client.append("a", "!") == len(BINARY) + 1
    assert client.get("a") == BINARY + b"!"
    assert client.mset({"b": "", "n": 41}) is True
    assert client.incr("n") == 42
    assert client.mget("b", "c", "n") == [b"", None, b"42"]
    assert (client.exists("a", "b", "c"), client.dbsize(), client.delete("a", "c")) == (2, 3, 1)
    assert client.quit() is True


def test_python_survives_what_the_store_does_not_offer(client):
    for refused in (lambda: client.lpush("a", "x"), lambda: client.set("a", "x", ex=10)):
        with pytest.raises(redis.ResponseError):
            refused()
        assert client.get("a") is None


def test_python_pipelines(client):
    pipeline = client.pipeline(transaction=False)
    for number in range(50):
        pipeline.set("a", number).get("a")
    assert pipeline.execute() == [reply for number in range(50) for reply in (True, b"%d" % number)]


def test_python_reads_the_info(store, member, client):
    before = client.info()
    client.set("a", "x")
    assert client.get("a") == b"x"
    info = client.info()
    assert (info["member"], info["leader"]) == (member, store.leader())
    assert info["role"] == ("leader" if member == store.leader() else "follower")
    assert info["last_index"] >= info["commit_index"] > before["commit_index"] >= before["snapshot_index"]
    assert info["term"] >= 1 and info["connected_clients"] >= 1


def test_pipelined_commands_take_effect_in_order(connection):
    chance = random.Random(1)
    count, requests, replies = 0, [array("SET", "n", 0)], [OK]
    for _ in range(500):
        name = chance.choice(["INCR", "INCR", "GET", "ECHO"])
        count += name == "INCR"
        requests.append(array(name, "n"))
        replies.append({"INCR": integer(count), "GET": bulk(count), "ECHO": bulk("n")}[name])
    connection.send(b"".join(requests))
    assert [connection.reply() for _ in replies] == replies


def test_a_client_that_has_closed_its_side_gets_all_replies(connection):
    value = b"v" * 100_000
    connection.send(array("SET", "a", value) + array("INCR", "n") * 100 + array("GET", "a") * 20 + b"*2\r\n$3\r\nDEL")
    connection.socket.shutdown(socket.SHUT_WR)
    assert connection.rest() == OK + b"".join(map(integer, range(1, 101))) + bulk(value) * 20


def test_quit_ends_the_connection_after_the_earlier_replies(store, member, connection):
    connection.send(array("SET", "a", "x") + array("QUIT") + array("SET", "b", "x"))
    assert connection.rest() == OK + OK
    assert store.ask(member, "GET", "b") == NULL


def test_a_key_or_value_over_the_limit_is_refused_and_the_connection_survives(connection):
    full = b"x" * MIB
    assert connection.ask("SET", "a", full) == OK
    for words in (["SET", "b", full + b"x"], ["SET", full + b"x", "x"], ["MSET", "b", "x", "c", full + b"x"], ["APPEND", "a", "x"]):
        assert connection.ask(*words).startswith(b"-ERR ")
    assert connection.ask("DBSIZE") == integer(1)
    assert connection.ask("GET", "a") == bulk(full)


def test_a_request_over_the_limit_is_a_protocol_error(store, member, connection):
    connection.send(b"*3\r\n" + bulk("SET") + bulk("a") + b"$%d\r\n" % (16 * MIB + 1))
    assert connection.rest().startswith(b"-ERR Protocol error")

    with Connection(store.ports[member]) as other, suppress(ConnectionError):
        # The server may hang up while this is being sent, and the reset may then overtake its reply.
        assert other.ask("MSET", *["a", b"x" * MIB] * 17).startswith(b"-ERR Protocol error")
        assert other.rest() == b""
    assert store.ask(member, "GET", "a") == NULL

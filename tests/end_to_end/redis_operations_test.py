"""Raft as a Redis store in operation: restarts, snapshots, a lost quorum, and clients that hold on to resources."""

import random
import resource
import socket

import pytest

from tests.end_to_end.redis_support import MEMBERS, MIB, NULL, OK, RAFT, OneProcess, ThreeProcesses
from tests.end_to_end.redis_support import array, await_result, bulk, integer
from tests.postmortem.commands import run
from tests.support.loopback import LOOPBACK
from tests.support.runtimes import DRIVERS

on_each_driver = pytest.mark.parametrize("driver", DRIVERS, ids=lambda net: net.driver)


def write(store, member, pairs):
    for key, value in pairs.items():
        assert store.ask(member, "SET", key, value) == OK


def differing_keys(store, member, pairs):
    return [key[:20] for key, value in pairs.items() if store.ask(member, "GET", key) != bulk(value)]


def restart_all(store, driver):
    store.kill()
    store.start(driver=driver)
    store.leader()


def force_a_snapshot(store, members, filler):
    """Writes until the snapshot of each of these members holds all earlier writes."""
    leader = store.leader()
    index = store.info(leader)["last_index"]

    def write_and_look():
        write(store, leader, {"filler": filler})
        return all(store.info(member)["snapshot_index"] > index for member in members)

    await_result("a snapshot", write_and_look)


@on_each_driver
def test_the_largest_values_survive_a_restart_and_reach_a_follower_by_snapshot(driver):
    chance = random.Random(1)
    pairs = {key: chance.randbytes(MIB) for key in (b"a", b"b", chance.randbytes(MIB))}
    with ThreeProcesses("--set=params.entries_per_snapshot=8") as store:
        store.start(driver=driver)
        write(store, store.with_role("follower"), pairs)
        restart_all(store, driver)
        assert [differing_keys(store, member, pairs) for member in MEMBERS] == [[]] * 3

        laggard, other = store.followers()
        store.kill([laggard])
        missed = {key: chance.randbytes(MIB) for key in (b"b", b"c")}
        write(store, other, missed)
        pairs |= missed
        force_a_snapshot(store, [store.leader(), other], filler=bytes(MIB))
        snapshot_index = store.info(store.leader())["snapshot_index"]
        store.start([laggard], driver)
        await_result("the follower to catch up", lambda: store.info(laggard)["snapshot_index"] >= snapshot_index)
        assert differing_keys(store, laggard, pairs) == []

        restart_all(store, driver)
        assert [differing_keys(store, member, pairs) for member in MEMBERS] == [[]] * 3


@pytest.mark.parametrize("filler", [b"x", bytes(MIB)], ids=["small snapshot", "large snapshot"])
def test_empty_values_and_deleted_keys_stay_apart_in_a_snapshot(filler):
    with ThreeProcesses("--set=params.entries_per_snapshot=4") as store:
        store.start()
        leader = store.leader()
        write(store, leader, {"empty": "", "": "", "emptied": "x", "deleted": ""})
        force_a_snapshot(store, MEMBERS, filler)
        write(store, leader, {"emptied": ""})
        assert store.ask(leader, "DEL", "deleted") == integer(1)
        force_a_snapshot(store, MEMBERS, filler)
        restart_all(store, DRIVERS[0])
        for member in MEMBERS:
            assert store.ask(member, "MGET", "empty", "", "emptied", "deleted") == b"*4\r\n" + bulk("") * 3 + NULL
            assert store.ask(member, "DBSIZE") == integer(4)


def read_and_write_without_quorum(store, member):
    """Returns the write's connection and its error."""
    reader, writer = store.connect(member), store.connect(member)
    reader.send(array("GET", "a"))
    writer.send(array("APPEND", "a", "new"))
    assert store.ask(member, "PING") == b"+PONG\r\n" and store.ask(member, "ECHO", "x") == bulk("x")
    assert reader.reply().startswith(b"-CLUSTERDOWN ")
    assert (store.info(member)["role"], store.info(member)["leader"]) == ("follower", "none")
    return writer, writer.reply()


def test_a_server_that_never_had_a_quorum_says_that_a_write_had_no_effect():
    with ThreeProcesses() as store:
        store.start([0])
        connection, error = read_and_write_without_quorum(store, 0)
        assert error.startswith(b"-CLUSTERDOWN ")
        store.start([1, 2])
        store.leader()
        assert connection.ask("APPEND", "a", "later") == integer(len("later"))


def test_a_leader_that_loses_its_quorum_serves_no_read_and_tells_the_truth_about_a_write():
    with ThreeProcesses() as store:
        store.start()
        leader, followers = store.leader(), store.followers()
        write(store, leader, {"a": "old,"})
        store.kill(followers)
        connection, error = read_and_write_without_quorum(store, leader)
        possible = {b"-CLUSTERDOWN": ["old,"], b"-TIMEOUT": ["old,", "old,new"]}[error.split()[0]]
        store.start(followers)
        store.leader()
        assert connection.ask("SET", "b", "x") == OK
        assert connection.ask("GET", "a") in map(bulk, possible)


def test_raft_client_shares_the_store_with_redis_clients():
    with ThreeProcesses(scenario="--scenario=protocols/raft/scenarios/service.txtpb", others=["client"]) as store:
        store.start()
        follower = store.with_role("follower")
        write(store, follower, {"a": "from-redis", "large": "x" * 1001})
        operations = "get a\nappend a ,more\nput b from-raft\nget large\n"
        flags = [flag for flag in store.flags if not flag.startswith("--set=")]
        answers = run("tools/raft_client/raft_client", *flags, "--timeout=50s", stdin=operations, status=1).stdout
        assert answers.split() == ["from-redis", "ok", "ok", "failed"]
        assert store.ask(follower, "MGET", "a", "b") == array("from-redis,more", "from-raft")


@on_each_driver
def test_a_port_that_is_taken_is_named_with_status_3(driver):
    store = OneProcess()
    with socket.create_server((LOOPBACK, store.ports[1])):
        assert str(store.ports[1]) in driver.run(RAFT, *store.flags, status=3).stderr


def send_until_the_server_stops_reading(connection):
    patience = connection.socket.gettimeout()
    connection.socket.settimeout(0.5)
    with pytest.raises(TimeoutError):
        # This is far more than the kernel's buffers hold.
        for _ in range(1280):
            connection.send(array("ECHO", "x" * 1000) * 100)
    connection.socket.settimeout(patience)


@pytest.mark.parametrize("driver, role", zip(DRIVERS, ["leader", "follower"]))
def test_idle_connections_and_one_that_never_reads_cost_little_memory_and_hold_up_nobody(driver, role):
    most_descriptors = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_descriptors, most_descriptors))
    value = random.Random(1).randbytes(MIB)
    with ThreeProcesses() as store:
        store.start(driver=driver)
        member = store.with_role(role)
        write(store, member, {"large": value})
        idle = [store.connect(member) for _ in range(1000)]
        await_result("all connections", lambda: store.info(member)["connected_clients"] > len(idle))

        hoarder = store.connect(member)
        hoarder.send(array("GET", "large") * 1000)
        send_until_the_server_stops_reading(hoarder)
        for count, connection in enumerate([store.connect(member), *idle[::50]], start=1):
            assert connection.ask("INCR", "n") == integer(count)
            assert connection.ask("GET", "large") == bulk(value)

        # It is served again once it reads, since no buffer holds this many replies.
        assert all(hoarder.reply() == bulk(value) for _ in range(100))
        # The replies that it has asked for take 1,000 MiB, and full buffers for the idle connections would take 250.
        assert store.stop(member).summary["peak_rss_bytes"] < 100 * MIB


def test_clients_that_hoard_large_replies_are_evicted_and_others_are_not():
    value = random.Random(2).randbytes(MIB)
    with ThreeProcesses() as store:
        store.start()
        member = store.with_role("follower")
        write(store, member, {"large": value})
        for _ in range(60):
            store.connect(member).send(array("MGET", *["large"] * 16))
            assert store.ask(member, "GET", "large") == bulk(value)
        assert store.info(member)["connected_clients"] < 40
        assert store.stop(member).summary["peak_rss_bytes"] < 600 * MIB

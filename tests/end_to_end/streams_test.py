"""Byte streams with real clients, and in the tools that read traces."""

import socket
import struct

import pytest

from tests.postmortem.commands import RAFT, debug, record, run, trace
from tests.support.loopback import LOOPBACK, free_ports
from tests.support.process import PATIENCE_SECONDS
from tests.support.runtimes import DRIVERS, Net, Sim, replay

CHAT = "examples/chat/chat"
REDIS_CLIENTS = "--scenario=protocols/raft/scenarios/redis.txtpb"


def room(port, duration="1m"):
    return f'nodes: 1 duration: "{duration}" params {{ port: {port} }}'


def enter(port):
    """Returns a guest's connection as a file, once the room has greeted the guest."""
    with socket.create_connection((LOOPBACK, port), PATIENCE_SECONDS) as connection:
        guest = connection.makefile("rwb", buffering=0)
    assert guest.readline().startswith(b"you are guest ")
    return guest


@pytest.mark.parametrize("driver", DRIVERS, ids=repr)
def test_a_chat_with_real_clients_replays_and_shows_in_the_tools(driver, tmp_path):
    [port] = free_ports(1)
    folder = tmp_path / "trace"
    with driver.start(CHAT, f"--record={folder}", scenario=room(port)) as process:
        process.await_log("the room is open")
        with enter(port) as first, enter(port) as second:
            first.write(b"good morning\r\n")
            assert second.readline() == b"guest 1: good morning\n"
            second.write(b"x" * 2000)
            assert second.readline() == b""
            recorded = process.terminate()

    assert replay(CHAT, folder).summary["digest"] == recorded.summary["digest"]
    _, hit, state = debug(CHAT, folder, "break type StreamBytes", "continue", "state 0")
    assert 'StreamBytes { stream: 1 data: "good morning' in hit and 'data: "guest 1: good morning' in hit
    assert f"listens on port {port}" in state and "stream 2 with 127.0.0.1:" in state
    run("tools/manyways", "view", folder, tmp_path / "diagram.html")
    assert "good morning" in (tmp_path / "diagram.html").read_text()
    trace("pcap", folder, tmp_path / "chat.pcap")
    packet = (tmp_path / "chat.pcap").read_bytes().partition(b"good morning")[0]
    assert struct.unpack(">H", packet[-18:-16]) == (port,)


def test_a_port_that_is_taken_ends_the_run_and_is_named():
    with socket.create_server((LOOPBACK, 0)) as taken:
        port = taken.getsockname()[1]
        outcome = Net().run(CHAT, scenario=room(port), status=3)
    assert f"member 0 cannot listen on 127.0.0.1:{port}: Address already in use" in outcome.stderr


def test_bytes_in_a_simulation_lead_back_to_their_write():
    folder, outcome = record(CHAT)
    assert outcome.summary["metrics"]["lines_heard"] >= 6
    *_, why = debug(CHAT, folder, "break node 2 type StreamBytes", "goto 3s", "continue", "why")
    assert "node #0: manyways.StreamBytes" in why and "node #1: its timer" in why


def test_a_replay_that_carries_on_resets_the_streams_and_keeps_the_ports():
    folder, whole = record(CHAT)
    carried_on = replay(CHAT, folder, "--carry_on=2s")
    assert carried_on.summary["metrics"]["lines_heard"] >= whole.summary["metrics"]["lines_heard"]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_server_with_redis_clients_is_the_same_after_a_checkpoint(seed, tmp_path):
    Sim().run(RAFT, REDIS_CLIENTS, f"--seed={seed}", f"--record={tmp_path}", "--record_budget=2MiB")
    assert trace("dump", tmp_path).stdout.count("checkpoint") >= 10
    assert not replay(RAFT, tmp_path, "--check_checkpoints").summary["replay"]["diverged"]

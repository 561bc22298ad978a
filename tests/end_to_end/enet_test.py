"""The system's ENet, unchanged, in all four ways and beside an ordinary ENet program."""

import re

import pytest

from tests.postmortem.commands import debug, record, run
from tests.support.loopback import cluster_file, free_ports
from tests.support.process import Process, new_folder
from tests.support.runtimes import DRIVERS, Dist, Net, ReplayOf, Sim, replay

ENET = "examples/enet/enet"
PLAIN_ECHO = "examples/enet/plain_echo"
SCENARIOS = "examples/enet/scenarios"
FAULTS = f"--scenario={SCENARIOS}/faults.txtpb"
ONE_THREAD = Sim(threads=1)


def failed(outcome):
    return [name for name, verdict in outcome.properties.items() if verdict["failed"]]


def test_a_foreign_node_keeps_its_own_heap_in_the_simulator():
    assert ONE_THREAD.run("tests/foreign/heap_use", "--nodes=1").said() == ["on the node's heap"]


def test_calls_survive_loss_and_a_crash_and_have_fragmented_packets():
    metrics = ONE_THREAD.run(ENET).metrics
    assert metrics["calls_broken"] > 0 and metrics["calls_completed"] >= 50
    assert metrics["echo_bytes"]["max"] > 4000


@pytest.mark.parametrize("flags", [[], [FAULTS]], ids=["built_in", "faults"])
def test_a_run_is_deterministic(flags):
    assert ONE_THREAD.run(ENET, "--check_determinism", *flags).summary["determinism"]["same"]


@pytest.mark.parametrize("runtime", [Sim("heap", 1), Sim(threads=2), Dist(2), ReplayOf(ONE_THREAD)], ids=repr)
def test_every_way_to_simulate_gives_one_result(runtime):
    assert runtime.run(ENET, FAULTS, "--nodes=8").result == ONE_THREAD.run(ENET, FAULTS, "--nodes=8").result


def test_a_short_sweep_passes():
    sweep = ONE_THREAD.run(ENET, FAULTS, "--sweep=20").summary["sweep"]
    assert sweep["held"] == {"once_and_in_order": 20, "calls_complete": 20}


def test_reordering_shows_in_unsequenced_packets_and_not_in_reliable_ones():
    scenario = """nodes: 2 duration: "8s" heal_at: "3s" params { most_bytes: 100 }
                  faults { reorder { share: 0.3 up_to: "200ms" } }"""
    ONE_THREAD.run(ENET, scenario=scenario)
    outcome = ONE_THREAD.run(ENET, "--set=params.unsequenced=true", scenario=scenario, status=1)
    assert "and receives packet" in outcome.properties["once_and_in_order"]["explanation"]


@pytest.mark.parametrize("name", ["restarted_caller", "late_duplicate"])
def test_enet_delivers_a_packet_of_an_earlier_connection_unless_it_has_checksums(name):
    scenario = f"--scenario={SCENARIOS}/{name}.txtpb"
    explanation = ONE_THREAD.run(ENET, scenario, status=1).properties["once_and_in_order"]["explanation"]
    expected, received = re.findall(r"of connection (\d+)", explanation)
    assert received != expected
    ONE_THREAD.run(ENET, scenario, "--set=params.checksums=true")


def test_enet_acknowledges_packets_that_it_never_delivers_after_a_repeated_connect():
    folder, outcome = record(ENET, f"--scenario={SCENARIOS}/repeated_connect.txtpb", runtime=ONE_THREAD, status=1)
    assert failed(outcome) == ["calls_complete"]
    _, caller, callee = debug(ENET, folder, "goto end", "state 0", "state 1")
    stuck = re.search(r"(connection \d+) with #1, .* 0 bytes in transit, 2 of 20 packets echoed", caller)
    assert stuck and f"{stuck[1]} with #0, " in callee


def test_no_call_completes_across_a_partition_that_never_heals():
    outcome = ONE_THREAD.run(ENET, scenario='nodes: 3 duration: "5s" faults { nodes: 2 partition {} }', status=1)
    assert failed(outcome) == ["calls_complete"]
    assert outcome.properties["calls_complete"]["explanation"] == "#0 completes no new call to #2"


def test_a_thousand_nodes_run_in_one_process():
    outcome = ONE_THREAD.run(ENET, scenario='nodes: 1000 duration: "500ms" params { packets: 6 }')
    assert outcome.metrics["calls_completed"] == 3000


def test_members_on_sockets_replay():
    outcome = ReplayOf(Net()).run(ENET, scenario='nodes: 3 duration: "2s" params { packets: 10 period: "5ms" }')
    assert outcome.metrics["calls_completed"] >= 6


@pytest.mark.parametrize("driver", DRIVERS, ids=repr)
def test_an_ordinary_program_calls_a_node_and_the_run_replays_in_the_debugger(driver, tmp_path):
    [port] = free_ports(1)
    texts = ["good morning", "fragments " * 500]
    flags = [f"--cluster={cluster_file(a=port)}", "--host=a", f"--record={tmp_path}"]
    with driver.start(ENET, *flags, scenario='nodes: 1 duration: "1m"') as node:
        assert run(PLAIN_ECHO, "call", port, *texts).stdout.splitlines() == texts
        recorded = node.terminate().expect(0)

    replayed = replay(ENET, tmp_path)
    assert not replayed.summary["replay"]["diverged"] and replayed.summary["digest"] == recorded.summary["digest"]
    assert [text.split(":")[0] for text in replayed.said()] == [f"echoing {len(t)} bytes to 127.0.0.1" for t in texts]

    commands = ["break fact Connected", "continue", "state 0", "goto 1", "state 0"]
    _, hit, connected, _, at_start = debug(ENET, tmp_path, *commands)
    assert "enet.Connected" in hit
    assert "slot 0: connection" in connected and "with 127.0.0.1:" in connected
    assert "slot 0" not in at_start


def test_a_node_calls_an_ordinary_program_and_the_run_replays(tmp_path):
    [port] = free_ports(1)
    scenario = f'nodes: 1 duration: "1m" params {{ server_port: {port} packets: 200 period: "1ms" }}'
    with Process([PLAIN_ECHO, "serve", str(port)], summary=new_folder() / "none", env={}) as server:
        server.await_log("serving")
        with Net().start(ENET, f"--record={tmp_path}", scenario=scenario) as node:
            server.await_log("a call has ended", times=2)
            recorded = node.terminate().expect(0)

    assert not failed(recorded) and recorded.metrics["echo_bytes"]["max"] > 1300
    assert replay(ENET, tmp_path).result == recorded.result


def test_a_server_that_is_no_address_is_refused():
    outcome = ONE_THREAD.run(ENET, "--set=params.server_ip=nowhere", status=2)
    assert "server_ip" in outcome.stderr and "must be an IPv4 address" in outcome.stderr

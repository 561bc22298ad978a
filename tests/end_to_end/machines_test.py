"""Clusters of both drivers, each host in a network namespace of its own."""

import re
import time
from contextlib import ExitStack

import pytest

from tests.end_to_end.protocols import CONFORMANCE, XRING, probes
from tests.support.namespaces import machines
from tests.support.process import new_folder
from tests.support.runtimes import Net, replay

RING = """
nodes: 9 duration: "1h" joins { over: "200ms" }
params { heartbeat: "30ms" finger_refresh: "60ms" lookup_timeout: "300ms" stale_cycles: 25 }
"""
DRIP = """
nodes: 2 duration: "1h" roles { name: "sink" count: 1 } roles { name: "dripper" count: 1 }
connections { timeout: "500ms" } params { number: 20 pause: "5ms" }
"""


def cluster_of(addresses):
    path = new_folder() / "cluster.txtpb"
    path.write_text("".join(f'hosts {{ name: "h{n}" address: "{at}" port: 7000 }}\n' for n, at in enumerate(addresses)))
    return f"--cluster={path}"


def start_all(stack, protocol, hosts, family, *flags, scenario, keyed):
    cluster = cluster_of(getattr(host, family) for host in hosts)
    nets = [Net(("asio", "uv")[n % 2], keyed, host.launcher) for n, host in enumerate(hosts)]
    return [
        stack.enter_context(net.start(protocol, cluster, f"--host=h{n}", *flags, scenario=scenario))
        for n, net in enumerate(nets)
    ]


def exact_replay(protocol, traces, processes):
    live = [process.terminate().expect(0) for process in processes]
    replayed = replay(protocol, traces)
    assert not replayed.summary["replay"]["truncated"]
    assert replayed.summary["digest"] == sum(outcome.summary["digest"] for outcome in live) % 2**64
    return live, replayed


def test_a_ring_converges_heals_after_a_partition_and_replays_exactly(tmp_path):
    with machines(3) as hosts, ExitStack() as stack:
        processes = start_all(stack, XRING, hosts, "ipv4", f"--record={tmp_path}", scenario=RING, keyed=True)
        time.sleep(3)
        hosts[2].cut_off()
        time.sleep(2)
        hosts[2].reconnect()
        time.sleep(6)
        live, replayed = exact_replay(XRING, tmp_path, processes)
    assert replayed.properties["ring_converged"]["held"]
    assert replayed.metrics["ring_stable_since_seconds"] > replayed.properties["ring_converged"]["at_seconds"] + 2
    assert not any("beyond loopback" in outcome.stderr for outcome in live)


@pytest.mark.parametrize("family, keyed", [("ipv4", False), ("ipv6", True)])
def test_a_partition_breaks_a_connection_and_nothing_from_before_follows_the_break(tmp_path, family, keyed):
    with machines(2) as hosts, ExitStack() as stack:
        sink, dripper = start_all(stack, CONFORMANCE, hosts, family, f"--record={tmp_path}", scenario=DRIP, keyed=keyed)
        sink.await_log("last from #1")
        jumps, breaks = sink.count_in_log(" to "), dripper.count_in_log("broken after")
        hosts[0].cut_off()
        dripper.await_log("broken after", times=breaks + 2)
        hosts[0].reconnect()
        sink.await_log(" to ", times=jumps + 1)
        live, replayed = exact_replay(CONFORMANCE, tmp_path, [dripper, sink])
    resumed_at = {int(number) - 1 for number in re.findall(r"from \d+ to (\d+)", replayed.stderr)}
    assert resumed_at <= {int(number) for number in re.findall(r"broken after (\d+)", replayed.stderr)}
    assert ("listening beyond loopback without --key_file" in live[0].stderr) != keyed


def test_a_connection_that_is_starved_outlasts_the_time_out_and_one_to_a_stopped_peer_does_not():
    scenario = DRIP.replace("dripper", "streamer").replace("500ms", "3s").replace("number: 20", "number: 1000")
    crowded = "table inet crowded { chain in { type filter hook input priority 0; meta length > 300 drop; }; }"
    with machines(2) as hosts, ExitStack() as stack:
        hosts[0].run("nft", "-f", "-", stdin=crowded)
        cluster = cluster_of(host.ipv4 for host in hosts)
        sink = stack.enter_context(Net(launcher=hosts[0].launcher).start(CONFORMANCE, cluster, "--host=h0", scenario=scenario))
        time.sleep(1)
        streamer = stack.enter_context(Net(launcher=hosts[1].launcher).start(CONFORMANCE, cluster, "--host=h1", scenario=scenario))
        time.sleep(5.5)
        assert streamer.count_in_log("broken") == 0
        sink.pause()
        hosts[0].reconnect()
        streamer.await_log("broken")
        sink.resume()
        assert "too_slow" not in sink.terminate().expect(0).dropped


def test_a_machine_that_cannot_be_found_or_is_not_this_one_is_named():
    with machines(1) as [host]:
        net = Net(launcher=host.launcher)
        unknown = net.run(XRING, cluster_of(["gone.invalid"]), "--host=h0", status=3)
        foreign = net.run(XRING, cluster_of(["192.0.2.9"]), "--host=h0", status=3)
        net.run(CONFORMANCE, cluster_of(["localhost"]), "--host=h0", scenario=probes("doubler", duration="1ms"))
    assert 'cluster.txtpb:1: hosts[0].address: cannot find "gone.invalid"' in unknown.stderr
    assert "cannot open 192.0.2.9:7000 for member 0" in foreign.stderr

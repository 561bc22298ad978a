"""manyways trace chrome and pcap."""

import json
import subprocess
from collections import Counter, defaultdict

import pytest

from tests.pages.runs import EMPTY, FAILING, HOSTILE, STALE_READ, STRANGER, dump, events_of, manyways, record
from tests.support.runtimes import Net, Sim

KADEMLIA = "protocols/kademlia/kademlia"


def packets(trace, *fields, flags=()):
    """As tshark reads them."""
    manyways("trace", "pcap", trace, trace / "all.pcap", *flags)
    checks = [f"-o{layer}.check_checksum:TRUE" for layer in ("ip", "udp", "tcp")]
    command = ["tshark", "-n", "-r", trace / "all.pcap", *checks, "-Tfields", *(f"-e{field}" for field in fields)]
    return [tuple(line.split("\t")) for line in subprocess.check_output(command, text=True).splitlines()]


def chrome(trace, *flags):
    return json.loads(manyways("trace", "chrome", trace, "-", *flags).stdout)["traceEvents"]


def receipts(trace):
    return [event for event in events_of(trace) if event["kind"] == "message"]


@pytest.mark.parametrize("runtime", [Sim(), Net()], ids=str)
def test_tshark_decodes_kademlia_as_bittorrents_dht(runtime):
    trace, outcome = record(runtime, KADEMLIA, "--duration=2500ms")
    read = packets(
        trace, "frame.protocols", "ip.checksum.status", "udp.checksum.status", "_ws.malformed", "bt-dht.bencoded.string"
    )
    decoded = [packet for packet in read if packet[0].endswith(":bt-dht")]
    assert len(read) == outcome.summary["messages"]
    # The system may hand out a port that tshark knows as another protocol's.
    assert len(decoded) >= len(receipts(trace)) * (1 if runtime == Sim() else 0.7) > 1000
    assert {packet[1:4] for packet in decoded} == {("1", "1", "")}
    assert any("find_node" in packet[4] for packet in decoded)


def test_a_run_without_its_codec_is_warned_of():
    trace, _ = record(Sim(), KADEMLIA, "--duration=1s", "--set=network.codec=false")
    assert "--set=network.codec=true" in manyways("trace", "pcap", trace, trace / "all.pcap").stderr


def test_packets_have_their_times_ends_and_envelopes():
    trace, outcome = record(Sim(), STALE_READ, FAILING, status=1)
    read = packets(trace, "frame.time_epoch", "ip.src", "ip.dst", "data.data", "frame.cap_len")
    whole = [packet for packet in read if packet[3]]
    expected = [
        (f"{one['at_seconds']:.9f}", f"10.0.0.{one['from']}", f"10.0.0.{one['node']}") for one in receipts(trace)
    ]
    assert [packet[:3] for packet in whole] == expected
    assert {bytes.fromhex(packet[3])[:2] for packet in whole} == {b"MW"}
    assert sum(packet[4] == "28" for packet in read) == outcome.summary["messages"] - len(whole) > 0
    some = packets(trace, "ip.src", "ip.dst", flags=["--members=5"])
    assert some == [packet[1:3] for packet in read if "10.0.0.5" in packet]


def test_reliable_messages_are_tcp_streams_without_holes():
    faults = "--set=faults[0].at=500ms,faults[0].lasts=1500ms,heal_at=2s,params.entries_per_snapshot=5,params.operations=60"
    trace = record(Sim(), STALE_READ, FAILING, faults, "--set=faults[0].nodes=[0,1,2,3,5,6],duration=8s")[0]
    segments = [packet for packet in packets(trace, "tcp.checksum.status", "tcp.analysis.flags") if packet[0]]
    assert segments == [("1", "")] * sum(one["reliable"] for one in receipts(trace)) != []


@pytest.mark.parametrize("delay", ["5ms", "0s"])
def test_each_flow_runs_forwards_from_a_slice_to_a_slice(delay):
    trace, _ = record(
        Sim(), STALE_READ, f"--set=duration=1s,heal_at=0s,network.constant={delay}", "--set=params.operations=5"
    )
    exported = chrome(trace)
    slices = defaultdict(list)
    for one in exported:
        if one["ph"] == "X":
            assert not slices[one["tid"]] or slices[one["tid"]][-1]["ts"] + 1 < one["ts"]
            slices[one["tid"]].append(one)
    assert sum(map(len, slices.values())) == len(events_of(trace))

    def event_at(flow):
        (around,) = [one for one in slices[flow["tid"]] if one["ts"] < flow["ts"] < one["ts"] + one["dur"]]
        return around["args"]["event"]

    events = {event["event"]: event for event in events_of(trace)}
    begins, ends = ({one["id"]: one for one in exported if one["ph"] == phase} for phase in "sf")
    assert len(begins) == len(ends) == len(receipts(trace))
    for key, end in ends.items():
        sender, receiver = events[event_at(begins[key])], events[event_at(end)]
        assert begins[key]["ts"] < end["ts"] and sender["node"] == receiver["from"]
        assert receiver["count"] in [output.get("count") for output in sender["outputs"] if "to" in output]


def test_losses_faults_facts_and_logs_are_marked():
    trace, outcome = record(Sim(), STALE_READ, FAILING, status=1)
    marks = Counter(one.get("cat") for one in chrome(trace) if one["ph"] in "ib")
    facts = sum(len(event.get("facts", [])) for event in events_of(trace))
    assert marks == {"loss": outcome.dropped["lost"], "fault": 4, "fact": facts, "log": len(outcome.log)}
    assert [entry["lasts_seconds"] for entry in dump(trace) if entry["kind"] == "fault"] == [pytest.approx(0.296)] * 4
    assert {one["args"]["name"] for one in chrome(trace, "--members=5") if one["name"] == "thread_name"} == {"#5 client"}


def test_strangers_text_and_an_empty_run_give_sound_files():
    trace, _ = record(Sim(), STRANGER, "--duration=1s", status=1)
    assert f"logs: {HOSTILE}" in [one["name"] for one in chrome(trace)]
    empty, _ = record(Sim(), STRANGER, scenario=EMPTY)
    assert [one["ph"] for one in chrome(empty)] == ["M"] and packets(empty, "frame.number") == []

"""manyways trace, which has none of the protocol's code."""

import csv
import json

import pytest

from tests.postmortem.commands import LEDGER, RAFT, XRING, dump, events, ledger, record, trace
from tests.support.runtimes import Sim


@pytest.fixture(scope="module")
def raft():
    return record(RAFT, "--duration=2s", "--set=heal_at=1s")


def test_info_and_verify_describe_a_whole_trace(raft):
    folder, recorded = raft
    info = json.loads(trace("info", folder, "--json").stdout)
    assert (info["protocol"], info["roles"], info["whole"]) == ("raft", {"server": 5, "client": 5}, True)
    assert info["bytes"] == recorded.summary["recording"]["bytes"] and info["events"] == len(events(folder))
    assert info["received"]["raft.Command"] == sum(event.get("type") == "raft.Command" for event in events(folder))
    assert "role client                   #5 to #9\n" in trace("info", folder).stdout
    assert trace("verify", folder).stdout == f"whole: {info['events']} events can be read\n"


def test_verify_names_a_cut():
    folder, _ = record(LEDGER, scenario=ledger())
    [file] = folder.iterdir()
    file.write_bytes(file.read_bytes()[:-9])
    assert f"  {file}: cut short at byte" in trace("verify", folder, status=1).stdout


def test_dump_decodes_protobuf_and_plain_structs(raft):
    commands = [event["message"] for event in events(raft[0]) if event.get("type") == "raft.Command"]
    assert (commands[0]["session"], commands[0]["sequence"]) == (0, 0) and commands[-1]["operation"]["key"] in "012"
    assert ": raft.Vote { term: 1 granted: true first_disk: 0 } from #" in trace("dump", raft[0], "--type=Vote").stdout

    ring, _ = record(XRING, "--duration=2s")
    found = next(event for event in events(ring) if event.get("type") == "xring.Found")
    assert found["message"]["find"]["origin"] == f"#{found['node']}" and found["message"]["find"]["hops"] >= 1


def test_dump_keeps_any_bytes():
    folder, _ = record(LEDGER, scenario=ledger(duration="100ms"))
    notes = [event["message"]["note"] for event in events(folder) if event.get("type") == "ledger.Deposit"]
    assert "even" in notes and {"hex": b'"odd"\n\xff'.hex()} in notes


def test_dump_filters_by_node_type_and_time(raft):
    def passes(event):
        types = {event.get("type")} | {output.get("type") for output in event["outputs"]}
        return event["node"] in (1, 2, 7) and 0.5 <= event["at_seconds"] <= 1.5 and types & {"raft.Answer", "raft.Appended"}

    filtered = dump(raft[0], "--members=1-2,7", "--type=Answer,raft.Appended", "--since=500ms", "--until=1.5s")
    assert filtered and filtered == list(filter(passes, events(raft[0])))


def test_a_derived_scenario_has_the_traces_delays_loss_and_crashes_at_a_thousand_times_the_nodes(tmp_path):
    (tmp_path / "truth.csv").write_text("0,10,30\n20,0,40\n30,50,0\n")
    network = f'network {{ file: "{tmp_path}/truth.csv" loss: 0.1 access_delay: "1ms" }} disk {{ sync_time: "3ms" }}'
    incident = 'schedule { at: "0.2s" crash: 1 } schedule { at: "0.4s" restart: 1 } faults { at: "5s" lasts: "2s" nodes: 2 partition {} }'
    folder, _ = record(LEDGER, scenario=ledger(duration="20s", more=network + incident))

    said = trace("scenario", folder, tmp_path / "incident.txtpb", "--scale=1000").stdout

    assert "3000 nodes for 20.000 s; crashes: 1, outages: 4, " in said
    rows = list(csv.reader((tmp_path / "incident.latency.csv").open()))
    assert [list(map(float, row[1:])) for row in rows[1:]] == [[2, 12, 32], [22, 2, 42], [32, 52, 2]]
    assert 'disk { sync_time: "3ms" }' in (tmp_path / "incident.txtpb").read_text()
    rerun = Sim().run(LEDGER, f"--scenario={tmp_path}/incident.txtpb", "--duration=500ms")
    restarted = {int(line.speaker[1:]) for line in rerun.log if line.nanoseconds == 400e6 and "opens" in line.text}
    assert restarted == set(range(1, 3000, 3))
    assert rerun.dropped["lost"] / rerun.summary["messages"] == pytest.approx(0.1, abs=0.015)
    assert "exists already" in trace("scenario", folder, tmp_path / "incident.txtpb", status=2).stderr


@pytest.mark.parametrize("protocol", [RAFT, XRING])
def test_a_derived_scenario_keeps_roles_and_parameters(tmp_path, protocol):
    folder, recorded = record(protocol)
    trace("scenario", folder, tmp_path / "again.txtpb")
    rerun = Sim().run(protocol, f"--scenario={tmp_path}/again.txtpb")
    assert rerun.summary["messages"] == pytest.approx(recorded.summary["messages"], rel=0.3)


@pytest.mark.parametrize(
    "words, error",
    [
        (["dmup"], 'dmup: is none of info, verify, dump, scenario, chrome and pcap; did you mean "dump"?'),
        (["dump", "--type=Vot"], '--type: there is no type "Vot"; did you mean "Vote"?'),
        (["dump", "--members=10"], "--members: there is no member 10; the scenario has 10"),
        (["dump", "--since=5"], '--since: "5" is not a time such as 2.5s'),
        (["info", "--members=1"], "--members: is not for info"),
        (["scenario"], "scenario: give the folder that --record wrote, and the file to write"),
    ],
)
def test_a_wrong_word_is_named(raft, words, error):
    assert trace(*words, raft[0], status=2).stderr == error + "\n"

"""manyways cluster."""

import json
import re

from tests.end_to_end.protocols import CONFORMANCE, XRING
from tests.support.process import Process
from tests.support.runtimes import replay


def start(folder, binary, scenario, *flags):
    (folder / "scenario.txtpb").write_text(scenario)
    command = ["tools/manyways", "cluster", binary, f"--scenario={folder}/scenario.txtpb", f"--out={folder}/a run"]
    return Process([*command, *flags], summary=folder / "none", env={})


def run(folder, binary, scenario, *flags, status=0):
    with start(folder, binary, scenario, *flags) as process:
        return process.wait().expect(status)


def test_processes_are_killed_and_restarted_as_the_scenario_says_and_keep_their_disks(tmp_path):
    scenario = """
    nodes: 2 duration: "3s" roles { name: "witness" count: 1 } roles { name: "promiser" count: 1 }
    schedule { at: "500ms" join: 1 } schedule { at: "1s" crash: 1 }
    schedule { at: "1.5s" restart: 1 } schedule { at: "2s" restart: 1 }
    """
    outcome = run(tmp_path, f"{CONFORMANCE}_net_uv", scenario)
    log = (tmp_path / "a run/log").read_text()
    assert log == outcome.stderr
    assert re.findall(r"host1 \| \S+ process (\w+)", log) == ["started", "killed"] * 2 + ["started"]
    lives = [(float(at), int(number)) for at, number in re.findall(r"host1 \| (\S+) #1 .* recovered (\d+)", log)]
    assert lives[-1][0] >= 2 and lives[-1][1] > 0
    assert json.loads((tmp_path / "a run/summaries/host0.json").read_text())["simulated_seconds"] == 3

    replayed = replay(CONFORMANCE, tmp_path / "a run/traces")
    assert [int(text.split()[1]) for text in replayed.said(1)] == [number for _, number in lives]


def test_the_replay_knows_that_the_nodes_of_a_killed_process_are_gone(tmp_path):
    scenario = """
    nodes: 6 duration: "5s" joins { over: "1s" } schedule { at: "600ms" crash: [2, 3] } schedule { at: "700ms" crash: 1 }
    params { heartbeat: "50ms" finger_refresh: "150ms" lookup_timeout: "300ms" stale_cycles: 10 }
    """
    assert "3 processes started, 1 killed" in run(tmp_path, f"{XRING}_net", scenario, "--processes=3").stdout
    assert replay(XRING, tmp_path / "a run/traces").properties["ring_converged"]["held"]


def test_a_process_that_fails_stops_the_others_and_gives_its_status(tmp_path):
    scenario = 'nodes: 2 duration: "1h" roles { name: "witness" count: 1 } roles { name: "throws" count: 1 }'
    assert "process exited with status 1" in run(tmp_path, f"{CONFORMANCE}_net", scenario, status=1).stderr


def test_ctrl_c_stops_every_process_cleanly(tmp_path):
    with start(tmp_path, f"{CONFORMANCE}_net", 'nodes: 3 duration: "1h" roles { name: "witness" }') as process:
        process.await_log("ready", times=3)
        process.press_ctrl_c().expect(0)
    assert not replay(CONFORMANCE, tmp_path / "a run/traces").summary["replay"]["truncated"]


def test_mistakes_are_named_before_anything_starts(tmp_path):
    binary = f"{XRING}_net"
    assert "absent: cannot run" in run(tmp_path, "./absent", "", status=2).stderr
    assert "scenario.txtpb:1" in run(tmp_path, binary, "nodez: 3", status=2).stderr
    assert "--processes: 2 at most" in run(tmp_path, binary, "nodes: 2", "--processes=3", status=2).stderr
    assert not (tmp_path / "a run").exists()
    run(tmp_path, binary, 'nodes: 1 duration: "1ms"')
    assert "is not empty" in run(tmp_path, binary, "nodes: 1", status=2).stderr


def test_a_kill_does_not_excuse_a_ring_that_never_converges(tmp_path):
    scenario = 'nodes: 3 duration: "1500ms" schedule { at: "1s" crash: 0 } heal_at: "1300ms" params { heartbeat: "5s" }'
    run(tmp_path, f"{XRING}_net", scenario)

    replayed = replay(XRING, tmp_path / "a run/traces", status=1)

    assert replayed.summary["replay"]["truncated"] and replayed.properties["ring_converged"]["failed"]

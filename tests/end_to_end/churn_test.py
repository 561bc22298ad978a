"""Churn from session lengths and from files, through the real binaries."""

import os
from pathlib import Path

import pytest

from tests.end_to_end.protocols import XRING
from tests.support.process import Process, new_folder
from tests.support.runtimes import Dist, Net, Sim, replay

RING = """
nodes: 40 duration: "8s" joins { over: "1s" } network { uniform { min: "20ms" max: "40ms" } }
params { heartbeat: "200ms" finger_refresh: "600ms" lookup_timeout: "1s" lookups_from: "2s" lookup_every: "1s" }
"""
# The last node by name begins down, so the first joins are over one member sooner.
SESSIONS = "peer,join,leave\n" + "".join(f"p{n},0,{n + 1}\np{n},{n + 9},\n" for n in range(39)) + "p39,20,\n"


def trace_churn(file: Path | str) -> str:
    return f'churn {{ from: "4s" trace {{ file: "{file}" unit: "s" time_scale: 0.1 }} }}'


def write_sessions(text: str = SESSIONS) -> Path:
    file = new_folder() / "sessions.csv"
    file.write_text(text)
    return file


@pytest.mark.parametrize("kind", ["sessions", "trace"])
def test_one_rank_and_three_give_the_result_of_the_simulator(kind):
    sessions = 'churn { from: "4s" weibull { scale: "5s" shape: 0.68 } }'
    scenario = RING + (sessions if kind == "sessions" else trace_churn(write_sessions()))
    expected = Sim().run(XRING, scenario=scenario).result

    assert expected["digest"] != Sim().run(XRING, scenario=RING).result["digest"]
    for ranks in (1, 3):
        assert Dist(ranks).run(XRING, scenario=scenario).result == expected


def test_a_run_replays_after_its_churn_file_is_deleted():
    file, recording = write_sessions(), new_folder()
    recorded = Sim().run(XRING, f"--record={recording}", scenario=RING + trace_churn(file))
    file.unlink()

    assert recorded.properties["ring_converged"]["held"]
    assert replay(XRING, recording).result == recorded.result


def test_ranks_that_read_different_files_of_one_name_are_stopped():
    scenario = new_folder() / "scenario.txtpb"
    scenario.write_text(RING + trace_churn("replaced by the flag"))
    dist = Dist(ranks=2)
    folders = [str(write_sessions(text).parent) for text in (SESSIONS, SESSIONS + "p39,15,16\n")]
    # The mpirun of Open MPI 5.0 crashes if it is given a command for each rank.
    in_own_folder = ["bash", "-c", 'cd "${@:1+${OMPI_COMM_WORLD_RANK:-$PMI_RANK}:1}" && exec "${@:3}"', "bash", *folders]
    rank = [str(Path(f"{XRING}_dist").resolve()), f"--scenario={scenario}", "--set=churn.trace.file=sessions.csv"]

    with Process([*dist.launcher(), *in_own_folder, *rank], summary=new_folder() / "none", env=dist.environment()) as process:
        assert "another scenario" in process.wait().expect(2).stderr


def test_a_deployment_warns_that_the_counts_differ():
    scenario = 'nodes: 2 duration: "0s"' + trace_churn(write_sessions())
    with Net().start(XRING, scenario=scenario) as process:
        assert "it has 40 nodes for 2 members" in process.wait().stderr


@pytest.mark.parametrize(
    ("nodes", "mean_seconds", "delay"), [(32, 20, "10ms"), (500, 2, "10ms")], ids=["ring_copes", "ring_is_swamped"]
)
def test_memory_stays_flat_over_a_hundred_turnovers(nodes, mean_seconds, delay):
    scenario = f"""
    nodes: {nodes} joins {{ over: "1s" }} network {{ constant: "{delay}" }}
    churn {{ from: "20s" exponential {{ mean: "{mean_seconds}s" }} }}
    params {{ heartbeat: "500ms" finger_refresh: "2s" lookup_timeout: "3s" lookups_from: "20s" lookup_every: "1s" }}
    """

    def peak_after(turnovers: int) -> int:
        outcome = Sim(threads=1).run(XRING, f"--duration={20 + mean_seconds * turnovers}s", scenario=scenario)
        return outcome.summary["peak_rss_bytes"]

    # The slack is a huge page and a little. The larger ring has 45,000 more lives, so 100 bytes for each would show.
    assert peak_after(100) - peak_after(10) < 2.5 * 2**20


@pytest.mark.skipif(not os.environ.get("MANYWAYS_DATA"), reason="MANYWAYS_DATA is not set")
def test_xring_lives_through_a_year_of_real_faults():
    file = f"{os.environ['MANYWAYS_DATA']}/churn/fault_trace.json"
    scenario = f"""
    nodes: 231 duration: "10m" joins {{ over: "1m" }} params {{ lookups_from: "4m" lookup_every: "10s" }}
    churn {{ from: "4m" trace {{ file: "{file}" unit: "d" time_scale: 1e-5 }} }}
    """
    assert 0.5 < Sim().run(XRING, scenario=scenario).metrics["lookup_success_rate"] < 1

"""The frozen program, in every runtime."""

from itertools import cycle

import pytest

from tests.compatibility.stored import ARCHIVE, cluster_on_free_ports, scenario_flag, table
from tests.postmortem.commands import run
from tests.support.loopback import LOOPBACK, open_socket
from tests.support.runtimes import Dist, Net, ReplayOf, Sim, key_file, replay

DIGESTS = table("scenarios/digests.txt")
HOST = "tests/compatibility/archive_host"
EXACT_MODES = "barrier master null onestep".split()
PARTITIONS = "auto round_robin random block key latitude longitude parallels regions latency traffic".split()


def expect_a_whole_tour(outcome):
    """The inspector finishes only if all its checks hold."""
    counts = {name: outcome.metrics[name] for name in ("starts", "finished", "operations", "crashes", "gaps")}
    assert counts == {"starts": 5, "finished": 3, "operations": 12, "crashes": 0, "gaps": 0}
    assert outcome.metrics["round_trip_seconds"]["count"] == 12
    verdicts = {name: verdict["held"] for name, verdict in outcome.properties.items()}
    assert verdicts == {"linearizable": True, "served": True, "timed_out": False}
    assert [(line.severity, line.text) for line in outcome.log_of(2)] == [
        ("W", "a duration: 1.5s, a time: 2s"),
        ("E", "an address: #2"),
        ("I", "has finished"),
    ]


@pytest.mark.parametrize("runtime", [Sim("heap"), Sim(threads=2), Dist(2), ReplayOf(Sim())], ids=repr)
def test_the_built_in_scenario_is_the_tour(runtime):
    outcome = runtime.run(ARCHIVE)
    expect_a_whole_tour(outcome)
    assert outcome.summary["digest_hex"] == DIGESTS["tour"]


@pytest.mark.parametrize("sync, partition", list(zip(cycle(EXACT_MODES), PARTITIONS)))
def test_every_mode_and_partition_gives_the_stored_digest(sync, partition):
    outcome = Dist(2).run(ARCHIVE, scenario_flag("places"), f"--sync={sync}", f"--partition={partition}")
    assert outcome.summary["digest_hex"] == DIGESTS["places"]


def test_its_network_model_runs_on_ranks():
    outcome = Dist(2).run(ARCHIVE, scenario_flag("own_model"), "--sync=onestep", "--partition=latency")
    assert outcome.summary["digest_hex"] == DIGESTS["own_model"]


def test_the_tour_runs_on_the_stored_cluster_and_replays(tmp_path):
    cluster, ports = cluster_on_free_ports("cluster.txtpb")
    flags = [f"--cluster={cluster}", f"--record={tmp_path}", "--duration=1h"]
    with Net("asio").start(ARCHIVE, *flags, "--host=east") as east, open_socket() as stranger:
        east.await_log("opens with 0 keys", times=2)
        stranger.sendto(b"no letter of the codec's", (LOOPBACK, ports[1]))
        assert stranger.recv(100) == b"?"
        with Net("uv").start(ARCHIVE, *flags, "--host=west") as west:
            west.await_log("has finished", times=3)
            digests = [process.terminate().expect(0).summary["digest"] for process in (west, east)]

    replayed = replay(ARCHIVE, tmp_path)
    expect_a_whole_tour(replayed)
    assert replayed.summary["digest"] == sum(digests) % 2**64


def test_its_observers_hear_of_gaps(tmp_path):
    Sim().run(ARCHIVE, f"--record={tmp_path}")
    outcome = replay(ARCHIVE, tmp_path, "--members=1-4")
    assert outcome.metrics["gaps"] == 1
    assert outcome.properties["served"]["abstained"]
    # The node that is left out is no client.
    assert outcome.properties["linearizable"]["held"]


def test_its_keepers_describe_their_state(tmp_path):
    Sim().run(ARCHIVE, f"--record={tmp_path}")
    assert "0 keys" in run(f"{ARCHIVE}_replay", "--debug", tmp_path, stdin="goto 1\nstate 0\n").stdout


def test_a_host_program_keeps_its_disk_and_replays(tmp_path):
    cluster, ports = cluster_on_free_ports("cluster.txtpb")
    scenario = scenario_flag("tour").removeprefix("--scenario=")

    def host(name, status=0):
        folders = [tmp_path / "disks", tmp_path / "traces"]
        return run(HOST, scenario, cluster, name, key_file(), *folders, ports[4], status=status)

    assert host("east").stdout == f"#0 at {LOOPBACK}:{ports[0]} has x\n"
    assert host("east").stdout == f"#0 at {LOOPBACK}:{ports[0]} has xx\n"
    assert "opens with 1 keys" in replay(ARCHIVE, tmp_path / "traces").said(0)
    assert "north" in host("north", status=2).stderr
    with open_socket(ports[0]):
        assert str(ports[0]) in host("east", status=3).stderr

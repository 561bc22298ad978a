"""`manyways network`, and runs on the public data sets, whose right values are in their README."""

import json
import os
import random
import subprocess

import pytest

from tests.end_to_end.protocols import PING, XRING
from tests.support.process import PATIENCE_SECONDS
from tests.support.runtimes import Dist, Sim

DATA = os.environ.get("MANYWAYS_DATA")
needs_data = pytest.mark.skipif(not DATA, reason="MANYWAYS_DATA is not set")

PLANETLAB, SEATTLE = "latency/PlanetLabData_1", "latency/SeattleData_1"
ROCKETFUEL = "topology/rocketfuel-1221.latencies.intra"
OPTIONS = {PLANETLAB: {"round_trip": "true"}, SEATTLE: {"round_trip": "true", "unit": "s"}}
SITES = {
    PLANETLAB: 490,
    SEATTLE: 99,
    "latency/aws-latencies.csv": 13,
    "topology/Abilene.gml": 11,
    "topology/Cogentco.gml": 197,
    "topology/Geant2012.graphml": 40,
    "topology/graph-compressed.gml": 1,
    "topology/topo-0.alt": 100,
    "topology/topo-0-big.alt": 1000,
    "topology/brite-bottomup.brite": 100,
    ROCKETFUEL: 108,
    "places/median_p2psim.syscoord": 1740,
    "places/cities.csv": 241,
}


def manyways(*words, status=0):
    run = subprocess.run(["tools/manyways", *map(str, words)], capture_output=True, text=True, timeout=PATIENCE_SECONDS)
    assert run.returncode == status, run.stderr
    return run


def describe(file, *flags):
    options = [f"--{name}={value}" for name, value in OPTIONS.get(file, {}).items()]
    return json.loads(manyways("network", f"{DATA}/{file}", *options, *flags, "--json").stdout)


@needs_data
@pytest.mark.parametrize(
    "file, source, target, one_way_ms",
    [
        (PLANETLAB, 0, 3, 60.71),
        (SEATTLE, 0, 1, 85),
        (SEATTLE, 1, 0, 60),
        ("latency/aws-latencies.csv", "London", "Tokyo", 104),
        ("topology/Abilene.gml", "New York", "Seattle", 23.364),
        ("topology/Geant2012.graphml", "PT", "GR", 15.759),
        ("topology/graph-compressed.gml", 0, 0, 1),
        ("topology/topo-0.alt", 0, 99, 90),
        ("topology/topo-0-big.alt", 0, 999, 342),
        ("topology/brite-bottomup.brite", 0, 99, 4.135),
        (ROCKETFUEL, "Townsville,+Australia4282", "Perth,+Australia4160", 36),
        ("places/median_p2psim.syscoord", 0, 1, 194.816),
        ("places/cities.csv", "Adelaide", "Albany", 85.513),
    ],
)
def test_gives_the_published_delay(file, source, target, one_way_ms):
    assert describe(file, f"--from={source}", f"--to={target}")["one_way_ms"] == pytest.approx(one_way_ms, abs=0.0005)


@needs_data
@pytest.mark.parametrize(
    "file, expected, warning",
    [
        (PLANETLAB, {"min_ms": pytest.approx(0.086 / 2), "max_ms": pytest.approx(2984 / 2, abs=0.25)}, None),
        (SEATTLE, {}, "65 unmeasured"),
        ("topology/Cogentco.gml", {"links": 245}, "11 sites"),
        ("topology/Geant2012.graphml", {}, "3 sites"),
        ("topology/topo-0.alt", {"links": 166, "transit_sites": 4}, None),
        ("topology/topo-0-big.alt", {"links": 1810, "transit_sites": 40}, None),
        (ROCKETFUEL, {"components": 3, "largest_component": 104}, "3 pieces"),
    ],
)
def test_copes_with_what_is_awkward(file, expected, warning):
    description = describe(file)

    assert {key: description[key] for key in expected} == expected
    assert [warning in line for line in description["warnings"]] == ([True] if warning else [])


@needs_data
def test_seconds_read_as_milliseconds_get_a_warning_that_names_the_option():
    assert "network.unit" in manyways("network", f"{DATA}/{SEATTLE}").stderr


@needs_data
@pytest.mark.parametrize("file", SITES)
def test_xring_converges_with_one_digest_on_one_and_three_ranks(file):
    # Three ranks meet once for each least delay, so the usual access delay would make this ten times as slow.
    scenario = 'nodes: 150 duration: "100s" joins { over: "10s" } network { placement: BY_WEIGHT access_delay: "5ms" }'
    flags = [f"--network={DATA}/{file}", *(f"--set=network.{key}={value}" for key, value in OPTIONS.get(file, {}).items())]

    one, three = (Dist(ranks).run(XRING, *flags, scenario=scenario) for ranks in (1, 3))

    assert one.properties["ring_converged"]["held"]
    assert three.result == one.result
    assert describe(file)["sites"] == SITES[file]


def test_describes_a_file_whatever_its_name_and_a_run_says_the_same(tmp_path):
    file = tmp_path / "picture.png"
    file.write_text("oslo rome 40\nrome cairo 60\nlima quito 10\n")

    text = manyways("network", file, "--round_trip", "--from=oslo", "--to=cairo")
    described = json.loads(manyways("network", file, "--round_trip", "--json").stdout)
    run = Sim().run(XRING, f"--network={file}", "--set=network.round_trip=true")

    assert "least 20.000 ms, median 30.000 ms, greatest 50.000 ms" in text.stdout
    assert text.stdout.endswith("oslo to cairo: 50.000 ms\n")
    assert (described["sites"], described["links"], described["components"]) == (5, 3, 2)
    (line,) = [line for line in run.stderr.splitlines() if line.startswith("network: ")]
    assert described["assumptions"] and all(assumption in line for assumption in described["assumptions"])
    assert text.stderr in run.stderr and "2 pieces" in text.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheets_file_gives_the_clean_result_and_a_guessed_code_page_is_owned_up_to(tmp_path, encoding):
    (tmp_path / "saved").write_bytes("Pings\r\n\r\n;Köln;Åre\r\nKöln;0;12,5\r\nÅre;13;0".encode(encoding))

    described = json.loads(manyways("network", tmp_path / "saved", "--from=Köln", "--to=Åre", "--json").stdout)

    assert (described["sites"], described["one_way_ms"]) == (2, 12.5)
    assert any("Windows-1252" in line for line in described["assumptions"]) == (encoding == "cp1252")


def test_flags_and_fields_settle_what_a_file_leaves_open(tmp_path):
    (tmp_path / "own").write_text("asker,answerer,hops,took\noslo,cork,7,18\noslo,cork,9,30\noslo,cork,9,20\n")
    flags = ["--columns=asker,answerer,took", "--format=measurements", "--from=oslo", "--to=cork"]
    fields = 'columns: "asker,answerer,took" format: "measurements" access_delay: "0s"'

    run = Sim().run(PING, scenario=f'nodes: 2 duration: "5s" network {{ file: "{tmp_path}/own" {fields} }}')

    assert manyways("network", tmp_path / "own", *flags).stdout.endswith("20.000 ms\n")
    assert run.summary["metrics"]["round_trip_seconds"]["max"] == pytest.approx(0.04)


@pytest.mark.parametrize("setting", ["unit=ms", "round_trip=false"])
def test_even_a_default_contradicts_a_file_once_it_is_written_out(tmp_path, setting):
    (tmp_path / "pings").write_text("RTT (us),a,b\na,0,800\nb,800,0\n")

    Sim().run(PING, "--duration=5s", f"--network={tmp_path}/pings")
    run = Sim().run(PING, f"--network={tmp_path}/pings", f"--set=network.{setting}", status=2)

    assert "pings:1: " in run.stderr and "contradicts" in run.stderr
    assert "contradicts" in manyways("network", tmp_path / "pings", f"--{setting}", status=2).stderr


def test_one_stray_byte_in_a_scenario_is_named(tmp_path):
    (tmp_path / "sites").write_text(",Zürich,Malmö\nZürich,0,12\nMalmö,12,0\n")
    scenario = 'nodes: 2 network { file: "sites" nodes { members: "0" sites: ["Zürich"] } }\n'
    (tmp_path / "stray").write_bytes(scenario.encode() + b"# At the caf\xe9.\n")

    run = Sim().run(PING, f"--scenario={tmp_path}/stray", status=2)

    assert "stray:2: the text is not UTF-8, so all of the file was read as Windows-1252" in run.stderr


def test_a_trace_with_dates_runs_as_one_with_seconds(tmp_path):
    (tmp_path / "dates").write_text("node,time,event\n0,1/31/2025 23:59:50,up\n1,2/1/2025 0:00:02,down\n")
    (tmp_path / "seconds").write_text("node,time_s,event\n0,0,up\n1,12,down\n")

    dates, seconds = (Sim().run(PING, "--duration=30s", f"--set=churn.trace.file={tmp_path}/{name}") for name in ("dates", "seconds"))

    assert dates.summary["digest"] == seconds.summary["digest"] != Sim().run(PING, "--duration=30s").summary["digest"]


@pytest.mark.parametrize("scenario", [r'network { file: "\x1b[2J" }', r'roles { name: "\x1b[2J" }', 'network { format: "\u202e" file: "x" }', "nodes: \u009b"])
def test_errors_escape_control_characters(scenario):
    message = Sim().run(PING, scenario=scenario, status=2).stderr

    assert message.replace("\n", "").isprintable() and "\\" in message


def test_a_slow_load_shows_its_progress_and_stops_at_ctrl_c(tmp_path):
    draws = random.Random(1)
    rows = (f"{site} {draws.randrange(site)} {draws.randint(1, 20)}\n" for site in range(1, 50_000) for _ in range(3))
    (tmp_path / "tangle").write_text("from to delay\n" + "".join(rows))

    with Sim().start(XRING, f"--network={tmp_path}/tangle", "--nodes=50000", "--set=network.slow_loading=true") as process:
        process.await_log("tangle: finding shortest paths, ")
        outcome = process.press_ctrl_c().expect(130)

    assert outcome.stderr.endswith("; interrupted\n")


def test_describes_a_generated_network():
    described = json.loads(manyways("network", "--generate=transit_stub { stub_routers: 2 }", "--json").stdout)

    assert (described["sites"], described["transit_sites"], described["components"]) == (16 * 7, 16, 1)


@pytest.mark.parametrize(
    "words, complaint",
    [
        ([], "Usage: manyways COMMAND"),
        (["netwrok"], 'did you mean "network"?'),
        (["network"], "give one network"),
        (["network", "absent"], "absent: no such file"),
        (["network", "FILE", "--summary=-"], "--summary: unknown flag"),
        (["network", "FILE", "--unit=min"], '--unit: unknown unit "min"'),
        (["network", "FILE", "--from=oslo"], "give both"),
        (["network", "FILE", "--from=oslo", "--to=roma"], 'has no site "roma"; did you mean "rome"?'),
        (["network", "FILE", "--from=oslo", "--to=lima"], "different pieces"),
        (["network", "--generate=loss: 1"], "write transit_stub"),
    ],
)
def test_refuses_bad_arguments(tmp_path, words, complaint):
    (tmp_path / "links").write_text("oslo rome 40\nlima quito 10\n")

    assert complaint in manyways(*(tmp_path / "links" if word == "FILE" else word for word in words), status=2).stderr

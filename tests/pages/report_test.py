"""--report, in a browser."""

import json
import subprocess

import pytest
from selenium.webdriver import Keys

from tests.pages.runs import CHURN, EMPTY, FAILING, HOSTILE, STALE_READ, STRANGER, XRING, record
from tests.support.process import new_folder
from tests.support.runtimes import Dist, Net, Sim, replay


def report(runtime, protocol, *flags, **options):
    file = new_folder() / "report.html"
    return file, runtime.run(protocol, f"--report={file}", *flags, **options).summary


def whole(text):
    return int(text.replace(",", ""))


@pytest.fixture(scope="module")
def churn():
    return report(Sim(), XRING, CHURN)


def test_its_figures_are_the_summarys(page, churn):
    file, summary = churn
    page.open(file)
    assert page.text("#verdict") == "✓ Passed: 1 property held"
    assert (whole(page.text("#events")), page.text("#digest")) == (summary["events"], summary["digest_hex"])
    assert sum(whole(row[0]) for row in page.table("#types").values()) == summary["messages"]
    assert page.table("#types")["xring.Heartbeat"][3] == "32 B"
    assert whole(page.table("#dropped")["lost"][0]) == summary["dropped"]["lost"]
    assert whole(page.table("#totals")["lookups"][0]) == summary["metrics"]["lookups"]
    hops = summary["metrics"]["lookup_hops"]
    assert [float(cell.replace(",", "")) for cell in page.table("#statistics")["lookup_hops"]] == pytest.approx(
        [hops[key] for key in ("count", "mean", "p50", "p99", "max")], rel=1e-3
    )


def test_so_are_those_of_its_charts(page, churn):
    file, summary = churn
    page.open(file)
    points = "chart.data.datasets[0].data"
    assert sum(0.05 * point["y"] for point in page.chart("Events", points)) == pytest.approx(summary["events"])
    bars = page.chart("lookup_hops: distribution", points)
    assert sum(bar["x"] * bar["y"] / 100 for bar in bars) == pytest.approx(summary["metrics"]["lookup_hops"]["mean"])
    assert page.chart("lookup_hops: cumulative distribution", points)[-1]["y"] == 100
    median = next(point for point in page.chart("lookup_seconds: cumulative distribution", points) if point["y"] >= 50)
    assert median["x"] == pytest.approx(1000 * summary["metrics"]["lookup_seconds"]["p50"])
    assert page.chart("lookup_seconds", "[chart.scales.x, chart.scales.y].map((s) => s.options.title.text)") == [
        "time (s)",
        "ms",
    ]


def test_each_nodes_load_is_shown(page, churn):
    assert "load: by node" not in page.open(churn[0]).chart_titles()
    file, summary = report(Sim(), XRING, "--set=cpu_costs[0]={ receive { per_message: '1ms' } }")
    loads = page.open(file).chart("load: by node", "chart.data.datasets[0].data")
    busiest = max(loads, key=lambda point: point["y"])
    assert (len(loads), busiest["x"]) == (summary["nodes"], summary["cpu"]["busiest_node"])
    assert busiest["y"] == pytest.approx(100 * summary["cpu"]["max_load"])


def test_its_command_repeats_the_run(page, tmp_path):
    odd = tmp_path / "it's $a \n.txtpb"
    odd.write_text('nodes: 5 duration: "2s" seed: 18446744073709551615')
    file, summary = report(Sim(), XRING, f"--scenario={odd}", "--set=params.heartbeat=100ms,duration=20s")
    assert "seed 18446744073709551615" in page.open(file).text("h1")
    again = subprocess.run(["bash", "-c", page.text("#command") + " --summary=-"], capture_output=True)
    assert json.loads(again.stdout)["digest"] == summary["digest"]


def test_charts_are_filtered_and_zoom_together(page, churn):
    page.open(churn[0])
    page.find("#filter").send_keys("LOOKUP_h")
    assert page.chart_titles("#course") == ["lookup_hops"]
    page.find("#filter").send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE)
    shown = "[chart.scales.x.min, chart.scales.x.max]"
    page.drag_across(page.canvas("Events"), -50, 100)
    begin, end = page.chart("Nodes up", shown)
    assert 2 < begin < 5 < end < 8
    page.find("#to").send_keys(Keys.CONTROL, "a", Keys.NULL, "9", Keys.ENTER)
    assert page.chart("Events", shown) == [pytest.approx(begin, rel=1e-4), 9]
    page.find("#whole").click()
    assert page.chart("Events", shown) == [0, 10]


def test_it_saves_its_series_and_its_charts(page, tmp_path):
    file, _ = report(Sim(), XRING, f"--series={tmp_path}/s.csv")
    assert page.open(file).download("#csv", "xring-series.csv") == (tmp_path / "s.csv").read_bytes()
    assert page.download("figure button", "Nodes-up.png").startswith(b"\x89PNG")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_it_fits_a_narrow_screen_in_either_scheme(page, churn, scheme):
    page.open(churn[0], width=360, scheme=scheme)
    assert not page.scrolls_sideways()
    assert page.run("return getComputedStyle(document.body).backgroundColor").startswith("rgb(255") == (
        scheme == "light"
    )
    assert page.pixels_of(page.canvas("Events"), "series0") > 100


def test_a_failure_comes_first_and_its_faults_are_marked(page):
    file, summary = report(Sim(), STALE_READ, FAILING, status=1)
    page.open(file)
    assert page.text("#verdict strong") == "✗ Failed: linearizable"
    assert summary["properties"]["linearizable"]["explanation"] in page.text("#verdict")
    assert page.table("#faults") == {"partition from #4": ["#0, #1, #2, #3", "0.264 s", "0.56 s"]}
    is_marked = """{
        const copy = new OffscreenCanvas(chart.width, 1).getContext("2d");
        copy.drawImage(chart.canvas, 0, -Math.round(chart.chartArea.bottom + 4));
        const { data } = copy.getImageData(0, 0, chart.width, 1);
        const pixels = [0.2, 0.4, 0.7].map((time) => 4 * Math.round(chart.scales.x.getPixelForValue(time)));
        return pixels.map((at) => data[at] > data[at + 2] + 50) }"""
    assert page.chart("Events", f"(() => {is_marked})()") == [False, True, False]


def test_a_sweeps_failures_are_grouped(page):
    file, summary = report(Sim(), STALE_READ, FAILING, "--seed=485", "--sweep=40", status=1)
    failures = summary["sweep"]["failures"]
    page.open(file)
    assert page.text("#verdict strong") == f"✗ {len(failures)} of 40 seeds failed"
    assert page.text(".failure-group h3").startswith(f"linearizable: {len(failures)} seed")
    assert page.texts(".failure-group .command") == [failure["command"] for failure in failures[:20]]
    assert "--report" not in failures[0]["command"]


def test_a_relaxed_run_shows_its_ranks(page):
    file, summary = report(Dist(3), XRING, "--nodes=200", "--sync=smr", "--relax=50ms")
    sync = summary["sync"]
    page.open(file)
    assert page.text("#command").startswith("mpirun -n 3 ")
    assert [whole(row[1]) for row in page.table("#rank-times").values()] == [rank["events"] for rank in sync["by_rank"]]
    assert (
        sum(whole(cell) for row in page.table("#between-ranks").values() for cell in row if cell)
        == sync["remote_messages"]
    )
    values = "chart.data.datasets[0].data.map((point) => point.y)"
    assert 0.05 * sum(page.chart("Slow messages", values)) == pytest.approx(sync["slow_messages"])
    assert max(page.chart("Window of relaxation", values)) == pytest.approx(50)
    assert page.chart("Where each rank's time went", "chart.data.datasets.length") == 6


def test_a_run_on_sockets_and_its_replay_have_one_each(page, tmp_path):
    trace, outcome = record(Net(), XRING, "--duration=1500ms", f"--report={tmp_path}/net.html")
    replay(XRING, trace, f"--report={tmp_path}/replay.html")
    for name, about in (("net", "run on sockets"), ("replay", "replay")):
        assert about in page.open(tmp_path / f"{name}.html").text("h1")
        assert sum(whole(row[0]) for row in page.table("#types").values()) == outcome.summary["messages"]
    assert "One-way delay: cumulative distribution" in page.chart_titles()


def test_places_are_on_a_map(page, tmp_path):
    (tmp_path / "places.csv").write_text(
        "name,latitude,longitude\n</script><b>,59.9,10.7\nLima,-12,-77\nPerth,-32,115.9\n"
    )
    page.open(report(Sim(), XRING, f"--network={tmp_path}/places.csv", "--duration=4s")[0])
    sites = page.chart(
        "Sites, with an area that shows their members", "chart.data.datasets[0].data.map((p) => [p.x, p.y])"
    )
    assert sites == [[10.7, 59.9], [-77, -12], [115.9, -32]]
    assert page.table("#sites") == {"</script><b>": ["6"], "Lima": ["5"], "Perth": ["5"]}


def test_its_size_does_not_follow_the_networks():
    file, _ = report(
        Sim(), XRING, "--set=nodes=50000,duration=1s,joins.over=1h,network={globe {places: 50000}}", status=1
    )
    assert file.stat().st_size < 1 << 20


def test_strangers_text_stays_text(page):
    page.open(report(Sim(), STRANGER, status=1)[0])
    assert page.text("#verdict strong") == f"✗ Failed: always {HOSTILE}"
    assert page.text("h1").startswith(HOSTILE) and HOSTILE in page.table("#totals") and HOSTILE in page.chart_titles()
    assert page.texts("img") == []


def test_an_empty_run_says_so(page):
    page.open(report(Sim(), STRANGER, scenario=EMPTY)[0])
    assert page.text("#verdict") == "The run is empty: no node had an event"
    assert page.chart_titles() == []

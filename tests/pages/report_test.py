"""--report, in a browser."""

import json
import re
import subprocess

import pytest
from selenium.webdriver import Keys

from tests.pages.picture import BLUE, DARK, ORANGE, WHITE
from tests.pages.runs import CHURN, EMPTY, FAILING, HOSTILE, STALE_READ, STRANGER, XRING, record
from tests.support.process import new_folder
from tests.support.runtimes import Dist, Net, Sim, replay

RANGE = "[chart.scales.x.min, chart.scales.x.max]"


def report(runtime, protocol, *flags, **options):
    file = new_folder() / "report.html"
    return file, runtime.run(protocol, f"--report={file}", *flags, **options).summary


def whole(text):
    return int(text.replace(",", ""))


@pytest.fixture(scope="module")
def churn():
    return report(Sim(), XRING, CHURN)


@pytest.fixture(scope="module")
def faulty():
    """Ten seconds, with partitions from 1 to 2, from 4 to 5 and from 8 to 9."""
    scenario = """nodes: 7 duration: "10s" heal_at: "9s" roles { name: "server" count: 5 } roles { name: "client" }"""
    for node, at in enumerate((1, 4, 8)):
        scenario += f' faults {{ at: "{at}s" lasts: "1s" nodes: [{node}] partition {{}} }}'
    return report(Sim(), STALE_READ, scenario=scenario)[0]


def zoom(page, begin, end):
    page.type_into("#from", begin, Keys.TAB)
    page.type_into("#to", end)


def button_of(title):
    return f"figure:has(canvas[aria-label='{title}']) button"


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
    curve = page.chart("load: cumulative distribution", "chart.data.datasets[0].data")
    for load in (point["y"] for point in loads):
        share = 100 * sum(point["y"] <= load for point in loads) / len(loads)
        assert max(point["y"] for point in curve if point["x"] <= load) == pytest.approx(share, abs=0.5)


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
    page.type_into("#filter", "sent messages")
    assert page.chart_titles("#course") == ["Messages sent"]
    page.type_into("#filter", "")
    page.drag_across(page.canvas("Events"), -50, 100)
    begin, end = page.chart("Nodes up", RANGE)
    assert 2 < begin < 5 < end < 8
    page.type_into("#to", "9")
    assert page.chart("Events", RANGE) == [begin, 9]
    page.find("#whole").click()
    assert page.chart("Events", RANGE) == [0, 10]


def test_the_chart_of_faults_has_only_those_of_the_range(page, faulty):
    bars = "chart.data.datasets[0].data.map((bar) => bar.x)"
    assert page.open(faulty).chart("Faults", bars) == [[1, 2], [4, 5], [8, 9]]
    zoom(page, "3", "4.5")
    assert page.chart("Faults", bars) == [[4, 4.5]]
    assert "No fault in this range" in page.texts_drawn_by(lambda: zoom(page, "2", "4"))
    assert page.pixels_of(page.canvas("Faults"), "alarm") == 0


def test_a_range_is_typed_in_either_order(page, faulty):
    zoom(page.open(faulty), "1", "2")
    page.type_into("#from", "6", Keys.TAB)
    assert page.value("#from") == "6" and "“from” is before “to”" in page.text("#range-message")
    page.type_into("#to", "7")
    assert page.chart("Events", RANGE) == [6, 7] and page.text("#range-message") == ""
    page.type_into("#to", "3")
    page.type_into("#from", "2")
    assert page.chart("Events", RANGE) == [2, 3]


def test_a_range_takes_the_durations_that_flags_take(page):
    page.open(report(Sim(), STRANGER, "--duration=10m", status=1)[0])
    spellings = {"5m": 300, "1m30s": 90, "0.1h": 360, ".001d": 86.4, "2s500ms": 2.5, "1500000us": 1.5, "7": 7}
    spellings |= {"2500000\u00b5s": 2.5, "3500000\u03bcs": 3.5, "4000000000ns": 4, " 1m 5 s ": 65, "1e2": 100, "": 600}
    for text, seconds in spellings.items():
        page.type_into("#to", text)
        assert (page.chart("Events", RANGE), page.text("#range-message")) == ([0, pytest.approx(seconds)], ""), text


def test_a_range_that_cannot_be_shown_gets_a_message(page, faulty):
    zoom(page.open(faulty), "1", "2")
    for text in ("soon", "1,5", "1s1m", "1m30", "ms"):
        page.type_into("#to", text)
        assert page.text("#range-message").startswith(f"“{text}” is not a time") and page.value("#to") == text
    assert page.chart("Events", RANGE) == [1, 2]
    page.type_into("#to", "5m")
    assert (page.chart("Events", RANGE), page.text("#range-message")) == ([1, 10], "The run lasts from 0 to 10 s.")
    page.type_into("#from", "5m")
    assert (page.chart("Events", RANGE), page.text("#range-message")) == ([1, 10], "The run lasts from 0 to 10 s.")


def test_a_hidden_line_stays_hidden(page, faulty):
    title = "Messages sent"
    first, second = page.open(faulty).chart(title, "chart.data.datasets.map((line) => line.label)")[:2]
    page.click_legend(title, 0)
    for redraw in (lambda: zoom(page, "2", "6"), page.turn_dark):
        redraw()
        assert page.chart(title, "[0, 1].map((line) => chart.isDatasetVisible(line))") == [False, True]
    saved = page.save_png(button_of(title), "Messages-sent.png")
    assert saved.colours[BLUE] == 0 < saved.colours[ORANGE] and first not in saved.texts and second in saved.texts
    page.type_into("#filter", title)
    printed = page.texts_drawn_by(page.print)
    assert printed.count(first) < printed.count(second)
    page.click_legend(title, 0)
    page.click_legend(title, 1, times=2)
    assert page.chart(title, f"[chart.isDatasetVisible(0), {RANGE}]") == [True, [2, 6]]


def test_a_range_within_one_slice_shows_that_slices_values(page, churn):
    whole_run = page.open(churn[0]).chart("Events", "chart.data.datasets[0].data.map((point) => point.y)")
    for begin, end, row in (("5.001", "5.002", 100), ("0", "1us", 0), ("9.999", "10", 199)):
        zoom(page, begin, end)
        assert page.chart("Events", "chart.data.datasets[0].data.map((point) => point.y)") == [whole_run[row]] * 2
        assert min(page.pixels_of(page.canvas(title), "series0") for title in ("Events", "Nodes up")) > 100
    assert "each step is one value for 50 ms" in page.text("#resolution")
    assert "No value in this range" in page.texts_drawn_by(lambda: zoom(page, "0", "1ms"))


def test_a_saved_chart_has_a_title_and_is_light(page, faulty):
    saved = page.open(faulty, scheme="dark").save_png(button_of("Events"), "Events.png")
    assert {"Events", f"raft, {page.text('h1 small')}"} <= set(saved.texts)
    assert saved.background == WHITE and saved.colours[BLUE] > 1000


def test_it_is_printed_light_from_a_dark_screen(page, faulty):
    printed = page.open(faulty, scheme="dark").print(pages=2)
    assert (printed.background, printed.colours[DARK]) == (WHITE, 0) and printed.colours[BLUE] > 100
    assert "Nodes up" in printed.texts
    assert page.pixels_of(page.canvas("Events"), "paper") > 50_000


def test_every_tooltip_has_a_unit(page, faulty):
    page.open(faulty)
    assert any(re.fullmatch(r"[\d,]+ events / s", text) for text in page.texts_drawn_by(lambda: page.hover("Events", 300, 100)))
    assert page.tooltips()["Faults"].endswith(" | 1 s to 2 s | #0")

    flags = ["--sync=smr", "--relax=50ms", "--set=network.loss=0.01,cpu_costs[0]={ receive { per_message: '10us' } }"]
    tooltips = page.open(report(Dist(2), XRING, *flags)[0]).tooltips()
    assert [text for text in tooltips.values() if not re.search(r"\d(%| [a-zA-Zµ])[^\d]*$", text)] == []
    units = {"Nodes up": "nodes", "Bytes sent": "kB / s", "lookup_seconds": "ms", "lookup_hops": "hops"}
    units |= {"Messages by type": "messages", "Bytes by type": "kB", "Window of relaxation": "ms"}
    assert {title: tooltips[title][-len(unit) :] for title, unit in units.items()} == units
    assert page.find("#between-ranks td[title]").get_attribute("title").endswith(" messages")


def test_its_fields_match_its_charts_after_back_and_after_a_reload(page, faulty):
    for come_back in (lambda: (page.leave(), page.back()), page.reload):
        zoom(page.open(faulty), "2", "3")
        page.type_into("#filter", "events")
        come_back()
        assert [float(page.value(field)) for field in ("#from", "#to")] == page.chart("Events", RANGE)
        assert (page.value("#filter") == "events") == (page.chart_titles("#course") == ["Events"])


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

"""manyways grid and manyways compare."""

import json
import re
import statistics

import pytest

from tests.pages.picture import BLUE, DARK, ORANGE, WHITE
from tests.pages.runs import FAILING, HOSTILE, STALE_READ, STRANGER, XRING, manyways, read_csv
from tests.support.process import new_folder
from tests.support.runtimes import Net, Sim

GRID = ["grid", f"{XRING}_sim", "--vary=network.loss=0,0.05,0.2", "--vary=params.heartbeat=100ms,300ms", "--seeds=4"]


@pytest.fixture(scope="module")
def grid():
    folder = new_folder()
    done = manyways(
        *GRID, "--seed=7", "--json", f"--report={folder}/g.html", f"--csv={folder}/g.csv", "--", "--nodes=20"
    )
    return folder, json.loads(done.stdout)


def test_a_grid_gives_the_mean_and_the_interval_of_single_runs(grid):
    folder, result = grid
    assert [case["labels"] for case in result["cases"][:3]] == [["0", "100ms"], ["0", "300ms"], ["0.05", "100ms"]]
    flags = ["--nodes=20", "--set=network.loss=0.2,params.heartbeat=300ms"]
    rates = [Sim().run(XRING, *flags, f"--seed={seed}").metrics["lookup_success_rate"] for seed in range(7, 11)]
    # Student's t for three degrees of freedom.
    mean, margin = statistics.mean(rates), 3.182446 * statistics.stdev(rates) / 2
    expected = {"runs": 4, "mean": mean, "low": mean - margin, "high": mean + margin}
    assert result["cases"][-1]["figures"]["metrics.lookup_success_rate"] == pytest.approx(expected)
    row = [row for row in read_csv(folder / "g.csv") if row["figure"] == "metrics.lookup_success_rate"][-1]
    assert (row["network.loss"], {key: float(row[key]) for key in expected}) == ("0.2", pytest.approx(expected))


def test_its_page_charts_them_to_scale(page, grid):
    folder, result = grid
    page.open(folder / "g.html")
    page.find("#filter").send_keys("s.lookup_success")
    assert page.chart_titles() == ["metrics.lookup_success_rate"]
    lines = page.chart("metrics.lookup_success_rate", "chart.data.datasets.map((line) => [line.label, line.data])")
    assert [label for label, _ in lines] == ["params.heartbeat = 100ms", "params.heartbeat = 300ms"]
    points = lines[1][1]
    assert [point["y"] for point in points] == [
        case["figures"]["metrics.lookup_success_rate"]["mean"] for case in result["cases"][1::2]
    ]
    assert points[2]["x"] - points[0]["x"] == pytest.approx(4 * (points[1]["x"] - points[0]["x"]))
    legend = page.chart("lookup_hops: cumulative distribution", "[chart.legend.options.title.text, chart.data.datasets[0].label]")
    assert legend == ["network.loss, params.heartbeat", "0, 100ms"]
    assert page.text(".command").endswith(f"-- {XRING}_sim --nodes=20")
    assert not page.open(folder / "g.html", width=360, scheme="dark").scrolls_sideways()


def test_a_hidden_line_stays_out_of_a_titled_light_picture(page, grid):
    page.open(grid[0] / "g.html").type_into("#filter", "rate metrics.lookup_success")
    (title,) = page.chart_titles()
    page.click_legend(title, 0)
    page.turn_dark()
    saved = page.save_png("figure:not([hidden]) button", "metrics-lookup_success_rate.png")
    assert title in saved.texts and saved.colours[BLUE] == 0
    for picture in (saved, page.print()):
        assert (picture.background, picture.colours[DARK]) == (WHITE, 0) and picture.colours[ORANGE] > 0


def test_every_tooltip_of_a_grid_has_a_unit(page, grid):
    tooltips = page.open(grid[0] / "g.html").tooltips()
    assert [text for text in tooltips.values() if not re.search(r"\d(%| [a-zA-Zµ])[^\d]*$", text)] == []
    assert re.fullmatch(
        r"network.loss = 0 \| params.heartbeat = 100ms: \S+ ms \(\S+ to \S+ ms\)", tooltips["metrics.lookup_seconds.mean"]
    )


def test_durations_of_any_spelling_are_placed_to_scale(page, tmp_path):
    flags = ["--vary=duration=2s,2s500ms,4000000µs", "--seeds=1", "--metric=events", f"--report={tmp_path}/g.html"]
    manyways("grid", f"{XRING}_sim", *flags)
    assert page.open(tmp_path / "g.html").chart("events", "chart.data.datasets[0].data.map((p) => p.x)") == pytest.approx([0, 0.25, 1])


def test_a_failing_run_is_counted_and_named(page, tmp_path):
    flags = ["--seed=490", "--seeds=2", "--metric=linearizable.held", f"--report={tmp_path}/g.html"]
    done = manyways("grid", f"{STALE_READ}_sim", *flags, "--", FAILING, status=1)

    assert page.open(tmp_path / "g.html").text("#failures .command").endswith(f"{FAILING} --seed=490")
    assert "2, 1 FAILED" in done.stdout and "1/2 (0.09 to 0.91)" in done.stdout
    assert f"{FAILING} --seed=490\n" in done.stderr


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--vary=nodes"], "is not a field and its values"),
        (["--vary=nodes=4,4"], "given twice"),
        (["--vary=params.hartbeat=1s"], 'did you mean "heartbeat"'),
        (["--vary=nodes=8,many"], "--set=nodes=many"),
        (["--vary=nodes=4,8", "--", "--nodes=5"], "--nodes: cannot be given"),
        (["--seeds=0"], "--seeds: must be from 1"),
        (["--seed=18446744073709551615"], "--seed: "),
        ([f"--vary={field}={','.join(map(str, range(40)))}" for field in "ab"], "1000 combinations at most"),
    ],
)
def test_a_bad_grid_is_refused(flags, message):
    assert message in manyways("grid", f"{XRING}_sim", *flags, status=2).stderr


def test_a_simulation_is_set_beside_its_deployment(page, tmp_path):
    messages = []
    for name, runtime in (("sim", Sim()), ("net", Net())):
        summary = runtime.run(XRING, "--duration=1500ms").summary
        (tmp_path / name).write_text(json.dumps(summary))
        messages.append(summary["messages"])
    lines = manyways("compare", tmp_path / "sim", tmp_path / "net", f"--report={tmp_path}/c.html").stdout.splitlines()
    rows = {line.split()[0]: line.split()[1:] for line in lines}
    assert rows["runtime"] == ["xring_sim", "xring_net"]
    assert rows["messages"][:2] == list(map(str, messages)) and rows["properties.ring_converged.held"] == ["yes", "yes"]
    assert "metrics.lookup_hops.mean" not in rows
    assert page.open(tmp_path / "c.html").chart("run_seconds", "chart.data.datasets[0].data")[1] == pytest.approx(
        1.5, rel=0.9
    )
    assert re.search(r"\d m?s$", page.tooltips()["run_seconds"])
    assert page.table("#table")["nodes"] == ["16", "16"]


def test_a_ratio_is_to_the_first(tmp_path):
    for name, events in (("a", 200), ("b", 300)):
        (tmp_path / name).write_text(
            json.dumps({"protocol": "p", "runtime": "sim", "seed": 1, "events": events}), "utf-16"
        )
    assert manyways("compare", tmp_path / "a", tmp_path / "b").stdout.split()[-4:] == ["events", "200", "300", "(1.5×)"]


def test_strangers_text_stays_text(page, tmp_path):
    summary = Sim().run(STRANGER, "--duration=1s", status=1).summary
    for name in ("a", "b"):
        (tmp_path / name).write_text(json.dumps({**summary, "=A1": 1}))
    done = manyways("compare", tmp_path / "a", tmp_path / "b", f"--csv={tmp_path}/c.csv", f"--report={tmp_path}/c.html")
    assert "\x1b" not in done.stdout and f"metrics.{HOSTILE}" in done.stdout
    assert "'=A1" in [row["figure"] for row in read_csv(tmp_path / "c.csv")]
    assert f"metrics.{HOSTILE}" in page.open(tmp_path / "c.html").table("#table") and page.texts("img") == []


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "bad:1: the JSON ends too early"),
        ('{\n"a": 1,\n}', "bad:3: this is not JSON"),
        ("[1]", "bad:1: this has no protocol"),
        ("[" * 100_000, "nested too deeply"),
        ('{"a": 1e999}', "too great"),
    ],
    ids=range(5),
)
def test_a_bad_summary_is_refused(text, message, tmp_path):
    (tmp_path / "bad").write_text(text)
    assert message in manyways("compare", tmp_path / "bad", tmp_path / "bad", status=2).stderr
    assert (
        "would overwrite"
        in manyways("compare", tmp_path / "bad", tmp_path / "bad", f"--csv={tmp_path}/bad", status=2).stderr
    )


def test_the_distributions_of_the_cases_are_overlaid(page, tmp_path):
    medians = []
    for delay in ("10ms", "30ms"):
        summary = Sim().run(XRING, f"--set=network.constant={delay}").summary
        (tmp_path / f"{delay}.json").write_text(json.dumps(summary))
        medians.append(1000 * summary["metrics"]["lookup_seconds"]["p50"])
    manyways("compare", tmp_path / "10ms.json", tmp_path / "30ms.json", f"--report={tmp_path}/c.html")

    curves = page.open(tmp_path / "c.html").chart("lookup_seconds: cumulative distribution", "chart.data.datasets.map((one) => one.data)")
    assert [next(point["x"] for point in curve if point["y"] >= 49.9) for curve in curves] == pytest.approx(medians)
    assert [(curve[0]["y"], curve[-1]["y"]) for curve in curves] == [(0, 100)] * 2


def test_distributions_that_lie_far_apart_get_a_logarithmic_axis_despite_zeros(page, tmp_path):
    for name, step in (("near", 1), ("far", 1000)):
        percentiles = [0] * 11 + [step * i for i in range(1, 91)]
        summary = {"protocol": "p", "runtime": "sim", "seed": 1, "metrics": {"a_hops": {"count": 100}}}
        (tmp_path / name).write_text(json.dumps({**summary, "percentiles": {"a_hops": percentiles}}))
    manyways("compare", tmp_path / "near", tmp_path / "far", f"--report={tmp_path}/c.html")

    drawn = "[chart.scales.x.type, ...chart.data.datasets.map((one) => one.data[0])]"
    start = {"x": 0.5, "y": 10}
    assert page.open(tmp_path / "c.html").chart("a_hops: cumulative distribution", drawn) == ["logarithmic", start, start]

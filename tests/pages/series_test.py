"""--series: the run over time, as CSV."""

import csv

import pytest

from tests.pages.runs import CHURN, EMPTY, FAILING, HOSTILE, STALE_READ, STRANGER, XRING, read_csv, record
from tests.support.runtimes import Dist, Net, Sim, replay


def total(rows, column):
    return sum(float(row.get(column, 0)) for row in rows)


def expect_totals(rows, summary):
    assert total(rows, "events") == summary["events"] > 0
    assert total(rows, "messages") == summary["messages"]
    assert sum(total(rows, name) for name in rows[0] if name.startswith("messages.")) == summary["messages"]
    for group in ("dropped", "faults"):
        assert {name: total(rows, f"{group}.{name}") for name in summary[group]} == summary[group]
    for name, value in summary["metrics"].items():
        if isinstance(value, dict):
            assert total(rows, f"metrics.{name}.count") == value["count"]
            assert max(float(row.get(f"metrics.{name}.max") or 0) for row in rows) == value["max"]
        elif isinstance(value, int):
            assert total(rows, f"metrics.{name}") == value


@pytest.mark.parametrize("runtime", [Sim(), Dist(2), Net()], ids=str)
def test_the_slices_add_up_to_the_summary(runtime, tmp_path):
    flags = ["--duration=1500ms", "--set=params.lookups_from=1s"]
    summary = runtime.run(XRING, *flags, f"--series={tmp_path}/s.csv").summary
    rows = read_csv(tmp_path / "s.csv")
    expect_totals(rows, summary)
    assert summary["metrics"]["lookups"] > 0
    assert (float(rows[0]["from_seconds"]), float(rows[-1]["to_seconds"])) == (0, summary["simulated_seconds"])
    assert rows[-1]["nodes_up"] == "16"


def test_they_are_the_same_however_the_run_is_executed(tmp_path):
    # A window of 3 ms straddles the ends of slices.
    flags = [CHURN, "--set=network.uniform.min=3ms,random_faults={},heal_at=2s"]
    plain = Sim().run(XRING, *flags).result
    texts = set()
    for runtime in (Sim("heap"), Sim(threads=1), Sim(threads=3), Dist(3)):
        assert runtime.run(XRING, *flags, f"--series={tmp_path}/s.csv").result == plain
        texts.add((tmp_path / "s.csv").read_text())
    assert len(texts) == 1


def test_a_crash_is_in_the_slice_that_ends_with_it(tmp_path):
    Sim().run(XRING, f"--series={tmp_path}/s.csv")
    rows = read_csv(tmp_path / "s.csv")
    assert len(rows) == 200
    assert [row["to_seconds"] for row in rows if row["crashes"] != "0"] == ["6"]
    down = [row["to_seconds"] for row in rows[30:] if row["nodes_up"] == "15"]
    assert (down[0], down[-1]) == ("6", "7.95")


def test_a_replay_has_those_of_its_run(tmp_path):
    trace, _ = record(Sim(), STALE_READ, FAILING, f"--series={tmp_path}/run.csv", status=1)
    replay(STALE_READ, trace, "--keep_going", f"--series={tmp_path}/replay.csv", status=1)
    run, replayed = read_csv(tmp_path / "run.csv"), read_csv(tmp_path / "replay.csv")
    # No trace tells why a message did not arrive.
    assert replayed == [{name: value for name, value in row.items() if name != "dropped.lost"} for row in run]
    assert total(replayed, "faults.partition") == 4


def test_a_replay_that_carries_on_has_both_parts(tmp_path):
    trace, _ = record(Sim(), XRING, "--duration=5s")
    summary = replay(XRING, trace, "--carry_on=2s", f"--series={tmp_path}/s.csv").summary
    rows = read_csv(tmp_path / "s.csv")
    expect_totals(rows, summary)
    assert rows[-1]["nodes_up"] == "16"


def test_a_sweep_has_the_sums_of_its_seeds(tmp_path):
    summary = Sim().run(XRING, "--sweep=3", f"--series={tmp_path}/s.csv").summary
    rows = read_csv(tmp_path / "s.csv")
    expect_totals(rows, summary)
    assert (rows[-1]["to_seconds"], rows[-1]["nodes_up"]) == ("10", "48")


def test_an_empty_run_has_zeros(tmp_path):
    Sim().run(STRANGER, f"--series={tmp_path}/s.csv", scenario=EMPTY)
    assert {row["events"] for row in read_csv(tmp_path / "s.csv")} == {"0"}


def test_a_name_stays_in_its_cell_and_off_the_terminal(tmp_path):
    outcome = Sim().run(STRANGER, f"--series={tmp_path}/s.csv", status=1)
    with (tmp_path / "s.csv").open(newline="") as stream:
        rows = list(csv.reader(stream))
    assert f"metrics.{HOSTILE}" in rows[0]
    assert {len(row) for row in rows} == {len(rows[0])}
    assert "\x1b" not in outcome.stdout + outcome.stderr


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--report=/nowhere/r.html"], "--report: cannot write /nowhere/r.html: No such file"),
        (["--series=-"], "--series: name a file"),
        (["--report={0}/x", "--series={0}/./x"], "--series: would overwrite the file of --report"),
        (["--network={0}/kept", "--series={0}/kept"], "--series: would overwrite the file of --network"),
    ],
)
def test_a_bad_file_is_refused_before_the_run(flags, message, tmp_path):
    (tmp_path / "kept").write_text("0 1\n1 0\n")
    outcome = Sim().run(XRING, *(flag.format(tmp_path) for flag in flags), status=2)
    assert message in outcome.stderr and outcome.summary is None
    assert (tmp_path / "kept").read_text() == "0 1\n1 0\n"


def test_a_full_disk_costs_the_report_but_not_the_summary():
    outcome = Sim().run(XRING, "--report=/dev/full", status=3)
    assert "/dev/full: cannot write: No space left" in outcome.stderr
    assert outcome.summary["events"] > 0

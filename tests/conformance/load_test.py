import csv

import pytest

from tests.conformance.conftest import LIVE

LOAD = "tests/conformance/load"


@pytest.fixture
def run_load(runtime):
    def run_with(roles, *flags, more=""):
        lines = [f'nodes: {sum(roles.values())} duration: "700ms" network {{ constant: "1ms" }}', more]
        lines += [f'roles {{ name: "{name}" count: {count} }}' for name, count in roles.items()]
        return runtime.run(LOAD, *flags, scenario="\n".join(lines))

    return run_with


def test_padding_travels_and_counts_towards_the_limits(run_load):
    outcome = run_load({"server": 1, "shipper": 1}, more="connections { max_message_bytes: 500000 }")
    assert outcome.said(1) == [
        "back: 0",
        "back: 1",
        "back: 1292",
        "datagram load.Parcel takes 1301 bytes; the limit is 1300",
        "back: 1",
        "back: 499992",
        "message load.Parcel takes 500001 bytes; connections.max_message_bytes is 500000",
        f"message load.Parcel takes {2**64 - 1} bytes; connections.max_message_bytes is 500000",
    ]


def test_padding_fills_a_queue(run_load):
    outcome = run_load({"server": 2, "flooder": 1}, more="connections { queue_bytes: 100000 }")
    assert outcome.said(2) == ["full after 4"] * 2


def test_a_timer_waits_for_work_while_the_handlers_time_stands(run_load):
    assert run_load({"toiler": 1}).said() == ["the time has stood: 1", "the timer has waited: 1"]


def test_jobs_queue_at_a_busy_node(run_load):
    waits = run_load({"server": 1, "employer": 1}).metrics["wait_seconds"]
    assert waits["count"] == 3 and waits["max"] >= 0.12 and waits["mean"] >= 0.08


# A replay writes no samples.
@pytest.mark.parametrize("runtime", LIVE.values(), ids=LIVE.keys())
def test_the_samples_are_the_values_that_the_histograms_have(run_load, tmp_path):
    outcome = run_load({"server": 1, "shipper": 1, "employer": 1}, f"--samples={tmp_path}/s.csv", more="connections { max_message_bytes: 5000 }")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))

    paddings = [(row["node"], row["value"]) for row in rows if row["metric"] == "paddings"]
    assert paddings == [("0", value) for value in ("0", "1", "1292", "1", "4992")]
    waits = [float(row["value"]) for row in rows if (row["node"], row["metric"]) == ("2", "wait_seconds")]
    assert len(rows) == 8 and max(waits) == outcome.metrics["wait_seconds"]["max"]
    times = [float(row["time_seconds"]) for row in rows]
    assert times == sorted(times) and 0.12 <= times[-1] <= 0.8

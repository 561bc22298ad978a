import re

import pytest


def test_an_exception_that_escapes_ends_the_run_and_names_node_time_and_seed(run):
    outcome = run({"idle": 2, "throws": 1}, "--seed=77", status=1)

    [last_line] = outcome.log
    assert last_line.text == "about to throw"
    [seconds] = re.findall(r"node #2 at (\S+) s with seed 77: uncaught exception: out of cheese", outcome.stderr)
    assert float(seconds) == outcome.summary["failure"]["at_seconds"] == pytest.approx(last_line.nanoseconds / 1e9)


def test_a_node_whose_constructor_throws_is_never_started(run):
    outcome = run("throws_when_built", status=1)

    assert outcome.summary["failure"]["cause"].removesuffix(" (in the previous build)") == "uncaught exception of an unknown type"
    assert outcome.said() == []


def test_a_node_that_spins_at_one_instant_is_stopped_and_named(run):
    assert re.search(r"node #1 at \S+ s with seed 1: spins", run({"idle": 1, "spins": 1}, status=1).stderr)

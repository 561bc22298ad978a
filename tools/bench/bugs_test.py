"""The arithmetic and the saved results of the benchmark of bugs."""

import math

import pytest

from tools.bench.bugs import Bug, Trial, Trials, judge, median_so_far, run_trial
from tools.lib.command import ToolError

SHALLOW, MIDDLING, DEEP = (Bug("paxos", name, "open") for name in ("shallow", "middling", "deep"))


def test_a_miss_counts_as_the_limit_and_a_shallow_bug_only_in_the_worst_ratio():
    sweep = {SHALLOW: 0.1, MIDDLING: 10, DEEP: math.inf}
    explore = {SHALLOW: 0.4, MIDDLING: 2, DEEP: 0.75}
    results = judge("open", {"sweep": sweep, "explore": explore}, 60)
    expected = [("2 of 3 (67%)", True), ("3 of 3 (100%)", True), ("20.00", True), ("4.00", False)]
    assert [(result.measured, result.met) for result in results] == expected


def test_one_search_alone_has_no_ratios():
    results = judge("open", {"sweep": {}, "explore": {SHALLOW: 1, DEEP: math.inf}}, 60)
    assert [(result.measured, result.met) for result in results] == [("1 of 2 (50%)", False)]


def test_a_saved_trial_serves_every_limit_that_it_can_answer(tmp_path):
    Trials(tmp_path / "results").add(Trial(str(DEEP), "sweep", 1, 10, None, ""))
    Trials(tmp_path / "results").add(Trial(str(DEEP), "sweep", 2, 10, 7, "agreement"))
    saved = Trials(tmp_path / "results")
    assert [saved.seconds(DEEP, "sweep", 1, limit) for limit in (5, 10, 60)] == [math.inf, math.inf, None]
    assert [saved.seconds(DEEP, "sweep", 2, limit) for limit in (5, 10, 60)] == [math.inf, 7, 7]
    assert saved.seconds(DEEP, "explore", 1, 10) is None


def test_another_kind_of_file_is_refused(tmp_path):
    (tmp_path / "results").write_text("nodes: 5\n")
    with pytest.raises(ToolError, match="results:1: not a result"):
        Trials(tmp_path / "results")


def test_a_median_is_known_early_only_if_most_seeds_have_missed():
    assert median_so_far([math.inf] * 3, 5) == math.inf
    assert median_so_far([math.inf, math.inf, 1, 2], 5) is None
    assert median_so_far([1, 2, 3], 5) is None
    assert median_so_far([math.inf, math.inf, 1, 2, 3], 5) == 3


@pytest.mark.parametrize("search", ["sweep", "explore"])
def test_trials_begin_at_seeds_that_are_far_apart(tmp_path, search):
    program = tmp_path / "sim"
    program.write_text(f"""#!/bin/sh\necho "$@" > {tmp_path}/flags\necho '{{"{search}": {{"failures": []}}}}' > summary.json\n""")
    program.chmod(0o755)
    assert run_trial(str(program), DEEP, search, 3, 10).seconds is None
    assert "--seed=200000001" in (tmp_path / "flags").read_text().split()

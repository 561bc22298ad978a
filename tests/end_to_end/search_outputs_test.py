"""What a sweep and --explore report, and what --explore keeps."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.runtimes import Dist, Sim

RAFT = "protocols/raft/raft"
BUGGY = "tests/raft_bugs/repeated_retry"
AMBUSH = "tests/end_to_end/ambush"
AMBUSH_SCENARIO = 'nodes: 2 duration: "4s" random_faults { kinds: [%s] }'
# Long enough for any machine. These searches end at their first failure.
PATIENTLY = "--explore=5m"


def explore(protocol, corpus, *flags, **options):
    return Sim(threads=2).run(protocol, f"--corpus={corpus}", *flags, **options).summary


@pytest.mark.parametrize("role, kind", [("throws", "failure"), ("dies", "crash")])
def test_a_bug_that_no_sweep_can_reach_is_found_as_an_ordinary_scenario(tmp_path, role, kind):
    scenario = AMBUSH_SCENARIO % "CRASH, DELAY" + f' roles {{ name: "{role}" }}'
    Sim().run(AMBUSH, "--sweep=200", scenario=scenario)

    [failure] = explore(AMBUSH, tmp_path, PATIENTLY, scenario=scenario, status=1)["explore"]["failures"]

    assert failure["kind"] == kind and Path(failure["scenario"]).parent == tmp_path / "failures"
    [again] = Sim().run(AMBUSH, f"--scenario={failure['scenario']}", "--sweep=1", status=1).summary["sweep"]["failures"]
    assert (again["kind"], again["explanation"]) == (kind, failure["explanation"])


def test_the_search_keeps_to_the_kinds_of_fault_that_the_scenario_allows(tmp_path):
    summary = explore(AMBUSH, tmp_path, "--explore=1s", scenario=AMBUSH_SCENARIO % "CRASH, PAUSE")

    assert set(summary["faults"]) == {"crash", "pause"} and summary["explore"]["behaviours"] > 0


def test_a_finding_fails_alike_on_any_engine_and_shrinks(tmp_path):
    flags = [PATIENTLY, f"--shrink={tmp_path}/least.txtpb", "--shrink_runs=200"]
    summary = explore(AMBUSH, tmp_path, *flags, scenario=AMBUSH_SCENARIO % "CRASH, DELAY", status=1)

    found = f"--scenario={summary['explore']['failures'][0]['scenario']}"
    failures = [runtime.run(AMBUSH, found, status=1).summary["failure"] for runtime in (Sim("heap"), Sim(threads=2), Dist(2))]
    assert failures[0] == failures[1] == failures[2]
    assert summary["shrink"]["faults"] <= min(4, summary["shrink"]["faults_before"])


def test_keep_going_counts_the_failures_of_each_cause(tmp_path):
    summary = explore(BUGGY, tmp_path, "--explore=4s", "--keep_going", f"--junit={tmp_path}/junit.xml", status=1)

    [failure] = summary["explore"]["failures"]
    assert failure["property"] == "linearizable" and 1 < failure["count"] <= summary["explore"]["runs"]
    assert [case.get("name") for case in ElementTree.parse(tmp_path / "junit.xml").iterfind(".//failure/..")] == ["linearizable"]


def test_a_corpus_is_taken_up_again_even_by_other_code(tmp_path):
    def next_seed():
        return int(re.search(r"seed: (\d+)", (tmp_path / "next.txtpb").read_text())[1])

    scenario = AMBUSH_SCENARIO % "CRASH, PAUSE"
    explore(AMBUSH, tmp_path, "--explore=2s", scenario=scenario)
    first = next_seed()
    assert first > 1 and list(tmp_path.glob("run-*.txtpb"))
    stale = 'seed: 5 duration: "1s" faults { at: "1ms" lasts: "1ms" nodes: 0 hold {} messages { type: "Gone" } }'
    (tmp_path / "run-stale.txtpb").write_text(stale)

    explore(AMBUSH, tmp_path, "--explore=2s", scenario=scenario)
    assert next_seed() > first and not (tmp_path / "run-stale.txtpb").exists()

    milder = explore(AMBUSH, tmp_path, "--explore=1s", scenario=AMBUSH_SCENARIO % "CRASH")
    assert set(milder["faults"]) == {"crash"}


def test_a_damaged_corpus_is_refused_by_file_and_line(tmp_path):
    (tmp_path / "run-1.txtpb").write_text("seed: 1\nfaults { crsh {} }")

    assert "run-1.txtpb:2" in Sim().run(AMBUSH, "--explore=1s", f"--corpus={tmp_path}", status=2).stderr


def test_code_coverage_adds_behaviours(tmp_path):
    def behaviours(protocol):
        return explore(protocol, tmp_path / Path(protocol).name, "--explore=1s", scenario=AMBUSH_SCENARIO % "PAUSE")["explore"]["behaviours"]

    assert behaviours(AMBUSH + "_covered") > behaviours(AMBUSH) + 10


def test_correct_raft_has_no_finding(tmp_path):
    outcome = Sim().run(RAFT, "--explore=3s", f"--corpus={tmp_path}")

    assert outcome.summary["explore"]["failures"] == [] and "passed when it ran again" not in outcome.stderr


def test_a_sweep_groups_its_failures_by_cause_and_can_stop_at_the_first(tmp_path):
    flags = ["--sweep=30", f"--junit={tmp_path}/junit.xml"]
    outcome = Sim().run(BUGGY, *flags, status=1)

    sweep = outcome.summary["sweep"]
    [cause] = sweep["causes"]
    assert cause["count"] == len(sweep["failures"]) > 1
    assert cause["shortest"] == min(sweep["failures"], key=lambda failure: failure["at_seconds"])
    assert f"cause of {cause['count']} of the failures, soonest with seed {cause['shortest']['seed']}:" in outcome.stderr
    suite = ElementTree.parse(tmp_path / "junit.xml").find("testsuite")
    assert (suite.get("failures"), suite.get("tests")) == ("1", str(1 + len(outcome.properties)))
    assert cause["shortest"]["command"] in suite.find("testcase[@name='linearizable']/failure").text

    stopped = Sim().run(BUGGY, "--sweep=30", "--stop_at_first", status=1).summary["sweep"]
    assert [failure["seed"] for failure in stopped["failures"]] == [stopped["seeds"]] == [sweep["failures"][0]["seed"]]


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--explore=1s", "--sweep=2"], "--sweep: cannot go with --explore"),
        (["--explore=soon"], "--explore"),
        (["--corpus=folder"], "--explore"),
        (["--stop_at_first"], "--sweep"),
        (["--junit=/no/such/folder/file"], "--junit"),
    ],
)
def test_bad_flags_are_refused(flags, message):
    assert message in Sim().run(AMBUSH, *flags, status=2).stderr

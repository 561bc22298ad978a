"""Sweeps, shrinking and the determinism check."""

import re
import shlex
import signal
import subprocess

import pytest

from tests.support.runtimes import Sim

FLAKY = "tests/end_to_end/flaky"
RAFT = "protocols/raft/raft"
FRAGILE = 'nodes: 6 duration: "100s" roles { name: "fragile" } random_faults {}'


def luck_of(seed):
    return int(Sim().run(FLAKY, "--nodes=1", "--duration=1ms", f"--seed={seed}").said()[0].split()[1])


@pytest.fixture(scope="module")
def gamble():
    return Sim(threads=4).run(FLAKY, "--nodes=1", "--sweep=30", "--hang_after=2s", status=1)


def test_a_sweep_survives_and_reports_every_way_to_fail(gamble):
    kinds = {0: "crash", 1: "failure", 2: "property", 3: "crash", 4: "hang"}
    lucks = {seed: luck_of(seed) for seed in range(1, 31)}
    assert set(lucks.values()) > set(kinds)
    failures = gamble.summary["sweep"]["failures"]
    expected = [(seed, kinds[luck], 1) for seed, luck in lucks.items() if luck in kinds]
    assert [(failure["seed"], failure["kind"], failure["at_seconds"]) for failure in failures] == expected
    assert all(f"\n  {failure['command']}\n" in gamble.stderr for failure in failures[:10])
    assert gamble.stderr.count("finding: seed") == min(len(failures), 10)


def test_a_failures_command_repeats_it(gamble):
    statuses = {0: -signal.SIGSEGV, 1: 1, 2: 1}
    for failure in gamble.summary["sweep"]["failures"]:
        if status := statuses.get(luck_of(failure["seed"])):
            assert subprocess.run(shlex.split(failure["command"]), capture_output=True).returncode == status


def test_a_sweep_lists_what_no_seed_reached(gamble):
    assert gamble.summary["sweep"]["unreached"] == ["leaked"]
    assert "NOT REACHED" in next(line for line in gamble.stdout.splitlines() if "leaked" in line)


def test_a_seed_that_crawls_while_others_end_is_a_hang():
    scenario = 'nodes: 1 duration: "1h" roles { name: "brisk" }'
    outcome = Sim(threads=1).run(FLAKY, "--sweep=5", "--hang_after=1s", scenario=scenario, status=1)
    assert [(failure["seed"], failure["kind"]) for failure in outcome.summary["sweep"]["failures"]] == [(3, "hang")]
    assert "100 times as long as other runs" in outcome.stderr


def test_seeds_that_are_all_slow_are_left_to_finish():
    scenario = 'nodes: 1 duration: "1h" roles { name: "slow" }'
    assert Sim(threads=1).run(FLAKY, "--sweep=2", "--hang_after=1s", scenario=scenario).summary["sweep"]["seeds"] == 2


def test_a_seed_that_takes_too_much_memory_is_stopped():
    outcome = Sim().run(FLAKY, "--sweep=2", "--run_memory=100MB", scenario='nodes: 1 roles { name: "glutton" }', status=1)
    assert len(re.findall(r"^finding: .*more memory than --run_memory=100MB", outcome.stderr, re.MULTILINE)) == 2


def test_a_command_survives_the_shell(tmp_path):
    scenario = tmp_path / "it's $(a) test.txtpb"
    scenario.write_text(FRAGILE)
    failure = Sim().run(FLAKY, f"--scenario={scenario}", "--sweep=5", status=1).summary["sweep"]["failures"][0]
    repeated = subprocess.run(failure["command"], shell=True, capture_output=True, text=True)
    assert repeated.returncode == 1 and f"{failure['digest']:016x}" in repeated.stdout


def test_seeds_give_the_same_digests_alone_as_in_a_sweep_of_any_width():
    alone = [Sim().run(RAFT, f"--seed={seed}").summary["digest"] for seed in range(40, 46)]
    results = [Sim(threads=threads).run(RAFT, "--seed=40", "--sweep=6").result for threads in (1, 3)]
    assert results[0] == results[1]
    assert results[0]["digest"] == sum(alone) % 2**64


def test_an_interrupted_sweep_sums_up_what_it_has_run():
    with Sim().start(FLAKY, "--sweep=100000000", scenario=FRAGILE) as process:
        process.await_log("finding")
        summary = process.press_ctrl_c().expect(1).summary
    assert summary["interrupted"] and summary["sweep"]["failures"]


def test_shrinking_leaves_the_least_scenario_whatever_the_width(tmp_path):
    files = [tmp_path / "1.txtpb", tmp_path / "3.txtpb"]
    for file in files:
        flags = ["--sweep=20", f"--shrink={file}", "--shrink_runs=1500"]
        shrunk = Sim(threads=int(file.stem)).run(FLAKY, *flags, scenario=FRAGILE, status=1).summary["shrink"]
    assert files[0].read_text() == files[1].read_text()
    assert shrunk["faults_before"] > 20 and shrunk["faults"] == 2 == files[0].read_text().count("crash {")
    assert shrunk["duration_seconds"] < 26, "the 25 s after healing stay"
    assert not Sim().run(FLAKY, f"--scenario={files[0]}", status=1).properties["whole"]["held"]


def test_a_crash_of_the_process_shrinks_too(tmp_path):
    seed = next(seed for seed in range(1, 99) if luck_of(seed) == 0)
    flags = ["--nodes=1", f"--seed={seed}", f"--shrink={tmp_path}/least", "--shrink_runs=4"]
    assert Sim().run(FLAKY, *flags, status=1).summary["shrink"]["duration_seconds"] < 10
    Sim().run(FLAKY, f"--scenario={tmp_path}/least", status=-signal.SIGSEGV)


def test_nothing_is_written_if_nothing_fails(tmp_path):
    file = tmp_path / "least.txtpb"
    file.write_text("kept")
    assert "nothing failed" in Sim().run(RAFT, f"--shrink={file}").stderr
    assert file.read_text() == "kept"


def test_a_sound_protocol_passes_the_determinism_check():
    assert Sim().run(RAFT, "--check_determinism").summary["determinism"] == {"same": True}


def test_the_determinism_check_names_the_first_event_that_differs():
    outcome = Sim().run(FLAKY, "--check_determinism", scenario='nodes: 1 roles { name: "leaks_to_nodes" }', status=1)
    assert "differ at event 4: node #0 at 3 s, on its timer" in outcome.stderr


@pytest.mark.parametrize("runtime", [Sim(), Sim("heap")], ids=repr)
@pytest.mark.parametrize("role, nodes", [("calls_rand", 1), ("counts_in_a_static", 1), ("overwrites_a_global", 2)])
def test_the_determinism_check_finds_state_that_every_process_begins_with_alike(runtime, role, nodes):
    outcome = runtime.run(FLAKY, "--check_determinism", scenario=f'nodes: {nodes} roles {{ name: "{role}" }}', status=1)
    assert f"differ at event {nodes + 1}: node #0 at 1 s, on its timer" in outcome.stderr
    assert "does it call rand(), or keep state in a global" in outcome.stderr


def test_the_determinism_check_finds_a_read_of_memory_that_was_never_written():
    outcome = Sim().run(FLAKY, "--check_determinism", scenario='nodes: 1 roles { name: "reads_unwritten_memory" }', status=1)
    assert "an address or memory outside the API?" in outcome.stderr


def test_the_determinism_check_logs_one_run_and_passes_one_that_fails_alike():
    seed = next(seed for seed in range(1, 99) if luck_of(seed) == 1)
    outcome = Sim("heap").run(FLAKY, "--check_determinism", "--nodes=1", f"--seed={seed}", status=1)
    assert outcome.summary["determinism"] == {"same": True} and outcome.said() == ["luck 1"]


def test_a_sweep_that_is_killed_has_told_where_it_was():
    with Sim().start(RAFT, "--seed=4711", "--sweep=100000", "--duration=1s") as process:
        process.await_log("running seeds from 4761 on; 50 of 100000 seeds are done")
        assert "running seeds from 4711 on" in process.kill().stderr


def test_a_run_that_is_killed_has_told_its_seed():
    with Sim().start(FLAKY, "--seed=3", "--summary=-", scenario='nodes: 1 duration: "100d" roles { name: "brisk" }') as process:
        process.await_log("running seed 3\n")
        process.kill().expect(-signal.SIGKILL)
    with subprocess.Popen([f"{RAFT}_sim", "--seed=4711", "--duration=100d"], stdout=subprocess.PIPE, text=True) as plain:
        first_line = plain.stdout.readline()
        plain.kill()
    assert first_line == "running seed 4711\n"


def test_the_determinism_check_compares_results_too():
    scenario = 'nodes: 1 roles { name: "leaks_to_observers" }'
    assert "but secret differs" in Sim().run(FLAKY, "--check_determinism", scenario=scenario, status=1).stderr


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--sweep=0", "at least one seed"),
        ("--sweep=2 --seed=18446744073709551615", "past the greatest"),
        ("--sweep=2 --hang_after=soon", "is not a time"),
        ("--sweep=2 --run_memory=5", "is not a size"),
        ("--sweep=2 --record=trace", "is for a plain run"),
        ("--sweep=2 --check_determinism", "is for one seed"),
        ("--shrink=no/such/folder", "cannot write"),
        ("--shrink_runs=5", "no effect without --shrink"),
    ],
)
def test_bad_flags_are_refused(flags, cause):
    assert cause in Sim().run(FLAKY, *flags.split(), status=2).stderr


def test_the_summary_may_not_overwrite_the_shrunk_scenario(tmp_path):
    flags = [f"--shrink={tmp_path}/same", f"--summary={tmp_path}/./same"]
    assert "would overwrite the file of --shrink" in Sim().run(FLAKY, *flags, status=2).stderr

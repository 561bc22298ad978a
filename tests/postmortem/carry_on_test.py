"""A replay that carries on as a live simulation."""

import re

import pytest

from tests.postmortem.commands import LATER, LEDGER, RAFT, XRING, events, ledger, record
from tests.support.runtimes import Dist, Net, Sim, replay


@pytest.mark.parametrize("place, reason", [("50", "chosen"), ("505ms", "chosen"), ("end", "end"), ("1", "chosen")])
@pytest.mark.parametrize("runtime", [Sim(), Dist(ranks=2)], ids=repr)
def test_the_message_in_flight_is_kept_and_later_ones_take_as_long_as_those_of_the_trace(runtime, place, reason):
    folder, _ = record(LEDGER, scenario=ledger("passer", more='network { constant: "7ms" }'), runtime=runtime)

    summary = replay(LEDGER, folder, f"--carry_on={place}").summary

    assert summary["simulated_seconds"] == 11 and summary["metrics"]["hops"] == (11_000 - 1) // 7
    handover = summary["replay"]["carried_on"]
    assert (handover["reason"], handover["messages_in_flight"]) == (reason, 0 if place == "1" else 1)


def test_a_deployments_token_goes_on_too():
    folder, recorded = record(LEDGER, scenario=ledger("passer", duration="50ms"), runtime=Net())
    outcome = replay(LEDGER, folder, "--carry_on=10", "--duration=500ms")
    assert outcome.metrics["hops"] > recorded.metrics["hops"]


@pytest.mark.parametrize("runtime", [Sim(), Net()], ids=repr)
def test_a_full_queue_of_reliable_messages_goes_on_without_a_hole(runtime):
    scenario = ledger("streamer", nodes=2, duration="200ms", more="connections { queue_bytes: 1000 }")
    folder, _ = record(LEDGER, scenario=scenario, runtime=runtime)
    for place in (20, 25, 40, 60):
        summary = replay(LEDGER, folder, f"--carry_on={place}", "--duration=2s").summary
        assert summary["metrics"]["streamed"] > 500


@pytest.mark.parametrize("budget", ["4GiB", "200kB"], ids=["from the start", "from a checkpoint"])
def test_a_node_that_crashes_later_finds_its_disk(budget):
    folder, _ = record(LEDGER, f"--record_budget={budget}", scenario=ledger(duration="20s", more="params { ticks: 100 }"))
    whole, _ = record(LEDGER, scenario=ledger(duration="2s", more="params { ticks: 100 }"))
    paid = sum(event["message"]["amount"] for event in events(whole, "--members=1") if event.get("type") == "ledger.Deposit")

    crash = '--set=faults[0]={ at: "1s" lasts: "1s" nodes: 1 crash {} }'
    outcome = replay(LEDGER, folder, "--carry_on=end", crash, "--duration=2s")

    assert [(line.nanoseconds, line.text) for line in outcome.log] == [(22e9, f"opens with {paid}")]


def test_the_traces_later_crashes_and_outages_happen_again_unless_it_is_calm():
    incident = 'schedule { at: "500ms" restart: 2 } faults { at: "600ms" lasts: "300ms" nodes: 0 partition {} }'
    folder, _ = record(LEDGER, scenario=ledger(more=incident))

    again, calm = (replay(LEDGER, folder, "--carry_on=100ms", *flags) for flags in ([], ["--calm"]))

    assert [line.nanoseconds for line in again.log if "opens" in line.text] == [500e6] and "opens" not in calm.stderr
    assert 15 < again.dropped["lost"] and again.summary["faults"]["partition"] >= 2 and calm.summary["faults"] == {}


def test_the_loss_is_that_of_the_trace():
    folder, _ = record(LEDGER, scenario=ledger(duration="20s", more="network { loss: 0.2 }"))
    summary = replay(LEDGER, folder, "--carry_on=1").summary
    assert summary["dropped"]["lost"] / summary["messages"] == pytest.approx(0.2, abs=0.02) and summary["faults"] == {}


def test_a_seed_repeats_alone_and_in_a_sweep_and_seeds_differ():
    folder, _ = record(XRING)
    alone = [replay(XRING, folder, "--carry_on=3s", f"--seed={seed}").summary for seed in (5, 6, 5)]
    sweep = replay(XRING, folder, "--carry_on=3s", "--seed=5", "--sweep=2").summary

    assert alone[0]["digest"] == alone[2]["digest"] != alone[1]["digest"]
    assert sweep["digest"] == (alone[0]["digest"] + alone[1]["digest"]) % 2**64
    assert sweep["sweep"]["held"]["ring_converged"] == 2


@pytest.mark.parametrize("seed", range(1, 5))
def test_raft_stays_correct_whatever_it_was_doing_at_the_hand_over(seed):
    folder, _ = record(RAFT, f"--seed={seed}", "--duration=6s", "--set=heal_at=5s")
    for place in ("1s", "2222ms", "4s"):
        flags = [f"--carry_on={place}", "--sweep=4", "--duration=10s", "--set=random_faults={},heal_at=6s"]
        # Otherwise the loss and delays of the trace's own faults would last for ever.
        flags.append("--set=network.constant=5ms,network.loss=0")
        assert replay(RAFT, folder, *flags).summary["sweep"]["held"]["progress"] == 4


def test_liveness_fails_only_at_a_deadline_that_the_user_has_set_and_with_every_node_known():
    folder, _ = record(XRING)
    cut = ["--carry_on=7s", "--set=network.loss=1"]
    assert "ring_converged had not held when a run ended" in replay(XRING, folder, *cut).stderr
    assert "ring_converged with seed 1 FAILED" in replay(XRING, folder, *cut, "--duration=5s", status=1).stderr

    newest, _ = record(XRING, "--record_budget=300kB")
    refusal = replay(XRING, newest, "--carry_on=1s", status=2).stderr
    known_by = int(re.search(r"gives no node's state there; it gives that of 16 of them by event (\d+)", refusal)[1])
    early, late = (replay(XRING, newest, f"--carry_on={event}", "--duration=9s") for event in (known_by - 1, known_by))
    assert "count as down" in early.stderr and "count as down" not in late.stderr


def test_the_hand_over_is_at_the_time_that_was_asked_for():
    folder, _ = record(LEDGER, scenario=ledger("fickle", nodes=1))
    assert replay(LEDGER, folder, "--carry_on=950ms").summary["replay"]["carried_on"]["at_seconds"] == 0.95


def test_it_carries_on_from_an_earlier_divergence_or_violation():
    fickle, _ = record(LEDGER, scenario=ledger("fickle", nodes=1))
    diverges_at = replay(LATER, fickle, status=1).summary["replay"]["divergence"]["event"]
    outcome = replay(LATER, fickle, "--carry_on=end")
    assert outcome.summary["replay"]["carried_on"] | {"event": diverges_at, "reason": "divergence"} == outcome.summary["replay"]["carried_on"]
    assert f"just before event {diverges_at}, at which this build first diverges" in outcome.stderr

    tellers, _ = record(LEDGER, scenario=ledger())
    assert replay(LATER, tellers, "--carry_on=end", status=1).summary["replay"]["carried_on"]["reason"] == "violation"


@pytest.mark.parametrize(
    "flags, error",
    [
        (["--sweep=2"], "--sweep: has no effect without --carry_on"),
        (["--carry_on=soon"], '--carry_on: "soon" is not an event\'s number, a time such as 2.5s, or end'),
        (["--carry_on=9999"], "--carry_on: there is no event 9999"),
        (["--carry_on=1", "--set=nodes=9"], "--set: nodes: cannot be set for a replay that carries on"),
        (["--carry_on=1", "--debug"], "--carry_on: does not go with --debug"),
    ],
)
def test_a_wrong_flag_is_named(flags, error):
    folder, _ = record(LEDGER, scenario=ledger(duration="50ms"))
    assert error in replay(LEDGER, folder, *flags, status=2).stderr

import pytest

from tests.support.loopback import free_ports

# Sockets ignore both.
ROUGH_NETWORK = 'network { uniform { min: "1ms" max: "20ms" } loss: 0.05 download: "20Mbit" queue_bytes: 20000 }'
FAST_NETWORK = 'network { constant: "100us" }'
VISIT = {"stream_doorman": 1, "stream_visitor": 1}


@pytest.fixture
def run_streams(run):
    def run_with(roles, word, duration="300ms", scenario=FAST_NETWORK):
        params = f'params {{ number: {free_ports(1)[0]} word: "{word}" }}'
        return run(roles, f"--duration={duration}", scenario=f"{scenario} {params}")

    return run_with


def test_bytes_go_both_ways_unchanged_and_a_half_close_leaves_the_other_way_open(run, run_streams):
    scenario = ROUGH_NETWORK + " streams { buffer_bytes: 20000 }"
    outcome = run_streams({"stream_mirror": 1, "stream_pump": 2}, 700_000, "700ms" if run.on_sockets else "9m", scenario)
    assert outcome.said(0) == ["ended"] * 2
    assert outcome.said(1) == outcome.said(2) == ["all came back"]


def test_a_node_that_does_not_read_holds_the_writer_back_and_loses_nothing(run_streams):
    scenario = FAST_NETWORK + " streams { buffer_bytes: 10000 }"
    outcome = run_streams({"stream_dawdler": 1, "stream_pump": 1}, 16_000_000, "1500ms", scenario)
    assert outcome.said(0) == ["few unread"]
    assert outcome.said(1) == ["held back", "got 16000000"]


def test_a_close_delivers_the_last_bytes_and_later_writes_end_in_a_reset(run_streams):
    outcome = run_streams(VISIT, "close", "2s")
    assert [line.text for line in outcome.log] == ["1234 ab", "ended", "reset", "closed"]


@pytest.mark.parametrize(
    "roles, word, status",
    [(VISIT, "reset", "reset"), (VISIT, "nowhere", "refused"), ({"idle": 1, "stream_visitor": 1}, "", "refused")],
)
def test_a_failure_has_its_cause(run_streams, roles, word, status):
    assert [line.text for line in run_streams(roles, word).log] == [status]


def test_what_follows_a_disk_write_waits_for_the_sync(run_streams):
    outcome = run_streams(VISIT, "sync", "600ms", FAST_NETWORK + ' disk { sync_time: "50ms" }')
    assert [line.text for line in outcome.log] == ["synced", "1234 ab", "ended"]


def test_a_crash_ends_the_streams_and_the_next_life_can_listen_again(run_streams):
    scenario = FAST_NETWORK + ' schedule { at: "80ms" restart: 0 } schedule { at: "200ms" join: 2 }'
    outcome = run_streams({"stream_doorman": 1, "stream_visitor": 2}, "", "500ms", scenario)
    assert outcome.said(1)[-1] in ("ended", "reset")
    assert outcome.said(2) == ["1234 ab"]


def test_an_idle_stream_times_out(run_streams):
    outcome = run_streams(VISIT, "", "600ms", FAST_NETWORK + ' streams { idle_timeout: "200ms" }')
    # The end that times out first resets the other.
    assert outcome.log[-1].text in ("timed out", "reset") and outcome.log[-1].nanoseconds >= 200_000_000


@pytest.mark.parametrize("word, limit", [("stop", ""), ("", "streams { most_open: 1 }")])
def test_a_second_client_is_turned_away_and_the_first_stays(run_streams, word, limit):
    outcome = run_streams({"stream_doorman": 1, "stream_visitor": 2}, word, "400ms", f"{FAST_NETWORK} {limit}")
    assert outcome.said(1) == ["1234 ab"]
    # A reset that comes before the client has seen its connection open is a refusal to it.
    assert outcome.said(2) in ([["refused"]] if word else [["reset"], ["refused"]])


def test_writes_are_joined_and_a_simulation_also_cuts_them(run, run_streams):
    said = run_streams({"stream_stutterer": 2}, "").said(0)
    assert "joined" in said and (run.on_sockets or "cut" in said)

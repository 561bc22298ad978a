"""Datagrams may be reordered, so what one node receives is compared in sorted order."""

from tests.support.loopback import open_socket, port_of
from tests.support.runtimes import ReplayOf

TOO_LARGE = "datagram conformance.Letter takes 1301 bytes; the limit is 1300"


def test_structs_and_protobuf_messages_arrive_as_sent_even_when_empty(run):
    outcome = run({"sends_each_kind": 1, "receiver": 2})

    assert sorted(outcome.said(1)) == [
        "knock from #0",
        f"letter hello -1 {2**40}",
        "letter of 0 bytes",
        "point 3,-4 of #2 from #0",
    ]
    assert outcome.said(0) == ["knock from #1"]
    assert outcome.said(2) == []
    assert (outcome.summary["messages"], outcome.summary["events"]) == (5, 3 + 5)


def test_raw_bytes_arrive_as_sent_with_nothing_added_and_a_derived_struct_is_another_type(run):
    assert sorted(run("exchanges_raw_bytes", scenario='network { constant: "1ms" }').said()) == [
        "0 bytes that add up to 0",
        "1300 bytes that add up to 1300",
        "2 bytes that add up to 255",
        "answer 5000",
    ]


def test_every_sender_reaches_every_member_of_a_role(run):
    outcome = run({"knocks_on_receivers": 2, "receiver": 3})

    for receiver in (2, 3, 4):
        assert sorted(outcome.said(receiver)) == ["knock from #0", "knock from #1"]
    assert outcome.dropped == {}


def test_a_message_to_oneself_arrives_after_the_handler_that_sent_it(run):
    assert run("knocks_on_itself").said() == ["sent", "knock from #0"]


def test_the_largest_datagram_arrives_whole(run):
    outcome = run({"sends_largest": 1, "receiver": 1})

    assert sorted(outcome.said(1)) == ["bytes that add up to 1400", "letter of 1300 bytes"]


def test_one_byte_more_throws_and_sends_nothing(run):
    outcome = run({"catches_oversized": 1, "receiver": 1})

    assert outcome.said(0) == [TOO_LARGE]
    assert outcome.said(1) == ["knock from #0"]
    assert outcome.summary["messages"] == 1


def test_an_oversized_datagram_that_nobody_catches_ends_the_run(run):
    failure = run({"receiver": 1, "sends_oversized": 1}, status=1).summary["failure"]

    assert (failure["node"], failure["cause"].removesuffix(" (in the previous build)")) == (1, f"uncaught exception: {TOO_LARGE}")


def test_a_type_that_the_receiver_does_not_list_is_counted_and_dropped(run):
    outcome = run({"sends_unlisted": 1, "receiver": 1})

    assert outcome.said(1) == ["knock from #0"]
    assert outcome.dropped == {"unknown_type": 1}
    assert outcome.summary["events"] == 2 + 1


def test_what_is_sent_to_nobody_or_to_no_member_is_dropped(run, runtime):
    outcome = run("sends_nowhere")

    assert outcome.said() == []
    assert outcome.summary["messages"] == 2
    # A replay has no network to drop them.
    assert outcome.dropped == ({} if isinstance(runtime, ReplayOf) else {"unroutable": 2})


def test_only_a_run_on_sockets_reaches_an_outsider(run):
    with open_socket() as outsider:
        outcome = run("sends_outside", f"--set=params.number={port_of(outsider)}")
        outsider.sendto(b"no more", outsider.getsockname())
        received = list(iter(lambda: outsider.recv(2000), b"no more"))

    assert outcome.summary["messages"] == 1
    # The recording sends it, and its replay must not send it again.
    assert len(received) == (1 if run.on_sockets else 0)
    # With a key, all that a stranger gets is a greeting.
    assert all(datagram.endswith(b"dear outsider") != run.keyed for datagram in received)

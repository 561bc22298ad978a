"""A cluster changes its key one host at a time, in the three rounds of docs/deploying.md."""

import subprocess
from contextlib import ExitStack

import pytest

from tests.end_to_end.protocols import CONFORMANCE, probes
from tests.support.loopback import cluster_file, free_ports
from tests.support.runtimes import Net, key_file

RAFT = "protocols/raft/raft"
OLD, NEW = "o" * 32, "n" * 32
ROUNDS = [(OLD, NEW), (NEW, OLD), (NEW,)]
NETS = {"a": Net("asio"), "b": Net("uv"), "c": Net("asio")}


def holding(*keys):
    return [f"--{flag}={key_file(key)}" for flag, key in zip(["key_file", "second_key_file"], keys)]


def stop(process):
    """Fails if the process has met a key that it does not hold."""
    outcome = process.terminate().expect(0)
    assert "unauthentic" not in outcome.dropped, outcome.stderr
    assert OLD not in outcome.stderr and NEW not in outcome.stderr


def test_raft_takes_writes_at_every_step_of_the_change(tmp_path):
    cluster = cluster_file(**dict(zip([*NETS, "client"], free_ports(4))))
    flags = ["--scenario=protocols/raft/scenarios/service.txtpb", f"--cluster={cluster}"]

    def ask(keys, *words):
        command = ["tools/raft_client/raft_client", *flags, *holding(*keys), "--timeout=60s", *words]
        return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.strip()

    with ExitStack() as stack:

        def start(host, keys):
            own = [f"--host={host}", f"--disk={tmp_path}/{host}", *holding(*keys)]
            return stack.enter_context(NETS[host].start(RAFT, *flags, *own))

        servers = {host: start(host, [OLD]) for host in "ab"}
        assert ask([OLD], "put", "steps", "-") == "ok"
        # Each server takes part in a write before it is stopped, so no signal reaches one that is still starting.
        servers["c"] = start("c", [OLD])
        for keys in ROUNDS:
            for host in NETS:
                stop(servers[host])
                # The write needs both of the other servers, which may be in different rounds.
                assert ask(keys, "append", "steps", host) == "ok"
                servers[host] = start(host, keys)
        assert ask([NEW], "get", "steps") == "-" + "abc" * 3
        stop(servers["a"])
        stop(servers["b"])


def test_a_restarted_host_connects_to_the_others_at_every_step_and_then_the_old_key_is_refused():
    cluster = cluster_file(**dict(zip(NETS, free_ports(3))))
    scenario = probes("mutual_caller", nodes=3, duration="1h")

    with ExitStack() as stack:

        def start(host, keys):
            flags = [f"--cluster={cluster}", f"--host={host}", *holding(*keys)]
            return stack.enter_context(NETS[host].start(CONFORMANCE, *flags, scenario=scenario))

        hosts = {}
        for member, host in enumerate(NETS):
            hosts[host] = start(host, [OLD])
            hosts[host].await_log(f"#{member} gave 2")
        for keys in ROUNDS:
            for host in NETS:
                stop(hosts[host])
                hosts[host] = start(host, keys)
                hosts[host].await_log("gave 2", times=3)

        stop(hosts["c"])
        late = start("c", [OLD])
        for process in (late, hosts["a"]):
            process.await_log("was made with another key")
        assert not any(f"#{member} gave 2" in late.log() for member in (0, 1))


@pytest.mark.parametrize(
    "flags, error",
    [
        ("--second_key_file={new}", "--second_key_file: give --key_file too"),
        ("--key_file={old} --second_key_file={old}.absent", "{old}.absent: cannot read the key"),
        ("--key_file={old} --second_key_file={short}", "{short}: a key takes 32 to 4096 random bytes"),
        ("--key_file={old} --second_key_file={copy}", "{copy}: holds the same key as {old}"),
        ("--key_file={old} --second_key_file={new} --report={new}", "would overwrite the file of --second_key_file"),
    ],
    ids=["alone", "absent", "short", "same", "overwritten"],
)
def test_a_bad_second_key_is_named(flags, error):
    files = {"old": key_file(OLD), "new": key_file(NEW), "short": key_file("hunter2"), "copy": key_file(f" {OLD}\r")}
    words = [word.format(**files) for word in flags.split()]
    outcome = Net().run(CONFORMANCE, *words, scenario=probes("doubler", duration="1ms"), status=2)
    assert error.format(**files) in outcome.stderr

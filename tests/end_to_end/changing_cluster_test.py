"""Hosts that are added, removed and moved while the others run. Every story must replay exactly."""

import subprocess
from contextlib import ExitStack

import pytest

from tests.end_to_end.protocols import NEIGHBOURS
from tests.support.loopback import free_ports
from tests.support.namespaces import machines
from tests.support.runtimes import Net, replay

ASKERS = 'nodes: 2 duration: "1h" connections { timeout: "1s" }'
LISTENERS = 'nodes: 3 duration: "1h" roles { name: "asker" count: 1 } roles { name: "listener" }'
BOTH = pytest.mark.parametrize("net", [Net("asio"), Net("uv", keyed=True)], ids=repr)


def host(name, members, address, port, more=""):
    return f'hosts {{ name: "{name}" members: "{members}" address: "{address}" port: {port} {more} }}\n'


class Story(ExitStack):
    """Each host has a cluster file of its own, as it would on its own machine."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.traces, self.processes = folder, folder / "traces", []

    def start(self, net, name, hosts, *flags, scenario=ASKERS):
        (self.folder / name).write_text(hosts)
        own = [f"--cluster={self.folder / name}", f"--host={name}", f"--record={self.traces}"]
        process = self.enter_context(net.start(NEIGHBOURS, *own, *flags, scenario=scenario))
        process.cluster_file = self.folder / name
        self.processes.append(process)
        return process

    def end(self, *flags):
        live = [process.terminate().expect(0) for process in self.processes]
        replayed = replay(NEIGHBOURS, self.traces, *flags)
        assert not replayed.summary["replay"]["truncated"], replayed.stderr
        assert replayed.summary["digest"] == sum(outcome.summary["digest"] for outcome in live) % 2**64
        assert sorted(line.text for line in replayed.log) == sorted(line.text for one in live for line in one.log)
        return live


@pytest.fixture
def story(tmp_path):
    with Story(tmp_path) as made:
        yield made


def reload(process, hosts):
    before = process.count_in_log("read the cluster file again")
    process.cluster_file.write_text(hosts)
    process.hang_up()
    process.await_log("read the cluster file again", times=before + 1)


def await_answers(process, member, address, port):
    for way in ("datagram", "message"):
        process.await_log(f"#{member} answers a {way} at {address}:{port}")


@BOTH
def test_a_cluster_grows_and_then_every_first_host_is_replaced(story, net):
    [port] = free_ports(1)
    a, b, c, d, e = (host(name, member, f"127.0.0.{n + 1}", port) for n, (name, member) in enumerate(zip("abcde", "01201")))
    first = story.start(net, "a", a)
    first.await_log("2 members, 2 ask, least key #1; #0 at")
    assert "#1 nowhere" in first.log() and "no host has 1 of the 2 members" in first.log()

    reload(first, a + b + c)
    first.await_log("3 members, 3 ask, least key #2")
    second = story.start(net, "b", a + b + c)
    third = story.start(net, "c", a + b + c, "--nodes=3")
    await_answers(first, 2, "127.0.0.3", port)
    await_answers(second, 0, "127.0.0.1", port)

    first.terminate()
    for process in (second, third):
        reload(process, b + c + d)
    fourth = story.start(net, "d", b + c + d)
    await_answers(second, 0, "127.0.0.4", port)

    second.terminate()
    for process in (third, fourth):
        reload(process, c + d + e)
    await_answers(story.start(net, "e", c + d + e), 0, "127.0.0.4", port)
    await_answers(third, 1, "127.0.0.5", port)

    assert not any("disagree" in outcome.stderr for outcome in story.end())


def test_the_missing_trace_of_a_host_that_was_added_is_a_gap(story):
    [port] = free_ports(1)
    a, b = host("a", "0-1", "127.0.0.1", port), host("b", 2, "127.0.0.2", port)
    first = story.start(Net(), "a", a)
    first.await_log("2 members")
    reload(first, a + b)
    story.start(Net(), "b", a + b)
    await_answers(first, 2, "127.0.0.2", port)
    story.end()

    for file in story.traces.glob("b-*"):
        file.unlink()

    assert replay(NEIGHBOURS, story.traces).summary["replay"]["gaps"] == ["the host of member 2 left no trace"]


def test_a_bad_file_is_refused_and_the_old_one_stays_in_force(story):
    [port] = free_ports(1)
    a, b = host("a", 0, "127.0.0.1", port), host("b", 1, "127.0.0.2", port)
    first = story.start(Net(), "a", a + b)
    first.await_log("2 members")
    for text, error in [
        (a + 'hosts { nme: "b" }', 'a:2: unknown field "nme"'),
        (a + host("b", 0, "127.0.0.2", port), "a:2: hosts[1].members: member 0 is listed twice"),
        (host("a", 0, "127.0.0.3", port) + b, "a:1: hosts[0].address: cannot change while this host runs"),
    ]:
        first.cluster_file.write_text(text)
        first.hang_up()
        first.await_log(error)
    first.cluster_file.unlink()
    first.hang_up()
    first.await_log("stays in force", times=4)

    story.start(Net(), "b", a + b)
    await_answers(first, 1, "127.0.0.2", port)
    story.end()


@BOTH
def test_a_host_that_the_file_no_longer_has_is_shut_out(story, net):
    [port] = free_ports(1)
    a, b = host("a", 0, "127.0.0.1", port), host("b", 1, "127.0.0.2", port)
    first = story.start(net, "a", a + b)
    story.start(net, "b", a + b)
    await_answers(first, 1, "127.0.0.2", port)

    reload(first, a)

    first.await_log("#1 nowhere")
    first.await_log("claims to be a member that has no host here")
    story.end()


@pytest.mark.parametrize("driver", ["asio", "uv"])
def test_with_a_key_a_host_that_only_listens_is_followed_to_another_address_and_port(story, driver):
    net, ports = Net(driver, keyed=True), free_ports(4)
    a = host("a", 0, "127.0.0.1", ports[0])
    before, after = host("b", "1-2", "127.0.0.2", ports[0]), host("b", "1-2", "127.0.0.3", ports[2])
    first = story.start(net, "a", a + before, scenario=LISTENERS)
    second = story.start(net, "b", a + before, scenario=LISTENERS)
    await_answers(first, 2, "127.0.0.2", ports[1])

    second.terminate()
    story.start(net, "b", a + after, scenario=LISTENERS)

    await_answers(first, 1, "127.0.0.3", ports[2])
    await_answers(first, 2, "127.0.0.3", ports[3])
    story.end()


def test_without_a_key_a_move_is_reported_and_takes_effect_with_the_file(story):
    [port] = free_ports(1)
    a, before, after = host("a", 0, "127.0.0.1", port), host("b", 1, "127.0.0.2", port), host("b", 1, "127.0.0.3", port)
    first = story.start(Net(), "a", a + before)
    first.await_log("2 members")
    story.start(Net(), "b", a + after)
    first.await_log("introduces a host at an address that no member has here")
    first.await_log("claims to be a member that has another address here")
    assert "#1 answers" not in first.log()

    reload(first, a + after)

    await_answers(first, 1, "127.0.0.3", port)
    story.end()


def test_a_node_that_restarts_or_is_restored_after_a_change_knows_of_it(story):
    [port] = free_ports(1)
    a = host("a", "0", "127.0.0.1", port)
    scenario = ASKERS + ' schedule { at: "3s" restart: [0] }'
    first = story.start(Net(), "a", a, "--record_budget=1MiB", scenario=scenario)
    first.await_log("2 members")
    reload(first, a + host("b", "1-2", "127.0.0.2", port))
    story.start(Net(), "b", first.cluster_file.read_text(), scenario=scenario)
    first.await_log("#2 at 127.0.0.2:", times=2)
    assert "is #2 of 2" in first.log()
    story.end("--check_checkpoints")

    def manyways(*words):
        return subprocess.run(["tools/manyways", *words], stdout=subprocess.PIPE, text=True, check=True).stdout

    assert " 0 checkpoints" not in manyways("trace", "info", story.traces).split("host a")[1].splitlines()[0]
    manyways("view", story.traces, story.folder / "diagram.html")
    assert "MembersChanged" in (story.folder / "diagram.html").read_text()
    manyways("trace", "pcap", story.traces, story.folder / "a.pcap", "--members=0")
    assert bytes([127, 0, 0, 2, 127, 0, 0, 1]) in (story.folder / "a.pcap").read_bytes()


def test_a_name_is_looked_up_until_it_is_found_and_again_when_its_host_is_silent(story):
    hosts = host("a", 0, "a.test", 7000) + host("b", 1, "b.test", 7000)
    scenario = 'nodes: 2 duration: "1h" roles { name: "asker" count: 1 } roles { name: "listener" }'
    with machines(2) as [one, two]:
        names, own_names = story.folder / "names", story.folder / "own_names"
        names.write_text("192.0.2.1 a.test\n")
        first = story.start(Net(launcher=one.with_names(names)), "a", hosts, scenario=scenario)
        first.await_log('a:2: hosts[1].address: cannot find "b.test"')
        first.await_log("#1 nowhere")

        two.run("ip", "address", "add", "192.0.2.22/24", "dev", "eth0")
        for address in ("192.0.2.2", "192.0.2.22"):
            own_names.write_text(f"192.0.2.1 a.test\n{address} b.test\n")
            second = story.start(Net("uv", launcher=two.with_names(own_names)), "b", hosts, scenario=scenario)
            second.await_log("ready")
            names.write_text(own_names.read_text())
            await_answers(first, 1, address, 7000)
            second.terminate()
        assert not any("disagree" in outcome.stderr for outcome in story.end())


@pytest.mark.parametrize("keyed", [False, True])
def test_machines_whose_own_names_stand_for_loopback_reach_each_other(story, keyed):
    hosts = host("a", 0, "a.test", 7000) + host("b", 1, "b.test", 7000)
    with machines(2) as made:
        processes = []
        for machine, name, text in zip(made, "ab", ["127.0.1.1 a.test\n192.0.2.2 b.test\n", "127.0.1.1 b.test\n192.0.2.1 a.test\n"]):
            (story.folder / f"names_{name}").write_text(text)
            processes.append(story.start(Net(keyed=keyed, launcher=machine.with_names(story.folder / f"names_{name}")), name, hosts))
        for process in processes:
            await_answers(process, 0, "192.0.2.1", 7000)
            await_answers(process, 1, "192.0.2.2", 7000)
        story.end()


def test_with_a_key_a_host_may_be_behind_a_nat_that_changes_its_ports(story):
    hosts = host("a", 0, "192.0.2.1", 7000) + host("b", 1, "192.0.2.2", 7000, 'listen_address: "0.0.0.0" listen_port: 8000')
    rules = """table ip nat {
      chain in { type nat hook prerouting priority -100; iifname eth0 meta l4proto { tcp, udp } th dport 7000 redirect to :8000; }
      chain out { type nat hook postrouting priority 100; oifname eth0 meta l4proto { tcp, udp } snat to 192.0.2.2:50000-50999; }
    }
    """
    with machines(2) as made:
        made[1].run("nft", "-f", "-", stdin=rules)
        processes = [story.start(Net(keyed=True, launcher=machine.launcher), name, hosts) for machine, name in zip(made, "ab")]
        for process in processes:
            await_answers(process, 0, "192.0.2.1", 7000)
            await_answers(process, 1, "192.0.2.2", 7000)
        assert not any("unauthentic" in outcome.dropped for outcome in story.end())

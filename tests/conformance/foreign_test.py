import pytest

from tests.support.loopback import free_ports
from tests.support.runtimes import Sim

FOREIGN = "tests/conformance/foreign"


def scenario_of(roles, more=""):
    lines = [f'nodes: {sum(roles.values())} duration: "300ms" network {{ constant: "1ms" }}', more]
    return "\n".join(lines + [f'roles {{ name: "{name}" count: {count} }}' for name, count in roles.items()])


@pytest.fixture
def run_foreign(runtime):
    def run_with(roles, more="", status=0):
        params = f"params {{ number: {free_ports(1)[0]} }}"
        return runtime.run(FOREIGN, scenario=scenario_of(roles, f"{more} {params}"), status=status)

    return run_with


def test_a_librarys_variables_belong_to_one_life_and_its_files_to_the_member(run_foreign):
    outcome = run_foreign({"remembers": 2}, 'schedule { at: "100ms" restart: 1 }')

    first, second = "1 111 1 2 a first first", "2 112 2 3 a first first"
    assert outcome.said(0) == [f"life 1: {first}", second]
    assert outcome.said(1) == [f"life 1: {first}", second, f"life 2: {first}", second]


def test_the_clock_is_the_nodes_and_draws_and_addresses_differ_between_nodes(run_foreign):
    outcome = run_foreign({"draws": 2})

    assert outcome.said(0)[0] == outcome.said(1)[0] == "on time"
    assert not set(" ".join(outcome.said(0)[1:]).split()) & set(" ".join(outcome.said(1)[1:]).split())


def test_draws_and_addresses_are_the_same_in_another_process_and_on_any_thread():
    scenario = scenario_of({"draws": 300})

    assert Sim("heap").run(FOREIGN, scenario=scenario).log == Sim(threads=2).run(FOREIGN, scenario=scenario).log


def test_members_on_one_host_bind_the_same_udp_port_and_exchange_large_datagrams(run_foreign):
    outcome = run_foreign({"sends_datagram": 3})

    assert [outcome.said(node) for node in range(3)] == [["3002 bytes"], ["3000 bytes"], ["3001 bytes"]]


def test_tcp_sockets_carry_bytes_both_ways(run_foreign):
    assert run_foreign({"echoes": 1, "connects": 1}).said(1) == ["there and back."]


def test_an_unsupported_call_ends_the_run_and_names_its_caller(run_foreign):
    cause = run_foreign({"starts_thread": 1}, status=1).summary["failure"]["cause"]

    assert "called pthread_create, but threads are not supported; in specimen::StartThread" in cause

"""Runs each test in every runtime.

On sockets a busy machine can hold a node up at any point. So a test may assert what happened, in which order, and how
soon at the earliest; never how late.
"""

import pytest

from tests.support.runtimes import Dist, InChild, Net, ReplayOf, Sim

LIVE = {"window": Sim("window"), "heap": Sim("heap"), "dist": Dist(ranks=3), "net": Net(), "net_uv": Net("uv")}
LIVE["child"] = InChild()
REPLAYED = {f"replay_of_{name}": ReplayOf(LIVE[name]) for name in ("window", "dist", "child")}
REPLAYED["replay_of_net"] = ReplayOf(Net("asio", keyed=True))
ALL = LIVE | REPLAYED


@pytest.fixture(params=ALL.values(), ids=ALL.keys())
def runtime(request):
    return request.param


@pytest.fixture
def run(runtime):
    """run({"client": 2, "server": 1}) runs so many nodes of those roles, numbered in that order; run("client"), one."""

    def run_roles(roles, *flags, scenario="", status=0):
        counts = {roles: 1} if isinstance(roles, str) else roles
        lines = [f'nodes: {sum(counts.values())} duration: "300ms"', scenario]
        lines += [f'roles {{ name: "{name}" count: {count} }}' for name, count in counts.items()]
        return runtime.run("tests/conformance/conformance", *flags, scenario="\n".join(lines), status=status)

    live = getattr(runtime, "recorder", runtime)
    run_roles.on_sockets = isinstance(live, Net)
    run_roles.keyed = run_roles.on_sockets and live.keyed
    return run_roles

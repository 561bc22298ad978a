"""The protocols that these tests run. Each test's `data` in BUILD lists the binaries that it needs."""

CHORD = "protocols/chord/chord"
CLUSTER = "tools/bench/cluster/cluster"
CLUSTER_PROBE = "tests/end_to_end/cluster_probe"
CONFORMANCE = "tests/conformance/conformance"
KADEMLIA = "protocols/kademlia/kademlia"
NEIGHBOURS = "tests/end_to_end/neighbours"
PHOLD = "protocols/phold/phold"
PING = "protocols/ping/ping"
PNRP = "protocols/pnrp/pnrp"
PROBE = "tests/end_to_end/probe"
RALLY = "tests/conformance/rally"
RELAY = "protocols/relay/relay"
XRING = "protocols/xring/xring"


def probes(role: str, *, nodes: int = 1, duration: str) -> str:
    """A scenario in which all nodes have one role."""
    return f'nodes: {nodes} duration: "{duration}" roles {{ name: "{role}" }}\n'

"""The real binaries accept the scenarios, cluster files, churn traces and systemd units that the pages show."""

import configparser
import csv
import re
from pathlib import Path

import pytest

from tests.docs.pages import tagged
from tests.docs.shell import new_shell

SIMULATORS = sorted(filter(Path.is_file, Path().rglob("*_sim")))
CLUSTER_FILES = [block for block in tagged("textproto") if re.search(r"^hosts\b", block.text, re.MULTILINE)]
SCENARIOS = [block for block in tagged("textproto") if block not in CLUSTER_FILES]


@pytest.fixture
def shell():
    with new_shell() as opened:
        yield opened


@pytest.mark.parametrize("block", SCENARIOS, ids=str)
def test_a_simulator_runs_the_scenario(block, shell):
    (shell.folder / "shown.txtpb").write_text(block.text)
    command = "bazel-bin/{0} --scenario=shown.txtpb" + (" --previous=bazel-bin/{0}" if "upgrade" in block.text else "")
    runs = {str(simulator): shell.run(command.format(simulator)) for simulator in SIMULATORS}
    report = "".join(f"{simulator}: {output[-1000:]}" for simulator, (_, output) in runs.items())
    assert 0 in [status for status, _ in runs.values()], report


@pytest.mark.parametrize("block", CLUSTER_FILES, ids=str)
def test_the_first_host_of_the_cluster_file_starts(block, shell):
    (shell.folder / "shown.txtpb").write_text(block.text)
    host = re.search(r'name: "(.*?)"', block.text)[1]
    shell.output(f"bazel-bin/protocols/xring/xring_net --cluster=shown.txtpb --host={host} --duration=100ms")


@pytest.mark.parametrize("block", tagged("csv", "json"), ids=str)
def test_the_churn_trace_crashes_a_node(block, shell):
    (shell.folder / "shown").write_text(block.text)
    flags = "--duration=2m --set=churn.trace.file=shown,churn.trace.unit=s --series=series.csv"
    shell.output(f"bazel-bin/tests/docs/gossip_sim {flags}")
    with (shell.folder / "series.csv").open() as series:
        assert sum(int(row["crashes"]) for row in csv.DictReader(series)) == 1


@pytest.mark.parametrize("block", tagged("ini"), ids=str)
def test_the_systemd_unit_starts_its_service_and_gives_up_on_bad_input(block, shell):
    unit = configparser.ConfigParser(interpolation=None)
    unit.read_string(block.text.replace("\\\n", " "))
    service = unit["Service"]
    credential, key_file = service["LoadCredential"].split(":")
    command = service["ExecStart"] + " --duration=100ms"
    places = {"/usr/local/bin": "bazel-bin/protocols/xring", "/etc": "etc", "%H": "a", "%d": "credentials", "%S": "state"}
    for there, here in places.items():
        command = command.replace(there, here)

    # What the administrator does, and then what systemd does.
    shell.output(f"mkdir -p etc/xring && bazel-bin/tools/manyways key .{key_file}")
    (shell.folder / "etc/xring/scenario.txtpb").write_text("nodes: 1")
    (shell.folder / "etc/xring/cluster.txtpb").write_text('hosts { name: "a" port: 7000 }')
    state = shell.folder / "state" / service["StateDirectory"]
    shell.output(f"mkdir -p credentials {state} && cp .{key_file} credentials/{credential}")

    shell.output(command)
    assert list(state.rglob("*.trace")), "only the state directory is writable"
    (shell.folder / "etc/xring/scenario.txtpb").write_text("knots: 1")
    assert shell.run(command)[0] == int(service["RestartPreventExitStatus"])

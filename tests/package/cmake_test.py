"""A generated project, built from the package alone."""

import os
import re

import pytest

from tests.docs.shell import shell_in
from tests.docs.transcript import first_complaint


@pytest.fixture(scope="module")
def shell(prefix, tmp_path_factory):
    """It is in the project that docs/building.md makes."""
    environment = {
        "PATH": f"{prefix}/bin:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": str(next(prefix.glob("lib/*/pkgconfig"))),
    }
    with shell_in(tmp_path_factory.mktemp("work"), environment, patience_seconds=600) as opened:
        assert (complaint := first_complaint("docs/building.md", opened)) is None, complaint
        yield opened


def digest(shell, command):
    text = shell.output(command)
    assert re.search(r"all_know +held", text), text
    return re.search(r"digest +(\w+)", text)[1]


def test_it_runs_in_all_four_ways(shell):
    assert digest(shell, "build/gossip_sim") == digest(shell, "mpirun -n 2 build/gossip_dist")
    for driver in ("net", "net_uv"):
        deployed = digest(shell, f"build/gossip_{driver} --duration=1500ms --record={driver}")
        assert digest(shell, f"build/gossip_replay {driver}") == deployed


def test_pkg_config_links_the_same_simulator_and_another_runtime(shell):
    assert digest(shell, "./simulated --scenario=scenarios/quick.txtpb") == digest(shell, "build/gossip_sim")
    assert "gossip (net)" in shell.output("./deployed --duration=1500ms")


def test_an_edit_compiles_one_file_and_changes_the_build_id(shell):
    shell.output("build/gossip_sim --record=before && sed -i 's/knows nothing/knows little/' gossip.cc")
    assert "build" not in shell.output("build/gossip_replay before")

    compiled = re.findall(r"Building CXX object .*/(\S+)", shell.output("cmake --build build"))

    assert compiled == ["gossip.cc.o"]
    assert "build" in shell.output("build/gossip_replay before")

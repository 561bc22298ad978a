import re
import subprocess
from pathlib import Path

import pytest

from tests.end_to_end.protocols import PING
from tests.support.runtimes import Dist

BINARIES = [f"{PING}_{runtime}" for runtime in ("sim", "dist", "net", "net_uv", "replay")]
SUBCOMMANDS = ["check", "cluster", "compare", "grid", "key", "network", "new", "trace", "view"]
PROGRAMS = [*BINARIES, "tools/raft_client/raft_client", *(f"tools/manyways {name}" for name in SUBCOMMANDS)]


def answer(program, flag):
    command = ["env", *(f"{name}={value}" for name, value in Dist(1).environment().items()), *program.split(), flag]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def flags_in(help_text):
    return set(re.findall(r"^  (--\w+)", help_text, re.MULTILINE))


@pytest.mark.parametrize("program", PROGRAMS)
def test_help_groups_our_flags_alone_and_has_an_example_of_them(program):
    text = answer(program, "--help")

    _usage, *groups, examples = text.split("\n\n")
    assert all(re.match(r".+:\n  --\w+ +\w", group) for group in groups)
    assert not flags_in(text) & {"--flagfile", "--logtostderr", "--helpfull"}
    assert examples.startswith("Examples:\n") and Path(program).name in examples
    assert set(re.findall(r"--\w+", re.sub(r" -- .*", "", examples))) <= flags_in(text)


@pytest.mark.parametrize("program", [*BINARIES, "tools/manyways"])
def test_version(program):
    assert re.fullmatch(r"Manyways \d+\.\d+\.\d+\n", answer(program, "--version"))


def test_the_manual_has_the_same_flags_as_the_binaries():
    table = Path("docs/running.md").read_text().split("## Flags\n\n")[1].split("\n\n")[0]
    documented = {flag for row in table.splitlines() for flag in re.findall(r"--\w+", row.split("|")[2])}

    assert documented == set().union(*(flags_in(answer(binary, "--help")) for binary in BINARIES))

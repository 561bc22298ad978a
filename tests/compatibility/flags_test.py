"""Each command still takes the flags that it had.

Many flags exclude each other, so nothing is run. A command refuses the first flag that it cannot take, and here that
must be one that is put after all the others.
"""

import pytest

from tests.compatibility.stored import ARCHIVE, sections
from tests.support.process import Process, new_folder
from tests.support.runtimes import Dist

FLAGS = sections("flags.txt")


def refusal(command, flags):
    program, *subcommand = command.split()
    paths = {"manyways": "tools/manyways", "raft_client": "tools/raft_client/raft_client"}
    launcher = Dist(1).launcher() if program == "P_dist" else []
    words = [*launcher, paths.get(program, ARCHIVE + program.removeprefix("P")), *subcommand, *flags]
    with Process(words, summary=new_folder() / "none", env=Dist(1).environment()) as process:
        return process.wait().expect(2).stderr


@pytest.mark.parametrize("command", FLAGS)
def test_it_takes_its_flags(command):
    assert "--first_stranger" in refusal(command, [*FLAGS[command], "--first_stranger", "--second_stranger"])


@pytest.mark.parametrize("command", ["P_sim", "manyways view", "raft_client"])
def test_an_unknown_flag_would_be_the_one_that_is_refused(command):
    assert "--second_stranger" not in refusal(command, ["--first_stranger", "--second_stranger"])

"""A simulation that is too large ends with status 3 and says why."""

import subprocess

import pytest

from tests.end_to_end.protocols import PHOLD, XRING
from tests.support.runtimes import Dist, Sim

# Few nodes, whose messages would take 6 GB.
GROWING = ["--nodes=2000", "--set=params.population=100000"]


@pytest.mark.parametrize("runtime, needed", [(Sim(), "428.4 GiB,"), (Dist(2), "214.2 GiB on each rank,")], ids=str)
def test_one_that_cannot_fit_says_so_at_its_start(runtime, needed):
    outcome = runtime.run(XRING, "--nodes=1000000000", "--run_memory=100GiB", status=3)
    assert f"out of memory: 1000000000 members need at least {needed} at 460 bytes each" in outcome.stderr
    assert outcome.stderr.count("out of memory") == 1


@pytest.mark.parametrize("runtime", [Sim(), Sim("heap"), Dist(2)], ids=str)
def test_one_that_outgrows_its_memory_is_ended(runtime):
    outcome = runtime.run(PHOLD, *GROWING, "--run_memory=200MiB", status=3)
    assert "out of memory at 0 s of the run: it holds " in outcome.stderr
    assert "--run_memory allows 200 MiB" in outcome.stderr


@pytest.mark.parametrize("flags, message", [(GROWING, " memory"), (["--nodes=10000000"], "ulimit -v allows 585 MiB")])
def test_so_does_a_limit_on_its_address_space(flags, message):
    command = ["sh", "-c", 'ulimit -v 600000; exec "$@"', "sh", f"{PHOLD}_sim", "--threads=2", *flags]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 3 and message in done.stderr


def test_one_that_fits_is_left_alone():
    assert Sim().run(XRING, "--run_memory=200MiB").result == Sim().run(XRING).result

"""Raft starts on the disks that the first release wrote, and still has their values."""

import shutil
from contextlib import ExitStack

from tests.compatibility.stored import RELEASE, cluster_on_free_ports, table
from tests.postmortem.commands import RAFT, run
from tests.support.runtimes import Net


def test_the_values_of_the_snapshot_and_of_the_log_are_read_back(tmp_path):
    disks = shutil.copytree(RELEASE / "raft/disks", tmp_path / "disks", copy_function=shutil.copyfile)
    cluster, _ = cluster_on_free_ports("raft/cluster.txtpb")
    flags = [f"--scenario={RELEASE}/raft/scenario.txtpb", f"--cluster={cluster}"]
    values = table("raft/values.txt")

    with ExitStack() as servers:
        for host in "abc":
            servers.enter_context(Net().start(RAFT, *flags, f"--host={host}", f"--disk={disks}"))
        operations = "".join(f"get {key}\n" for key in values) + "append grown e\nget grown\n"
        answers = run("tools/raft_client/raft_client", *flags, "--timeout=50s", stdin=operations).stdout

    assert answers.splitlines() == [*values.values(), "ok", "abcde"]

"""Reads the files of release1/."""

import re
from pathlib import Path

from tests.support.loopback import free_ports
from tests.support.process import new_folder

RELEASE = Path("tests/compatibility/release1")
ARCHIVE = f"{RELEASE}/archive"


def lines(name: str) -> list[str]:
    """Without comments and blank ones."""
    return [line for line in (RELEASE / name).read_text(encoding="utf-8").splitlines() if line and line[0] != "#"]


def table(name: str) -> dict[str, str]:
    """The rest of each line, by its first word."""
    return dict(line.split(maxsplit=1) for line in lines(name))


def sections(name: str) -> dict[str, list[str]]:
    """The words of the indented lines, by the heading above them."""
    found = {}
    for line in lines(name):
        if line.startswith(" "):
            words += line.split()
        else:
            words = found[line] = []
    return found


def scenario_flag(name: str) -> str:
    return f"--scenario={RELEASE}/scenarios/{name}.txtpb"


def cluster_on_free_ports(name: str) -> tuple[Path, range]:
    """A copy of a cluster file, and the ports that take the place of those from 17000 on."""
    ports = free_ports(5)
    copy = new_folder() / "cluster.txtpb"
    copy.write_text(re.sub(r"\b1700(\d)\b", lambda port: str(ports[int(port[1])]), (RELEASE / name).read_text()))
    return copy, ports

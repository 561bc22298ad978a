"""Make-believe machines on a switch, all within a private network namespace that has no way out."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

_ENVIRONMENT = {**os.environ, "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin"}


def require_namespaces() -> None:
    """Skips the test where Linux makes none, as in a chroot and in many containers."""
    refusal = subprocess.run(["unshare", "--user", "--map-root-user", "--net", "true"], capture_output=True, text=True)
    if refusal.returncode != 0:
        pytest.skip(f"it needs a network namespace: {refusal.stderr.strip()}")


@dataclass(frozen=True)
class Machine:
    launcher: tuple[str, ...]  # Runs the command that follows it on this machine.
    pid: int
    ipv4: str = ""
    ipv6: str = ""

    def run(self, *command: str, stdin: str = "") -> None:
        subprocess.run([*self.launcher, *command], input=stdin, text=True, env=_ENVIRONMENT, check=True)

    def with_names(self, hosts_file: Path) -> tuple[str, ...]:
        """A launcher under which `hosts_file` is /etc/hosts. To change a name, rewrite that file in place."""
        mount = 'mount --bind "$0" /etc/hosts && exec "$@"'
        return (*self.launcher, "unshare", "--mount", "sh", "-c", mount, str(hosts_file))

    def cut_off(self) -> None:
        """Has its firewall drop all that comes from other machines, and all that goes to them, without a word."""
        rules = """table inet partition {
          chain in { type filter hook input priority 0; iifname eth0 meta l4proto { tcp, udp } drop; }
          chain out { type filter hook output priority 0; oifname eth0 meta l4proto { tcp, udp } drop; }
        }
        """
        self.run("nft", "-f", "-", stdin=rules)

    def reconnect(self) -> None:
        self.run("nft", "flush", "ruleset")


def _hold(stack: ExitStack, *unshare: str, **addresses: str) -> Machine:
    """The namespace lasts until the pipe to its first process is closed."""
    holder = subprocess.Popen([*unshare, "sh", "-c", "echo; exec cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    stack.enter_context(holder)
    assert holder.stdout.readline(), "cannot make a network namespace"
    launcher = ("nsenter", f"--target={holder.pid}", "--user", "--net", "--preserve-credentials")
    return Machine(launcher, holder.pid, **addresses)


@contextmanager
def machines(count: int) -> Iterator[list[Machine]]:
    require_namespaces()
    with ExitStack() as stack:
        switch = _hold(stack, "unshare", "--user", "--map-root-user", "--net")
        switch.run("ip", "link", "add", "switch", "up", "type", "bridge")
        made = []
        for n in range(1, count + 1):
            machine = _hold(stack, *switch.launcher, "unshare", "--net", ipv4=f"192.0.2.{n}", ipv6=f"2001:db8::{n}")
            cable = f"link add to{n} up master switch type veth peer name eth0 netns {machine.pid}\n"
            switch.run("ip", "-batch", "-", stdin=cable)
            addresses = f"address add {machine.ipv4}/24 dev eth0\naddress add {machine.ipv6}/64 dev eth0 nodad\n"
            machine.run("ip", "-batch", "-", stdin=addresses + "link set eth0 up\nlink set lo up\n")
            made.append(machine)
        yield made

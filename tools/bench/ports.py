"""Ports on loopback for the servers that a benchmark starts."""

import socket
from contextlib import suppress

from tools.lib.command import ToolError

LOOPBACK = "127.0.0.1"


def free_ports(count: int) -> range:
    """Consecutive ports, below the range from which Linux draws those of outgoing connections, so that none takes one."""
    for first in range(20_000, 32_768 - count, count):
        ports = range(first, first + count)
        with suppress(OSError):
            for port in ports:
                socket.create_server((LOOPBACK, port)).close()
            return ports
    raise ToolError(f"found no {count} free ports in a row")

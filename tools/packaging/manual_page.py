"""Makes the manyways command's manual page out of its --help, so that the two cannot differ."""

import re
import subprocess
from pathlib import Path

_ENDING = r""".SH EXIT STATUS
.TP
0
It did its job.
.TP
1
A finding, such as a history that is not linearizable or a trace that is damaged.
.TP
2
Bad flags or input. The message names the place and the cause.
.TP
3
The environment failed: a port, the disk or memory.
.SH SEE ALSO
The manual, which begins at
.IR /usr/share/doc/manyways/README.md .
Each binary of a protocol has a
.B \-\-help
of its own.
"""


def _text(words: str) -> str:
    return r"\&" + words.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq").replace("`", r"\(ga") + "\n"


def _section(name: str, help_text: str) -> str:
    head, *groups = help_text.split("\n\n")
    usage, purpose = head.splitlines()
    page = f".SS {name}\n.B {_text(usage.removeprefix('Usage: '))}.PP\n{_text(purpose)}"
    for group in groups:
        title, _, rows = group.partition("\n")
        if title == "Examples:":
            page += f".PP\n.EX\n{''.join(_text(row.strip()) for row in rows.splitlines())}.EE\n"
        elif title != "About the program:":
            for flag, meaning in re.findall(r"^  (--\w+) +(.*(?:\n   .*)*)", rows, re.MULTILINE):
                page += f".TP\n.B {_text(flag)}{_text(' '.join(meaning.split()))}"
    return page


def manual_page(command: Path, version: str) -> str:
    def help_of(*words: str) -> str:
        return subprocess.check_output([command, *words, "--help"], text=True)

    names = re.findall(r"^  (\w+) ", help_of().split("\n\n")[1], re.MULTILINE)
    return rf""".TH MANYWAYS 1 "" "Manyways {version}"
.SH NAME
manyways \- start, run and examine distributed protocols
.SH SYNOPSIS
.B manyways
.I COMMAND
.RI [ FLAGS ]
.br
.B manyways \-\-version
.SH DESCRIPTION
With Manyways, a protocol is written once and linked to run in a simulator, on MPI ranks, on real sockets, or in a replay.
This command does the jobs around those binaries.
.SH COMMANDS
{"".join(_section(name, help_of(name)) for name in names)}{_ENDING}"""

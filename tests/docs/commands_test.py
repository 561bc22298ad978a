"""Types each page's commands into one shell, from top to bottom.

A command must exit with 0, unless its comment says otherwise, as in `# status 1`. A `console` block shows what its
commands print, and so does a block that touches the `sh` block before it, for that one's last command. The lines that
are shown must be printed in that order, and `...` stands for anything. A `textproto` block whose first line is
`# NAME.txtpb` is saved under that name.
"""

import re
import subprocess
import time
from dataclasses import dataclass

import pytest

from tests.docs.pages import COMMANDS, PAGES, blocks_of
from tests.docs.shell import new_shell

# Other tests run these, since they need the real Bazel.
PAGES_RUN_ELSEWHERE = ("docs/building.md", "docs/tutorial.md")
PROGRAMS_RUN_ELSEWHERE = ("tools/demo", "tools/test")

# These show a race in real time. Their numbers differ from run to run, and a busy machine may lose the race.
RACY_PAGES = ("docs/postmortem.md",)
RACY_ATTEMPTS = 5


@dataclass
class Command:
    place: str
    text: str
    shown: str = ""

    def status(self):
        stated = re.search(r"\s#.*\bstatus (\d+)", self.text.splitlines()[-1])
        return int(stated[1]) if stated else 0

    def typed(self):
        """What follows the debugger's prompts."""
        return "".join(re.findall(r"^\(event \d+\) (.*\n)", self.shown, re.MULTILINE))


def is_whole(command):
    """An open here-document only gets a warning."""
    parsed = subprocess.run(["bash", "-n"], input=command, capture_output=True, text=True)
    return not parsed.stderr and not command.endswith("\\\n")


def commands_in(block):
    commands = []
    for number, line in enumerate(block.text.splitlines(keepends=True), start=block.line + 1):
        if commands and not is_whole(commands[-1].text):
            commands[-1].text += line
        elif block.tag == "console" and not line.startswith("$ "):
            commands[-1].shown += line
        elif line.strip() and not line.startswith("#"):
            commands.append(Command(f"{block.page}:{number}", line.removeprefix("$ ") if block.tag == "console" else line))
    assert is_whole(commands[-1].text), f"{commands[-1].place}: bash cannot parse this"
    return commands


def commands_of(page):
    commands, earlier = [], None
    for block in blocks_of(page):
        if block.tag in COMMANDS:
            commands += commands_in(block)
        elif earlier and earlier.tag == "sh" and block.touches(earlier):
            commands[-1].shown = block.text
        elif block.tag == "textproto" and (name := re.match(r"# (\S+\.txtpb)\n", block.text)):
            commands.append(Command(str(block), f"cat >{name[1]} <<'END'\n{block.text}END\n"))
        earlier = block
    return [command for command in commands if command.text.split()[0] not in PROGRAMS_RUN_ELSEWHERE]


def first_line_not_printed(shown, output, numbers_vary):
    def plain(line):
        line = " ".join(line.split())
        return re.sub(r"\d+", "0", line) if numbers_vary else line

    printed = map(plain, output.splitlines())
    for line in shown.splitlines():
        pattern = ".*".join(re.escape(part.strip()) for part in plain(line).split("..."))
        if pattern != ".*" and not any(re.fullmatch(pattern, candidate) for candidate in printed):
            return line
    return None


def first_complaint_about(page):
    with new_shell() as shell:
        for command in commands_of(page):
            begun = time.monotonic()
            # The real /tmp would keep one run's files for the next.
            status, output = shell.run(re.sub(r"(?<![\w/])/tmp/", "$TMPDIR/", command.text), command.typed())
            print(f"{time.monotonic() - begun:5.1f} s  {command.place}")
            story = f"\n$ {command.text}{output[-4000:]}"
            if status != command.status():
                return f"{command.place}: exit status {status}, not {command.status()}{story}"
            if missing := first_line_not_printed(command.shown, output, numbers_vary=page in RACY_PAGES):
                return f"{command.place}: it does not print: {missing}{story}"
    return None


@pytest.mark.parametrize("page", [page for page in PAGES if page not in PAGES_RUN_ELSEWHERE and commands_of(page)])
def test_the_commands_run_as_typed(page):
    complaints = []
    while complaint := first_complaint_about(page):
        complaints.append(complaint)
        assert page in RACY_PAGES and len(complaints) < RACY_ATTEMPTS, "\n".join(complaints)

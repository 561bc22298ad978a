"""Types a page's commands into one shell, from top to bottom.

A command must exit with 0, unless its comment says otherwise, as in `# status 1`. A `console` block shows what its
commands print, and so does a block that touches the `sh` block before it, for that one's last command. The lines that
are shown must be printed in that order, and `...` stands for anything. A `textproto` block whose first line is
`# NAME.txtpb` is saved under that name.
"""

import re
import subprocess
from dataclasses import dataclass

from tests.docs.pages import COMMANDS, blocks_of

# CI itself runs the one, and tests/outside the other.
PROGRAMS_RUN_ELSEWHERE = ("tools/test", "tools/demo")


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


def first_complaint(page, shell, numbers_vary=False):
    for command in commands_of(page):
        # The real /tmp would keep one run's files for the next.
        status, output = shell.run(re.sub(r"(?<![\w/])/tmp/", "$TMPDIR/", command.text), command.typed())
        story = f"\n$ {command.text}{output[-4000:]}"
        if status != command.status():
            return f"{command.place}: exit status {status}, not {command.status()}{story}"
        if missing := first_line_not_printed(command.shown, output, numbers_vary):
            return f"{command.place}: it does not print: {missing}{story}"
    return None

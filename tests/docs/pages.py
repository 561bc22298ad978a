"""The fenced blocks of the README and the manual."""

import re
from dataclasses import dataclass
from pathlib import Path

PAGES = [
    "README.md",
    "examples/libraft/README.md",
    "examples/swim/README.md",
    *sorted(map(str, Path("docs").glob("*.md"))),
]

# A block's tag says which test checks it.
CODE = ("cpp", "proto", "python", "cmake")  # excerpts_test
INPUTS = ("textproto", "csv", "json", "ini")  # inputs_test
COMMANDS = ("sh", "console")  # commands_test
OUTPUT = "text"  # commands_test, if it touches the `sh` block before it

_OPENING = re.compile(r"(?P<indent>[ >]*)(?P<fence>```+|~~~+)\s*(?P<tag>[^`]*)")


@dataclass(frozen=True)
class Block:
    page: str
    line: int  # That of its opening fence.
    tag: str
    text: str

    def __str__(self) -> str:
        return f"{self.page}:{self.line}"

    def touches(self, earlier: "Block") -> bool:
        """Whether it opens on the line after that on which `earlier` closes."""
        return self.line == earlier.line + earlier.text.count("\n") + 2


def blocks_of(page: str) -> list[Block]:
    found = []
    lines = enumerate(Path(page).read_text().splitlines(), start=1)
    for number, line in lines:
        if opening := _OPENING.fullmatch(line):
            text = ""
            for _, inner in lines:
                inner = inner.removeprefix(opening["indent"])
                if inner.strip() == opening["fence"]:
                    break
                text += inner + "\n"
            else:
                raise AssertionError(f"{page}:{number}: the block is never closed")
            found.append(Block(page, number, opening["tag"].strip(), text))
    return found


def tagged(*tags: str) -> list[Block]:
    return [block for page in PAGES for block in blocks_of(page) if block.tag in tags]

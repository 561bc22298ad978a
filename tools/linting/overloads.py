"""Finds private functions that would become overloads when the build compiles a target's sources as one.

The compiler refuses any other clash of names. This one it accepts, and a call may then reach the other file's function.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from tools.lib.workspace import ROOT
from tools.linting.batches import declared_names, private_part

# These are built by the users' rules, which join nothing.
_APART = {"examples", "protocols", "tests"}


def find(sources: Mapping[Path, bytes]) -> Iterator[str]:
    """`sources` are those of one folder, with its headers."""
    declared = {file: declared_names(text) for file, text in sources.items()}
    for file, text in sources.items():
        private = private_part(text)
        for name in sorted(declared_names(private)):
            others = [other for other in sources if name in declared[other] and _are_joined(file, other)]
            if others and re.search(rb"(?m)^\w[^(={\n]*\b%s\(" % name, private):
                yield f"{file}: its private function {name.decode()} shares that name with {others[0]}; rename one"


def check(files: Sequence[Path]) -> bool:
    """Prints the findings in the folders of `files`. Returns whether there were none."""
    findings: list[str] = []
    for folder in sorted({file.parent for file in files if file.parts[0] not in _APART}):
        neighbours = sorted([*(ROOT / folder).glob("*.cc"), *(ROOT / folder).glob("*.h")])
        findings += find({file.relative_to(ROOT): file.read_bytes() for file in neighbours})
    for finding in findings:
        print(finding, flush=True)
    return not findings


def _are_joined(source: Path, other: Path) -> bool:
    is_of_same_kind = source.stem.endswith("_test") == other.stem.endswith("_test")
    return other != source and (other.suffix == ".h" or is_of_same_kind)

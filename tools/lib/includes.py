"""Follows quoted includes. Asking the compiler would take a minute for the tree; this takes a blink."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

# Conditions are ignored. An include too many only makes a cache miss more often.
_QUOTED_INCLUDE = re.compile(rb'^\s*#\s*include\s*"([^"]+)"', re.MULTILINE)


def read_with_includes(file: Path, roots: Sequence[Path]) -> dict[Path, bytes]:
    """The contents of `file` and of all that it includes from `roots`, however indirectly, by path below the root."""
    contents: dict[Path, bytes] = {}
    pending = [file]
    while pending:
        name = pending.pop()
        found = next((root / name for root in roots if (root / name).is_file()), None)
        if found is None or name in contents:
            continue
        contents[name] = found.read_bytes()
        for included in map(bytes.decode, _QUOTED_INCLUDE.findall(contents[name])):
            pending += [Path(included), Path(os.path.normpath(name.parent / included))]
    return contents

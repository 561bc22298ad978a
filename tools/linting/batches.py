"""Groups source files that can be parsed as one, so that the libraries' headers are gone through once for many."""

import re
from collections.abc import Mapping
from pathlib import Path

_MOST_FILES = 40

# Formatted code declares at namespace scope in the first column. The name is the first word that ends a declarator.
_DECLARATION = re.compile(
    rb"^(?!namespace|template|using \w*::|using namespace|TEST|INSTANTIATE|DEFINE_|static_assert)[\w\[]"
    rb"[^(={;\n]*?(?<!::)\b(\w+)(?: final)?(?:\(| =|\[|;| ?\{| :)",
    re.MULTILINE,
)


def declared_names(source: bytes) -> set[bytes]:
    """Roughly the names that a file declares for itself. One that is missed costs time, and hides no finding."""
    return set(_DECLARATION.findall(source)) | set(re.findall(rb"\b(DefineProtocol|main)\([^)]*\) \{", source))


def make_batches(sources: Mapping[Path, bytes]) -> list[list[Path]]:
    """Neighbours include much the same, so they go together where no two declare one name. Tests stay among tests."""
    batches: list[tuple[list[Path], set[bytes]]] = []
    for file in sorted(sources):
        names = declared_names(sources[file])
        for files, taken in reversed(batches):
            if _kind(files[0]) == _kind(file) and len(files) < _MOST_FILES and not names & taken:
                files.append(file)
                taken |= names
                break
        else:
            batches.append(([file], names))
    return [files for files, _ in batches]


def _kind(file: Path) -> tuple[str, bool]:
    return file.parts[0], file.stem.endswith("_test")

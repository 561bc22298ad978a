"""Which files each linter gets. Paths are relative to the root of the tree."""

import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

from tools.lib.command import ToolError
from tools.lib.workspace import ROOT


def list_sources(within: Sequence[Path]) -> list[Path]:
    """The files at or below the absolute paths `within` that Git tracks or would offer to add."""
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    listing = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if listing.returncode != 0:
        raise ToolError(f"Git cannot list the sources: {listing.stderr}")
    # Git goes on listing a deleted file until the deletion is staged.
    files = sorted({Path(name) for name in listing.stdout.split("\0") if (ROOT / name).is_file()})
    return [file for file in files if any((ROOT / file).is_relative_to(path) for path in within)]


def is_cpp(file: Path) -> bool:
    return file.suffix in (".cc", ".h")


def is_cpp_or_proto(file: Path) -> bool:
    return is_cpp(file) or file.suffix == ".proto"


def is_starlark(file: Path) -> bool:
    return file.name in ("BUILD", "WORKSPACE") or file.suffix in (".bzl", ".bazel")


def is_typescript(file: Path) -> bool:
    return file.suffix == ".ts"


def is_web(file: Path) -> bool:
    return is_typescript(file) or file.suffix == ".css"


def is_shell(file: Path) -> bool:
    if file.suffix:
        return file.suffix == ".sh"
    with (ROOT / file).open("rb") as stream:
        return re.match(rb"#!.*\b(ba)?sh\b", stream.readline()) is not None


def is_typed_python(file: Path) -> bool:
    is_test = file.parts[0] == "tests" or file.stem.endswith("_test") or file.stem == "conftest"
    return file.suffix == ".py" and not is_test

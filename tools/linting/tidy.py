"""Runs clang-tidy, which costs as much as a build, on those files alone that have not passed as they are now."""

import hashlib
import os
import re
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools.lib.command import say
from tools.lib.includes import read_with_includes
from tools.lib.workspace import ROOT, ask_bazel, bazel_bin
from tools.linting.batches import join, make_batches, origin

_TIDY = ["clang-tidy-19", "--quiet", "--config-file=.clang-tidy"]
_FLAGS = ["-xc++", "-std=c++20", "-iquote.", "-DOMPI_SKIP_MPICXX", "-Wno-pragma-once-outside-header"]

# A finding runs from its own first line to that of the next, so that it keeps its excerpt and its notes.
_START_OF_FINDING = re.compile(r"^(?=\S+:\d+:\d+: (?:error|warning): )", re.MULTILINE)

# A file with the project's headers that it includes, and the contents of each.
_Unit = Mapping[Path, bytes]


def check(files: Sequence[Path]) -> bool:
    """Prints the findings in `files` and in the headers that they include. Returns whether there were none."""
    _generate_headers()
    flags = [*_FLAGS, *_mpi_flags()]
    # No path of this clone may enter the key, or another clone would miss the cache.
    settings = repr([_TIDY, flags, _tidy_version(), (ROOT / ".clang-tidy").read_text()])
    passes = Path(os.environ["MANYWAYS_CACHE"], "clang-tidy")
    passes.mkdir(parents=True, exist_ok=True)

    units = _choose_units(files)
    marks = {file: passes / _key(settings, file, unit) for file, unit in units.items()}
    due = [file for file in units if not marks[file].exists()]
    say(f"  {len(due)} to check, {len(units) - len(due)} unchanged since they passed")

    def run(batch: Sequence[Path]) -> list[str]:
        findings = _run_tidy({file: units[file] for file in batch}, flags)
        if findings and len(batch) > 1:
            # It may be a clash between the files, so only what one shows alone counts.
            blamed = [file for file in batch if any(finding.startswith(f"{file}:") for finding in findings)] or batch
            rest = [file for file in batch if file not in blamed]
            return [finding for part in [*([file] for file in blamed), rest] if part for finding in run(part)]
        for file in batch:
            # After an edit during the run, it is unknown which version passed.
            if not findings and _read_unit(file) == units[file]:
                marks[file].touch()
        return findings

    batches = make_batches({file: units[file][file] for file in due})
    reported: set[str] = set()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for findings in pool.map(run, sorted(batches, key=len, reverse=True)):
            for finding in findings:
                # A finding in a header comes from every file that includes it.
                if finding not in reported:
                    reported.add(finding)
                    print(finding, end="", flush=True)
    return not reported


def _run_tidy(units: Mapping[Path, _Unit], flags: Sequence[str]) -> list[str]:
    """Parses the files as one, and returns the findings."""
    batch = list(units)
    headers = {name: text for unit in units.values() for name, text in unit.items() if name not in units}
    joined = join({file: unit[file] for file, unit in units.items()}, headers.values())
    with tempfile.NamedTemporaryFile(suffix=".cc") as whole:
        whole.write(joined)
        whole.flush()
        main = whole.name if len(batch) > 1 else str(batch[0])
        command = [*_TIDY, main, "--", *flags, f"-isystem{bazel_bin()}"]
        result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, errors="replace")
    if result.returncode == 0:
        return []
    said = re.sub(rf"{re.escape(whole.name)}:(\d+)", lambda place: origin(joined, int(place[1])), result.stdout)
    findings = _START_OF_FINDING.split(re.sub(r"^\./", "", said.replace(f"{ROOT}/", ""), flags=re.MULTILINE))
    return [finding for finding in findings if finding] or [f"{batch[0]}: clang-tidy failed:\n{result.stderr}"]


def _generate_headers() -> None:
    headers = ask_bazel("query", r'filter("\.h$", kind("generated file", //...:*))').split()
    ask_bazel("build", *headers)


def _mpi_flags() -> list[str]:
    flags = subprocess.check_output(["pkg-config", "--cflags-only-I", "ompi-c"], text=True).split()
    return [f"-isystem{flag.removeprefix('-I')}" for flag in flags]


def _tidy_version() -> str:
    # Later lines name the CPU.
    return subprocess.check_output([_TIDY[0], "--version"], text=True).splitlines()[0]


def _read_unit(file: Path) -> _Unit:
    return read_with_includes(file, [ROOT, bazel_bin()])


def _choose_units(files: Sequence[Path]) -> dict[Path, _Unit]:
    """Every source file, and the headers that none includes. Checking each header alone would double the time."""
    units = {file: _read_unit(file) for file in files}
    if not Path("/usr/include/ns3").is_dir():
        for file in [file for file in units if b"#include <ns3/" in units[file][file]]:
            say(f"  skipping {file}: the headers of ns-3 are absent; `tools/install bench` brings them")
            del units[file]
    covered = {name for file, unit in units.items() if file.suffix == ".cc" for name in unit}
    return {file: unit for file, unit in units.items() if file.suffix == ".cc" or file not in covered}


def _key(settings: str, file: Path, unit: _Unit) -> str:
    digests = sorted((str(name), hashlib.sha256(content).hexdigest()) for name, content in unit.items())
    return hashlib.sha256(repr([settings, str(file), digests]).encode()).hexdigest()

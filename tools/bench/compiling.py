"""How long a protocol's file takes to compile, beside an empty one with the same standard and Protobuf headers."""

import re
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.lib.includes import read_with_includes
from tools.lib.job import run_job
from tools.lib.workspace import ROOT, bazel_bin

_FILES = {
    "//tools/command/new:starter": "tools/command/new/template/starter.cc",
    "//protocols/xring": "protocols/xring/membership.cc",
    "//protocols/raft": "protocols/raft/leading.cc",
    "//protocols/kademlia": "protocols/kademlia/lookups.cc",
}
_MOST_TIMES = 2


def _includes_alone(file: str) -> str:
    """Those of the protocol's own files. What the API includes for itself counts against us."""
    sources = read_with_includes(Path(file), [ROOT])
    own = b"".join(text for path, text in sources.items() if path.parts[0] != "api").decode()
    return "".join(sorted(set(re.findall(r'^#include (?:<.*>|".*\.pb\.h")\n', own, re.MULTILINE))))


def _seconds_to_compile(file: str) -> float:
    flags = ["-std=c++20", "-O2", "-ffp-contract=off", "-iquote.", f"-iquote{bazel_bin()}"]
    began = time.monotonic()
    run_job(["g++", *flags, "-c", file, "-o", "/dev/null"], seconds=120)
    return time.monotonic() - began


def _run(repeats: int) -> Iterator[Result]:
    for file in _FILES.values():
        with tempfile.NamedTemporaryFile("w", suffix=".cc") as empty:
            empty.write(_includes_alone(file))
            empty.flush()
            pairs = [(_seconds_to_compile(file), _seconds_to_compile(empty.name)) for _ in range(repeats)]
        ratios = [ours / theirs for ours, theirs in pairs]
        measured = f"{median(ratios):.2f}x ({min(ratios):.2f} to {max(ratios):.2f})"
        detail = "{:.2f} s; the empty file {:.2f} s".format(*map(median, zip(*pairs)))
        yield Result(file, measured, f"at most {_MOST_TIMES}x", median(ratios) <= _MOST_TIMES, detail)


BENCHMARK = Benchmark("compile", "a protocol's file against an empty one", list(_FILES), _run)

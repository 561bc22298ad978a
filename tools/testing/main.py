"""Builds and runs every Bazel test, or the parts that the flags name. It closes with `N passed, N failed, N skipped`.

Tests that read the public data sets find them through MANYWAYS_DATA, which defaults to ../shared/data if that exists,
and skip themselves otherwise. With CI=true and the data present, a skipped test is a failure.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from tools.lib.command import run_main
from tools.lib.workspace import ROOT, cache_folder
from tools.testing import build_cache
from tools.testing.results import Results, count


# The tests tagged "sanitize" run again under each of these. AddressSanitizer and UBSan can share a build.
_SANITIZER_BUILDS = [["--config=asan", "--config=ubsan"], ["--config=tsan"]]
_ONLY_SANITIZED = ["--test_tag_filters=sanitize", "--build_tests_only", "--symlink_prefix=/"]

# Each has a flag of its name.
_OPTIONAL_PARTS = ("outside", "sanitizers", "second_compiler")


def _build_and_test(data: str | None, options: list[str]) -> Results:
    with tempfile.NamedTemporaryFile("r", prefix="manyways-events-") as events:
        command = ["bazel", "test", "//...", "--keep_going", *options, f"--build_event_json_file={events.name}"]
        command.append("--test_env=MANYWAYS_CACHE")
        if data:
            command.append(f"--test_env=MANYWAYS_DATA={data}")
        status = subprocess.run(command, cwd=ROOT).returncode
        results = count(map(json.loads, events))
    # A BUILD file that does not load leaves no target to blame.
    if status != 0 and not results.failed:
        results.failed.append(f"bazel test (exit status {status})")
    return results


def _test_from_outside(cache: Path) -> Results:
    """These tests run Bazel, so Bazel cannot run them."""
    with tempfile.TemporaryDirectory(prefix="manyways-outside-") as folder:
        report = Path(folder, "report.xml")
        environment = {"TEST_TMPDIR": folder, "XML_OUTPUT_FILE": str(report), "BAZEL_DISK_CACHE": str(cache)}
        command = [str(ROOT / "tools/rules/run_pytest.sh"), "tests/outside"]
        status = subprocess.run(command, cwd=ROOT, env={**os.environ, **environment}).returncode
        results = Results()
        results.add_report("tests/outside", report)
    if status != 0 and not results.failed:
        results.failed.append(f"tests/outside (exit status {status})")
    return results


def _prepare_cache() -> Path:
    parent = cache_folder() / "bazel-disk-cache"
    return build_cache.prepare(parent, build_cache.installed_packages())


def _lint() -> Results:
    is_clean = subprocess.run([ROOT / "tools/lint"]).returncode == 0
    return Results(failed=[] if is_clean else ["tools/lint"])


def _cache_options(cache: Path) -> list[str]:
    """Clones share what is compiled. Each runs the tests itself."""
    return [f"--disk_cache={cache}", "--modify_execution_info=TestRunner=+no-cache"]


def _test_with_sanitizers(data: str | None, cache: Path) -> Results:
    results = Results()
    for configs in _SANITIZER_BUILDS:
        results.add(_build_and_test(data, _cache_options(cache) + configs + _ONLY_SANITIZED), f" ({' '.join(configs)})")
    return results


def _build_with_second_compiler(cache: Path) -> Results:
    options = ["--keep_going", "--config=second_compiler", "--symlink_prefix=/", *_cache_options(cache)]
    is_built = subprocess.run(["bazel", "build", "//...", *options], cwd=ROOT).returncode == 0
    return Results(failed=[] if is_built else ["bazel build --config=second_compiler //..."])


def _choose_parts(arguments: Sequence[str] | None) -> list[str]:
    parser = argparse.ArgumentParser(prog="tools/test", description=__doc__)
    parser.add_argument("--all", action="store_true", help="run tools/lint, every Bazel test, and the parts below")
    parser.add_argument("--outside", action="store_true", help="run tests/outside, which build a user's project")
    parser.add_argument("--sanitizers", action="store_true", help="run the tests tagged sanitize under the sanitizers")
    parser.add_argument("--second_compiler", action="store_true", help="check that Clang accepts all the code")
    options = parser.parse_args(arguments)
    if options.all:
        return ["lint", "tests", *_OPTIONAL_PARTS]
    return [part for part in _OPTIONAL_PARTS if getattr(options, part)] or ["tests"]


def main(arguments: Sequence[str] | None = None) -> bool:
    chosen = _choose_parts(arguments)
    data = os.environ.get("MANYWAYS_DATA")
    cache = _prepare_cache()
    parts: dict[str, Callable[[], Results]] = {
        "lint": _lint,
        "tests": lambda: _build_and_test(data, _cache_options(cache)),
        "outside": lambda: _test_from_outside(cache),
        "sanitizers": lambda: _test_with_sanitizers(data, cache),
        "second_compiler": lambda: _build_with_second_compiler(cache),
    }

    # A part that fails does not stop the rest, so that one run shows all that is wrong.
    results = Results()
    seconds = {}
    for part in chosen:
        start = time.monotonic()
        results.add(parts[part]())
        seconds[part] = round(time.monotonic() - start)
    if data and os.environ.get("CI") == "true":
        results.failed += [f"{name} (skipped although the data is present)" for name in results.skipped]
        results.skipped.clear()

    for part, taken in seconds.items():
        print(f"TIME {part}: {taken // 60} min {taken % 60} s")
    for name in results.skipped:
        print(f"SKIPPED {name}")
    for name in results.failed:
        print(f"FAILED {name}")
    print(results.closing_line())
    return not results.failed


if __name__ == "__main__":
    run_main("tools/test", main)

"""Measures how soon a sweep and --explore find each bug of tests/bugs/bugs.tsv, in real time on one core.

Exits with 1 if --explore misses a target. A whole run takes hours, so use --results, and an idle machine.
"""

import argparse
import csv
import json
import math
import shlex
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean, median_high

from tools.bench.benchmark import Result
from tools.bench.hardware import describe_hardware
from tools.lib.command import ToolError, say
from tools.lib.table import format_table
from tools.lib.workspace import ROOT, binary, build

DESCRIPTION = "how soon each search finds planted bugs; runs alone, see `bugs --help`"

_SEARCHES = ("sweep", "explore")
_SETS = ("open", "held_out")
# No trial gets as far as the next one's first seed. That matters to --explore too, which sweeps for part of its time.
_SEEDS_PER_SWEEP = 100_000_000
_GRACE_SECONDS = 30

_LEAST_SHARE_FOUND = 0.95
_LEAST_SPEEDUP = 10
_MOST_SLOWDOWN = 3
# The speed-up counts only the bugs that take a sweep longer than this.
_SHALLOW_SECONDS = 1


@dataclass(frozen=True)
class Bug:
    protocol: str
    name: str
    set: str

    def __str__(self) -> str:
        return f"{self.protocol}/{self.name}"

    @property
    def label(self) -> str:
        return f"//tests/raft_bugs:{self.name}_sim" if self.protocol == "raft" else f"//tests/bugs:{self.protocol}_sim"

    @property
    def flags(self) -> list[str]:
        return [] if self.protocol == "raft" else [f"--set=params.bug={self.name.upper()}"]


@dataclass(frozen=True)
class Trial:
    """One search for one bug."""

    bug: str
    search: str
    seed: int
    limit: float
    seconds: float | None  # None if it found nothing.
    failure: str  # The property that failed, or else the kind of failure.


class Trials:
    """The trials so far. With a file, each is a line of JSON there, and a later line replaces an earlier one."""

    def __init__(self, file: Path | None) -> None:
        self._file = file
        self._trials: dict[tuple[str, str, int], Trial] = {}
        for number, line in enumerate(file.read_text().splitlines() if file and file.exists() else [], 1):
            try:
                self._keep(Trial(**json.loads(line)))
            except (ValueError, TypeError) as error:
                raise ToolError(f"{file}:{number}: not a result of this benchmark: {error}") from error

    def add(self, trial: Trial) -> None:
        self._keep(trial)
        if self._file:
            with self._file.open("a") as file:
                print(json.dumps(asdict(trial)), file=file)

    def seconds(self, bug: Bug, search: str, seed: int, limit: float) -> float | None:
        """The time to the finding, infinity for a miss within `limit`, or None if no trial tells."""
        trial = self._trials.get((str(bug), search, seed))
        if trial is None or (trial.seconds is None and trial.limit < limit):
            return None
        return math.inf if trial.seconds is None or trial.seconds > limit else trial.seconds

    def times(self, bug: Bug, search: str, seeds: Sequence[int], limit: float) -> list[float]:
        """What seconds() gives for those seeds that a trial tells of."""
        return [seconds for seed in seeds if (seconds := self.seconds(bug, search, seed, limit)) is not None]

    def _keep(self, trial: Trial) -> None:
        self._trials[trial.bug, trial.search, trial.seed] = trial


def read_bugs(table: Path) -> list[Bug]:
    with table.open() as file:
        return [Bug(row["protocol"], row["name"], row["set"]) for row in csv.DictReader(file, delimiter="\t")]


def _run_until(command: Sequence[str], folder: str, seconds: float) -> None:
    """Runs a search, and asks it to stop after `seconds`, whereupon it still writes its summary."""
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            try:
                errors = process.communicate(timeout=seconds)[1]
            except subprocess.TimeoutExpired:
                process.terminate()
                errors = process.communicate(timeout=_GRACE_SECONDS)[1]
        except subprocess.TimeoutExpired as error:
            raise ToolError(f"does not stop: {shlex.join(command)}") from error
        finally:
            process.kill()
    if process.returncode in (2, 3) or not Path(folder, "summary.json").exists():
        raise ToolError(f"exit status {process.returncode}: {shlex.join(command)}\n{errors}")


def run_trial(program: str, bug: Bug, search: str, seed: int, limit: float) -> Trial:
    command = [program, *bug.flags, f"--seed={(seed - 1) * _SEEDS_PER_SWEEP + 1}", "--threads=1", "--summary=summary.json"]
    if search == "sweep":
        command += [f"--sweep={_SEEDS_PER_SWEEP}", "--stop_at_first"]
    else:
        command += [f"--explore={round(limit * 1000)}ms"]
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        _run_until(command, folder, limit if search == "sweep" else limit + _GRACE_SECONDS)
        elapsed = time.monotonic() - began
        failures = json.loads(Path(folder, "summary.json").read_text())[search]["failures"]
    if not failures:
        return Trial(str(bug), search, seed, limit, None, "")
    first = failures[0]
    seconds = elapsed if search == "sweep" else first["found_after_seconds"]
    return Trial(str(bug), search, seed, limit, seconds, first.get("property") or first["kind"])


def median_so_far(times: Sequence[float], count: int) -> float | None:
    """The median of `count` times, of which these are some, or None if it depends on the others."""
    if len(times) == count:
        return median_high(times)
    return math.inf if 2 * times.count(math.inf) >= count else None


def judge(name: str, medians: dict[str, dict[Bug, float]], limit: float) -> list[Result]:
    """Holds one set of bugs to the targets. `medians` has each search's times, with infinity for a miss."""
    results = []
    for search, times in medians.items():
        if not times:
            continue
        found = sum(map(math.isfinite, times.values()))
        measured = f"{found} of {len(times)} ({found / len(times):.0%})"
        target = f"at least {_LEAST_SHARE_FOUND:.0%}" if search == "explore" else ""
        is_met = not target or found / len(times) >= _LEAST_SHARE_FOUND
        results.append(Result(f"{name}: found by {search}", measured, target, is_met))
    sweep, explore = medians["sweep"], medians["explore"]
    speedups = {bug: min(sweep[bug], limit) / min(explore[bug], limit) for bug in sweep if bug in explore}
    if slow := [speedup for bug, speedup in speedups.items() if sweep[bug] > _SHALLOW_SECONDS]:
        mean = geometric_mean(slow)
        detail = f"geometric mean of the {len(slow)} that take a sweep over {_SHALLOW_SECONDS} s"
        target = f"at least {_LEAST_SPEEDUP}"
        results.append(Result(f"{name}: speed-up", f"{mean:.2f}", target, mean >= _LEAST_SPEEDUP, detail))
    if speedups:
        worst = min(speedups, key=speedups.__getitem__)
        ratio = 1 / speedups[worst]
        target = f"at most {_MOST_SLOWDOWN}"
        results.append(Result(f"{name}: worst slowdown", f"{ratio:.2f}", target, ratio <= _MOST_SLOWDOWN, str(worst)))
    return results


def _report(bugs: Sequence[Bug], trials: Trials, seeds: Sequence[int], limit: float) -> bool:
    medians: dict[str, dict[str, dict[Bug, float]]] = {name: {search: {} for search in _SEARCHES} for name in _SETS}
    rows = [["bug", "set", "sweep, s", "found", "explore, s", "found"]]
    for bug in bugs:
        rows.append([str(bug), bug.set])
        for search in _SEARCHES:
            times = trials.times(bug, search, seeds, limit)
            if (middle := median_so_far(times, len(seeds))) is None:
                rows[-1] += ["", ""]
                continue
            medians[bug.set][search][bug] = middle
            found = sum(map(math.isfinite, times))
            rows[-1] += [f"{middle:.2f}" if math.isfinite(middle) else f"over {limit:g}", f"{found} of {len(times)}"]
    results = [result for name in _SETS for result in judge(name, medians[name], limit)]
    figures = [["figure", "measured", "target", "verdict", "detail"]]
    for row in results:
        figures.append([row.name, row.measured, row.target, row.target and ("met" if row.met else "MISSED"), row.detail])
    print(f"\n{format_table(rows)}\n\n{format_table(figures)}\n")
    print(f"A time is the median of {len(seeds)} seeds. In a ratio, a miss counts as {limit:g} s.")
    print(f"Hardware: {describe_hardware()}")
    return all(result.met for result in results)


def _parse_options(arguments: Sequence[str], bugs: Sequence[Bug]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench/run bugs", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a PROTOCOL/BUG of any set, or a PROTOCOL (default: all)")
    parser.add_argument("--set", choices=[*_SETS, "all"], default="open", help="default: %(default)s")
    parser.add_argument("--seeds", type=int, default=5, help="trials of each search for each bug (default: %(default)s)")
    parser.add_argument("--first_seed", type=int, default=1, help="default: %(default)s")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one trial (default: %(default)s)")
    parser.add_argument("--only", choices=_SEARCHES, help="run this search alone; the other's saved results still count")
    parser.add_argument("--results", type=Path, metavar="FILE", help="save each trial here, and skip those that it has")
    parser.add_argument("--again", action="store_true", help="repeat the saved trials, as after a change to a search")
    options = parser.parse_args(arguments)
    for name in options.names:
        if not any(name in (str(bug), bug.protocol) for bug in bugs):
            parser.error(f'unknown bug or protocol "{name}"; see tests/bugs/bugs.tsv')
    if min(options.seeds, options.first_seed, options.limit) <= 0:
        parser.error("--seeds, --first_seed and --limit must be positive")
    if options.results and not options.results.parent.is_dir():
        parser.error(f"--results: there is no folder {options.results.parent}")
    return options


def _is_chosen(bug: Bug, options: argparse.Namespace) -> bool:
    is_in_set = options.set in (bug.set, "all")
    return str(bug) in options.names or (is_in_set and (not options.names or bug.protocol in options.names))


def main(arguments: Sequence[str]) -> bool:
    bugs = read_bugs(ROOT / "tests/bugs/bugs.tsv")
    options = _parse_options(arguments, bugs)
    bugs = [bug for bug in bugs if _is_chosen(bug, options)]
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    trials = Trials(options.results)
    # The searches take turns, so that a change in the machine's load affects both.
    wanted = [
        (bug, search, seed)
        for bug in bugs
        for seed in seeds
        for search in ([options.only] if options.only else _SEARCHES)
        if options.again or trials.seconds(bug, search, seed, options.limit) is None
    ]
    if wanted:
        build(sorted({bug.label for bug, _, _ in wanted}))
    try:
        for bug, search, seed in wanted:
            # Misses take nearly all the time, and more of them would not change the median.
            times = trials.times(bug, search, seeds, options.limit)
            if not options.again and median_so_far(times, len(seeds)) == math.inf:
                continue
            trial = run_trial(binary(bug.label), bug, search, seed, options.limit)
            trials.add(trial)
            outcome = "nothing" if trial.seconds is None else f"{trial.failure} after {trial.seconds:.2f} s"
            say(f"{bug}, {search}, seed {seed}: {outcome}")
    finally:
        is_met = _report(bugs, trials, seeds, options.limit)
    return is_met

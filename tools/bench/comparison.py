"""Measures one program's speed against another's."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from tools.bench.benchmark import Result
from tools.lib.command import say
from tools.lib.job import MEMORY_CAP_BYTES, run_job
from tools.lib.summary import STATUSES_WITH_SUMMARY, Summary

_TIME_CAP_SECONDS = 900.0


def measure(command: Sequence[str], seconds: float = _TIME_CAP_SECONDS, memory_bytes: int = MEMORY_CAP_BYTES) -> Summary:
    """Runs a program that prints its summary, under the caps."""
    summary: Summary = json.loads(run_job(command, seconds=seconds, memory_bytes=memory_bytes, statuses=STATUSES_WITH_SUMMARY))
    return summary


def rate(summary: Summary) -> float:
    """Millions of events a second, in the event loop alone."""
    return float(summary["events"] / summary["run_seconds"] / 1e6)


@dataclass(frozen=True)
class Comparison:
    """The runs of both sides. Those at the same index ran one straight after the other."""

    ours: list[Summary]
    theirs: list[Summary]

    def speedup(self, name: str, peer: str, target: float, unit: str = "M events/s") -> Result:
        """The median of the pairs' ratios. A busy spell of the machine slows both of a pair, and so cancels out."""
        ratios = [rate(ours) / rate(theirs) for ours, theirs in zip(self.ours, self.theirs, strict=True)]
        return Result(
            name=name,
            measured=f"{median(ratios):.2f}x ({min(ratios):.2f} to {max(ratios):.2f})",
            target=f"at least {target:.3g}x",
            met=median(ratios) >= target,
            detail=f"{median(map(rate, self.ours)):.2f} {unit}; {peer} {median(map(rate, self.theirs)):.2f}",
        )

    def digests(self, name: str) -> Result:
        """Whether all runs of both sides were the same run."""
        digests = {str(run["digest"]) for run in self.ours + self.theirs}
        equal = len(digests) == 1
        return Result(name, "equal" if equal else "different", "equal", equal, ", ".join(sorted(digests)))


def memory(name: str, runs: list[Summary], empty: Summary, most_bytes: int) -> Result:
    """The peak memory for each node, above that of the run `empty`."""
    peak = max(run["peak_rss_bytes"] for run in runs)
    per_node = (peak - empty["peak_rss_bytes"]) / runs[0]["nodes"]
    detail = f"peak {peak / 2**20:,.1f} MiB; with one node {empty['peak_rss_bytes'] / 2**20:.1f}"
    return Result(name, f"{per_node:,.0f} B", f"at most {most_bytes:,} B", per_node <= most_bytes, detail)


def compare(ours: Sequence[str], theirs: Sequence[str], repeats: int) -> Comparison:
    """Runs the two commands in turns."""
    comparison = Comparison([], [])
    for repeat in range(1, repeats + 1):
        comparison.ours.append(measure(ours))
        comparison.theirs.append(measure(theirs))
        rates = f"{rate(comparison.ours[-1]):.2f} against {rate(comparison.theirs[-1]):.2f}"
        say(f"  pair {repeat} of {repeats}: {rates} M events/s")
    return comparison

"""Replay of ten million events against the heap engine that recorded them, and the debugger's step back."""

import random
import subprocess
import tempfile
import time
from collections.abc import Iterator
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import compare, measure
from tools.lib.command import ToolError, say
from tools.lib.workspace import binary

_EVENTS = 10_000_000
# Each takes a little over that many events.
_RUNS = {
    "xring": ["--scenario=protocols/xring/scenarios/paper.txtpb", "--nodes=6400"],
    "phold": ["--nodes=1024", "--set=params.population=16", "--duration=1250ms"],
}
_PLACES = 20


def _label(protocol: str, runtime: str) -> str:
    return f"//protocols/{protocol}:{protocol}_{runtime}"


def _time_steps_back(replay: str, trace: str) -> list[float]:
    """From places all over the trace. Each is reached first, and the step is timed until its event is shown."""
    with subprocess.Popen([replay, "--debug", trace], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:

        def command(line: str, event: int) -> float:
            assert child.stdin is not None and child.stdout is not None
            start = time.monotonic()
            print(line, file=child.stdin, flush=True)
            if not any(answer.startswith(f"event {event} at ") for answer in child.stdout):
                raise ToolError(f"the debugger did not reach event {event}")
            return time.monotonic() - start

        seconds = []
        for place in sorted(random.Random(1).sample(range(2, _EVENTS), _PLACES)):
            command(f"goto {place}", place)
            seconds.append(command("back", place - 1))
        child.communicate("quit\n")
        return seconds


def _run(repeats: int) -> Iterator[Result]:
    for protocol, flags in _RUNS.items():
        say(f"{protocol}: replay")
        heap = [binary(_label(protocol, "sim")), *flags, "--engine=heap", "--summary=-"]
        replay = binary(_label(protocol, "replay"))
        with tempfile.TemporaryDirectory() as trace:
            events = measure([*heap, f"--record={trace}"])["events"]
            if events < _EVENTS:
                raise ToolError(f"{protocol} took only {events:,} events")
            comparison = compare([replay, trace, "--summary=-"], heap, repeats)
            yield comparison.speedup(f"{protocol} replay of {events:,} events, to heap", "heap", target=0.5)
            yield comparison.digests(f"{protocol} replay digests")

            whole = median(run["run_seconds"] for run in comparison.ours)
            steps = [median(times) for times in zip(*(_time_steps_back(replay, trace) for _ in range(repeats)))]
            detail = f"median {median(steps) / whole:.2%}; a full replay takes {whole:.2f} s"
            name = f"{protocol} step back, slowest of {_PLACES} places"
            yield Result(name, f"{max(steps) / whole:.2%}", "at most 2%", max(steps) <= 0.02 * whole, detail)


_LABELS = [_label(protocol, runtime) for protocol in _RUNS for runtime in ("sim", "replay")]
BENCHMARK = Benchmark("replay", "ten million events replayed, against the heap engine; a step back", _LABELS, _run)

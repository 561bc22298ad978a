"""What a report costs a large run, and how long the diagram takes for a frame."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from tools.bench.benchmark import Benchmark, Result
from tools.bench.comparison import measure
from tools.bench.engines import XRING, xring_command
from tools.lib.browser import Chromium
from tools.lib.command import say
from tools.lib.job import run_job
from tools.lib.workspace import binary

_COMMAND = "//tools:manyways"
_NODES = 1_048_576

# Zooms in and out again, a key for each frame, and gives the milliseconds between frames.
_ZOOM_AND_PAN = """
    const done = arguments[0];
    const pan = ["ArrowRight", "ArrowRight", "ArrowLeft", "ArrowLeft"];
    const keys = [..."0++++++++++----------"].flatMap((key) => [key, ...pan]);
    const times = [];
    const next = () => {
        times.push(performance.now());
        if (times.length > keys.length) return done(times.slice(1).map((time, i) => time - times[i]));
        document.dispatchEvent(new KeyboardEvent("keydown", { key: keys[times.length - 1] }));
        requestAnimationFrame(() => setTimeout(next));
    };
    next();"""


def _seconds_of(command: list[str]) -> float:
    """Of the whole process, so that writing the page counts."""
    start = time.monotonic()
    measure(command)
    return time.monotonic() - start


def _run_report(repeats: int) -> Iterator[Result]:
    # The paper's three phases, shortened. A shorter run makes the report's fixed costs count for more.
    phases = "--set=duration=60s,joins.over=20s,churn.from=40s,churn.until=60s,params.lookups_from=40s"
    plain = xring_command(_NODES, phases)
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        ratios = []
        for repeat in range(1, repeats + 1):
            without, with_report = _seconds_of(plain), _seconds_of([*plain, f"--report={page}"])
            say(f"  pair {repeat} of {repeats}: {with_report:.1f} s against {without:.1f} s")
            ratios.append(with_report / without)
        size = page.stat().st_size
    measured = f"{median(ratios):.3f}x ({min(ratios):.3f} to {max(ratios):.3f})"
    yield Result(f"xring {_NODES:,}, time with a report", measured, "at most 1.05x", median(ratios) <= 1.05)
    yield Result("its size", f"{size / 1e6:.2f} MB", "under 3 MB", size < 3e6)


def _run_diagram(repeats: int) -> Iterator[Result]:
    for nodes, duration in ((16, "90s"), (256, "8s")):
        with tempfile.TemporaryDirectory() as folder:
            measure([binary(XRING), f"--nodes={nodes}", f"--duration={duration}", f"--record={folder}", "--summary=-"])
            say(run_job([binary(_COMMAND), "view", folder], seconds=60).strip())
            browser = Chromium(Path(folder))
            try:
                start = time.monotonic()
                browser.open(Path(folder, "diagram.html"))
                opening = time.monotonic() - start
                runs = [browser.driver.execute_async_script(_ZOOM_AND_PAN) for _ in range(repeats)]
            finally:
                browser.driver.quit()
        frames = sorted(frame for run in runs for frame in run)
        slow = frames[len(frames) * 95 // 100]
        detail = f"median {median(frames):.0f} ms; opens in {opening:.1f} s"
        name = f"diagram of 100,000 events on {nodes} lanes, 95th percentile of a frame"
        yield Result(name, f"{slow:.0f} ms", "at most 50 ms", slow <= 50, detail)


REPORT = Benchmark("report", "the size and the cost of a million nodes' report", [XRING], _run_report)
DIAGRAM = Benchmark("diagram", "the time for a frame of the space-time diagram", [XRING, _COMMAND], _run_diagram)

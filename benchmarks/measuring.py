"""Timing two programs side by side, and the memory of one."""

import math
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

Job = Callable[[], float | None]


def compare(title: str, ours: Job, peer: Job, repeats: int = 5) -> None:
    """Run both in turn, require the same value of them, and print a row with the median times."""
    seconds: tuple[list[float], list[float]] = [], []
    for _ in range(repeats):
        values = []
        for job, times in zip((ours, peer), seconds, strict=True):
            started = time.perf_counter()
            values.append(job())
            times.append(time.perf_counter() - started)
        if values[0] is None or values[1] is None or not math.isclose(values[0], values[1], rel_tol=1e-9):
            sys.exit(f"{title}: pathproof gives {values[0]}, but the peer gives {values[1]}")
    mine, theirs = map(statistics.median, seconds)
    row(title, f"{values[0]:.6g}", f"{mine:.3g} s", f"{theirs:.3g} s", f"{theirs / mine:.0f}")


def peak_megabytes(job: Job) -> tuple[float | None, float]:
    """The job's value, and the most memory that a fresh process held while running it."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as process:
        return process.submit(_run_and_weigh, job).result()


def _run_and_weigh(job: Job) -> tuple[float | None, float]:
    value = job()
    # On Linux, getrusage also counts what the parent held when it started this process.
    if (status := Path("/proc/self/status")).exists():
        return value, int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return value, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6


def header(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)

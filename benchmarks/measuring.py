"""Timing programs side by side, and the memory of one."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

Job = Callable[[], Any]


def in_turn(jobs: Sequence[Job], repeats: int, patience: float = np.inf) -> tuple[list[float], list[Any]]:
    """Each job's median time, and its value. A job is not repeated once it has had `patience` seconds."""
    seconds: list[list[float]] = [[] for _ in jobs]
    values = [None] * len(jobs)
    for _ in range(repeats):
        for place, job in enumerate(jobs):
            if sum(seconds[place]) < patience:
                started = time.perf_counter()
                values[place] = job()
                seconds[place].append(time.perf_counter() - started)
    return [statistics.median(each) for each in seconds], values


def require_same(title: str, ours: Any, *peers: Any, tolerance: float = 1e-9) -> None:
    for peer in peers:
        comparable = ours is not None and peer is not None and np.shape(ours) == np.shape(peer)
        if not (comparable and np.allclose(ours, peer, rtol=tolerance, atol=0)):
            sys.exit(f"{title}: pathproof gives {ours}, but a peer gives {peer}")


def peak_megabytes(job: Job) -> tuple[Any, float]:
    """The job's value, and the most memory that a fresh process held while running it."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as process:
        return process.submit(_run_and_weigh, job).result()


def _run_and_weigh(job: Job) -> tuple[Any, float]:
    value = job()
    # On Linux, getrusage also counts what the parent held when it started this process.
    if (status := Path("/proc/self/status")).exists():
        return value, int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return value, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6

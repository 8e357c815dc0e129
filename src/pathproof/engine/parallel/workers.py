"""Running kernels over shares of the pairs, in parallel threads."""

import os
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Generic, TypeVar

import numpy as np

from pathproof.engine.solver.clock import Clock, OutOfTime
from pathproof.support import checks
from pathproof.support.arrays import IntArray

_Kernel = TypeVar("_Kernel")
_Output = TypeVar("_Output")

MOST_THREADS = 256
# Below this many nodes or arcs to visit, waking threads costs more than it saves.
_WORTH_SHARING = 5_000
# Each thread's shares. Few of them take the GIL seldom, and small last ones keep all busy to the end.
_SHARES = np.array([8, 4, 2, 1, 1]) / 16


def thread_count(asked: int | None) -> int:
    if asked is not None:
        return checks.whole("threads", asked, least=1, most=MOST_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)


class Workers:
    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="pathproof")

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def map(self, job: Callable[[IntArray], _Output], items: IntArray, work: float) -> list[_Output]:
        """The job's output for consecutive shares of the items, in order."""
        if self.threads == 1 or len(items) < 2 or work < _WORTH_SHARING:
            return [job(items)]
        ends = np.rint(np.repeat(_SHARES, self.threads).cumsum()[:-1] / self.threads * len(items))
        shares = [share for share in np.split(items, ends.astype(int)) if len(share)]
        waiting, outputs = deque(enumerate(shares)), {}

        def take_shares() -> None:
            while True:
                try:
                    place, share = waiting.popleft()
                except IndexError:
                    return
                outputs[place] = job(share)

        # The caller works too: it is awake already, and its arrays are in its core's cache.
        helpers = [self._pool.submit(take_shares) for _ in range(min(self.threads, len(shares)) - 1)]
        try:
            take_shares()
        finally:
            waiting.clear()
        for helper in helpers:
            helper.result()
        return [outputs[place] for place in range(len(shares))]

    def start(self, job: Callable[[], _Output]) -> Callable[[], _Output]:
        """Returns what waits for the job's output. With one thread, the job runs only then."""
        return job if self.threads == 1 else self._pool.submit(job).result

    def with_side_job(
        self, job: Callable[[], _Output], side_job: Callable[[Clock], None], clock: Clock, after: float
    ) -> _Output:
        """If the job takes more than `after` seconds, a spare thread does the side job until it ends."""
        if self.threads == 1:
            return job()
        with ThreadPoolExecutor(1, thread_name_prefix="pathproof") as thread:
            running = thread.submit(job)
            if not wait([running], after).done:
                with suppress(OutOfTime):
                    side_job(clock.until(running.done))
            return running.result()


class PerThread(Generic[_Kernel]):
    """A kernel owns its work arrays, so each thread makes one of its own."""

    def __init__(self, make: Callable[[], _Kernel]) -> None:
        self._make = make
        self._kernels: dict[int, _Kernel] = {}

    def get(self) -> _Kernel:
        thread = threading.get_ident()
        if thread not in self._kernels:
            self._kernels[thread] = self._make()
        return self._kernels[thread]

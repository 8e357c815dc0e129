"""Tasks in this process, for kernels that release the GIL."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from pathproof.engine.parallel.pool import Pool


class ThreadPool(Pool):
    """A thread cannot be ended from outside, so tasks must be halted before it is closed."""

    def __init__(self, shared: object, count: int) -> None:
        self._shared, self._count = shared, count
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="pathproof")

    @property
    def capacity(self) -> int:
        """With one waiting for each thread, none is idle while outcomes are taken in."""
        return 2 * self._count

    def _submit(self, function: Callable[[Any, Any], Any], item: Any) -> Future[Any]:
        return self._threads.submit(function, self._shared, item)

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)

"""Choosing where tasks run."""

from collections.abc import Callable

from pathproof.errors import InputError
from pathproof.extras import require
from pathproof.solver.workers import thread_count
from pathproof.tasks.local import LocalPool
from pathproof.tasks.pool import Pool
from pathproof.text import quoted


def pool_opener(scheduler: str | None, threads: int | None) -> Callable[[object], Pool]:
    """Checks the options now; the function that it returns starts the pool."""
    if scheduler is None:
        count = thread_count(threads)
        return lambda shared: LocalPool(shared, count)
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"the scheduler must be an address such as tcp://host:8786, not {quoted(scheduler)}")
    if threads is not None:
        raise InputError("--threads counts local cores; with --scheduler, the cluster's workers decide")
    require("distributed", "--scheduler", "dask")
    from pathproof.tasks.cluster import ClusterPool

    return lambda shared: ClusterPool(shared, scheduler)

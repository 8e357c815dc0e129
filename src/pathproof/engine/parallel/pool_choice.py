"""Choosing where tasks run."""

from collections.abc import Callable

from pathproof.engine.parallel.local import LocalPool
from pathproof.engine.parallel.pool import Pool
from pathproof.engine.parallel.threads import ThreadPool
from pathproof.engine.parallel.workers import thread_count
from pathproof.engine.solver.clock import Clock
from pathproof.support.errors import InputError
from pathproof.support.extras import require
from pathproof.support.text import quoted


def pool_opener(
    scheduler: str | None, threads: int | None, clock: Clock | None = None
) -> Callable[[object], Pool]:
    """Checks the options now; the function that it returns starts the pool.

    With a clock, the loss of a cluster ends the study as its time limit would, with what it has decided.
    """
    if scheduler is None:
        count = thread_count(threads)
        return lambda shared: LocalPool(shared, count)
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"the scheduler must be an address such as tcp://host:8786, not {quoted(scheduler)}")
    if threads is not None:
        raise InputError("--threads counts local cores; with --scheduler, the cluster's workers decide")
    require("distributed", "--scheduler", "dask")
    from pathproof.engine.parallel.cluster import ClusterPool

    was_reached = False

    def open_cluster(shared: object) -> Pool:
        nonlocal was_reached
        if clock is None:
            return ClusterPool(shared, scheduler)
        if not clock.is_abandoned:
            try:
                pool = ClusterPool(shared, scheduler)
            except InputError as error:
                if not was_reached:
                    raise
                clock.abandon(str(error))
            else:
                pool.on_loss, was_reached = clock.abandon, True
                return pool
        return ThreadPool(shared, 1)  # which gets no task, since the clock has stopped

    return open_cluster

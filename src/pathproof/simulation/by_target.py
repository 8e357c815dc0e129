"""The loop over targets, and how it is shared among threads or the workers of a cluster.

All the pairs of one target share its tree of routes. A study is a function that visits some targets.
"""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from pathproof.engine.kernels.grouping import group
from pathproof.engine.kernels.spf.routed_tree import RoutedTree
from pathproof.engine.parallel.pool import Pool
from pathproof.engine.parallel.pool_choice import pool_opener
from pathproof.engine.parallel.threads import ThreadPool
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.solving import Solving
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs
from pathproof.simulation.routed_graph import NOTHING
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints

_Outcome = TypeVar("_Outcome")


@dataclass(frozen=True)
class Targets:
    """Some pairs, and a tree that is built for each of their targets in turn."""

    model: FailureModel
    pairs: WeightedPairs
    tree: RoutedTree
    halt: BoolArray

    def each(self, failed: IntArray = NOTHING, *, is_exact: bool = False) -> Iterator[slice]:
        """Build the tree of each target, with these elements down, and give the span of its pairs.

        Unless it `is_exact`, a route that is over every limit may count as none. It ends once halted.
        """
        for span in self.pairs.spans:
            if self.halt[0]:
                return
            radius = np.inf if is_exact else self.model.radius(self.pairs.limits[span])
            self.tree.build_tree(self.pairs.targets[span.start], failed, radius)
            yield span

    def hit_by(self, span: slice, scenarios: Sets) -> tuple[IntArray, IntArray, FloatArray]:
        """For each pair of the present target that a scenario hits: the scenario, the pair, its length."""
        numbers, nodes, lengths = self.tree.hit_by(*scenarios.arrays)
        hit = Sets(*group(self.pairs.sources[span], self.model.graph.node_count)).take(nodes)
        return numbers[hit.owners], hit.items + span.start, lengths[hit.owners]


@dataclass(frozen=True)
class _Task:
    number: int
    pairs: WeightedPairs
    visit: Callable[[Targets], Any]
    seconds: float
    halt: BoolArray


def _run(model: FailureModel, task: _Task) -> Any:
    with halting(task.halt, task.seconds):
        return task.visit(Targets(model, task.pairs, model.graph.new_tree(), task.halt))


def simulate(
    pool: Pool,
    clock: Clock,
    shares: Iterable[tuple[WeightedPairs, Callable[[Targets], _Outcome]]],
    *,
    is_patient: bool = True,
) -> Generator[tuple[int, WeightedPairs, _Outcome], None, None]:
    """Each share's number, pairs and outcome, as they finish. The pool holds the model.

    A visit must be a module's function, or a partial one, so that it can be sent. If it `is_patient`, even
    the shortest time limit allows it a moment.
    """
    halt = np.zeros(1, np.bool_)
    tasks = (
        _Task(number, pairs, visit, clock.left_at_least_a_moment if is_patient else clock.left, halt)
        for number, (pairs, visit) in enumerate(shares)
    )
    try:
        for task, outcome in pool.map(_run, tasks, lambda: clock.is_overdue if is_patient else clock.expired):
            yield task.number, task.pairs, outcome
    finally:
        halt[0] = True


def simulate_here(
    model: FailureModel,
    pairs: WeightedPairs,
    visit: Callable[[Targets], _Outcome],
    workers: Workers,
    halt: BoolArray,
    work: float,
) -> list[_Outcome]:
    """The outcomes of consecutive shares, on this process's threads, which suits small jobs."""

    def run(spans: IntArray) -> _Outcome:
        share = (
            pairs
            if len(spans) == len(pairs.spans)
            else pairs.take(slice(pairs.spans[spans[0]].start, pairs.spans[spans[-1]].stop))
        )
        return visit(Targets(model, share, model.graph.new_tree(), halt))

    return workers.map(run, ints(np.arange(len(pairs.spans))), work)


def kernel_pool_opener(solving: Solving) -> Callable[[object], Pool]:
    """Kernels release the GIL, so locally they need no processes."""
    if solving.effort.scheduler is None:
        return lambda model: ThreadPool(model, solving.threads)
    return pool_opener(solving.effort.scheduler, solving.effort.threads, solving.clock)


@contextmanager
def halting(halt: BoolArray, seconds: float) -> Iterator[None]:
    """A task in another process has only a copy of the flag, and so goes by its seconds."""
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), halt.fill, [True])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()

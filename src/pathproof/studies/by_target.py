"""What the studies of failures share: the network as their kernels read it, and pairs in tasks by target."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathproof.engine.kernels.grouping import group
from pathproof.engine.search.routing import RoutedGraph
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.solving import Solving
from pathproof.engine.solver.workers import Workers
from pathproof.posing.question import Question
from pathproof.questions.traffic import routed_graph
from pathproof.studies.tasks.pool import Pool
from pathproof.studies.tasks.pool_choice import pool_opener
from pathproof.studies.tasks.threads import ThreadPool
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, where

_TASKS_AT_LEAST, _MOST_TARGETS_PER_TASK = 32, 16


@dataclass(frozen=True)
class Ground:
    """What every task shares."""

    graph: RoutedGraph
    of_place: Sets
    chance: FloatArray
    """Of each element being down. Where only what may fail matters, it is 1 or 0."""
    can_mend: bool
    """Whether a further failure can shorten a route, as it can under a routing."""
    ends_count: bool = True
    """Whether a pair counts as broken when its own end fails."""

    @classmethod
    def of(cls, question: Question, chance: FloatArray, *, ends_count: bool = True) -> "Ground":
        return cls(
            routed_graph(question),
            question.failures.of_place,
            chance,
            question.routing is not None,
            ends_count,
        )

    def radius(self, limits: FloatArray) -> float:
        """The greatest metric that a route within these limits can have."""
        return np.inf if self.can_mend else float(limits.max())


@dataclass(frozen=True)
class Traffic:
    """Pairs in the order of their targets. `places` are their places in the question."""

    places: IntArray
    sources: IntArray
    targets: IntArray
    limits: FloatArray
    """Infinite where any route will do."""
    weights: FloatArray

    @classmethod
    def of(cls, question: Question, places: IntArray, limits: FloatArray, weights: FloatArray) -> "Traffic":
        pairs = question.pairs
        places = places[group(pairs.targets[places], question.network.node_count)[1]]
        return cls(places, pairs.sources[places], pairs.targets[places], limits[places], weights[places])

    def __len__(self) -> int:
        return len(self.places)

    def take(self, chosen: IntArray | slice) -> "Traffic":
        return Traffic(
            self.places[chosen],
            self.sources[chosen],
            self.targets[chosen],
            self.limits[chosen],
            self.weights[chosen],
        )

    @cached_property
    def spans(self) -> list[slice]:
        """The pairs of each target."""
        edges = [*where(np.diff(self.targets, prepend=-1) != 0).tolist(), len(self)]
        return list(map(slice, edges, edges[1:]))

    def shares(self) -> list[slice]:
        """The pairs of each task. They do not depend on how many workers there are, so nor does the
        answer."""
        size = max(1, min(_MOST_TARGETS_PER_TASK, len(self.spans) // _TASKS_AT_LEAST))
        runs = (self.spans[start : start + size] for start in range(0, len(self.spans), size))
        return [slice(run[0].start, run[-1].stop) for run in runs]


@dataclass(frozen=True)
class Start:
    """Each pair before anything fails. Lengths are as they add up along a route; NaN if not measured."""

    before: FloatArray
    thresholds: FloatArray
    limits: FloatArray

    @property
    def is_broken(self) -> BoolArray:
        return np.isinf(self.before) | (self.before > self.limits)


def measure_start(question: Question, workers: Workers, clock: Clock, *, is_exact: bool = False) -> Start:
    """Unless it `is_exact`, a pair that is already over a fixed limit may get an infinite length."""

    def measure(each: Question, limits: FloatArray | None = None) -> FloatArray:
        ends = each.pairs.sources, each.pairs.targets
        return routed_graph(each).measure(*ends, workers, lambda: clock.is_overdue, radii=limits)[0]

    def limits_of(thresholds: FloatArray) -> FloatArray:
        return np.where(np.isnan(thresholds), np.inf, question.limits(thresholds))

    if question.stretch is None:
        limits = limits_of(thresholds := question.thresholds(np.zeros(len(question.pairs))))
        return Start(measure(question, None if question.routing or is_exact else limits), thresholds, limits)
    intact = measure(question.intact or question)
    before = intact if question.intact is None else np.where(np.isnan(intact), np.nan, measure(question))
    thresholds = (question.intact or question).thresholds(intact)
    return Start(before, thresholds, limits_of(thresholds))


def kernel_pool_opener(
    scheduler: str | None, threads: int | None, solving: Solving
) -> Callable[[object], Pool]:
    """Kernels release the GIL, so locally they need no processes."""
    on_cluster = pool_opener(scheduler, threads, solving.clock)
    return lambda ground: ThreadPool(ground, solving.threads) if scheduler is None else on_cluster(ground)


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

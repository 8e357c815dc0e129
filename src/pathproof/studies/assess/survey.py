"""The N-1, N-2, ... study of many pairs at once. It goes one failure deeper at a time, target by target."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathproof.engine.kernels.grouping import group
from pathproof.engine.kernels.routed_tree import RoutedTree, Scenarios
from pathproof.engine.search.routing import NOTHING, RoutedGraph
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.question import Question
from pathproof.questions.traffic import routed_graph
from pathproof.studies.by_target import halting
from pathproof.studies.tasks.pool import Pool
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, where

_TASKS_AT_LEAST, _MOST_TARGETS_PER_TASK = 64, 16


@dataclass(frozen=True)
class Ground:
    """What every task shares."""

    graph: RoutedGraph
    of_place: Sets
    can_fail: BoolArray


@dataclass(frozen=True)
class Task:
    depth: int
    targets: IntArray
    sources: Sets
    limits: FloatArray
    """In the order of the items of `sources`."""
    seconds: float
    halt: BoolArray


class Found(NamedTuple):
    """For each pair of one target."""

    lengths: FloatArray
    """The greatest."""
    failures: IntArray
    """Those that give that length."""
    break_counts: IntArray
    """With one failure, how many break the pair."""


def explore(ground: Ground, task: Task) -> list[Found]:
    """For each target that it finishes."""
    tree, found = RoutedTree(ground.graph), []
    scenarios = Scenarios(tree, ground.of_place.arrays, task.halt)
    with halting(task.halt, task.seconds):
        for place, target in enumerate(task.targets.tolist()):
            sources, limits = task.sources[place], task.limits[slice(*task.sources.start[place : place + 2])]
            tree.plant(target, NOTHING)
            own = Found(
                np.zeros(len(sources)),
                np.zeros((len(sources), task.depth), np.int32),
                np.zeros(len(sources), np.int32),
            )
            # The kernel takes each source once, and a pair may be listed again with another limit.
            left = np.arange(len(sources))
            while len(left):
                first = np.unique(sources[left], return_index=True)[1]
                parts = scenarios.explore(
                    sources[left[first]], limits[left[first]], task.depth, ground.can_fail
                )
                own.lengths[left[first]], own.failures[left[first]], own.break_counts[left[first]] = parts
                left = np.delete(left, first)
            if task.halt[0]:
                break
            found.append(own)
    return found


class Survey:
    """Lengths are as they add up along a route, not yet as the user measures them."""

    def __init__(self, question: Question, before: FloatArray, thresholds: FloatArray) -> None:
        """`before` is NaN for a pair that was not measured."""
        self.question, self.before, self.thresholds = question, before, thresholds
        failures = question.failures
        self.ground = Ground(routed_graph(question), failures.of_place, np.isfinite(failures.cost))
        self._limits = question.limits(thresholds)
        self.depth = np.where(np.isnan(before), -1, 0).astype(np.int16)
        """Every set of up to this many failures is accounted for."""
        self.failures = np.where(before > self._limits, 0, -1).astype(np.int16)
        """The fewest that break the pair; -1 if none were found."""
        self.after = np.where(self.failures == 0, before, np.nan)
        self.is_exhausted = np.isinf(before)
        """Whether more failures can make the pair no worse."""
        self.single_points = np.full(len(before), np.nan, np.float32)
        """How many elements break the pair alone; NaN if that is not known, or if it is broken already."""
        self.worst: list[FloatArray] = []
        """With up to 1, 2, ... failures, if that is kept."""
        self._witnesses: list[tuple[IntArray, IntArray]] = []

    @property
    def is_open(self) -> BoolArray:
        return (self.failures < 0) & ~self.is_exhausted

    def deepen(
        self, pool: Pool, depth: int, clock: Clock, report: Callable[[int], None], *, keeps_worst: bool
    ) -> None:
        """Without `keeps_worst`, pairs that are broken already are left alone. `report` counts pairs."""
        is_ready = self.depth == depth - 1
        if keeps_worst:
            self.worst.append((self.worst[-1] if self.worst else self.before).copy())
            self.depth[is_ready & self.is_exhausted] = depth
        pairs = where(is_ready & (~self.is_exhausted if keeps_worst else self.is_open))
        first, order = group(self.question.pairs.targets[pairs], self.ground.graph.node_count)
        pairs_to, halt, done = Sets(first, pairs[order]), np.zeros(1, np.bool_), len(self.before) - len(pairs)
        try:
            for task, found in pool.map(
                explore, self._tasks(pairs_to, depth, clock, halt), lambda: clock.expired
            ):
                for target, own in zip(task.targets.tolist(), found, strict=False):
                    self._record(pairs_to[target], depth, own)
                    done += len(own.lengths)
                report(done)
        finally:
            halt[0] = True

    def _tasks(self, pairs_to: Sets, depth: int, clock: Clock, halt: BoolArray) -> Iterator[Task]:
        targets = where(pairs_to.sizes > 0)
        size = max(1, min(_MOST_TARGETS_PER_TASK, len(targets) // _TASKS_AT_LEAST))
        for start in range(0, len(targets), size):
            pairs = pairs_to.take(share := targets[start : start + size])
            sources = Sets(pairs.start, self.question.pairs.sources[pairs.items])
            yield Task(depth, share, sources, self._limits[pairs.items], clock.left, halt)

    def _record(self, pairs: IntArray, depth: int, found: Found) -> None:
        lengths, failures, break_counts = found
        self.depth[pairs], self.is_exhausted[pairs] = depth, np.isinf(lengths)
        if len(self.worst) == depth:
            self.worst[-1][pairs] = np.maximum(self.worst[-1][pairs], lengths)
        if depth == 1:
            self.single_points[pairs] = np.where(self.failures[pairs] < 0, break_counts, np.nan)
        breaks = (self.failures[pairs] < 0) & (lengths > self._limits[pairs])
        self.failures[pairs[breaks]], self.after[pairs[breaks]] = depth, lengths[breaks]
        self._witnesses.append((pairs[breaks], failures[breaks]))

    def witnesses(self) -> Sets:
        """The elements that break each pair."""
        found = Sets.of_sizes(
            np.maximum(self.failures, 0), np.zeros(np.maximum(self.failures, 0).sum(), np.int32)
        )
        for pairs, failures in self._witnesses:
            found.items[found.start[pairs][:, None] + np.arange(failures.shape[1])] = failures
        return found

    def work_at(self, depth: int) -> float:
        """A rough count of the arcs that going this deep would look at."""
        graph, targets = self.ground.graph, self.question.pairs.targets[self.is_open]
        return len(np.unique(ints(targets))) * len(graph.head) * math.sqrt(graph.node_count) ** depth

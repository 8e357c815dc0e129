"""The N-1, N-2, ... study of many pairs at once. It goes one failure deeper at a time, target by target."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pathproof.engine.parallel.pool import Pool
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.posed import PosedQuestion
from pathproof.simulation import visits
from pathproof.simulation.by_target import simulate
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import IntactRoutes, WeightedPairs, is_broken
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, where


class Survey:
    """Lengths are as they add up along a route, not yet as the user measures them."""

    def __init__(self, question: PosedQuestion, intact: IntactRoutes) -> None:
        self.question, self.before, self.thresholds = question, intact.before, intact.thresholds
        self.model, self._limits, before = FailureModel.of(question), intact.limits, intact.before
        self.depth = np.where(np.isnan(before), -1, 0).astype(np.int16)
        """Every set of up to this many failures is accounted for."""
        self.failures = np.where(intact.is_broken, 0, -1).astype(np.int16)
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
        visit, done = partial(visits.longest_routes, depth), len(self.before) - len(pairs)
        shares = ((share, visit) for share in WeightedPairs.in_shares(self.question, pairs, self._limits))
        for _, share, found in simulate(pool, clock, shares, is_patient=False):
            self._record(share.places[: len(found.lengths)], depth, found)
            report(done := done + len(found.lengths))

    def _record(self, pairs: IntArray, depth: int, found: visits.Longest) -> None:
        lengths, failures, break_counts = found
        self.depth[pairs], self.is_exhausted[pairs] = (
            depth,
            np.isinf(lengths),
        )  # no route is left, or no failure that matters
        if len(self.worst) == depth:
            self.worst[-1][pairs] = np.maximum(self.worst[-1][pairs], lengths)
        if depth == 1:
            self.single_points[pairs] = np.where(self.failures[pairs] < 0, break_counts, np.nan)
        breaks = (self.failures[pairs] < 0) & is_broken(np.maximum(lengths, 0), self._limits[pairs])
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
        graph, targets = self.model.graph, self.question.pairs.targets[self.is_open]
        return len(np.unique(ints(targets))) * len(graph.head) * math.sqrt(graph.node_count) ** depth

"""The N-1, N-2, ... study of many pairs at once. It goes one failure deeper at a time, target by target."""

import math
from collections.abc import Callable
from functools import partial
from itertools import chain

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
        self.model, before = FailureModel.of(question), intact.before
        self.depth = -np.isnan(before).astype(np.int16)
        """Every set of up to this many failures is accounted for."""
        self.failures = intact.is_broken.astype(np.int16) - 1
        """The fewest that break the pair; -1 if none were found."""
        # Memory of zeros is taken only where it is written to, which it is not if `worst` is kept.
        self._after = np.zeros(len(before))
        self.is_exhausted = np.isinf(before)
        """Whether more failures can make the pair no worse."""
        self.single_points = np.full(len(before), np.nan, np.float32)
        """How many elements break the pair alone; NaN if that is not known, or if it is broken already."""
        self.worst: list[FloatArray] = []
        """With up to 1, 2, ... failures, if that is kept."""
        self.scenario = np.zeros(len(before), np.int32)
        """The place in `scenarios` of the failures that break the pair. The first is empty."""
        self._numbers: dict[tuple[int, ...], int] = {(): 0}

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
        is_by_site, done = depth == 1 and not self.question.is_domain, len(self.before) - len(pairs)
        visit = visits.longest_routes_by_site if is_by_site else partial(visits.longest_routes, depth)
        site_of = self.model.core.site_of if is_by_site else None
        shares = (
            (share, visit)
            for share in WeightedPairs.in_shares(self.question, pairs, self.thresholds, site_of)
        )
        for _, share, found in simulate(pool, clock, shares, is_patient=False):
            self._record(share.take(slice(len(found.lengths))), depth, found)
            report(done := done + len(found.lengths))

    def _record(self, share: WeightedPairs, depth: int, found: visits.Longest) -> None:
        pairs, (lengths, failures, break_counts) = share.places, found
        was_whole = self.failures[pairs] < 0
        breaks = was_whole & is_broken(np.maximum(lengths, 0), share.limits)
        self.depth[pairs] = depth
        self.is_exhausted[pairs] = np.isinf(lengths)  # no route is left, or no failure that matters
        if len(self.worst) == depth:
            self.worst[-1][pairs] = np.maximum(self.worst[-1][pairs], lengths)
        else:
            self._after[pairs[breaks]] = lengths[breaks]
        if depth == 1:
            self.single_points[pairs] = np.where(was_whole, break_counts, np.nan)
        scenarios, places = _distinct_rows(failures[breaks])
        numbers = [self._numbers.setdefault(tuple(each), len(self._numbers)) for each in scenarios.tolist()]
        self.failures[pairs[breaks]], self.scenario[pairs[breaks]] = depth, ints(numbers)[places]

    def scenarios(self) -> Sets:
        return Sets.of_sizes(list(map(len, self._numbers)), list(chain.from_iterable(self._numbers)))

    def after(self, pairs: IntArray) -> FloatArray:
        """With the failures that break each; NaN if none do."""
        failures = self.failures[pairs]
        found = np.where(failures < 0, np.nan, self._after[pairs] if not self.worst else np.nan)
        for count, lengths in enumerate([self.before, *self.worst]):
            found = np.where(failures == count, lengths[pairs], found)
        return found

    def work_at(self, depth: int) -> float:
        """A rough count of the arcs that going this deep would look at."""
        graph, targets = self.model.graph, self.question.pairs.targets[self.is_open]
        return len(np.unique(ints(targets))) * len(graph.head) * math.sqrt(graph.node_count) ** depth


def _distinct_rows(rows: IntArray) -> tuple[IntArray, IntArray]:
    """Also the place of each row among them."""
    keys = np.zeros(len(rows), np.int64)
    for values in rows.T:
        keys = np.unique(keys << 32 | values, return_inverse=True)[1]
    distinct = np.empty((keys.max(initial=-1) + 1, rows.shape[1]), np.int32)
    distinct[keys] = rows
    return distinct, ints(keys)

"""The least or greatest variance, by branching on the mean.

The mean of (value - a)(value - b) is the variance plus (mean - a)(mean - b). So it is at most the
variance while the mean is between a and b, and at least the variance if a = b. Either way, one
sum rules out every better route with a mean in a span, or else the span is split.
"""

import heapq

import numpy as np

from pathproof.posing.measures.measure import Measure
from pathproof.posing.measures.side_constraints import row_of
from pathproof.questions.route.incumbent import RESOLUTION, RouteIncumbent
from pathproof.questions.route.least_sum import LeastSum
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import FloatArray, unique

_GUESSES = 11
_ROUNDING = 1e-12

_Span = tuple[float, float, float]  # a bound on its scores, and its least and greatest mean


class VarianceSearch:
    def __init__(
        self, question: PosedRoute, incumbent: RouteIncumbent, least_sum: LeastSum, values: FloatArray
    ) -> None:
        self._incumbent, self._least_sum, self._sign = incumbent, least_sum, question.sign
        centre = np.median(values)
        self._goal, self._values = question.goal.mapped(lambda each: each - centre), values - centre
        gaps = np.diff(unique(self._values))
        # A variance that is not 0 is more than this.
        self._step = float(gaps.min()) ** 2 / (4 * question.network.node_count) if len(gaps) else 1.0

    @property
    def _cutoff(self) -> float:
        assert self._incumbent.leader is not None
        score = self._incumbent.leader.score
        return score - RESOLUTION * abs(score) if score else -self._step

    def solve(self) -> None:
        incumbent, low, high = self._incumbent, float(self._values.min()), float(self._values.max())
        incumbent.raise_bound(0 if self._sign > 0 else -((high - low) ** 2) / 4)
        for mean in unique(np.quantile(self._values, np.linspace(0, 1, _GUESSES))).tolist():
            if self._sign > 0 and incumbent.bound < self._cutoff:
                self._least_sum.below(self._spread(mean, mean), 0, quick=True)
        spans = [(incumbent.bound, low, high)]
        while spans and incumbent.bound < self._cutoff:
            span = heapq.heappop(spans)
            incumbent.raise_bound(min(span[0], self._cutoff))
            for narrower in self._search(*span) if span[0] < self._cutoff else ():
                heapq.heappush(spans, narrower)

    def _spread(self, low: float, high: float) -> Measure:
        cutoff = self._cutoff
        return self._goal.mapped(lambda values: self._sign * (values - low) * (values - high) - cutoff)

    def _search(self, lower: float, low: float, high: float) -> list[_Span]:
        """What is left of a span."""
        cutoff, middle, margin = self._cutoff, (low + high) / 2, _ROUNDING * max(abs(low), abs(high))
        if self._sign > 0:
            objective, rows = self._spread(low, high), []
        else:
            means = Measure("mean", self._goal.nodes, self._goal.ways)
            objective = self._spread(middle, middle)
            rows = [row_of(means, -1, low - margin), row_of(means, 1, high + margin)]
        found = self._least_sum.below(objective, 0, rows, quick=True)
        if not found.trip and not found.is_none:
            found = self._least_sum.below(objective, 0, rows)
        if not found.trip:
            return []
        lower = max(lower, cutoff + found.bound / self._least_sum.fewest_values)
        if self._cutoff < cutoff:
            return [(lower, low, high)]
        if high - low <= margin:
            return []
        mean = float(self._goal.values(found.trip.nodes, found.trip.ways).mean())
        is_narrow = (high - low) ** 2 < cutoff
        split = mean if is_narrow and low < mean < high else middle
        return [(lower, low, split), (lower, split, high)]

"""The hard goals. Each comes down to asking, again and again, for a route with a sum below a cutoff."""

import math
from collections.abc import Callable

import numpy as np

from pathproof.posing.measures.measure import Measure
from pathproof.posing.measures.side_constraints import doubts, row_of
from pathproof.questions.route.incumbent import RESOLUTION, RouteIncumbent, Scored
from pathproof.questions.route.least_sum import LeastSum
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.subproblem import Subproblem
from pathproof.questions.route.variance import VarianceSearch
from pathproof.support.arrays import unique, where

_QUICK_ROUNDS = 8


class HardGoal:
    def __init__(self, question: PosedRoute, incumbent: RouteIncumbent, least_sum: LeastSum) -> None:
        self._question, self._incumbent, self._least_sum = question, incumbent, least_sum
        self._goal, self._sign = question.goal, question.sign
        self._values = self._goal.values(where(least_sum.nodes), where(least_sum.usable))

    def solve(self) -> None:
        """Prove one route after another. The search raises OutOfTime when it cannot go on."""
        incumbent = self._incumbent
        methods = {"sum": self._sum, "product": self._product, "mean": self._mean, "variance": self._variance}
        while not incumbent.is_complete:
            if incumbent.leader is None:
                self._find_any()
            if incumbent.leader is None:
                incumbent.is_exhausted = True
            else:
                methods.get(self._goal.combiner, self._extreme)()
                incumbent.settle([self._leader.trip])

    @property
    def _leader(self) -> Scored:
        assert self._incumbent.leader is not None
        return self._incumbent.leader

    @property
    def _cutoff(self) -> float:
        return self._leader.score - RESOLUTION * abs(self._leader.score)

    @property
    def _is_proven(self) -> bool:
        return self._incumbent.bound >= self._cutoff

    def _find_any(self) -> None:
        if self._goal.combiner == "sum":
            objective = self._goal.mapped(lambda values: self._sign * values)
            self._least_sum.below(objective, math.inf, on_bound=self._incumbent.raise_bound, quick=True)
        if self._incumbent.leader is None:
            self._least_sum.any_route([])

    def _sum(self) -> None:
        self._linear(self._goal.mapped(lambda values: self._sign * values), lambda total: total)

    def _product(self) -> None:
        self._incumbent.raise_bound(0 if self._sign > 0 else -1)
        # One zero outweighs any route without one.
        of_zero = 1 - np.log(self._values[self._values > 0]).sum()
        objective = doubts(self._goal, of_zero).mapped(lambda doubt: -self._sign * doubt)

        def score(total: float) -> float:
            doubt = max(0, -self._sign * total)
            return 0 if doubt > of_zero - 0.5 else self._sign * math.exp(-doubt)

        self._linear(objective, score)

    def _linear(self, objective: Measure, score: Callable[[float], float]) -> None:
        def on_bound(total: float) -> None:
            self._incumbent.raise_bound(score(total))

        quick, best = True, math.inf
        while not self._is_proven:
            best = min(best, objective.of(self._leader.trip))
            found = self._least_sum.below(
                objective, best - RESOLUTION * abs(best), on_bound=on_bound, quick=quick
            )
            if found.is_over:
                return
            quick, best = False, min(best, found.best_total)

    def _mean(self) -> None:
        """Dinkelbach's method: a mean is below m just where the sum of (value - m) is below 0."""
        self._incumbent.raise_bound((self._sign * self._values).min())
        quick_rounds = _QUICK_ROUNDS
        while not self._is_proven:
            found = self._better_mean(quick=quick_rounds > 0)
            if found.is_none:
                return
            quick_rounds = quick_rounds - 1 if found.trip else 0

    def _better_mean(self, *, quick: bool) -> Subproblem:
        score, trip = self._leader.score, self._leader.trip
        cutoff = score - RESOLUTION * max(
            abs(score), np.abs(self._goal.values(trip.nodes, trip.ways)).max() / 1000
        )
        return self._least_sum.below(
            self._goal.mapped(lambda values: self._sign * values - cutoff),
            0,
            on_bound=lambda total: self._incumbent.raise_bound(
                cutoff + total / self._least_sum.fewest_values
            ),
            quick=quick,
            on_excess=lambda excess: self._incumbent.raise_bound(cutoff + excess),
        )

    def _variance(self) -> None:
        VarianceSearch(self._question, self._incumbent, self._least_sum, self._values).solve()

    def _extreme(self) -> None:
        """Bisect on the least or greatest value that a route may have."""
        scores = unique(self._sign * self._values)
        while len(open_scores := scores[(scores >= self._incumbent.bound) & (scores < self._leader.score)]):
            self._incumbent.raise_bound(open_scores[0])
            trial = open_scores[(len(open_scores) - 1) // 2]
            if not self._least_sum.any_route([row_of(self._goal, self._sign, self._sign * trial)]):
                self._incumbent.raise_bound(scores[scores > trial][0])

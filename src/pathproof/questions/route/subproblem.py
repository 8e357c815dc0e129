"""One search for the route with the least sum below a cutoff: what it has found, and what it has proven."""

import math
from collections.abc import Callable

import numpy as np

from pathproof.posing.measures.measure import Measure, Trip
from pathproof.posing.measures.side_constraints import Row
from pathproof.questions.route.incumbent import RouteIncumbent
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import BoolArray, IntArray, where

_RESOLUTION = 1e-10
_LARGEST_WHOLE = 1e9


class Subproblem:
    def __init__(
        self,
        question: PosedRoute,
        incumbent: RouteIncumbent,
        objective: Measure,
        cutoff: float,
        rows: list[Row],
        usable: BoolArray,
        on_bound: Callable[[float], None] | None,
    ) -> None:
        self.question, self.incumbent, self.objective, self.usable = question, incumbent, objective, usable
        self.rows = question.rows + rows
        self._extra_rows, self._on_bound = rows, on_bound
        values = objective.values(where(question.policy.nodes), where(usable))
        self._is_whole = bool(np.all((values == np.floor(values)) & (np.abs(values) < _LARGEST_WHOLE)))
        self.trip: Trip | None = None
        self.best_total = math.inf
        self.bound = -math.inf
        """No route's sum is less, unless it is at least the cutoff."""
        self._cutoff = cutoff

    @property
    def most(self) -> float:
        """The greatest sum that is still worth finding."""
        if self._is_whole and math.isfinite(self._cutoff):
            return math.ceil(self._cutoff) - 1
        return math.nextafter(self._cutoff, -math.inf) if math.isfinite(self._cutoff) else math.inf

    @property
    def is_over(self) -> bool:
        return self.bound >= self._cutoff

    @property
    def is_none(self) -> bool:
        """Whether it is proven that no route is below the cutoff."""
        return self.is_over and self.trip is None

    def offer(self, ways: IntArray) -> bool:
        """Returns whether the route is allowed, be it good or not."""
        trip = self.question.trip(ways)
        if not self.incumbent.offer(trip) or not all(row.holds(trip) for row in self._extra_rows):
            return False
        total = self.objective.of(trip)
        if total < self._cutoff:
            self.trip, self.best_total = trip, total
            self._cutoff = total - _RESOLUTION * abs(total)
        return True

    def prove(self, bound: float) -> None:
        """No route that is still worth finding has a sum below this."""
        if self._is_whole and math.isfinite(bound):
            bound = math.ceil(bound)
        bound = self._cutoff if bound > self.most else bound
        if bound > self.bound:
            self.bound = bound
            if self._on_bound and math.isfinite(bound):
                self._on_bound(bound)

"""The worst scenarios so far, and what is proven of the rest."""

import copy
import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

from pathproof.questions.worst.result import MOST_EXACT_WEIGHT
from pathproof.support.arrays import FloatArray

Failed: TypeAlias = frozenset[int]
# Totals that are not exact count as equal within this share.
TOLERANCE = 1e-9
# What a bound in floating point may have lost. Of an exact total, it is less than a tenth of a unit.
_ROUNDING = 1e-14


class Ranking:
    """A scenario counts only if each of its failures adds something. Fields are replaced whole, so that
    another thread can read them at any moment."""

    def __init__(self, k: int, weights: FloatArray, harm: Callable[[Failed], float]) -> None:
        """`harm` gives the weight that a set of failures breaks."""
        self.k, self._harm, total = k, harm, math.fsum(weights.tolist())
        is_whole = total < MOST_EXACT_WEIGHT and bool(np.all(weights % 1 == 0))
        self.grain = float(np.gcd.reduce(weights.astype(np.int64))) if is_whole else 0.0
        """All totals are multiples of this, unless it is 0."""
        self.listed: tuple[tuple[float, Failed], ...] = ()
        self.bound = self.unlisted_bound = total
        self._known: dict[Failed, float] = {frozenset(): 0.0}

    @property
    def best(self) -> float:
        return self.listed[0][0] if self.listed else 0.0

    def floor(self, k: int) -> float:
        """What a scenario must beat to be among the k worst."""
        return self.listed[k - 1][0] if len(self.listed) >= k else 0.0

    def enough(self, floor: float) -> float:
        """A bound up to this shows that nothing beats the floor."""
        if self.grain:
            return floor + self.grain * (1 - 1e-6) - floor * _ROUNDING
        return floor * (1 + TOLERANCE)

    def value(self, failed: Failed) -> float:
        if failed not in self._known:
            self._known[failed] = self._harm(failed)
        return self._known[failed]

    def learn(self, failed: Failed, value: float) -> None:
        self._known[failed] = value

    def offer(self, elements: Iterable[int], at_most: Callable[[Failed], float] | None = None) -> None:
        """Failures that add nothing are dropped first. `at_most` is a quick bound on `harm`."""
        failed = frozenset(elements)
        value = self.value(failed)
        if value <= self.floor(self.k) or any(failed == listed for _, listed in self.listed):
            return
        same = value if self.grain else value * (1 - TOLERANCE)
        for element in sorted(failed, reverse=True):
            rest = failed - {element}
            if (at_most is None or at_most(rest) >= same) and self.value(rest) >= same:
                self.offer(rest, at_most)
                return
        self.enter([(value, failed)])

    def enter(self, scenarios: list[tuple[float, Failed]]) -> None:
        """For those whose values are right, and whose failures all add something."""
        values = {failed: value for value, failed in (*self.listed, *scenarios)}
        ranked = sorted(
            ((value, failed) for failed, value in values.items()),
            key=lambda each: (-each[0], len(each[1]), sorted(each[1])),
        )
        self.listed = tuple(ranked[: self.k])

    def revalued(self, harms: Callable[[list[Failed]], list[float]]) -> "Ranking":
        """A copy whose values are summed afresh. A search that has not quite stopped cannot change it."""
        final = copy.copy(self)
        scenarios = [failed for _, failed in final.listed]
        final.enter(list(zip(harms(scenarios), scenarios, strict=True)))
        bound, unlisted_bound, final.bound, final.unlisted_bound = (
            final.bound,
            final.unlisted_bound,
            math.inf,
            math.inf,
        )
        final.prove(bound, of_unlisted=False)
        final.prove(unlisted_bound, of_unlisted=True)
        return final

    def prove(self, bound: float, *, of_unlisted: bool) -> None:
        """Of every scenario that is not listed, or at least of the worst."""
        if self.grain:
            bound = self.grain * math.floor(bound / self.grain * (1 + _ROUNDING) + 1e-9)
        self.bound = min(self.bound, self.best if bound <= self.enough(self.best) else bound)
        floor = self.floor(self.k)
        if of_unlisted:
            self.unlisted_bound = min(self.unlisted_bound, floor if bound <= self.enough(floor) else bound)
        self.unlisted_bound = min(self.unlisted_bound, self.bound)

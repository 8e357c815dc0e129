"""A quick bound on a sum over routes, whatever the signs of its values.

A route enters each node at most once. So each node's most negative way in is counted in advance,
what is left of every way is not negative, and a shortest route finishes the bound.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pathproof.posing.measures.measure import Measure
from pathproof.posing.measures.side_constraints import Row
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, where

_ROUNDING = 1e-12
_OCTAVES, _TRIALS = 14, 16
_GOLDEN = (math.sqrt(5) - 1) / 2


class LowerBound:
    def __init__(self, question: PosedRoute, total: Measure, usable: BoolArray) -> None:
        self._question, head = question, question.ways.head
        self.steps = total.by_step(head)
        usable = usable & (head != question.source)
        gaining = where(usable & (self.steps < 0))
        gain = np.zeros(question.network.node_count)
        np.minimum.at(gain, head[gaining], self.steps[gaining])
        self.at_source = total.at(question.source)
        """What every route has besides its steps; labels count only if they could lower the sum."""
        if total.labels:
            self.at_source += math.fsum(np.minimum(total.labels.weight, 0))
        self._base = self.at_source + math.fsum(gain[gain < 0])
        self.excess = np.where(usable, self.steps - gain[head], np.inf)
        self._tree = question.ways.tree_to(self.excess, question.target)
        self.remaining: FloatArray = self._tree.distances()
        least = float(self.remaining[question.source])
        self._margin = _ROUNDING * (abs(self.at_source) - gain.sum() + least) if least < math.inf else 0
        self.value = self._base + least - self._margin

    def route(self) -> IntArray:
        return self._tree.route_from(self._question.source)

    def slack(self, most: float) -> float:
        """How much excess a route may gather before its sum is surely above `most`."""
        return most - self._base + self.rounding(most)

    def rounding(self, most: float) -> float:
        """More than floating point can move a sum that is near this one."""
        return self._margin + 2 * _ROUNDING * abs(most)

    @cached_property
    def _reached(self) -> FloatArray:
        return self._question.ways.distances_from(self.excess, self._question.source)

    def ways_within(self, most: float) -> BoolArray:
        """The ways that a route with a sum of at most this can take."""
        ways = self._question.ways
        if self._question.walk:
            through = np.maximum(self._reached[ways.tail], self._reached[ways.head])
        else:
            through = self._reached[ways.tail] + self.excess + self.remaining[ways.head]
        return np.isfinite(through) & (through <= self.slack(most))


def priced(
    question: PosedRoute,
    objective: Measure,
    rows: list[Row],
    usable: BoolArray,
    visit: Callable[[LowerBound, float], None],
) -> tuple[Measure, float]:
    """Lagrange's relaxation: the objective with a price on each row, and what the rows' limits refund.

    `visit` sees each lower bound that is tried, with the bound that it gives.
    """

    def size(total: Measure) -> float:
        return float(np.abs(total.by_step(question.ways.head)[usable]).sum())

    total, refund = objective, 0.0
    for row in rows:
        unit = (size(objective) or 1) / (size(row.total) or 1)

        def bound(price: float, total: Measure = total, refund: float = refund, row: Row = row) -> float:
            lower = LowerBound(question, total.plus(row.total, price), usable)
            value = lower.value - (paid := refund + price * row.most) - _ROUNDING * abs(paid)
            visit(lower, value)
            return value

        price = _peak(bound, unit)
        total, refund = total.plus(row.total, price), refund + price * row.most
    return total, refund + _ROUNDING * abs(refund)


def _peak(concave: Callable[[float], float], unit: float) -> float:
    """Golden-section search over the octaves round a unit; 0 if that is as good."""
    low, high = -float(_OCTAVES), float(_OCTAVES)
    at_zero = concave(0)
    best = high - _GOLDEN * (high - low)
    height = concave(unit * 2**best)
    for _ in range(_TRIALS):
        trial = low + high - best
        trial_height = concave(unit * 2**trial)
        if trial_height > height:
            best, trial, height = trial, best, trial_height
        low, high = (trial, high) if trial < best else (low, trial)
    return float(unit * 2**best) if height > at_zero else 0

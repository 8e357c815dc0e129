"""Limits on a route, each as a sum that may not exceed a number."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathproof.posing.measures.limits import Limit
from pathproof.posing.measures.measure import Measure, Trip

# A total within this fraction of its limit counts as on it.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Row:
    total: Measure
    most: float

    def holds(self, trip: Trip) -> bool:
        return self.total.of(trip) <= self.most

    @cached_property
    def only_grows(self) -> bool:
        """Whether it adds up step by step, and no step lowers it."""
        columns = (each for each in (self.total.nodes, self.total.ways) if each is not None)
        return not self.total.labels and all(each.min(initial=0) >= 0 for each in columns)


def doubts(confidences: Measure, of_zero: float) -> Measure:
    """A product as a sum, which is greater where the product is less."""
    with np.errstate(divide="ignore"):
        return confidences.mapped(lambda values: np.where(values > 0, 0.0 - np.log(values), of_zero))


def rows_of(limits: Iterable[Limit]) -> list[Row]:
    return [row for limit in limits for row in rows_between(limit.measure, limit.least, limit.most)]


def rows_between(measure: Measure, least: float, most: float) -> list[Row]:
    bounds = [(-1, least - TOLERANCE * abs(least)), (1, most + TOLERANCE * abs(most))]
    return [row_of(measure, sign, bound) for sign, bound in bounds if math.isfinite(bound)]


def row_of(measure: Measure, sign: int, bound: float) -> Row:
    """That the measure is at most the bound or, with a sign of -1, at least the bound."""
    if measure.combiner == "sum":
        return Row(measure.mapped(lambda values: sign * values), sign * bound)
    if measure.combiner == "mean":
        return Row(measure.mapped(lambda values: sign * (values - bound)), 0)
    if measure.combiner == "product":
        if bound <= 0:
            zeros = measure.mapped(lambda values: -1.0 * (values == 0) * (sign > 0 and bound == 0))
            return Row(zeros, -1 if sign > 0 else 0)
        doubt = -math.log(bound)
        return row_of(doubts(measure, of_zero=abs(doubt) + 1), -sign, doubt)
    if (measure.combiner == "max") == (sign > 0):
        return Row(measure.mapped(lambda values: sign * values > sign * bound), 0)
    return Row(measure.mapped(lambda values: -1.0 * (sign * values <= sign * bound)), -1)

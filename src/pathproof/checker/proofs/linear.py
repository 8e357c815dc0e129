"""The Lagrangian bound, for a cost that is linear in columns that are whole and not negative."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from pathproof.checker.proofs.tree import Box, Relaxation, Row
from pathproof.support.arrays import FloatArray, ints, unique, where

# Twice the error of one operation, and more than all that underflow can lose.
_ROUNDING, _UNDERFLOW = 2.0**-52, 1e-290
# Costs without a common step are proven to this fraction.
RESOLUTION = 3e-9


class Linear(Relaxation):
    def __init__(
        self, cost: FloatArray, lower: FloatArray, upper: FloatArray, bound: float, tolerance: float = 0
    ) -> None:
        """The claim is that nothing costs less than the bound; if that is infinite, that there is nothing."""
        self.cost = np.where((upper > 0) & (bound < math.inf), cost, 0)
        self.lower, self.upper = lower, upper
        self.enough = 1 if bound == math.inf else _enough(self.cost, upper, bound, tolerance)

    def split(self, at: float) -> tuple[float, float]:
        return math.ceil(at) - 1, math.ceil(at)

    def bound(self, rows: Sequence[Row], weights: FloatArray, box: Box) -> float:
        bound, reduced = self.weigh(rows, weights, box)
        if not bound > self.enough:
            fixed = where(
                (box.lower < box.upper) & (np.nextafter(bound + np.abs(reduced), -math.inf) > self.enough)
            )
            best = np.where(reduced[fixed] < 0, box.upper[fixed], box.lower[fixed])
            box.narrow(fixed, best, best)
        return bound

    def weigh(self, rows: Sequence[Row], weights: FloatArray, box: Box) -> tuple[float, FloatArray]:
        """The bound, and what each unit of a column adds to it. Both are rounded down."""
        columns = np.concatenate([ints([]), *(row.columns for row in rows)])
        coefficients = np.concatenate([[], *(row.coefficients for row in rows)])
        with np.errstate(all="ignore"):
            priced = coefficients * np.repeat(weights, [len(row.columns) for row in rows])
            load, size, count = (
                np.bincount(columns, each, len(self.cost)) for each in (priced, np.abs(priced), None)
            )
            reduced = self.cost - load - _ROUNDING * (count + 2) * (size + np.abs(self.cost)) * (count > 0)
            at_best = reduced * np.where(reduced < 0, box.upper, box.lower)
            terms = np.append(weights * [row.at_least for row in rows], at_best[at_best != 0])
            if not (size := np.abs(terms).sum() + np.abs(reduced).sum()) < 1e300:
                return -math.inf, np.zeros(len(reduced))
        return math.fsum(terms.tolist()) - 2 * _ROUNDING * float(np.abs(terms).sum()) - _UNDERFLOW, reduced


def _enough(cost: FloatArray, upper: FloatArray, bound: float, tolerance: float) -> float:
    """If all costs are multiples of a step, so are all totals, and it is enough to pass the one before."""
    amounts = unique(np.abs(cost[cost != 0])).tolist()
    are_whole = all(amount % 1 == 0 for amount in amounts)
    meant = [Fraction(amount) if are_whole else Fraction(f"{amount:.14g}") for amount in amounts]
    step = Fraction(
        math.gcd(*(each.numerator for each in meant)) or 1, math.lcm(*(each.denominator for each in meant))
    )
    noise = 1e-13 * (abs(bound) - 2 * float(np.minimum(cost, 0) @ upper)) * (not are_whole)
    noise += 4 * _ROUNDING * abs(bound) + tolerance
    if step > (2 if are_whole else 100) * noise:
        return float((math.ceil((Fraction(bound) - Fraction(noise)) / step) - 1) * step) + noise
    return bound - max(RESOLUTION * abs(bound), tolerance) - 2 * _UNDERFLOW

"""Covers and bounds that take one pass."""

import math
from fractions import Fraction

import numpy as np

from pathproof.engine.kernels.cover import set_cover
from pathproof.engine.sets import Sets
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints

# More than the rounding error of the sums that show a packing to fit.
_MARGIN = Fraction(1, 10**12)


def greedy_cover(rows: Sets, cost: FloatArray, preference: FloatArray | None = None) -> IntArray:
    """Take the column with the least cost per new row until all are covered. Ties go to the preferred."""
    compact, columns = rows.compacted()
    if preference is not None:
        order = np.argsort(-preference[columns], kind="stable")
        compact, columns = Sets(compact.start, ints(np.argsort(order))[compact.items]), columns[order]
    return columns[set_cover.greedy(compact.arrays, compact.transposed(len(columns)).arrays, cost[columns])]


def without_redundant(rows: Sets, cover: IntArray, cost: FloatArray) -> IntArray:
    """Drop columns, dearest first, while every row stays covered."""
    chosen = flags_at(cover, len(cost))
    columns = rows.keeping(chosen[rows.items]).transposed(len(cost))
    dearest_first = cover[np.argsort(-cost[cover], kind="stable")]
    return set_cover.drop_redundant(columns.arrays, dearest_first, rows.hits(chosen))


def greedy_packing(rows: Sets, cost: FloatArray) -> FloatArray:
    """Weights on rows that load no column beyond its cost. Rows that meet few others go first."""
    crowding = rows.fold(np.add, np.bincount(rows.items, minlength=len(cost)))
    return set_cover.pack(rows.arrays, ints(np.argsort(crowding, kind="stable")), cost.copy())


def fit_packing(rows: Sets, weights: FloatArray, cost: FloatArray) -> FloatArray:
    """Lower the weights until they fit, so that a bound owes nothing to a solver's tolerances."""
    load = np.bincount(rows.items, weights[rows.owners], minlength=len(cost))
    share = np.divide(cost, load, out=np.ones(len(cost)), where=load > cost)
    fitted: FloatArray = weights * rows.fold(np.minimum, share)
    return fitted


def packing_bound(weights: FloatArray) -> Fraction:
    """Every cover pays for each row's weight at least once."""
    return Fraction(math.fsum(weights)) * (1 - _MARGIN)

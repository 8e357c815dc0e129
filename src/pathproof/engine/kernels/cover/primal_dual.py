"""Weights on the rows of a covering problem that give a high Lagrangian bound, by primal-dual gradient steps.

Any weights that are not negative give a true bound, so nothing here needs to be exact.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.pathproof.engine.kernels.common import Doubles, DoublesOut, Flags, Ints

from pathproof.support.arrays import FloatArray, IntArray

# Each step goes this many times as far as the plain method would; it converges for anything below 2.
OVERSHOOT = cython.declare(cython.double, 1.8)
# What only decays would otherwise become subnormal, which processors are slow at.
TINY = cython.declare(cython.double, 1e-30)


def raise_bound(
    rows: tuple[IntArray, IntArray],
    cost: Doubles,
    pull: Doubles,
    point: tuple[FloatArray, FloatArray],
    count: cython.int,
    enough: cython.double,
    halt: Flags,
) -> tuple[FloatArray, FloatArray, int]:
    """Go on from the rows' weights and the columns' values, until the bound is above `enough`.

    `pull` is the scale of each row's weight. Returns the best weights, the last values and the steps made.
    """
    start: Ints = rows[0]
    columns: Ints = rows[1]
    weight: DoublesOut = point[0].copy()
    value: DoublesOut = point[1].copy()
    best_weight: DoublesOut = point[0].copy()
    new_weight: DoublesOut = point[0].copy()
    new_value: DoublesOut = point[1].copy()
    ahead: DoublesOut = np.zeros(cost.shape[0])
    load: DoublesOut = np.zeros(cost.shape[0])
    new_load: DoublesOut = np.zeros(cost.shape[0])
    stiffness: DoublesOut = np.zeros(cost.shape[0])
    best: cython.double = -INFINITY
    made: cython.int = 0
    row: cython.int
    column: cython.int
    place: cython.int
    with cython.nogil:
        for row in range(weight.shape[0]):
            for place in range(start[row], start[row + 1]):
                load[columns[place]] += weight[row]
                stiffness[columns[place]] += pull[row]
        while made < count and best <= enough and not halt[0]:
            made += 1
            bound: cython.double = 0
            for column in range(value.shape[0]):
                moved: cython.double = value[column] + (load[column] - cost[column]) / stiffness[column]
                moved = min(1.0, max(0.0, moved))
                new_value[column], ahead[column], new_load[column] = moved, 2 * moved - value[column], 0
                value[column] += OVERSHOOT * (moved - value[column]) + TINY
            for row in range(weight.shape[0]):
                shortfall: cython.double = 1
                for place in range(start[row], start[row + 1]):
                    shortfall -= ahead[columns[place]]
                moved = max(0.0, weight[row] + pull[row] * shortfall / (start[row + 1] - start[row]))
                new_weight[row] = moved
                weight[row] += OVERSHOOT * (moved - weight[row]) + TINY
                if moved > 0:
                    bound += moved
                    for place in range(start[row], start[row + 1]):
                        new_load[columns[place]] += moved
            for column in range(value.shape[0]):
                bound -= max(0.0, new_load[column] - cost[column])
                load[column] += OVERSHOOT * (new_load[column] - load[column]) + TINY
            if bound > best:
                best = bound
                best_weight[:] = new_weight
    return np.asarray(best_weight), np.asarray(new_value), made

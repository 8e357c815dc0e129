"""The linear relaxation, roughly but soon, by the primal-dual hybrid gradient method.

On tens of thousands of rows the simplex method has nothing to show for many seconds.
"""

import numpy as np

from pathproof.engine.covering.greedy import fit_packing
from pathproof.engine.covering.linear import Fractional
from pathproof.engine.kernels.cover import set_cover
from pathproof.engine.kernels.cover.primal_dual import raise_bound
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import FloatArray, floats, ints

_STEPS = 300


class RoughRelaxation:
    """Each solve goes on from the last, so rows may only be appended between them."""

    def __init__(self, cost: FloatArray, clock: Clock) -> None:
        self._cost, self._clock = cost, clock
        self._values, self._weights = np.zeros(len(cost)), floats([])

    def solve(self, rows: Sets) -> Fractional:
        compact, columns = rows.compacted()
        cost, values = self._cost[columns], self._values[columns]
        weights = np.append(self._weights, np.zeros(len(rows) - len(self._weights)))
        # With this pull, each column's and each row's move is in proportion to its cost.
        pull = compact.fold(np.minimum, cost)
        weights, values, _ = raise_bound(
            compact.arrays, cost, pull, (weights, values), _STEPS, np.inf, self._clock.halt
        )
        self._clock.check()
        self._weights, self._values[columns] = weights, values
        fitted = fit_packing(compact, weights, cost)
        spare = np.maximum(cost - np.bincount(compact.items, fitted[compact.owners]), 0)
        topped_up = fitted + set_cover.pack(compact.arrays, ints(np.argsort(-fitted, kind="stable")), spare)
        return Fractional(np.minimum(self._values, 1), topped_up)

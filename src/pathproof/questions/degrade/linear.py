"""The linear program over the routes found so far. Its columns are gains, and it keeps its basis."""

import math

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.engine.solver.highs import Program
from pathproof.questions.degrade.problem import DegradeProblem, EffortIncumbent, Needs
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, unique, where

# An element's most useful gain, a route's need, and the best total so far are scaled to these.
GAIN_RANGE, EFFORT_RANGE = 1e3, 1e4
_FIRST_TANGENTS = 2.0 ** -np.arange(0, 9, 2)
_LARGEST_COEFFICIENT = 1e6


def row_units(needs: Needs, largest: FloatArray) -> FloatArray:
    """What each route's row is divided by, given the largest amount in it."""
    return np.maximum(np.maximum(needs.need, largest / _LARGEST_COEFFICIENT), 1e-300) / GAIN_RANGE


def useful_gains(problem: DegradeProblem, incumbent: EffortIncumbent, elements: IntArray) -> FloatArray:
    """No one element of a better solution takes more effort than the best total so far."""
    return problem.curves.gain(elements, np.full(len(elements), incumbent.value))


class GainProgram:
    """Each element has two columns: its gain, and an effort that tangents hold up."""

    def __init__(self, problem: DegradeProblem, incumbent: EffortIncumbent, seed: int) -> None:
        self._problem, self._incumbent = problem, incumbent
        self.scale = incumbent.value
        """The best total when its units were chosen."""
        self._gain_unit, self._effort_unit = np.ones(problem.count), incumbent.value / EFFORT_RANGE
        self._program = Program(problem.clock, seed)
        self.elements = ints([])
        self._place = np.full(problem.count, -1, np.int32)
        self._row_count = 0
        self._route_rows, self._route_units, self._duals = ints([]), floats([]), floats([])

    def catch_up(self) -> IntArray:
        """Add the pool's new routes, and return the elements that are new."""
        pool = self._problem.pool
        needs = pool.take(ints(np.arange(self._row_count, len(pool))))
        new = unique(needs.rows.items[self._place[needs.rows.items] < 0])
        self._place[new] = len(self.elements) + np.arange(len(new))
        self.elements = np.concatenate([self.elements, new])
        useful = useful_gains(self._problem, self._incumbent, new)
        self._gain_unit[new] = np.maximum(useful, 1e-300) / GAIN_RANGE
        most = np.column_stack([useful / self._gain_unit[new], np.full(len(new), 2 * EFFORT_RANGE)])
        self._program.add_columns(np.tile([0.0, 1.0], len(new)), upper=most.ravel())
        units = row_units(needs, needs.rows.fold(np.maximum, self._gain_unit) * GAIN_RANGE)
        self._route_rows = np.append(self._route_rows, self._program.row_count + ints(np.arange(len(needs))))
        self._route_units = np.append(self._route_units, units)
        self._program.add_rows(
            Sets(needs.rows.start, 2 * self._place[needs.rows.items]),
            (needs.need - needs.rounding) / units,
            self._gain_unit[needs.rows.items] / units[needs.rows.owners],
        )
        self._row_count = len(pool)
        return new

    def add_first_tangents(self, elements: IntArray) -> None:
        curves = self._problem.curves
        most = np.minimum(curves.most_effort[elements], self._incumbent.value)
        self.add_tangents(elements, most / 2)
        bent = where(~curves.convex[elements])
        for efforts in np.outer(_FIRST_TANGENTS**2, most[bent]):
            self.add_tangents(elements[bent], efforts)

    def add_tangents(self, elements: IntArray, efforts: FloatArray) -> None:
        efforts = np.minimum(efforts, self._problem.curves.most_effort[elements])
        slope, height = self._problem.curves.tangents(elements, efforts)
        kept = where((efforts > 0) & np.isfinite(slope) & np.isfinite(height))
        elements, unit = elements[kept], self._gain_unit[elements[kept]]
        # gain - slope * effort <= height, scaled so that neither coefficient is too large.
        with np.errstate(over="ignore"):
            per_effort = np.minimum(slope[kept] * self._effort_unit / unit, 1e100)
            scale = np.maximum(1, per_effort / _LARGEST_COEFFICIENT)
            limit = np.where(scale < 1e8, np.minimum(height[kept] / unit, 2 * GAIN_RANGE) / scale, math.inf)
        rows, columns = np.arange(len(elements)), 2 * self._place[elements]
        parts = [(rows, columns, 1 / scale), (rows, columns + 1, -per_effort / scale)]
        self._program.add_block(len(rows), list(parts), -math.inf, limit)

    def add_surcharges(self, elements: IntArray, starts: FloatArray, rates: FloatArray) -> None:
        """Hold each effort up to a rate for each unit of gain past a start."""
        rows, columns = np.arange(len(elements)), 2 * self._place[elements]
        rates = np.clip(rates * self._gain_unit[elements] / self._effort_unit, 1e-6, 1e6)
        parts = [(rows, columns, np.ones(len(rows))), (rows, columns + 1, -1 / rates)]
        self._program.add_block(len(rows), list(parts), -math.inf, starts / self._gain_unit[elements])

    def set_prices(self, prices: FloatArray) -> None:
        """Charge each of `elements` so much effort for a unit of gain."""
        cost = np.clip(prices * self._gain_unit[self.elements] / self._effort_unit, 0, 1e9)
        self._program.set_costs(np.column_stack([cost, np.ones(len(cost))]).ravel())

    def weights(self) -> FloatArray:
        """Of the pool's first routes, at the last solution: the effort that a unit more of need would
        take."""
        return np.maximum(self._duals[self._route_rows], 0) * self._effort_unit / self._route_units

    def solve(self) -> tuple[FloatArray, FloatArray, float] | None:
        """The gains, the efforts that it charges for them, and its optimum; None if the clock ran out."""
        outcome = self._program.solve_linear()
        if outcome.values is None:
            return None
        self._duals = floats([]) if outcome.duals is None else outcome.duals
        gains, efforts = np.zeros((2, self._problem.count))
        gains[self.elements] = np.where(outcome.values[::2] > 1e-12, outcome.values[::2], 0)
        gains *= self._gain_unit
        efforts[self.elements] = outcome.values[1::2] * self._effort_unit
        return (
            np.minimum(gains, self._problem.curves.most_gain),
            efforts,
            outcome.bound * self._effort_unit * (1 - 1e-9),
        )

"""The linear program over the routes found so far. Its columns are gains, and it keeps its basis."""

import math

import numpy as np

from pathproof.arrays import FloatArray, IntArray, ints, unique, where
from pathproof.degradation.problem import Problem, Standing
from pathproof.sets import Sets
from pathproof.solver.highs import Program

# The largest need, and the best total so far, are scaled to these.
GAIN_RANGE, EFFORT_RANGE = 1e3, 1e4
_FIRST_TANGENTS = 2.0 ** -np.arange(0, 9, 2)
_CHORD = 1e-4


def useful_gains(problem: Problem, standing: Standing, elements: IntArray) -> FloatArray:
    """No one element of a better solution takes more effort than the best total so far."""
    return problem.curves.gain(elements, np.full(len(elements), standing.value))


class GainProgram:
    """Each element has two columns: its gain, and an effort that tangents hold up."""

    def __init__(self, problem: Problem, standing: Standing, seed: int) -> None:
        self._problem, self._standing = problem, standing
        self._gain_unit, self._effort_unit = (
            problem.pool.need.max() / GAIN_RANGE,
            standing.value / EFFORT_RANGE,
        )
        self._program = Program(problem.clock, seed)
        self.elements = ints([])
        self._place = np.full(problem.count, -1, np.int32)
        self._row_count = 0

    def catch_up(self) -> IntArray:
        """Add the pool's new routes, and return the elements that are new."""
        pool = self._problem.pool
        needs = pool.take(ints(np.arange(self._row_count, len(pool))))
        new = unique(needs.rows.items[self._place[needs.rows.items] < 0])
        self._place[new] = len(self.elements) + np.arange(len(new))
        self.elements = np.concatenate([self.elements, new])
        most = np.column_stack(
            [useful_gains(self._problem, self._standing, new) / self._gain_unit, np.full(len(new), math.inf)]
        )
        self._program.add_columns(np.tile([0.0, 1.0], len(new)), upper=most.ravel())
        self._program.add_rows(
            Sets(needs.rows.start, 2 * self._place[needs.rows.items]),
            (needs.need - needs.rounding) / self._gain_unit,
        )
        self._row_count = len(pool)
        return new

    def add_first_tangents(self, elements: IntArray) -> None:
        curves = self._problem.curves
        most = np.minimum(curves.most_effort[elements], self._standing.value)
        self.add_tangents(elements, most / 2)
        bent = where(~curves.convex[elements])
        for efforts in np.outer(_FIRST_TANGENTS**2, most[bent]):
            self.add_tangents(elements[bent], efforts)

    def add_tangents(self, elements: IntArray, efforts: FloatArray) -> None:
        """A concave curve is below a chord past its ends, and between them within twice its middle's lead."""
        curves = self._problem.curves
        efforts = np.minimum(efforts, curves.most_effort[elements] / (1 + _CHORD))
        elements, efforts = elements[efforts > 0], efforts[efforts > 0]
        left, middle, right = curves.gain(elements, np.outer([1 - _CHORD, 1, 1 + _CHORD], efforts))
        noise = 4e-16 * (right + curves.at_rest[elements])
        slope = (right - left + noise) / (2 * _CHORD * efforts)
        height = middle + np.abs(middle - (left + right) / 2) + noise * (1 + 1 / _CHORD) - slope * efforts
        # gain - slope * effort <= height, scaled so that the larger coefficient is at most 1e6.
        per_effort = np.maximum(slope * self._effort_unit / self._gain_unit, 1e-8)
        scale, rows, columns = (
            np.maximum(1, per_effort / 1e6),
            np.arange(len(elements)),
            2 * self._place[elements],
        )
        parts = [(rows, columns, 1 / scale), (rows, columns + 1, -per_effort / scale)]
        kept = np.where(scale < 1e8, height / self._gain_unit / scale, math.inf)
        self._program.add_block(len(rows), list(parts), -math.inf, kept)

    def add_surcharges(self, elements: IntArray, starts: FloatArray, rates: FloatArray) -> None:
        """Hold each effort up to a rate for each unit of gain past a start."""
        rows, columns = np.arange(len(elements)), 2 * self._place[elements]
        rates = np.clip(rates * self._gain_unit / self._effort_unit, 1e-6, 1e6)
        parts = [(rows, columns, np.ones(len(rows))), (rows, columns + 1, -1 / rates)]
        self._program.add_block(len(rows), list(parts), -math.inf, starts / self._gain_unit)

    def set_prices(self, prices: FloatArray) -> None:
        """Charge each of `elements` so much effort for a unit of gain."""
        cost = np.clip(prices * self._gain_unit / self._effort_unit, 0, 1e9)
        self._program.set_costs(np.column_stack([cost, np.ones(len(cost))]).ravel())

    def solve(self) -> tuple[FloatArray, FloatArray, float] | None:
        """The gains, the efforts that it charges for them, and its optimum; None if the clock ran out."""
        outcome = self._program.solve_linear()
        if outcome.values is None:
            return None
        gains, efforts = np.zeros((2, self._problem.count))
        gains[self.elements] = np.where(outcome.values[::2] > 1e-9, outcome.values[::2], 0) * self._gain_unit
        efforts[self.elements] = outcome.values[1::2] * self._effort_unit
        return (
            np.minimum(gains, self._problem.curves.most_gain),
            efforts,
            outcome.bound * self._effort_unit * (1 - 1e-9),
        )

"""A relaxation for any non-decreasing response, as an integer program over pieces of each curve.

An element takes one piece of its range of efforts, or none. Within the piece it is credited with a
line that lies above the curve: the chord if the curve is convex, and otherwise the chord raised
over every sample, which rests on nothing but the curve's never falling.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.engine.solver.highs import Program
from pathproof.questions.degrade.linear import EFFORT_RANGE, row_units, useful_gains
from pathproof.questions.degrade.problem import GAP, DegradeProblem, EffortIncumbent
from pathproof.support.arrays import FloatArray, IntArray, ints, unique, where

Kind = Literal["linear", "rounded", "whole"]

_FIRST_SHARES = np.array([0, 0.125, 0.25, 0.5, 0.75])
_FIRST_STEPS = 16
_NEED_QUANTILES = np.linspace(0, 1, 8)
_SAMPLES = np.linspace(0, 1, 129)


@dataclass(frozen=True)
class _Pieces:
    """Those of each element are consecutive."""

    of_element: Sets
    element: IntArray
    effort: FloatArray
    gain: FloatArray
    slope: FloatArray
    room: FloatArray
    """How much gain the line can add to its start."""


class Piecewise:
    def __init__(self, problem: DegradeProblem, incumbent: EffortIncumbent, seed: int) -> None:
        self._problem, self._incumbent, self._seed = problem, incumbent, seed
        self._breaks: dict[int, set[float]] = {}

    def refine(self, efforts: FloatArray) -> int:
        """Start a piece at each of these efforts. Returns how many are new."""
        new = 0
        for element in where(efforts > 0).tolist():
            breaks, effort = self._breaks.setdefault(element, set()), float(efforts[element])
            new += effort not in breaks
            breaks.add(effort)
        return new

    def _first_gains(self, elements: IntArray) -> FloatArray:
        """Ascending in each column: where pieces start, from none to the most that is of use.

        A piece that starts at a route's need counts for just that much in it, which tightens the bound.
        """
        problem, pool = self._problem, self._problem.pool
        levels, level = np.unique(pool.need, return_inverse=True)
        met = Sets.of_couples(pool.rows.items, level[pool.rows.owners], problem.count).take(elements)
        places = met.start[:-1] + np.rint(np.outer(_NEED_QUANTILES, met.sizes - 1)).astype(np.int64)
        needs = np.minimum(levels[met.items[places]], useful_gains(problem, self._incumbent, elements))
        if problem.curves.step:
            others = np.minimum(problem.curves.step * np.arange(_FIRST_STEPS)[:, None], needs[-1])
        else:
            others = np.outer([0] if problem.curves.convex[elements].all() else _FIRST_SHARES, needs[-1])
        return np.sort(np.vstack([others, needs]), axis=0)

    def _pieces(self) -> _Pieces:
        problem, curves = self._problem, self._problem.curves
        elements = unique(problem.pool.rows.items)
        firsts = curves.effort(elements, self._first_gains(elements)).T.tolist()
        edges = [
            sorted({*first, *(effort for effort in self._breaks.get(element, ()) if effort < first[-1])})
            for element, first in zip(elements.tolist(), firsts, strict=True)
        ]
        counts = np.zeros(problem.count, np.int32)
        counts[elements] = list(map(len, edges))
        of_element = Sets.of_sizes(counts, np.arange(counts.sum()))
        element, begin = of_element.owners, np.concatenate(edges)
        end = np.where(np.diff(element, append=-1) == 0, np.nextafter(np.roll(begin, -1), 0), begin)
        gain, slope, room = np.zeros((3, len(begin)))
        nth = np.arange(len(begin)) - of_element.start[element]
        for layer in range(int(nth.max()) + 1):
            at = where(nth == layer)
            efforts = np.minimum(begin[at] + np.outer(_SAMPLES, end[at] - begin[at]), end[at])
            gains = curves.gain(element[at], efforts)
            slope[at] = (gains[-1] - gains[0]) / np.maximum(end[at] - begin[at], 1e-300)
            lift = (gains[1:] - slope[at] * (efforts[:-1] - begin[at])).max(axis=0)
            is_chord = curves.convex[element[at]] & (end[at] < curves.most_effort[element[at]])
            gain[at] = np.where(is_chord, gains[0], np.minimum(lift, gains[-1]))
            room[at] = np.maximum(gains[-1] - gain[at], 0)
        return _Pieces(of_element, element, begin, gain, slope, room)

    def solve(self, kind: Kind) -> tuple[FloatArray, FloatArray] | None:
        """Raise the bound, and return the gains that it credits and the efforts that it charges."""
        problem, incumbent, pieces = self._problem, self._incumbent, self._pieces()
        effort_unit = incumbent.value / EFFORT_RANGE
        count, sloping = len(pieces.element), where(pieces.room > 0)
        # The columns are whether each piece is taken, and how much of each sloping one's room.
        further = np.full(count, -1)
        further[sloping] = count + np.arange(len(sloping))
        further_effort = pieces.room[sloping] / pieces.slope[sloping]
        program = Program(problem.clock, self._seed)
        program.add_columns(np.concatenate([pieces.effort, further_effort]) / effort_unit, upper=1)
        program.add_block(problem.count, [(pieces.element, np.arange(count), 1)], -math.inf, 1)
        rows = np.arange(len(sloping))
        program.add_block(len(rows), [(rows, sloping, 1), (rows, further[sloping], -1)], 0)
        spread = pieces.of_element.take(problem.pool.rows.items)
        row, piece = problem.pool.rows.owners[spread.owners], spread.items
        need = problem.pool.need[row]
        helps = where((further[piece] >= 0) & (pieces.gain[piece] < need))
        room, largest = pieces.room[piece[helps]], np.zeros(len(problem.pool))
        np.maximum.at(largest, row[helps], room)
        unit = row_units(problem.pool, largest)
        parts = [
            (row, piece, np.minimum(pieces.gain[piece], need) / unit[row]),
            (row[helps], further[piece[helps]], room / unit[row[helps]]),
        ]
        least = (problem.pool.need - 2 * problem.pool.rounding) * (1 - 1e-9)
        program.add_block(len(problem.pool), list(parts), least / unit)

        def prove(bound: float) -> None:
            incumbent.prove(min(incumbent.value, (bound - 1e-6) * effort_unit))

        gap = max(GAP * incumbent.value / 4, (incumbent.value - incumbent.bound) / 4) / effort_unit
        if kind == "whole":
            outcome = program.solve_integer(count, gap, prove, enough=EFFORT_RANGE * (1 - GAP / 2))
        else:
            outcome = program.solve_linear()
        if outcome.bound == math.inf:
            return None  # the best efforts so far are a solution, so this is rounding and proves nothing
        prove(outcome.bound)
        values = program.round(outcome.values, count, gap) if kind == "rounded" else outcome.values
        if values is None:
            return None
        owners = ints(np.concatenate([pieces.element, pieces.element[sloping]]))
        gains, efforts = (
            np.bincount(
                owners, np.clip(values, 0, 1) * np.concatenate(amounts), minlength=problem.count
            ).astype(np.float64)
            for amounts in ((pieces.gain, pieces.room[sloping]), (pieces.effort, further_effort))
        )
        return gains, efforts

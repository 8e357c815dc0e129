"""Branch and cut for a linear relaxation. The duals of each linear program become a step's weights."""

import math
from collections.abc import Callable, Iterable
from typing import Protocol

import numpy as np

from pathproof.checker.proofs.linear import Linear
from pathproof.checker.proofs.tree import Box
from pathproof.engine.sets import Sets
from pathproof.engine.solver.matrix import Rows
from pathproof.engine.solver.simplex import Simplex
from pathproof.model.proof import Fact, Step
from pathproof.prover.growing import Brancher, Stuck
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, unique, where

_LARGEST_COST, _WHOLE, _VIOLATION = 1e4, 1e-6, 1e-6
_STALL_ROUNDS_AT_ROOT, _STALL_ROUNDS, _STALL_SHARE = 8, 2, 0.03
_MOST_IDLE, _LEAST_DROPPED = 12, 100
_TRIED, _TRIAL_ITERATIONS, _RELIABLE, _MANY_ROWS = 8, 60, 2, 5_000
_WORTH_FIXING = 0.1


class Finder(Protocol):
    def first(self) -> tuple[Iterable[Fact], Iterable[Fact]]:
        """The facts that every program needs, and those to add once they are broken."""

    def is_decisive(self, columns: IntArray) -> BoolArray:
        """Which are worth branching on first, since others follow from them."""

    def broken(self, values: FloatArray) -> Iterable[Fact]:
        """Facts that these values may break. If they are whole and no solution, one at least does."""


class LinearBrancher(Brancher):
    def __init__(self, relaxation: Linear, finder: Finder, tick: Callable[[], None]) -> None:
        super().__init__(relaxation, tick)
        self._linear, self._finder, self._program, count = relaxation, finder, Simplex(), len(relaxation.cost)
        # A column that alone costs more than enough needs no exact price.
        room = relaxation.enough - float(np.minimum(relaxation.cost, 0) @ relaxation.upper)
        self._cost = np.minimum(relaxation.cost, 2 * room) if room > 0 else relaxation.cost
        self._unit = (np.abs(self._cost).max(initial=0) or 1) / _LARGEST_COST
        self._columns, self._place = ints([]), np.full(count, -1, np.int32)
        self._ranges = np.zeros((2, 0))
        self._pool, self._scales = Rows.join([]), floats([])
        self._held, self._idle, self._lasting = ints([]), ints([]), -1
        self._gains, self._trials = np.zeros((2, 2, count))

    def step(self, box: Box, depth: int) -> Step:
        if np.any(box.lower > box.upper):
            return Step()
        if self._lasting < 0:
            lasting, pooled = self._finder.first()
            self.learn(lasting)
            self._lasting = len(self.facts)
            self.learn(pooled)
            self._hold(ints(np.arange(self._lasting)), box)
        self._drop_idle()
        bounds: list[float] = []
        while True:
            values = self._solve(box)
            step = self.best_so_far
            bound, reduced = self._linear.weigh(
                [self.rows[at] for at in step.facts], floats(step.weights), box
            )
            if bound > self._linear.enough:
                return step
            bounds.append(bound)
            is_free = box.lower < box.upper
            is_split = is_free & (np.abs(values - np.rint(values)) > _WHOLE)
            if (is_split.any() and self._has_stalled(bounds, depth)) or not self._add_broken(values, box):
                break
        is_fixed = is_free & (bound + np.abs(reduced) > self._linear.enough)
        if depth and is_fixed[self._columns].sum() <= _WORTH_FIXING * is_free[self._columns].sum():
            step, is_fixed = Step(), np.zeros(len(is_free), np.bool_)
        if (is_split & ~is_fixed).any():
            columns = where(is_split & ~is_fixed)
            decisive = columns[self._finder.is_decisive(columns)]
            column = self._choose(decisive if len(decisive) else columns, values, box)
            return Step(step.facts, step.weights, column, float(math.ceil(values[column])))
        return self._split_whole(step, values, is_free & ~is_fixed, box)

    def _has_stalled(self, bounds: list[float], depth: int) -> bool:
        rounds = _STALL_ROUNDS if depth else _STALL_ROUNDS_AT_ROOT
        return len(bounds) > rounds and bounds[-1] - bounds[-1 - rounds] <= _STALL_SHARE * (
            self._linear.enough - bounds[-1]
        )

    def _split_whole(self, step: Step, values: FloatArray, is_free: BoolArray, box: Box) -> Step:
        """The program's solution is whole. Either it beats the claim, or the numbers are too fine for it."""
        whole, pool = np.rint(values), self._pool
        totals = np.bincount(
            pool.columns.owners, pool.coefficients * whole[pool.columns.items], len(pool.columns)
        )
        is_solution = np.all((totals >= pool.at_least - 1e-13) & (totals <= pool.at_most + 1e-13))
        if is_solution and math.fsum((self._linear.cost * whole).tolist()) <= self._linear.enough:
            raise Stuck("the search for a proof met what may be a better solution")
        if not is_free.any():
            return self._refuting(whole, floats(totals))
        free = where(is_free)
        column = int(free[np.lexsort((np.abs(self._linear.cost[free]), whole[free] > box.lower[free]))[-1]])
        return Step(step.facts, step.weights, column, float(max(whole[column], box.lower[column] + 1)))

    def _refuting(self, whole: FloatArray, totals: FloatArray) -> Step:
        """Every column is fixed, so one broken fact is enough, or else the cost alone."""
        shortfall = (self._pool.at_least - totals) * self._scales
        if shortfall.max(initial=0) <= 0:
            return (
                self.best_so_far
                if self.best_so_far.facts and self._linear.cost @ whole <= self._linear.enough
                else Step()
            )
        fact = int(shortfall.argmax())
        return Step((fact,), (min(1e200, 4 * self._reach() / shortfall[fact]),))

    def _reach(self) -> float:
        return abs(self._linear.enough) + float(np.abs(self._linear.cost) @ self._linear.upper) + 1e-200

    def _catch_up(self) -> None:
        """The pool has each row scaled, and without the columns that are always 0."""
        if not (new := self.rows[len(self._scales) :]):
            return
        columns = Sets.of_sizes(
            [len(row.columns) for row in new], np.concatenate([row.columns for row in new])
        )
        amounts = np.concatenate([row.coefficients for row in new])
        is_used = (self._linear.upper[columns.items] > 0) & (amounts != 0)
        columns, amounts, scales = columns.keeping(is_used), amounts[is_used], np.zeros(len(new))
        np.maximum.at(scales, columns.owners, np.abs(amounts))
        scales[scales == 0] = 1
        at_least = np.clip(floats([row.at_least for row in new]) / scales, -1e15, 1e15)
        at_most = np.where([row.is_equation for row in new], at_least, math.inf)
        self._pool = Rows.join(
            [self._pool, Rows(columns, amounts / scales[columns.owners], at_least, at_most)]
        )
        self._scales = np.append(self._scales, scales)

    def _hold(self, facts: IntArray, box: Box) -> None:
        """Put these into the program, with any columns that it does not have yet."""
        self._catch_up()
        pool = self._pool
        entries = Sets(pool.columns.start, ints(np.arange(len(pool.coefficients)))).take(facts)
        columns = pool.columns.items[entries.items]
        new = unique(columns[self._place[columns] < 0])
        self._place[new], self._columns = (
            len(self._columns) + np.arange(len(new)),
            np.append(self._columns, new),
        )
        self._ranges = np.hstack([self._ranges, [box.lower[new], box.upper[new]]])
        self._program.add_columns(self._cost[new] / self._unit, box.lower[new], box.upper[new])
        rows = Rows(
            Sets(entries.start, self._place[columns]),
            pool.coefficients[entries.items],
            pool.at_least[facts],
            pool.at_most[facts],
        )
        self._program.add_rows(rows.without_specks(self._linear.upper[self._columns]))
        self._held, self._idle = (
            np.append(self._held, facts),
            np.append(self._idle, np.zeros(len(facts), np.int32)),
        )

    def _drop_idle(self) -> None:
        is_idle = (self._idle > _MOST_IDLE) & (self._held >= self._lasting)
        if is_idle.sum() > max(_LEAST_DROPPED, len(is_idle) / 5):
            self._program.drop_rows(where(is_idle))
            self._held, self._idle = self._held[~is_idle], self._idle[~is_idle]

    def _add_broken(self, values: FloatArray, box: Box) -> bool:
        for asks_finder in (False, True):
            if asks_finder:
                self.learn(self._finder.broken(values))
            self._catch_up()
            pool = self._pool
            totals = np.bincount(
                pool.columns.owners, pool.coefficients * values[pool.columns.items], len(pool.columns)
            )
            is_broken = totals < pool.at_least - _VIOLATION
            is_broken[self._held] = False
            if is_broken.any():
                self._hold(where(is_broken), box)
                return True
        return False

    def _solve(self, box: Box) -> FloatArray:
        """Returns each column's value, and puts the weights into `best_so_far`."""
        ranges = np.array([box.lower[self._columns], box.upper[self._columns]])
        changed = where(np.any(ranges != self._ranges, axis=0))
        self._program.set_bounds(changed, ranges[0, changed], ranges[1, changed])
        self._ranges, values = ranges, np.where(self._cost < 0, box.upper, box.lower)
        if not len(self._columns):
            return values
        if (ending := self._program.solve(self.tick)) == "optimal":
            values[self._columns], duals = self._program.solution()
            self._idle = np.where(duals == 0, self._idle + 1, 0)
            self.best_so_far = self._weighted(duals * self._unit)
        elif ending == "infeasible" and (ray := self._program.ray()) is not None:
            self.best_so_far = self._along(ray, box)
        return np.clip(values, box.lower, box.upper)

    def _weighted(self, duals: FloatArray) -> Step:
        is_equation = np.isfinite(self._pool.at_most[self._held])
        used = where((duals > 0) | (is_equation & (duals < 0)))
        weights = np.clip(duals[used] / self._scales[self._held[used]], -1e200, 1e200)
        return Step(tuple(self._held[used].tolist()), tuple(weights.tolist()))

    def _along(self, ray: FloatArray, box: Box) -> Step:
        """Far enough along a ray of the duals, the bound passes any number."""
        ray = ray / (np.abs(ray).max(initial=0) or 1)
        for factor in (4, 1e3, 1e6, 1e9):
            step = self._weighted(ray * factor * self._reach())
            if (
                self._linear.weigh([self.rows[at] for at in step.facts], floats(step.weights), box)[0]
                > self._linear.enough
            ):
                return step
        return Step()

    def _choose(self, columns: IntArray, values: FloatArray, box: Box) -> int:
        """Reliability branching: a column is tried out until its gains per unit are known."""
        up = np.ceil(values[columns]) - values[columns]
        moves, trials = np.array([1 - up, up]), self._trials[:, columns]
        usual = (self._gains.sum(axis=1) + 1e-6) / (self._trials.sum(axis=1) + 1e-6)
        gains = moves * np.where(trials > 0, self._gains[:, columns] / np.maximum(trials, 1), usual[:, None])
        base, order = (
            self._program.objective,
            np.argsort(-gains.prod(axis=0) * moves.prod(axis=0) ** 0.01, kind="stable"),
        )
        tried = _TRIED if len(self._held) < _MANY_ROWS else 2
        room = max(1e-6, (self._linear.enough - float(self._cost @ values)) / self._unit)
        for at in order[trials.min(axis=0)[order] < _RELIABLE][: tried * (len(columns) > 1)].tolist():
            column, whole = columns[at], math.ceil(values[columns[at]])
            place = self._place[[column]]
            for side, (lower, upper) in enumerate(
                ((box.lower[column], whole - 1), (whole, box.upper[column]))
            ):
                self.tick()
                self._program.set_bounds(place, floats([lower]), floats([upper]))
                gains[side, at] = min(max(0, self._program.estimate(_TRIAL_ITERATIONS) - base), room)
                self._gains[side, column] += gains[side, at] / moves[side, at]
                self._trials[side, column] += 1
            self._program.set_bounds(place, box.lower[[column]], box.upper[[column]])
        return int(columns[np.argmax(np.maximum(gains, 1e-4 * room * moves).prod(axis=0))])

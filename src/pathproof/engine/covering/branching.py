"""The cheapest cover by branch and bound on Lagrangian bounds, for whole costs.

Rows of routes are long, which makes the simplex method slow. A few hundred gradient steps come close to its
bound, and each node is far smaller than its parent once reduced costs have settled what they can.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from pathproof.engine.kernels.cover.primal_dual import raise_bound
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, where

MOST_TOTAL = 10**7
"""Beyond this, gradient steps come nowhere near a unit of cost."""

_ROOT_STEPS, _STEPS = 3000, 300
# The scale of a row's weight, as a share of the cost of its cheapest column.
_PULL = 0.08
# Effort is counted in matrix entries visited, not in seconds, so that a seed fixes the answer.
_WORK_OF_A_NODE, _WORK_OF_THE_ROOT, _WORK_OF_THE_DIVE, _MOST_WORK = 3e5, 2e9, 3e8, 1e11
# It gives up after this many passes over the matrix, times the square of a row's mean size. Short rows suit
# the cutting planes of an integer program.
_PASSES = 5000
_MOST_ENTRIES_WAITING = 10_000_000
_NODES_IN_TURN, _NODES_AT_ONCE = 4, 8
# The first search aims this share above the root's bound. The stride doubles while the work grows slowly.
_FIRST_STRIDE, _SLOW_GROWTH = 0.002, 3


@dataclass(frozen=True)
class _Node:
    """What is left to cover, with the columns numbered afresh."""

    rows: Sets
    columns: IntArray
    taken: IntArray
    weights: FloatArray
    values: FloatArray

    def with_settled(self, is_taken: BoolArray, is_barred: BoolArray) -> "_Node | None":
        """None if that leaves a row without a column."""
        left = where(self.rows.hits(is_taken) == 0)
        rows = self.rows.take(left)
        rows, kept = rows.keeping(~is_barred[rows.items]).compacted()
        if not rows.sizes.all():
            return None
        taken = np.append(self.taken, self.columns[is_taken])
        node = _Node(rows, self.columns[kept], taken, self.weights[left], self.values[kept])
        if (only := rows.items[rows.start[:-1][rows.sizes == 1]]).size:
            return node.with_settled(flags_at(only, len(kept)), np.zeros(len(kept), np.bool_))
        return node


@dataclass(frozen=True)
class _Branch:
    parent: _Node
    bound: float
    column: int
    takes: bool
    is_taken: BoolArray
    is_barred: BoolArray

    def node(self) -> _Node | None:
        own = flags_at(ints([self.column]), len(self.is_taken))
        if self.takes:
            return self.parent.with_settled(self.is_taken | own, self.is_barred)
        return self.parent.with_settled(self.is_taken, self.is_barred | own)


class _Relaxed(NamedTuple):
    node: _Node
    """With better weights, which prove the bound."""
    bound: float
    reduced_costs: FloatArray
    work: float


class _Pseudocosts:
    """How much barring or taking each column has raised the bound, for each unit that its value moved."""

    def __init__(self, count: int) -> None:
        # The last entry is of all columns, and counts as one more observation of each.
        self._gains, self._counts = np.zeros((2, 2, count + 1))
        self._gains[:, -1] = self._counts[:, -1] = 1

    def learn(self, branch: _Branch, bound: float) -> None:
        moved = abs(branch.takes - branch.parent.values[branch.column])
        places = int(branch.takes), [branch.parent.columns[branch.column], -1]
        self._gains[places] += max(0, bound - branch.bound) / max(moved, 0.05)
        self._counts[places] += 1

    def promise(self, node: _Node) -> FloatArray:
        """Of branching on each column. One that is on many rows also makes the nodes below it small."""
        usual = self._gains[:, -1:] / self._counts[:, -1:]
        barring, taking = (self._gains[:, node.columns] + usual) / (self._counts[:, node.columns] + 1)
        promise: FloatArray = barring * taking * node.values**2 * (1.001 - node.values)
        return promise * np.bincount(node.rows.items)


class CoverBranching:
    """Every column is on some row and costs from 1 to the start's total, which is at most `MOST_TOTAL`."""

    def __init__(self, rows: Sets, cost: FloatArray, start: IntArray, clock: Clock, workers: Workers) -> None:
        self._rows, self._cost, self._clock, self._workers = rows, cost, clock, workers
        self.best, self._total = start, int(cost[start].sum())
        self._first_total, self._pseudocosts = self._total, _Pseudocosts(len(cost))
        self._work = 0.0
        # The relative error of a sum with a term for each row and column is well below this.
        self._rounding = 1e-15 * (len(rows) + len(cost))

    def solve(self, on_bound: Callable[[int], None]) -> int:
        """Returns a bound. That is the cost of `best`, unless time or its allowance of work ran out."""
        every = ints(np.arange(len(self._cost)))
        root = _Node(self._rows, every, ints([]), np.zeros(len(self._rows)), np.zeros(len(every)))
        entries = len(self._rows.items)
        steps = min(_ROOT_STEPS, max(_STEPS, int(_WORK_OF_THE_ROOT / entries)))
        root, relaxed, _, self._work = self._relax(root, steps, self._total - 1)
        on_bound(bound := max(0, math.ceil(relaxed)))
        # A dive often finds a cheaper cover, and ends an easy search.
        if bound >= self._total or self._search(
            root, self._total - 1, self._work + _WORK_OF_THE_DIVE, is_dive=True
        ):
            return self._total
        most_work = self._work + min(_MOST_WORK, _PASSES * entries * (entries / len(self._rows)) ** 2)
        stride, last_work = max(1, int(_FIRST_STRIDE * bound)), 0.0
        # A search for a cover that is only a little dearer than the bound is short, and raises the bound.
        while bound < self._total:
            on_bound(bound)
            work_before = self._work
            if not self._search(root, bound + stride - 1, most_work):
                return bound
            bound, work = bound + stride, self._work - work_before
            stride, last_work = stride * (2 if work < _SLOW_GROWTH * last_work else 1), work
        return self._total

    def _search(self, root: _Node, most: int, most_work: float, *, is_dive: bool = False) -> bool:
        """Find the cheapest cover, if it costs no more than `most`. Returns whether it finished.

        A few branches are relaxed at a time, and are taken up in the order in which they were started. Their
        count does not depend on the threads, so neither does the search.
        """
        waiting = self._expand(self._relax(root, _STEPS, min(most, self._total - 1)), None, most)
        started = deque[tuple[_Branch, Callable[[], _Relaxed | None]]]()
        for taken in count():
            is_alone = is_dive or taken < _NODES_IN_TURN
            while waiting and len(started) < (1 if is_alone else _NODES_AT_ONCE):
                if (branch := waiting.pop()).bound <= self._total - 1:
                    job = partial(self._relax_branch, branch, min(most, self._total - 1))
                    started.append((branch, job if is_alone else self._workers.start(job)))
            if not started:
                break
            entries = sum(len(branch.parent.rows.items) for branch in waiting)
            if self._work > most_work or entries > _MOST_ENTRIES_WAITING or self._clock.expired:
                return False
            branch, outcome = started.popleft()
            if relaxed := outcome():
                waiting += self._expand(relaxed, branch, most)
        return True

    def _relax_branch(self, branch: _Branch, most: int) -> _Relaxed | None:
        return None if (node := branch.node()) is None else self._relax(node, _STEPS, most)

    def _expand(self, relaxed: _Relaxed, origin: _Branch | None, most: int) -> list[_Branch]:
        node, bound, reduced, work = relaxed
        self._work += work
        if not len(node.rows):
            if (total := int(self._cost[node.taken].sum())) < self._total:
                self.best, self._total = np.sort(node.taken), total
            return []
        most = min(most, self._total - 1)
        if origin:
            self._pseudocosts.learn(origin, bound)
        if bound > most:
            return []
        # Going against the sign of a column's reduced cost raises the bound by its size.
        is_settled = bound + abs(reduced) * (1 - self._rounding) > most
        column = int(np.argmax(np.where(is_settled, -1, self._pseudocosts.promise(node))))
        settled = is_settled & (reduced < 0), is_settled & (reduced > 0)
        ways = [bool(reduced[column] < 0)] if is_settled[column] else [False, True]
        return [_Branch(node, bound, column, takes, *settled) for takes in ways]

    def _relax(self, node: _Node, steps: int, enough: int) -> _Relaxed:
        """It reads nothing that the search changes, so any thread may run it."""
        rows, cost, spent = node.rows, self._cost[node.columns], self._cost[node.taken].sum()
        if not len(rows):
            return _Relaxed(node, spent, cost, 0)
        weights, values, made = raise_bound(
            rows.arrays,
            cost,
            _PULL * rows.fold(np.minimum, cost),
            (node.weights, node.values),
            steps,
            enough - spent + 0.001,
            self._clock.halt,
        )
        self._clock.check()
        loads = np.bincount(rows.items, weights[rows.owners])
        error = self._rounding * (loads.sum() + self._first_total)
        bound = spent + weights.sum() - np.maximum(loads - cost, 0).sum() - 2 * error
        work = made * len(rows.items) + _WORK_OF_A_NODE
        return _Relaxed(replace(node, weights=weights, values=values), float(bound), cost - loads, work)

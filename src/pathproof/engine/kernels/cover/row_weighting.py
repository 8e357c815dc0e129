"""Local search for a cheaper cover, by row weighting.

The search keeps a set of columns that costs less than a budget and swaps columns to cover more.
Rows that stay uncovered grow heavier, which pushes it out of local optima.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, Ints, draw, to_ints

from pathproof.support.arrays import IntArray

# Among more chosen columns than this, the one to drop is the best of a sample.
SAMPLE = cython.declare(cython.int, 64)
MOST_INCREMENT = cython.declare(cython.double, 1e5)
LEAST_WEIGHT = cython.declare(cython.double, 1e-3)


@cython.final
@cython.cclass
class _Bag:
    """A set of small integers that can be indexed."""

    items: vector[cython.int]
    place: vector[cython.int]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def add(self, item: cython.int) -> cython.int:
        self.place[item] = self.items.size()
        self.items.push_back(item)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def discard(self, item: cython.int) -> cython.void:
        last: cython.int = self.items.back()
        self.items[self.place[item]] = last
        self.place[last] = self.place[item]
        self.items.pop_back()
        self.place[item] = -1


@cython.final
@cython.cclass
class RowWeighting:
    """Rows may be added between runs; their weights are kept. Columns on rows must cost more than 0."""

    cost: Doubles
    row_start: vector[cython.int]
    row_columns: vector[cython.int]
    column_rows: vector[vector[cython.int]]
    weight: vector[cython.double]
    times_covered: vector[cython.int]
    coverers: vector[cython.int]  # their exclusive or, which names the column when there is only one
    score: vector[cython.double]  # the weight that a chosen column alone covers, or that another would add
    moved_at: vector[cython.longlong]
    may_enter: vector[cython.uchar]
    chosen: _Bag
    uncovered: _Bag
    total: cython.double
    growth: cython.double
    increment: cython.double
    step: cython.longlong
    work: cython.longlong
    random: vector[cython.ulonglong]

    def __init__(self, cost: Doubles, seed: cython.ulonglong) -> None:
        self.cost, self.increment = cost, 1
        self.row_start.push_back(0)
        self.column_rows.resize(cost.shape[0])
        self.score.assign(cost.shape[0], 0)
        self.moved_at.assign(cost.shape[0], 0)
        self.may_enter.assign(cost.shape[0], True)
        self.chosen, self.uncovered = _Bag(), _Bag()
        self.chosen.place.assign(cost.shape[0], -1)
        self.random.assign(1, seed)

    def add_rows(self, start: Ints, columns: Ints) -> None:
        new: cython.int
        place: cython.int
        for new in range(start.shape[0] - 1):
            row: cython.int = self.weight.size()
            self.weight.push_back(self.increment)
            self.times_covered.push_back(0)
            self.coverers.push_back(0)
            self.uncovered.place.push_back(-1)
            for place in range(start[new], start[new + 1]):
                self.row_columns.push_back(columns[place])
                self.column_rows[columns[place]].push_back(row)
                if self.chosen.place[columns[place]] >= 0:
                    self.times_covered[row] += 1
                    self.coverers[row] ^= columns[place]
            self.row_start.push_back(self.row_columns.size())
            if self.times_covered[row] == 0:
                self.uncovered.add(row)
                self._credit(row, self.increment)
            elif self.times_covered[row] == 1:
                self.score[self.coverers[row]] += self.increment

    def move_to(self, columns: Ints) -> None:
        place: cython.int
        while not self.chosen.items.empty():
            self._drop(self.chosen.items.back())
        self.total = 0
        for place in range(columns.shape[0]):
            self._take(columns[place])

    def current(self) -> IntArray:
        return to_ints(self.chosen.items)

    def run(
        self, budget: cython.double, most_work: cython.longlong, fading: cython.double = 0
    ) -> tuple[bool, int]:
        """Whether the current columns now cover every row within the budget, and the work done.

        With each step, older weight loses the share `fading`, so that new rows soon count.
        """
        self.work, self.growth = 0, 1 / (1 - fading)
        with cython.nogil:
            self._shed(budget, -1)
            while self.work < most_work and not self.uncovered.items.empty():
                self._swap(budget)
        return self.uncovered.items.empty(), self.work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _swap(self, budget: cython.double) -> cython.int:
        self.step += 1
        row: cython.int = self.uncovered.items[draw(self.random, self.uncovered.items.size())]
        column: cython.int = self._best_to_take(row, budget)
        self._take(column)
        self._shed(budget, column)
        for row in self.uncovered.items:
            self.weight[row] += self.increment
            self._credit(row, self.increment)
        self.increment *= self.growth
        if self.increment > MOST_INCREMENT:
            self._rescale()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _rescale(self) -> cython.int:
        """Weights fade by the increment growing. This brings it back to 1, and sums the scores afresh."""
        self.score.assign(self.cost.shape[0], 0)
        row: cython.int
        for row in range(cython.cast(cython.int, self.weight.size())):
            self.weight[row] = self.weight[row] / self.increment + LEAST_WEIGHT
            if self.times_covered[row] == 0:
                self._credit(row, self.weight[row])
            elif self.times_covered[row] == 1:
                self.score[self.coverers[row]] += self.weight[row]
        self.increment = 1
        self.work += self.weight.size()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _shed(self, budget: cython.double, spared: cython.int) -> cython.int:
        while self.total > budget and not self.chosen.items.empty():
            self._drop(self._best_to_drop(spared))
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_to_take(self, row: cython.int, budget: cython.double) -> cython.int:
        best: cython.int = self.row_columns[self.row_start[row]]
        best_gain: cython.double = -1
        place: cython.int
        for place in range(self.row_start[row], self.row_start[row + 1]):
            column: cython.int = self.row_columns[place]
            welcome: cython.bint = self.may_enter[column] != 0 and self.cost[column] <= budget
            gain: cython.double = self.score[column] / self.cost[column] if welcome else 0
            if gain > best_gain or (gain == best_gain and self.moved_at[column] < self.moved_at[best]):
                best, best_gain = column, gain
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_to_drop(self, spared: cython.int) -> cython.int:
        count: cython.int = self.chosen.items.size()
        best: cython.int = self.chosen.items[0]
        best_loss: cython.double = INFINITY
        turn: cython.int
        for turn in range(min(count, SAMPLE)):
            column: cython.int = self.chosen.items[turn if count <= SAMPLE else draw(self.random, count)]
            loss: cython.double = self.score[column] / self.cost[column]
            if column != spared and (
                loss < best_loss or (loss == best_loss and self.moved_at[column] < self.moved_at[best])
            ):
                best, best_loss = column, loss
        self.work += min(count, SAMPLE)
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _credit(self, row: cython.int, amount: cython.double) -> cython.void:
        place: cython.int
        for place in range(self.row_start[row], self.row_start[row + 1]):
            self.score[self.row_columns[place]] += amount
            self.may_enter[self.row_columns[place]] = True
        self.work += self.row_start[row + 1] - self.row_start[row]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _take(self, column: cython.int) -> cython.int:
        gain: cython.double = self.score[column]
        row: cython.int
        for row in self.column_rows[column]:
            if self.times_covered[row] == 0:
                self.uncovered.discard(row)
                self._credit(row, -self.weight[row])
            elif self.times_covered[row] == 1:
                self.score[self.coverers[row]] -= self.weight[row]
            self.times_covered[row] += 1
            self.coverers[row] ^= column
        self.score[column] = gain
        self.total += self.cost[column]
        self.moved_at[column] = self.step
        self.work += self.column_rows[column].size()
        return self.chosen.add(column)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _drop(self, column: cython.int) -> cython.int:
        loss: cython.double = self.score[column]
        row: cython.int
        for row in self.column_rows[column]:
            self.times_covered[row] -= 1
            self.coverers[row] ^= column
            if self.times_covered[row] == 0:
                self.uncovered.add(row)
                self._credit(row, self.weight[row])
            elif self.times_covered[row] == 1:
                self.score[self.coverers[row]] += self.weight[row]
        self.score[column] = loss
        self.may_enter[column] = False
        self.total -= self.cost[column]
        self.moved_at[column] = self.step
        self.work += self.column_rows[column].size()
        self.chosen.discard(column)
        return 0

"""Simple steps on a covering problem. `rows` and `columns` are the same matrix, as (start, items)."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    DoublesOut,
    Flags,
    FlagsOut,
    Heap,
    Ints,
    IntsOut,
    least,
    pop,
    push,
    to_ints,
)

from pathproof.support.arrays import BoolArray, FloatArray, IntArray


def greedy(rows: tuple[IntArray, IntArray], columns: tuple[IntArray, IntArray], cost: Doubles) -> IntArray:
    """Cover every row by taking, again and again, the column that costs least per new row."""
    row_start: Ints = rows[0]
    row_columns: Ints = rows[1]
    column_start: Ints = columns[0]
    column_rows: Ints = columns[1]
    gain: IntsOut = np.diff(column_start)
    covered: FlagsOut = np.zeros(row_start.shape[0] - 1, np.bool_)
    chosen = cython.declare(vector[cython.int])
    heap = cython.declare(Heap)
    column: cython.int
    place: cython.int
    other: cython.int
    with cython.nogil:
        for column in range(gain.shape[0]):
            if gain[column]:
                push(heap, cost[column] / gain[column], column)
        while not heap.empty():
            price: cython.double = least(heap)
            column = pop(heap)
            if gain[column] == 0:
                continue
            if cost[column] / gain[column] > price:
                push(heap, cost[column] / gain[column], column)
                continue
            chosen.push_back(column)
            for place in range(column_start[column], column_start[column + 1]):
                row: cython.int = column_rows[place]
                if not covered[row]:
                    covered[row] = True
                    for other in range(row_start[row], row_start[row + 1]):
                        gain[row_columns[other]] -= 1
    return to_ints(chosen)


def drop_redundant(columns: tuple[IntArray, IntArray], cover: Ints, times_covered: IntsOut) -> IntArray:
    """The cover without the columns, tried in order, whose rows all have another."""
    column_start: Ints = columns[0]
    column_rows: Ints = columns[1]
    kept = cython.declare(vector[cython.int])
    turn: cython.int
    place: cython.int
    with cython.nogil:
        for turn in range(cover.shape[0]):
            column: cython.int = cover[turn]
            for place in range(column_start[column], column_start[column + 1]):
                if times_covered[column_rows[place]] == 1:
                    kept.push_back(column)
                    break
            else:
                for place in range(column_start[column], column_start[column + 1]):
                    times_covered[column_rows[place]] -= 1
    return to_ints(kept)


def pack(rows: tuple[IntArray, IntArray], order: Ints, spare: DoublesOut) -> FloatArray:
    """Give each row in turn all the weight that its columns can still bear."""
    row_start: Ints = rows[0]
    row_columns: Ints = rows[1]
    weight: DoublesOut = np.zeros(row_start.shape[0] - 1)
    turn: cython.int
    place: cython.int
    with cython.nogil:
        for turn in range(order.shape[0]):
            row: cython.int = order[turn]
            amount: cython.double = INFINITY
            for place in range(row_start[row], row_start[row + 1]):
                amount = min(amount, spare[row_columns[place]])
            for place in range(row_start[row], row_start[row + 1]):
                spare[row_columns[place]] -= amount
            weight[row] = amount
    return np.asarray(weight)


@cython.final
@cython.cclass
class Inclusion:
    """Finds the sets that contain another. Given rows it compares rows; given columns, columns."""

    start: Ints
    items: Ints
    owner_start: Ints
    owners: Ints
    halt: Flags
    mark: vector[cython.int]
    signature: vector[cython.ulonglong]
    supersets: vector[cython.int]

    def __init__(
        self, sets: tuple[IntArray, IntArray], transposed: tuple[IntArray, IntArray], halt: Flags
    ) -> None:
        self.start, self.items = sets
        self.owner_start, self.owners = transposed
        self.halt = halt
        self.mark.assign(self.owner_start.shape[0] - 1, -1)
        self.signature.assign(self.start.shape[0] - 1, 0)
        one: cython.ulonglong = 1
        member: cython.int
        place: cython.int
        for member in range(self.start.shape[0] - 1):
            for place in range(self.start[member], self.start[member + 1]):
                self.signature[member] |= one << (self.items[place] & 63)

    def minimal(self) -> BoolArray:
        """Which sets contain no other; of equal sets, the first."""
        kept: FlagsOut = np.ones(self.signature.size(), np.bool_)
        member: cython.int
        other: cython.int
        with cython.nogil:
            for member in range(kept.shape[0]):
                if kept[member] and not self.halt[0]:
                    self._find_supersets(member)
                    for other in self.supersets:
                        kept[other] = False
        return np.asarray(kept).view(np.bool_)

    def heirs(self, cost: Doubles) -> IntArray:
        """For each set, one that contains it and costs no more, or itself. Heirs form no cycle."""
        heir: IntsOut = np.arange(self.signature.size(), dtype=np.int32)
        member: cython.int
        other: cython.int
        with cython.nogil:
            for member in range(heir.shape[0]):
                if self.halt[0]:
                    break
                self._find_supersets(member)
                for other in self.supersets:
                    if heir[other] == other and cost[other] <= cost[member]:
                        heir[member] = other
                        break
        return np.asarray(heir)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _find_supersets(self, member: cython.int) -> cython.int:
        self.supersets.clear()
        begin: cython.int = 0
        end: cython.int = 0
        place: cython.int
        for place in range(self.start[member], self.start[member + 1]):
            item: cython.int = self.items[place]
            self.mark[item] = member
            if begin == end or self.owner_start[item + 1] - self.owner_start[item] < end - begin:
                begin, end = self.owner_start[item], self.owner_start[item + 1]
        for place in range(begin, end):
            other: cython.int = self.owners[place]
            if other != member and self._contains(other, member):
                self.supersets.push_back(other)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _contains(self, other: cython.int, marked: cython.int) -> cython.bint:
        if self.signature[marked] & ~self.signature[other]:
            return False
        missing: cython.int = self.start[marked + 1] - self.start[marked]
        place: cython.int
        for place in range(self.start[other], self.start[other + 1]):
            missing -= self.mark[self.items[place]] == marked
        return missing == 0

"""Shrinking a covering problem without changing its optimum."""

from dataclasses import dataclass

import numpy as np

from pathproof.engine.kernels.cover.set_cover import Inclusion
from pathproof.engine.kernels.grouping import components, group
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints, where


@dataclass(frozen=True)
class Reduced:
    forced: IntArray
    """Columns that some cheapest cover holds; `rows` are those that they leave."""
    rows: Sets
    start: IntArray
    """With the forced columns, a cover of `rows`."""


def reduce(rows: Sets, cost: FloatArray, start: IntArray, clock: Clock) -> Reduced:
    """Apply every rule until none bites. `start` is any cover, and is carried along."""
    in_start = flags_at(start, len(cost))
    rows, columns = rows.keeping(cost[rows.items] <= cost[start].sum()).compacted()
    cost, in_start, count = cost[columns], in_start[columns], len(columns)
    forced = np.zeros(count, np.bool_)
    entries = -1
    while entries != len(rows.items):
        entries = len(rows.items)
        # The only column of a row must be taken.
        forced[rows.items[rows.start[:-1][rows.sizes == 1]]] = True
        rows = rows.take(where(rows.hits(forced) == 0))
        # A row that contains another is covered with it.
        rows = rows.take(where(Inclusion(rows.arrays, rows.transposed(count).arrays, clock.halt).minimal()))
        # A column gives way to one that covers all its rows and costs no more.
        heir = Inclusion(rows.transposed(count).arrays, rows.arrays, clock.halt).heirs(cost)
        clock.check()
        while np.any(heir != heir[heir]):
            heir = heir[heir]
        in_start = flags_at(heir[in_start], count)
        rows = rows.keeping(heir[rows.items] == rows.items)
    return Reduced(columns[forced], Sets(rows.start, columns[rows.items]), columns[in_start])


def split(rows: Sets) -> list[Sets]:
    """The parts that share no column, smallest first."""
    compact, columns = rows.compacted()
    first_column = compact.items[compact.start[:-1]]
    root = components(len(columns), compact.items, first_column[compact.owners])
    parts = Sets(*group(ints(root[first_column]), len(columns)))
    by_size = np.argsort(parts.sizes, kind="stable")
    return [rows.take(parts[part]) for part in by_size[parts.sizes[by_size] > 0]]

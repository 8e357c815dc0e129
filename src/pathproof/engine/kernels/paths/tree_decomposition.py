"""The tables of the dynamic program over a tree decomposition, for the least exposed tree.

Each node of a bag has a slot of four bits in a table's keys: 0 if it may hear nothing, 1 if it is
paid for but off the tree, and 2 + t if it is on the tree, in the piece that slot t stands for. In a
directed network that is the piece's top; otherwise, its lowest slot. Slot 0 is always the root.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Entry, Flags, sort_entries, to_ints

from pathproof.support.arrays import IntArray

SLOTS = 14
QUIET = cython.declare(cython.int, 0)
PAID = cython.declare(cython.int, 1)
ON_TREE = cython.declare(cython.int, 2)
SCATTER = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)
# Every node on the tree, each a piece of its own.
ALONE = cython.declare(cython.ulonglong, 0xFEDCBA98765432)
ONES = cython.declare(cython.ulonglong, 0x1111111111111111)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _code(key: cython.ulonglong, slot: cython.int) -> cython.int:
    return key >> 4 * slot & 15


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _in_slot(code: cython.ulonglong, slot: cython.int) -> cython.ulonglong:
    return code << 4 * slot


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _holding(key: cython.ulonglong, code: cython.int) -> cython.ulonglong:
    """The lowest bit of each slot that holds the code."""
    other: cython.ulonglong = key ^ (ONES * code)
    return ~(other | other >> 1 | other >> 2 | other >> 3) & ONES


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _recoded(key: cython.ulonglong, old: cython.int, new: cython.int) -> cython.ulonglong:
    return key ^ (_holding(key, old) * (old ^ new))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _statuses(key: cython.ulonglong) -> cython.ulonglong:
    """The key with every node on the tree as a plain 2."""
    return _holding(key, PAID) | ((key >> 1 | key >> 2 | key >> 3) & ONES) << 1


@cython.final
@cython.cclass
class _Numbers:
    """Numbers keys from 0 as they first appear, by open addressing."""

    keys: vector[cython.ulonglong]
    cells: vector[cython.int]
    bits: cython.int

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def reset(self) -> cython.int:
        self.keys.clear()
        self.bits = 4
        self.cells.assign(16, -1)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def cell(self, key: cython.ulonglong) -> cython.int:
        cell: cython.int = key * SCATTER >> 64 - self.bits
        while self.cells[cell] >= 0 and self.keys[self.cells[cell]] != key:
            cell = cell + 1 & (1 << self.bits) - 1
        return cell

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def number(self, key: cython.ulonglong) -> cython.int:
        cell: cython.int = self.cell(key)
        number: cython.int = self.cells[cell]
        if number >= 0:
            return number
        self.cells[cell] = self.keys.size()
        self.keys.push_back(key)
        if 2 * self.keys.size() > self.cells.size():
            self.bits += 2
            self.cells.assign(1 << self.bits, -1)
            for number in range(cython.cast(cython.int, self.keys.size())):
                self.cells[self.cell(self.keys[number])] = number
        return self.keys.size() - 1


@cython.final
@cython.cclass
class Table:
    """For each key, the least weight of the nodes below the bag, and a trail of those on the tree."""

    slots = cython.declare(cython.ulonglong, visibility="readonly")  # all four bits of each slot in use
    keys: vector[cython.ulonglong]
    costs: vector[cython.double]
    trails: vector[cython.int]


@cython.final
@cython.cclass
class Tables:
    """Makes tables from tables. Past `most_work` it is `overrun`, and they are incomplete."""

    directed: cython.bint
    halt: Flags
    work: cython.longlong
    most_work: cython.longlong
    most_keys: cython.ulonglong
    overrun = cython.declare(cython.bint, visibility="readonly")
    cutoff: cython.double
    places: _Numbers
    # A trail is two earlier trails, or one and a node, which is stored as -1 - node. Trail 0 is empty.
    left: vector[cython.int]
    right: vector[cython.int]

    def __init__(
        self, directed: cython.bint, cutoff: cython.double, most: tuple[int, int], halt: Flags
    ) -> None:
        """Only trees that cost less than the cutoff are kept. `most` limits the work, and a table's keys."""
        self.directed, self.cutoff, self.halt = directed, cutoff, halt
        self.most_work, self.most_keys = most
        self.places = _Numbers()
        self.left.push_back(0)
        self.right.push_back(0)

    def start(self) -> Table:
        table: Table = self._new(15)
        self._put(table, ON_TREE, 0, 0, 0)
        return table

    @cython.cfunc
    def _new(self, slots: cython.ulonglong) -> Table:
        table: Table = Table()
        table.slots = slots
        self.places.reset()
        return table

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _put(
        self, table: Table, key: cython.ulonglong, cost: cython.double, left: cython.int, right: cython.int
    ) -> cython.int:
        self.work += 1
        if not key or cost >= self.cutoff:
            return 0
        if (
            self.work > self.most_work
            or self.halt[0]
            or max(table.keys.size(), self.left.size() // 8) > self.most_keys
        ):
            self.overrun = True
            return 0
        place: cython.int = self.places.number(key)
        if place == cython.cast(cython.int, table.keys.size()):
            table.keys.push_back(key)
            table.costs.push_back(INFINITY)
            table.trails.push_back(0)
        if cost < table.costs[place]:
            table.costs[place], table.trails[place] = cost, left
            if right:
                table.trails[place] = self.left.size()
                self.left.push_back(left)
                self.right.push_back(right)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _attached(self, key: cython.ulonglong, child: cython.int, parent: cython.int) -> cython.ulonglong:
        """The key with two nodes of the tree joined; 0 if that makes a second parent, or a loop."""
        lower: cython.int = _code(key, child)
        upper: cython.int = _code(key, parent)
        if not self.directed:
            return _recoded(key, max(lower, upper), min(lower, upper))
        return _recoded(key, lower, upper) if child and lower == ON_TREE + child and lower != upper else 0

    def introduce(self, old: Table, slot: cython.int, choices: Sequence[bool]) -> Table:
        """Add a node that may be quiet, paid for, or on the tree."""
        table: Table = Table()
        table.slots = old.slots | _in_slot(15, slot)
        code: cython.int
        place: cython.ulonglong
        for code in (QUIET, PAID, ON_TREE + slot):
            for place in range(old.keys.size() if choices[min(code, ON_TREE)] else 0):
                table.keys.push_back(old.keys[place] | _in_slot(code, slot))
                table.costs.push_back(old.costs[place])
                table.trails.push_back(old.trails[place])
        self.overrun |= table.keys.size() > self.most_keys
        return table

    def link(self, old: Table, one: cython.int, other: cython.int, kinds: cython.int) -> Table:
        """The bits of `kinds`: the other hears one; one hears the other; a way to the other; a way back."""
        table: Table = self._new(old.slots)
        place: cython.ulonglong
        with cython.nogil:
            for place in range(old.keys.size()):
                key: cython.ulonglong = old.keys[place]
                mine: cython.int = _code(key, one)
                theirs: cython.int = _code(key, other)
                if (kinds & 1 and mine >= ON_TREE and theirs == QUIET) or (
                    kinds & 2 and theirs >= ON_TREE and mine == QUIET
                ):
                    continue
                is_both: cython.bint = mine >= ON_TREE and theirs >= ON_TREE
                there: cython.ulonglong = self._attached(key, other, one) if is_both and kinds & 4 else 0
                back: cython.ulonglong = self._attached(key, one, other) if is_both and kinds & 8 else 0
                if self.directed or not there:
                    self._put(table, key, old.costs[place], old.trails[place], 0)
                if there:
                    self._put(table, there, old.costs[place], old.trails[place], 0)
                if back and self.directed:
                    self._put(table, back, old.costs[place], old.trails[place], 0)
        return table

    def forget(self, old: Table, slot: cython.int, node: cython.int, weight: cython.double) -> Table:
        """Pay for a node and drop it. If it is on the tree, its piece must go on without it."""
        table: Table = self._new(old.slots & ~_in_slot(15, slot))
        place: cython.ulonglong
        with cython.nogil:
            for place in range(old.keys.size()):
                code: cython.int = _code(old.keys[place], slot)
                key: cython.ulonglong = old.keys[place] & table.slots
                if code == ON_TREE + slot:
                    if self.directed or not _holding(key, code):
                        continue
                    heir: cython.int = slot + 1
                    while _code(key, heir) != code:
                        heir += 1
                    key = _recoded(key, code, ON_TREE + heir)
                cost: cython.double = old.costs[place] + (0 if code == QUIET else weight)
                self._put(table, key, cost, old.trails[place], -1 - node if code >= ON_TREE else 0)
        return table

    def join(self, one: Table, other: Table) -> Table:
        """Every two keys that agree on what each shared node is."""
        table: Table = self._new(one.slots | other.slots)
        shared: cython.ulonglong = one.slots & other.slots
        kinds: _Numbers = _Numbers()
        last = cython.declare(vector[cython.int])
        earlier = cython.declare(vector[cython.int])
        dearest_first = cython.declare(vector[Entry])
        entry = cython.declare(Entry)
        place: cython.int
        with cython.nogil:
            kinds.reset()
            earlier.resize(other.keys.size())
            last.assign(other.keys.size(), -1)
            for place in range(cython.cast(cython.int, other.keys.size())):
                dearest_first.push_back(Entry(-other.costs[place], place))
            sort_entries(dearest_first)
            for entry in dearest_first:
                kind: cython.int = kinds.number(_statuses(other.keys[entry.second] & shared))
                earlier[entry.second], last[kind] = last[kind], entry.second
            for place in range(cython.cast(cython.int, one.keys.size())):
                kind = kinds.cells[kinds.cell(_statuses(one.keys[place] & shared))]
                match: cython.int = last[kind] if kind >= 0 else -1
                while match >= 0 and not self.overrun and one.costs[place] + other.costs[match] < self.cutoff:
                    key: cython.ulonglong = self._merged(one.keys[place], other.keys[match], shared)
                    cost: cython.double = one.costs[place] + other.costs[match]
                    self._put(table, key, cost, one.trails[place], other.trails[match])
                    match = earlier[match]
        return table

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _merged(
        self, key: cython.ulonglong, other: cython.ulonglong, shared: cython.ulonglong
    ) -> cython.ulonglong:
        on_tree: cython.ulonglong = (_statuses(other) >> 1 & ONES) * 15
        key |= ((other & ~on_tree) | (ALONE & on_tree)) & ~shared
        unattached: cython.ulonglong = (other ^ ALONE) & on_tree
        slot: cython.int = 0
        while unattached and key:
            if unattached & 15:
                key = self._attached(key, slot, _code(other, slot) - ON_TREE)
            unattached >>= 4
            slot += 1
        return key

    def tree_nodes(self, table: Table) -> IntArray | None:
        """Once all are forgotten, the best tree's nodes but its root; None if none is below the cutoff."""
        if table.keys.empty():
            return None
        nodes = cython.declare(vector[cython.int])
        trails = cython.declare(vector[cython.int])
        trails.push_back(table.trails[0])
        while not trails.empty():
            trail: cython.int = trails.back()
            trails.pop_back()
            if trail < 0:
                nodes.push_back(-1 - trail)
            elif trail > 0:
                trails.push_back(self.left[trail])
                trails.push_back(self.right[trail])
        return to_ints(nodes)

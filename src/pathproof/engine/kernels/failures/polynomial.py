"""A polynomial in variables that are 0 or 1, and its greatest values when only a few are 1."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Heap,
    Ints,
    Matrix,
    least,
    mixed,
    pop,
    push,
    to_doubles,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray


@cython.final
@cython.cclass
class Terms:
    """Its fields are in polynomial.pxd. Once it has `most` terms it is full, and of no use."""

    if TYPE_CHECKING:
        elements: vector[int]
        slots: vector[int]
        row: vector[int]
        key: vector[int]
        coefficient: vector[float]
        is_full: bool

    def __init__(self, degree: cython.int, most: cython.int) -> None:
        self.degree, self.most = degree, most
        self.slots.assign(64, -1)

    def arrays(self) -> tuple[IntArray, FloatArray]:
        coefficients = to_doubles(self.coefficient)
        return to_ints(self.elements).reshape(-1, self.degree)[coefficients != 0], coefficients[
            coefficients != 0
        ]

    def merge(self, elements: Ints, coefficients: Doubles) -> None:
        """`elements` are another's rows, end to end."""
        term: cython.Py_ssize_t
        entry: cython.Py_ssize_t
        with cython.nogil:
            for term in range(coefficients.shape[0]):
                self.row.clear()
                for entry in range(term * self.degree, (term + 1) * self.degree):
                    if elements[entry] >= 0:
                        self.row.push_back(elements[entry])
                self.add(coefficients[term])

    def add(self, coefficient: cython.double) -> cython.int:
        entry: cython.int
        self.key.assign(self.degree, -1)
        for entry in range(cython.cast(cython.int, self.row.size())):
            place: cython.int = entry
            while place and self.key[place - 1] > self.row[entry]:
                self.key[place] = self.key[place - 1]
                place -= 1
            self.key[place] = self.row[entry]
        slot: cython.int = self._slot_of_key()
        if self.slots[slot] >= 0:
            self.coefficient[self.slots[slot]] += coefficient
        elif cython.cast(cython.int, self.coefficient.size()) == self.most:
            self.is_full = True
        else:
            self.slots[slot] = self.coefficient.size()
            self.coefficient.push_back(coefficient)
            for entry in range(self.degree):
                self.elements.push_back(self.key[entry])
            if 2 * self.coefficient.size() > self.slots.size():
                self._grow()
        return 0

    def _slot_of_key(self) -> cython.int:
        """Its own, or the free one where it belongs."""
        digest: cython.ulonglong = 0
        entry: cython.int
        for entry in range(self.degree):
            digest = mixed(digest + self.key[entry] + 2)
        slot: cython.int = digest & (self.slots.size() - 1)
        while self.slots[slot] >= 0:
            entry = 0
            while (
                entry < self.degree
                and self.elements[self.slots[slot] * self.degree + entry] == self.key[entry]
            ):
                entry += 1
            if entry == self.degree:
                break
            slot = (slot + 1) & (self.slots.size() - 1)
        return slot

    def _grow(self) -> cython.int:
        term: cython.int
        entry: cython.int
        self.slots.assign(2 * self.slots.size(), -1)
        for term in range(cython.cast(cython.int, self.coefficient.size())):
            for entry in range(self.degree):
                self.key[entry] = self.elements[term * self.degree + entry]
            self.slots[self._slot_of_key()] = term
        return 0


@cython.final
@cython.cclass
class Greatest:
    """The k greatest sets in which every variable adds something, depth first in the variables' order.

    The terms are sorted like words, so those that extend one set of variables lie together.
    """

    elements: Ints
    coefficient: Doubles
    degree: cython.int
    count: cython.int
    synergy: Matrix  # by the count chosen so far: the most that a variable can gain from later choices
    halt: Flags
    k: cython.int
    floor: cython.double
    grain: cython.double
    open_bound: cython.double
    gain: vector[cython.double]  # a row for each count chosen so far
    best_later: vector[cython.double]
    chosen: vector[cython.int]
    # The subsets of those chosen that some term extends: their terms, size, members and own coefficient.
    first: vector[cython.int]
    last: vector[cython.int]
    size: vector[cython.int]
    members: vector[cython.ulonglong]
    own: vector[cython.double]
    found: vector[cython.int]
    found_value: vector[cython.double]
    by_value: Heap

    def __init__(self, terms: tuple[IntArray, FloatArray], synergy: Any, halt: Flags) -> None:
        self.elements, self.coefficient = terms[0].ravel(), terms[1]
        self.synergy, self.halt = synergy, halt
        self.degree, self.count = synergy.shape

    def search(
        self, k: cython.int, floor: cython.double, grain: cython.double
    ) -> tuple[IntArray, FloatArray, float]:
        """Sets above `floor`, as rows that end in -1; their values; and a bound on any other such set."""
        self.k, self.floor, self.grain, self.open_bound = k, floor, grain, -INFINITY
        with cython.nogil:
            self.gain.assign(self.degree * self.count, 0)
            self.best_later.resize(self.degree * (self.count + 1))
            self._add_subset(0, self.coefficient.shape[0], 0, 0, 0)
            self._spread_gains(0, 0)
            self._branch(0, 0)
        sets = to_ints(self.found).reshape(-1, self.degree)
        return sets, to_doubles(self.found_value), max(self.open_bound, self.floor)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add_subset(
        self,
        first: cython.int,
        last: cython.int,
        size: cython.int,
        members: cython.ulonglong,
        own: cython.double,
    ) -> cython.int:
        self.first.push_back(first)
        self.last.push_back(last)
        self.size.push_back(size)
        self.members.push_back(members)
        self.own.push_back(own)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _seek(
        self, first: cython.int, last: cython.int, column: cython.int, variable: cython.int
    ) -> cython.int:
        """The first of these terms that has this variable in the column, or a later one."""
        while first < last:
            middle: cython.int = first + (last - first) // 2
            if self.elements[middle * self.degree + column] < variable:
                first = middle + 1
            else:
                last = middle
        return first

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _spread_gains(self, subset: cython.int, level: cython.int) -> cython.void:
        """From the terms that have just one variable more than the subset."""
        column: cython.int = self.size[subset]
        term: cython.int = self.first[subset]
        while term < self.last[subset]:
            variable: cython.int = self.elements[term * self.degree + column]
            is_last: cython.bint = column + 1 == self.degree
            if variable >= 0 and (is_last or self.elements[term * self.degree + column + 1] < 0):
                self.gain[level * self.count + variable] += self.coefficient[term]
            term = term + 1 if is_last else self._seek(term, self.last[subset], column, variable + 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _choose(self, variable: cython.int) -> cython.int:
        level: cython.int = self.chosen.size()
        subset: cython.int
        for subset in range(cython.cast(cython.int, self.first.size())):
            column: cython.int = self.size[subset]
            first: cython.int = self._seek(self.first[subset], self.last[subset], column, variable)
            last: cython.int = self._seek(first, self.last[subset], column, variable + 1)
            if first < last:
                is_term: cython.bint = (
                    column + 1 == self.degree or self.elements[first * self.degree + column + 1] < 0
                )
                members: cython.ulonglong = self.members[subset] | cython.cast(cython.ulonglong, 1) << level
                self._add_subset(first, last, column + 1, members, self.coefficient[first] if is_term else 0)
        self.chosen.push_back(variable)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _beats_floor(self, value: cython.double) -> cython.bint:
        if self.grain:
            return value > self.floor * (1 - 1e-14) + self.grain * (1 - 1e-6)
        return value > self.floor * (1 + 1e-10)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _branch(self, start: cython.int, value: cython.double) -> cython.int:
        level: cython.int = self.chosen.size()
        others: cython.int = self.degree - level - 1
        row: cython.int = level * self.count
        later: cython.int = level * (self.count + 1)
        subsets: cython.int = self.first.size()
        variable: cython.int
        entry: cython.int
        self.best_later[later + self.count] = 0
        for variable in range(self.count - 1, start - 1, -1):
            most: cython.double = self.gain[row + variable] + self.synergy[level, variable]
            self.best_later[later + variable] = max(most, self.best_later[later + variable + 1])
        for variable in range(start, self.count):
            if not self._beats_floor(value + (others + 1) * self.best_later[later + variable]):
                break
            reached: cython.double = value + self.gain[row + variable]
            bound: cython.double = (
                reached + self.synergy[level, variable] + others * self.best_later[later + variable + 1]
            )
            if not self._beats_floor(bound):
                continue
            if self.halt[0]:
                self.open_bound = max(self.open_bound, bound)
                continue
            self._choose(variable)
            if self._beats_floor(reached):
                self._offer(reached)
            if others:
                for entry in range(variable + 1, self.count):
                    self.gain[row + self.count + entry] = self.gain[row + entry]
                for entry in range(subsets, cython.cast(cython.int, self.first.size())):
                    self._spread_gains(entry, level + 1)
                self._branch(variable + 1, reached)
            self.chosen.pop_back()
            self.first.resize(subsets)
            self.last.resize(subsets)
            self.size.resize(subsets)
            self.members.resize(subsets)
            self.own.resize(subsets)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _offer(self, value: cython.double) -> cython.int:
        level: cython.int
        subset: cython.int
        size: cython.int = self.chosen.size()
        for level in range(size):
            adds: cython.double = 0
            for subset in range(cython.cast(cython.int, self.own.size())):
                if self.members[subset] >> level & 1:
                    adds += self.own[subset]
            if adds <= (self.grain / 2 if self.grain else 1e-10 * value):
                return 0
        slot: cython.int = self.by_value.size()
        if slot == self.k:
            slot = pop(self.by_value)
        else:
            self.found.resize((slot + 1) * self.degree)
            self.found_value.resize(slot + 1)
        self.found_value[slot] = value
        push(self.by_value, value, slot)
        for level in range(self.degree):
            self.found[slot * self.degree + level] = -1
        for level in range(size):
            self.found[slot * self.degree + level] = self.chosen[level]
        if cython.cast(cython.int, self.by_value.size()) == self.k:
            self.floor = least(self.by_value)
        return 0

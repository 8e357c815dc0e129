"""The greatest load of each arc over every scenario of one size."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Ints,
    to_doubles,
    to_ints,
)
from cython.cimports.pathproof.engine.kernels.spf.flows import Flows

from pathproof.support.arrays import FloatArray, IntArray


@cython.final
@cython.cclass
class WorstLoads(Flows):
    """Each arc's greatest load over the scenarios of one size, whose elements are taken in ascending order.

    What each last failure does to each target is recorded once, before the last but one is chosen. For one
    target, two failures add up unless one changes or fails a place that the other's old or new routes pass.
    Only the targets where they do are repaired again.
    """

    first_holder: Ints
    holder: Ints
    element_count: cython.int
    depth: cython.int
    most_records: cython.Py_ssize_t
    is_full: cython.bint
    chosen: vector[cython.int]
    load: vector[cython.double]  # a row for each count of failures so far
    worst: vector[cython.double]
    cause: vector[cython.int]
    change: vector[cython.double]
    is_listed: vector[cython.uchar]
    listed: vector[cython.int]

    # The records of single failures: by element, one for each target and then one for all targets.
    first_record: vector[cython.int]
    record_arc: vector[cython.int]
    record_load: vector[cython.double]
    # By target and place, linked lists of the elements whose routes pass it, and of those that change it.
    passing: vector[cython.int]
    changing: vector[cython.int]
    listed_element: vector[cython.int]
    next_listed: vector[cython.int]
    # By element, a linked list of the targets at which it does not add to the last but one.
    first_clash: vector[cython.int]
    clash_row: vector[cython.int]
    next_clash: vector[cython.int]

    def search(
        self, holders: Any, depth: cython.int, share: range, floor: Doubles, most_records: cython.Py_ssize_t
    ) -> tuple[FloatArray, IntArray, bool]:
        """Of the scenarios whose first element is in the share: each arc's greatest load above the floor,
        its scenario or -1, and whether there was room for the records. `holders` are by place."""
        self.first_holder, self.holder = holders.arrays
        self.element_count, self.depth, self.most_records = (
            self.first_member.shape[0] - 1,
            depth,
            most_records,
        )
        start: cython.int = share.start
        step: cython.int = share.step
        arc: cython.int
        with cython.nogil:
            self.is_full = False
            self.chosen.assign(depth, 0)
            self.load.assign((depth + 1) * (self.lost + 1), 0)
            self.worst.assign(self.lost + 1, 0)
            self.cause.assign((self.lost + 1) * depth, -1)
            self.change.assign(self.lost + 1, 0)
            self.is_listed.assign(self.lost + 1, 0)
            for arc in range(self.lost + 1):
                self.load[arc], self.worst[arc] = self.base[arc], floor[arc]
            self._branch(0, start, step)
        return to_doubles(self.worst), to_ints(self.cause).reshape(-1, depth), not self.is_full

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _branch(self, level: cython.int, start: cython.int, step: cython.int) -> cython.int:
        nodes: cython.size_t = self.node_trail.size()
        arcs: cython.size_t = self.arc_trail.size()
        left: cython.int = self.depth - level
        element: cython.int = start
        row: cython.int
        if left == 2:
            self._record_singles(start + 1)
        while element <= self.element_count - left and not (self.halt[0] or self.is_full):
            self.chosen[level] = element
            self._count_down(element, 1)
            for row in range(self.targets.shape[0]):
                self._repair(row, element)
                self._gather()
                if left == 1:
                    self._undo(nodes, arcs)
                elif left == 2:
                    self._find_clashes(element)
            if left == 1:
                self._keep_worst(level)
            else:
                self._step_down(level)
                if left == 2:
                    self._try_last(level + 1, element + 1)
                else:
                    self._branch(level + 1, element + 1, 1)
            self._undo(nodes, arcs)
            self._count_down(element, -1)
            element += step
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add(self, arc: cython.int, load: cython.double) -> cython.int:
        if not self.is_listed[arc]:
            self.is_listed[arc] = True
            self.listed.push_back(arc)
        self.change[arc] += load
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _gather(self) -> cython.int:
        entry: cython.size_t
        for entry in range(self.log_arc.size()):
            self._add(self.log_arc[entry], self.log_load[entry])
        self.log_arc.clear()
        self.log_load.clear()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear_change(self) -> cython.void:
        arc: cython.int
        for arc in self.listed:
            self.change[arc], self.is_listed[arc] = 0, False
        self.listed.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _step_down(self, level: cython.int) -> cython.void:
        at: cython.int = level * (self.lost + 1)
        arc: cython.int
        for arc in range(self.lost + 1):
            self.load[at + self.lost + 1 + arc] = self.load[at + arc] + self.change[arc]
        self._clear_change()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_worst(self, level: cython.int) -> cython.void:
        """An arc that the last failure leaves alone has the load of a smaller scenario."""
        arc: cython.int
        each: cython.int
        for arc in self.listed:
            load: cython.double = self.load[level * (self.lost + 1) + arc] + self.change[arc]
            if load > self.worst[arc]:
                self.worst[arc] = load
                for each in range(self.depth):
                    self.cause[arc * self.depth + each] = self.chosen[each]
        self._clear_change()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _record_singles(self, start: cython.int) -> cython.int:
        nodes: cython.size_t = self.node_trail.size()
        arcs: cython.size_t = self.arc_trail.size()
        rows: cython.int = self.targets.shape[0]
        element: cython.int
        row: cython.int
        arc: cython.int
        entry: cython.size_t
        self.is_full = (
            rows * cython.cast(cython.Py_ssize_t, self.down.size() + self.element_count) > self.most_records
        )
        if self.is_full:
            return 0
        self.first_record.assign(self.element_count * (rows + 1) + 1, 0)
        self.passing.assign(rows * self.down.size(), -1)
        self.changing.assign(rows * self.node_count, -1)
        self.first_clash.assign(self.element_count, -1)
        self.record_arc.clear()
        self.record_load.clear()
        self.listed_element.clear()
        self.next_listed.clear()
        for element in range(start, self.element_count):
            self.is_full = (
                cython.cast(cython.Py_ssize_t, self.record_arc.size() + self.next_listed.size())
                > self.most_records
            )
            if self.halt[0] or self.is_full:
                break
            self._count_down(element, 1)
            for row in range(rows):
                self._repair(row, element)
                for entry in range(self.log_arc.size()):
                    self.record_arc.push_back(self.log_arc[entry])
                    self.record_load.push_back(self.log_load[entry])
                self.first_record[element * (rows + 1) + row + 1] = self.record_arc.size()
                self._gather()
                self._index(element)
                self._undo(nodes, arcs)
            for arc in self.listed:
                self.record_arc.push_back(arc)
                self.record_load.push_back(self.change[arc])
            self.first_record[(element + 1) * (rows + 1)] = self.record_arc.size()
            self._clear_change()
            self._count_down(element, -1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _prepend(self, element: cython.int, rest: cython.int) -> cython.int:
        self.listed_element.push_back(element)
        self.next_listed.push_back(rest)
        return self.next_listed.size() - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _index(self, element: cython.int) -> cython.int:
        """Of the repair that was just made."""
        at: cython.Py_ssize_t = self.row * self.down.size()
        node: cython.int
        arc: cython.int
        for node in self.touched:
            self.passing[at + node] = self._prepend(element, self.passing[at + node])
        for node in self.changed:
            self.changing[self.nodes_at + node] = self._prepend(element, self.changing[self.nodes_at + node])
            for arc in range(self.first_out[node], self.first_out[node + 1]):
                if self.shares[self.arcs_at + arc]:
                    place: cython.Py_ssize_t = at + self.node_count + self.link[arc]
                    self.passing[place] = self._prepend(element, self.passing[place])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _find_clashes(self, element: cython.int) -> cython.int:
        """The later elements that may not add to the repair that was just made."""
        at: cython.Py_ssize_t = self.row * self.down.size()
        node: cython.int
        entry: cython.int
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            self._clash_with_list(element, self.passing[at + self.member[entry]])
            self._clash_with_holders(element, self.member[entry])
        for node in self.touched:
            self._clash_with_list(element, self.changing[self.nodes_at + node])
        for node in self.changed:
            self._clash_with_list(element, self.passing[at + node])
            for entry in range(self.first_out[node], self.first_out[node + 1]):
                if self.shares[self.arcs_at + entry]:
                    self._clash_with_holders(element, self.node_count + self.link[entry])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _clash_with_list(self, element: cython.int, entry: cython.int) -> cython.int:
        while entry >= 0 and self.listed_element[entry] > element:
            self._clash(self.listed_element[entry])
            entry = self.next_listed[entry]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _clash_with_holders(self, element: cython.int, place: cython.int) -> cython.int:
        entry: cython.int
        for entry in range(self.first_holder[place], self.first_holder[place + 1]):
            if self.holder[entry] > element:
                self._clash(self.holder[entry])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _clash(self, other: cython.int) -> cython.int:
        if self.first_clash[other] < 0 or self.clash_row[self.first_clash[other]] != self.row:
            self.next_clash.push_back(self.first_clash[other])
            self.first_clash[other] = self.clash_row.size()
            self.clash_row.push_back(self.row)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add_record(self, record: cython.int, sign: cython.double) -> cython.int:
        entry: cython.int
        for entry in range(self.first_record[record], self.first_record[record + 1]):
            self._add(self.record_arc[entry], sign * self.record_load[entry])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try_last(self, level: cython.int, start: cython.int) -> cython.int:
        nodes: cython.size_t = self.node_trail.size()
        arcs: cython.size_t = self.arc_trail.size()
        rows: cython.int = self.targets.shape[0]
        element: cython.int
        for element in range(start, self.element_count):
            clash: cython.int = self.first_clash[element]
            self.first_clash[element] = -1
            if self.halt[0]:
                continue
            self.chosen[level] = element
            self._add_record(element * (rows + 1) + rows, 1)
            self._count_down(element, 1)
            while clash >= 0:
                self._add_record(element * (rows + 1) + self.clash_row[clash], -1)
                self._repair(self.clash_row[clash], element)
                self._gather()
                self._undo(nodes, arcs)
                clash = self.next_clash[clash]
            self._count_down(element, -1)
            self._keep_worst(level)
        self.clash_row.clear()
        self.next_clash.clear()
        return 0

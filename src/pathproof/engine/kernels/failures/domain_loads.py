"""Loads across areas or levels, and their worst cases, as `WorstLoads` has them for one area.

Traffic that is dropped loads the arcs that it crossed first, and counts as the load of one more arc. The
routers of a forwarding loop, and any between two loops, drop all that they get.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Ints,
    Matrix,
    to_doubles,
    to_ints,
)
from cython.cimports.pathproof.engine.kernels.spf.domain_tree import DomainTree

from pathproof.support.arrays import FloatArray, IntArray


@cython.final
@cython.cclass
class DomainLoads:
    tree: DomainTree
    targets: Ints
    demand: Matrix
    halt: Flags
    lost: cython.int  # the number of the arc that stands for being dropped
    element_count: cython.int
    depth: cython.int

    # Of one target: each node's arcs are in the tree's `hops`, with their parts of its traffic.
    first_hop: vector[cython.int]
    part: vector[cython.double]
    senders: vector[cython.int]
    order: vector[cython.int]
    is_looping: vector[cython.uchar]
    held: vector[cython.double]
    own: vector[cython.double]
    before: vector[cython.double]
    is_used: vector[cython.uchar]  # by place

    chosen: vector[cython.int]
    base: vector[cython.double]
    change: vector[cython.double]  # by last element and arc
    worst: vector[cython.double]
    cause: vector[cython.int]

    def __init__(self, model: Any, halt: Flags) -> None:
        self.tree, self.targets, self.demand = DomainTree(model.graph), model.targets, model.demand
        self.halt, self.lost = halt, len(model.graph.head)
        self.element_count = len(model.graph.members)

    def loads(self) -> FloatArray:
        with cython.nogil:
            self._try_last(0, 1, 0)
        return to_doubles(self.base)

    def loads_without(self, failed: Ints) -> FloatArray:
        place: cython.int
        for place in range(failed.shape[0]):
            self.tree._count_down(failed[place], 1)
        with cython.nogil:
            self._try_last(0, 1, 0)
        for place in range(failed.shape[0]):
            self.tree._count_down(failed[place], -1)
        return to_doubles(self.base)

    def heaviest(self, arc: cython.int, failed: Ints, count: cython.int) -> tuple[IntArray, FloatArray]:
        ends, volumes = cython.declare(vector[cython.int]), cython.declare(vector[cython.double])
        row: cython.int
        place: cython.int
        entry: cython.int
        with cython.nogil:
            for place in range(failed.shape[0]):
                self.tree._count_down(failed[place], 1)
            for row in range(self.targets.shape[0]):
                self.tree.start(self.targets[row])
                self._send(row)
                if self.own[arc] == 0:
                    continue
                # Here `held` is the part of a node's traffic that comes to use the arc.
                for place in range(cython.cast(cython.int, self.order.size()) - 1, -1, -1):
                    node: cython.int = self.order[place]
                    self.held[node] = 0
                    for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                        hop: cython.int = self.tree.hops[entry]
                        if not self.is_looping[node]:
                            self.held[node] += self.part[entry] * (
                                (hop == arc) + self.held[self.tree.head[hop]]
                            )
                    volume: cython.double = self.held[node] * self.demand[row, node]
                    if volume > 0:
                        ends.push_back(node)
                        ends.push_back(self.tree.target)
                        volumes.push_back(volume)
            for place in range(failed.shape[0]):
                self.tree._count_down(failed[place], -1)
        order = np.argsort(-to_doubles(volumes), kind="stable")[:count]
        return to_ints(ends).reshape(-1, 2)[order], to_doubles(volumes)[order]

    def search(
        self, holders: Any, depth: cython.int, share: range, floor: Doubles, most_records: cython.Py_ssize_t
    ) -> tuple[FloatArray, IntArray, bool]:
        start: cython.int = share.start
        step: cython.int = share.step
        arc: cython.int
        has_room = cython.cast(cython.Py_ssize_t, self.element_count) * (self.lost + 1) <= most_records
        self.depth = depth
        self.chosen.assign(depth, 0)
        self.cause.assign((self.lost + 1) * depth, -1)
        self.worst.clear()
        for arc in range(self.lost + 1):
            self.worst.push_back(floor[arc])
        if has_room:
            with cython.nogil:
                self._branch(0, start, step)
        return to_doubles(self.worst), to_ints(self.cause).reshape(-1, depth), has_room

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _branch(self, level: cython.int, start: cython.int, step: cython.int) -> cython.int:
        element: cython.int = start
        arc: cython.int
        each: cython.int
        if level == self.depth - 1:
            self._try_last(start, step, self.element_count)
        while element < self.element_count and not self.halt[0]:
            self.chosen[level] = element
            if level < self.depth - 1:
                self.tree._count_down(element, 1)
                self._branch(level + 1, element + 1, 1)
                self.tree._count_down(element, -1)
            else:
                at: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, element) * (self.lost + 1)
                for arc in range(self.lost + 1):
                    if self.base[arc] + self.change[at + arc] > self.worst[arc]:
                        self.worst[arc] = self.base[arc] + self.change[at + arc]
                        for each in range(self.depth):
                            self.cause[arc * self.depth + each] = self.chosen[each]
            element += step
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try_last(self, start: cython.int, step: cython.int, end: cython.int) -> cython.int:
        """The loads with what is down, and what each of these elements would add to them."""
        row: cython.int
        arc: cython.int
        self.base.assign(self.lost + 1, 0)
        self.change.assign(cython.cast(cython.Py_ssize_t, end) * (self.lost + 1), 0)
        for row in range(self.targets.shape[0]):
            if self.halt[0]:
                break
            self.tree.start(self.targets[row])
            self._send(row)
            self._note_what_is_used(row)
            for arc in range(self.lost + 1):
                self.base[arc] += self.own[arc]
            element: cython.int = start
            while element < end and not self.halt[0]:
                if self._matters(element):
                    self.tree.hops.clear()
                    self.tree.fail(element)
                    self._send(row)
                    self.tree.restore(element, 0)
                    at: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, element) * (self.lost + 1)
                    for arc in range(self.lost + 1):
                        self.change[at + arc] += self.own[arc] - self.before[arc]
                element += step
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _note_what_is_used(self, row: cython.int) -> cython.int:
        """Where there is a loop, even a place without traffic can decide which routers are part of it."""
        node: cython.int
        entry: cython.int
        has_loop: cython.bint = False
        self.before, self.is_used = self.own, self.tree.is_support
        for node in range(self.tree.node_count):
            has_loop = has_loop or self.is_looping[node] != 0
        for node in range(self.tree.node_count):
            if self.held[node] > 0 or has_loop:
                self.is_used[node] = True
                for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                    self.is_used[self.tree.node_count + self.tree.link[self.tree.hops[entry]]] = True
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _matters(self, element: cython.int) -> cython.bint:
        entry: cython.int
        for entry in range(self.tree.first_member[element], self.tree.first_member[element + 1]):
            if self.is_used[self.tree.member[entry]]:
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _send(self, row: cython.int) -> cython.int:
        node: cython.int
        entry: cython.int
        self._list_hops()
        self._put_in_order()
        self.own.assign(self.lost + 1, 0)
        self.held.assign(self.tree.node_count, 0)
        if self.tree.down[self.tree.target]:
            return 0
        for node in self.order:
            if not self.tree.down[node]:
                self.held[node] += self.demand[row, node]
            if self.is_looping[node] or self.first_hop[node] == self.first_hop[node + 1]:
                self.own[self.lost] += self.held[node] * (node != self.tree.target)
                continue
            for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                arc: cython.int = self.tree.hops[entry]
                self.own[arc] = self.held[node] * self.part[entry]
                self.held[self.tree.head[arc]] += self.own[arc]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _list_hops(self) -> cython.int:
        """Each router across a LAN is a next hop of its own."""
        node: cython.int
        entry: cython.int
        self.tree.hops.clear()
        self.first_hop.assign(1, 0)
        for node in range(self.tree.node_count):
            self.tree.push_hops(node)
            self.first_hop.push_back(self.tree.hops.size())
        self.part.assign(self.tree.hops.size(), 1)
        for node in range(self.tree.node_count):
            total: cython.double = 0
            for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                head: cython.int = self.tree.head[self.tree.hops[entry]]
                if self.tree.is_lan[head] and not self.tree.is_lan[node] and head != self.tree.target:
                    self.part[entry] = self.first_hop[head + 1] - self.first_hop[head]
                total += self.part[entry]
            for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                self.part[entry] /= total
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _put_in_order(self) -> cython.int:
        """A node comes after all that send to it. Those that loop are found, and send nothing."""
        count: cython.int = self.tree.node_count
        node: cython.int
        entry: cython.int
        self.is_looping.assign(count, False)
        self._peel()
        if cython.cast(cython.int, self.order.size()) == count:
            return 0
        for node in range(count):
            self.is_looping[node] = self.senders[node] > 0
        is_shrinking: cython.bint = True
        while is_shrinking:  # of all that lies behind a loop, only what leads to one stays
            is_shrinking = False
            for node in range(count):
                leads_on: cython.bint = False
                for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                    leads_on = leads_on or self.is_looping[self.tree.head[self.tree.hops[entry]]] != 0
                if self.is_looping[node] and not leads_on:
                    self.is_looping[node], is_shrinking = False, True
        return self._peel()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _peel(self) -> cython.int:
        done: cython.size_t = 0
        node: cython.int
        entry: cython.int
        self.senders.assign(self.tree.node_count, 0)
        self.order.clear()
        for node in range(self.tree.node_count):
            for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                self.senders[self.tree.head[self.tree.hops[entry]]] += not self.is_looping[node]
        for node in range(self.tree.node_count):
            if not self.senders[node]:
                self.order.push_back(node)
        while done < self.order.size():
            node = self.order[done]
            done += 1
            for entry in range(self.first_hop[node], self.first_hop[node + 1]):
                head: cython.int = self.tree.head[self.tree.hops[entry]]
                if not self.is_looping[node]:
                    self.senders[head] -= 1
                    if not self.senders[head]:
                        self.order.push_back(head)
        return 0

"""The cheapest route on which several totals stay within their limits: A* over labels, with dominance.

No value is negative. A label is dropped if the least that it must still use breaks a limit, or if an earlier
label at its node, which was no dearer, used no more of anything. That also keeps routes free of loops.
"""

from __future__ import annotations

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
    pop,
    push,
    to_ints,
)

from pathproof.support.arrays import IntArray

# What is still to come is added up in another order than the route is.
ROUNDING = cython.declare(cython.double, 1e-12)


@cython.final
@cython.cclass
class ResourceSearch:
    """`weight` has a row for each total, and a column for each way. Total 0 is the cost, and is infinite on a
    way that is barred."""

    first_out: Ints
    head: Ints
    way_out: Ints
    first_in: Ints
    tail: Ints
    way_in: Ints
    weight: Matrix
    limit: Doubles
    count: cython.int
    remaining: vector[cython.double]  # these two by node or label, and then by total
    used: vector[cython.double]
    label_node: vector[cython.int]
    label_way: vector[cython.int]
    label_parent: vector[cython.int]
    label_before: vector[cython.int]  # the one that was settled before it at its node
    latest: vector[cython.int]
    heap: Heap
    bound = cython.declare(cython.double, visibility="readonly")

    def __init__(
        self, leaving: tuple[IntArray, ...], entering: tuple[IntArray, ...], weight: Matrix, limit: Doubles
    ) -> None:
        self.first_out, self.head, self.way_out = leaving
        self.first_in, self.tail, self.way_in = entering
        self.weight, self.limit, self.count = weight, limit, limit.shape[0]

    def run(
        self, source: cython.int, target: cython.int, most_labels: cython.ulonglong, halt: Flags
    ) -> IntArray | None:
        """The ways of the route. Without one, no route costs less than `bound`, which may be infinite."""
        route = cython.declare(vector[cython.int])
        total: cython.int
        label: cython.int = -1
        with cython.nogil:
            self.remaining.assign((self.first_out.shape[0] - 1) * self.count, INFINITY)
            for total in range(self.count - 1, -1, -1):
                self._measure(target, total)
            label = self._search(source, target, most_labels, halt)
            while label > 0:
                route.push_back(self.label_way[label])
                label = self.label_parent[label]
        return None if label < 0 else to_ints(route)[::-1].copy()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _measure(self, target: cython.int, total: cython.int) -> cython.int:
        """The least of one total from each node, among the nodes that the totals measured before allow."""
        entry: cython.int
        self.remaining[target * self.count + total] = 0
        push(self.heap, 0, target)
        while not self.heap.empty():
            distance: cython.double = least(self.heap)
            node: cython.int = pop(self.heap)
            if distance > self.remaining[node * self.count + total]:
                continue
            for entry in range(self.first_in[node], self.first_in[node + 1]):
                place: cython.int = self.tail[entry] * self.count + total
                further: cython.double = distance + self.weight[total, self.way_in[entry]]
                if further >= self.remaining[place] or further * (1 - ROUNDING) > self.limit[total]:
                    continue
                if self.weight[0, self.way_in[entry]] < INFINITY and (
                    total + 1 == self.count or self.remaining[place + 1] < INFINITY
                ):
                    self.remaining[place] = further
                    push(self.heap, further, self.tail[entry])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _search(
        self, source: cython.int, target: cython.int, most_labels: cython.ulonglong, halt: Flags
    ) -> cython.int:
        entry: cython.int
        self.latest.assign(self.first_out.shape[0] - 1, -1)
        self.used.assign(self.count, 0)
        self._add(source, -1, -1)
        while not self.heap.empty():
            self.bound = least(self.heap) * (1 - ROUNDING)
            if halt[0] or self.label_node.size() > most_labels:
                return -1
            label: cython.int = pop(self.heap)
            node: cython.int = self.label_node[label]
            if node == target:
                return label
            if not self._is_dominated(label, node):
                self.label_before[label], self.latest[node] = self.latest[node], label
                for entry in range(self.first_out[node], self.first_out[node + 1]):
                    self._extend(label, self.head[entry], self.way_out[entry])
        self.bound = INFINITY
        return -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_dominated(self, label: cython.int, node: cython.int) -> cython.bint:
        rival: cython.int = self.latest[node]
        while rival >= 0:
            total: cython.int = 1
            while (
                total < self.count
                and self.used[rival * self.count + total] <= self.used[label * self.count + total]
            ):
                total += 1
            if total == self.count:
                return True
            # With one limit, each label that is settled uses less than all before it.
            rival = self.label_before[rival] if self.count > 2 else -1
        return False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _extend(self, label: cython.int, head: cython.int, way: cython.int) -> cython.int:
        total: cython.int
        for total in range(self.count):
            least_use: cython.double = self.used[label * self.count + total] + self.weight[total, way]
            least_use += self.remaining[head * self.count + total] * (1 - ROUNDING)
            if least_use > self.limit[total] or least_use == INFINITY:
                return 0
        for total in range(self.count):
            self.used.push_back(self.used[label * self.count + total] + self.weight[total, way])
        if self._is_dominated(self.label_node.size(), head):
            self.used.resize(self.label_node.size() * self.count)
            return 0
        return self._add(head, way, label)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _add(self, node: cython.int, way: cython.int, parent: cython.int) -> cython.int:
        label: cython.int = self.label_node.size()
        self.label_node.push_back(node)
        self.label_way.push_back(way)
        self.label_parent.push_back(parent)
        self.label_before.push_back(-1)
        return push(self.heap, self.used[label * self.count] + self.remaining[node * self.count], label)

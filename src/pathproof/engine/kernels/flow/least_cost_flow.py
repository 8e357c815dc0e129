"""A flow that overloads arcs least and, among those, costs least, by successive shortest routes.

An arc that is scarce carries one unit freely, and each further unit is one overload. Distances and potentials
are couples, compared by overloads first and then by cost.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Heap,
    Ints,
    pop,
    push,
    to_ints,
)

from pathproof.support.arrays import IntArray

UNREACHED = cython.declare(cython.int, 1 << 30)


@cython.final
@cython.cclass
class LeastCostFlow:
    """Arcs are grouped by tail as `first`, `head` and `arc`. One that costs infinity does not exist."""

    first: Ints
    head: Ints
    arc: Ints
    cost: Doubles  # these three by arc
    tail: Ints
    is_scarce: Flags
    flow: vector[cython.int]
    first_used: vector[cython.int]  # by node: the arcs into it that have had flow, as a linked list
    next_used: vector[cython.int]
    overloads: vector[cython.int]
    distance: vector[cython.double]
    base_overloads: vector[cython.int]
    base_distance: vector[cython.double]
    came_by: vector[cython.int]  # an arc, or -1 minus one that is travelled backwards
    came_from: vector[cython.int]
    is_settled: vector[cython.uchar]
    heaps: vector[Heap]  # by overloads

    def __init__(
        self, arcs: tuple[IntArray, IntArray, IntArray], tail: Ints, cost: Doubles, is_scarce: Flags
    ) -> None:
        self.first, self.head, self.arc = arcs
        self.tail, self.cost, self.is_scarce = tail, cost, is_scarce
        count: cython.int = self.first.shape[0] - 1
        self.flow.resize(cost.shape[0])
        self.next_used.assign(cost.shape[0], -2)
        self.first_used.assign(count, -1)
        self.base_overloads.resize(count)
        self.base_distance.resize(count)
        self.came_by.resize(count)
        self.came_from.resize(count)

    def send(self, source: cython.int, target: cython.int) -> bool:
        """One more unit, if there is any route."""
        node: cython.int
        with cython.nogil:
            self._search(source, target)
            if self.is_settled[target]:
                for node in range(cython.cast(cython.int, self.distance.size())):
                    last: cython.int = node if self.is_settled[node] else target
                    self.base_overloads[node] += self.overloads[last]
                    self.base_distance[node] += self.distance[last]
                self._augment(source, target)
        return bool(self.is_settled[target])

    def flows(self) -> IntArray:
        return to_ints(self.flow)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _search(self, source: cython.int, target: cython.int) -> cython.int:
        level: cython.int = 0
        entry: cython.int
        self.overloads.assign(self.came_by.size(), UNREACHED)
        self.distance.assign(self.came_by.size(), INFINITY)
        self.is_settled.assign(self.came_by.size(), False)
        self.heaps.clear()
        self.heaps.resize(1)
        self.overloads[source], self.distance[source] = 0, 0
        push(self.heaps[0], 0, source)
        while level < cython.cast(cython.int, self.heaps.size()) and not self.is_settled[target]:
            if self.heaps[level].empty():
                level += 1
                continue
            node: cython.int = pop(self.heaps[level])
            if self.is_settled[node]:
                continue
            self.is_settled[node] = True
            for entry in range(self.first[node], self.first[node + 1]):
                arc: cython.int = self.arc[entry]
                if self.cost[arc] < INFINITY:
                    self._offer(
                        node,
                        self.head[entry],
                        arc,
                        self.is_scarce[arc] * (self.flow[arc] > 0),
                        self.cost[arc],
                    )
            entry = self.first_used[node]
            while entry >= 0:
                if self.flow[entry] > 0:
                    self._offer(
                        node,
                        self.tail[entry],
                        -1 - entry,
                        -self.is_scarce[entry] * (self.flow[entry] > 1),
                        -self.cost[entry],
                    )
                entry = self.next_used[entry]
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _offer(
        self, node: cython.int, head: cython.int, by: cython.int, overload: cython.int, cost: cython.double
    ) -> cython.int:
        if self.is_settled[head]:
            return 0
        level: cython.int = (
            self.overloads[node] + overload + self.base_overloads[node] - self.base_overloads[head]
        )
        reach: cython.double = self.distance[node] + (
            cost + (self.base_distance[node] - self.base_distance[head])
        )
        if level < self.overloads[head] or (level == self.overloads[head] and reach < self.distance[head]):
            self.overloads[head], self.distance[head] = level, reach
            self.came_by[head], self.came_from[head] = by, node
            if level >= cython.cast(cython.int, self.heaps.size()):
                self.heaps.resize(level + 1)
            push(self.heaps[level], reach, head)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _augment(self, source: cython.int, node: cython.int) -> cython.void:
        while node != source:
            arc: cython.int = self.came_by[node]
            if arc < 0:
                self.flow[-1 - arc] -= 1
            else:
                self.flow[arc] += 1
                if self.next_used[arc] == -2:
                    self.next_used[arc], self.first_used[node] = self.first_used[node], arc
            node = self.came_from[node]

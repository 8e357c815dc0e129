"""The ways of all shortest routes between two nodes, by Dijkstra's search from both ends.

Its arrays last from one query to the next, so a query takes no work in proportion to the network. Given
the distances to and from some landmarks, each search leans towards the other end (ALT, Goldberg and
Harrelson, SODA 2005).
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Heap,
    Ints,
    Matrix,
    least,
    pop,
    push,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray

# Far wider than a tie is for the ranking that follows, so that it gets every way that it could take.
TIE = cython.declare(cython.double, 1e-10)


@cython.final
@cython.cclass
class Meeting:
    """Side 0 leaves the source, and side 1 enters the target. The arcs of side 1 follow those of side 0."""

    first: Ints  # by side and node, with one more at the end of each side
    far: Ints  # these three by arc
    way: Ints
    weight: Doubles
    count: cython.int
    distance: vector[cython.double]  # these two by side and node
    is_traced: vector[cython.uchar]
    touched: vector[cython.int]
    forward: Heap
    backward: Heap
    best: cython.double
    crossings: vector[cython.int]  # each as a side and node, and an arc
    waiting: vector[cython.int]
    found: vector[cython.int]
    next_way: vector[cython.int]
    # By node, values of which none rises along a way by more than its weight.
    heights: Matrix
    lean: vector[cython.double]  # by side and node: what its key has beyond its distance
    rounding: cython.double
    source: cython.int
    target: cython.int
    effort = cython.declare(cython.longlong, visibility="readonly")  # the nodes reached by all queries

    def __init__(self, first: Ints, far: Ints, way: Ints, weight: Doubles) -> None:
        self.first, self.far, self.way, self.weight = first, far, way, weight
        self.count = first.shape[0] // 2
        self.distance.assign(2 * self.count, INFINITY)
        self.is_traced.resize(2 * self.count)
        self.lean.resize(2 * self.count)
        self.next_way.resize(self.count)
        self.heights = np.zeros((self.count, 0))

    def use_landmarks(self, heights: FloatArray) -> None:
        self.heights, self.rounding = heights, 1e-13 * abs(heights).max()

    def only_route(self, tail: Ints, head: Ints) -> IntArray | None:
        """The tight ways of the last query in order, if they are one route."""
        way: cython.int
        for way in self.found:
            self.next_way[tail[way]] = -1
            self.next_way[head[way]] = -1
        for way in self.found:
            if tail[way] == self.target or self.next_way[tail[way]] not in (-1, way):
                return None
            self.next_way[tail[way]] = way
        route = cython.declare(vector[cython.int])
        node: cython.int = self.source
        while route.size() < self.found.size() and self.next_way[node] >= 0:
            route.push_back(self.next_way[node])
            node = head[route.back()]
        return to_ints(route)

    def tight_ways(self, source: cython.int, target: cython.int) -> IntArray:
        """In no order, and some perhaps twice. There are none if the nodes are apart."""
        place: cython.int
        for place in self.touched:
            self.distance[place], self.is_traced[place] = INFINITY, False
        self.touched.clear()
        self.crossings.clear()
        self.found.clear()
        self.forward.clear()
        self.backward.clear()
        self.best, self.source, self.target = INFINITY, source, target
        self._reach(source, 0)
        self._reach(self.count + target, 0)
        while not (self.forward.empty() or self.backward.empty()):
            if least(self.forward) + least(self.backward) > self.best * (1 + TIE) + self.rounding:
                break
            if self.forward.size() <= self.backward.size():
                self._scan(least(self.forward), 0)
            else:
                self._scan(least(self.backward), self.count)
        self._trace()
        self.effort += self.touched.size()
        return to_ints(self.found)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def _reach(self, place: cython.int, distance: cython.double) -> cython.int:
        if self.distance[place] == INFINITY:
            self.touched.push_back(place)
            self.lean[place] = self._lean(place) if place < self.count else -self._lean(place - self.count)
        self.distance[place] = distance
        if place < self.count:
            return push(self.forward, distance + self.lean[place], place)
        return push(self.backward, distance + self.lean[place], place)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _lean(self, node: cython.int) -> cython.double:
        """Half of what is surely still to go, less half of what surely lies behind."""
        ahead: cython.double = 0
        behind: cython.double = 0
        column: cython.int
        for column in range(self.heights.shape[1]):
            ahead = max(ahead, self.heights[self.target, column] - self.heights[node, column])
            behind = max(behind, self.heights[node, column] - self.heights[self.source, column])
        return (ahead - behind) / 2

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def _scan(self, key: cython.double, base: cython.int) -> cython.int:
        arc: cython.int
        place: cython.int = pop(self.backward) if base else pop(self.forward)
        distance: cython.double = self.distance[place]
        if key > distance + self.lean[place]:
            return 0
        for arc in range(self.first[place], self.first[place + 1]):
            reach: cython.double = distance + self.weight[arc]
            if reach < self.distance[base + self.far[arc]]:
                self._reach(base + self.far[arc], reach)
            reach += self.distance[self.count - base + self.far[arc]]
            if reach <= self.best * (1 + TIE) and reach < INFINITY:
                self.best = min(self.best, reach)
                self.crossings.push_back(place)
                self.crossings.push_back(arc)
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def _trace(self) -> cython.int:
        """From the arcs at which the searches met, back to either end over the arcs that are tight."""
        slack: cython.double = self.best * TIE
        entry: cython.int
        arc: cython.int
        for entry in range(0, cython.cast(cython.int, self.crossings.size()), 2):
            place: cython.int = self.crossings[entry]
            arc = self.crossings[entry + 1]
            other: cython.int = self.far[arc] + (self.count if place < self.count else 0)
            if self.distance[place] + self.weight[arc] + self.distance[other] <= self.best + slack:
                self.found.push_back(self.way[arc])
                self.waiting.push_back(place)
                self.waiting.push_back(other)
        while not self.waiting.empty():
            place = self.waiting.back()
            self.waiting.pop_back()
            if self.is_traced[place]:
                continue
            self.is_traced[place] = True
            base: cython.int = self.count if place >= self.count else 0
            other = place + self.count - 2 * base
            for arc in range(self.first[other], self.first[other + 1]):
                if self.distance[base + self.far[arc]] + self.weight[arc] <= self.distance[place] + slack:
                    self.found.push_back(self.way[arc])
                    self.waiting.push_back(base + self.far[arc])
        return 0

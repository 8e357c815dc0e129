"""A pair's corridor: the nodes that a short enough route can visit, each with its distance to the target.

Both ends search to half the limit. Past that, a search enters only nodes that the other has
reached in time, so the work is that of two half-size balls and the corridor itself.
"""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    DoublesOut,
    Flags,
    Heap,
    Ints,
    IntsOut,
    least,
    pop,
    push,
    to_doubles,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray


@cython.final
@cython.cclass
class Side:
    """The search from one end of a pair, over arcs sorted by length."""

    first_arc: Ints
    head: Ints
    length: Doubles
    distance: vector[cython.double]
    settled: vector[cython.int]
    heap: Heap

    def __init__(self, first_arc: Ints, head: Ints, length: Doubles) -> None:
        self.first_arc, self.head, self.length = first_arc, head, length
        self.distance.assign(first_arc.shape[0] - 1, INFINITY)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def fill(self, centre: cython.int, radius: cython.double) -> cython.int:
        """Start afresh and settle every node within `radius`."""
        node: cython.int
        arc: cython.int
        for node in self.settled:
            self.distance[node] = INFINITY
        self.settled.clear()
        self.distance[centre] = 0
        push(self.heap, 0, centre)
        while not self.heap.empty():
            distance: cython.double = least(self.heap)
            node = pop(self.heap)
            if distance > self.distance[node]:
                continue
            self.settled.push_back(node)
            for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                reach: cython.double = distance + self.length[arc]
                if reach > radius:
                    break
                if reach < self.distance[self.head[arc]]:
                    self.distance[self.head[arc]] = reach
                    push(self.heap, reach, self.head[arc])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _scan(self, node: cython.int, other: Side, limit: cython.double) -> cython.int:
        distance: cython.double = self.distance[node]
        arc: cython.int
        for arc in range(self.first_arc[node], self.first_arc[node + 1]):
            reach: cython.double = distance + self.length[arc]
            if reach > limit:
                break
            head: cython.int = self.head[arc]
            if reach + other.distance[head] <= limit and reach < self.distance[head]:
                self.distance[head] = reach
                push(self.heap, reach, head)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def cross(self, other: Side, limit: cython.double, other_is_done: cython.bint) -> cython.int:
        """Carry on into the other side's half of the corridor."""
        node: cython.int
        for node in self.settled:
            if not other_is_done or self.distance[node] + other.distance[node] <= limit:
                self._scan(node, other, limit)
        while not self.heap.empty():
            distance: cython.double = least(self.heap)
            node = pop(self.heap)
            if distance == self.distance[node]:
                self.settled.push_back(node)
                self._scan(node, other, limit)
        return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _measure(
    forward: Side, backward: Side, source: cython.int, target: cython.int, limit: cython.double
) -> cython.int:
    forward.fill(source, limit / 2)
    backward.fill(target, limit / 2)
    if forward.settled.size() <= backward.settled.size():
        forward.cross(backward, limit, False)
        return backward.cross(forward, limit, True)
    backward.cross(forward, limit, False)
    return forward.cross(backward, limit, True)


def corridors(
    forward: Side,
    backward: Side,
    sources: Ints,
    targets: Ints,
    limits: Doubles,
    most: cython.int,
    halt: Flags,
) -> tuple[IntArray, IntArray, FloatArray, FloatArray]:
    """Each corridor's size; its nodes; their distances; and the least distance of a node left out.

    A corridor keeps only the `most` nodes nearest to its target.
    """
    sizes: IntsOut = np.zeros(sources.shape[0], np.int32)
    outside: DoublesOut = np.full(sources.shape[0], np.inf)
    nodes = cython.declare(vector[cython.int])
    remaining = cython.declare(vector[cython.double])
    pair: cython.int
    node: cython.int
    with cython.nogil:
        for pair in range(sources.shape[0]):
            if halt[0]:
                break
            _measure(forward, backward, sources[pair], targets[pair], limits[pair])
            for node in backward.settled:
                if forward.distance[node] + backward.distance[node] > limits[pair]:
                    continue
                if sizes[pair] == most:
                    outside[pair] = backward.distance[node]
                    break
                sizes[pair] += 1
                nodes.push_back(node)
                remaining.push_back(backward.distance[node])
    return np.asarray(sizes), to_ints(nodes), to_doubles(remaining), np.asarray(outside)

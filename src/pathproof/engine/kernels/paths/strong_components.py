"""Strong components, and walks through all the nodes of a chain of them."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    DoublesOut,
    Flags,
    FlagsOut,
    Ints,
    IntsOut,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray


def strong_components(first_arc: Ints, head: Ints, source: cython.int) -> IntArray:
    """Each node's component by Tarjan's method; -1 if the source does not reach it.

    Arcs between components lead to lower numbers, so the source's has the highest.
    """
    component: IntsOut = np.full(first_arc.shape[0] - 1, -1, np.int32)
    found_at: IntsOut = np.zeros(first_arc.shape[0] - 1, np.int32)
    lowest: IntsOut = np.zeros(first_arc.shape[0] - 1, np.int32)
    next_arc: IntsOut = np.array(first_arc)
    route = cython.declare(vector[cython.int])
    waiting = cython.declare(vector[cython.int])
    found: cython.int = 0
    count: cython.int = 0
    with cython.nogil:
        route.push_back(source)
        while not route.empty():
            node: cython.int = route.back()
            if not found_at[node]:
                found += 1
                found_at[node] = lowest[node] = found
                waiting.push_back(node)
            if next_arc[node] < first_arc[node + 1]:
                other: cython.int = head[next_arc[node]]
                if not found_at[other]:
                    route.push_back(other)
                    continue
                if component[other] < 0:
                    lowest[node] = min(lowest[node], lowest[other])
                next_arc[node] += 1
                continue
            route.pop_back()
            if lowest[node] == found_at[node]:
                while component[node] < 0:
                    component[waiting.back()] = count
                    waiting.pop_back()
                count += 1
    return np.asarray(component)


def lightest_chains(tail: Ints, head: Ints, weight: Doubles, last: cython.int) -> tuple[FloatArray, IntArray]:
    """For each component, the least total weight of a chain from it to `last`, and the chain's next one.

    The arcs join components, lead to lower numbers, and come in ascending order of tail.
    """
    total: DoublesOut = np.full(weight.shape[0], INFINITY)
    following: IntsOut = np.full(weight.shape[0], -1, np.int32)
    arc: cython.int
    total[last] = weight[last]
    for arc in range(tail.shape[0]):
        if weight[tail[arc]] + total[head[arc]] < total[tail[arc]]:
            total[tail[arc]], following[tail[arc]] = weight[tail[arc]] + total[head[arc]], head[arc]
    return np.asarray(total), np.asarray(following)


@cython.final
@cython.cclass
class Tour:
    """Walks to the nearest unvisited node of its component, and on to the next component when none is left.

    The arcs must lie within the components of one chain, or lead from one to the next.
    """

    first_arc: Ints
    head: Ints
    component: Ints
    visited: FlagsOut
    seen: vector[cython.int]
    came_by: vector[cython.int]
    came_from: vector[cython.int]
    queue: vector[cython.int]
    arcs: vector[cython.int]
    leg: cython.int

    def __init__(self, first_arc: Ints, head: Ints, component: Ints) -> None:
        self.first_arc, self.head, self.component = first_arc, head, component
        self.visited = np.zeros(component.shape[0], np.bool_)
        self.seen.assign(component.shape[0], 0)
        self.came_by.resize(component.shape[0])
        self.came_from.resize(component.shape[0])

    def walk(self, node: cython.int, target: cython.int, halt: Flags) -> IntArray:
        with cython.nogil:
            while not halt[0]:
                self.visited[node] = True
                goal: cython.int = self._nearest(node, -1, True)
                if goal < 0:
                    goal = self._nearest(node, -1, False)
                if goal < 0:
                    self._follow(node, self._nearest(node, target, True))
                    break
                self._follow(node, goal)
                node = goal
        return to_ints(self.arcs)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _nearest(self, start: cython.int, wanted: cython.int, stay: cython.bint) -> cython.int:
        """The wanted node or, if that is -1, the nearest unvisited one."""
        if start == wanted:
            return start
        self.leg += 1
        self.queue.assign(1, start)
        self.seen[start] = self.leg
        place: cython.ulonglong = 0
        arc: cython.int
        while place < self.queue.size():
            node: cython.int = self.queue[place]
            place += 1
            for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                head: cython.int = self.head[arc]
                if self.seen[head] == self.leg or (stay and self.component[head] != self.component[start]):
                    continue
                self.seen[head], self.came_by[head], self.came_from[head] = self.leg, arc, node
                if head == wanted or (wanted < 0 and not self.visited[head]):
                    return head
                self.queue.push_back(head)
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _follow(self, start: cython.int, node: cython.int) -> cython.int:
        self.queue.clear()
        while node != start:
            self.queue.push_back(self.came_by[node])
            node = self.came_from[node]
        while not self.queue.empty():
            self.arcs.push_back(self.queue.back())
            self.queue.pop_back()
        return 0

"""For a pair that some failures break: a few links that are not built, one of which any fix needs.

Links are opened one at a time. One that would complete a route within the limits stays shut, and is listed.
So no such route is left without a listed link. There are two measures: the length, and the routers' metric.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Heap,
    Ints,
    IntsOut,
    Matrix,
    least,
    pop,
    push,
    to_ints,
)

from pathproof.support.arrays import IntArray

# Sums that are added up in another order differ by less than this.
ROUNDING = cython.declare(cython.double, 1e-13)
# What a list rests on: the lengths alone, or also that the route taken is still there.
ON_LENGTHS, ON_ROUTE = 0, 1


@cython.final
@cython.cclass
class Remedies:
    """A search is numbered 2 * measure + side. Side 0 leaves the source, and side 1 enters the target."""

    first_out: Ints
    first_in: Ints
    arc_in: Ints
    tail: Ints
    head: Ints
    link: Ints
    first_arc: Ints  # by link
    arc_of_link: Ints
    weight: Matrix
    carries_transit: Flags
    first_member: Ints
    member: Ints
    node_count: cython.int
    searches: cython.int
    by_metric_alone: cython.bint  # where the metric counts, the length does not
    ends: vector[cython.int]
    radius: vector[cython.double]  # by measure
    distance: vector[cython.double]  # by search, and then by node
    is_shut: vector[cython.int]  # by place: 1 if it is not built, and 2 if it is down
    heap: Heap
    listed: vector[cython.int]

    def __init__(self, graph: Any, arcs_of_links: Any) -> None:
        self.first_out, self.tail, self.head, self.link = graph.first_out, graph.tail, graph.head, graph.link
        self.first_in, self.arc_in = graph.arcs_in.arrays
        self.first_arc, self.arc_of_link = arcs_of_links.arrays
        self.first_member, self.member = graph.members.arrays
        self.weight, self.carries_transit = np.array([graph.length, graph.metric]), graph.carries_transit
        self.node_count = graph.node_count
        self.ends.resize(2)
        self.radius.resize(2)

    def find(
        self, traffic: Any, failed: Any, taken: Any, unbuilt: Ints, by_metric_alone: cython.bint, halt: Flags
    ) -> tuple[IntArray, IntArray, IntArray]:
        """Each list's size, their links, and what each rests on. Early links of `unbuilt` are opened first.

        Of the route that each pair takes, `taken` has: the greatest metric of a route that can replace
        it (infinite without a routing), and whether it has a link that need not be built.
        """
        self.by_metric_alone = by_metric_alone
        source: Ints = traffic.sources
        target: Ints = traffic.targets
        limit: Doubles = traffic.limits
        first_failed: Ints = failed.start
        element: Ints = failed.items
        most_metric: Doubles = taken[0]
        is_optional: Flags = taken[1]
        sizes: IntsOut = np.zeros(source.shape[0], np.int32)
        rests_on: IntsOut = np.zeros(source.shape[0], np.int32)
        pair: cython.int
        entry: cython.int
        with cython.nogil:
            self.listed.clear()
            for pair in range(source.shape[0]):
                if halt[0]:
                    break
                self.is_shut.assign(self.node_count + self.first_arc.shape[0] - 1, 0)
                for entry in range(unbuilt.shape[0]):
                    self.is_shut[self.node_count + unbuilt[entry]] = 1
                for entry in range(first_failed[pair], first_failed[pair + 1]):
                    self._fail(element[entry])
                self.ends[0], self.ends[1] = source[pair], target[pair]
                self.radius[0], self.radius[1] = limit[pair] * (1 + ROUNDING), most_metric[pair]
                rests_on[pair] = self._start(is_optional[pair])
                before: cython.int = self.listed.size()
                for entry in range(unbuilt.shape[0]):
                    self._try(unbuilt[entry])
                sizes[pair] = self.listed.size() - before
        return np.asarray(sizes), to_ints(self.listed), np.asarray(rests_on)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fail(self, element: cython.int) -> cython.void:
        entry: cython.int
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            self.is_shut[self.member[entry]] = 2

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _start(self, is_optional: cython.bint) -> cython.int:
        """Returns what the list will rest on."""
        search: cython.int
        self.distance.assign(4 * self.node_count, INFINITY)
        self.searches = 2
        for search in range(4):
            if search == 2:
                is_too_long: cython.bint = self.distance[self.ends[1]] == INFINITY
                if self.radius[1] == INFINITY or (is_too_long and is_optional):
                    return 0
                self.searches = 4
            self._reach(search, self.ends[search % 2], 0)
            self._spread(search)
        return 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _reach(self, search: cython.int, node: cython.int, distance: cython.double) -> cython.int:
        place: cython.int = search * self.node_count + node
        if (
            distance < self.distance[place]
            and distance <= self.radius[search // 2]
            and not self.is_shut[node]
        ):
            self.distance[place] = distance
            push(self.heap, distance, node)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _through(self, search: cython.int, node: cython.int) -> cython.double:
        if self.carries_transit[node] or node == self.ends[search % 2]:
            return self.distance[search * self.node_count + node]
        return INFINITY

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _spread(self, search: cython.int) -> cython.int:
        entry: cython.int
        while not self.heap.empty():
            distance: cython.double = least(self.heap)
            node: cython.int = pop(self.heap)
            if distance != self._through(search, node):
                continue
            if search % 2 == 0:
                for entry in range(self.first_out[node], self.first_out[node + 1]):
                    if not self.is_shut[self.node_count + self.link[entry]]:
                        self._reach(search, self.head[entry], distance + self.weight[search // 2, entry])
            else:
                for entry in range(self.first_in[node], self.first_in[node + 1]):
                    arc: cython.int = self.arc_in[entry]
                    if not self.is_shut[self.node_count + self.link[arc]]:
                        self._reach(search, self.tail[arc], distance + self.weight[search // 2, arc])
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _fits(self, arc: cython.int, measure: cython.int) -> cython.bint:
        total: cython.double = self._through(2 * measure, self.tail[arc]) + self.weight[measure, arc]
        total += self._through(2 * measure + 1, self.head[arc])
        return total < INFINITY and total <= self.radius[measure]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try(self, link: cython.int) -> cython.int:
        entry: cython.int
        search: cython.int
        arc: cython.int
        if self.is_shut[self.node_count + link] == 2:
            return 0
        for entry in range(self.first_arc[link], self.first_arc[link + 1]):
            arc = self.arc_of_link[entry]
            is_short: cython.bint = self._fits(arc, 0) or (self.by_metric_alone and self.searches == 4)
            if is_short and (self.searches == 2 or self._fits(arc, 1)):
                self.listed.push_back(link)
                return 0
        self.is_shut[self.node_count + link] = 0
        for search in range(self.searches):
            for entry in range(self.first_arc[link], self.first_arc[link + 1]):
                arc = self.arc_of_link[entry]
                near: cython.int = self.tail[arc] if search % 2 == 0 else self.head[arc]
                far: cython.int = self.tail[arc] + self.head[arc] - near
                self._reach(search, far, self._through(search, near) + self.weight[search // 2, arc])
            self._spread(search)
        return 0

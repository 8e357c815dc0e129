"""The routes that routers take to one target, kept up to date while elements fail and are restored.

Each node keeps its least metric and, among the routes that tie for it, the longest. Those routes
form a tree. A failure off a node's route changes nothing there, so only a subtree is ever repaired.
A place is a node, or a link after all the nodes. An element takes a set of places with it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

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
    pop,
    push,
    to_doubles,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray


@cython.cclass
class RoutedTree:
    """Its fields are in routed_tree.pxd."""

    if TYPE_CHECKING:
        down: vector[int]
        parent: vector[int]
        is_open: vector[int]
        trail: vector[int]
        old_parent: vector[int]
        distance: vector[float]
        longest: vector[float]
        old_distance: vector[float]
        old_longest: vector[float]
        support: vector[int]
        first_support: int
        may_mend: bool
        heap: Heap
        head: Ints
        link: Ints
        tail: Ints
        member: Ints
        first_member: Ints
        arc_in: Ints
        first_in: Ints
        first_out: Ints
        link_source: Ints
        link_target: Ints
        metric: Doubles
        length: Doubles
        lag: Doubles
        carries_transit: Flags

    def __init__(self, graph: Any) -> None:
        self.first_out, self.tail, self.head, self.link = graph.first_out, graph.tail, graph.head, graph.link
        self.metric, self.length = graph.metric, graph.length
        self.first_in, self.arc_in = graph.arcs_in.arrays
        self.link_source, self.link_target = graph.link_ends
        self.carries_transit, self.lag = graph.carries_transit, graph.lag
        self.first_member, self.member = graph.members.arrays
        self.node_count = self.first_out.shape[0] - 1
        self.down.assign(self.node_count + self.link_source.shape[0], 0)

    def build_tree(self, target: cython.int, failed: Ints, radius: cython.double = INFINITY) -> None:
        """Start afresh, with these elements down. Routes with a metric above the radius are left out."""
        place: cython.int
        node: cython.int
        with cython.nogil:
            self.down.assign(self.down.size(), 0)
            for place in range(failed.shape[0]):
                self._count_down(failed[place], 1)
            self.target, self.radius = target, radius
            self.distance.assign(self.node_count, INFINITY)
            self.longest.assign(self.node_count, INFINITY)
            self.parent.assign(self.node_count, -1)
            self.is_open.resize(self.node_count)
            for node in range(self.node_count):
                self.is_open[node] = not self.down[node]
            if not self.down[target]:
                self.distance[target] = self.longest[target] = 0
                push(self.heap, 0, target)
            self._spread()
            self.is_open.assign(self.node_count, 0)

    def metrics(self) -> FloatArray:
        return to_doubles(self.distance)

    def lengths(self) -> FloatArray:
        return to_doubles(self.longest)

    def supporting_places(self) -> IntArray:
        """Those whose failure can change a route that does not pass them. One area has none."""
        return to_ints(self.support)[self.first_support :]

    def routes(self, sources: Ints, first_failed: Ints, failed: Ints) -> tuple[IntArray, IntArray]:
        """Each source's route once its own set of elements fails too: its count of arcs, and the arcs."""
        sizes: IntsOut = np.zeros(sources.shape[0], np.int32)
        arcs = cython.declare(vector[cython.int])
        pair: cython.int
        place: cython.int
        with cython.nogil:
            for pair in range(sources.shape[0]):
                if pair == 0 or not self._fail_alike(first_failed, failed, pair):
                    for place in range(first_failed[pair], first_failed[pair + 1]):
                        self.fail(failed[place])
                node: cython.int = sources[pair]
                while self.parent[node] >= 0 and self.distance[node] < INFINITY:
                    arcs.push_back(self.parent[node])
                    node = self.head[self.parent[node]]
                    sizes[pair] += 1
                if pair + 1 == sources.shape[0] or not self._fail_alike(first_failed, failed, pair + 1):
                    for place in range(first_failed[pair], first_failed[pair + 1]):
                        self.restore(failed[place], 0)
        return np.asarray(sizes), to_ints(arcs)

    def _fail_alike(self, first_failed: Ints, failed: Ints, pair: cython.int) -> cython.bint:
        """Whether this pair has the failures of the one before it."""
        count: cython.int = first_failed[pair + 1] - first_failed[pair]
        place: cython.int
        if count != first_failed[pair] - first_failed[pair - 1]:
            return False
        for place in range(first_failed[pair], first_failed[pair + 1]):
            if failed[place] != failed[place - count]:
                return False
        return True

    def hit_by(self, first_failed: Ints, failed: Ints) -> tuple[IntArray, IntArray, FloatArray]:
        """For each node whose route a set of elements hits: the set's number, the node, and its new
        length."""
        sets = cython.declare(vector[cython.int])
        nodes = cython.declare(vector[cython.int])
        lengths = cython.declare(vector[cython.double])
        number: cython.int
        place: cython.int
        with cython.nogil:
            for number in range(first_failed.shape[0] - 1):
                for place in range(first_failed[number], first_failed[number + 1]):
                    self.fail(failed[place])
                for place in self.trail:
                    if not self.is_open[place]:  # here: listed
                        self.is_open[place] = True
                        sets.push_back(number)
                        nodes.push_back(place)
                        lengths.push_back(self.longest[place])
                for place in self.trail:
                    self.is_open[place] = False
                for place in range(first_failed[number], first_failed[number + 1]):
                    self.restore(failed[place], 0)
        return to_ints(sets), to_ints(nodes), to_doubles(lengths)

    def _count_down(self, element: cython.int, change: cython.int) -> cython.void:
        entry: cython.int
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            self.down[self.member[entry]] += change

    def _offer(self, node: cython.int, arc: cython.int, head: cython.int) -> cython.bint:
        """Let a node step to one that is settled. Returns whether its metric fell."""
        reach: cython.double = self.metric[arc] + self.distance[head]
        known: cython.double = self.distance[node]
        if reach > min(known, self.radius) or self.down[self.node_count + self.link[arc]]:
            return False
        length: cython.double = self.length[arc] + self.longest[head]
        if reach < known or length > self.longest[node]:
            self.longest[node], self.parent[node] = length, arc
        self.distance[node] = reach
        return reach < known

    def _may_lead_on(self, node: cython.int) -> cython.bint:
        """False if no open neighbour can gain by it, so that it need not be queued. It then stays open."""
        entry: cython.int
        if self.first_in[node + 1] - self.first_in[node] > 2:
            return True
        for entry in range(self.first_in[node], self.first_in[node + 1]):
            arc: cython.int = self.arc_in[entry]
            if (
                self.is_open[self.tail[arc]]
                and self.metric[arc] + self.distance[node] <= self.distance[self.tail[arc]]
            ):
                return True
        return False

    def _spread(self) -> cython.int:
        """Dijkstra's search, backwards, among the open nodes."""
        entry: cython.int
        while not self.heap.empty():
            node: cython.int = pop(self.heap)
            if not self.is_open[node]:
                continue
            self.is_open[node] = False
            if node != self.target and not self.carries_transit[node]:
                continue
            for entry in range(self.first_in[node], self.first_in[node + 1]):
                tail: cython.int = self.tail[self.arc_in[entry]]
                if (
                    self.is_open[tail]
                    and self._offer(tail, self.arc_in[entry], node)
                    and self._may_lead_on(tail)
                ):
                    push(self.heap, self.distance[tail] + self.lag[tail], tail)
        return 0

    def _clear_node(self, node: cython.int) -> cython.int:
        self.trail.push_back(node)
        self.old_distance.push_back(self.distance[node])
        self.old_longest.push_back(self.longest[node])
        self.old_parent.push_back(self.parent[node])
        self.distance[node] = self.longest[node] = INFINITY
        self.parent[node], self.is_open[node] = -1, not self.down[node]
        return 0

    def _clear_behind(self, start: cython.int) -> cython.int:
        """Whatever is routed through the nodes on the trail from there. Returns the trail's size."""
        entry: cython.int
        while start < cython.cast(cython.int, self.trail.size()):
            node: cython.int = self.trail[start]
            start += 1
            for entry in range(self.first_in[node], self.first_in[node + 1]):
                if self.parent[self.tail[self.arc_in[entry]]] == self.arc_in[entry]:
                    self._clear_node(self.tail[self.arc_in[entry]])
        return start

    def first_hit(self, place: cython.int) -> cython.int:
        """The node whose route starts with this place; -1 if no route has it."""
        if place < self.node_count:
            return place if self.distance[place] < INFINITY else -1
        link: cython.int = place - self.node_count
        node: cython.int = self.link_source[link]
        if self.parent[node] < 0 or self.link[self.parent[node]] != link:
            node = self.link_target[link]
        return node if self.parent[node] >= 0 and self.link[self.parent[node]] == link else -1

    def fail(self, element: cython.int) -> cython.int:
        """Returns where the nodes whose routes it hit start on the trail."""
        start: cython.int = self.trail.size()
        entry: cython.int
        node: cython.int
        self._count_down(element, 1)
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            node = self.first_hit(self.member[entry])
            if node >= 0:
                self._clear_node(node)
        end: cython.int = self._clear_behind(start)
        for entry in range(start, end):
            if self.is_open[self.trail[entry]]:
                self._rejoin(self.trail[entry])
        self._spread()
        for entry in range(start, end):
            self.is_open[self.trail[entry]] = False
        return start

    def _rejoin(self, node: cython.int) -> cython.int:
        """Its best step to a node whose route still stands."""
        arc: cython.int
        for arc in range(self.first_out[node], self.first_out[node + 1]):
            head: cython.int = self.head[arc]
            is_way_on: cython.bint = self.carries_transit[head] or head == self.target
            if not self.is_open[head] and self.distance[head] < INFINITY and is_way_on:
                self._offer(node, arc, head)
        if self.distance[node] < INFINITY and self._may_lead_on(node):
            push(self.heap, self.distance[node] + self.lag[node], node)
        return 0

    def restore(self, element: cython.int, start: cython.int) -> cython.void:
        self._count_down(element, -1)
        while cython.cast(cython.int, self.trail.size()) > start:
            node: cython.int = self.trail.back()
            self.distance[node], self.longest[node] = self.old_distance.back(), self.old_longest.back()
            self.parent[node] = self.old_parent.back()
            self.trail.pop_back()
            self.old_distance.pop_back()
            self.old_longest.pop_back()
            self.old_parent.pop_back()


def long_route(
    tree: RoutedTree, source: cython.int, most_metric: cython.double, limit: cython.double, steps: cython.int
) -> IntArray | None:
    """The arcs of a route with at most this metric that is longer than the limit, depth first.

    They are none if there is no such route. None means that the steps ran out.
    """
    route = cython.declare(vector[cython.int])
    metric = cython.declare(vector[cython.double])
    length = cython.declare(vector[cython.double])
    node: cython.int = source
    arc: cython.int = tree.first_out[source]
    with cython.nogil:
        metric.push_back(0)
        length.push_back(0)
        tree.is_open[source] = True  # here: on the route
        while steps > 0 and not (node == tree.target and length.back() > limit):
            steps -= 1
            if node == tree.target or arc == tree.first_out[node + 1]:
                if route.empty():
                    break
                tree.is_open[node] = False
                node, arc = tree.tail[route.back()], route.back() + 1
                route.pop_back()
                metric.pop_back()
                length.pop_back()
                continue
            head: cython.int = tree.head[arc]
            reach: cython.double = metric.back() + tree.metric[arc]
            is_barred: cython.bint = tree.is_open[head] + tree.down[tree.node_count + tree.link[arc]] > 0
            is_way_on: cython.bint = tree.carries_transit[head] or head == tree.target
            if is_barred or not is_way_on or reach + tree.distance[head] > most_metric:
                arc += 1
                continue
            route.push_back(arc)
            metric.push_back(reach)
            length.push_back(length.back() + tree.length[arc])
            node, arc, tree.is_open[head] = head, tree.first_out[head], True
        tree.is_open.assign(tree.node_count, 0)
    return to_ints(route) if steps > 0 else None

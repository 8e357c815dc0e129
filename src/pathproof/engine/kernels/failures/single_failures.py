"""Each pair's longest route under any one failure, on a graph without its stubs.

A stub is a node that no route needs to pass. A route from one is its best step into the core, and a route to
one is the better of the routes to the two nodes that it hangs on. The targets of a site hang on the same
two, and so share two small trees and their repairs.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, DoublesOut, Flags, Ints, IntsOut
from cython.cimports.pathproof.engine.kernels.spf.routed_tree import RoutedTree

from pathproof.support.arrays import FloatArray, IntArray

# A target's way in from a tree is an arc, or -1 if it is the root, or this.
NO_WAY = cython.declare(cython.int, -2)


@cython.final
@cython.cclass
class Side:
    """One of the two trees, and the sources whose routes enter it at each node or by each link."""

    tree: RoutedTree
    is_stub: Flags
    first_out: Ints  # of the whole graph
    head: Ints
    link: Ints
    metric: Doubles
    length: Doubles
    first_at: vector[cython.int]  # by place
    next_at: vector[cython.int]  # two for each source
    is_listed: vector[cython.uchar]
    # The route that was last looked up. `step` is its first arc if it starts at a stub, and else -1.
    distance: cython.double
    longest: cython.double
    step: cython.int

    def __init__(self, model: Any) -> None:
        graph = model.graph
        self.tree, self.is_stub = model.core.graph.new_tree(), model.core.is_stub
        self.first_out, self.head, self.link = graph.first_out, graph.head, graph.link
        self.metric, self.length = graph.metric, graph.length

    @cython.cfunc
    @cython.nogil
    @cython.inline
    @cython.exceptval(check=False)
    def look_up(self, node: cython.int) -> cython.void:
        arc: cython.int
        self.distance, self.longest, self.step = self.tree.distance[node], self.tree.longest[node], -1
        if not self.is_stub[node]:
            return
        for arc in range(self.first_out[node], self.first_out[node + 1]):
            head: cython.int = self.head[arc]
            reach: cython.double = self.metric[arc] + self.tree.distance[head]
            length: cython.double = self.length[arc] + self.tree.longest[head]
            if (
                (reach < self.distance or (reach == self.distance and length > self.longest))
                and not self.tree.down[self.tree.node_count + self.link[arc]]
                and (self.tree.carries_transit[head] or head == self.tree.target)
            ):
                self.distance, self.longest, self.step = reach, length, arc

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def start(self, source_count: cython.int) -> cython.int:
        self.first_at.assign(self.tree.down.size(), -1)
        self.next_at.resize(2 * source_count)
        self.is_listed.assign(self.tree.node_count, False)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enter(self, source: cython.int, node: cython.int) -> cython.int:
        """Returns where the source's route enters the tree."""
        self.look_up(node)
        if self.step >= 0:
            node = self.head[self.step]
            place: cython.int = self.tree.node_count + self.link[self.step]
            self.next_at[2 * source + 1], self.first_at[place] = self.first_at[place], 2 * source + 1
        self.next_at[2 * source], self.first_at[node] = self.first_at[node], 2 * source
        return node


@cython.final
@cython.cclass
class SingleFailures:
    one: Side
    other: Side
    halt: Flags
    first_element: Ints
    element: Ints
    chance: Doubles
    way_in: Ints  # two for each node

    site: Ints  # its targets
    source: Ints
    first_pair: Ints  # by source
    target_of: Ints  # by pair, a place in `site`
    limit: Doubles
    worst: DoublesOut
    witness: IntsOut
    break_count: IntsOut
    # Two for each target: what its ways in add to a route, as things are now.
    last_metric: vector[cython.double]
    last_length: vector[cython.double]
    places: vector[cython.int]  # those on any pair's route, from the targets outwards
    chain: vector[cython.int]
    is_tried: vector[cython.uchar]
    judged_for: vector[cython.int]  # by source, the last element
    is_steady: vector[cython.uchar]  # by pair: whether nothing on its route can fail

    def __init__(self, model: Any, halt: Flags) -> None:
        self.one, self.other, self.halt = Side(model), Side(model), halt
        self.first_element, self.element = model.of_place.arrays
        self.chance, self.way_in = model.chance, model.core.ways_in.ravel()

    def explore(
        self, roots: Ints, site: Ints, sources: Ints, first_pair: Ints, target_of: Ints, limits: Doubles
    ) -> tuple[FloatArray, IntArray, IntArray]:
        """As `LongestRoutes.explore` with a depth of 1. The pairs are in the order of their sources."""
        self.site, self.source, self.first_pair = site, sources, first_pair
        self.target_of, self.limit = target_of, limits
        self.worst = np.full(limits.shape[0], -np.inf)
        self.witness = np.full(limits.shape[0], -1, np.int32)
        self.break_count = np.zeros(limits.shape[0], np.int32)
        self.one.tree.build_tree(roots[0], np.zeros(0, np.int32))
        # A site with one root gets a second tree that reaches nothing.
        self.other.tree.build_tree(max(roots[1], 0), np.zeros(0, np.int32), -1 if roots[1] < 0 else INFINITY)
        place: cython.int
        with cython.nogil:
            self._list_places()
            self.is_tried.assign(self.chance.shape[0], False)
            self.judged_for.assign(sources.shape[0], -1)
            for place in self.places:
                if not self.halt[0]:
                    self._try(place)
            for place in range(limits.shape[0]):
                if self.is_steady[place]:
                    self.worst[place] = -INFINITY
        return np.asarray(self.worst), np.asarray(self.witness).reshape(-1, 1), np.asarray(self.break_count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _weigh_ways_in(self) -> cython.bint:
        """Returns whether the link of any is down."""
        is_any_down: cython.bint = False
        way: cython.int
        for way in range(2 * self.site.shape[0]):
            arc: cython.int = self.way_in[2 * self.site[way >> 1] + (way & 1)]
            self.last_metric[way] = self.last_length[way] = INFINITY if arc == NO_WAY else 0
            if arc >= 0 and self.one.tree.down[self.one.tree.node_count + self.one.link[arc]]:
                self.last_metric[way] = self.last_length[way] = INFINITY
                is_any_down = True
            elif arc >= 0:
                self.last_metric[way], self.last_length[way] = self.one.metric[arc], self.one.length[arc]
        return is_any_down

    @cython.cfunc
    @cython.nogil
    @cython.inline
    @cython.exceptval(check=False)
    def _takes_other(self, way: cython.int) -> cython.bint:
        """Of the source that both sides have looked up, to the target with this first way in."""
        by_one: cython.double = self.one.distance + self.last_metric[way]
        by_other: cython.double = self.other.distance + self.last_metric[way + 1]
        is_longer: cython.bint = (
            self.other.longest + self.last_length[way + 1] > self.one.longest + self.last_length[way]
        )
        return (by_other < by_one) | ((by_other == by_one) & is_longer)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _list_places(self) -> cython.int:
        source: cython.int
        pair: cython.int
        self.last_metric.resize(2 * self.site.shape[0])
        self.last_length.resize(2 * self.site.shape[0])
        self._weigh_ways_in()
        self.one.start(self.source.shape[0])
        self.other.start(self.source.shape[0])
        self.is_steady.assign(self.limit.shape[0], True)
        self.places.clear()
        for pair in range(2 * self.site.shape[0]):
            arc: cython.int = self.way_in[2 * self.site[pair >> 1] + (pair & 1)]
            if arc >= 0:
                self.places.push_back(self.one.tree.node_count + self.one.link[arc])
        for source in range(self.source.shape[0]):
            in_one: cython.int = self.one.enter(source, self.source[source])
            in_other: cython.int = self.other.enter(source, self.source[source])
            for pair in range(self.first_pair[source], self.first_pair[source + 1]):
                way: cython.int = 2 * self.target_of[pair]
                if self._takes_other(way):
                    self._follow(self.other, in_other, pair, way + 1, self.source[source])
                else:
                    self._follow(self.one, in_one, pair, way, self.source[source])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _follow(
        self, side: Side, entry: cython.int, pair: cython.int, way: cython.int, source: cython.int
    ) -> cython.int:
        """List the places of a pair's route, and see whether any of them can fail."""
        if side.distance + self.last_metric[way] == INFINITY:
            return 0
        count: cython.int = side.tree.node_count
        target: cython.int = self.site[way >> 1]
        node: cython.int = entry
        while not side.is_listed[node]:
            side.is_listed[node] = True
            self.chain.push_back(node)
            if side.tree.parent[node] >= 0:
                self.chain.push_back(count + side.tree.link[side.tree.parent[node]])
                node = side.tree.head[side.tree.parent[node]]
        while not self.chain.empty():
            self.places.push_back(self.chain.back())
            self.chain.pop_back()
        can_fail: cython.bint = False
        if side.step >= 0:
            if not side.is_listed[source]:
                side.is_listed[source] = True
                self.places.push_back(count + side.link[side.step])
            can_fail = self._can_fail(count + side.link[side.step], source, target)
        arc: cython.int = self.way_in[2 * target + (way & 1)]
        can_fail = can_fail or (arc >= 0 and self._can_fail(count + side.link[arc], source, target))
        node = entry
        while not can_fail:
            can_fail, arc = self._can_fail(node, source, target), side.tree.parent[node]
            if arc < 0:
                break
            can_fail = can_fail or self._can_fail(count + side.tree.link[arc], source, target)
            node = side.tree.head[arc]
        self.is_steady[pair] = not can_fail
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _can_fail(self, place: cython.int, source: cython.int, target: cython.int) -> cython.bint:
        """Without taking an end of the pair with it."""
        member: cython.int
        for member in range(self.first_element[place], self.first_element[place + 1]):
            element: cython.int = self.element[member]
            if self.chance[element] and not (self._holds(element, source) or self._holds(element, target)):
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.inline
    @cython.exceptval(check=False)
    def _holds(self, element: cython.int, node: cython.int) -> cython.bint:
        member: cython.int
        for member in range(self.first_element[node], self.first_element[node + 1]):
            if self.element[member] == element:
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try(self, place: cython.int) -> cython.int:
        member: cython.int
        source: cython.int
        for member in range(self.first_element[place], self.first_element[place + 1]):
            element: cython.int = self.element[member]
            if self.is_tried[element] or self.chance[element] == 0:
                continue
            self.is_tried[element] = True
            self.one.tree.fail(element)
            self.other.tree.fail(element)
            if self._weigh_ways_in():
                for source in range(self.source.shape[0]):
                    self._judge(source, element)
            else:
                self._judge_those_hit(self.one, element)
                self._judge_those_hit(self.other, element)
            self.one.tree.restore(element, 0)
            self.other.tree.restore(element, 0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _judge_those_hit(self, side: Side, element: cython.int) -> cython.void:
        entry: cython.int
        for entry in range(cython.cast(cython.int, side.tree.trail.size())):
            self._judge_at(side, side.tree.trail[entry], element)
        for entry in range(side.tree.first_member[element], side.tree.first_member[element + 1]):
            self._judge_at(side, side.tree.member[entry], element)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    @cython.exceptval(check=False)
    def _judge_at(self, side: Side, place: cython.int, element: cython.int) -> cython.void:
        entry: cython.int = side.first_at[place]
        while entry >= 0:
            if self.judged_for[entry >> 1] != element:
                self._judge(entry >> 1, element)
            entry = side.next_at[entry]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _judge(self, source: cython.int, element: cython.int) -> cython.void:
        """A pair that the failure does not touch gets its own length again, which does no harm."""
        pair: cython.int
        self.judged_for[source] = element
        if self.one.tree.down[self.source[source]]:
            return
        self.one.look_up(self.source[source])
        self.other.look_up(self.source[source])
        for pair in range(self.first_pair[source], self.first_pair[source + 1]):
            way: cython.int = 2 * self.target_of[pair]
            if self.one.tree.down[self.site[way >> 1]]:
                continue
            length: cython.double = self.one.longest + self.last_length[way]
            if self._takes_other(way):
                length = self.other.longest + self.last_length[way + 1]
            self.break_count[pair] += (length == INFINITY) | (length > self.limit[pair])
            if length > self.worst[pair]:
                self.worst[pair], self.witness[pair] = length, element

"""Each pair's longest route under any one failure, on a graph without its stubs.

A stub is a node that no route needs to pass, whatever one element fails. The tree leaves stubs out, and the
route of one is its best step to a node of the tree. Most routers of a carrier are stubs, so most of the
repairs are saved.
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


@cython.final
@cython.cclass
class SingleFailures:
    tree: RoutedTree
    halt: Flags
    first_element: Ints
    element: Ints
    chance: Doubles
    is_stub: Flags
    # The arcs of the whole graph.
    first_out: Ints
    head: Ints
    link: Ints
    metric: Doubles
    length: Doubles

    source: Ints
    limit: Doubles
    worst: DoublesOut
    witness: IntsOut
    break_count: IntsOut
    # Linked lists of pairs, by the node where their routes enter the tree, and by the link to there.
    first_at: vector[cython.int]
    next_at: vector[cython.int]
    first_on: vector[cython.int]
    next_on: vector[cython.int]
    judged_for: vector[cython.int]  # by pair, the last element
    is_tried: vector[cython.uchar]
    reached: vector[cython.int]
    best_arc: cython.int

    def __init__(self, tree: RoutedTree, model: Any, halt: Flags) -> None:
        """The tree is one of the model's graph without stubs."""
        graph = model.graph
        self.tree, self.halt, self.chance, self.is_stub = tree, halt, model.chance, model.core.is_stub
        self.first_element, self.element = model.of_place.arrays
        self.first_out, self.head, self.link = graph.first_out, graph.head, graph.link
        self.metric, self.length = graph.metric, graph.length

    def explore(self, sources: Ints, limits: Doubles) -> tuple[FloatArray, IntArray, IntArray]:
        """As `LongestRoutes.explore` with a depth of 1."""
        self.source, self.limit = sources, limits
        self.worst = np.full(sources.shape[0], -np.inf)
        self.witness = np.full(sources.shape[0], -1, np.int32)
        self.break_count = np.zeros(sources.shape[0], np.int32)
        with cython.nogil:
            self._list_pairs()
            self._go_outwards()
        return np.asarray(self.worst), np.asarray(self.witness).reshape(-1, 1), np.asarray(self.break_count)

    @cython.cfunc
    @cython.nogil
    @cython.inline
    @cython.exceptval(check=False)
    def _from_stub(self, node: cython.int) -> cython.double:
        """The length of its route, whose first arc becomes `best_arc`."""
        least: cython.double = INFINITY
        longest: cython.double = INFINITY
        arc: cython.int
        self.best_arc = -1
        for arc in range(self.first_out[node], self.first_out[node + 1]):
            head: cython.int = self.head[arc]
            reach: cython.double = self.metric[arc] + self.tree.distance[head]
            if reach > least or reach == INFINITY or self.tree.down[self.tree.node_count + self.link[arc]]:
                continue
            length: cython.double = self.length[arc] + self.tree.longest[head]
            if (reach < least or length > longest) and (
                self.tree.carries_transit[head] or head == self.tree.target
            ):
                least, longest, self.best_arc = reach, length, arc
        return longest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _list_pairs(self) -> cython.int:
        pair: cython.int
        self.first_at.assign(self.tree.node_count, -1)
        self.first_on.assign(self.tree.down.size(), -1)
        self.next_at.resize(self.source.shape[0])
        self.next_on.resize(self.source.shape[0])
        self.judged_for.assign(self.source.shape[0], -1)
        for pair in range(self.source.shape[0]):
            node: cython.int = self.source[pair]
            if self.is_stub[node]:
                self._from_stub(node)
                if self.best_arc < 0:
                    continue
                node = self.head[self.best_arc]
                place: cython.int = self.tree.node_count + self.link[self.best_arc]
                self.next_on[pair], self.first_on[place] = self.first_on[place], pair
            self.next_at[pair], self.first_at[node] = self.first_at[node], pair
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _go_outwards(self) -> cython.int:
        """Of the failures that give a pair one length, that nearest to the target is its witness."""
        entry: cython.int
        at: cython.size_t = 0
        self.is_tried.assign(self.chance.shape[0], False)
        for entry in range(self.first_element[self.tree.target], self.first_element[self.tree.target + 1]):
            self.is_tried[self.element[entry]] = True
        self.reached.assign(1, self.tree.target)
        while at < self.reached.size() and not self.halt[0]:
            node: cython.int = self.reached[at]
            at += 1
            if self.tree.parent[node] >= 0:
                self._try(self.tree.node_count + self.tree.link[self.tree.parent[node]])
                self._try(node)
            for entry in range(self.tree.first_in[node], self.tree.first_in[node + 1]):
                arc: cython.int = self.tree.arc_in[entry]
                if self.tree.parent[self.tree.tail[arc]] == arc:
                    self.reached.push_back(self.tree.tail[arc])
        for entry in range(self.tree.node_count, cython.cast(cython.int, self.first_on.size())):
            if self.first_on[entry] >= 0 and not self.halt[0]:
                self._try(entry)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try(self, place: cython.int) -> cython.int:
        member: cython.int
        entry: cython.int
        pair: cython.int
        for member in range(self.first_element[place], self.first_element[place + 1]):
            element: cython.int = self.element[member]
            if self.is_tried[element] or self.chance[element] == 0:
                continue
            self.is_tried[element] = True
            self.tree.fail(element)
            for entry in range(cython.cast(cython.int, self.tree.trail.size())):
                pair = self.first_at[self.tree.trail[entry]]
                while pair >= 0:
                    self._judge(pair, element)
                    pair = self.next_at[pair]
            for entry in range(self.tree.first_member[element], self.tree.first_member[element + 1]):
                pair = self.first_on[self.tree.member[entry]]
                while pair >= 0:
                    self._judge(pair, element)
                    pair = self.next_on[pair]
            self.tree.restore(element, 0)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.inline
    @cython.exceptval(check=False)
    def _judge(self, pair: cython.int, element: cython.int) -> cython.void:
        node: cython.int = self.source[pair]
        if self.tree.down[node] or self.judged_for[pair] == element:
            return
        self.judged_for[pair] = element
        length: cython.double = self._from_stub(node) if self.is_stub[node] else self.tree.longest[node]
        self.break_count[pair] += length == INFINITY or length > self.limit[pair]
        if length > self.worst[pair]:
            self.worst[pair], self.witness[pair] = length, element

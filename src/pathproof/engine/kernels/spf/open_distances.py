"""Distances from some roots over the arcs that are open, kept up to date while elements are cut and put back.

The owner changes `is_cut`, passes the arcs concerned to either `close` or `offer`, and calls `settle`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, Flags, Heap, Ints, least, pop, push


@cython.final
@cython.cclass
class OpenDistances:
    """Its fields are in open_distances.pxd."""

    if TYPE_CHECKING:
        tail: Ints
        head: Ints
        element: Ints
        first_out: Ints
        arc_out: Ints
        first_in: Ints
        arc_in: Ints
        roots: Ints
        length: Doubles
        most: Doubles
        distance: vector[float]
        old_distance: vector[float]
        parent: vector[int]
        old_parent: vector[int]
        orphans: vector[int]
        trail: vector[int]
        heap: Heap
        work: int

    def __init__(self, arcs: Any, is_cut: Flags) -> None:
        self.tail, self.head, self.length, self.element = arcs.tail, arcs.head, arcs.length, arcs.element
        self.first_out, self.arc_out = arcs.leaving
        self.first_in, self.arc_in = arcs.entering
        self.roots, self.most, self.is_cut = arcs.roots, arcs.most, is_cut

    def build_tree(self) -> cython.int:
        """Start afresh."""
        place: cython.int
        self.distance.assign(self.most.shape[0], INFINITY)
        self.parent.assign(self.most.shape[0], -1)
        for place in range(self.roots.shape[0]):
            self.distance[self.roots[place]] = 0
            push(self.heap, 0, self.roots[place])
            self.settle()
            self.keep()
        return 0

    def close(self, arc: cython.int) -> cython.int:
        """Forget the routes that take this arc."""
        place: cython.int
        if self.parent[self.head[arc]] != arc:
            return 0
        seen: cython.ulonglong = self.orphans.size()
        self.orphans.push_back(self.head[arc])
        while seen < self.orphans.size():
            node: cython.int = self.orphans[seen]
            seen += 1
            self._set(node, INFINITY, -1)
            for place in range(self.first_out[node], self.first_out[node + 1]):
                if self.parent[self.head[self.arc_out[place]]] == self.arc_out[place]:
                    self.orphans.push_back(self.head[self.arc_out[place]])
        return 0

    def offer(self, arc: cython.int) -> cython.int:
        """Take the arc, if it is open and shortens the route to its head."""
        head: cython.int = self.head[arc]
        distance: cython.double = self.distance[self.tail[arc]] + self.length[arc]
        self.work += 1
        if (
            distance < self.distance[head]
            and distance <= self.most[head]
            and not self.is_cut[self.element[arc]]
        ):
            self._set(head, distance, arc)
            push(self.heap, distance, head)
        return 0

    def settle(self) -> cython.int:
        node: cython.int
        place: cython.int
        for node in self.orphans:
            for place in range(self.first_in[node], self.first_in[node + 1]):
                self.offer(self.arc_in[place])
        self.orphans.clear()
        while not self.heap.empty():
            distance: cython.double = least(self.heap)
            node = pop(self.heap)
            if distance == self.distance[node]:
                for place in range(self.first_out[node], self.first_out[node + 1]):
                    self.offer(self.arc_out[place])
        return 0

    def keep(self) -> cython.void:
        self.trail.clear()
        self.old_parent.clear()
        self.old_distance.clear()

    def undo(self) -> cython.void:
        """Return to what was last kept."""
        place: cython.longlong
        changes: cython.longlong = self.trail.size()
        for place in range(changes - 1, -1, -1):
            self.distance[self.trail[place]] = self.old_distance[place]
            self.parent[self.trail[place]] = self.old_parent[place]
        self.keep()

    def _set(self, node: cython.int, distance: cython.double, parent: cython.int) -> cython.int:
        self.trail.push_back(node)
        self.old_distance.push_back(self.distance[node])
        self.old_parent.push_back(self.parent[node])
        self.distance[node], self.parent[node] = distance, parent
        return 0

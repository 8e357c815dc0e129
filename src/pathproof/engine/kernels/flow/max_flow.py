"""A minimum cut by Dinic's maximum flow."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import DoublesOut, Flags, Ints, to_ints

from pathproof.support.arrays import BoolArray


@cython.final
@cython.cclass
class Flow:
    """Arcs are grouped by tail, and `twin` is each one's reverse. `spare` starts as the capacities.

    Every route from source to sink must have an arc of finite capacity. Its fields are in flow.pxd.
    """

    if TYPE_CHECKING:
        level: vector[int]
        next_arc: vector[int]
        queue: vector[int]
        route: vector[int]

    def __init__(self, first_arc: Ints, head: Ints, twin: Ints, spare: DoublesOut, halt: Flags) -> None:
        self.first_arc, self.head, self.twin, self.spare, self.halt = first_arc, head, twin, spare, halt

    def source_side(self, source: cython.int, sink: cython.int) -> BoolArray:
        """Which nodes the source still reaches when the flow is at its maximum."""
        with cython.nogil:
            self.maximise(self.first_arc.shape[0] - 1, source, sink)
        return np.greater_equal(to_ints(self.level), 0)

    def maximise(self, node_count: cython.int, source: cython.int, sink: cython.int) -> cython.int:
        """Among the first `node_count` nodes. Returns how many phases it took."""
        phases: cython.int = 0
        self.next_arc.resize(node_count)
        while self._layer(source, sink) and not self.halt[0]:
            self._saturate(source, sink)
            phases += 1
        return phases

    def _layer(self, source: cython.int, sink: cython.int) -> cython.bint:
        self.level.assign(self.next_arc.size(), -1)
        self.level[source] = 0
        self.queue.assign(1, source)
        place: cython.ulonglong = 0
        arc: cython.int
        while place < self.queue.size():
            node: cython.int = self.queue[place]
            place += 1
            self.next_arc[node] = self.first_arc[node]
            for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                if self.spare[arc] > 0 and self.level[self.head[arc]] < 0:
                    self.level[self.head[arc]] = self.level[node] + 1
                    self.queue.push_back(self.head[arc])
        return self.level[sink] >= 0

    def _saturate(self, source: cython.int, sink: cython.int) -> cython.int:
        node: cython.int = source
        self.route.clear()
        while not self.halt[0]:
            arc: cython.int = self.next_arc[node]
            if node == sink:
                self._augment()
                node = source
            elif arc == self.first_arc[node + 1]:
                if node == source:
                    break
                self.level[node] = -1
                node = self.head[self.twin[self.route.back()]]
                self.route.pop_back()
            elif self.spare[arc] > 0 and self.level[self.head[arc]] == self.level[node] + 1:
                self.route.push_back(arc)
                node = self.head[arc]
            else:
                self.next_arc[node] += 1
        return 0

    def _augment(self) -> cython.void:
        amount: cython.double = INFINITY
        arc: cython.int
        for arc in self.route:
            amount = min(amount, self.spare[arc])
        for arc in self.route:
            self.spare[arc] -= amount
            self.spare[self.twin[arc]] += amount
        self.route.clear()

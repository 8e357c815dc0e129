"""Loop-free routes on which several totals stay within their limits, depth first."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, Ints, Matrix, to_ints

from pathproof.support.arrays import IntArray


@cython.final
@cython.cclass
class BoundedSearch:
    """The matrices have a row for each arc and a column for each total.

    `weight` is the arc's share of the total. `excess` is what it adds to a floor under the total,
    and `reach` is that plus the least that the rest of a route must add to the floor.
    """

    first_arc: Ints
    head: Ints
    weight: Matrix
    excess: Matrix
    reach: Matrix
    source: cython.int
    target: cython.int
    visited: vector[cython.uchar]
    route: vector[cython.int]
    used: vector[cython.double]  # the excess of each total, at each depth
    next_arc: cython.int
    steps = cython.declare(cython.longlong, visibility="readonly")
    is_exhausted = cython.declare(cython.bint, visibility="readonly")

    def __init__(
        self,
        arcs: tuple[IntArray, IntArray],
        weight: Matrix,
        excess: Matrix,
        reach: Matrix,
        ends: tuple[int, int],
    ) -> None:
        self.first_arc, self.head = arcs
        self.weight, self.excess, self.reach = weight, excess, reach
        self.source, self.target = ends
        self.visited.assign(self.first_arc.shape[0] - 1, False)
        self.used.assign(self.first_arc.shape[0] * weight.shape[1], 0)
        self.visited[self.source] = True
        self.next_arc = self.first_arc[self.source]

    def next_route(self, limit: Doubles, slack: Doubles, last_step: cython.longlong) -> IntArray | None:
        """The arcs of the next route within `limit`. `slack` is how far each limit is above its floor."""
        found: cython.bint = False
        with cython.nogil:
            while not found and not self.is_exhausted and self.steps < last_step:
                self.steps += 1
                node: cython.int = self.source if self.route.empty() else self.head[self.route.back()]
                arc: cython.int = self.next_arc
                self.next_arc += 1
                if node == self.target or arc == self.first_arc[node + 1]:
                    self._retreat(node)
                elif not self.visited[self.head[arc]] and self._advance(arc, slack):
                    found = self.head[arc] == self.target and self._is_within(limit)
        return to_ints(self.route) if found else None

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _advance(self, arc: cython.int, slack: Doubles) -> cython.bint:
        count: cython.int = slack.shape[0]
        here: cython.int = self.route.size() * count
        total: cython.int
        for total in range(count):
            if self.used[here + total] + self.reach[arc, total] > slack[total]:
                return False
            self.used[here + count + total] = self.used[here + total] + self.excess[arc, total]
        self.route.push_back(arc)
        self.visited[self.head[arc]] = True
        self.next_arc = self.first_arc[self.head[arc]]
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _retreat(self, node: cython.int) -> cython.void:
        self.is_exhausted = self.route.empty()
        if not self.is_exhausted:
            self.visited[node] = False
            self.next_arc = self.route.back() + 1
            self.route.pop_back()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_within(self, limit: Doubles) -> cython.bint:
        total: cython.int
        arc: cython.int
        for total in range(limit.shape[0]):
            amount: cython.double = 0
            for arc in self.route:
                amount += self.weight[arc, total]
            if amount > limit[total]:
                return False
        return True

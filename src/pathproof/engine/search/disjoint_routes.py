"""Routes that share no link, or no node, with the least total: Suurballe's and Bhandari's method."""

from collections import defaultdict

import numpy as np

from pathproof.engine.kernels.flow.least_cost_flow import LeastCostFlow
from pathproof.engine.kernels.grouping import group
from pathproof.engine.search.min_cut import MinCuts
from pathproof.engine.search.ways import Ways
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import FloatArray, IntArray, ints, unique, where


class DisjointRoutes:
    """The arcs are the ways. If nodes are not to be shared, node `v` is then an arc from `v` to `count +
    v`."""

    def __init__(self, ways: Ways, weight: FloatArray, ends: tuple[int, int], *, spares_nodes: bool) -> None:
        assert weight.shape == ways.head.shape
        self._ways, self._ends, count = ways, ends, ways.node_count
        self._tail, self._head, self._cost, self._start, arcs = (
            ways.tail,
            ways.head,
            weight,
            ends[0],
            ways.leaving,
        )
        if spares_nodes:
            nodes = ints(np.arange(count))
            self._tail, self._head = np.append(ways.tail + count, nodes), np.append(ways.head, nodes + count)
            self._cost, self._start = np.append(weight, np.zeros(count)), ends[0] + count
            first, order = group(self._tail, 2 * count)
            arcs = first, self._head[order], order
        self._flow = LeastCostFlow(arcs, self._tail, self._cost, np.ones(len(self._cost), np.bool_))

    def find(self, count: int) -> list[IntArray]:
        """Routes that share as little as any, each as its ways. There are none if the ends are apart."""
        if not all(self._flow.send(self._start, self._ends[1]) for _ in range(count)):
            return []
        flows = self._flow.flows()[: len(self._ways.head)]
        used = where(flows > 0)
        # A link that is used both ways is not needed by either.
        return routes_along(
            self._ways, np.repeat(used, np.maximum(flows[used] - flows[used ^ 1], 0)), self._ends, count
        )

    def narrowest(self) -> tuple[IntArray, IntArray]:
        """The fewest links and nodes, one of which every route meets."""
        arcs, count = where(np.isfinite(self._cost)), len(self._ways.head)
        tail, head = self._tail[arcs], self._head[arcs]
        cuts = MinCuts(2 * self._ways.node_count, tail, head, Clock(None))
        near = cuts.source_side(np.ones(len(arcs)), self._start, self._ends[1])
        crossing = arcs[near[tail] & ~near[head]]
        return unique(crossing[crossing < count] >> 1), ints(crossing[crossing >= count] - count)


def routes_along(ways: Ways, used: IntArray, ends: tuple[int, int], count: int) -> list[IntArray]:
    """A flow on these ways, as routes without its loops."""
    leaving, routes = defaultdict[int, list[tuple[int, int]]](list), []
    for way, tail, head in zip(
        *(each[::-1].tolist() for each in (used, ways.tail[used], ways.head[used])), strict=True
    ):
        leaving[tail].append((way, head))
    for _ in range(count):
        entered, node = {ends[0]: -1}, ends[0]
        while node != ends[1]:
            way, node = leaving[node].pop()
            entered.setdefault(node, way)
            while next(reversed(entered)) != node:
                entered.popitem()
        routes.append(ints(list(entered.values())[1:]))
    return routes

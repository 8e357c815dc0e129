"""Each pair's shortest route, to show or to probe rather than to optimise."""

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Elements, ShortRoutes
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, where


class ShortestRoutes:
    """Routes within each pair's limit; without `limits`, the shortest whatever its length."""

    def __init__(
        self,
        graph: Graph,
        link_count: int,
        sources: IntArray,
        targets: IntArray,
        limits: FloatArray | None = None,
    ) -> None:
        workers, clock = Workers(1), Clock(None)
        self._graph, self._link_count = graph, link_count
        self.distances = graph.distances(sources, targets, workers, clock.halt)
        limits = self.distances * (1 + 1e-9) if limits is None else limits
        within = np.isfinite(self.distances) & (self.distances <= limits)
        self._pairs, none = where(within), np.full(len(sources), -1, np.int32)
        links = Elements(link_count, graph.forward.link, graph.backward.link, none, none)
        self._search = ShortRoutes(
            graph, (sources, targets, np.where(within, limits, 0)), links, workers, clock
        )

    def find(
        self, pairs: list[int] | None = None, without: BoolArray | None = None
    ) -> dict[int, tuple[int, ...]]:
        """The links of each pair that has a route."""
        without = np.zeros(self._link_count, np.bool_) if without is None else without
        routes = self._search.shortest(self._pairs if pairs is None else ints(pairs), without)
        return {
            pair: tuple(self._graph.forward.link[routes.arcs[place]].tolist())
            for place, pair in enumerate(routes.pair.tolist())
        }

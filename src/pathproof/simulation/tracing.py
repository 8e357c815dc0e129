"""The routes that an answer lists for its first pairs, as far as time and room allow."""

from collections.abc import Callable

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.model.areas import DROP_CAUSES
from pathproof.posing.posed import PosedQuestion
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.support.arrays import IntArray, ints
from pathproof.support.columnar import Coded, Field, among, runs

# So many pairs get their routes even if time has run out.
ALWAYS_TRACED = 100
_MOST_LINKS = 5_000_000


class Tracer:
    def __init__(
        self, question: PosedQuestion, workers: Workers, must_stop: Callable[[], bool] = lambda: False
    ) -> None:
        self._pairs, self._ids = question.pairs, question.network.node_ids
        self._workers, self._must_stop = workers, must_stop
        self.is_cut_short = False

    def routes(self, graph: RoutedGraph, pairs: IntArray, failed: Sets | None = None) -> Field:
        """The links of these pairs' routes, each with its own failures. The first pairs come first."""
        own = Sets.empty(len(pairs)) if failed is None else failed

        def trace(ranks: IntArray, must_stop: Callable[[], bool] = lambda: False) -> Sets:
            ends = self._pairs.take(pairs[ranks])
            return graph.links_of(
                graph.routes(ends.sources, ends.targets, self._workers, own.take(ranks), must_stop)
            )

        ranks = ints(np.arange(len(pairs)))
        if len(pairs) * graph.node_count > _MOST_LINKS:
            sample = trace(ranks[:: max(1, len(pairs) // 50)], self._must_stop)
            ranks = ranks[: max(ALWAYS_TRACED, int(_MOST_LINKS / max(1, sample.sizes.mean())))]
        routes = Sets.join([trace(ranks[:ALWAYS_TRACED]), trace(ranks[ALWAYS_TRACED:], self._must_stop)])
        self.is_cut_short |= len(ranks) < len(pairs) or (len(ranks) > ALWAYS_TRACED and self._must_stop())
        return runs(pairs[ranks], *routes.arrays)

    def drops(self, graph: RoutedGraph, pairs: IntArray, failed: Sets) -> dict[str, Field]:
        """In a domain, `dropped_at` and `dropped_for` of these pairs, each with its own failures."""
        if graph.domain is None:
            return {}
        ends = self._pairs.take(pairs)
        nodes, causes = graph.drops(ends.sources, ends.targets, self._workers, failed)
        return {
            "dropped_at": Coded(among(pairs, nodes, -1), [*self._ids, None]),
            "dropped_for": Coded(among(pairs, np.where(nodes < 0, -1, causes), -1), [*DROP_CAUSES, None]),
        }

    def note(self, notes: list[str]) -> None:
        if self.is_cut_short:
            notes.append("to save time and room, the answer lists the routes of fewer pairs than usual")

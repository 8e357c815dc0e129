"""One run of `degrade --routing`."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.model.result import UnbreakableRoute
from pathproof.questions.degrade.posed import Slowing
from pathproof.questions.degrade.problem import ROUNDING, DegradeProblem, EffortIncumbent
from pathproof.questions.degrade.routed import RoutedDegrade, TiedRoutes, tied_routes
from pathproof.questions.degrade.run import NOT_DECIDED, DegradeRun
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.simulation.routes import routed_graph
from pathproof.support.arrays import FloatArray, ints


class RoutedDegradeRun(DegradeRun):
    @cached_property
    def _routed(self) -> RoutedGraph:
        return routed_graph(self._question)

    @cached_property
    def _ties(self) -> list[TiedRoutes]:
        pairs = self._question.pairs
        return tied_routes(self._routed, pairs.sources, pairs.targets, on_nodes=self._question.on_nodes)

    def _distances(self, question: Slowing, delay: FloatArray) -> FloatArray:
        pairs, ties = question.pairs, self._ties
        if question.routing is not self._question.routing:
            ties = tied_routes(
                routed_graph(question), pairs.sources, pairs.targets, on_nodes=question.on_nodes
            )
        return np.array([tie.longest(delay)[0] for tie in ties])

    def _most_needed(self) -> float:
        """A tied route that is far shorter than the longest may be the cheapest to slow."""
        return float(self.thresholds[self._pairs].max(initial=0))

    def solve(self, method: Callable[[DegradeProblem, EffortIncumbent], None]) -> None:
        curves, limits = self._curves, self.thresholds * (1 - ROUNDING)

        def short_with(gains: FloatArray) -> dict[int, tuple[float, tuple[int, ...]]]:
            longest = {
                pair: self._ties[pair].longest(curves.at_rest + gains) for pair in self._pairs.tolist()
            }
            return {pair: found for pair, found in longest.items() if found[0] < limits[pair]}

        if short_with(curves.most_gain):
            stuck = short_with(np.minimum(curves.ceiling, 1e101))
            self._unbreakable = tuple(self._stuck(pair, *found) for pair, found in stuck.items())
            if not stuck:
                self._clock.give_up(NOT_DECIDED)
            return
        with Workers(self._threads) as workers:
            ties, thresholds = [self._ties[pair] for pair in self._pairs], self.thresholds[self._pairs]
            RoutedDegrade(ties, thresholds, curves, method, self._incumbent, workers, self._clock).solve()

    def _stuck(self, pair: int, length: float, route: tuple[int, ...]) -> UnbreakableRoute:
        graph, arcs, ids = self._routed, ints(route), self._question.network.node_ids
        nodes = tuple(ids[node] for node in [self._question.pairs.sources[pair], *graph.head[arcs]])
        return UnbreakableRoute(pair, nodes, tuple(graph.link[arcs].tolist()), length)

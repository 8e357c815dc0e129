"""The lengths and routes of a question's pairs, with `--routing` or without."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.shortest import ShortestRoutes
from pathproof.engine.sets import Sets
from pathproof.model.proof import Fact
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import BoolArray, FloatArray, where

if TYPE_CHECKING:
    from pathproof.engine.search.short_routes import Routes
    from pathproof.simulation.routed_graph import RoutedGraph

_Question = TypeVar("_Question", bound=PosedQuestion)

# An answer lists the routes of its first pairs, up to this many.
MOST_PAIRS_WITH_ROUTES = 50_000


def routed_graph(question: PosedQuestion, members: Sets | None = None) -> "RoutedGraph":
    """Without `--routing`, the metric is the length. `members` replace the question's elements."""
    from pathproof.simulation.routed_graph import RoutedGraph

    network, lengths, routing = question.network, question.lengths, question.routing
    members = question.failures.members if members is None else members
    if routing is None:
        return RoutedGraph.of(network, lengths, lengths, members)
    graph = RoutedGraph.of(
        network, routing, lengths, members, carries_transit=routing.carries_transit, lag=routing.lag
    )
    if (domain := routing.domain) is None:
        return graph
    from pathproof.simulation.domain import Domain

    in_core = domain.core_metrics.ravel()[graph.ways]
    return replace(graph, domain=Domain.of(domain.hierarchy, graph, in_core, domain.is_lan))


def distances(question: PosedQuestion, threads: int = 1) -> FloatArray:
    pairs = question.pairs
    with Workers(threads) as workers:
        if question.routing is not None:
            return routed_graph(question).measure(pairs.sources, pairs.targets, workers)[0]
        graph = Graph.of(question.network, question.lengths)
        return graph.distances(pairs.sources, pairs.targets, workers, np.zeros(1, np.bool_))


def with_limits_fixed(question: _Question, threads: int) -> _Question:
    return question.with_limits_fixed(lambda intact: distances(intact, threads))


def routes_taken(
    question: PosedQuestion, gone: BoolArray, graph: Graph | None = None
) -> dict[int, tuple[int, ...]]:
    """The links of each pair that has a route without the links that are `gone`."""
    network, pairs = question.network, question.pairs
    if question.routing is None:
        graph = (graph or Graph.of(network, question.lengths)).on_links(~gone)
        return ShortestRoutes(graph, network.link_count, pairs.sources, pairs.targets).find()
    routed = routed_graph(question, Sets.of_sizes([gone.sum()], network.node_count + where(gone)))
    routes = routed.links_of(routed.routes(pairs.sources, pairs.targets, Workers(1), np.zeros(1, np.int32)))
    return {pair: tuple(routes[pair].tolist()) for pair in where(routes.sizes > 0).tolist()}


def route_facts(graph: Graph, routes: "Routes") -> Iterator[Fact]:
    """As a proof cites them."""
    links, edges = graph.forward.link[routes.arcs.items].tolist(), routes.arcs.start.tolist()
    return (
        Fact("route", (pair, *links[edges[at] : edges[at + 1]]))
        for at, pair in enumerate(routes.pair.tolist())
    )

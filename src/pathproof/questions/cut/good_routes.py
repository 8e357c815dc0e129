"""The search for the routes that a cut must break: those within their pair's limit, and within any others."""

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.listed_routes import ListedRoutes
from pathproof.engine.search.short_routes import Elements, ShortRoutes
from pathproof.engine.search.ways import Ways
from pathproof.engine.solver.clock import Clock
from pathproof.posing.measures.measure import trip_along
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import FloatArray, IntArray, floats, ints
from pathproof.support.errors import InputError

_MOST_LISTED, _MOST_LINKS_LISTED = 200_000, 10_000_000


def good_routes(
    question: PosedQuestion,
    graph: Graph,
    pairs: tuple[IntArray, IntArray, FloatArray],
    elements: Elements,
    workers: Workers,
    clock: Clock,
    *,
    lists_all: bool = False,
) -> ShortRoutes | ListedRoutes:
    """`pairs` are the sources, the targets and the limits."""
    rows, arcs = question.side_constraints, graph.forward
    if not rows:
        return ShortRoutes(graph, pairs, elements, workers, clock)
    heads, way = (
        Ways.of(question.network).head,
        ints(2 * arcs.link + (arcs.head != question.network.targets[arcs.link])),
    )
    if all(row.only_grows for row in rows) and not lists_all:
        uses = floats(np.column_stack([row.total.by_step(heads)[way] for row in rows]))
        room = floats([[row.most - row.total.at(source) for row in rows] for source in pairs[0].tolist()])
        return ShortRoutes(
            graph, pairs, elements, workers, clock, resources=(uses, room.reshape(-1, len(rows)))
        )
    everyone = ints(np.arange(len(pairs[0])))
    routes = ShortRoutes(graph, pairs, elements, workers, clock).all(
        everyone, _MOST_LISTED, _MOST_LINKS_LISTED
    )
    if routes is None:
        raise InputError(
            "with --subject-to, this must list every route within the pairs' limits, and there are "
            f"over {_MOST_LISTED:,}. "
            "The default method lists none if each limit caps a sum or a maximum, or is a floor "
            "under a product or a minimum"
        )

    def is_good(route: int) -> bool:
        clock.check()
        trip = trip_along(way[routes.arcs[route]], pairs[0][routes.pair[route]], heads, walk=False)
        return all(row.holds(trip) for row in rows)

    return ListedRoutes(routes.take(ints(list(filter(is_good, range(len(routes)))))), elements)

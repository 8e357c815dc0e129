"""Finding which of 2,000 pairs have a short route, and each one's shortest, beside SciPy's Dijkstra."""

from collections.abc import Iterator
from functools import partial

import instances
import numpy as np
from measuring import in_turn, require_same
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from table import Row, faster

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Elements, ShortRoutes
from pathproof.engine.solver.clock import Clock
from pathproof.posing.lengths import Lengths
from pathproof.support.arrays import FloatArray, IntArray, ints


def ours(graph: Graph, sources: IntArray, targets: IntArray, limit: float, threads: int) -> FloatArray:
    """Measures every corridor, as `cut` does, and then traces the routes."""
    count, links = len(sources), graph.forward.link.max() + 1
    none = np.full(count, -1, np.int32)
    elements = Elements(links, graph.forward.link, graph.backward.link, none, none)
    with Workers(threads) as workers:
        search = ShortRoutes(graph, (sources, targets, np.full(count, limit)), elements, workers, Clock(None))
        routes = search.shortest(ints(np.arange(count)), np.zeros(links, np.bool_))
    lengths = np.full(count, np.inf)
    lengths[routes.pair] = routes.arcs.totals(graph.forward.length)
    return lengths


def peer(matrix: csr_array, sources: IntArray, targets: IntArray, limit: float) -> FloatArray:
    distinct, which = np.unique(sources, return_inverse=True)
    return dijkstra(matrix, indices=distinct, limit=limit)[which, targets]


def rows(_: instances.PublicData) -> Iterator[Row]:
    for name, threshold in (("h1", 10), ("rl1", 4), ("rl1", 6)):
        network, pairs = getattr(instances, name)()
        length = network.link_attributes["length"]
        graph = Graph.of(network, Lengths(length, length, "length", {}))
        first, head, arc_length = graph.forward.arrays
        matrix = csr_array((arc_length, head, first), shape=(network.node_count,) * 2)
        question = *ints(np.array(pairs, int).T), threshold * (1 + 1e-9)
        jobs = [partial(ours, graph, *question, threads) for threads in (1, 2)]
        title = f"{name}, 2,000 pairs, T = {threshold}"
        (one, theirs), values = in_turn([jobs[0], partial(peer, matrix, *question)], 3)
        require_same(title, *values)
        yield faster(f"{title}, one thread", one, "SciPy", theirs, 5)
        (one, two), values = in_turn(jobs, 41)
        require_same(title, *values)
        yield faster(f"{title}, two threads", two, "one thread", one, 1.6)

import math
import random

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_networks import all_routes, networks

from pathproof import Network
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Elements, ShortRoutes
from pathproof.engine.solver.clock import Clock
from pathproof.posing.lengths import measure_links
from pathproof.posing.policy import apply_policy
from pathproof.support.arrays import floats, ints

PAIR = ints([0])


def search_links(network, limit):
    """A search from node 0 to node 1 whose elements are the links."""
    graph = Graph.of(network, measure_links(apply_policy(network, []), "ms", None))
    elements = Elements(network.link_count, graph.forward.link, graph.backward.link, ints([-1]), ints([-1]))
    pairs = ints([0]), ints([1]), floats([limit])
    return ShortRoutes(graph, pairs, elements, Workers(1), Clock(math.inf)), elements


def links_of(routes, elements):
    rows = elements.of(routes)
    return [tuple(rows[route].tolist()) for route in range(len(rows))]


def within(network, limit):
    ms = network.link_attributes["ms"]
    return [links for _, links in all_routes(network, 0, 1) if sum(ms[list(links)]) <= limit]


@given(networks(), st.sampled_from([0.05, 2.05, 4.05]))
def test_every_short_route_is_listed_once(network, limit):
    search, elements = search_links(network, limit)
    assert sorted(links_of(search.all(PAIR, 10**6, 10**6), elements)) == sorted(within(network, limit))


@given(networks(), st.sampled_from([2.05, 4.05]), st.data())
def test_the_lightest_short_route_comes_first(network, limit, data):
    count = network.link_count
    weight = floats(data.draw(st.lists(st.sampled_from([0, 0.25, 0.5, 1]), min_size=count, max_size=count)))
    search, elements = search_links(network, limit)
    found = links_of(search.lighter_than_one(PAIR, weight, 5, disjoint=False), elements)
    light = {links: load for links in within(network, limit) if (load := sum(weight[list(links)])) < 1}
    assert set(found) <= set(light)
    assert [light[links] for links in found[:1]] == sorted(light.values())[:1]


@pytest.mark.parametrize("seed", range(40))
def test_on_dense_networks_the_search_from_the_target_hides_no_route(seed):
    """That search starts only after some work, so the tiny networks above never reach it."""
    chance = random.Random(seed)
    ends = [[chance.randrange(60) for _ in range(900)] for _ in range(2)]
    ms = [chance.randrange(10) for _ in range(900)]
    network = Network(range(60), *ends, directed=seed % 2 == 0, link_attributes={"ms": ms})
    search, elements = search_links(network, 12)
    graph, removed = network.to_networkx(), np.zeros(900, np.bool_)

    def distance():
        left = networkx.subgraph_view(graph, filter_edge=lambda tail, head, link: not removed[link])
        return networkx.single_source_dijkstra_path_length(left, "0", 12, "ms").get("1")

    while found := links_of(search.shortest(PAIR, removed), elements):
        assert sum(ms[link] for link in found[0]) == distance()
        removed[found[0][-1 if chance.random() < 0.7 else 0]] = True
    assert distance() is None
    _, _, blockers = search.probe(PAIR, floats(removed))
    removed[np.setdiff1d(np.flatnonzero(removed), blockers)] = False
    assert distance() is None

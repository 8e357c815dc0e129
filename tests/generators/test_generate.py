import itertools
from collections import Counter

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_networks import networks

from pathproof import InputError, draw_pairs, generate, read
from pathproof.generators import models


def assert_simple(network, link_count):
    graph = networkx.Graph(network.to_networkx())
    assert (graph.number_of_edges(), networkx.number_of_selfloops(graph)) == (link_count, 0)
    assert network.link_count == link_count
    return graph


@given(st.sampled_from(["erdos-renyi", "waxman", "preferential"]), st.integers(2, 150), st.data())
def test_a_network_has_the_size_asked_for(model, count, data):
    link_count = data.draw(st.integers(count - 1, count * (count - 1) // 2))
    network = generate(model, count, link_count, seed=data.draw(st.integers(0, 2**64 - 1)))
    assert networkx.is_connected(assert_simple(network, link_count)) or model == "erdos-renyi"
    assert 1 <= network.link_attributes["length"].min() <= network.link_attributes["length"].max() <= 10


@given(st.integers(2, 8), st.integers(2, 8), st.data())
def test_each_system_is_connected_and_so_is_the_whole(systems, size, data):
    most = systems * size * (size - 1) // 2 + systems * (systems - 1) // 2
    link_count = data.draw(st.integers(systems * size - 1, most))
    graph = assert_simple(generate("two-level", systems * size, link_count, systems=systems), link_count)
    parts = [[node for node in graph if graph.nodes[node]["system"] == system] for system in range(systems)]
    assert all(networkx.is_connected(graph.subgraph(part)) for part in [graph, *parts])


def test_waxman_links_thin_out_with_distance_as_the_model_says():
    chance = models.generator(0)
    points = chance.random_sample((4000, 2))
    links = models.waxman(points, 12_000, chance)
    apart = np.linalg.norm(points[:1000, None] - points[None, 1000:2000], axis=2)
    weight = np.exp(-apart / (0.2 * 2**0.5))
    expected = ((apart * weight).sum(0) / weight.sum(0)).mean()
    assert np.linalg.norm(points[links[:, 0]] - points[links[:, 1]], axis=1).mean() == pytest.approx(
        expected, rel=0.03
    )


def test_preferential_degrees_follow_the_power_law():
    network = generate("preferential", 30_000, 90_000)
    degrees = np.bincount(np.concatenate([network.sources, network.targets]))
    for least in (4, 10, 30):
        assert (degrees >= least).mean() == pytest.approx(3 * 4 / (least * (least + 1)), rel=0.12)


def test_a_seed_fixes_the_network(command, write):
    assert command("generate", "two-level", 60, 200, "--systems", 3, "--seed", 4, "-o", "net.graphml")[0] == 0
    assert read("net.graphml").hash == generate("two-level", 60, 200, systems=3, seed=4).hash
    assert generate("waxman", 60, 200, seed=4).hash != generate("waxman", 60, 200, seed=5).hash
    assert command("generate", "pairs", "net.graphml", 5, "--draw", "hl", "-o", "pairs.csv")[0] == 0
    assert command("cut", "net.graphml", "--pairs", "pairs.csv", "--stretch", 1, "--remove", "links")[0] == 0


@given(networks(), st.sampled_from(["RR", "HH", "HL", "LL"]), st.sampled_from([0, 0.25, 0.5, 0.75, 1]))
def test_exactly_the_pairs_of_the_right_degrees_can_be_drawn(network, draw, zeta):
    degree = Counter(map(str, [*network.sources, *network.targets]))
    top = max(degree.values())
    fits = {"R": lambda _: True, "H": lambda d: d >= zeta * top, "L": lambda d: d <= (1 - zeta) * top}
    key = tuple if network.directed else frozenset
    allowed = [
        pair
        for pair in itertools.permutations(network.node_ids, 2)
        if all(fits[letter](degree[end]) for letter, end in zip(draw, pair, strict=True))
    ]
    count = len(set(map(key, allowed)))
    with pytest.raises(InputError, match=f"form only {count}"):
        draw_pairs(network, count + 1, draw=draw, zeta=zeta)
    if count:
        drawn = draw_pairs(network, count, draw=draw, zeta=zeta)
        assert set(drawn) <= set(allowed)
        assert len(set(map(key, drawn))) == count


@pytest.mark.parametrize(
    ("arguments", "systems", "message"),
    [
        (("waxman", 10, 46), None, "from 9 to 45"),
        (("waxman", 10, 20), 2, "go together"),
        (("two-level", 10, 20), 3, "equal size"),
        (("two-level", 10, 22), 2, "at most 21 links"),
    ],
)
def test_impossible_sizes_are_refused(arguments, systems, message):
    with pytest.raises(InputError, match=message):
        generate(*arguments, systems=systems)

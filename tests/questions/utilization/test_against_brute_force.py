"""Loads in exact fractions, from a list of every route, for every scenario."""

import math
from unittest import mock

import pytest
from brute_loads import BruteForce
from hypothesis import given, settings
from hypothesis import strategies as st
from routed_networks import cases, places_of

from pathproof import Network, utilization, verify

VOLUMES = st.sampled_from([[1], [1, 2, 7], [0.1, 0.2, 0.3], [1e-9, 1, 1e12]])


def near(value):
    return pytest.approx(float(value), rel=1e-10, abs=0)


@given(cases(6, 9), VOLUMES, st.integers(0, 3), st.integers(1, 3), st.data())
def test_the_worst_loads_are_those_of_brute_force(case, volumes, up_to, threads, data):
    network = case.network
    pairs = st.lists(st.permutations(range(network.node_count)), min_size=1, max_size=8)
    traffic = [(*nodes[:2], data.draw(st.sampled_from(volumes))) for nodes in data.draw(pairs)]
    capacity = [data.draw(st.sampled_from([1, 3, 1e-6, math.inf])) for _ in range(network.link_count)]
    asked = {"routing": "igp", "capacity": capacity, "up_to": up_to, **case.failing}
    with mock.patch("pathproof.simulation.loads._ENTRIES_PER_PIECE", data.draw(st.sampled_from([1, 1000]))):
        answer, brute = utilization(network, traffic, **asked, threads=threads), BruteForce(case, traffic)
        assert answer.arcs == utilization(network, traffic, **asked, threads=1).arcs
    by_size = [[brute.loads(down) for down in case.scenarios(size)] for size in range(up_to + 1)]
    every = [loads for level in by_size for loads in level]
    assert (answer.status, answer.lost) == ("optimal", near(max(loads["lost"] for loads in every)))
    assert {key for loads in every for key in loads} - {"lost"} <= {
        (arc.link, int(arc.source)) for arc in answer.arcs
    }
    for arc in answer.arcs:
        key, size = (arc.link, int(arc.source)), capacity[arc.link]
        assert arc.load == near(every[0][key])
        assert arc.worst == near(max(loads[key] for loads in every) / size)
        down = places_of(arc.cause)
        assert arc.worst == near(brute.loads(down)[key] / size)
        over = [any(loads[key] / size > 1 + 1e-9 for loads in level) for level in by_size]
        assert arc.over_at == (over.index(True) if any(over) else None)
        parts = sorted((brute.loads(down, pair)[key] for pair in {row[:2] for row in traffic}), reverse=True)
        assert [each.volume for each in arc.demands] == [near(part) for part in parts[:3] if part]
    assert verify(network, answer, strict=True)


@settings(max_examples=settings().max_examples // 2)
@given(
    st.randoms(use_true_random=True), st.sampled_from(["links", "nodes,links", "groups"]), st.integers(2, 3)
)
def test_failures_that_are_taken_to_add_up_do_so_on_larger_networks(chance, remove, up_to):
    """On six nodes nearly all failures interact, so little is skipped."""
    count = 12 if up_to == 2 else 8
    ends = [(node, chance.randrange(node)) for node in range(1, count)]
    ends += [chance.sample(range(count), 2) for _ in range(count // 2)]
    network = Network(
        range(count),
        *zip(*ends, strict=True),
        node_attributes={
            "lan": [chance.random() < 0.2 for _ in range(count)],
            "srlg": chance.choices(["p", "q", ";", ";"], k=count),
        },
        link_attributes={
            "igp": chance.choices([1, 1, 2], k=len(ends)),
            "igp__back": chance.choices([1, 1, 2], k=len(ends)),
            "srlg": chance.choices([*"pqrstuv", "r;s", "t;u"], k=len(ends)),
        },
    )
    traffic = [
        (source, target, chance.randint(1, 9))
        for target in chance.sample(range(count), 2)
        for source in range(count)
    ]
    group = "srlg" if remove == "groups" else None
    answer = utilization(
        network, traffic, routing="igp", capacity=20, up_to=up_to, remove=remove, group=group
    )
    assert verify(network, answer, strict=True, time_limit=None)

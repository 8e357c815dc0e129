"""Each command across areas and levels, against plain routing tables for every scenario."""

import math
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_domains import random_domain, scenarios

from pathproof import assess, availability, protect, utilization, verify, whatif, worst
from pathproof.checker.plain_loads import PlainLoads
from pathproof.checker.plain_routing import PlainRouting
from pathproof.posing.posed import pose
from pathproof.posing.traffic import pose_traffic
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.whatif.question import WhatIfQuestion

MODEL = {"routing": "metric", "length": "ms"}
KINDS = ["links", "links", "nodes", "nodes,links", "groups"]


def on_random_domains(share):
    def decorate(test):
        test = given(st.randoms(use_true_random=True))(test)
        test = settings(max_examples=settings().max_examples // share)(test)
        return pytest.mark.parametrize("protocol", ["ospf", "isis"])(test)

    return decorate


def plain(network):
    return PlainRouting(pose(network, WhatIfQuestion.of(MODEL | {"all_pairs": True}), []))


def failing(chance):
    remove = chance.choice(KINDS)
    return {"remove": remove, "group": "srlg" if remove == "groups" else None}


def some_pairs(chance, network):
    routers = [node for node in range(network.node_count) if not network.node_attributes["lan"][node]]
    return [
        (source, target) for target in chance.sample(routers, 2) for source in routers if source != target
    ]


def or_inf(length):
    return math.inf if length is None else length


@on_random_domains(1)
def test_whatif(protocol, chance):
    network = random_domain(chance, protocol)
    links = chance.sample(range(network.link_count), chance.randrange(4))
    answer, graph = (
        whatif(network, all_pairs=True, **MODEL, down=[f"index:{link}" for link in links]),
        plain(network),
    )
    for pair in answer.pairs:
        ends = int(pair.source), int(pair.target)
        assert (ends, or_inf(pair.before), or_inf(pair.after)) == (
            ends,
            graph.distance(*ends),
            graph.distance(*ends, (), links),
        )
        assert (pair.dropped_at is None) == (pair.after is not None)
    assert verify(network, answer, strict=True)


@on_random_domains(4)
def test_assess(protocol, chance):
    network, asked = random_domain(chance, protocol), failing(chance)
    pairs, graph, up_to = some_pairs(chance, network), plain(network), 1 if "," in asked["remove"] else 2
    answer = assess(network, pairs, **MODEL, threshold=14, up_to=up_to, **asked)
    every = list(scenarios(network, asked["remove"], up_to))
    for pair in sorted(answer.pairs, key=lambda pair: pair.target):
        ends = int(pair.source), int(pair.target)
        found = [
            (size, graph.distance(*ends, nodes, links))
            for size, nodes, links in every
            if nodes.isdisjoint(ends)
        ]
        assert list(map(or_inf, pair.worst)) == [
            max(length for size, length in found if size <= most + 1) for most in range(up_to)
        ]
        assert pair.failures == min((size for size, length in found if length > 14), default=None)
        assert pair.single_points == (
            None if pair.failures == 0 else sum(size == 1 and length > 14 for size, length in found)
        )
    assert verify(network, answer).faults == ()


@on_random_domains(4)
def test_worst(protocol, chance):
    network, asked, ends_count = random_domain(chance, protocol), failing(chance), chance.random() < 0.5
    pairs, graph = some_pairs(chance, network), plain(network)
    most = {"nodes": 3, "groups": 3, "links": 2}.get(asked["remove"], 1)
    answer = worst(network, pairs, **MODEL, threshold=14, failures=most, allow_endpoints=ends_count, **asked)
    whole = [ends for ends in pairs if graph.distance(*ends) <= 14]
    harm = max(
        sum(
            graph.distance(*ends, nodes, links) > 14 for ends in whole if ends_count or nodes.isdisjoint(ends)
        )
        for _, nodes, links in scenarios(network, asked["remove"], most)
    )
    assert (answer.status, answer.value) == ("optimal", harm)
    for scenario in answer.scenarios:
        for pair in scenario.pairs:
            is_dropped = pair.after is None and not {pair.source, pair.target} & {*scenario.nodes}
            assert (pair.dropped_at is not None) == is_dropped
    assert verify(network, answer).faults == ()


@on_random_domains(6)
def test_availability(protocol, chance):
    network = random_domain(chance, protocol)
    pairs, graph = some_pairs(chance, network), plain(network)
    links, nodes = chance.sample(range(network.link_count), 5), chance.sample(range(network.node_count), 2)
    chances = {
        "link_failure": [0.3 * (link in links) for link in range(network.link_count)],
        "node_failure": [0.3 * (node in nodes) for node in range(network.node_count)],
    }
    answer = availability(network, pairs, **MODEL, threshold=14, **chances, precision=1e-12)
    for pair in answer.pairs:
        kept = 0
        for state in range(128):
            down = [
                [each for bit, each in enumerate(own, first) if state >> bit & 1]
                for own, first in ((nodes, 0), (links, 2))
            ]
            if graph.distance(int(pair.source), int(pair.target), *down) <= 14:
                kept += 0.3 ** state.bit_count() * 0.7 ** (7 - state.bit_count())
        assert (pair.low, pair.high) == pytest.approx((kept, kept), abs=1e-11)
    assert verify(network, answer).faults == ()


@on_random_domains(4)
def test_utilization(protocol, chance):
    network, asked = random_domain(chance, protocol), failing(chance)
    traffic = [(*ends, chance.randint(1, 9)) for ends in some_pairs(chance, network)]
    asked |= {
        "traffic": traffic,
        "routing": "metric",
        "capacity": 10,
        "up_to": 1 if "," in asked["remove"] else 2,
    }
    answer = utilization(network, **asked, threads=chance.choice([1, 2]))
    posed = pose_traffic(network, UtilizationQuestion.of(asked), [])
    loads = PlainLoads(posed, posed.question)
    every = [
        loads.loads(nodes, links) for _, nodes, links in scenarios(network, asked["remove"], asked["up_to"])
    ]
    assert answer.lost == pytest.approx(max(lost for _, lost in every))
    for arc in answer.arcs:
        assert arc.worst == pytest.approx(max(own[arc.link, int(arc.source)] for own, _ in every) / 10)
    assert verify(network, answer).faults == ()


@on_random_domains(6)
def test_protect(protocol, chance):
    network, survive = random_domain(chance, protocol), chance.choice([1, 2])
    graph, links = plain(network), range(network.link_count)
    pairs = [ends for ends in some_pairs(chance, network) if graph.distance(*ends) <= 14][:3] or [(0, 1)]
    prices = [chance.randint(1, 5) for _ in links]
    asked = {"threshold": 14, "remove": "links", "survive": survive, "price": prices, "certify": True}
    answer = protect(network, pairs, **MODEL, **asked)
    harmful = [
        down
        for _, _, down in scenarios(network, "links", survive)
        if any(graph.distance(*ends, (), down) > 14 for ends in pairs)
    ]
    useful = sorted(set().union(*harmful))
    plans = (set(plan) for size in range(len(useful) + 1) for plan in combinations(useful, size))
    valid = (plan for plan in plans if all(plan & down for down in harmful))
    assert answer.value == min((sum(prices[link] for link in plan) for plan in valid), default=None)
    assert answer.status == ("infeasible" if answer.value is None else "optimal")
    assert verify(network, answer, strict=True)

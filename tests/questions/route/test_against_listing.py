"""Every goal, beside listing all routes or walks and measuring each in exact arithmetic."""

import math
import statistics
from contextlib import contextmanager
from fractions import Fraction
from itertools import combinations, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_networks import SCALES, all_routes, networks

from pathproof import Network, iter_routes, route, verify
from pathproof.engine.search import in_order
from pathproof.questions.route import least_sum, run

COMBINE = {
    "sum": sum,
    "product": math.prod,
    "min": min,
    "max": max,
    "mean": statistics.mean,
    "variance": statistics.pvariance,
}
TRACTABLE = [("minimize", "sum"), ("maximize", "product"), ("maximize", "min"), ("minimize", "max")]
ALL_GOALS = [(sense, combiner) for combiner in COMBINE for sense in ("minimize", "maximize")]
VALUES = st.sampled_from([0.5, 0.1, 0.2, 0.3, 0.25, 1, 1, 0])


@st.composite
def valued_networks(draw, most_nodes=7, most_links=13, values=VALUES):
    """Nodes have `x`; links have `x` and `ms`. All but `ms` lie between 0 and 1."""
    bare = draw(networks(most_nodes, most_links))
    nodes, links = (
        draw(st.lists(values, min_size=n, max_size=n)) for n in (bare.node_count, bare.link_count)
    )
    return Network(
        bare.node_ids,
        bare.sources,
        bare.targets,
        directed=bare.directed,
        node_attributes={"x": nodes},
        link_attributes={"x": links, **bare.link_attributes},
    )


def measured(network, combiner, owner, nodes, links):
    kind, name = owner.split(".")
    column = (network.node_attributes if kind == "node" else network.link_attributes)[name]
    values = [Fraction(repr(float(column[place]))) for place in (set(nodes) if kind == "node" else links)]
    return COMBINE[combiner](values)


def indices(found):
    return tuple(link.index for link in found.links)


@pytest.mark.parametrize("owner", ["node.x", "link.x"])
@pytest.mark.parametrize(("sense", "combiner"), TRACTABLE)
@given(valued_networks(most_links=16), st.booleans())
def test_tractable_goals_give_every_route_in_the_documented_order(sense, combiner, owner, network, one_way):
    def may_step(link, tail, head):
        return not one_way or tail < head or network.link_attributes["ms"][link] >= 1

    sign = 1 if sense == "minimize" else -1
    expected = sorted(
        (sign * measured(network, combiner, owner, nodes, links), len(links), links)
        for nodes, links in all_routes(network, 0, 1, may_step)
    )
    question = {
        sense: f"{combiner}({owner})",
        "links_where": "prev.id < next.id or ms >= 1" if one_way else None,
    }
    answer = route(network, 0, 1, k=40, **question)
    assert [indices(found) for found in answer.routes] == [links for *_, links in expected[:40]]
    assert [found.value for found in answer.routes] == pytest.approx(
        [sign * each[0] for each in expected[:40]]
    )
    assert list(map(indices, islice(iter_routes(network, 0, 1, **question), 40))) == list(
        map(indices, answer.routes)
    )
    assert answer.status == ("optimal" if expected else "infeasible")
    verdict = verify(network, answer)
    assert (verdict.faults, verdict.unchecked) == ((), ())


@pytest.mark.parametrize("owner", ["node.x", "link.x"])
@pytest.mark.parametrize(("sense", "combiner"), TRACTABLE)
@given(
    valued_networks(most_nodes=9, most_links=18), st.lists(st.integers(0, 20), min_size=1), st.integers(0, 1)
)
def test_ranking_within_balls_changes_no_route_and_no_place(sense, combiner, owner, network, sizes, target):
    def listed():
        routes = iter_routes(network, 0, target, **{sense: f"{combiner}({owner})"})
        return list(map(indices, islice(routes, 40)))

    target |= owner == "link.x"  # a route with no links has no weakest one
    expected = listed()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(in_order, "_ball_sizes", lambda *_: sorted(sizes))
        assert listed() == expected


@given(networks(most_links=16, lengths=st.sampled_from([1e-9, 1e-3, 2e-3, 1, 3e9, 0])))
def test_lengths_far_apart_lose_no_route(network):
    expected = sorted(measured(network, "sum", "link.ms", *each) for each in all_routes(network, 0, 1))
    answer = route(network, 0, 1, minimize="sum(ms)", k=10_000)
    assert [found.value for found in answer.routes] == pytest.approx(expected, rel=1e-11, abs=0)
    assert len(set(map(indices, answer.routes))) == len(expected)


@contextmanager
def only(means):
    """Small networks never get past the cheapest means, unless those are taken away."""
    with pytest.MonkeyPatch.context() as patch:
        if means != "all":
            patch.setattr(run.RouteRun, "_sift", lambda _: None)
            patch.setattr(run, "search_labels", lambda *_: False)
        if means == "program":
            patch.setattr(least_sum.LeastSum, "_search", lambda *_: None)
            patch.setattr(least_sum.LeastSum, "_try_walks", lambda *_: None)
            patch.setattr(least_sum, "_MOST_MOVES", 3)
        yield


LIMITS = st.lists(
    st.tuples(
        st.sampled_from(["sum", "product", "min", "max", "mean"]),
        st.sampled_from(["node.x", "link.x"]),
        st.sampled_from(["<=", ">="]),
        st.sampled_from(["0.3", "0.5", "1", "0.05", "1.5", "0"]),
    ),
    max_size=2,
)
COUNTS = st.sampled_from([(None, None), (None, None), (3, None), (4, None), (None, 3), (4, 4), (2, 5)])


def check(network, goal, candidates, counts, limits, k, **options):
    sense, combiner, owner = goal

    def is_allowed(nodes, links):
        return (counts[0] or 0) <= len(set(nodes)) <= (counts[1] or 99) and all(
            (measured(network, how, of, nodes, links) - Fraction(number)) * (1 if way == "<=" else -1) <= 0
            for how, of, way, number in limits
        )

    values = [measured(network, combiner, owner, *each) for each in candidates if is_allowed(*each)]
    answer = route(
        network,
        0,
        options.pop("target", 1),
        **{sense: f"{combiner}({owner})"},
        k=k,
        min_nodes=counts[0],
        max_nodes=counts[1],
        subject_to=[f"{how}({of}) {way} {number}" for how, of, way, number in limits],
        **options,
    )
    assert answer.status == ("optimal" if values else "infeasible")
    assert [found.value for found in answer.routes] == pytest.approx(
        sorted(values, reverse=sense == "maximize")[:k], rel=1e-8
    )
    assert verify(network, answer).faults == ()


@pytest.mark.parametrize("means", ["all", "search", "program"])
@pytest.mark.parametrize("combiner", COMBINE)
@given(
    valued_networks(),
    st.sampled_from(["minimize", "maximize"]),
    st.sampled_from(["node.x", "link.x"]),
    COUNTS,
    LIMITS,
    st.integers(1, 3),
)
def test_any_goal_under_any_limits(means, combiner, network, sense, owner, counts, limits, k):
    with only(means):
        check(network, (sense, combiner, owner), all_routes(network, 0, 1), counts, limits, k)


def shortest_walks(network, target):
    """For each set of nodes that a walk can visit, the walk with the least `ms`."""
    steps = [
        (link, *ends)
        for link, ends in enumerate(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
    ]
    steps += [] if network.directed else [(link, head, tail) for link, tail, head in steps]
    best = {(0, frozenset([0])): (0, ())}
    queue = list(best)
    for node, nodes in queue:
        length, links = best[node, nodes]
        for link, tail, head in steps:
            state, longer = (head, nodes | {head}), length + measured(network, "sum", "link.ms", (), [link])
            if tail == node != head and longer < best.get(state, (math.inf,))[0]:
                best[state] = longer, (*links, link)
                queue.append(state)
    return [(nodes, links) for (node, nodes), (_, links) in best.items() if node == target]


WALK_GOALS = [(*goal, "node.x") for goal in ALL_GOALS] + 4 * [("minimize", "sum", "link.ms")]
WALK_LIMITS = st.sampled_from([[], [], [("sum", "link.ms", "<=", "4")], [("mean", "node.x", ">=", "0.3")]])


@pytest.mark.parametrize("means", ["all", "program"])
@given(
    valued_networks(6, 10),
    st.sampled_from(WALK_GOALS),
    COUNTS,
    WALK_LIMITS,
    st.integers(1, 3),
    st.integers(0, 1),
)
def test_walks_pay_for_each_node_once(means, network, goal, counts, limits, k, target):
    with only(means):
        check(network, goal, shortest_walks(network, target), counts, limits, k, walk=True, target=target)


@pytest.mark.parametrize("means", ["all", "program"])
@pytest.mark.parametrize("walk", [False, True])
@given(
    st.data(),
    valued_networks(6, 10, SCALES),
    st.sampled_from([goal for goal in ALL_GOALS if "product" not in goal]),
    st.integers(1, 2),
)
def test_values_of_any_scale(means, walk, data, network, goal, k):
    """The limit lies a hair to either side of what some route measures."""
    if not (candidates := shortest_walks(network, 1) if walk else all_routes(network, 0, 1)):
        return
    owners = st.sampled_from(["node.x"] if walk else ["node.x", "link.x"])
    how, of = data.draw(st.sampled_from(["sum", "mean", "max"])), data.draw(owners)
    near = measured(network, how, of, *data.draw(st.sampled_from(candidates)))
    number = repr(float(near) * data.draw(st.sampled_from([1 - 3.7e-8, 1 + 3.7e-8])))
    limits = [(how, of, data.draw(st.sampled_from(["<=", ">="])), number)]
    with only(means):
        check(network, (*goal, data.draw(owners)), candidates, (None, None), limits, k, walk=walk)


@given(valued_networks(8, 12))
def test_the_walk_through_the_most_nodes(network):
    most = max((len(nodes) for nodes, _ in shortest_walks(network, 1)), default=None)
    assert route(network, 0, 1, maximize="distinct(node.id)", walk=True).value == most


@given(valued_networks(6, 9))
def test_barriers_are_a_smallest_cut_and_nearest_a_smallest_opening(network):
    answer = route(network, 0, 1, nodes_where="x > 0.2 or id in ('0', '1')", links_where="x > 0.2 and ms < 3")
    nodes, links = network.node_attributes, network.link_attributes
    barred = [
        {("node", at) for at in on if at > 1 and nodes["x"][at] <= 0.2}
        | {("link", at) for at in by if links["x"][at] <= 0.2 or links["ms"][at] >= 3}
        for on, by in all_routes(network, 0, 1)
    ]
    if not barred or not all(barred):
        assert not answer.barriers
        return

    def named(barriers):
        return {("link", each.link.index) if each.link else ("node", int(each.node)) for each in barriers}

    assert all(named(answer.barriers) & each for each in barred)
    smaller = combinations(set().union(*barred), len(answer.barriers) - 1)
    assert not any(all(each.intersection(cut) for each in barred) for cut in smaller)
    assert named(answer.nearest) in barred
    assert len(answer.nearest) == min(map(len, barred))
    for each in answer.barriers:
        assert not each.link or each.clause == ("x > 0.2" if links["x"][each.link.index] <= 0.2 else "ms < 3")

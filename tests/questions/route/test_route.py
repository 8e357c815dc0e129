import random
import re
from itertools import islice

import networkx
import pytest

from pathproof import InputError, Network, iter_routes, read, route, verify


@pytest.mark.parametrize(
    ("question", "values"),
    [
        ({}, [2, 2, 2]),
        ({"minimize": "0.5 * sum(ms) + sum(price) * 2"}, [12, 13, 15]),
        ({"minimize": "sum(link.ms) / 2 - sum(node.price)"}, [-6, -3, 1]),
        ({"maximize": "-sum(ms)"}, [-2, -4, -10]),
        ({"maximize": "product(1 / price) * product(1 / ms)"}, [1 / 5, 1 / 12, 1 / 50]),
        ({"minimize": "variance(price)"}, [2 / 9, 8 / 9, 32 / 9]),
        ({"minimize": "sum(price)", "subject_to": "3 <= sum(ms) <= 9"}, [5]),
        ({"minimize": "sum(price)", "subject_to": ["4 >= sum(ms)", "max(price) == 5"]}, [7]),
        ({"maximize": "distinct(node.id)", "walk": True, "k": 1, "subject_to": "max(node.price) <= 4"}, [4]),
    ],
)
def test_goals_and_limits(three_ways, question, values):
    assert [
        each.value for each in route(three_ways, "s", "t", **{"k": 3} | question).routes
    ] == pytest.approx(values)


@pytest.mark.parametrize("seed", range(6))
def test_long_routes_on_a_real_network_agree_with_networkx(seed):
    network = read("topohub:topozoo/TataNld")
    source, target = random.Random(seed).sample(network.node_ids, 2)
    graph = networkx.Graph(network.to_networkx())
    peer = islice(networkx.shortest_simple_paths(graph, source, target, "dist"), 60)
    answer = route(network, source, target, minimize="sum(dist)", k=60)
    expected = [networkx.path_weight(graph, nodes, "dist") for nodes in peer]
    assert [each.value for each in answer.routes] == pytest.approx(expected)


def test_the_iterator_is_lazy_and_warns_of_notes(three_ways):
    ends = [(one, other) for one in range(60) for other in range(one)]
    clique = Network(range(60), *zip(*ends, strict=True))
    assert [len(each.links) for each in islice(iter_routes(clique, 0, 1), 60)] == [1, *[2] * 58, 3]
    with pytest.warns(UserWarning, match="drops 1 node"):
        iter_routes(three_ways, "s", "t", nodes_where="country == 'DE'")
    with pytest.raises(InputError, match="can be iterated"):
        iter_routes(three_ways, "s", "t", minimize="mean(ms)")


@pytest.mark.parametrize(
    ("question", "said"),
    [
        ({"nodes_where": "price > 1 and price < 9"}, ["the policy bars 's' and 't'", "node s  price > 1"]),
        (
            {"nodes_where": "country == 'DE'", "links_where": "ms > 1"},
            ["== 'DE' (a value is missing)", "ms > 1"],
        ),
        ({"links_where": "prev.price >= next.price"}, ["link 0 (s to a)  prev.price >= next.price"]),
        ({"min_nodes": 4}, ["none with at least 4 nodes"]),
    ],
)
def test_no_route_comes_with_the_reason(three_ways, question, said):
    answer = route(three_ways, "s", "t", **question)
    assert answer.status == "infeasible"
    assert [words for words in said if words not in str(answer)] == []
    assert verify(three_ways, answer)


def test_a_hard_goal_stops_with_a_route_and_a_bound(timer):
    network = read("topohub:backbone/europe")
    answer = route(
        network,
        "1308",
        "808",
        maximize="variance(dist)",
        progress=timer.runs_out_once(lambda best: best.value and best.bound),
    )
    assert (answer.status, answer.proven) == ("feasible", 0)
    assert answer.value < answer.bound
    assert verify(network, answer, time_limit=0)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"minimize": "ms"}, "as in sum(link.ms)"),
        ({"minimize": "avg(ms)"}, "did you mean 'mean'"),
        ({"minimize": "sum(ms) + max(ms)"}, "only sum and distinct can be weighted"),
        ({"minimize": "sum(link.ms + node.price)"}, "mixes nodes and links"),
        ({"minimize": "sum(id)"}, "write node.id or link.id"),
        ({"minimize": "sum(ms - 2)"}, "negative at link 0"),
        ({"maximize": "product(ms)"}, "not between 0 and 1 at link 2"),
        ({"maximize": "mean(1 / (ms - 1))"}, "infinite at link 0"),
        ({"minimize": "sum(ms)", "maximize": "sum(ms)"}, "not both"),
        ({"minimize": 3}, "must be text"),
        ({"maximize": "sum(ms)", "walk": True}, "going round in circles"),
        ({"subject_to": "sum(ms) < 4"}, "written with <=, >= or =="),
        ({"subject_to": "sum(ms)"}, "expected a comparison"),
        ({"subject_to": "sum(ms) <= sum(price)"}, "compare one total with a number"),
        ({"subject_to": "variance(ms) <= 1"}, "not a limit"),
        ({"min_nodes": 5, "max_nodes": 4}, "more than max-nodes"),
        ({"k": 0}, "k must be a whole number from 1"),
        ({"target": "s", "minimize": "mean(ms)"}, "has no links"),
    ],
)
def test_a_bad_question_is_refused(three_ways, question, message):
    with pytest.raises(InputError, match=re.escape(message)):
        route(three_ways, **{"source": "s", "target": "t"} | question)

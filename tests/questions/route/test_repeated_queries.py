import pickle
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from routed_networks import cases

from pathproof import InputError, Network, route


@pytest.mark.parametrize("limits", [None, ["sum(link.igp) + sum(node.lan) <= 4", "max(link.ms) <= 3"]])
@given(cases(7, 14))
def test_a_later_query_gives_what_a_first_one_would(limits, case):
    asked = {"minimize": "sum(link.ms) + sum(node.lan)", "nodes_where": "not overload", "subject_to": limits}
    for pair in permutations(case.network.node_ids, 2):
        later, first = (
            route(each, *pair, **asked) for each in (case.network, pickle.loads(pickle.dumps(case.network)))
        )
        assert later.to_dict() | {"seconds": 0} == first.to_dict() | {"seconds": 0}


def test_an_array_that_has_changed_is_read_again_and_a_truth_is_no_count():
    ring, allowed = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0]), np.ones(4)
    assert route(ring, "a", "b", links_where=allowed).value == 1
    allowed[0] = 0
    assert route(ring, "a", "b", links_where=allowed).value == 3
    route(ring, "a", "b", k=1)
    with pytest.raises(InputError, match="whole number"):
        route(ring, "a", "b", k=True)


def test_a_list_of_limits_that_has_changed_is_read_again(three_ways):
    limits = ["sum(link.ms) <= 20"]
    assert route(three_ways, "s", "t", minimize="sum(link.ms)", subject_to=limits).value == 2
    limits.append("sum(link.ms) >= 3")
    assert route(three_ways, "s", "t", minimize="sum(link.ms)", subject_to=limits).value == 4


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("lengths", [[1], [0, 1, 2], [1e-9, 1, 3e9], [0.1, 0.2, 0.3, 7.7]])
def test_landmarks_change_no_route(directed, lengths):
    draw = np.random.RandomState(len(lengths))
    network = Network(
        range(40),
        *draw.randint(0, 40, (2, 90)),
        directed=directed,
        link_attributes={"ms": draw.choice(lengths, 90)},
    )
    for pair in list(permutations(network.node_ids, 2))[::3]:
        later, first = (
            route(each, *pair, minimize="sum(link.ms)")
            for each in (network, pickle.loads(pickle.dumps(network)))
        )
        assert later.routes == first.routes
    assert vars(network)["_last_route"].question.kept["one route"]._effort_for_landmarks == np.inf

"""Single rules of posing that the comparisons with brute force share or seldom meet."""

import pytest

from pathproof import Network, whatif

LINE = Network("abc", [0, 1], [1, 2], node_attributes={"lan": [0, 1, 0]}, link_attributes={"ms": [0.1, 0.2]})


def test_a_route_that_is_over_its_limit_only_by_rounding_keeps_it():
    assert [whatif(LINE, [("a", "c")], length="ms", threshold=limit).value for limit in (0.3, 0.2999999)] == [
        0,
        1,
    ]


def test_a_lan_is_no_end_of_all_pairs():
    assert [(pair.source, pair.target) for pair in whatif(LINE, all_pairs=True).pairs] == [("a", "c")]


@pytest.mark.parametrize("routing", [None, "1"])
@pytest.mark.parametrize("down", [{"down": "a"}, {"down": "c"}, {"down_link": [("b", "a")]}])
def test_a_link_is_down_with_either_end_and_by_its_ends_in_either_order(routing, down):
    assert whatif(LINE, [("a", "c")], routing=routing, **down).pairs[0].after is None


def test_the_longest_tied_route_may_lead_through_several_free_links():
    # From b, the free links to c and on to d tie with the direct one, and are longer.
    links = {"igp": [1, 1, 0, 0, 1], "ms": [1, 1, 5, 5, 1]}
    network = Network("abcde", [0, 1, 1, 2, 3], [1, 4, 2, 3, 4], directed=True, link_attributes=links)
    assert whatif(network, [("a", "e")], routing="igp", length="ms").pairs[0].after == 12


def test_all_pairs_go_both_ways_if_only_the_metric_depends_on_direction():
    network = Network("ab", [0], [1], link_attributes={"igp": [1], "igp__back": [2]})
    assert [len(whatif(network, all_pairs=True, routing=routing).pairs) for routing in ("1", "igp")] == [1, 2]

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pathproof import InputError, Network, verify, whatif
from pathproof.posing.whole_metrics import in_whole_units


@given(
    st.lists(st.fractions(Fraction(1, 12), 50, max_denominator=12), min_size=1, max_size=8),
    st.sampled_from([1, 0.1, 1e-90, 1e90, math.pi]),
)
def test_fractions_keep_their_ratios_exactly(fractions, scale):
    metrics = np.array([float(each) * scale for each in fractions])
    whole, unit = in_whole_units(metrics, 8, 2.0**50)
    assert [Fraction(each) / Fraction(whole[0]) for each in whole] == [
        each / fractions[0] for each in fractions
    ]
    assert whole * unit == pytest.approx(metrics, rel=1e-12)


@given(st.lists(st.floats(1, 1e6), min_size=1, max_size=8))
def test_any_metrics_become_whole_and_keep_their_order(values):
    whole, unit = in_whole_units(np.array([*sorted(values), 0, math.inf]), 8, 2.0**50)
    assert (list(whole[-2:]), np.any(whole[:-2] % 1), np.all(np.diff(whole[:-2]) >= 0)) == (
        [0, math.inf],
        False,
        True,
    )
    assert whole[:-2] * unit == pytest.approx(sorted(values), rel=3e-9)


def both_ways(metrics, lengths, ends):
    network = Network("sat", *ends, link_attributes={"igp": metrics, "ms": lengths})
    answer = whatif(network, [("s", "t"), ("t", "s")], routing="igp", length="ms")
    assert verify(network, answer).faults == ()
    return [pair.after for pair in answer.pairs]


def test_nearness_does_not_chain():
    assert both_ways([1 + 1.5e-9, 1 + 0.8e-9, 1], [100, 2, 1], ([0] * 3, [2] * 3)) == [2, 2]


def test_a_tie_is_the_same_from_either_end():
    ends = [0, 1, 1], [1, 2, 2]
    assert both_ways([999_999_999, 10, 11], [1, 1, 100], ends) == [2, 2]
    assert both_ways([4e9, 1, 2], [1, 1, 100], ends) == [2, 2]
    with pytest.raises(InputError, match="reach 4000000000 in steps of 1"):
        both_ways([4e9, 10, 11], [1, 1, 100], ends)


def test_a_chain_of_free_links_ties_with_the_route_beside_it():
    links = {"igp": [0, 0, 0, 5, 5, 5], "ms": [1, 1, 1, 9, 1, 1]}
    network = Network("sabct", [0, 1, 2, 3, 0, 1], [1, 2, 3, 4, 4, 4], directed=True, link_attributes=links)
    answer = whatif(network, [("s", "t")], routing="igp", length="ms")
    assert (answer.pairs[0].after, answer.pairs[0].metric, verify(network, answer).faults) == (12, 5, ())


def test_a_circle_of_free_links_is_refused():
    network = Network("abc", [0, 1, 2], [1, 2, 0], directed=True)
    with pytest.raises(InputError, match="round a circle"):
        whatif(network, all_pairs=True, routing=0)

"""`--all-pairs` gives what listing every ordered pair gives, whichever part has a direction."""

from itertools import permutations
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_networks import networks

from pathproof import Network, assess, cut, verify, whatif, worst

SMALL = st.sampled_from([0, 1, 5])


@st.composite
def lopsided(draw):
    """The lengths are the same both ways, but the jitter and the traffic need not be."""
    bare = draw(networks(5, 7))

    def column(count):
        return draw(st.lists(SMALL, min_size=count, max_size=count))

    return Network(
        bare.node_ids,
        bare.sources,
        bare.targets,
        node_attributes={"sends": column(bare.node_count), "takes": column(bare.node_count)},
        link_attributes={
            **bare.link_attributes,
            "jitter": column(bare.link_count),
            "jitter__back": column(bare.link_count),
        },
    )


@given(
    lopsided(), st.sampled_from(["prev.sends * next.takes", "prev.sends", "0.1 * prev.sends * next.sends"])
)
def test_weights(network, weight):
    asked = {"weight": weight, "remove": "links", "length": "ms", "stretch": 1.2, "threads": 1}
    answer, both = (
        worst(network, all_pairs=True, **asked),
        worst(network, list(permutations(network.node_ids, 2)), **asked),
    )
    is_even = all(
        eval_weight(network, weight, one, other) == pytest.approx(eval_weight(network, weight, other, one))
        for one, other in permutations(range(network.node_count), 2)
    )
    assert answer.value * (2 if is_even else 1) == pytest.approx(both.value)
    assert verify(network, answer).faults == ()


def eval_weight(network, weight, source, target):
    sends, takes = network.node_attributes["sends"], network.node_attributes["takes"]
    return sends[source] * (takes[target] if "takes" in weight else sends[target] if "*" in weight else 1)


@given(
    lopsided(),
    st.sampled_from(["sum(jitter) <= 2", "max(jitter) <= 1", "min(jitter) <= 0", "sum(prev.sends) <= 1"]),
)
def test_limits(network, limit):
    asked = {"subject_to": limit, "remove": "links", "length": "ms", "threshold": 3, "threads": 1}
    answer = cut(network, all_pairs=True, **asked)
    assert answer.value == cut(network, list(permutations(network.node_ids, 2)), **asked).value
    assert verify(network, answer).faults == ()


def test_verify_does_not_repeat_a_fault_in_posing():
    network = Network("ab", [0], [1], link_attributes={"ms": [1], "ms__back": [9]})
    with mock.patch("pathproof.posing.posed._routes_depend_on_direction", return_value=False):
        answer = whatif(network, all_pairs=True, length="ms", threshold=5)
        assert (answer.value, verify(network, answer).valid) == (0, False)
    with mock.patch("pathproof.posing.posed.TOLERANCE", 1):
        answer = whatif(network, all_pairs=True, length="ms", threshold=5)
        assert (answer.value, verify(network, answer).valid) == (0, False)


@pytest.mark.parametrize("limit", [{"threshold": 5}, {"stretch": 2}])
@pytest.mark.parametrize(
    ("old", "new", "worse"), [((10, 1), (10, 10), "b"), ((1, 10), (10, 10), "a"), ((1, 1), (1, 10), "b")]
)
def test_a_baseline_is_held_to_both_directions(limit, old, new, worse):
    def study(lengths, **more):
        network = Network("ab", [0], [1], link_attributes={"ms": lengths[:1], "ms__back": lengths[1:]})
        return assess(network, all_pairs=True, length="ms", up_to=1, **limit, **more)

    found = study(new, baseline=study(old))
    assert (found.baseline.passed, found.baseline.gone) == (False, ())
    assert [found.pairs[change.pair].source for change in found.baseline.worse] == [worse]

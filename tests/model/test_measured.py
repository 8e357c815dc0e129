"""Units, and the other words of the terminal that an operator reads first."""

import pytest

from pathproof import InputError, Network, assess, diff, load, protect, verify, whatif

RING = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5], "w": [1, 1, 5, 5]})
PAIR = [("a", "c")]


def test_lengths_and_prices_carry_their_units_and_keep_them_when_saved(tmp_path):
    assert "limit (ms)" in str(whatif(RING, PAIR, length="ms", threshold=4, down=["b"]))
    plan = protect(RING, PAIR, length="w", threshold=4, remove="links", price=7, unit="km", currency="CHF")
    plan.save(tmp_path / "plan.json")
    for text in (str(plan), str(load(tmp_path / "plan.json"))):
        assert "At a price of 14 CHF" in text
        assert "is at 10 km, over its limit of 4 km" in text
    assert verify(RING, plan).valid
    longer = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [2, 1, 5, 5]})
    assert "after (ms)" in str(diff(RING, longer, PAIR, length="ms"))
    with pytest.raises(InputError, match="currency must be text"):
        protect(RING, PAIR, currency=3)


@pytest.mark.parametrize(
    ("require", "sentence"), [(2, "N-1 is met: no link failure breaks a pair."), (3, "N-2 is not met.")]
)
@pytest.mark.parametrize("up_to", [None, 2])
def test_without_a_limit_an_assessment_is_about_connectivity(require, sentence, up_to):
    found = assess(RING, all_pairs=True, remove="links", require=require, up_to=up_to)
    assert (found.value, sentence in str(found), verify(RING, found).valid) == (2, True, True)


def test_whatif_adds_up_the_weight_of_the_broken_pairs_and_ranks_by_it():
    pairs = [("a", "c"), ("a", "b"), ("a", "d")]
    found = whatif(RING, pairs, length="ms", stretch=1.5, down_link=[("a", "b")], weight=[7, 2, 90])
    assert (found.broken_weight, found.total_weight) == (9, 99)
    assert [pair.weight for pair in found.pairs] == [7, 2, 90]
    assert verify(RING, found).valid

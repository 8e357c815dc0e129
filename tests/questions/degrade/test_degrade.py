import re

import numpy as np
import pytest
from tampering import tampered

from pathproof import InputError, Network, degrade, load, read, verify
from pathproof.posing.language.scope import Scope
from pathproof.questions.degrade.response import Response
from pathproof.support.arrays import ints

LINE = Network("sat", [0, 1], [1, 2], link_attributes={"k": [1, 2], "gap": [1, None]})
PAIR = [("s", "t")]


@pytest.mark.parametrize(
    ("response", "threshold", "value"),
    [
        ("k * effort", 8, 3),
        ("sqrt(effort)", 8, 18),
        ("effort ** 2", 11, 3),
        ("2 * floor(effort)", 7, 3),
        ("0.1 * floor(effort)", 2.3, 3),
        ("3 if effort >= k else 0", 8, 3),
        ("min(effort, 2)", 6, 4),
        ("1 / (1 - effort)", 13, 0.9),
        ("1 / (1 - effort) ** 2", 103, 0.9),
        ("-log(1 - effort)", 3, 1 - np.exp(-1)),
        ("1 - exp(-effort)", 3, 2 * np.log(2)),
        ("log(1 + effort)", 102, 2 * np.exp(50)),
        ("1e-9 * effort", 8, 6e9),
        ("3e9 * sqrt(effort)", 8, 2e-18),
    ],
)
def test_totals_worked_out_by_hand(response, threshold, value):
    answer = degrade(LINE, PAIR, threshold=threshold, response=response, time_limit=None)
    assert (answer.status, answer.value) == ("optimal", pytest.approx(value, rel=1e-4, abs=0))
    assert answer.bound <= value * (1 + 1e-9)
    assert verify(LINE, answer).faults == ()


@pytest.mark.parametrize(
    ("response", "concave", "convex"),
    [
        ("k * effort / 3", True, True),
        ("sqrt(effort) + log(1 + k * effort)", True, False),
        ("1 - exp(-effort)", True, False),
        ("1 - 0.5 ** effort", True, False),
        ("effort / (k + effort)", True, False),
        ("min(effort, 2)", True, False),
        ("effort / (k - effort)", False, True),
        ("1 / (k - effort)", False, True),
        ("max(effort - 1, 0) ** 2", False, True),
        ("effort ** 2 / (1 + effort ** 2)", False, False),
        ("floor(effort)", False, False),
        ("min(effort ** 2, 4)", False, False),
    ],
)
def test_the_shape_is_read_from_the_structure(response, concave, convex):
    shape = Response(response, Scope(LINE, "link"), ints([0, 1])).shape
    assert (shape.concave.all(), shape.convex.all()) == (concave, convex)


def test_efforts_are_ranked_with_lengths_before_and_after(three_ways):
    answer = degrade(three_ways, PAIR, length="ms", threshold=5, response="effort * (1 + index)")
    assert [(each.index, each.effort, each.before, each.after) for each in answer.efforts] == [
        pytest.approx((1, 1.5, 1, 4)),
        pytest.approx((3, 0.25, 2, 3)),
    ]


def test_on_nodes_the_ends_add_no_delay(three_ways, tmp_path):
    answer = degrade(three_ways, PAIR, length="ms", threshold=5, on="nodes")
    assert [(each.node, round(each.effort, 6)) for each in answer.efforts] == [("a", 3), ("b", 1)]
    answer.save(tmp_path / "answer.json")
    assert load(tmp_path / "answer.json") == answer


def test_a_limit_out_of_reach_shows_the_route():
    answer = degrade(LINE, PAIR, threshold=9, response="min(effort, 2)")
    assert (answer.status, answer.unbreakable[0].nodes, answer.unbreakable[0].length) == (
        "infeasible",
        tuple("sat"),
        6,
    )
    assert "can be brought" in verify(LINE, tampered(answer, "query.threshold", 6)).faults[0]


def test_the_published_method_says_that_it_stops_short():
    answer = degrade(LINE, PAIR, threshold=8, response="sqrt(effort)", method="threshold", slack=0.5)
    assert (answer.status, answer.slack) == ("feasible", 0.5)
    assert answer.pairs[0].after >= 7.5
    assert answer.ratio == pytest.approx((np.log(6 / 0.5) + 1) / 0.9 * 1.02)
    assert "but not to the limit itself" in str(answer)


def test_a_hard_shape_stops_with_efforts_and_a_bound(timer):
    network = read("topohub:sndlib/germany50")
    answer = degrade(
        network,
        demands=True,
        stretch=3,
        length="dist / 50",
        response="effort ** 3",
        progress=timer.runs_out_once(lambda best: best.value),
    )
    assert answer.bound <= answer.value
    assert verify(network, answer, time_limit=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"response": "1 / (1 + effort)"}, "decreases at link 0"),
        ({"response": "effort * (100 - effort)"}, "decreases after an effort of 50"),
        ({"response": "effort % 3"}, "decreases"),
        ({"response": lambda efforts: np.cos(efforts)}, "decreases"),
        ({"response": "effort - 1"}, "negative without effort"),
        ({"response": "log(effort)"}, "not a finite number without effort"),
        ({"response": "k"}, "does not mention effort"),
        ({"response": "gap * effort"}, "missing or undefined at link 1"),
        ({"response": "prev.degree * effort"}, "not the same both ways"),
        ({"response": lambda efforts: 3}, "must return 2 numbers"),
        ({"response": 3}, "must be an expression in effort, or a function"),
        ({"on": "groups"}, "must be one of links, nodes"),
        ({"slack": 1}, "belong to the method threshold"),
        ({"threshold": None}, "there is no limit"),
    ],
)
def test_a_bad_question_is_refused(options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        degrade(LINE, PAIR, **{"threshold": 8} | options)


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("efforts.0.effort", 2, "not as stated"),
        ("efforts.0.index", 7, "on nothing that the question allows"),
        ("efforts", [], "add up to 0"),
        ("query.threshold", 9, "still has a route of 8"),
        ("pairs.0.before", 1, "other distances"),
        ("bound", 2, "more than 0.01% below"),
        ("slack", 1, "not quite reached"),
    ],
)
def test_verify_catches_each_false_claim(path, value, fault):
    answer = degrade(LINE, PAIR, threshold=8, response="k * effort")
    assert fault in "\n".join(verify(LINE, tampered(answer, path, value)).faults)


@pytest.mark.parametrize("seed", range(4))
def test_rounding_leaves_no_specks_of_effort(seed):
    network = read("topohub:sndlib/germany50")
    answer = degrade(network, random_pairs=4, length="dist / 100", stretch=1.5, seed=seed)
    assert min(each.effort for each in answer.efforts) > 1e-6

"""Answers that are false by a little, or in a corner, and that `verify` must not confirm."""

import math

import pytest

from pathproof import Network, assess, availability, cut, protect, route, seclude, verify, whatif, worst

RING = Network(
    "abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5], "jitter": [1, 9, 1, 9]}
)
LINE = Network("abc", [0, 1], [1, 2])
ACROSS = {"pairs": [("a", "c")], "length": "ms", "threads": 1}
BIG = 4 * 10**9


@pytest.fixture
def unmeasured(monkeypatch):
    monkeypatch.setattr("pathproof.engine.solver.clock._GRACE_SECONDS", 0)
    return {"time_limit": 0}


def test_a_whatif_that_measured_nothing(unmeasured):
    answer = whatif(RING, **ACROSS, threshold=3, down="b", **unmeasured)
    assert "at least 0 of 1 pair" in str(answer).partition("\n")[0]
    verdict = verify(RING, answer, strict=True)
    assert (verdict.valid, bool(verdict), verdict.main_claim_confirmed) == (True, False, False)
    for field in ("before", "after", "metric", "threshold"):
        saved = answer.to_dict()
        saved["pairs"][0][field] = 2.5
        assert not verify(RING, saved).valid


def test_an_assessment_that_measured_nothing(unmeasured):
    saved = assess(RING, **ACROSS, threshold=3, up_to=1, **unmeasured).to_dict()
    assert verify(RING, saved).valid
    saved["pairs"][0]["before"] = 1
    assert not verify(RING, saved).valid


def test_a_worst_that_measured_nothing_is_unknown(unmeasured, command, write):
    status, out, _ = command(
        "worst", write("n.csv", "source,target\na,b\n"), "--all-pairs", "--time-limit", 0
    )
    assert (status, "at least" in out.partition("\n")[0]) == (3, True)
    assert verify(LINE, worst(LINE, all_pairs=True, **unmeasured)).valid


@pytest.mark.parametrize("limit", ["min(jitter) <= 1", "max(jitter) >= 9"])
def test_a_cut_that_leaves_a_route_under_a_least_or_greatest_value(limit):
    asked = ACROSS | {"threshold": 20, "remove": "links"}
    too_small = cut(RING, **asked, subject_to="sum(ms) <= 2").to_dict()
    too_small["query"]["subject_to"] = [limit]
    assert cut(RING, **asked, subject_to=limit).value == 2
    assert "still has a route" in verify(RING, too_small).faults[0]


@pytest.mark.parametrize(
    "other",
    [{"subject_to": "sum(ms) <= 2"}, {"allow_endpoints": True}, {"pairs": [("a", "c", 20), ("b", "d", 0.5)]}],
)
def test_an_assessment_with_the_cut_of_another_question(other):
    saved = assess(RING, **ACROSS, threshold=20).to_dict() | {"curve": [], "classical": None}
    assert verify(RING, saved).valid
    saved["cut"] = cut(RING, **ACROSS | {"pairs": [("a", "c", 20)]} | other).to_dict()
    assert verify(RING, saved).faults[0].startswith("cut: it ")


@pytest.mark.parametrize("factor", [1 + 9e-5, 1 - 9e-5])
def test_a_slow_down_that_is_slightly_off(factor):
    saved = assess(RING, **ACROSS, threshold=20).to_dict()
    saved["slow_down"] |= {name: saved["slow_down"][name] * factor for name in ("value", "bound")}
    assert not verify(RING, saved).valid


def test_an_unfinished_plan_with_a_raised_bound():
    saved = protect(LINE, all_pairs=True, remove="links", price=[3, math.inf], candidates=None).to_dict()
    assert (saved["price"], verify(LINE, saved | {"status": "unknown"}, strict=True).valid) == (3, True)
    network = Network("abc", [0, 0, 1], [1, 1, 2])
    asked = {"pairs": [("a", "b"), ("b", "c")], "survive": 2, "remove": "links"}
    dear = protect(network, **asked, price=[5, math.inf, math.inf]).to_dict() | {"status": "unknown"}
    dear["query"]["price"] = [5, 1, "inf"]
    assert not verify(network, dear, strict=True)


@pytest.mark.parametrize("routing", [None, 1])
def test_a_plan_that_gives_up_pairs_needlessly(routing):
    asked = {
        "all_pairs": True,
        "remove": "links",
        "routing": routing,
        "candidates": [{"source": "a", "target": "b", "price": math.inf if routing is None else 50}],
    }
    saved = protect(LINE, **asked, price=[3, math.inf]).to_dict() | {"status": "unknown"}
    saved["query"]["price"] = [3, 1]
    for pair in saved["unsafe"]:
        pair["is_hopeless"] = False
    verdict = verify(LINE, saved, strict=True)
    assert (bool(verdict), verdict.main_claim_confirmed) == (False, False)
    assert "gives up" in " ".join(verdict.faults + verdict.unchecked)


def test_nine_nines_are_not_all_of_the_time():
    saved = availability(LINE, [("a", "b")], link_failure=5e-10, precision=1e-20).to_dict()
    assert verify(LINE, saved, strict=True)
    saved["pairs"][0] |= {"low": 1, "high": 1}
    assert not verify(LINE, saved | {"value": 1, "bound": 1}).valid


def shifted(value):
    """Each large number is off by 3."""
    if isinstance(value, dict):
        return {key: each if key == "query" else shifted(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(shifted, value))
    return value + 3 if isinstance(value, float) and value >= BIG else value


@pytest.mark.parametrize(
    "solve",
    [
        lambda: worst(LINE, [("a", "b")], weight=[BIG], remove="links"),
        lambda: protect(LINE, [("a", "b")], price=BIG, remove="links"),
        lambda: protect(LINE, [("a", "b")], budget=1, weight=[BIG], remove="links"),
        lambda: cut(LINE, [("a", "b")], threshold=1, cost=BIG, remove="links"),
        lambda: route(LINE, "a", "b", minimize=f"sum({BIG})"),
        lambda: seclude(LINE, ["a", "b"], weight=BIG),
        lambda: whatif(LINE, [("a", "b")], length=BIG),
    ],
)
def test_whole_numbers_compare_exactly(solve):
    saved = solve().to_dict()
    assert verify(LINE, saved, strict=True)
    assert not verify(LINE, shifted(saved)).valid


def test_a_scenario_that_is_worse_by_3_in_4e9_is_not_overlooked():
    asked = {"pairs": [("a", "b"), ("b", "c")], "remove": "links", "k": 1}
    saved = worst(LINE, **asked, weight=[BIG, 3]).to_dict()
    saved["query"]["weight"] = [BIG, BIG + 3]
    assert "not listed breaks 4000000003" in verify(LINE, saved | {"total_weight": 2 * BIG + 3}).faults[0]

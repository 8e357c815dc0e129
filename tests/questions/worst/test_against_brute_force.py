import math
from functools import cache
from itertools import combinations
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from routed_networks import cases, places_of

from pathproof import verify, worst

LIMITS = st.sampled_from([{}, {"stretch": 1}, {"stretch": 1.5}, {"threshold": 6}, {"margin": 2}])
WEIGHTS = st.sampled_from([[1], [0, 1, 2, 6], [0.1, 0.2, 0.3], [1e-6, 1, 1e6], [1e12, 1e12 + 1]])


def limit_of(case, pair, limit):
    if not limit:
        return math.inf
    return limit.get("threshold", limit.get("stretch", 1) * case.length(pair) + limit.get("margin", 0)) * (
        1 + 1e-9
    )


@pytest.mark.parametrize("few_failures", [0, 9], ids=["by relaxation", "by branching"])
@given(cases(6, 9), LIMITS, WEIGHTS, st.integers(1, 4), st.integers(1, 4), st.booleans(), st.data())
def test_the_worst_scenarios_are_those_of_brute_force(
    few_failures, case, limit, choices, budget, k, ends_count, data
):
    case.is_routed &= bool(few_failures)
    weights = [data.draw(st.sampled_from(choices)) for _ in case.pairs]
    limits = [limit_of(case, pair, limit) for pair in case.pairs]

    def is_broken(pair, most, down):
        return (length := case.length(pair, down)) == math.inf or length > most

    def harm(down):
        return math.fsum(
            weight
            for pair, most, weight in zip(case.pairs, limits, weights, strict=True)
            if is_broken(pair, most, down) and not is_broken(pair, most, set())
            if ends_count or not down & {("node", int(end)) for end in pair}
        )

    @cache
    def value(chosen):
        return harm(set().union(*(case.elements[each] for each in chosen)))

    scenarios = (
        each for size in range(1, budget + 1) for each in combinations(range(len(case.elements)), size)
    )
    values = [
        value(each)
        for each in scenarios
        if all(value(less) < value(each) * (1 - 1e-9) for less in combinations(each, len(each) - 1))
    ]
    with mock.patch("pathproof.questions.worst.solve._FEW_FAILURES", few_failures):
        answer = worst(
            case.network,
            case.pairs,
            **case.model,
            **case.failing,
            **limit,
            failures=budget,
            k=k,
            weight=weights,
            allow_endpoints=ends_count,
            threads=1,
        )
    wanted = sorted(values, reverse=True)
    assert [each.value for each in answer.scenarios] == pytest.approx(wanted[:k], rel=1e-8)
    assert [harm(places_of(each)) for each in answer.scenarios] == [each.value for each in answer.scenarios]
    assert (answer.status, answer.bound) == ("optimal", answer.value)
    assert (
        max(wanted[k:], default=0) * (1 - 1e-8)
        <= answer.unlisted_bound
        <= (answer.scenarios[-1].value if wanted[k - 1 :] else 0)
    )
    if budget < 3:
        assert verify(case.network, answer).faults == ()

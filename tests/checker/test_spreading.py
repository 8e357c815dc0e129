import math
import random
from dataclasses import replace
from unittest import mock

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from routed_networks import cases

from pathproof import generate, read, verify, worst
from pathproof.checker.findings import OutOfBudget
from pathproof.checker.plain_spreading import Spreading
from pathproof.model.proof import Fact
from pathproof.prover.prover import Prover

WEIGHTS = st.sampled_from([[1], [0, 1, 2, 6], [0.1, 0.2, 0.3], [1e-6, 1, 1e6], [1e-99], [1e12, 1e12 + 1]])


def harms_of(network, answer):
    with (
        mock.patch("pathproof.checker.worst.settle") as settle,
        mock.patch("pathproof.checker.worst._FEW_SCENARIOS", 0),
    ):
        verify(network, answer)
    relax = settle.call_args_list[0].args[2]
    return relax and relax()


def confirms(harms, suggest=None):
    try:
        return not list(Spreading(harms, suggest or Prover().routes(harms), lambda: None).confirm())
    except OutOfBudget:
        return False


def check_to_the_optimum_and_no_further(network, answer):
    harms = harms_of(network, answer)
    assert confirms(harms)
    harms.enough = -answer.value * (1 - 1e-7)
    assert not confirms(harms)


@given(cases(7, 12, uneven_lengths=False), WEIGHTS, st.integers(3, 4), st.booleans(), st.data())
def test_an_optimum_is_confirmed_and_nothing_below_it(case, choices, failures, ends_count, data):
    weights = [data.draw(st.sampled_from(choices)) for _ in case.pairs]
    limit = data.draw(st.sampled_from([{}, {"stretch": 1.5}, {"threshold": 6}]))
    asked = {"length": "ms", "failures": failures, "weight": weights, "allow_endpoints": ends_count}
    answer = worst(case.network, case.pairs, **case.failing, **limit, **asked)
    assume(answer.value and harms_of(case.network, answer))
    check_to_the_optimum_and_no_further(case.network, answer)


@pytest.mark.parametrize("seed", range(12))
def test_so_it_is_where_the_search_branches(seed):
    network = generate("erdos-renyi", 18, 45, seed=seed)
    asked = {"remove": ["nodes", "links", "nodes,links"][seed % 3], "allow_endpoints": seed % 2 == 0}
    answer = worst(network, all_pairs=True, threshold=2 + seed // 6, failures=3 + seed % 4 // 2, **asked)
    check_to_the_optimum_and_no_further(network, answer)


def test_false_routes_confirm_nothing():
    network, draw = generate("erdos-renyi", 10, 20, seed=1), random.Random(0)
    answer = worst(network, all_pairs=True, threshold=2, failures=3, remove="links")
    harms = harms_of(network, answer)
    harms.enough = -answer.value + 0.5

    def anything(_):
        for _ in range(5000):
            links = draw.choices(range(-1, 21), k=draw.randrange(4))
            yield Fact(draw.choice(["route", "end"]), (draw.randrange(-1, 46), *links))

    assert not confirms(harms, anything)


def test_many_pairs_need_no_proof():
    network = read("topohub:sndlib/germany50")
    answer = worst(network, all_pairs=True, length="dist", stretch=1.5, failures=4, k=1, remove="nodes")
    with mock.patch.object(Prover, "find", return_value=(None, -math.inf, "none was sought")):
        assert verify(network, answer, time_limit=None).main_claim_confirmed
        lesser = worst(network, all_pairs=True, length="dist", stretch=1.5, failures=3, k=1, remove="nodes")
        assert lesser.value < answer.value
        verdict = verify(network, replace(lesser, query=answer.query), time_limit=None)
        assert verdict.faults == ()  # so that it is the search that withholds the claim
        assert not verdict.main_claim_confirmed

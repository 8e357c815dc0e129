import itertools
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from brute_cover import cheapest_cover
from hypothesis import given
from hypothesis import strategies as st

from pathproof.engine.covering import branching
from pathproof.engine.covering.branching import CoverBranching
from pathproof.engine.covering.cheapest import CoverSolver
from pathproof.engine.covering.costs import Costs
from pathproof.engine.covering.milp import CoverProgram
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import floats, ints

COSTS = [
    st.just(1),
    st.integers(1, 9),
    st.sampled_from([1, 2, 800_000, 800_001]),
    st.integers(10**5, 10**5 + 3),
]


@st.composite
def covers(draw):
    rows = draw(st.lists(st.sets(st.integers(0, 11), min_size=1, max_size=4), min_size=8, max_size=30))
    sets, columns = Sets.of_sizes(list(map(len, rows)), [*itertools.chain(*rows)]).compacted()
    cost = draw(st.sampled_from(COSTS))
    return sets, [draw(cost) for _ in columns]


def solved(rows, cost, clock=None):
    search, bounds = (
        CoverBranching(rows, floats(cost), ints(range(len(cost))), clock or Clock(None), Workers(1)),
        [],
    )
    bounds.append(search.solve(bounds.append))
    assert all(set(rows[row]) & set(search.best) for row in range(len(rows)))
    return sum(cost[column] for column in search.best), bounds


def optimum(rows, cost):
    return cheapest_cover([set(rows[row].tolist()) for row in range(len(rows))], cost)


@pytest.mark.parametrize("dive", [0, 1e12])
@pytest.mark.parametrize("steps", [3, 300])
@given(covers())
def test_it_proves_the_optimum_however_rough_the_weights(steps, dive, cover):
    with mock.patch.multiple(
        branching, _ROOT_STEPS=steps, _STEPS=steps, _WORK_OF_THE_DIVE=dive, _PASSES=1e12
    ):
        value, bounds = solved(*cover)
    assert value == bounds[-1] == max(bounds) == optimum(*cover)


@given(covers(), st.sampled_from([0, 1000, 10_000]))
def test_its_bounds_hold_when_it_gives_up(cover, passes):
    with mock.patch.multiple(branching, _ROOT_STEPS=5, _STEPS=5, _WORK_OF_THE_DIVE=0, _PASSES=passes):
        assert max(solved(*cover)[1]) <= optimum(*cover)


@given(covers())
def test_its_bounds_hold_when_time_is_up(cover):
    assert max(solved(*cover, Clock(0))[1]) <= optimum(*cover)


def long_rows(seed):
    draw = np.random.RandomState(seed)
    items = [draw.choice(50, 6, replace=False) for _ in range(120)]
    return Sets.of_sizes([6] * 120, np.concatenate(items)), draw.randint(5, 5 + 4**seed, 50).tolist()


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_highs_beyond_brute_force(seed):
    rows, cost = long_rows(seed)
    program = CoverProgram(rows, list(map(Fraction, cost)), Clock(None), 0)
    expected = program.solve(ints(range(50)), Fraction(1), lambda _: None, whole=True).bound
    with mock.patch.object(branching, "_PASSES", 1e12):
        value, bounds = solved(rows, cost)
    assert value == bounds[-1] == expected


def test_highs_finishes_what_it_gives_up():
    rows, cost = long_rows(1)
    with mock.patch.object(branching, "_PASSES", 1e12):
        expected, solver = solved(rows, cost)[0], CoverSolver(Costs(floats(cost)), Clock(None), 0)
    with mock.patch.multiple(branching, _WORK_OF_THE_DIVE=0, _PASSES=0):
        assert solved(rows, cost)[1][-1] < expected
        assert solver.solve(rows, ints(range(50)), lambda _: None).bound == expected


def test_threads_change_nothing_in_the_search():
    rows, cost = long_rows(1)
    searches = []
    for threads in (1, 3):
        with Workers(threads) as workers, mock.patch.multiple(branching, _WORK_OF_THE_DIVE=0):
            search = CoverBranching(rows, floats(cost), ints(range(len(cost))), Clock(None), workers)
            searches.append((search.solve(lambda _: None), search.best.tolist(), search._work))
    assert searches[0] == searches[1]

import importlib
import math
import time
from unittest import mock

import numpy as np
import pytest
from brute_cover import cheapest_cover, total
from cut_cases import COSTS, cases
from hypothesis import given

from pathproof import Network, cut, verify
from pathproof.questions.cut import annealing, exact, side_search
from pathproof.questions.cut.annealing import Annealing
from pathproof.questions.cut.pool import Pool
from pathproof.questions.cut.repair import complete

METHODS = importlib.import_module("pathproof.questions.cut.solve").METHODS
ACROSS = {"pairs": [(400, 401)], "length": "ms", "cost": "toll", "stretch": 1.5, "remove": "links"}


@pytest.fixture(scope="module")
def grid():
    """Node 400 is joined to the left side, and 401 to the right."""
    nodes, draw = np.arange(400), np.random.RandomState(5)
    across, down = nodes[nodes % 20 < 19], nodes[:-20]
    ms, toll = draw.randint(1, 100, (2, 760))
    return Network(
        range(402),
        [*across, *down, *[400] * 20, *[401] * 20],
        [*across + 1, *down + 20, *nodes[::20], *nodes[19::20]],
        link_attributes={"ms": [*ms, *[1] * 40], "toll": [*toll, *[math.inf] * 40]},
    )


def annealed(solve, rounds):
    """The cut after each step, as it leaves the kernel. The first is the one that it starts from."""
    cuts = []

    def method(problem, incumbent):
        incumbent.offer(complete(problem, Pool(problem.elements), np.flatnonzero(problem.cost < math.inf)))
        cuts.append(set(incumbent.solution.tolist()))
        search = Annealing(problem)
        while len(problem.pairs) and search.is_possible and search.rounds < rounds:
            if (found := search.step(incumbent.solution, problem.clock)) is not None:
                cuts.append(set(found.tolist()))

    with mock.patch.dict(METHODS, exact=method):
        solve()
    return cuts


@given(cases(costs=[*COSTS, [1e-100, 1, 1e100]]))
def test_every_cut_is_valid_and_has_no_needless_element(case):
    rows = [row for row in case.rows() if all(case.costs[element] > 0 for element in row)]
    for found in annealed(case.solve, 2)[1:]:
        assert all(row & found for row in rows)
        assert all(any(row & found == {element} for row in rows) for element in found)


@given(cases(most_pairs=1, costs=[[1], [1, 2, 3, 7, math.inf]]))
def test_one_pair_of_a_small_network_gets_its_optimum(case):
    values = [total(found, case.costs) for found in annealed(case.solve, 8)]
    assert min(values, default=math.inf) == cheapest_cover(case.rows(), case.costs)


def test_it_is_not_tried_on_corridors_that_are_too_large(grid):
    with mock.patch.object(annealing, "_MOST_ARCS", 1000):
        assert len(annealed(lambda: cut(grid, **ACROSS), 1)) == 1


def test_it_stops_if_a_further_limit_lets_the_cut_leave_a_short_route(three_ways):
    def solve():
        return cut(three_ways, [("s", "t")], length="ms", threshold=5, subject_to="max(link.ms) <= 1")

    assert annealed(solve, 1) == [{1}]


@pytest.mark.parametrize("threads", [1, 2])
def test_when_time_runs_out_the_answer_has_its_cut(grid, threads):
    classical = cut(grid, **ACROSS, method="mincut").value

    def slow_bound(problem, _, incumbent, between_rounds):
        while incumbent.side.value > 0.8 * classical and not problem.clock.expired:
            between_rounds()
            time.sleep(0.01)
        problem.clock._expire()

    with (
        mock.patch.object(exact, "tighten_relaxation", slow_bound),
        mock.patch.object(side_search, "LocalSearch"),
        mock.patch.object(exact, "LocalSearch"),
    ):
        answer = cut(grid, **ACROSS, threads=threads, time_limit=None)
    assert answer.value <= 0.8 * classical
    assert verify(grid, answer, time_limit=0).faults == ()

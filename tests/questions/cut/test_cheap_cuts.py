from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given
from routed_networks import cases

from pathproof import Network, cut, verify
from pathproof.posing.posed import pose
from pathproof.questions.cut import exact
from pathproof.questions.cut.cheap_cuts import isolating_cut
from pathproof.questions.cut.question import CutQuestion


@given(cases(6, 10))
def test_a_cut_that_starts_from_flows_is_as_cheap_as_one_that_starts_greedily(case):
    asked = {"length": "ms", "threshold": 9, "cost": "1", "allow_endpoints": True, **case.failing}
    with mock.patch("pathproof.questions.cut.exact._GREEDY_ROUNDS", 1):
        by_flows = cut(case.network, case.pairs, **asked)
    assert by_flows.value == cut(case.network, case.pairs, **asked).value
    assert verify(case.network, by_flows, strict=True)


@pytest.mark.parametrize("remove", ["links", "nodes"])
def test_on_a_grid_a_hurried_cut_is_no_worse_than_cutting_each_source_off(remove):
    nodes = np.arange(3600)
    across, down = nodes[nodes % 60 < 59], nodes[:-60]
    ms = np.random.RandomState(1).randint(1, 100, len(across) + len(down))
    grid = Network(nodes, [*across, *down], [*across + 1, *down + 60], link_attributes={"ms": ms})
    asked = {"random_pairs": 10, "length": "ms", "stretch": 1.5, "remove": remove}
    # It stops as soon as there is a first cut, however fast the machine is.
    with mock.patch("pathproof.questions.cut.incumbent.CutIncumbent.proven", True):
        answer = cut(grid, **asked, time_limit=None)
    assert answer.value <= 40
    assert verify(grid, answer, time_limit=0).faults == ()


def isolating(network, pairs, **asked):
    """The isolating cut, which must leave no short route."""
    found, first_cut = [None], exact._first_cut

    def watched(problem, *rest):
        if (elements := isolating_cut(problem)) is not None:
            assert not problem.surviving(np.isin(range(len(problem.cost)), elements), 1)
            found[0] = elements.tolist()
        return first_cut(problem, *rest)

    with mock.patch.object(exact, "_first_cut", watched):
        return cut(network, pairs, **asked).value, found[0]


@given(cases(6, 10))
def test_the_isolating_cut_is_valid_whatever_fails(case):
    asked = {"length": "ms", "threshold": 9, "cost": "1", **case.failing}
    least, elements = isolating(case.network, case.pairs, **asked)
    assume(elements is not None)
    failures = pose(case.network, CutQuestion.of({"pairs": case.pairs, **asked}), []).failures
    nodes, links = failures.fallen(np.array(elements, np.int32))
    down = {*(("node", node) for node in nodes.tolist()), *(("link", link) for link in links.tolist())}
    assert not down & {("node", int(end)) for pair in case.pairs for end in pair}
    assert all(replace(case, is_routed=False).length(pair, down) > 9 for pair in case.pairs)
    assert len(elements) >= least


def test_a_target_is_cut_off_by_the_nodes_before_it():
    funnel = Network("sabcxt", [0, 0, 0, 1, 2, 3, 4], [1, 2, 3, 4, 4, 4, 5])
    assert isolating(funnel, [("s", "t")], threshold=9) == (1, [4])

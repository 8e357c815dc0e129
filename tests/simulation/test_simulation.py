"""What small networks and unhurried studies never reach: tasks with several targets, and halted visits."""

import numpy as np
import pytest

from pathproof import Network
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.posed import pose
from pathproof.posing.traffic import pose_traffic
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.worst.question import WorstQuestion
from pathproof.simulation import visits
from pathproof.simulation.by_target import Targets
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.loads import LoadModel
from pathproof.simulation.pairs import WeightedPairs, is_broken, measure_intact
from pathproof.simulation.routed_graph import NOTHING

RING = Network(range(100), range(100), [*range(1, 100), 0])


def posed(**asked):
    return pose(RING, WorstQuestion.of({"remove": "links", **asked}), [])


def targets_of(question, limits):
    places, model = np.arange(len(question.pairs), dtype=np.int32), FailureModel.of(question)
    pairs = WeightedPairs.of(question, places, np.array(limits, float), np.ones(len(places)))
    return Targets(model, pairs, model.graph.new_tree(), np.zeros(1, np.bool_))


def test_a_pair_is_broken_past_its_limit_or_without_a_route_but_not_on_its_limit_or_unmeasured():
    lengths, limits = np.array([2, 3, np.inf, np.nan]), np.array([2, 2, np.inf, 2])
    assert is_broken(lengths, limits).tolist() == [False, True, True, False]


def test_tasks_with_several_targets_hold_every_pair_once():
    question = posed(all_pairs=True)
    limits = np.ones(len(question.pairs))
    pairs = targets_of(question, limits).pairs
    made_when_due = list(WeightedPairs.in_shares(question, np.sort(pairs.places), limits))
    for shares in (made_when_due, [pairs.take(share) for share in pairs.shares()]):
        assert len(shares) < 50
        assert sorted(np.concatenate([share.places for share in shares])) == list(range(4950))


def test_a_scenario_is_blamed_for_the_right_pairs_and_their_lengths_are_exact_if_asked():
    targets = targets_of(posed(pairs=[(50, 1), (3, 2), (2, 3)]), [99, 5, 5])
    found = visits.broken_by(Sets.of_sizes([1], [2]), True, targets)
    assert [(places.tolist(), lengths.tolist()) for _, places, lengths in found] == [
        ([], []),
        ([1], [99]),
        ([2], [99]),
    ]


def test_a_tree_reaches_as_far_as_the_greatest_limit_of_its_pairs():
    targets = targets_of(posed(pairs=[(1, 0), (2, 0)]), [1, 98])
    ((_, places, _),) = visits.broken_by(Sets.of_sizes([1], [0]), False, targets)
    assert places.tolist() == [0]


@pytest.mark.parametrize(
    ("visit", "is_void"),
    [
        (lambda targets: visits.longest_routes(1, targets), lambda found: len(found.lengths) == 0),
        (lambda targets: visits.harm_terms(NOTHING, 1, 1000, targets), lambda found: found == "time ran out"),
        (lambda targets: visits.chances(np.array([[0.5], [2.0]]), targets), lambda found: found is None),
    ],
)
def test_a_visit_that_is_halted_midway_claims_nothing_of_its_target(monkeypatch, visit, is_void):
    each = Targets.each

    def halted_once_built(targets, *given, **options):
        for span in each(targets, *given, **options):
            targets.halt[0] = True
            yield span

    assert not is_void(visit(targets_of(posed(pairs=[(1, 0)]), [5])))
    monkeypatch.setattr(Targets, "each", halted_once_built)
    assert is_void(visit(targets_of(posed(pairs=[(1, 0)]), [5])))


def test_a_stretch_is_of_the_route_before_anything_was_down():
    start = measure_intact(posed(pairs=[(0, 2)], stretch=2, down=["1"]), Workers(1), Clock(None))
    assert (start.before.tolist(), start.thresholds.tolist(), start.is_broken.tolist()) == ([98], [4], [True])


def test_a_limit_on_the_length_does_not_cut_off_a_large_metric():
    start = measure_intact(posed(pairs=[(0, 2)], threshold=3, routing="1000"), Workers(1), Clock(None))
    assert start.before.tolist() == [2]


def test_what_costs_infinity_or_is_barred_never_fails():
    question = posed(pairs=[(0, 2)], cost=[np.inf, *[2] * 99], links_where=[1, 0, *[1] * 98])
    assert FailureModel.of(question).chance.tolist() == [0, 0, *[1] * 98]


def test_the_bound_on_a_load_leaves_out_only_traffic_that_would_go_backwards():
    asked = UtilizationQuestion.of({"traffic": [("a", "b", 5), ("b", "a", 2)], "capacity": 1})
    model = LoadModel.of(pose_traffic(Network("ab", [0], [1]), asked, []))
    assert model.most_loads().tolist() == pytest.approx([5, 2, 7])

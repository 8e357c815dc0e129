"""The study of single failures without stubs, against that of the whole graph."""

from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pathproof import Network
from pathproof.engine.parallel.workers import Workers
from pathproof.posing.posed import pose
from pathproof.questions.assess.question import AssessQuestion
from pathproof.simulation import visits
from pathproof.simulation.by_target import Targets
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs
from pathproof.support.arrays import ints


def carrier(chance):
    """A small core, and routers that hang on one or two of its nodes. Few values make many ties."""
    core, count = chance.randint(2, 4), chance.randint(5, 26)
    ends = [chance.sample(range(core), 2) for _ in range(chance.randint(0, 6))]
    ends += [
        chance.sample([node, chance.randrange(core)], 2)
        for node in range(core, count)
        for _ in range(chance.choice([1, 2, 2, 2, 3]))
    ]
    values = {
        "metric": [1, 2, 3],
        "metric__back": [1, 2, 3],
        "ms": [0, 1, 2, 7],
        "duct": ["a", "b", "c", None],
    }
    links = {name: chance.choices(own, k=len(ends)) for name, own in values.items()}
    links["duct"][0], links["cost"] = "a", chance.choices([1, 1, np.inf], k=len(ends))
    directed = chance.random() < 0.2
    if directed:
        del links["metric__back"]
    nodes = {
        "overload": chance.choices([0] * 6 + [1], k=count),
        "room": ["x", *chance.choices("xy", k=count - 1)],
    }
    return Network(
        range(count),
        *zip(*ends, strict=True),
        directed=directed,
        link_attributes=links,
        node_attributes=nodes,
    )


def by_pair(question, model, visit, site_of=None):
    places, found = ints(np.arange(len(question.pairs))), np.zeros((2, len(question.pairs)))
    for share in WeightedPairs.in_shares(question, places, np.full(len(places), 8.0), site_of):
        longest = visit(Targets(model, share, model.graph.new_tree(), np.zeros(1, np.bool_)))
        found[:, share.places] = longest.lengths, longest.break_counts
    return found


@settings(max_examples=400)
@given(
    st.integers(0, 10**9),
    st.sampled_from([None, "metric"]),
    st.sampled_from(
        [
            {"remove": "nodes"},
            {"remove": "links", "cost": "cost"},
            {"remove": "nodes,links"},
            {"remove": "groups", "group": "link.duct"},
            {"remove": "links,groups", "group": ["link.duct", "node.room"]},
        ]
    ),
)
def test_leaving_out_stubs_changes_no_worst_length_and_no_count(seed, routing, failing):
    asked = AssessQuestion.of(
        {"all_pairs": True, "length": "ms", "threshold": 8, "routing": routing, **failing}
    )
    question = pose(carrier(Random(seed)), asked, [])
    model = FailureModel.of(question)
    whole = by_pair(question, model, lambda targets: visits.longest_routes(1, targets))
    ours = by_pair(question, model, visits.longest_routes_by_site, model.core.site_of)
    ends = question.pairs.sources, question.pairs.targets
    before = model.graph.measure(*ends, Workers(1))[0]
    assert np.maximum(ours[0], before).tolist() == np.maximum(whole[0], before).tolist()
    assert ours[1, before <= 8].tolist() == whole[1, before <= 8].tolist()


@pytest.mark.parametrize(("remove", "needed"), [("nodes", 0), ("links", 1)])
def test_an_access_router_is_kept_only_as_the_detour_of_a_link_that_can_fail(remove, needed):
    network = Network(range(6), [0, 0, 0, 0, 0, 1, 1, 1, 1], [1, 2, 3, 4, 5, 2, 3, 4, 5])
    question = pose(network, AssessQuestion.of({"all_pairs": True, "stretch": 2, "remove": remove}), [])
    assert FailureModel.of(question).core.is_stub.sum() == 4 - needed

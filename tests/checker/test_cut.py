import pytest
from tampering import tampered

from pathproof import Network, cut, verify


@pytest.fixture
def answer(three_ways):
    return cut(three_ways, [("s", "t")], length="ms", threshold=4, cost="price")


def test_weighted_routes_prove_the_optimum(three_ways, answer):
    verdict = verify(three_ways, answer)
    assert (verdict.valid, verdict.proven_bound, verdict.unchecked) == (True, 8, ())


def test_a_bound_above_the_linear_programs_rests_on_the_solver_until_a_proof_is_found():
    pairs = [(one, other) for one in range(5) for other in range(one)]
    clique = Network(range(5), *zip(*pairs, strict=True))
    answer = cut(clique, pairs, threshold=1, allow_endpoints=True)
    hasty = verify(clique, answer, time_limit=0)
    assert (hasty.valid, hasty.proven_bound, answer.certified) == (True, 3, 3)
    assert hasty.unchecked == ("that no cut costs less than 4 rests on the solver: time ran out",)
    assert verify(clique, answer, strict=True).proven_bound == 4


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("nodes", ["a"], "still has a route of 4"),
        ("nodes", ["a", "b", "c"], "the cut costs 10, not 8"),
        ("nodes", ["a", "a", "b"], "twice"),
        ("nodes", ["s"], "may not be removed"),
        ("nodes", ["x"], "has no node 'x'"),
        ("links", [{"index": 0, "source": "s", "target": "a"}], "removes nodes alone"),
        ("bound", 9, "exceeds the value"),
        ("bound", 7, "the status is optimal, but"),
        ("status", "infeasible", "but the answer has a cut"),
        ("network", "sha256:0", "the hashes differ"),
        ("pairs", [], "lists 0 pairs"),
        ("pairs.0.after", 11, "is 10, not 11"),
        ("query.threshold", 10, "still has a route of 10"),
        ("query.length", "speed", "cannot be asked"),
        ("certificate", None, "prove a bound of 0"),
        ("certificate.step", 8, "not every cost is a multiple"),
        ("certificate.routes.0.weight", 6, "more than it costs"),
        ("certificate.routes.0.weight", -1, "has the weight -1"),
        ("certificate.routes.0.weight", 1, "the routes prove a bound of"),
        ("certificate.routes.0.links", [4, 5], "no allowed route within"),
        ("certificate.routes.0.links", [0], "no allowed route within"),
        ("certificate.routes.0.links", [99], "no allowed route within"),
        ("certificate.routes.0.pair", -1, "no allowed route within"),
    ],
)
def test_each_false_claim_is_caught(three_ways, answer, path, value, fault):
    verdict = verify(three_ways, tampered(answer, path, value))
    assert not verdict
    assert fault in "\n".join(verdict.faults)


def test_a_route_that_can_be_broken_proves_no_infeasibility(three_ways):
    answer = cut(three_ways, [("s", "a")], threshold=1).to_dict()
    assert verify(three_ways, answer)
    answer["query"]["allow_endpoints"] = True
    assert verify(three_ways, answer).faults == ("unbreakable route 0 can be broken",)

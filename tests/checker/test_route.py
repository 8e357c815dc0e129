import pytest
from tampering import tampered

from pathproof import read, route, verify


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("routes.1.value", 5, "has the value 4, not 5"),
        ("routes.1.totals", [9], "other totals"),
        ("routes.1.nodes", ["s", "a", "t"], "does not lead from the source"),
        ("routes.1.links", lambda links: links[:1], "does not lead from the source"),
        ("routes.1.links.0.index", 9, "a link that the network lacks"),
        ("routes", lambda routes: [routes[0]] * 2, "listed twice"),
        ("routes", [], "but the answer has 0 routes"),
        ("value", 1, "not that of the first route"),
        ("bound", 1, "the bound is not its value"),
        ("proven", 1, "not every route is proven"),
        ("query.k", 3, "the route by 's', 'c', 't', of value 10, was missed"),
        ("query.nodes_where", "id != 'b'", "breaks the policy"),
        ("query.subject_to", ["sum(price) <= 6"], "breaks the limit on 'sum(price) <= 6'"),
        ("query.min_nodes", 4, "count of nodes"),
        ("query.minimize", "sum(ms if ms < 5 else 0)", "of value 0, was missed"),
        ("query.profile", "/some/file", "not the path of one"),
    ],
)
def test_each_false_claim_is_caught(three_ways, path, value, fault):
    answer = route(three_ways, "s", "t", minimize="sum(ms)", k=2, subject_to="sum(price) <= 7")
    assert verify(three_ways, answer).proven_bound == 2
    assert fault in "\n".join(verify(three_ways, tampered(answer, path, value)).faults)


def test_false_reasons_for_no_route_are_caught(three_ways):
    answer = route(three_ways, "s", "t", nodes_where="price == 1")
    assert (
        "avoids all"
        in verify(three_ways, tampered(answer, "barriers", lambda barriers: barriers[1:])).faults[0]
    )
    assert "was missed" in verify(three_ways, tampered(answer, "query.nodes_where", "price < 3")).faults[0]


def test_without_time_a_hard_optimum_is_said_to_rest_on_the_solver():
    network = read("topohub:sndlib/germany50")
    verdict = verify(network, route(network, "Berlin", "Koeln", minimize="mean(dist)"), time_limit=0)
    assert (verdict.valid, verdict.proven_bound) == (True, None)
    assert "rests on the solver" in verdict.unchecked[0]

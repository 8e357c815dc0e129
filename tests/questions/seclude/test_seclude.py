import re

import networkx
import pytest
from tampering import tampered

from pathproof import InputError, Network, read, seclude, verify
from pathproof.questions.seclude import suffix

# From s to t by the hub h, which x, y and z overhear, or by a and b.
DETOUR = Network("shtxyzab", [0, 1, 1, 1, 1, 0, 6, 7], [1, 2, 3, 4, 5, 6, 7, 2])


def test_the_answer_lists_who_overhears_and_the_shortest_routes_exposure():
    answer = seclude(DETOUR, ["s", "t"])
    assert (answer.nodes, answer.exposed, answer.value, answer.baseline) == (
        tuple("sabt"),
        tuple("shtab"),
        5,
        8,
    )


def test_a_barred_node_still_overhears():
    assert seclude(DETOUR, ["s", "t"], nodes_where="id != 'a'", weight="10 if id == 'a' else 1").value == 17


@pytest.mark.parametrize(
    ("policy", "reason"),
    [
        ("id != 't'", "the policy bars 't'"),
        ("id not in ('a', 'h')", "no route that the policy allows leads from 's' to 't'"),
    ],
)
def test_no_route_comes_with_the_reason(policy, reason):
    assert seclude(DETOUR, ["s", "t"], nodes_where=policy).reason == reason


def test_degcost_claims_its_ratio_only_where_it_holds():
    assert seclude(DETOUR, ["s", "t"], method="degcost").guarantee == "within 5.24 times the optimum"
    assert seclude(DETOUR, ["s", "t"], method="degcost", weight="degree").guarantee.startswith("none")


def test_a_hard_tree_stops_with_an_answer_and_a_bound(timer):
    network = Network.from_networkx(networkx.random_regular_graph(6, 3000, seed=1))
    answer = seclude(network, range(40), progress=timer.runs_out_once(lambda best: best.value))
    assert answer.status == "feasible"
    assert answer.bound < answer.value <= answer.baseline
    assert verify(network, answer, time_limit=0)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ({"terminals": []}, "no terminals"),
        ({"terminals": "st"}, "must be a list"),
        ({"weight": "degree - 2"}, "negative at node 'x'"),
        ({"method": "suffix", "weight": "degree"}, "without weights"),
        ({"method": "suffix", "terminals": ["s", "t", "x"]}, "only for a route"),
        ({"method": "degcost", "terminals": ["s", "t", "x"], "links_where": "next.id != 's'"}, "two-way"),
        (
            {
                "method": "treewidth",
                "network": Network.from_networkx(networkx.hypercube_graph(7)),
                "terminals": [(0,) * 7, (1,) * 7],
            },
            "width 12 or less",
        ),
    ],
)
def test_a_bad_question_is_refused(question, message):
    with pytest.raises(InputError, match=re.escape(message)):
        seclude(**{"network": DETOUR, "terminals": ["s", "t"]} | question)


def test_suffix_refuses_before_it_fills_memory(monkeypatch):
    monkeypatch.setattr(suffix, "MOST_SUFFIXES", 20)
    with pytest.raises(InputError, match="would not fit in memory"):
        seclude(read("topohub:sndlib/germany50"), ["Kiel", "Passau"], method="suffix")


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("exposed", list("stab"), "not those listed"),
        ("query.weight", "2", "its exposure is 10, not 5"),
        ("query.terminals", ["s", "t", "x"], "'x' is not joined"),
        ("query.nodes_where", "id != 'a'", "breaks the policy"),
        ("nodes", list("sbat"), "does not lead from"),
        ("links.0.index", 0, "has no link 0"),
        ("bound", 4, "the bound is not the value"),
        ("status", "infeasible", "does not fit"),
    ],
)
def test_verify_catches_each_false_claim(path, value, fault):
    verdict = verify(DETOUR, tampered(seclude(DETOUR, ["s", "t"]), path, value))
    assert fault in "\n".join(verdict.faults)


def test_verify_catches_a_false_optimum_and_a_false_impossibility():
    by_hub = seclude(DETOUR, ["s", "t"], nodes_where="id != 'a'")
    assert verify(DETOUR, tampered(by_hub, "query.nodes_where", None)).faults == (
        "one with an exposure of 5 was missed",
    )
    barred = seclude(DETOUR, ["s", "t"], nodes_where="id != 't'")
    assert verify(DETOUR, tampered(barred, "query.nodes_where", None)).faults == ("they can be joined",)

"""Each field of each kind of answer is altered in turn: `verify` must refuse it, or list it as unchecked."""

from dataclasses import replace

import pytest
from tampering import tampered

from pathproof import (
    InputError,
    Network,
    assess,
    availability,
    cut,
    degrade,
    protect,
    route,
    seclude,
    tune,
    utilization,
    verify,
    whatif,
    worst,
)
from pathproof.api import catalogue

NETWORK = Network(
    "sabctxy",
    [0, 1, 0, 2, 0, 3, 1, 5],
    [1, 4, 2, 4, 3, 4, 5, 6],
    node_attributes={
        "name": ["Start", "Ay", "Bee", "Sea", "Tee", "Ex", "Why"],
        "country": ["DE", "DE", "FR", None, "DE", "NL", "NL"],
    },
    link_attributes={
        "ms": [1, 1, 2, 2, 5, 5, 1, 1],
        "duct": list("pqprsstu"),
        "igp": [3, 3, 1, 1, 2, 2, 1, 1],
    },
)
ASKED = {"pairs": [("s", "t"), ("b", "y")], "length": "ms", "threshold": 6, "threads": 1}
ONE_PAIR = ASKED | {"pairs": [("s", "t")]}
PROFILE = {
    "format": 1,
    "rules": [
        {"name": "abroad", "nodes_where": "country == 'FR'", "factor": 0.9},
        {"name": "dug", "links_where": "true", "factor": 0.8, "group": "duct"},
    ],
}
NEW = [{"source": "b", "target": "y", "ms": 3, "igp": 1, "price": 4}]
QUESTIONS = {
    "cut nodes": lambda: cut(NETWORK, **ASKED),
    "cut groups": lambda: cut(NETWORK, **ASKED, remove="groups", group="link.duct"),
    "cut nothing": lambda: cut(NETWORK, **ASKED, cost="inf"),
    "degrade links": lambda: degrade(NETWORK, **ASKED),
    "degrade nodes": lambda: degrade(NETWORK, **ASKED, on="nodes", method="threshold"),
    "degrade in vain": lambda: degrade(NETWORK, **ASKED, response="min(effort, 0.5)"),
    "route trusted": lambda: route(
        NETWORK, "s", "t", k=2, minimize="sum(ms)", profile=PROFILE, subject_to="sum(ms) <= 9"
    ),
    "route walked": lambda: route(NETWORK, "s", "t", walk=True, min_nodes=5),
    "route barred": lambda: route(
        NETWORK, "s", "t", nodes_where="country == 'DE'", links_where="duct != 'q'"
    ),
    "seclude tree": lambda: seclude(NETWORK, ["s", "t", "c"]),
    "seclude barred": lambda: seclude(NETWORK, ["s", "y"], nodes_where="id != 'x'"),
    "assess nodes": lambda: assess(
        NETWORK, **ASKED | {"pairs": [("s", "t"), ("s", "a"), ("c", "y")]}, require=2
    ),
    "assess links": lambda: assess(NETWORK, **ASKED, remove="links", require=2),
    "assess groups": lambda: assess(NETWORK, **ASKED, remove="groups", group="link.duct"),
    "assess routed": lambda: assess(NETWORK, **ONE_PAIR, routing="igp", remove="nodes,links", require=2),
    "assess up to": lambda: assess(
        NETWORK, **ASKED | {"threshold": 12}, routing="igp", remove="links", up_to=2
    ),
    "cut routed": lambda: cut(
        NETWORK, **ONE_PAIR | {"threshold": 9}, routing="igp", remove="nodes,groups", group="duct"
    ),
    "degrade routed": lambda: degrade(NETWORK, **ASKED, routing="igp", down_link=[("s", "c")]),
    "worst routed": lambda: worst(
        NETWORK, **ASKED | {"threshold": 12}, routing="igp", failures=2, k=3, weight=[2, 0.5]
    ),
    "worst groups": lambda: worst(
        NETWORK, **ONE_PAIR | {"threshold": 12}, failures=3, remove="nodes,groups", group="duct"
    ),
    "availability routed": lambda: availability(
        NETWORK, **ASKED, routing="igp", link_failure=0.1, group="duct", group_failure=0.01, require=0.5
    ),
    "protect cheapest": lambda: protect(
        NETWORK, **ASKED | {"threshold": 9}, routing="igp", price="3", candidates=NEW
    ),
    "protect in vain": lambda: protect(NETWORK, **ASKED, remove="links,groups", group="duct", candidates=NEW),
    "protect budget": lambda: protect(NETWORK, **ASKED | {"threshold": 9}, budget=2, weight=[2, 0.5]),
    "utilization routed": lambda: utilization(
        NETWORK,
        [("s", "t", 6), ("t", "y", 1)],
        capacity="ms",
        routing="igp",
        up_to=1,
        module=2,
        down=["c"],
        threads=1,
    ),
    "tune load": lambda: tune(
        NETWORK, **ASKED, traffic=[("s", "t", 6)], capacity=4, routing="igp", max_changes=1, max_metric=2
    ),
    "tune pairs": lambda: tune(NETWORK, **ASKED, routing="igp", up_to=1, remove="links", max_changes=1),
    "whatif routed": lambda: whatif(NETWORK, **ASKED, routing="igp", down=["r", "y"], group="duct"),
}
STATUSES = ["optimal", "feasible", "infeasible", "unknown"]


def alterations(value, path=""):
    """Each as a path, and what to put there."""
    if isinstance(value, dict | list) and value:
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from alterations(part, f"{path}.{key}".lstrip("."))
    elif isinstance(value, bool):
        yield from ((path, other) for other in (not value, None))
    elif isinstance(value, int | float):
        yield from ((path, other) for other in (value + 1, value * 3 + 2, None))
    elif isinstance(value, str):
        others = STATUSES if value in STATUSES else ["x", "s", f"{value}?"]
        yield from ((path, other) for other in others if other != value)
    else:
        yield from ((path, other) for other in (1, True, "s", ["s"], [0]))


def test_every_question_that_can_be_verified_has_a_sample():
    assert {name.split()[0] for name in QUESTIONS} == set(catalogue.QUESTIONS)


@pytest.mark.parametrize("name", QUESTIONS)
def test_an_altered_field_is_refused_or_listed(name):
    answer, passed = QUESTIONS[name](), []
    assert verify(NETWORK, answer).faults == ()
    # An assessment's side solves are slow to check again, so they are kept only where they are altered.
    lean = replace(answer, curve=(), classical=None, slow_down=None) if name.startswith("assess") else answer
    for path, value in alterations(answer.to_dict()):
        whole = answer if path.startswith(("curve", "classical", "slow_down")) else lean
        try:
            verdict = verify(NETWORK, tampered(whole, path, value))
        except InputError:
            continue
        field = ".".join(step for step in path.split(".") if not step.isdigit())
        is_still_a_proof = field.startswith("proofs.") or (
            field.endswith("certificate.step") and value is None
        )
        is_still_a_proof |= field == "work.pair_count" and value is None
        is_still_a_proof |= (field, value) == ("lost_cause.nodes", "x")  # which cuts y off, as a does
        is_still_a_proof |= (name, field) == ("tune pairs", "changes.metric")  # any high one does the same

        if (
            verdict
            and not is_still_a_proof
            and not any(f"{field}.".startswith(f"{each}.") for each in verdict.unchecked_fields)
        ):
            passed.append((path, value))
    assert passed == []


def test_what_people_act_on_in_an_assessment_is_derived():
    verdict = verify(NETWORK, QUESTIONS["assess links"]())
    assert (verdict.main_claim, verdict.main_claim_confirmed) == ("the requirement is not met", True)
    assert not {each.split(".")[0] for each in verdict.unchecked_fields} & {
        "pairs",
        "passed",
        "bound",
        "status",
        "names",
    }


@pytest.mark.parametrize("name", ["assess nodes", "assess links", "assess groups", "assess routed"])
def test_a_full_assessment_passes_a_strict_check(name):
    assert verify(NETWORK, QUESTIONS[name](), strict=True).unchecked == ()


@pytest.mark.parametrize("part", ["curve.0", "classical", "slow_down"])
@pytest.mark.parametrize("figure", [0.5, 50])
def test_a_false_optimum_beside_an_assessments_pairs_is_refused(part, figure):
    saved = QUESTIONS["assess links"]().to_dict()
    point = saved["curve"][0] if part == "curve.0" else saved[part]
    point.update(value=figure, bound=figure)
    assert "is not as stated" in verify(NETWORK, saved).faults[0]


def test_a_pair_cannot_be_relabelled_as_unbreakable_or_as_stronger():
    found = assess(NETWORK, [("s", "t")], length="ms", threshold=3, threads=1).to_dict()
    blank = {
        "failures": None,
        "bound": None,
        "nodes": [],
        "after": None,
        "route_after": [],
        "to_disconnect": None,
    }
    safe = found | {"status": "infeasible", "value": None, "bound": None, "unbreakable_count": 1, "cut": None}
    safe["pairs"] = [found["pairs"][0] | blank | {"status": "infeasible"}]
    assert "can be broken" in verify(NETWORK, safe).faults[0]
    padded = {"failures": 2, "bound": 2, "nodes": ["a", "x"]}
    stronger = found | {"value": 2, "bound": 2, "pairs": [found["pairs"][0] | padded]}
    assert "broken by fewer failures" in verify(NETWORK, stronger).faults[0]


def test_the_first_line_says_when_the_main_claim_rests_on_the_solver():
    verdict = verify(NETWORK, QUESTIONS["degrade links"](), time_limit=0)
    assert (verdict.valid, verdict.main_claim_confirmed) == (True, False)
    assert str(verdict).startswith("No fault was found, but the main claim is not confirmed")

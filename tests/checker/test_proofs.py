"""True bounds get proofs. False ones get none, from the search for proofs or from any altered proof."""

import json
import math
import os
import signal
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import combinations
from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from routed_networks import cases
from tampering import tampered

from pathproof import (
    InputError,
    Network,
    assess,
    cut,
    degrade,
    load,
    protect,
    read,
    route,
    seclude,
    verify,
    worst,
)
from pathproof.checker.findings import OutOfBudget
from pathproof.checker.proofs import tree
from pathproof.checker.proofs.efforts import Efforts
from pathproof.checker.proofs.linear import Linear
from pathproof.checker.proofs.tree import FalseProof, proven_by
from pathproof.model.proof import Fact, Proof, Step
from pathproof.posing.parts import Effort
from pathproof.prover.prover import Prover, certify

GOALS = [
    "sum(link.ms)",
    "mean(link.ms)",
    "max(link.ms)",
    "distinct(node.srlg)",
    "distinct(link.srlg)",
    "product(1 / (1 + link.ms))",
]
LIMITS = [
    None,
    "sum(link.igp) <= 3",
    "sum(link.ms) >= 5",
    "distinct(link.srlg) <= 1",
    "distinct(node.srlg) >= 2",
]
RESPONSES = [
    "effort",
    "sqrt(effort)",
    "effort ** 2",
    "floor(effort)",
    "min(effort * igp, 3)",
    "1 / (2 - effort)",
]
CLIQUE = Network(range(7), *zip(*combinations(range(7), 2), strict=True))
EDGES = {"all_pairs": True, "threshold": 1, "allow_endpoints": True}


def ask(question, case, data):
    def one_of(*choices):
        return data.draw(st.sampled_from(choices))

    network, pairs, limit = case.network, case.pairs, {"length": "ms", "threshold": one_of(3, 6, 12)}
    if question == "cut":
        return cut(network, pairs, **limit, **case.failing, allow_endpoints=True, cost=one_of("1", "0.3"))
    if question == "degrade":
        return degrade(
            network,
            pairs,
            **limit | case.model,
            response=one_of(*RESPONSES),
            on=one_of("links", "links", "nodes"),
            time_limit=2,
        )
    if question in ("route", "walk"):
        goal = {one_of("minimize", "maximize"): one_of(*GOALS)}
        return route(
            network, *pairs[0], **goal, subject_to=one_of(*LIMITS), k=one_of(1, 1, 2), walk=question == "walk"
        )
    if question == "disjoint":
        kinds = one_of("links", "nodes", "groups")
        apart = {"disjoint": kinds, "group": "srlg" if kinds == "groups" else None}
        return route(network, *pairs[0], minimize="sum(link.ms)", subject_to=one_of(*LIMITS), k=2, **apart)
    if question == "seclude":
        return seclude(network, [end for pair in pairs for end in pair], weight=one_of("1", "degree / 10"))
    if question == "worst":
        return worst(network, pairs, **limit, **case.failing, failures=3, allow_endpoints=one_of(True, False))
    new = [
        {
            "source": a,
            "target": b,
            "ms": one_of(1, 9),
            "igp": one_of(1, 2),
            "srlg": "p",
            "price": one_of(1, 2.5),
        }
        for a, b in pairs
    ]
    return protect(
        network,
        pairs,
        **limit | case.model,
        **case.failing,
        candidates=new,
        price=one_of("inf", "2"),
        budget=one_of(None, 3),
    )


def relaxations_of(network, answer):
    """Those of the answer's claims, with every search in plain code left out."""
    found = []

    def settle(claim, findings, relax, *_):
        found.extend([relax()] if relax else [])

    names = [
        f"pathproof.checker.{name}.settle"
        for name in ("cut", "degrade", "disjoint", "protect", "route", "seclude", "worst")
    ]
    with patched(dict.fromkeys(names, settle) | {"pathproof.checker.worst._FEW_SCENARIOS": 0}):
        if answer.question == "cut" and answer.certificate:
            answer = replace(answer, certificate=replace(answer.certificate, basis="solver"))
        verify(network, answer)
    return found


@contextmanager
def patched(replacements):
    with ExitStack() as stack:
        for name, value in replacements.items():
            stack.enter_context(mock.patch(name, value))
        yield


def altered(proof, data):
    facts, steps = list(proof.facts), list(proof.tree)
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(steps) - 1))
        step, change = (
            steps[at],
            data.draw(st.sampled_from(["weights", "weight", "fact", "kind", "branch", "drop"])),
        )
        factor, number = (
            data.draw(st.sampled_from([-1, 0, 1.01, 2, 1e12, 1e200])),
            data.draw(st.integers(-1, 9)),
        )
        if change == "weights":
            steps[at] = replace(step, weights=tuple(weight * factor for weight in step.weights))
        elif change == "weight" and facts:
            steps[at] = replace(
                step, facts=(*step.facts, number % len(facts)), weights=(*step.weights, float(factor))
            )
        elif change == "branch":
            steps[at : at + 1] = [Step(column=number, at=float(factor)), step, step]
        elif change == "drop" and len(steps) > 1:
            del steps[at]
        elif facts:
            kind, numbers = (
                (fact := facts[place := data.draw(st.integers(0, len(facts) - 1))]).kind,
                list(fact.numbers),
            )
            cut_at = data.draw(st.integers(0, len(numbers)))
            numbers[cut_at : cut_at + data.draw(st.integers(0, 1))] = [number] * data.draw(st.integers(0, 1))
            others = [
                "enters",
                "leaves",
                "joins",
                "reaches",
                "touches",
                "lacks",
                "apart",
                "end",
                "differs",
                "precedes",
            ]
            facts[place] = Fact(
                data.draw(st.sampled_from(others)) if change == "kind" else kind, tuple(numbers)
            )
    return Proof(proof.claim, tuple(facts), tuple(steps))


@pytest.mark.parametrize(
    "question", ["cut", "degrade", "route", "walk", "disjoint", "seclude", "worst", "protect"]
)
@given(cases(6, 10, uneven_lengths=False), st.data())
def test_an_optimum_is_proven_and_nothing_beyond_it(question, case, data):
    try:
        answer = ask(question, case, data)
    except InputError:
        assume(False)
    assume(answer.status in ("optimal", "infeasible"))
    assert verify(case.network, answer, time_limit=0.5).faults == ()
    lengths = case.network.link_attributes["ms"]
    is_tame = all(length == 0 or 1e-3 < length < 1e3 for length in lengths)
    for relaxation in relaxations_of(case.network, answer):
        proof, proven, reason = Prover(threads=1).find("bound", relaxation, _steps(20_000))
        assert proven_by(proof, relaxation, lambda: None) == proven
        assert proven == math.inf or not is_tame, reason
        # Where the claim is a number, the answer's own solution reaches it, so nothing more can be proven.
        if answer.status == "optimal" and (reached := _cost_reached(answer, relaxation)) is not None:
            relaxation.enough = reached + 1e-7 * abs(reached) + 1e-100
            if isinstance(relaxation, Efforts):
                relaxation.upper[relaxation.upper > 0] = 2 * relaxation.enough
            assert Prover(threads=1).find("bound", relaxation, _steps(2_000))[1] <= relaxation.enough
            for _ in range(5):
                with suppress(FalseProof):
                    assert proven_by(altered(proof, data), relaxation, lambda: None) <= relaxation.enough


def _cost_reached(answer, relaxation):
    if isinstance(relaxation, Efforts):
        return answer.value
    goal = answer.query.get("minimize") or answer.query.get("maximize") or "sum"
    if (
        answer.query.get("budget") is not None
        or not goal.startswith(("sum", "distinct"))
        or getattr(answer, "proven", 1) > 1 + bool(answer.query.get("disjoint"))
    ):
        return None
    is_only_one = answer.question == "route" and len(answer.routes) < answer.query["k"]
    return (
        None
        if is_only_one
        else answer.value * (-1 if answer.question == "worst" or answer.query.get("maximize") else 1)
    )


def _steps(count):
    left = iter(range(count))

    def tick():
        if next(left, None) is None:
            raise OutOfBudget

    return tick


@pytest.mark.parametrize(
    "solve",
    [
        lambda network, **own: cut(
            network, random_pairs=25, length="dist", stretch=1.6, remove="links", **own
        ),
        lambda network, **own: degrade(
            network, random_pairs=2, length="dist", stretch=1.6, response="sqrt(effort)", **own
        ),
        lambda network, **own: route(network, "Berlin", "Koeln", maximize="sum(dist)", max_nodes=14, **own),
        lambda network, **own: seclude(network, ["Kiel", "Passau", "Aachen", "Dresden"], **own),
        lambda network, **own: protect(
            network,
            all_pairs=True,
            length="dist",
            stretch=3,
            margin=300,
            survive=3,
            remove="links",
            price="dist",
            **own,
        ),
    ],
)
def test_a_solver_that_takes_its_first_solution_for_the_best_is_not_confirmed(solve):
    network = read("topohub:sndlib/germany50")
    true = solve(network, threads=1, certify=True)
    assert (true.status, true.certified) == ("optimal", true.bound)
    with mock.patch("pathproof.prover.prover.Prover.find", side_effect=AssertionError):
        assert verify(network, true, strict=True)
    planted = {
        "pathproof.engine.covering.costs.Costs.meets": lambda *_: True,
        "pathproof.engine.pay_once.problem.TreeIncumbent.proven": property(
            lambda self: self.best is not None
        ),
        "pathproof.questions.degrade.problem.EffortIncumbent.prove": lambda self, _: setattr(
            self, "bound", self.value
        ),
        "pathproof.questions.route.hard_goals.HardGoal._is_proven": True,
        "pathproof.questions.route.hard_goals.HardGoal._find_any": lambda _: None,
    }
    with patched(planted):
        false = solve(network, threads=1)
    assert false.status == "optimal"
    assert false.value != pytest.approx(true.value, rel=1e-3)
    for answer in (false, replace(false, proofs=true.proofs)):
        verdict = verify(network, answer, strict=True, time_limit=5)
        assert not verdict
        assert not verdict.main_claim_confirmed


def test_strict_exits_with_0_only_if_every_claim_is_confirmed(write, command):
    write("n.csv", "source,target\n" + "".join(f"{a},{b}\n" for a, b in combinations(range(7), 2)))
    asked = "cut", "n.csv", "--all-pairs", "--threshold", 1, "--allow-endpoints"
    assert json.loads(command(*asked, "--json", "-o", "plain.json")[1])["certified"] == 4
    assert json.loads(command(*asked, "--json", "--certify", "-o", "proven.json")[1])["certified"] == 6
    assert command("verify", "n.csv", "plain.json", "--time-limit", 0)[0] == 0
    assert command("verify", "n.csv", "plain.json", "--time-limit", 0, "--strict")[0] == 3
    assert "by a proof that was found now" in command("verify", "n.csv", "plain.json", "--strict")[1]
    assert "less than 6, by its certificate" in command("verify", "n.csv", "proven.json", "--strict")[1]


def test_a_large_proof_is_saved_beside_its_answer(write, command, tmp_path):
    answer = cut(CLIQUE, **EDGES, certify=True)
    with mock.patch("pathproof.model.result._MOST_NUMBERS_INLINE", 10):
        answer.save("cut.json")
    (file,) = tmp_path.glob("cut.proof-*.json.gz")
    assert json.loads((tmp_path / "cut.json").read_text())["proofs"] == []
    assert load("cut.json").proofs == answer.proofs
    file.write_text("{}")
    with pytest.raises(InputError, match="not the file of proofs that was saved"):
        load("cut.json")
    file.unlink()
    assert verify(CLIQUE, "cut.json", strict=True)
    assert "certified" in verify(CLIQUE, "cut.json").unchecked_fields
    write("forged.json", json.dumps(tampered(load("cut.json"), "proof_file.name", "../other.json.gz")))
    with pytest.raises(InputError, match="beside the answer"):
        load("forged.json")


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("proofs.0.facts.0.numbers", [0, 5], "fact 0 is not true"),
        ("proofs.0.tree", lambda steps: steps[:-1], "lacks a branch"),
        ("proofs.0.tree", lambda steps: [*steps, steps[-1]], "is malformed"),
        ("proofs.0.tree.0.weights", lambda weights: [-weight for weight in weights], "step 0 is malformed"),
        ("proofs", [], "the certificates prove a bound of 4, not 6"),
    ],
)
def test_a_damaged_proof_is_a_fault(path, value, fault):
    assert fault in verify(CLIQUE, tampered(cut(CLIQUE, **EDGES, certify=True), path, value)).faults[0]


@pytest.mark.parametrize(
    ("limit", "words"), [("MOST_DEPTH", "deeper than the limit of 1"), ("MOST_NUMBERS", "limit of 1 numbers")]
)
def test_a_proof_past_the_limits_is_refused(limit, words):
    answer = cut(CLIQUE, **EDGES, certify=True)
    with mock.patch.object(tree, limit, 1):
        assert words in verify(CLIQUE, answer).faults[0]


def test_an_interrupted_proof_certifies_what_it_has():
    clique = Network(range(60), *zip(*combinations(range(60), 2), strict=True))
    answer = cut(clique, **EDGES)
    effort = Effort(certify=True, threads=1, progress=lambda _: os.kill(os.getpid(), signal.SIGINT))
    partial = certify(answer, clique, effort, 0)
    assert partial.certified < partial.bound == 59
    assert "not certified" in partial.notes[0]
    assert verify(clique, partial, strict=True).faults == ()


def test_totals_that_differ_by_one_in_a_trillion_are_told_apart():
    relaxation = mock.Mock(spec=Linear)
    Linear.__init__(relaxation, np.array([1e12, 1e12 + 1]), np.zeros(2), np.ones(2), 1e12 + 1)
    assert 1e12 <= relaxation.enough < 1e12 + 0.01


def test_the_study_of_two_failures_of_every_pair_is_replayed(shared):
    network = read(shared / "data/isp/1755.csv")
    found = assess(
        network, all_pairs=True, length="ms", routing="metric", stretch=1.5, remove="links", up_to=2
    )
    verdict = verify(network, found, time_limit=None)
    assert (verdict.faults, verdict.unchecked) == ((), ())


def test_the_bound_of_efforts_under_a_routing_is_proven_where_no_routes_tie():
    network = read("topohub:sndlib/germany50")
    answer = degrade(
        network, random_pairs=6, length="dist", routing="dist + 40", stretch=1.5, response="sqrt(effort)"
    )
    assert verify(network, answer, strict=True)

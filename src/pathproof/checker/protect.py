"""Checking an answer to `protect`."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pathproof.checker.findings import Findings, is_total
from pathproof.checker.plain_question import with_plain_pairs
from pathproof.checker.plans import Plan, PlanChecker
from pathproof.checker.proofs.claims import Claim, settle
from pathproof.checker.proofs.covers import Plans
from pathproof.model.network import Network
from pathproof.posing.offers import pose_offers
from pathproof.posing.saved_question import saved_question
from pathproof.posing.weights import pose_weights
from pathproof.questions.protect.question import ProtectQuestion
from pathproof.questions.protect.result import ProtectResult
from pathproof.support import checks
from pathproof.support.text import counted, figure, quoted


def check(network: Network, answer: ProtectResult, findings: Findings) -> None:
    asked = saved_question(network, answer, ProtectQuestion)
    offers, depth = (
        pose_offers(network, asked, asked.offers, []),
        checks.whole("survive", asked.survive, least=0, most=10**6),
    )
    offers = replace(offers, question=with_plain_pairs(offers.question))
    budget = None if asked.budget is None else checks.number("the budget", asked.budget)
    study = PlanChecker(offers, depth, pose_weights(offers.present, asked.pairs, [])[0].tolist(), findings)
    findings.cover("status", "value", "bound", "nodes", "links", "groups", "added", "price", "price_bound")
    findings.cover("work", "unsafe", "pair_count", "total_weight", "curve")
    findings.main_claim = {
        "optimal": "the plan keeps its pairs safe, and none does better",
        "feasible": "the plan keeps its pairs safe",
        "infeasible": "no plan keeps every pair safe",
    }.get(answer.status, "nothing was found" if answer.price is None else "the plan keeps its pairs safe")
    items = study.items(answer)
    if items is None or not all(offers.prices[item] < math.inf for item in items):
        findings.faults.append("the plan has something that is not on offer, or has it twice")
    elif (
        findings.claim(None, _summary_faults(answer, study, items, budget))
        and answer.price is not None
        and not findings.is_certifying
    ):
        _check_plan(answer, study, items, findings)
    if not findings.faults:
        _check_bounds(answer, study, findings)


def _summary_faults(
    answer: ProtectResult, study: PlanChecker, items: list[int], budget: float | None
) -> Iterator[str]:
    if answer.pair_count != len(study.ends) or not is_total(answer.total_weight, study.weights):
        yield "the count or the weight of the pairs is not as stated"
    if answer.price is None:
        figures = answer.value, answer.bound, answer.price_bound
        if (
            items
            or answer.work
            or answer.unsafe
            or answer.curve
            or figures != (None,) * 3
            or answer.status in ("optimal", "feasible")
        ):
            yield "there is no price, but there is a plan"
        return
    if not is_total(answer.price, prices := study.prices(items)):
        yield f"the plan costs {figure(math.fsum(prices), 15)}"
    if budget is None:
        stated = (None, None) if answer.unsafe else (answer.price, answer.price_bound)
        is_right = (answer.value, answer.bound) == stated and 0 <= (
            -1 if answer.price_bound is None else answer.price_bound
        ) <= answer.price
        is_right &= not answer.curve
    else:
        own = [(point.price, point.value, point.bound) for point in answer.curve if point.budget == budget]
        is_right = own == [(answer.price, answer.value, answer.bound)] and answer.price_bound is None
    statuses = (
        ("infeasible", "unknown")
        if answer.value is None
        else ("optimal" if answer.value == answer.bound else "feasible",)
    )
    if not is_right or answer.status not in statuses:
        yield "the status, the value and the bounds do not follow from each other"


def _check_plan(answer: ProtectResult, study: PlanChecker, items: list[int], findings: Findings) -> None:
    plan = frozenset(items)
    faults = (
        f"the pair {quoted(pair.source)} to {quoted(pair.target)} is not broken as stated"
        for pair in sorted(answer.unsafe, key=lambda pair: (pair.is_hopeless, pair.target))
        if not (study.is_hopeless(pair) if pair.is_hopeless else study.shows(pair, plan))
    )
    with findings.in_time(
        "that the unsafe pairs break as stated", "unsafe", is_main=answer.status == "infeasible"
    ):
        findings.claim("each unsafe pair breaks as stated" if answer.unsafe else None, faults)
    safe = counted(answer.pair_count - len(answer.unsafe), "pair")
    with findings.in_time(
        f"that the plan keeps {safe} safe", "status", "unsafe", "work", "curve", is_main=True
    ):
        if not findings.claim(
            f"no {counted(study.depth, 'failure')} can break any of the {safe} kept safe",
            _unsafe_faults(answer, study, plan),
        ):
            return
        with findings.in_time("which pairs need each item", "work"):
            findings.claim(
                "each item is needed as stated" if items else None,
                _work_faults(answer, study, items, findings),
            )
        with findings.in_time("the plans of the curve", "curve"):
            faults = (
                f"the plan for a budget of {figure(point.budget)} is not as stated"
                for point in answer.curve
                if not study.reaches(point)
            )
            findings.claim("each plan of the curve reaches its value" if answer.curve else None, faults)


def _unsafe_faults(answer: ProtectResult, study: PlanChecker, plan: Plan) -> Iterator[str]:
    ids, unsafe = study.offers.network.node_ids, study.unsafe(plan)
    stated = Counter((pair.source, pair.target) for pair in answer.unsafe)
    actual = Counter((ids[study.ends[pair][0]], ids[study.ends[pair][1]]) for pair in unsafe)
    for source, target in (actual - stated) + (stated - actual):
        how = (
            "can be broken"
            if actual[source, target] > stated[source, target]
            else "is listed as unsafe too often"
        )
        yield f"under the plan, the pair {quoted(source)} to {quoted(target)} {how}"
    if answer.query["budget"] is not None and not is_total(answer.value, weights := study.safe_weights(plan)):
        yield f"the plan keeps a weight of {figure(math.fsum(weights), 15)} safe"


def _work_faults(
    answer: ProtectResult, study: PlanChecker, items: list[int], findings: Findings
) -> Iterator[str]:
    kinds = ("nodes", "links", "groups", "added")
    slots = dict(
        zip(((kind, at) for kind in kinds for at in range(len(getattr(answer, kind)))), items, strict=True)
    )
    if sorted((each.kind, each.place) for each in answer.work) != sorted(slots):
        yield "the work order does not list each item of the plan once"
        return
    plan = frozenset(items)
    for each in answer.work:
        item = slots[each.kind, each.place]
        if each.price != study.offers.prices[item] or not all(
            study.shows(breach, plan - {item}) for breach in each.examples
        ):
            yield f"item {each.place} of {each.kind} has another price, or its examples do not hold"
    counts = study.needs(plan)
    findings.open_fields |= {"work.pair_count" for each in answer.work if each.pair_count is None}
    for each in answer.work:
        if each.pair_count not in (None, count := counts[slots[each.kind, each.place]]):
            yield f"item {each.place} of {each.kind} is needed by {counted(count, 'pair')}"


def _check_bounds(answer: ProtectResult, study: PlanChecker, findings: Findings) -> None:
    everyone, total = [True] * len(study.ends), math.fsum(study.weights)
    findings.sign = 1 if answer.query["budget"] is None else -1
    if answer.status == "infeasible" and not any(pair.is_hopeless for pair in answer.unsafe):
        claim = Claim("status", "no plan keeps every pair safe", None, ("status",), is_main=True)
        settle(claim, findings, partial(Plans, study, [False] * len(study.ends), None, math.inf))
    if answer.query["budget"] is None and not all(pair.is_hopeless for pair in answer.unsafe):
        _check_given_up(answer, study, findings)
    if answer.price_bound is not None:
        text = f"no plan that keeps those pairs safe costs less than {figure(answer.price_bound)}"
        name = "price_bound" if answer.bound is None else "bound"
        claim = Claim(
            name, text, answer.price_bound, ("status", "bound", "price_bound"), answer.status == "optimal"
        )
        settle(claim, findings, partial(Plans, study, study.listed(answer.unsafe), None, answer.price_bound))
    for place, point in sorted(
        enumerate(answer.curve), key=lambda each: each[1].budget != answer.query["budget"]
    ):
        is_asked = point.budget == answer.query["budget"]
        text = f"no plan for {figure(point.budget)} keeps a weight of more than {figure(point.bound)} safe"
        fields = "curve.bound", *("status", "bound") * is_asked
        is_main = is_asked and answer.status == "optimal"
        claim = Claim(
            "bound" if is_asked else f"curve.{place}",
            text,
            point.bound,
            fields,
            is_main,
            lambda lost: total - lost,
        )
        settle(claim, findings, partial(Plans, study, everyone, point.budget, total - point.bound))
    # Other budgets could have been given, and a bound may be weaker than it need be.
    findings.open_fields |= (
        {"curve.budget", "curve.bound", "unsafe.is_hopeless"} if answer.curve or answer.unsafe else set()
    )


def _check_given_up(answer: ProtectResult, study: PlanChecker, findings: Findings) -> None:
    """Without a budget, a plan gives up a pair only if it must."""
    count = len(answer.unsafe)
    text = f"no plan gives up fewer than {counted(count, 'pair')}"
    if study.offers.question.routing is None or max(study.on_offer, default=-1) < study.offers.element_count:
        # Nothing that is bought can do harm, so no plan does better than buying everything.
        with findings.in_time(f"that {text}", "unsafe", is_main=True):
            needless = count - len(study.unsafe(study.on_offer))
            findings.claim(
                text, [f"it gives up {counted(needless, 'pair')} needlessly"] if needless > 0 else []
            )
    else:
        all_money = math.fsum(study.prices(study.on_offer))
        relax = partial(Plans, study, [True] * len(study.ends), all_money, count)
        settle(Claim("unsafe", text, count, ("unsafe",), is_main=True), findings, relax)

"""Checking what an answer to `route --disjoint` adds to its routes."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pathproof.checker.common import is_link
from pathproof.checker.findings import Findings, agree
from pathproof.checker.plain_routes import PlainRoutes
from pathproof.checker.proofs.claims import Claim, settle
from pathproof.checker.proofs.linear import RESOLUTION
from pathproof.checker.route_claims import is_exact, relaxed, shape_of
from pathproof.questions.route.disjoint.risks import Risks
from pathproof.questions.route.result import Risk, RouteResult
from pathproof.support.text import counted, figure

_Key = tuple[str, object]


def status_faults(answer: RouteResult, risks: Risks) -> Iterator[str]:
    question, has_routes = risks.question, answer.status in ("optimal", "feasible")
    total = (math.prod if question.goal.combiner == "product" else math.fsum)(
        route.value for route in answer.routes
    )
    if len(answer.routes) != question.k * has_routes or len(answer.least_shared) not in (
        0,
        question.k * (not has_routes),
    ):
        yield f"the status is {answer.status}, which does not fit the count of routes"
    elif not agree(answer.value, total if has_routes else None):
        yield "the value is not the total of the routes"
    elif (answer.bound is None) != (answer.status == "infeasible") or (
        answer.bottleneck and answer.status != "infeasible"
    ):
        yield f"the status is {answer.status}, which does not fit the bound or the bottleneck"
    elif answer.value is not None and question.sign * ((answer.bound or 0) - answer.value) > 0:
        yield "the value is better than the bound"
    elif answer.proven != question.k * (answer.status == "optimal") or (
        answer.proven and answer.bound != answer.value
    ):
        yield f"the status is {answer.status}, which does not fit what is said to be proven"


def check_disjoint(
    answer: RouteResult, risks: Risks, plain: PlainRoutes, routes: Sequence[Sequence[int]], findings: Findings
) -> None:
    question = risks.question
    met = Counter(
        risk for ways in routes for risk in {risk for way in ways for risk in _risks_of(risks, plain, way)}
    )
    shared, stated = (
        {risk for risk, count in met.items() if count > 1},
        [_key(risks, risk) for risk in answer.shared],
    )
    is_right = Counter(stated) == Counter(shared) and bool(shared) == bool(answer.least_shared)
    claim = (
        "the routes share nothing"
        if answer.routes
        else "the routes share just what is listed"
        if routes
        else None
    )
    if not findings.claim(claim, ["the routes share other things than stated"] * (not is_right)):
        return
    # They are an offer; no bound is claimed for them.
    findings.open_fields |= {"least_shared"} if answer.least_shared else set()
    none = f"no {counted(question.k, 'route')} that obey the policy and the limits share nothing"
    if answer.bottleneck:
        narrow = {_key(risks, risk) for risk in answer.bottleneck}
        is_open = plain.connects(
            lambda way: plain.usable[way] and narrow.isdisjoint(_risks_of(risks, plain, way))
        )
        is_wrong = is_open or None in narrow or len(answer.bottleneck) >= question.k
        findings.claim(f"every route meets the bottleneck, so {none}", ["the bottleneck is none"] * is_wrong)
        return
    shape = replace(
        shape_of(question), copies=question.k, spares_nodes=risks.spares_nodes, groups=risks.as_labels()
    )
    tolerance = 0 if is_exact(question, answer.bound or 0) else RESOLUTION * abs(answer.bound or 0)
    relax, in_user_units = relaxed(question, shape, answer.bound, tolerance)
    text = none if answer.bound is None else f"no such routes have a better total than {figure(answer.bound)}"
    is_final = answer.status in ("optimal", "infeasible")
    settle(
        Claim("bound", text, answer.bound, ("status", "bound", "proven"), is_final, in_user_units),
        findings,
        relax,
    )


def _risks_of(risks: Risks, plain: PlainRoutes, way: int) -> list[_Key]:
    head, network = plain.ends[way][1], risks.question.network
    found: list[_Key] = [
        ("link", way // 2),
        *[("node", network.node_ids[head])] * (risks.spares_nodes and head != risks.question.target),
    ]
    if risks.groups:
        groups = (
            group
            for place in (head, network.node_count + way // 2)
            for group in risks.groups_at[place].tolist()
        )
        found += [("group", risks.groups.names[group]) for group in groups]
    return found


def _key(risks: Risks, risk: Risk) -> _Key | None:
    link = risk.link.index if risk.link and is_link(risks.question.network, risk.link) else None
    named = [
        each for each in (("node", risk.node), ("link", link), ("group", risk.group)) if each[1] is not None
    ]
    return named[0] if len(named) == 1 and (link is None) == (risk.link is None) else None

"""Checking an answer to `route`."""

import math
from collections.abc import Iterator
from itertools import islice, pairwise

from pathproof.checker.barriers import barrier_faults
from pathproof.checker.common import is_link, main_claim
from pathproof.checker.disjoint import check_disjoint, status_faults
from pathproof.checker.findings import Findings
from pathproof.checker.plain_routes import PlainRoutes
from pathproof.checker.proofs.claims import Claim, settle
from pathproof.checker.route_claims import is_exact, relaxed, shape_of
from pathproof.model.network import Network
from pathproof.posing.language.trust import CONFIDENCE
from pathproof.posing.measures.measure_reader import read_measure
from pathproof.posing.policy import policy_of
from pathproof.posing.saved_question import saved_question
from pathproof.questions.route.disjoint.risks import Risks, pose_risks
from pathproof.questions.route.posed import PosedRoute, pose
from pathproof.questions.route.question import RouteQuestion
from pathproof.questions.route.ranking import is_tractable
from pathproof.questions.route.result import Route, RouteResult
from pathproof.support.text import counted, figure, first_few, quoted

# The hard goals are proven to nine digits.
_RESOLUTION = 3e-9
_FEW_STEPS, _MOST_STEPS, _MOST_LINKS_CERTIFIED = 300_000, 2_000_000, 20_000


def check(network: Network, answer: RouteResult, findings: Findings) -> None:
    asked = saved_question(network, answer, RouteQuestion)
    question = pose(policy_of(network, asked.policy, []), asked)
    risks = None if asked.disjoint is None else pose_risks(question, asked, [])
    _Check(question, risks, answer, findings).run()


class _Check:
    def __init__(
        self, question: PosedRoute, risks: Risks | None, answer: RouteResult, findings: Findings
    ) -> None:
        self.question, self.risks, self.answer, self.findings = question, risks, answer, findings
        self.plain, self.listed = PlainRoutes(question), answer.routes or answer.least_shared
        self.noun = "walk" if question.walk else "route"
        self.routes: list[tuple[int, ...]] = []

    def run(self) -> None:
        answer, claim, self.findings.sign = self.answer, self.findings.claim, self.question.sign
        self.findings.cover("status", "value", "bound", "routes", "proven", "barriers", "nearest")
        self.findings.cover("least_shared", "shared", "bottleneck")
        subject = f"the {self.noun} is" if len(answer.routes) == 1 else f"the {self.noun}s are"
        impossible = "there are not enough disjoint routes" if self.risks else f"no {self.noun} exists"
        self.findings.main_claim = main_claim(answer, subject, impossible=impossible)
        if not claim(None, status_faults(answer, self.risks) if self.risks else self._status_faults()):
            return
        if self.listed:
            if not claim(
                f"each {self.noun} joins the ends and obeys the policy and limits", self._route_faults()
            ):
                return
            if not claim("their values are as stated, and in order", self._value_faults()):
                return
        policy = self.question.policy
        is_connected = bool(policy.nodes[self.question.source]) and self.plain.connects(
            self.plain.usable.__getitem__
        )
        if answer.status == "infeasible" and not (is_connected or answer.shared or answer.bottleneck):
            claim("no route obeys the policy", [])
        elif self.risks:
            check_disjoint(answer, self.risks, self.plain, self.routes, self.findings)
        else:
            self._check_best()
        if answer.barriers or answer.nearest or not is_connected:
            faults = barrier_faults(self.question, self.plain, answer)
            claim(
                "the policy bars the nodes and links listed, and they decide" if answer.barriers else None,
                faults,
            )

    def _status_faults(self) -> Iterator[str]:
        answer, sign = self.answer, self.question.sign
        if answer.least_shared or answer.shared or answer.bottleneck:
            yield "the answer says what routes share, but its question is not about that"
        elif bool(answer.routes) != (answer.status in ("optimal", "feasible")):
            given = counted(len(answer.routes), self.noun)
            yield f"the status is {answer.status}, but the answer has {given}"
        elif answer.value != (answer.routes[0].value if answer.routes else None):
            yield "the value is not that of the first route"
        elif not 0 <= answer.proven <= len(answer.routes) <= self.question.k:
            yield "the counts of routes asked for, given and proven do not fit"
        elif answer.status == "optimal" and answer.proven < len(answer.routes):
            yield "the status is optimal, but not every route is proven"
        elif answer.status == "feasible" and answer.proven == self.question.k:
            yield "the status is feasible, but every route is proven"
        elif answer.status == "infeasible" and answer.bound is not None:
            yield "the status is infeasible, but the answer has a bound"
        elif answer.proven and answer.bound != answer.value:
            yield "the first route is said to be proven, but the bound is not its value"
        elif (
            answer.value is not None
            and answer.bound is not None
            and sign * answer.bound > sign * answer.value
        ):
            yield f"the value {figure(answer.value, 15)} is better than the bound {figure(answer.bound, 15)}"

    def _route_faults(self) -> Iterator[str]:
        """Also fills `routes` with each one's ways."""
        question, seen = self.question, set()
        for rank, route in enumerate(self.listed, 1):
            if not all(is_link(question.network, link) for link in route.links):
                yield f"{self.noun} {rank} has a link that the network lacks"
                continue
            ways = tuple(
                2 * link.index + (link.source != node)
                for link, node in zip(route.links, route.nodes, strict=False)
            )
            self.routes.append(ways)
            nodes = self.plain.visited(ways)
            identity = frozenset(nodes) if question.walk else ways
            fault = (
                "is listed twice" if identity in seen and not self.risks else self._fault(route, ways, nodes)
            )
            seen.add(identity)
            if fault:
                yield f"{self.noun} {rank} {fault}"

    def _fault(self, route: Route, ways: tuple[int, ...], nodes: list[int]) -> str | None:
        question = self.question
        is_joined = [self.plain.ends[way] for way in ways] == list(pairwise(nodes)) and len(ways) == len(
            route.links
        )
        if (
            not is_joined
            or nodes[-1] != question.target
            or route.nodes != tuple(question.network.node_ids[node] for node in nodes)
        ):
            return "does not lead from the source to the target by its nodes and links"
        if not question.walk and len(set(nodes)) < len(nodes):
            return "visits a node twice"
        if not question.policy.nodes[question.source] or not all(self.plain.usable[way] for way in ways):
            return "breaks the policy, or travels a one-way link backwards"
        broken = self.plain.broken_limits(ways)
        return f"breaks the limit on {quoted(broken[0])}" if broken else None

    def _tolerance(self, ways: tuple[int, ...], value: float) -> float:
        """Values of both signs can cancel, and leave a total that is small beside its rounding."""
        goal = self.question.goal
        if is_exact(self.question, value):
            return 0
        largest = (
            max(map(abs, self.plain.values(goal, ways)), default=0) if goal.combiner in ("sum", "mean") else 0
        )
        return _RESOLUTION * max(abs(value), largest / 1000)

    def _value_faults(self) -> Iterator[str]:
        question, routes = self.question, self.listed
        has_profile = question.policy.factors is not None
        trust = (
            read_measure(f"product({CONFIDENCE})", question.policy, sign=0, walk=False)
            if has_profile
            else None
        )
        for rank, (route, ways) in enumerate(zip(routes, self.routes, strict=True), 1):
            value = self.plain.measure(question.goal, ways)
            if abs(value - route.value) > self._tolerance(ways, value):
                yield f"{self.noun} {rank} has the value {figure(value, 15)}, not {figure(route.value, 15)}"
            stated = [
                *route.totals,
                *([route.confidence, math.prod(each.factor for each in route.doubts)] if trust else []),
            ]
            measures = [*(limit.measure for limit in question.limits), *([trust, trust] if trust else [])]
            if len(stated) != len(measures) or not all(
                number is not None and math.isclose(number, self.plain.measure(measure, ways), abs_tol=1e-12)
                for number, measure in zip(stated, measures, strict=True)
            ):
                yield f"{self.noun} {rank} has other totals or another confidence than stated"
            said = sorted(
                (each.on, each.hop, each.rule, each.group or "", each.factor) for each in route.doubts
            )
            if said != sorted(self._doubts(ways)) or (route.confidence is not None and not trust):
                yield f"{self.noun} {rank} is lowered by other rules than stated"
        for rank, (one, other) in enumerate(pairwise(routes), 1):
            if question.sign * one.value > question.sign * other.value:
                yield f"{self.noun} {rank + 1} is better than {self.noun} {rank}"

    def _doubts(self, ways: tuple[int, ...]) -> Iterator[tuple[str, int, str, str, float]]:
        """A node counts when it is first visited, and a shared risk where it is first met."""
        nodes = self.plain.visited(ways)
        for factor in self.question.policy.factors or ():
            is_node, met = factor.kind == "node", set[int]()
            for hop, at in enumerate(nodes if is_node else ways):
                place, side = (at, 0) if is_node else divmod(at, 2)
                if (amount := float(factor.ways[side][place])) < 1 and not (is_node and at in nodes[:hop]):
                    yield factor.kind, hop, factor.rule, "", amount
                if factor.shared is not None:
                    groups, amounts = factor.shared
                    for group in set(groups.of_each[place].tolist()) - met:
                        met.add(group)
                        if amounts[group] < 1:
                            yield factor.kind, hop, factor.rule, groups.names[group], float(amounts[group])

    def _check_best(self) -> None:
        answer, question, findings = self.answer, self.question, self.findings
        if answer.status in ("optimal", "infeasible") and len(answer.routes) < question.k:
            text = f"no {'other ' if answer.routes else ''}{self.noun} obeys the policy and the limits"
            value, tolerance = None, 0.0
        elif answer.proven:
            value = answer.routes[answer.proven - 1].value
            text = f"no other {self.noun} is better than {figure(value)}"
            tolerance = self._tolerance(self.routes[answer.proven - 1], value)
        elif (value := answer.bound) is not None:
            text = f"no {self.noun} is better than {figure(value)}"
            tolerance = 0 if is_exact(question, value) else _RESOLUTION * abs(value)
        else:
            return
        listed = self.routes if value is None or answer.proven > 1 else []
        relax, in_user_units = relaxed(question, shape_of(question, listed), value, tolerance)
        # A plain ranking is as quick to do again as its certificate would be to check.
        is_ranking = is_tractable(question) and not (question.rows or question.walk)
        if (
            findings.is_certifying
            and is_ranking
            and (listed or question.network.link_count > _MOST_LINKS_CERTIFIED)
        ):
            relax = None

        def search() -> list[str]:
            score, known = math.inf if value is None else question.sign * value - tolerance, set(self.routes)
            steps = (
                math.inf
                if findings.is_strict and not relax
                else _MOST_STEPS
                if is_ranking or not relax
                else _FEW_STEPS
            )
            missed = (ways for ways in self.plain.below(score, steps, findings.tick) if ways not in known)
            return list(map(self._missed, islice(missed, 1)))

        is_final, fields = answer.status in ("optimal", "infeasible"), ("status", "bound", "proven")
        claim = Claim(
            "bound", text, answer.bound, fields, is_final, (lambda _: None) if listed else in_user_units
        )
        settle(claim, findings, relax, *[search] * (not question.walk))

    def _missed(self, ways: tuple[int, ...]) -> str:
        nodes = self.plain.visited(ways)
        names = first_few((quoted(self.question.network.name(node)) for node in nodes), len(nodes), few=20)
        value = figure(self.plain.measure(self.question.goal, ways))
        return f"the route by {names}, of value {value}, was missed"

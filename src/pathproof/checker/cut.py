"""Checking an answer to `cut`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from pathproof.checker.common import is_link, main_claim
from pathproof.checker.findings import Findings, OutOfBudget, agree, are_whole, is_total
from pathproof.checker.plain_failures import PlainFailures
from pathproof.checker.plain_question import (
    plain_limits,
    plain_thresholds,
    pose_again,
    with_plain_thresholds,
)
from pathproof.checker.plain_routing import plain_distances, plain_graph
from pathproof.checker.plain_side_constraints import good_route, keeps_limits
from pathproof.checker.proofs.claims import Claim, settle
from pathproof.checker.proofs.covers import Cuts
from pathproof.model.network import Network
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.saved_question import saved_question
from pathproof.questions.cut.question import CutQuestion
from pathproof.questions.cut.result import Certificate, CutResult
from pathproof.support.arrays import floats, ints
from pathproof.support.text import counted, figure, quoted

# What sums of floats may differ by, taken in another order.
_ROUNDING = 1e-12
# Costs without a common step are proven to nine digits.
_RESOLUTION = 2e-9


def check(network: Network, answer: CutResult, findings: Findings) -> None:
    question = with_plain_thresholds(
        pose_again(network, saved_question(network, answer, CutQuestion)), plain_distances
    )
    check_posed(question, answer, findings)


def check_posed(question: PosedQuestion, answer: CutResult, findings: Findings) -> None:
    _Check(question, answer, findings).run()


class _Check:
    def __init__(self, question: PosedQuestion, answer: CutResult, findings: Findings) -> None:
        self.question, self.answer, self.findings = question, answer, findings
        self.graph = plain_graph(question)
        self.failures = PlainFailures(question, self.graph, findings)
        self.cost: list[float] = question.failures.cost.tolist()
        self.ends = list(zip(question.pairs.sources.tolist(), question.pairs.targets.tolist(), strict=True))
        self.before = [self.graph.distance(*ends) for ends in self.ends]
        self.thresholds = plain_thresholds(question, floats(self.before))
        self.limits: list[float] = plain_limits(question, self.thresholds).tolist()

    def run(self) -> None:
        answer, claim = self.answer, self.findings.claim
        self.findings.cover(
            "status", "value", "bound", "nodes", "links", "groups", "pairs", "unbreakable", "certificate"
        )
        self.findings.main_claim = main_claim(answer, "the cut is", impossible="no cut exists")
        if not claim(None, self._status_faults()):
            return
        after = self.before
        if answer.status == "infeasible" and self.question.routing:
            self._search("no cut exists", math.inf)
        elif answer.status == "infeasible":
            pairs = counted(len(answer.unbreakable), "pair")
            claim(
                f"no cut exists: nothing may be removed on a short route of {pairs}",
                self._unbreakable_faults(),
            )
        elif answer.value is not None:
            removed: set[int] = set()
            if not claim(None, self._membership_faults(removed)):
                return
            gone = self.failures.fallen(removed)
            after = [self.graph.distance(*ends, *gone) for ends in self.ends]
            with self.findings.in_time(
                "that the cut leaves every pair past a limit", "status", "value", is_main=True
            ):
                claim("the cut leaves every pair past its limit", self._survivor_faults(after, gone))
            total = math.fsum(costs := [self.cost[element] for element in removed])
            wrong = not is_total(answer.value, costs)
            fault = f"the cut costs {figure(total, 15)}, not {figure(answer.value, 15)}"
            claim(f"it costs {figure(total)}", [fault] if wrong else [])
        if answer.pairs or answer.status != "unknown":
            claim("each pair's threshold and distances are as stated", self._pair_faults(after))
        if answer.bound is not None and self.question.routing:
            self.findings.open_fields.add("certificate")
            resolution = 0 if are_whole(self.cost, answer.bound) else _RESOLUTION
            self._search(f"no cut costs less than {figure(answer.bound)}", answer.bound * (1 - resolution))
        elif answer.bound is not None:
            self._check_bound(answer.bound)

    def _search(self, claim: str, cost: float) -> None:
        """Under a routing no routes can prove a bound, since a further failure can mend a pair."""
        findings, is_final = self.findings, self.answer.status in ("optimal", "infeasible")
        self.failures.allow(len(self.ends))
        try:
            is_wrong = cost > 0 and self.failures.has_cut_below(
                list(zip(self.ends, self.limits, strict=True)), cost
            )
        except OutOfBudget:
            findings.leave_open(
                f"that {claim} rests on the solver: there are too many to try",
                "bound",
                "status",
                is_main=is_final,
            )
            return
        if findings.claim(claim, ["a cheaper cut was missed"] * is_wrong):
            findings.proven_bound = self.answer.bound

    def _status_faults(self) -> Iterator[str]:
        answer = self.answer
        has_cut = answer.status in ("optimal", "feasible")
        if has_cut and (answer.value is None or answer.bound is None):
            yield f"the status is {answer.status}, but the value or the bound is missing"
        elif not has_cut and (answer.value is not None or answer.nodes or answer.links or answer.groups):
            yield f"the status is {answer.status}, but the answer has a cut"
        elif answer.value is not None and answer.bound is not None:
            if answer.bound > answer.value:
                yield f"the bound {figure(answer.bound, 15)} exceeds the value {figure(answer.value, 15)}"
            if answer.status == "optimal" and answer.bound < answer.value:
                yield f"the status is optimal, but the bound {figure(answer.bound, 15)} is below the value"
            if answer.status == "feasible" and answer.bound == answer.value:
                yield "the status is feasible, but the bound meets the value"
        if self.question.routing and answer.unbreakable:
            yield "under a routing, no single route shows that a pair cannot be broken"
        elif answer.status == "infeasible" and not (answer.unbreakable or self.question.routing):
            yield "the status is infeasible, but no route shows it"
        elif answer.status != "infeasible" and answer.unbreakable:
            yield f"the status is {answer.status}, but the answer lists routes that cannot be broken"
        elif answer.status == "infeasible" and (answer.bound is not None or answer.certificate):
            yield "the status is infeasible, but the answer has a bound"
        if answer.groups and self.question.failures.groups is None:
            yield "the answer lists groups, but its question has none"

    def _membership_faults(self, removed: set[int]) -> Iterator[str]:
        """Also fills `removed` with the cut's elements."""
        network, answer, failures = self.question.network, self.answer, self.question.failures
        if (answer.links and not failures.removes_links) or (answer.nodes and not failures.removes_nodes):
            yield f"the question removes {self.question.query['remove']} alone, but the cut has more"
            return
        position = {id_: place for place, id_ in enumerate(network.node_ids)}
        known = failures.groups.names if failures.groups else []
        lacking = [f"node {quoted(node)}" for node in answer.nodes if node not in position]
        lacking += [f"group {quoted(name)}" for name in answer.groups if name not in known]
        lacking += [
            f"link {link.index} ({quoted(link.source)} to {quoted(link.target)})"
            for link in answer.links
            if not is_link(network, link)
        ]
        if lacking:
            yield from (f"the network has no {name}" for name in lacking)
        elif any(len(set(part)) < len(part) for part in (answer.nodes, answer.links, answer.groups)):
            yield "the cut lists something twice"
        else:
            nodes, links = {position[node] for node in answer.nodes}, {link.index for link in answer.links}
            if (elements := self.failures.elements_listed(nodes, links, answer.groups)) is None:
                yield "the nodes or links listed are not the members of the groups"
            removed |= elements or set()
            yield from (
                f"{self._name(each)} may not be removed"
                for each in sorted(removed)
                if self.cost[each] == math.inf
            )

    def _name(self, element: int) -> str:
        failures, network = self.question.failures, self.question.network
        if element >= failures.first_group:
            return f"group {quoted(failures.group_names(ints([element]))[0])}"
        place = int(failures.members[element][0])
        return (
            f"node {quoted(network.name(place))}"
            if place < network.node_count
            else f"link {place - network.node_count}"
        )

    def _survivor_faults(self, after: list[float], gone: tuple[set[int], set[int]]) -> Iterator[str]:
        for pair, (distance, limit) in enumerate(zip(after, self.limits, strict=True)):
            if distance <= limit * (1 - _ROUNDING) and self.question.side_constraints:
                if links := good_route(
                    self.question, self.ends[pair], limit * (1 - _ROUNDING), gone, self.findings.tick
                ):
                    yield (
                        f"{self.question.describe(pair)} still has a route within all its limits, by the "
                        f"links {links}"
                    )
            elif distance <= limit * (1 - _ROUNDING):
                shown, threshold = figure(self._shown(pair, distance) or 0), figure(self.thresholds[pair])
                name = self.question.describe(pair)
                yield f"{name} still has a route of {shown}, within its limit of {threshold}"

    def _shown(self, pair: int, distance: float) -> float | None:
        return self.question.one_in_user_units(pair, distance) if distance < math.inf else None

    def _pair_faults(self, after: list[float]) -> Iterator[str]:
        if len(self.answer.pairs) != len(self.ends):
            listed = counted(len(self.answer.pairs), "pair")
            yield f"the answer lists {listed}, but its question has {len(self.ends):,}"
            return
        ids = self.question.network.node_ids
        for pair, (stated, (source, target)) in enumerate(zip(self.answer.pairs, self.ends, strict=True)):
            name = self.question.describe(pair)
            if (stated.source, stated.target) != (ids[source], ids[target]):
                yield f"pair {pair} of the question is {name}, but the answer lists another"
                continue
            threshold = None if np.isnan(self.thresholds[pair]) else float(self.thresholds[pair])
            for field, actual in (
                ("threshold", threshold),
                ("before", self._shown(pair, self.before[pair])),
                ("after", self._shown(pair, after[pair])),
            ):
                if not agree(getattr(stated, field), actual):
                    yield f"{field} of {name} is {_spelt(actual)}, not {_spelt(getattr(stated, field))}"

    def _short_route(self, pair: int, links: Sequence[int]) -> tuple[list[int], float] | None:
        """The route's nodes and length, if it joins the pair within its limit."""
        if not 0 <= pair < len(self.ends):
            return None
        nodes, length = self.graph.follow(self.ends[pair][0], links)
        is_short = nodes[-1] == self.ends[pair][1] and length <= self.limits[pair] * (1 + _ROUNDING)
        return (nodes, length) if is_short and keeps_limits(self.question, nodes, links) else None

    def _unbreakable_faults(self) -> Iterator[str]:
        ids = self.question.network.node_ids
        for place, route in enumerate(self.answer.unbreakable):
            nodes, length = self._short_route(route.pair, route.links) or ([], 0)
            if not nodes:
                yield f"unbreakable route {place} is no allowed route within its pair's limit"
            elif route.nodes != tuple(ids[node] for node in nodes) or not agree(
                route.length, self._shown(route.pair, length)
            ):
                yield f"unbreakable route {place} has other nodes or another length than stated"
            elif any(self.cost[each] < math.inf for each in self.failures.elements_of(nodes, route.links)):
                yield f"unbreakable route {place} can be broken"

    def _check_bound(self, bound: float) -> None:
        findings = self.findings
        certificate = self.answer.certificate or Certificate("routes", None, ())
        if not findings.claim(None, self._certificate_faults(certificate)):
            return
        proven = math.fsum(route.weight for route in certificate.routes) * (1 - _ROUNDING / 2)
        if step := certificate.step or float(are_whole(self.cost, bound)):
            proven += -proven % step
        proven, routes = min(proven, bound), counted(len(certificate.routes), "weighted route")
        if certificate.basis == "solver":
            findings.confirmed.append(f"no cut costs less than {figure(proven)}, by {routes}")
            findings.show(proven, is_certificate=self.answer.certificate is not None)
            findings.open_fields.add("certificate.basis")
            claim = Claim(
                "bound",
                f"no cut costs less than {figure(bound)}",
                bound,
                is_main=self.answer.status == "optimal",
            )
            settle(claim, findings, lambda: Cuts(self.question, floats(self.limits), bound))
        elif bound - proven <= (min(step / 2, bound * _ROUNDING) if step else bound * _RESOLUTION):
            findings.show(bound, is_certificate=True)
            optimal = ", so the cut is optimal" if self.answer.status == "optimal" else ""
            findings.confirmed.append(f"no cut costs less than {figure(bound)}, by {routes}{optimal}")
        else:
            findings.faults.append(
                f"the routes prove a bound of {figure(proven, 15)}, not {figure(bound, 15)}"
            )

    def _certificate_faults(self, certificate: Certificate) -> Iterator[str]:
        weights_on: defaultdict[int, list[float]] = defaultdict(list)
        for place, route in enumerate(certificate.routes):
            found = self._short_route(route.pair, route.links)
            if found is None:
                yield f"weighted route {place} is no allowed route within its pair's limit"
            elif not 0 <= route.weight < 1e200:
                yield f"weighted route {place} has the weight {figure(route.weight)}"
            else:
                for element in self.failures.elements_of(found[0], route.links):
                    weights_on[element].append(route.weight)
        for element, weights in weights_on.items():
            if math.fsum(weights) > self.cost[element] * (1 + _ROUNDING / 4):
                load = figure(math.fsum(weights), 15)
                yield f"the routes through {self._name(element)} weigh {load}, more than it costs"
        step = certificate.step
        if step is not None and not (
            step > 0
            and all(abs(math.remainder(cost, step)) <= cost * 1e-14 for cost in set(self.cost) - {math.inf})
        ):
            yield f"not every cost is a multiple of {figure(step)}"


def _spelt(number: float | None) -> str:
    return "null" if number is None else figure(number)

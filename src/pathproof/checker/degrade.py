"""Checking an answer to `degrade`."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pathproof.checker.common import is_link, main_claim
from pathproof.checker.findings import Findings, agree
from pathproof.checker.plain_graph import PlainGraph
from pathproof.checker.plain_question import plain_thresholds, with_plain_pairs, with_plain_thresholds
from pathproof.checker.plain_routing import plain_graph
from pathproof.checker.proofs.claims import Claim, settle
from pathproof.checker.proofs.efforts import Efforts
from pathproof.model.network import Network
from pathproof.posing.saved_question import saved_question
from pathproof.questions.degrade.curves import Curves
from pathproof.questions.degrade.posed import SLACK_SHARE, Slowing, pose_slowing
from pathproof.questions.degrade.problem import ROUNDING, is_proven
from pathproof.questions.degrade.question import DegradeQuestion
from pathproof.questions.degrade.result import DegradeResult, LinkEffort, NodeEffort
from pathproof.support.arrays import FloatArray, floats, ints
from pathproof.support.text import figure

_TOLERANCE = 1e-9


def check(network: Network, answer: DegradeResult, findings: Findings) -> None:
    asked = saved_question(network, answer, DegradeQuestion)
    response = asked.response
    question = with_plain_pairs(pose_slowing(network, replace(asked, response=response or "effort"), []))
    findings.cover("status", "value", "bound", "efforts", "pairs", "slack", "unbreakable")
    findings.main_claim = main_claim(answer, "the efforts are", impossible="no efforts suffice")
    if response is None:
        findings.leave_open(
            "the response was a Python function, so the lengths stated are taken on trust",
            *("status", "efforts", "pairs", "unbreakable"),
            is_main=True,
        )
    _Check(question, answer, findings, knows_response=response is not None).run()


def check_posed(question: Slowing, answer: DegradeResult, findings: Findings) -> None:
    _Check(question, answer, findings, knows_response=True).run()


class _Check:
    def __init__(
        self, question: Slowing, answer: DegradeResult, findings: Findings, *, knows_response: bool
    ) -> None:
        self.question, self.answer, self.findings, self.knows_response = (
            question,
            answer,
            findings,
            knows_response,
        )
        self.ends = list(zip(question.pairs.sources.tolist(), question.pairs.targets.tolist(), strict=True))
        self.at_rest = np.zeros(question.response.scope.count)
        self.at_rest[question.used] = question.response(question.used, np.zeros(len(question.used)))

    def _distances(self, delay: FloatArray, question: Slowing | None = None) -> list[float]:
        question = question or self.question
        if question.on_nodes:
            graph, delays = plain_graph(question), delay.tolist()
            return [graph.delayed_distance(*ends, delays) for ends in self.ends]
        lengths = question.lengths
        slowed = replace(lengths, forward=lengths.forward + delay, backward=lengths.backward + delay)
        graph = plain_graph(replace(question, lengths=slowed))
        return [graph.distance(*ends) for ends in self.ends]

    def run(self) -> None:
        answer, claim = self.answer, self.findings.claim
        if not claim(None, self._status_faults()):
            return
        before = self._distances(self.at_rest)
        if not self.knows_response:
            before = [math.inf if pair.before is None else pair.before for pair in answer.pairs]
        unfixed = self.question
        self.question = with_plain_thresholds(
            unfixed, lambda intact: floats(self._distances(self.at_rest, unfixed.as_in(intact)))
        )
        thresholds = plain_thresholds(self.question, floats(before))
        if unfixed is not self.question and not self.knows_response:
            thresholds = floats(
                [math.nan if pair.threshold is None else pair.threshold for pair in answer.pairs]
            )
        if answer.status == "infeasible" and self.knows_response:
            claim(
                "a route stays short whatever the effort",
                self._unbreakable_faults(thresholds, floats(before)),
            )
        claim(None, self._slack_faults(thresholds, floats(before)))
        if answer.bound:
            self._check_bound(answer.bound, thresholds, before)
        if answer.value is None:
            claim(None, self._pair_faults(thresholds.tolist(), before, before))
            return
        delay = self.at_rest.copy()
        if not claim(
            f"the efforts add up to {figure(answer.value)}, and give the lengths stated",
            self._effort_faults(delay),
        ):
            return
        reach = f"to within {figure(answer.slack)} of its limit" if answer.slack else "to its limit"
        faults = list(self._pair_faults(thresholds.tolist(), before, self._distances(delay)))
        if self.knows_response or not faults:
            claim(f"they bring every pair {reach}", faults)
        else:
            self.findings.leave_open(
                "that the pairs reach their limits depends on the response without effort"
            )

    def _check_bound(self, bound: float, thresholds: FloatArray, before: list[float]) -> None:
        question, limits = self.question, np.nan_to_num(thresholds).tolist()
        text = f"no efforts that add up to less than {figure(bound)} suffice"
        claim = Claim("bound", text, bound, is_main=self.answer.status == "optimal")
        if not claim.is_main:  # a bound that is weaker than it need be is still true
            self.findings.open_fields.update(claim.fields)
        if not self.knows_response:
            self.findings.leave_open(f"that {text} rests on the solver", *claim.fields, is_main=claim.is_main)
        else:
            settle(claim, self.findings, lambda: Efforts(question, limits, before, self.at_rest, bound))

    def _slack_faults(self, thresholds: FloatArray, before: FloatArray) -> Iterator[str]:
        query, slack = self.answer.query, 0.0
        if query.get("method") == "threshold" and (before < thresholds * (1 - ROUNDING)).any():
            slack = query.get("slack") or SLACK_SHARE * float(thresholds[thresholds > 0].min())
        if not (isinstance(slack, int | float) and agree(self.answer.slack, slack)):
            yield "the slack is not the one that was asked for"

    def _status_faults(self) -> Iterator[str]:
        answer = self.answer
        if (answer.status in ("optimal", "feasible")) != (answer.value is not None):
            yield f"the status is {answer.status}, which does not fit the value"
        elif answer.value is not None and (answer.bound is None or answer.bound > answer.value):
            yield "the bound is missing, or exceeds the value"
        elif answer.status == "optimal" and not is_proven(answer.value or 0, answer.bound or 0):
            yield "the status is optimal, but the bound is more than 0.01% below the value"
        elif answer.status == "optimal" and answer.slack:
            yield "the status is optimal, but the limits are not quite reached"
        elif (answer.status == "infeasible") != bool(answer.unbreakable):
            yield f"the status is {answer.status}, which does not fit the routes that stay short"
        elif answer.value is None and answer.efforts:
            yield "the answer has efforts, but no value"
        elif (answer.status == "infeasible") != (answer.bound is None) or (answer.bound or 0) < 0:
            yield f"the status is {answer.status}, which does not fit the bound"
        ids = self.question.network.node_ids
        if [(each.source, each.target) for each in answer.pairs] != [
            (ids[one], ids[other]) for one, other in self.ends
        ]:
            yield "the answer's pairs are not those of its question"

    def _place(self, each: LinkEffort | NodeEffort) -> tuple[int, float] | None:
        """The element, and its length apart from the response."""
        network, lengths = self.question.network, self.question.lengths
        if isinstance(each, NodeEffort):
            return (network.find(each.node), 0) if self.question.on_nodes else None
        if self.question.on_nodes or not 0 <= each.index < network.link_count:
            return None
        there, back = lengths.forward[each.index], lengths.backward[each.index]
        return (each.index, there if there < math.inf else back) if is_link(network, each) else None

    def _effort_faults(self, delay: FloatArray) -> Iterator[str]:
        """Also fills `delay` with the responses."""
        seen, allowed = set(), set(self.question.used.tolist())
        for rank, each in enumerate(self.answer.efforts, 1):
            element, base = self._place(each) or (-1, 0)
            if element not in allowed or element in seen or each.effort < 0:
                yield f"effort {rank} is negative, repeated, or on nothing that the question allows"
                continue
            seen.add(element)
            delay[element] = each.after - base
            if self.knows_response:
                delay[element] = min(self.question.response(ints([element]), floats([each.effort]))[0], 1e100)
                stated, actual = (
                    (each.before, each.after),
                    (base + self.at_rest[element], base + delay[element]),
                )
                if not np.allclose(stated, actual, rtol=_TOLERANCE, atol=0):
                    change = " to ".join(map(figure, actual))
                    yield f"effort {rank} takes a length from {change}, not as stated"
            if not delay[element] >= 0:
                yield f"effort {rank} has a negative or undefined response"
        total = math.fsum(each.effort for each in self.answer.efforts)
        if not math.isclose(total, self.answer.value or 0, rel_tol=1e-12):
            yield f"the efforts add up to {figure(total, 15)}, not {figure(self.answer.value or 0, 15)}"

    def _pair_faults(self, thresholds: list[float], before: list[float], after: list[float]) -> Iterator[str]:
        for pair, (stated, *actual) in enumerate(
            zip(self.answer.pairs, thresholds, before, after, strict=True)
        ):
            name = self.question.pairs.describe(self.question.network, pair)
            is_short = after[pair] < thresholds[pair] * (1 - _TOLERANCE) - self.answer.slack
            if is_short and self.answer.value is not None:
                limit = figure(thresholds[pair])
                yield f"{name} still has a route of {figure(after[pair])}, below its limit of {limit}"
            elif not all(
                agree(said, number)
                for said, number in zip((stated.threshold, stated.before, stated.after), actual, strict=True)
            ):
                yield f"{name} has another threshold or other distances than stated"

    def _unbreakable_faults(self, thresholds: FloatArray, before: FloatArray) -> Iterator[str]:
        question = self.question
        graph = PlainGraph(question.network, question.lengths)
        is_short = before < thresholds
        limits = thresholds[is_short]
        most = (limits - (0 if question.routing else before[is_short])).max(initial=0)
        curves = Curves(question.response, question.used, most, limits.min(initial=1e100))
        longest = (
            self._distances(curves.at_rest + np.minimum(curves.ceiling, 1e101)) if question.routing else None
        )
        for place, route in enumerate(self.answer.unbreakable):
            if not 0 <= route.pair < len(self.ends):
                yield f"route {place} is of no pair"
                continue
            nodes, length = graph.follow(self.ends[route.pair][0], route.links)
            if length == math.inf or nodes[-1] != self.ends[route.pair][1]:
                yield f"route {place} is no allowed route of its pair"
                continue
            elements = nodes[1:-1] if question.on_nodes else route.links
            most = length + sum(curves.at_rest[each] + curves.ceiling[each] for each in elements)
            if not (most if longest is None else longest[route.pair]) < thresholds[route.pair]:
                yield f"route {place} can be brought to its limit"
            elif route.nodes != tuple(question.network.node_ids[node] for node in nodes):
                yield f"route {place} has other nodes than stated"
            elif not agree(route.length, most):
                yield f"route {place} can become {figure(most)}, not {figure(route.length)}"

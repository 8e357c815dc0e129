"""Checking an answer to `availability`, by exploring each pair's states again on its own."""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

from pathproof.checker.common import matched_pairs
from pathproof.checker.findings import Findings, OutOfBudget, agree
from pathproof.checker.plain_failures import PlainFailures
from pathproof.checker.plain_question import plain_limits, plain_thresholds, pose_again
from pathproof.checker.plain_routing import PlainRouting, plain_distances
from pathproof.model.network import Network
from pathproof.posing.chances import pose_chances, with_failures
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.saved_question import saved_question
from pathproof.posing.weights import pose_weights
from pathproof.questions.availability.question import AvailabilityQuestion
from pathproof.questions.availability.requirement import judge, verdict
from pathproof.questions.availability.result import AvailabilityResult, PairAvailability
from pathproof.support import checks
from pathproof.support.rows import column
from pathproof.support.text import counted, figure, quoted

# All the searches together may look at this many links.
_WORK = 30_000_000
_SLACK = 1 + 1e-9


def check(network: Network, answer: AvailabilityResult, findings: Findings) -> None:
    asked = saved_question(network, answer, AvailabilityQuestion)
    question = pose_again(network, with_failures(asked, asked.chances))
    findings.cover("status", "value", "bound", "pairs", "undecided_count", "require", "passed")
    findings.main_claim = f"every pair is available at least {figure(answer.value or 0, 16)} of the time"
    intact, weights = question.intact or question, pose_weights(question, asked.pairs, [])[0]
    thresholds = plain_thresholds(intact, plain_distances(intact))
    matched, faults = matched_pairs(question, thresholds, answer.pairs)
    if sorted((ends, pair.weight) for pair, _, ends in matched) != sorted(
        (ends, weights[at]) for _, at, ends in matched
    ):
        faults.append("the pairs have other weights than stated")
    faults += [
        f"{_called(pair)} has another limit than stated"
        for pair, place, _ in matched
        if not agree(pair.threshold, thresholds[place]) and (pair.low or pair.threshold is not None)
    ]
    if not findings.claim("the pairs are those that were asked about", faults):
        return
    precision = checks.number("the precision", asked.precision)
    require = None if asked.require is None else checks.number("require", asked.require, most=1)
    if not findings.claim(
        "the summary follows from the pairs' bounds", _summary_faults(answer, precision, require)
    ):
        return
    states = _States(question, pose_chances(question, asked.chances)[0].tolist(), findings)
    limits, faults, unsettled = plain_limits(question, thresholds, if_none=math.inf), [], 0
    for pair, place, ends in sorted(matched, key=lambda each: each[0].low):
        try:
            holds = states.bears_out(pair, ends, limits[place])
            faults += [f"{_called(pair)} has an availability outside its bounds"] * (not holds)
        except OutOfBudget:
            unsettled += 1
    confirmed = (
        f"the bounds of {counted(len(matched) - unsettled, 'pair')} hold"
        if unsettled < len(matched)
        else None
    )
    if findings.claim(confirmed, faults) and unsettled:
        fields = (f"pairs.{name}" for name in ("low", "high", "down_low", "down_high"))
        findings.leave_open(
            f"the bounds of {counted(unsettled, 'pair')}, which take too many states", *fields, is_main=True
        )
    elif not faults:
        findings.proven_bound = answer.bound


def _called(pair: PairAvailability) -> str:
    return f"the pair {quoted(pair.source)} to {quoted(pair.target)}"


def _summary_faults(answer: AvailabilityResult, precision: float, require: float | None) -> Iterator[str]:
    low, high, down_low, down_high = (
        column(answer.pairs, name) for name in ("low", "high", "down_low", "down_high")
    )
    for least, most in ((low, high), (down_low, down_high)):
        if not np.all((least >= 0) & (least <= most) & (most <= 1)):
            yield "some pair's bounds are not two chances in rising order"
    undecided = int(np.count_nonzero(np.minimum(high - low, down_high - down_low) > precision))
    for name, actual in (
        ("value", low.min()),
        ("bound", high.min()),
        ("undecided_count", undecided),
        ("status", "feasible" if undecided else "optimal"),
        ("require", require),
        ("passed", None if require is None else verdict(*judge(require, high, down_low, down_high))),
    ):
        if getattr(answer, name) != actual:
            yield f"the {name} is {quoted(getattr(answer, name))}, but the pairs give {quoted(actual)}"
    if np.any(np.diff(low) < 0):
        yield "the weakest pairs are not listed first"


class _States:
    def __init__(self, question: PosedQuestion, chances: list[float], findings: Findings) -> None:
        self.findings = findings
        self.question, self.chances, self.graph = question, chances, PlainRouting(question)
        self.failures = PlainFailures(question, self.graph)
        self.searches_left = _WORK // (20 + question.network.link_count)

    def bears_out(self, stated: PairAvailability, ends: tuple[int, int], limit: float) -> bool:
        """Explores the likeliest state until what it has found implies the stated bounds, or refutes them."""
        kept = broken = 0.0
        order = count()
        waiting = [(-1.0, next(order), frozenset[int](), frozenset[int]())]
        searches = 0
        while True:
            if (searches := searches + 1) & 15 == 0 or searches < 64 or not waiting:
                open_ = -math.fsum(state[0] for state in waiting)
                # A chance near 1 has its digits in its complement, so each bound is held to both sums.
                sides = (
                    (kept, stated.low, stated.high),
                    (broken, 1 - stated.high, 1 - stated.low),
                    (broken, stated.down_low, stated.down_high),
                    (kept, 1 - stated.down_high, 1 - stated.down_low),
                )
                if any(
                    own > most * _SLACK + 1e-290 or (own + open_) * _SLACK + 1e-290 < least
                    for own, least, most in sides
                ):
                    return False
                if all(
                    least <= own * _SLACK + 1e-290 and own + open_ <= most * _SLACK + 1e-290
                    for own, least, most in sides
                ):
                    return True
            self.searches_left -= 1 + len(waiting) // 2000
            if self.searches_left <= 0 and not self.findings.is_strict:
                raise OutOfBudget
            self.findings.tick()
            chance, _, down, up = heapq.heappop(waiting)
            chance, (nodes, links) = -chance, self.failures.fallen(down)
            route = self.graph.route(*ends, math.inf if self.question.routing else limit, nodes, links)
            elements: Iterable[int] = self._elements(ends[0], route) if route else ()
            if self.question.is_domain and nodes.isdisjoint(ends):  # any failure can break it, or mend it
                elements = (each for each in range(len(self.chances)) if each not in down)
            for element in elements:
                if self.chances[element] and element not in up and chance:
                    heapq.heappush(
                        waiting, (-chance * self.chances[element], next(order), down | {element}, up)
                    )
                    chance, up = chance * (1 - self.chances[element]), up | {element}
            if route and self.graph.distance(*ends, nodes, links) <= limit:
                kept += chance
            else:
                broken += chance

    def _elements(self, source: int, route: list[int]) -> Iterator[int]:
        """From the target outwards."""
        nodes = self.graph.follow(source, route)[0]
        for node, link in zip(nodes[::-1], [*route[::-1], None], strict=True):
            yield from sorted(self.failures.elements_of([node], ()))
            yield from sorted(self.failures.elements_of((), [] if link is None else [link]))

"""Checking an answer to `worst`."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import zip_longest

import numpy as np

from pathproof.checker.common import is_dropped_as_stated, is_link
from pathproof.checker.findings import Findings, OutOfBudget, agree, are_whole, is_total
from pathproof.checker.plain_failures import PlainFailures
from pathproof.checker.plain_harm import most_unlisted
from pathproof.checker.plain_question import plain_limits, plain_thresholds, pose_again
from pathproof.checker.plain_routing import PlainRouting, plain_distances
from pathproof.checker.plain_spreading import Spreading
from pathproof.checker.proofs.claims import Claim, settle
from pathproof.checker.proofs.covers import Harms
from pathproof.model.network import Network
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.saved_question import saved_question
from pathproof.posing.weights import pose_weights
from pathproof.questions.worst.question import WorstQuestion
from pathproof.questions.worst.result import MOST_EXACT_WEIGHT, Scenario, WorstResult
from pathproof.support import checks, stopwatch
from pathproof.support.arrays import FloatArray
from pathproof.support.text import counted, figure

_FEW_SCENARIOS, _MOST_REPLAYED = 20_000, 3
_SLACK = 1 + 3e-9
# With fewer pairs, linear programs are quick, and bound more tightly.
_MANY_PAIRS, _SHARE_TO_SPREAD = 1_000, 0.7


def check(network: Network, answer: WorstResult, findings: Findings) -> None:
    asked = saved_question(network, answer, WorstQuestion)
    question = pose_again(network, asked)
    budget, k = (checks.whole(name, getattr(asked, name), least=1, most=10**6) for name in ("failures", "k"))
    harm = _Harm(question, pose_weights(question, asked.pairs, [])[0], bool(asked.allow_endpoints))
    findings.cover("status", "value", "bound", "unlisted_bound", "scenarios", "pair_count", "total_weight")
    findings.main_claim = f"no scenario breaks more than {figure(answer.bound or 0)}"
    if not findings.claim(
        "the totals and the order follow from the scenarios", _summary_faults(answer, harm, k, findings)
    ):
        return
    listed = [harm.elements(scenario) for scenario in answer.scenarios]
    faults = (
        f"scenario {rank} {fault}"
        for rank, (scenario, failed) in enumerate(zip(answer.scenarios, listed, strict=True), 1)
        if (
            fault := harm.fault(scenario, failed, budget)
            or ("is listed twice" if failed in listed[: rank - 1] else "")
        )
    )
    if not findings.claim("each scenario breaks the pairs that it says", faults):
        return
    scenarios = [failed for failed in listed if failed is not None]
    with findings.in_time("that each failure of a scenario adds to it"):
        idle = (
            f"scenario {rank} has a failure that adds nothing"
            for rank, failed in enumerate(scenarios, 1)
            if not (findings.is_certifying or harm.needs_all(failed, findings.tick))
        )
        findings.claim("each failure of a scenario adds to it", idle)
    _check_bounds(answer, harm, scenarios, budget, findings)


def _summary_faults(answer: WorstResult, harm: "_Harm", k: int, findings: Findings) -> Iterator[str]:
    values = [scenario.value for scenario in answer.scenarios]
    if answer.value != max(values, default=0) or values != sorted(values, reverse=True) or len(values) > k:
        yield "the scenarios are not the worst first, or the value is not that of the first"
    elif answer.bound is None or not answer.value <= answer.bound >= answer.unlisted_bound:
        yield "the bound is below the value, or below that of the scenarios not listed"
    elif answer.status not in (
        ("optimal",) if answer.bound == answer.value else ("feasible",) if values else ("unknown", "feasible")
    ):
        yield "the status does not follow from the value and the bound"
    weights = [weight for pairs in harm.pairs_to.values() for *_, weight in pairs]
    if (
        answer.status != "optimal" and answer.pair_count > harm.pair_count
    ):  # time ran out as they were measured
        findings.open_fields.update(("pair_count", "total_weight"))
    elif answer.pair_count != harm.pair_count or not is_total(answer.total_weight, weights):
        yield "the count or the weight of the pairs that are not broken to begin with is not as stated"


def _check_bounds(
    answer: WorstResult, harm: "_Harm", listed: list[frozenset[int]], budget: int, findings: Findings
) -> None:
    question, bound, count = harm.question, answer.bound or 0, len(harm.failures.can_fail)
    budget = min(budget, count)
    is_few = budget <= 2 or math.comb(count, min(budget, count // 2)) <= _FEW_SCENARIOS
    is_replayed = False

    def replay() -> Iterator[str]:
        nonlocal is_replayed
        if not (is_few or findings.is_strict) and budget > _MOST_REPLAYED:
            raise OutOfBudget
        with findings.briefly(unless=is_few):
            rest = most_unlisted(
                question, harm.pairs_to, budget, listed, findings.tick, ends_count=harm.ends_count
            )
        is_replayed = True
        total = math.fsum(weights := harm.weights.tolist())
        is_exact = total < MOST_EXACT_WEIGHT and are_whole(weights, total)
        if rest > answer.unlisted_bound * (1 if is_exact else _SLACK):
            yield f"a scenario that is not listed breaks {figure(rest)}"

    @cache
    def relax() -> Harms:
        return Harms(question, harm.limits, harm.weights, budget, bound, ends_count=harm.ends_count)

    def spread() -> Iterator[str]:
        if np.count_nonzero(harm.weights) < _MANY_PAIRS:
            raise OutOfBudget
        # The rest of the time is for a proof, which shows at least part of the bound.
        with findings.within(_SHARE_TO_SPREAD * (findings.deadline - stopwatch.now())):
            return Spreading(relax(), findings.solver().routes(relax()), findings.tick).confirm()

    text, findings.sign = f"no scenario breaks more than {figure(bound)}", -1
    claim = Claim("bound", text, bound, ("status", "bound", "unlisted_bound"), True, lambda least: -least)
    is_relaxed = not (question.routing or (is_few and "bound" not in findings.proofs))
    if is_relaxed or not findings.is_certifying:
        settle(claim, findings, relax if is_relaxed else None, spread if is_relaxed else replay)
    if answer.unlisted_bound < bound and not (is_replayed or findings.is_certifying):
        text = f"none that is not listed breaks more than {figure(answer.unlisted_bound)}"
        settle(
            Claim("unlisted_bound", text, answer.unlisted_bound, ("unlisted_bound",)), findings, None, replay
        )
    # A bound that is weaker than it need be is still true.
    findings.open_fields |= {"unlisted_bound"} | ({"bound"} if answer.status != "optimal" else set())


class _Harm:
    def __init__(self, question: PosedQuestion, weights: FloatArray, ends_count: bool) -> None:
        self.question, self.graph, self.ends_count = question, PlainRouting(question), ends_count
        self.failures, intact = PlainFailures(question, self.graph), question.intact or question
        is_fixed = question.stretch is None
        self.thresholds = plain_thresholds(
            intact, np.zeros(len(weights)) if is_fixed else plain_distances(intact)
        )
        limits = plain_limits(question, self.thresholds, if_none=math.inf)
        # Without a routing, nothing beyond the greatest limit matters.
        self.near = self.graph if question.routing else PlainRouting(question, radius=float(limits.max()))
        self.before = plain_distances(question, self.near)
        whole = np.flatnonzero(np.isfinite(self.before) & (self.before <= limits)).tolist()
        self.pair_count, self.pairs_to = len(whole), dict[int, list[tuple[int, int, float, float]]]()
        for pair in (pair for pair in whole if weights[pair]):
            source, target = int(question.pairs.sources[pair]), int(question.pairs.targets[pair])
            self.pairs_to.setdefault(target, []).append(
                (pair, source, float(limits[pair]), float(weights[pair]))
            )
        self.limits, self.weights = limits, np.zeros(len(limits))
        self.weights[whole] = weights[whole]
        self._are_sums_exact = are_whole(amounts := self.weights.tolist(), math.fsum(amounts))
        self._broken_by: dict[frozenset[int], list[tuple[int, float]]] = {frozenset(): []}

    def broken(self, failed: frozenset[int]) -> Iterator[tuple[int, float]]:
        """Each pair that counts, with its weight."""
        nodes, links = map(frozenset, self.failures.fallen(failed))
        for target, pairs in self.pairs_to.items():
            for pair, source, limit, weight in pairs:
                if self.ends_count or nodes.isdisjoint((source, target)):
                    length = self.near.distance(source, target, nodes, links)
                    if length == math.inf or length > limit:
                        yield pair, weight

    def all_broken(self, failed: frozenset[int]) -> list[tuple[int, float]]:
        if failed not in self._broken_by:
            self._broken_by[failed] = list(self.broken(failed))
        return self._broken_by[failed]

    def value(self, failed: frozenset[int]) -> float:
        return math.fsum(weight for _, weight in self.all_broken(failed))

    def needs_all(self, failed: frozenset[int], tick: Callable[[], None]) -> bool:
        for element in failed:
            tick()
            if not self._breaks_less(failed - {element}, failed):
                return False
        return True

    def _breaks_less(self, part: frozenset[int], failed: frozenset[int]) -> bool:
        only_grows = self.question.routing is None and (
            self.ends_count or not self.failures.fallen(failed)[0]
        )
        if only_grows and self._are_sums_exact:  # then the first pair that differs settles it
            return any(a != b for a, b in zip_longest(self.all_broken(failed), self.broken(part)))
        return self.value(part) < self.value(failed)

    def elements(self, scenario: Scenario) -> frozenset[int] | None:
        network = self.question.network
        if not all(is_link(network, link) for link in scenario.links) or not set(scenario.nodes) <= set(
            network.node_ids
        ):
            return None
        nodes, links = set(map(network.find, scenario.nodes)), {link.index for link in scenario.links}
        elements = self.failures.elements_listed(nodes, links, scenario.groups)
        is_right = elements and len(nodes) + len(links) == len(scenario.nodes) + len(scenario.links)
        return frozenset(elements) if elements and is_right and elements <= self.failures.can_fail else None

    def fault(self, scenario: Scenario, failed: frozenset[int] | None, budget: int) -> str | None:
        if failed is None or len(failed) > budget:
            return "has more failures than allowed, or some that cannot happen"
        question, ids, actual = (
            self.question,
            self.question.network.node_ids,
            dict[tuple[str, str], list[tuple[float, ...]]](),
        )
        weights = []
        gone = tuple(map(frozenset, self.failures.fallen(failed)))
        for pair, weight in self.all_broken(failed):
            length = self.graph.distance(
                int(question.pairs.sources[pair]), int(question.pairs.targets[pair]), *gone
            )
            before, after = (
                question.one_in_user_units(pair, each) if each < math.inf else each
                for each in (self.before[pair], length)
            )
            ends = ids[question.pairs.sources[pair]], ids[question.pairs.targets[pair]]
            actual.setdefault(ends, []).append((self.thresholds[pair], before, after, weight))
            weights.append(weight)
        if len(weights) != scenario.pair_count or not is_total(scenario.value, weights):
            return f"breaks {counted(len(weights), 'pair')} with a weight of {figure(self.value(failed))}"
        for stated in scenario.pairs:
            said, known = (
                (stated.threshold, stated.before, stated.after, stated.weight),
                actual.get((stated.source, stated.target), []),
            )
            if (
                match := next(
                    (each for each in known if all(map(agree, said, each)) and said[3] == each[3]), None
                )
            ) is None:
                return "lists a pair that it does not break, or with other figures"
            known.remove(match)
            if stated.dropped_at is not None or stated.dropped_for is not None:
                source, target = map(question.network.find, (stated.source, stated.target))
                if not is_dropped_as_stated(
                    question.network, stated, self.graph.drops(source, target, *gone)
                ):
                    return "lists a pair that is not dropped where it is said to be, or for another reason"
        return None

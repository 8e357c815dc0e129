"""Checking an answer to `utilization`, on its own or inside another."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

from pathproof.checker.common import check_common
from pathproof.checker.findings import Findings, OutOfBudget
from pathproof.checker.plain_failures import PlainFailures, allowed_outage
from pathproof.checker.plain_loads import Arc, PlainLoads
from pathproof.checker.plain_routing import PlainRouting
from pathproof.model.network import Network
from pathproof.model.result import Result
from pathproof.posing.saved_question import saved_question
from pathproof.posing.traffic import pose_traffic
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import ArcLoad, Outage, UtilizationResult
from pathproof.questions.utilization.upgrades import pose_module
from pathproof.support import checks
from pathproof.support.text import counted, figure, quoted

# Loads are sums of fractions, and a failure that adds less than 1e-11 of a load does not count.
_ROUNDING = 5e-10
_OVER = 1 + 1e-9
# Beyond this many steps of plain searches, all scenarios are tried only with `strict`.
_FEW_STEPS = 30_000_000
_WORST_FIELDS = ("status", "bound", "arcs.bound", "arcs.over_at", "finished_up_to")
_NOT_SHARED = {"up_to", "module", "price", "method", "remove", "cost"}


def check(network: Network, answer: UtilizationResult, findings: Findings) -> None:
    _Check(network, answer, findings).run()


def check_beside(
    network: Network, outer: Result, answer: UtilizationResult | None, findings: Findings, up_to: object
) -> None:
    """The field `utilization` of an answer about pairs."""
    if answer is None or outer.query.get("capacity") is None:
        findings.cover("utilization")
        is_wrong = answer is not None or outer.query.get("capacity") is not None
        findings.claim(
            None, ["load is studied if the question has a capacity, and only then"] if is_wrong else []
        )
        return
    inner = findings.inner(())
    check_common(network, answer, inner)
    shared = UtilizationQuestion.saved().keys() - _NOT_SHARED | ({"remove", "cost"} if up_to else set())
    if answer.query.get("up_to") != up_to or any(
        answer.query.get(name) != outer.query.get(name) for name in shared
    ):
        inner.faults.append("it answers another question")
    else:
        check(network, answer, inner)
    findings.adopt(inner, "utilization")
    if inner.is_main_claim_open:
        findings.is_main_claim_open = True
        findings.open_fields.add("passed")


def _is_near(stated: float | None, actual: float) -> bool:
    return stated is not None and math.isclose(stated, actual, rel_tol=_ROUNDING)


class _Check:
    def __init__(self, network: Network, answer: UtilizationResult, findings: Findings) -> None:
        self.network, self.answer, self.findings = network, answer, findings
        asked = saved_question(network, answer, UtilizationQuestion)
        self.traffic = pose_traffic(network, asked, [])
        self.module, self.limit = pose_module(self.traffic, asked, []), self.traffic.max_utilization
        self.up_to = checks.whole("up-to", asked.up_to, least=0, most=100)
        question = self.traffic.question
        self.plain, self.failures = (
            PlainLoads(self.traffic, question),
            PlainFailures(question, PlainRouting(question)),
        )
        self.places = {id_: place for place, id_ in enumerate(network.node_ids)}
        self.arcs = {(arc.link, self.places.get(arc.source, -1)): arc for arc in answer.arcs}
        self._over_at: dict[Arc, int] = {}

    def run(self) -> None:
        answer, findings = self.answer, self.findings
        findings.cover(
            "value", "arcs", "over_count", "lost", "lost_cause", "growth", "upgrades", "price", "volume"
        )
        findings.cover(*_WORST_FIELDS)
        findings.open_fields.add("arcs.demands")  # each is checked, but not that no other adds more
        findings.sign = -1
        findings.main_claim = f"no link is fuller than {figure(100 * (answer.bound or 0), 6)}%"
        if not (
            findings.claim("each link's capacity and present load are as stated", self._load_faults())
            and findings.claim("the verdict and the upgrades follow from the loads", self._summary_faults())
        ):
            return
        self._check_causes()
        if not findings.faults:
            self._check_every_scenario()

    def _utilization(self, arc: Arc, loads: dict[Arc, float]) -> float:
        return loads.get(arc, 0) / self.plain.capacities[arc]

    def _name(self, arc: ArcLoad) -> str:
        return f"link {arc.link} from {quoted(arc.source)}"

    def _load_faults(self) -> Iterator[str]:
        if len(self.answer.arcs) != len(self.arcs) or self.arcs.keys() != self.plain.heads.keys():
            yield "the arcs are not the directions of the links that are in use"
            return
        loads, intact = self.plain.loads()[0], self.traffic.question.intact
        before = PlainLoads(self.traffic, intact).loads()[0] if intact else None
        for key, arc in self.arcs.items():
            capacity = self.plain.capacities[key]
            if not (
                self.places.get(arc.target) == self.plain.heads[key]
                and arc.capacity == (capacity if capacity < math.inf else None)
                and _is_near(arc.load, loads[key])
                and _is_near(arc.utilization, self._utilization(key, loads))
                and (
                    arc.before is None
                    if before is None
                    else _is_near(arc.before, self._utilization(key, before))
                )
            ):
                yield f"{self._name(arc)} has another end, capacity or load than stated"
        if not _is_near(
            self.answer.volume, math.fsum(math.fsum(each.values()) for each in self.plain.demands.values())
        ):
            yield "the volume of all traffic is not as stated"

    def _summary_faults(self) -> Iterator[str]:
        answer, is_final = self.answer, self.answer.finished_up_to == self.up_to
        value = max((arc.worst for arc in answer.arcs), default=0)
        for arc in answer.arcs:
            is_over = arc.worst > self.limit * _OVER
            if not arc.utilization <= arc.worst <= arc.bound or (is_final and arc.worst != arc.bound):
                yield f"the worst utilization of {self._name(arc)} does not fit its present one and its bound"
            if (arc.cause.nodes or arc.cause.links) and arc.worst == arc.utilization and arc.capacity:
                yield f"{self._name(arc)} has a cause that adds nothing to its load"
            if is_over != (arc.over_at is not None) or not 0 <= (arc.over_at or 0) <= self.up_to:
                yield f"{self._name(arc)} is {'' if is_over else 'not '}over"
        for name, actual in (
            ("value", value),
            ("bound", max((arc.bound for arc in answer.arcs), default=0)),
            ("status", "optimal" if is_final else "feasible"),
            ("finished_up_to", min(max(answer.finished_up_to, 0), self.up_to)),
            ("over_count", sum(arc.over_at is not None for arc in answer.arcs)),
            ("growth", self.limit / value if value else None),
            ("price", math.fsum(each.price for each in answer.upgrades) if self.module else None),
        ):
            if getattr(answer, name) != actual:
                yield f"the {name} is {quoted(getattr(answer, name))}, but the arcs give {quoted(actual)}"
        if any(one.worst < other.worst for one, other in pairwise(answer.arcs)):
            yield "the arcs are not listed fullest first"
        yield from self._upgrade_faults()

    def _upgrade_faults(self) -> Iterator[str]:
        over = [arc for arc in self.answer.arcs if arc.over_at is not None and self.module]
        if sorted(each.link for each in self.answer.upgrades) != sorted({arc.link for arc in over}):
            yield "the links that get modules are not those that are over"
            return
        for each in self.answer.upgrades:
            assert self.module
            fullest = [
                max(
                    arc.worst
                    * (arc.capacity or 0)
                    / ((arc.capacity or 0) + count * self.module.size)
                    / self.limit
                    for arc in over
                    if arc.link == each.link
                )
                for count in (max(each.modules, 0), max(each.modules - 1, 0))
            ]
            ends = [
                self.network.node_ids[side[each.link]]
                for side in (self.network.sources, self.network.targets)
            ]
            if not (
                fullest[0] <= _OVER + 1e-14
                and fullest[1] >= _OVER - 1e-14
                and each.price == each.modules * self.module.prices[each.link]
                and [each.source, each.target] == ends
            ):
                yield f"link {each.link} needs another count of modules than stated, or has another price"

    def _check_causes(self) -> None:
        """The fullest arc's is checked whatever the time."""
        by_cause: dict[Outage, list[Arc]] = {}
        for key, arc in self.arcs.items():
            by_cause.setdefault(arc.cause, []).append(key)
        by_cause.setdefault(self.answer.lost_cause, [])
        findings, confirmed = self.findings, 0
        is_cheap = len(by_cause) * self._steps <= _FEW_STEPS
        try:
            with findings.briefly(unless=is_cheap):
                for cause, keys in by_cause.items():
                    if not findings.claim(None, self._cause_faults(cause, keys)):
                        return
                    confirmed += len(keys)
                    findings.tick()
        except OutOfBudget:
            fields = "arcs.worst", "arcs.cause", "lost", "lost_cause", "over_count", "upgrades", "price"
            findings.leave_open(
                "the causes of the other worst loads, and of the traffic that is lost", *fields
            )
        findings.confirmed.append(
            f"the stated failures give the worst loads of {confirmed:,} "
            f"of {counted(len(self.arcs), 'link direction')}"
        )

    def _cause_faults(self, cause: Outage, keys: list[Arc]) -> Iterator[str]:
        if (down := allowed_outage(self.network, self.failures, cause, self.up_to)) is None:
            yield "a cause has more failures than allowed, or some that cannot happen"
            return
        loads, lost = self.plain.loads(*down)
        if cause == self.answer.lost_cause and not _is_near(self.answer.lost, lost):
            yield f"its cause leaves a volume of {figure(lost)} without a route"
        for key in keys:
            arc = self.arcs[key]
            if not _is_near(arc.worst, self._utilization(key, loads)):
                yield f"its cause takes {self._name(arc)} to {figure(100 * self._utilization(key, loads))}%"
            for each in arc.demands:
                ends = self.places.get(each.source, -1), self.places.get(each.target, -1)
                if not _is_near(each.volume, self.plain.share(key, *ends, *down)):
                    yield f"a demand adds another volume to {self._name(arc)} than stated"

    @property
    def _steps(self) -> int:
        return len(self.plain.demands) * (len(self.arcs) + 1)

    def _check_every_scenario(self) -> None:
        findings, elements = self.findings, sorted(self.failures.can_fail)
        for size in range(min(self.up_to, len(elements)) + 1):
            claim = f"no set of {counted(size, 'failure')} gives a link more than its bound"
            is_few = math.comb(len(elements), size) * self._steps <= _FEW_STEPS
            try:
                if size and not (is_few or findings.is_strict):
                    raise OutOfBudget
                for failed in combinations(elements, size):
                    if not findings.claim(None, self._scenario_faults(failed)):
                        return
            except OutOfBudget:
                findings.leave_open(
                    f"that {claim} rests on the solver: there are too many to try",
                    *_WORST_FIELDS,
                    is_main=True,
                )
                return
            findings.confirmed += [claim] if size else []
        if self.answer.finished_up_to < self.up_to:
            findings.open_fields.update(_WORST_FIELDS)  # a bound that is weaker than it need be is still true
        elif any(
            arc.over_at is not None and arc.over_at < self._over_at.get(key, math.inf)
            for key, arc in self.arcs.items()
        ):
            findings.faults.append("a link takes more failures to be over than stated")
        findings.proven_bound = self.answer.bound

    def _scenario_faults(self, failed: tuple[int, ...]) -> Iterator[str]:
        tick = self.findings.tick if failed else lambda: None
        loads, lost = self.plain.loads(*self.failures.fallen(failed), tick)
        was_tried, some = len(failed) <= self.answer.finished_up_to, counted(len(failed), "failure")
        if was_tried and lost > self.answer.lost * (1 + _ROUNDING):
            yield f"with {some}, a volume of {figure(lost)} has no route"
        for key, arc in self.arcs.items():
            utilization = self._utilization(key, loads)
            if utilization > self.limit * (_OVER - _ROUNDING):
                self._over_at.setdefault(key, len(failed))
            is_missed = (
                was_tried
                and utilization > self.limit * (_OVER + _ROUNDING)
                and (arc.over_at is None or arc.over_at > len(failed))
            )
            if is_missed or utilization > (arc.worst if was_tried else arc.bound) * (1 + _ROUNDING):
                yield f"with {some}, {self._name(arc)} reaches {figure(100 * utilization)}%"

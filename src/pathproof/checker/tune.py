"""Checking an answer to `tune`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import numpy as np

from pathproof.checker import utilization
from pathproof.checker.common import check_common
from pathproof.checker.findings import Findings, OutOfBudget
from pathproof.checker.plain_failures import allowed_outage
from pathproof.checker.plain_routing import PlainRouting
from pathproof.checker.plain_tuning import PlainTuning
from pathproof.checker.replay import is_over
from pathproof.model.link_ids import link_ids
from pathproof.model.network import Network
from pathproof.posing.lengths import Lengths
from pathproof.posing.metric_changes import pose_changes
from pathproof.posing.saved_question import saved_question
from pathproof.questions.tune.posed import pose_tune
from pathproof.questions.tune.question import TuneQuestion
from pathproof.questions.tune.result import TuneResult
from pathproof.questions.tune.tuned import with_new_metrics
from pathproof.questions.tune.tuning import FEW_CHANGES, FlowCertificate, MetricChange
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.support.frozen import freeze
from pathproof.support.text import counted, figure, quoted

# Utilizations that agree to 1e-9 are one, and each of two may be rounded.
_SAME_LOAD, _SAME_WEIGHT = 3e-9, 1e-12
# Beyond this many steps of plain searches, a claim is gone into only with `strict`.
_FEW_STEPS = 3_000_000
_PAIR_FIELDS = ("unsafe_before", "unsafe_count", "newly_unsafe")
_OWN_OF_LOAD = {"module", "price", "time_limit", "changes", "length"}


def check(network: Network, answer: TuneResult, findings: Findings) -> None:
    _Check(network, answer, findings).run()


class _Check:
    def __init__(self, network: Network, answer: TuneResult, findings: Findings) -> None:
        self.network, self.answer, self.findings = network, answer, findings
        self.posed = pose_tune(network, saved_question(network, answer, TuneQuestion), [])
        self.plain, self.knobs = PlainTuning(self.posed, findings.tick), self.posed.knobs
        self.places = {id_: place for place, id_ in enumerate(network.node_ids)}
        self.rounding = _SAME_LOAD if self.posed.traffic else _SAME_WEIGHT

    def run(self) -> None:
        answer, findings = self.answer, self.findings
        findings.cover("status", "value", "bound", "before", "floor", "changes", "curve", "certificate")
        findings.cover("pair_count", *_PAIR_FIELDS)
        if answer.status == "unknown" and answer.value is None:
            findings.open_fields.update(findings.covered_fields - {"question", "network", "names", "method"})
            return
        findings.main_claim = f"the changes reach {figure(answer.value or 0, 6)}" + (
            ", and none do better" if answer.status == "optimal" else ""
        )
        if not (
            findings.claim("the figures agree with each other", self._summary_faults())
            and findings.claim("the changes are within the question's limits", self._limit_faults())
        ):
            return
        for step in (
            self._check_loads,
            self._check_pairs,
            self._check_rules,
            self._check_floor,
            self._check_effects,
            self._check_other_values,
            self._check_optimality,
        ):
            if not findings.faults:
                step()

    def _is_same(self, stated: float | None, actual: float) -> bool:
        return stated is not None and math.isclose(stated, actual, rel_tol=self.rounding)

    def _summary_faults(self) -> Iterator[str]:
        answer, limit = self.answer, self.posed.query["max_changes"]
        if answer.value is None or answer.before is None or answer.floor is None:
            yield "the value, that before, or the floor is missing"
            return
        if not answer.floor <= answer.value <= answer.before or (answer.value == answer.before) != (
            not answer.changes
        ):
            yield "the value does not lie between the floor and that before, or changes gain nothing"
        if {"optimal": answer.value, "feasible": answer.floor}.get(answer.status) != answer.bound or (
            answer.bound is None or (answer.status == "feasible" and answer.floor == answer.value)
        ):
            yield "the status and the bound do not follow from the value and the floor"
        if answer.pair_count != len(self.plain.ends):
            yield f"there are {counted(len(self.plain.ends), 'pair')}, not {answer.pair_count:,}"
        if [point.max_changes for point in answer.curve] != [
            count for count in FEW_CHANGES if limit is None or count <= limit
        ] or any(len(point.changes) > point.max_changes for point in answer.curve):
            yield "the curve has other counts of changes than it should"
        if not self.posed.traffic and (answer.utilization or answer.certificate):
            yield "there are loads, but no traffic"
        if not self.posed.pairs and (answer.unsafe_before, answer.unsafe_count, answer.newly_unsafe) != (
            None,
            None,
            (),
        ):
            yield "there are unsafe pairs, but no pairs"

    def _free_changes(self) -> Iterator[tuple[dict[str, Any], list[float]]]:
        """Each that the question allows, without its new metric; and the old metrics that it replaces."""
        network, knobs = self.network, self.knobs
        for knob in range(len(knobs)):
            back, link = divmod(int(knobs.ways[knob][0]), network.link_count)
            ends = [network.node_ids[side[link]] for side in (network.sources, network.targets)]
            source, target = ends[::-1] if back else ends
            old = (knobs.today[knobs.ways[knob]] / knobs.step).tolist()
            yield {"link": link, "source": source, "target": target, "both_ways": len(old) == 2}, old

    def _limit_faults(self) -> Iterator[str]:
        free = {tuple(change.values()): old for change, old in self._free_changes()}
        ids = link_ids(self.network)
        for changes in (self.answer.changes, *(point.changes for point in self.answer.curve)):
            keys = [(each.link, each.source, each.target, each.both_ways) for each in changes]
            if len(set(keys)) < len(keys) or len(keys) > self.knobs.most_changes:
                yield "there are more changes than allowed, or one is listed twice"
            for key, change in zip(keys, changes, strict=True):
                name = f"link {change.link} from {quoted(change.source)}"
                if (old := free.get(key)) is None:
                    yield f"{name} may not be changed so"
                elif (change.was, change.was_back) != (old[0], None if old[-1] == old[0] else old[-1]):
                    yield f"{name} has another metric today than stated"
                elif not 1 <= change.metric <= self.knobs.most_metric or set(old) == {change.metric}:
                    yield f"{name} cannot be changed to {change.metric:,}"
                elif change.id != (ids[change.link] if ids else None):
                    yield f"{name} has another id"

    def _check_loads(self) -> None:
        answer, findings, traffic = self.answer, self.findings, self.posed.traffic
        if traffic is None or (load := answer.utilization) is None:
            findings.cover("utilization")
            findings.claim(None, ["the loads with the new metrics are missing"] if traffic else [])
            return
        question, inner = traffic.question, findings.inner(())
        changes = pose_changes(question.policy, with_new_metrics(question.asked, answer.changes))
        check_common(self.network, load, inner)
        if load.query.get("changes") != freeze(changes and changes.query["changes"]) or any(
            load.query.get(name) != answer.query.get(name)
            for name in UtilizationQuestion.saved().keys() - _OWN_OF_LOAD
        ):
            inner.faults.append("it answers another question")
        elif (load.status, load.value) != ("optimal", answer.value):
            inner.faults.append("it has another value, or was not finished")
        else:
            utilization.check(self.network, load, inner)
        findings.adopt(inner, "utilization")
        if inner.is_main_claim_open:
            findings.is_main_claim_open = True
            findings.open_fields.add("value")

    def _check_pairs(self) -> None:
        if self.posed.pairs:
            claim = "the pairs that can be broken, today and afterwards, are as stated"
            own = () if self.posed.traffic else ("value", "before")
            with self.findings.in_time(claim, *_PAIR_FIELDS, *own, is_main=True):
                self.findings.claim(claim, self._pair_faults())

    def _pair_faults(self) -> Iterator[str]:
        answer, plain, ids = self.answer, self.plain, self.network.node_ids
        before, after = plain.unsafe_today, plain.unsafe(answer.changes)
        newly = sorted(tuple(ids[end] for end in plain.ends[pair]) for pair in after - before)
        if (len(before), len(after), newly) != (
            answer.unsafe_before,
            answer.unsafe_count,
            sorted(answer.newly_unsafe),
        ):
            yield f"{counted(len(before), 'pair')} can be broken today, and {len(after):,} afterwards"
        if self.posed.traffic and newly:
            yield f"the pair {' to '.join(map(quoted, newly[0]))} is safe today, and not afterwards"
        if not self.posed.traffic and not (
            self._is_same(answer.before, plain.weight(before))
            and self._is_same(answer.value, plain.weight(after))
        ):
            yield f"the pairs weigh {figure(plain.weight(before))}, and then {figure(plain.weight(after))}"

    def _check_rules(self) -> None:
        if self.answer.changes and (self.knobs.is_costed_out.any() or self.knobs.longest_route < math.inf):
            claim = "no route comes to use a link that is costed out, or to be too long for the protocol"
            with self.findings.in_time(claim), self.findings.briefly(unless=self._steps <= _FEW_STEPS):
                is_kept = self.plain.keeps_rules(self.answer.changes)
                self.findings.claim(claim, [] if is_kept else [f"it is not true that {claim}"])

    def _check_floor(self) -> None:
        answer, findings = self.answer, self.findings
        claim = f"no metrics at all do better than {figure(answer.floor or 0, 6)}"
        with findings.in_time(claim, "floor", "bound", "status", is_main=answer.floor == answer.value):
            if not self.posed.traffic:
                proven = self.plain.weight(self.plain.unsafe((), by_length=True))
            else:
                proven = self._proven_by(answer.certificate) if answer.certificate else 0.0
            is_proven = self._is_same(answer.floor, proven)
            if findings.claim(claim, [] if is_proven else [f"the floor comes to {figure(proven, 12)}"]):
                findings.proven_bound = answer.floor

    def _proven_by(self, certificate: FlowCertificate) -> float:
        """The sum of volume times distance, over that of capacity times length."""
        traffic = self.posed.traffic
        assert traffic
        question, ways = traffic.question, [certificate.forward, certificate.backward]
        down = allowed_outage(self.network, self.plain.failures, certificate.cause, self.posed.up_to)
        if down is None or any(len(each) != self.network.link_count for each in ways):
            return 0.0
        lengths, is_used = np.array(ways).reshape(2, -1), np.isfinite(self.knobs.today).reshape(2, -1)
        if not np.all((lengths >= 0) & (lengths <= 1)) or lengths[~is_used].any() or not lengths.any():
            return 0.0
        there, back = np.where(is_used, lengths, np.inf)
        measure = Lengths(there, back, "length", {})
        graph = PlainRouting(replace(question, lengths=measure), by_length=True)
        travelled = [
            volume * distance
            for target, demands in self.plain.loads(()).demands.items()
            for source, volume in demands.items()
            if down[0].isdisjoint((source, target))
            and (distance := graph.distance(source, target, *down)) < math.inf
        ]
        return math.fsum(travelled) / math.fsum(
            (np.array(traffic.capacities)[lengths > 0] * lengths[lengths > 0]).tolist()
        )

    def _check_effects(self) -> None:
        changes, findings = self.answer.changes, self.findings
        claim = "each change does what it is said to do"
        if any(each.effect is None or each.effect.kind not in ("load", "limit") for each in changes):
            findings.open_fields.add("changes.effect")
        # Other scenarios may show the same.
        findings.open_fields.update(("changes.effect.cause", "certificate"))
        is_cheap = self._steps / self.plain.scenario_count * len(changes) <= _FEW_STEPS
        with findings.in_time(claim, "changes.effect"), findings.briefly(unless=is_cheap):
            findings.claim(
                claim if changes else None,
                (
                    f"the change of link {each.link} from {quoted(each.source)} does something else"
                    for each in changes
                    if each.effect and not self._has_effect(each)
                ),
            )

    def _has_effect(self, change: MetricChange) -> bool:
        effect, changes, plain = change.effect, self.answer.changes, self.plain
        assert effect
        down = allowed_outage(self.network, plain.failures, effect.cause, self.posed.up_to)
        ends = self.places.get(effect.source, -1), self.places.get(effect.target, -1)
        if down is None or -1 in ends:
            return False
        both = changes, _without(changes, change)
        if effect.kind == "load":
            if (
                not self.posed.traffic
                or plain.loads(()).heads.get(arc := (effect.link or 0, ends[0])) != ends[1]
            ):
                return False
            loads = [plain.loads(each).loads(*down, self.findings.tick)[0][arc] for each in both]
            is_needed = loads[1] / plain.loads(()).capacities[arc] > (self.answer.value or 0)
            return (
                is_needed
                and effect.link is not None
                and self._is_same(loads[0] + (effect.volume or 0), loads[1])
            )
        if effect.kind != "limit":
            return effect.link is None and effect.volume is None
        self.findings.tick()
        lengths = (
            [PlainRouting(plain.changed(plain.pairs, each)).distance(*ends, *down) for each in both]
            if plain.pairs
            else []
        )
        self.findings.open_fields.update(("changes.effect.source", "changes.effect.target"))
        return (effect.link, effect.volume) == (None, None) and any(
            [is_over(length, limit) for length in lengths] == [False, True]
            for own, limit in zip(plain.ends, plain.limits if plain.pairs else (), strict=True)
            if own == ends
        )

    @property
    def _steps(self) -> int:
        """Of finding one value."""
        return self.plain.scenario_count * self.network.node_count * (2 * self.network.link_count + 50)

    def _check_other_values(self) -> None:
        answer, plain, findings = self.answer, self.plain, self.findings
        others = [((), answer.before), *((each.changes, each.value) for each in answer.curve)]
        findings.open_fields.add("curve.changes")  # others may reach the same
        claim = "today's metrics, and those of the curve, reach what is stated"
        fields = ("before", "curve") if self.posed.traffic else ("curve",)
        with (
            findings.in_time(claim, *fields),
            findings.briefly(unless=len(others) * self._steps <= _FEW_STEPS),
        ):
            findings.claim(
                claim,
                (
                    f"with {counted(len(changes), 'change')}, the value is not {figure(value or 0)}"
                    for changes, value in others
                    if not (self._is_same(value, plain.value(changes)) and plain.is_allowed(changes))
                ),
            )
        if findings.faults or not answer.changes or any(each.effect is None for each in answer.changes):
            return
        claim, value = "every change is needed", answer.value or 0
        with (
            findings.in_time(claim),
            findings.briefly(unless=len(answer.changes) * self._steps <= _FEW_STEPS),
        ):
            findings.claim(
                claim,
                (
                    f"the change of link {each.link} from {quoted(each.source)} is not needed"
                    for each in answer.changes
                    if plain.value(rest := _without(answer.changes, each), math.nextafter(value, math.inf))
                    <= value
                    and plain.is_allowed(rest)
                ),
            )

    def _check_optimality(self) -> None:
        answer, findings, knobs = self.answer, self.findings, self.knobs
        if answer.status != "optimal" or answer.value == answer.floor:
            return
        claim, enough = "no changes within the limits do better", (answer.value or 0) * (1 - self.rounding)
        sizes = range(1, min(knobs.most_changes, 30) + 1)
        count = sum(math.comb(len(knobs), size) * knobs.most_metric**size for size in sizes)
        free = [change for change, _ in self._free_changes()]
        try:
            if count * self._steps > _FEW_STEPS * (1000 if findings.is_strict else 1):
                raise OutOfBudget
            for size in sizes:
                for chosen in combinations(free, size):
                    for metrics in product(range(1, knobs.most_metric + 1), repeat=size):
                        changes = [
                            each | {"metric": metric} for each, metric in zip(chosen, metrics, strict=True)
                        ]
                        value = self.plain.value(changes, enough)
                        if value < enough and self.plain.is_allowed(changes):
                            findings.faults.append(
                                f"{counted(size, 'other change')} can reach {figure(value)}"
                            )
                            return
        except OutOfBudget:
            reason = f"that {claim} rests on the solver: there are too many to try"
            findings.leave_open(reason, "status", "bound", is_main=True)
            return
        findings.confirmed.append(claim)
        findings.proven_bound = answer.bound


def _without(changes: Sequence[MetricChange], change: MetricChange) -> list[MetricChange]:
    return [each for each in changes if each is not change]

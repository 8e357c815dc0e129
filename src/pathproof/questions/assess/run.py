"""One assessment, from the first distances to the findings."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from pathproof.engine.parallel.pool import Pool
from pathproof.engine.parallel.workers import Workers
from pathproof.model.result import Link, names_of, provenance
from pathproof.posing.posed import LARGEST_THRESHOLDS, PosedQuestion
from pathproof.posing.solving import Solving
from pathproof.questions.assess import curve
from pathproof.questions.assess.findings import CurvePoint, PairFinding, SensitiveLink
from pathproof.questions.assess.jobs import AllPairs, AtLimit, OnePair, SlowDown
from pathproof.questions.assess.requirement import passes
from pathproof.questions.assess.result import Assessment
from pathproof.questions.assess.schedule import Schedule
from pathproof.questions.assess.sensitivity import bottlenecks, most_sensitive
from pathproof.questions.assess.study import CutStudy
from pathproof.questions.assess.summing_up import axis_of, note_untouchable, overall
from pathproof.questions.assess.survey import Survey
from pathproof.questions.assess.tabulating import Tabulation
from pathproof.questions.cut.result import CutResult
from pathproof.simulation.pairs import IntactRoutes, limits_of
from pathproof.simulation.routes import distances, routes_taken, with_limits_fixed
from pathproof.simulation.tracing import Tracer
from pathproof.support.arrays import IntArray, ints, where

# The survey that comes first is left out where it would look at more arcs than this.
_MOST_SURVEY_WORK = 2e9
_SURVEY_SHARE = 0.3


class AssessRun:
    def __init__(self, asked: PosedQuestion, solving: Solving, notes: list[str]) -> None:
        self._solving, self._notes, self._axis = solving, notes, axis_of(asked)
        self._question = question = with_limits_fixed(asked, solving.threads)
        network, pairs, before = question.network, question.pairs, distances(question, solving.threads)
        thresholds = question.thresholds(before)
        pairs.note_apart(network, np.isinf(before), notes)
        self._before = question.in_user_units(before)
        intact = IntactRoutes(before, thresholds, limits_of(question, thresholds))
        self._within = ~intact.is_broken
        self._survey = Survey(question, intact)
        self._is_unlimited = np.isnan(thresholds) & self._within
        largest = LARGEST_THRESHOLDS[question.lengths.unit]
        limited = replace(pairs, thresholds=np.where(self._is_unlimited, largest, np.nan_to_num(thresholds)))
        self.study = CutStudy.of(question, limited, solving.seed)

    def survey(self, open_pool: Callable[[object], Pool], require: int | None) -> None:
        """Decide at once the pairs that few failures break. That most often settles the verdict."""
        survey, clock = self._survey, self._solving.clock
        until = clock.seconds + _SURVEY_SHARE * clock.left
        with open_pool(survey.model) as pool:
            for depth in range(1, max(3, require or 0)):
                if not 0 < survey.work_at(depth) <= _MOST_SURVEY_WORK:
                    break
                survey.deepen(
                    pool, depth, clock.until(lambda: clock.seconds > until), lambda _: None, keeps_worst=False
                )

    @cached_property
    def _unsolved(self) -> list[PairFinding]:
        """What is known of each pair before its own solve."""
        question, count = self._question, len(self._question.pairs)
        routes = routes_taken(question, np.zeros(question.network.link_count, np.bool_))
        with Workers(self._solving.threads) as workers:
            found = Tabulation(self._survey, None).rows(
                None, ints(np.arange(count)), Tracer(question, workers)
            )
        return [replace(pair, route_before=routes.get(place, ())) for place, pair in enumerate(found)]

    def assess(self, schedule: Schedule, query: dict[str, Any]) -> Assessment:
        """The answer lacks its command and seconds."""
        clock, require = self._solving.clock, query["require"]
        study, outcomes, within = self.study, schedule.outcomes, where(self._within)
        known = self._unsolved
        urgent_first = sorted(
            within.tolist(), key=lambda pair: (known[pair].failures is not None, _room(known[pair]))
        )
        alone = {
            pair: OnePair(pair, known[pair]) for pair in urgent_first if known[pair].status != "infeasible"
        }
        schedule.work_on(list(alone.values()), 0.5)
        # The cut of all pairs and the slow-downs are about limits, so every pair needs one for them.
        limited = ints([]) if self._is_unlimited.any() else within
        has_slack = self._question.routing is None and not self._is_unlimited.any()
        stuck = bottlenecks(study, lambda: clock.is_overdue) if has_slack else {}
        if stuck is None:
            self._notes.append(f"{clock.reason} before the links that break a pair alone were listed")

        status = {pair: outcomes.get(job, job.unsolved).status for pair, job in alone.items()}
        breakable = ints(
            [pair for pair in limited.tolist() if status.get(pair, "infeasible") != "infeasible"]
        )
        together, slow_down = AllPairs(breakable), SlowDown(limited)
        schedule.work_on([job for job in (together, slow_down) if len(job.pairs)], 0.35)
        at_limits = self._curve_jobs(breakable, outcomes.get(together))
        schedule.work_on(at_limits, 0.6)
        schedule.finish()
        clock.note_early_stop(self._notes)

        findings = list(self._unsolved)
        for pair, job in alone.items():
            findings[pair] = outcomes.get(job, job.unsolved)
        order = sorted(
            range(len(findings)),
            key=lambda at: (
                findings[at].status == "infeasible",
                _or_inf(findings[at].failures),
                _room(findings[at]),
            ),
        )
        note_untouchable(
            self._question, ints([at for at in order if findings[at].status == "infeasible"]), self._notes
        )
        findings = [findings[at] for at in order]
        cut, slowed = outcomes.get(together), outcomes.get(slow_down)
        points = [outcomes.get(job, CurvePoint(job.limit, "unknown", None, None)) for job in at_limits]
        if cut and points:
            points = curve.tightened([*points, CurvePoint(self._axis[1], cut.status, cut.value, cut.bound)])
        sensitive = most_sensitive(study, stuck or {}, slowed) if has_slack else ()
        verdict, value, bound = overall(findings)
        return Assessment(
            status=verdict,
            value=value,
            bound=bound,
            names=self._names(findings, sensitive),
            pairs=tuple(findings),
            unbreakable_count=sum(pair.status == "infeasible" for pair in findings),
            cut=cut,
            curve_axis=self._axis[0],
            curve=tuple(points[:-1]),
            classical=points[-1] if points else None,
            slow_down=slowed and CurvePoint(None, slowed.status, slowed.value, slowed.bound),
            sensitive=sensitive,
            require=require,
            passed=passes(require, value, bound),
            command=None,
            **provenance(study.network, query, self._notes, 0),
        )

    def _curve_jobs(self, pairs: IntArray, cut: CutResult | None) -> list[AtLimit]:
        if cut is None or cut.status == "infeasible":
            return []
        spare_ends = not cut.query["allow_endpoints"]
        most = 0.999999 if self._question.lengths.unit == "loss" else 1e200
        limits = curve.other_limits(
            *self._axis, self.study.pairs.thresholds[pairs], self._before[pairs], most
        )
        return [AtLimit(pairs, spare_ends), *(AtLimit(pairs, spare_ends, *limit) for limit in limits)]

    def _names(self, findings: list[PairFinding], links: tuple[SensitiveLink, ...]) -> Mapping[str, str]:
        network = self.study.network
        ends: list[PairFinding | SensitiveLink | Link] = [
            *findings,
            *links,
            *(link for pair in findings for link in pair.links),
        ]
        ids = {node for each in ends for node in (each.source, each.target)}
        ids.update(node for pair in findings for node in pair.nodes)
        return names_of(network, ints(sorted(map(network.find, ids))))


def _or_inf(number: float | None) -> float:
    return math.inf if number is None else number


def _room(pair: PairFinding) -> tuple[float, float]:
    """The headroom as a share of the limit, and then by itself."""
    if pair.headroom is None:
        return -math.inf, 0
    return round(pair.headroom / (pair.threshold or 1), 9), pair.headroom

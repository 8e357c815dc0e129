"""The studies that a report adds to its assessment: harm, availability and the cheapest fix."""

from dataclasses import dataclass, replace

import numpy as np

from pathproof.engine.parallel.workers import Workers, thread_count
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.chances import pose_chances, with_failures
from pathproof.posing.offers import pose_offers
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.posing.saved_question import saved_question
from pathproof.posing.weights import pose_weights
from pathproof.questions.assess.findings import Findings
from pathproof.questions.assess.question import AssessQuestion, ReportQuestion
from pathproof.questions.assess.requirement import passes
from pathproof.questions.availability.question import AvailabilityQuestion
from pathproof.questions.availability.result import AvailabilityResult
from pathproof.questions.availability.solve import solve as solve_availability
from pathproof.questions.protect.question import ProtectQuestion
from pathproof.questions.protect.result import ProtectResult
from pathproof.questions.protect.solve import solve as solve_protect
from pathproof.questions.worst.question import WorstQuestion
from pathproof.questions.worst.result import WorstResult
from pathproof.questions.worst.solve import solve as solve_worst
from pathproof.report.elements import Elements
from pathproof.report.harm import Harm, Hits
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import IntactRoutes, WeightedPairs, measure_intact
from pathproof.support import checks
from pathproof.support.arrays import FloatArray, where

_COMBINATIONS, _MOST_AT_ONCE = 5, 20
_LEAST_SECONDS = 0.5


@dataclass(frozen=True)
class Briefing:
    found: Findings
    question: PosedQuestion
    elements: Elements
    weights: FloatArray | None
    start: IntactRoutes
    traffic: WeightedPairs
    outages: Sets
    """Every single failure, and then the worst `combinations`."""
    harm: Harm
    hits: Hits
    combinations: WorstResult | None
    availability: AvailabilityResult | None
    fix: ProtectResult | None
    survive: int | None
    """How many failures a fix is to withstand; None if none is needed."""

    @property
    def has_prices(self) -> bool:
        query = self.fix.query if self.fix else {}
        offers = ("node_price", "group_price", "candidates", "candidates_within")
        return query.get("price", "1") != "1" or any(query.get(name) is not None for name in offers)


def check_options(network: Network, asked: AssessQuestion, report: ReportQuestion) -> None:
    """Refuse bad chances and prices before an assessment takes its time."""
    if network.node_count < 2:
        return
    # Any pair will do, and the user's own may come from a pipe, which can be read only once.
    asked = replace(asked, pairs=parts.Pairs(pairs=[network.node_ids[:2]]))
    if _is_given(report.chances):
        pose_chances(
            pose(network, with_failures(_for_chances(asked, report), report.chances), []), report.chances
        )
    if _is_given(report.offers):
        pose_offers(network, asked.posed_as(ProtectQuestion), report.offers, [])


def brief(found: Findings, network: Network, report: ReportQuestion) -> Briefing:
    asked = replace(saved_question(network, found, AssessQuestion), effort=report.effort)
    question, threads = pose(network, asked, []), report.effort.threads
    elements, weights = Elements(question.failures), pose_weights(question, asked.pairs, [])[0]
    limit = checks.time_limit(report.effort.time_limit)
    clock = Clock(limit)

    def seconds(share: float) -> float | None:
        return None if limit is None else max(share * clock.left, _LEAST_SECONDS)

    combinations = nines = fix = None
    if 1 < (at_once := _most_at_once(found)) <= _MOST_AT_ONCE:
        several_at_once = asked.posed_as(
            WorstQuestion, failures=at_once, k=_COMBINATIONS, time_limit=seconds(0.2)
        )
        combinations = solve_worst(network, several_at_once)
    if _is_given(report.chances):
        nines = solve_availability(network, _for_chances(asked, report).but(time_limit=seconds(0.35)))
    survive = _to_survive(found)
    if survive is not None and len(question.pairs) <= parts.MOST_PAIRS:
        to_protect = asked.posed_as(ProtectQuestion, survive=survive, weight=None, time_limit=seconds(0.5))
        fix = solve_protect(network, replace(to_protect, offers=report.offers))
    singles = where(np.isfinite(question.failures.cost))
    several = [elements.of(each) for each in (combinations.scenarios if combinations else ())]
    several = [each for each in several if len(each) > 1]
    outages = Sets.of_sizes([1] * len(singles) + list(map(len, several)), np.concatenate([singles, *several]))
    clock = Clock(seconds(1))
    with Workers(thread_count(threads)) as workers, clock.catching_interrupt():
        start = measure_intact(question, workers, Clock(None), is_exact=True)
        traffic = WeightedPairs.of(question, where(~start.is_broken), start.limits, weights)
        model = FailureModel.of(question)
        harm = Harm(model, traffic, start.before[traffic.places], outages)
        hits = harm.measure(workers, clock)
    carried = None if asked.pairs.weight is None else weights
    return Briefing(
        found,
        question,
        elements,
        carried,
        start,
        traffic,
        outages,
        harm,
        hits,
        combinations,
        nines,
        fix,
        survive,
    )


def _is_given(options: parts.Chances | parts.Offers) -> bool:
    return any(value is not None for value in vars(options).values())


def _for_chances(asked: AssessQuestion, report: ReportQuestion) -> AvailabilityQuestion:
    """What has a chance may fail, whatever the assessment lets fail."""
    needs_groups = report.chances.group_failure is not None or asked.outages.down
    group = asked.may_fail.group if needs_groups else None
    return replace(asked.posed_as(AvailabilityQuestion, group=group), chances=report.chances)


def _most_at_once(found: Findings) -> int:
    """As many failures as were studied or must be survived, and at least as many as break something."""
    if found.value is None:
        return 0
    return max(int(found.value), found.query.get("up_to") or 0, (found.require or 0) - 1)


def _to_survive(found: Findings) -> int | None:
    if found.require is not None:
        return found.require - 1 if passes(found.require, found.value, found.bound) is False else None
    return None if found.value is None else max(1, int(found.value))

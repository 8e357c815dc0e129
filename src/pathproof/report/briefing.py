"""The studies that a report adds to its assessment: the harm of each failure, and the worst combinations."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.weights import pose_weights
from pathproof.questions.assess.findings import Findings
from pathproof.questions.assess.requirement import passes
from pathproof.questions.worst.question import WorstQuestion
from pathproof.questions.worst.result import WorstResult
from pathproof.questions.worst.solve import solve as solve_worst
from pathproof.report.elements import Elements
from pathproof.report.harm import Harm, Hits
from pathproof.report.rerouting import rerouting
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import IntactRoutes, WeightedPairs, measure_intact
from pathproof.support.arrays import FloatArray, where

_COMBINATIONS, _MOST_AT_ONCE = 5, 20


@dataclass(frozen=True)
class Briefing:
    found: Findings
    question: PosedQuestion
    weights: FloatArray | None
    start: IntactRoutes
    traffic: WeightedPairs
    outages: Sets
    """Every single failure, and then the worst `combinations`."""
    harm: Harm
    hits: Hits
    """Empty if the page works them out from the `rerouting`."""
    rerouting: dict[str, Any] | None
    combinations: WorstResult | None

    @property
    def share_studied(self) -> float:
        """Of the pairs, in the counts of harm."""
        unmeasured = int(np.isnan(self.start.before).sum())
        return self.harm.studied / total if (total := len(self.traffic) + unmeasured) else 1

    @property
    def fewest(self) -> float | None:
        """An assessment that ran out of time may have missed what the report's own study then finds."""
        sizes = self.outages.sizes[self.harm.broken > 0].tolist()
        return min((each for each in (self.found.value, *sizes) if each is not None), default=None)

    @property
    def passed(self) -> bool | None:
        """With what the report has found too."""
        found = self.found
        is_missed = found.require is not None and self.fewest is not None and self.fewest < found.require
        return False if is_missed else found.passed

    @property
    def survive(self) -> int | None:
        """How many failures a fix is to withstand; None if the pairs need none."""
        if (require := self.found.require) is not None:
            return require - 1 if passes(require, self.fewest, self.found.bound) is False else None
        return None if self.fewest is None else max(1, int(self.fewest))


def brief(
    found: Findings, question: PosedQuestion, elements: Elements, workers: Workers, clock: Clock
) -> Briefing:
    asked, combinations = question.asked, None
    weights = pose_weights(question, asked.pairs, [])[0]
    if 1 < (at_once := _most_at_once(found)) <= _MOST_AT_ONCE and not clock.expired:
        several_at_once = asked.posed_as(
            WorstQuestion, failures=at_once, k=_COMBINATIONS, time_limit=clock.share(0.15)
        )
        combinations = solve_worst(question.network, several_at_once)
    singles = where(np.isfinite(question.failures.cost))
    several = [elements.in_question(each) for each in (combinations.scenarios if combinations else ())]
    several = [each for each in several if len(each) > 1]
    outages = Sets.of_sizes([1] * len(singles) + list(map(len, several)), np.concatenate([singles, *several]))
    own, has_weights = Clock(clock.share(0.6)), asked.pairs.weight is not None
    with own.catching_interrupt():
        start = measure_intact(question, workers, own, is_exact=True)
        traffic = WeightedPairs.of(
            question, where(~start.is_broken & ~np.isnan(start.before)), start.limits, weights
        )
        before = start.before[traffic.places]
        in_page = (
            None
            if np.isnan(start.before).any()
            else rerouting(question, traffic, before, has_weights=has_weights)
        )
        harm = Harm(FailureModel.of(question), traffic, before, outages, keeps_hits=in_page is None)
        hits = harm.measure(workers, own)
    return Briefing(
        found,
        question,
        weights if has_weights else None,
        start,
        traffic,
        outages,
        harm,
        hits,
        in_page,
        combinations,
    )


def _most_at_once(found: Findings) -> int:
    """As many failures as were studied or must be survived, and at least as many as break something."""
    if found.value is None:
        return 0
    return max(int(found.value), found.query.get("up_to") or 0, (found.require or 0) - 1)

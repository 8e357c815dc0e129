"""The studies that a report adds to its assessment: harm, availability and the cheapest fix."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.workers import Workers, thread_count
from pathproof.model.network import Network
from pathproof.posing import options as shared
from pathproof.posing.chances import pose_chances, what_fails
from pathproof.posing.offers import pose_offers
from pathproof.posing.pairs import MOST_PAIRS, MOST_PAIRS_IN_ARRAYS
from pathproof.posing.question import Question, pose
from pathproof.posing.saved_question import saved_keywords
from pathproof.posing.weights import pose_weights
from pathproof.studies.assess.findings import Findings
from pathproof.studies.assess.options import COMMAND, POSED
from pathproof.studies.assess.report.elements import Elements
from pathproof.studies.assess.report.harm import Harm, Hits
from pathproof.studies.availability.availability import availability
from pathproof.studies.availability.result import AvailabilityResult
from pathproof.studies.by_target import Ground, Start, Traffic, measure_start
from pathproof.studies.protect.protect import protect
from pathproof.studies.protect.result import ProtectResult
from pathproof.studies.worst.result import WorstResult
from pathproof.studies.worst.worst import worst
from pathproof.support import checks
from pathproof.support.arrays import FloatArray, floats, where

_COMBINATIONS, _MOST_AT_ONCE = 5, 20
_LEAST_SECONDS = 0.5


@dataclass(frozen=True)
class Briefing:
    found: Findings
    question: Question
    elements: Elements
    weights: FloatArray | None
    start: Start
    traffic: Traffic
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


def check_options(network: Network, asked: Mapping[str, Any], options: Mapping[str, Any]) -> None:
    """Refuse bad chances and prices before an assessment takes its time."""
    if network.node_count < 2:
        return
    # Any pair will do, and the user's own may come from a pipe, which can be read only once.
    posed = {
        name: value
        for name, value in asked.items()
        if name not in {each.name for each in shared.PAIRS.options}
    }
    posed = {"remove": "nodes", "pairs": [network.node_ids[:2]], **posed}
    if chances := _given(options, shared.CHANCES):
        posed_for_chances = _for_chances(posed, chances)
        question = pose(network, posed_for_chances | what_fails(posed_for_chances), [], needs_limit=False)
        pose_chances(question, posed_for_chances)
    if offers := _given(options, shared.OFFERS):
        pose_offers(network, posed | offers, [])


def brief(found: Findings, network: Network, options: Mapping[str, Any], threads: int | None) -> Briefing:
    saved = saved_keywords(network, found, COMMAND)
    names = (option.name for section in POSED for option in section.options)
    asked = {name: saved[name] for name in names if saved.get(name) is not None}
    weight = saved.get("weight")
    question = pose(network, asked | {"weight": weight}, [], most_pairs=MOST_PAIRS_IN_ARRAYS)
    elements = Elements(question.failures)
    weights = pose_weights(question, {"weight": weight}, [])[0]
    limit = checks.time_limit(options["time_limit"])
    clock = Clock(limit)

    def solving(share: float) -> dict[str, Any]:
        seconds = None if limit is None else max(share * clock.left, _LEAST_SECONDS)
        return {"time_limit": seconds, "threads": threads}

    combinations = nines = fix = None
    if 1 < (at_once := _most_at_once(found)) <= _MOST_AT_ONCE:
        combinations = worst(
            network, **asked, failures=at_once, k=_COMBINATIONS, weight=weight, **solving(0.2)
        )
    if chances := _given(options, shared.CHANCES):
        nines = availability(network, **_for_chances(asked, chances), weight=weight, **solving(0.35))
    if (survive := _to_survive(found)) is not None and len(question.pairs) <= MOST_PAIRS:
        fix = protect(network, **asked, **_given(options, shared.OFFERS), survive=survive, **solving(0.5))

    singles = where(np.isfinite(question.failures.cost))
    several = [elements.of(each) for each in (combinations.scenarios if combinations else ())]
    several = [each for each in several if len(each) > 1]
    outages = Sets.of_sizes([1] * len(singles) + list(map(len, several)), np.concatenate([singles, *several]))
    clock = Clock(solving(1)["time_limit"])
    with Workers(thread_count(threads)) as workers, clock.catching_interrupt():
        start = measure_start(question, workers, Clock(None), is_exact=True)
        traffic = Traffic.of(question, where(~start.is_broken), start.limits, weights)
        ground = Ground.of(question, floats(np.isfinite(question.failures.cost)))
        harm = Harm(ground, traffic, start.before[traffic.places], outages)
        hits = harm.measure(workers, clock)
    carried = None if weight is None else weights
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


def _given(options: Mapping[str, Any], among: tuple[Any, ...]) -> dict[str, Any]:
    return {each.name: options[each.name] for each in among if options.get(each.name) is not None}


def _for_chances(asked: Mapping[str, Any], chances: Mapping[str, Any]) -> dict[str, Any]:
    """What has a chance may fail, whatever the assessment lets fail."""
    needs_groups = "group_failure" in chances or asked.get("down")
    left_out = ("remove", "cost", *(() if needs_groups else ("group",)))
    return {name: value for name, value in asked.items() if name not in left_out} | dict(chances)


def _most_at_once(found: Findings) -> int:
    """As many failures as were studied or must be survived, and at least as many as break something."""
    if found.value is None:
        return 0
    return max(int(found.value), found.query.get("up_to") or 0, (found.require or 0) - 1)


def _to_survive(found: Findings) -> int | None:
    if found.require is not None:
        return found.require - 1 if found.passed is False else None
    return None if found.value is None else max(1, int(found.value))

"""Answering `protect`."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver.clock import Clock, OutOfTime
from pathproof.model.network import Network
from pathproof.model.result import names_of, provenance
from pathproof.posing.offers import pose_offers
from pathproof.posing.solving import Solving
from pathproof.posing.weights import pose_weights
from pathproof.questions.protect.outcome import outcome_of
from pathproof.questions.protect.problem import ProtectProblem
from pathproof.questions.protect.question import ProtectQuestion
from pathproof.questions.protect.result import ProtectResult
from pathproof.questions.protect.search import Search
from pathproof.questions.protect.work_order import Naming, WorkOrder
from pathproof.simulation.by_target import halting
from pathproof.simulation.pairs import WeightedPairs, measure_intact
from pathproof.support import checks
from pathproof.support.arrays import IntArray, ints, unique, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted

MOST_FAILURES, _BREACHES_LOOKED_AT = 1_000, 8
_SHARE_FOR_WORK_ORDER, _LEAST_SECONDS_FOR_IT = 0.1, 0.5


def solve(network: Network, asked: ProtectQuestion) -> ProtectResult:
    notes: list[str] = []
    solving = Solving(asked.effort)
    clock, survive = solving.clock, checks.whole("survive", asked.survive, least=0, most=MOST_FAILURES)
    budget = None if asked.budget is None else checks.number("the budget", asked.budget, most=1e200)
    if budget is None and asked.pairs.weight is not None:
        raise InputError("--weight matters only with --budget; without one, every pair is kept safe")
    with clock.catching_interrupt(), Workers(solving.threads) as workers:
        offers = pose_offers(network, asked, asked.offers, notes)
        weights, saved_weight = pose_weights(offers.present, asked.pairs, [] if budget is None else notes)
        start = measure_intact(offers.present, workers, clock, is_exact=True)
        traffic = WeightedPairs.of(offers.question, ints(np.arange(len(weights))), start.limits, weights)
        depth = min(survive, int(np.isfinite(offers.question.failures.cost).sum()))
        problem = ProtectProblem(offers, traffic, depth, clock, workers, solving.seed)
        search = Search(problem, None if budget is None else Fraction(repr(budget)))
        clock.reserve(_SHARE_FOR_WORK_ORDER * (solving.time_limit or 0))
        if not np.isnan(start.before).any():
            solving.run(search.run, search.progress)
    outcome, naming = outcome_of(search), Naming(offers)
    fields: dict[str, Any] = {"work": (), "unsafe": ()}
    with Workers(solving.threads) as workers:
        order = WorkOrder(replace(problem, clock=Clock(None), workers=workers), start, outcome.plan, naming)
        if outcome.is_unsafe is not None:
            fields["unsafe"] = order.unsafe(outcome.is_unsafe, outcome.is_hopeless)
            hurried = replace(order.problem, clock=Clock(None))
            left = 0 if clock.interrupted else (solving.time_limit or math.inf) - clock.seconds
            with halting(hurried.clock.halt, max(left, _LEAST_SECONDS_FOR_IT)):
                fields["work"] = order.work(where(~outcome.is_unsafe), hurried)
                if fields["work"] and offers.question.routing and not offers.question.is_domain:
                    _mention_tune(hurried, where(~outcome.is_unsafe), notes)
    if any(item.pair_count is None for item in fields["work"]):
        notes.append("time ran out before it was worked out which pairs need each item")
    if not outcome.is_final:
        clock.note_early_stop(notes)
    own = {"survive": survive, "budget": budget, "weight": saved_weight}
    fields |= naming.fields(where(outcome.plan)) | outcome.fields(naming)
    return ProtectResult(
        **fields,
        names=names_of(network, _mentioned(network, fields)),
        pair_count=len(traffic),
        **provenance(network, asked.query(offers.query | solving.query | own), notes, clock.seconds),
    )


def _mention_tune(problem: ProtectProblem, mended: IntArray, notes: list[str]) -> None:
    """If a pair breaks although a route within its limit stands, other metrics may mend it for nothing."""
    with suppress(OutOfTime):
        found = problem.breaches(problem.nothing(), mended, _BREACHES_LOOKED_AT)
        graph, pairs = (
            problem.graph_of(problem.nothing()).by_length_in_transit(),
            problem.traffic.take(found.pairs),
        )
        routes = graph.routes(pairs.sources, pairs.targets, problem.workers, found.failed)
        is_quick = (routes.sizes > 0) & (routes.totals(graph.length) <= pairs.limits)
        if count := len(unique(found.pairs[is_quick])):
            notes.append(
                f"routing passes over a route within the limit for {counted(count, 'pair')} that this plan "
                f"mends; before buying, try other metrics with pathproof tune --up-to {problem.depth}"
            )


def _mentioned(network: Network, fields: Mapping[str, Any]) -> IntArray:
    breaches = [*fields["unsafe"], *(each for item in fields["work"] for each in item.examples)]
    ids = {end for breach in breaches for end in (breach.source, breach.target)}
    for named in (fields, *map(vars, breaches)):
        ids.update(
            named["nodes"], *((link.source, link.target) for link in (*named["links"], *named["added"]))
        )
    return ints(sorted(map(network.find, ids)))

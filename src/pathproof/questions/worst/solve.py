"""Answering `worst`."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.model.result import Progress, names_of, provenance
from pathproof.posing.posed import pose
from pathproof.posing.solving import Solving
from pathproof.posing.weights import pose_weights
from pathproof.questions.worst import by_branching, by_relaxation
from pathproof.questions.worst.problem import WorstProblem
from pathproof.questions.worst.question import WorstQuestion
from pathproof.questions.worst.ranking import Ranking
from pathproof.questions.worst.result import WorstResult
from pathproof.questions.worst.scenarios import MOST_PAIRS_LISTED, describe, mentioned
from pathproof.simulation.by_target import kernel_pool_opener
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs, measure_intact
from pathproof.support import checks
from pathproof.support.arrays import where
from pathproof.support.text import counted, first_few

MOST_FAILURES, MOST_SCENARIOS = 10_000, 10_000
_SINGLE_POINTS = 10
# Up to this many failures, going through the routes that traffic takes is quicker than a bound.
_FEW_FAILURES = 2
_SECONDS_TO_LIST_A_PAIR = 6e-6


def solve(network: Network, asked: WorstQuestion) -> WorstResult:
    notes: list[str] = []
    solving = Solving(asked.effort)
    open_pool, clock = kernel_pool_opener(solving), solving.clock
    failures = checks.whole("failures", asked.failures, least=1, most=MOST_FAILURES)
    k = checks.whole(
        "k",
        (_SINGLE_POINTS if failures == 1 else 1) if asked.k is None else asked.k,
        least=1,
        most=MOST_SCENARIOS,
    )
    ends_count = checks.switch("allow_endpoints", asked.allow_endpoints)
    with clock.catching_interrupt(), Workers(solving.threads) as workers:
        question = pose(network, asked, notes)
        weights, saved_weight = pose_weights(question, asked.pairs, notes)
        posed = clock.seconds
        start = measure_intact(question, workers, clock)
        listing = _SECONDS_TO_LIST_A_PAIR * min(len(weights), MOST_PAIRS_LISTED)
        clock.reserve(2 * (clock.seconds - posed) + listing)  # for describing the scenarios
        model = FailureModel.of(question, ends_count=ends_count)
        is_unmeasured = np.isnan(start.before)
        is_whole = ~start.is_broken & ~is_unmeasured
        traffic = WeightedPairs.of(question, where(is_whole & (weights > 0)), start.limits, weights)
        problem = WorstProblem(model, traffic, min(failures, int(model.chance.sum())), clock, workers)
        ranking = Ranking(k, traffic.weights, problem.harm)
        if not (len(traffic) and problem.budget):
            ranking.prove(0, of_unlisted=True)
        elif not model.is_monotone or problem.budget <= _FEW_FAILURES:
            with open_pool(model) as pool:
                solving.run(
                    lambda: by_branching.solve(problem, ranking, pool, solving.seed), _progress(ranking)
                )
        else:
            notes += ["this search does not split into tasks, so it runs here and not on the cluster"] * bool(
                asked.effort.scheduler
            )
            solving.run(lambda: by_relaxation.solve(problem, ranking, solving.seed), _progress(ranking))
    with Workers(solving.threads) as workers:
        ranking, scenarios = describe(
            question, start, replace(problem, clock=Clock(None), workers=workers), ranking
        )
    value, unknown = ranking.best, math.fsum(weights[is_unmeasured].tolist())
    bound, unlisted_bound = ranking.bound + unknown, ranking.unlisted_bound + unknown
    if len(broken := where(start.is_broken)):
        named = first_few(map(question.describe, broken), len(broken), few=3)
        notes.append(f"left out {counted(len(broken), 'pair')} broken before anything fails: {named}")
    if is_unmeasured.any():
        notes.append(f"{clock.reason} before {counted(int(is_unmeasured.sum()), 'pair')} could be measured")
    elif unlisted_bound > ranking.floor(k):
        clock.note_early_stop(notes)
    own = {"failures": failures, "k": k, "weight": saved_weight, "allow_endpoints": ends_count}
    return WorstResult(
        status="optimal" if bound == value else "feasible" if scenarios else "unknown",
        value=value,
        bound=bound,
        names=names_of(network, mentioned(network, scenarios)),
        scenarios=scenarios,
        unlisted_bound=unlisted_bound,
        pair_count=int(np.count_nonzero(~start.is_broken)),
        total_weight=math.fsum(weights[~start.is_broken].tolist()),
        **provenance(network, asked.query(question.query | solving.query | own), notes, clock.seconds),
    )


def _progress(ranking: Ranking) -> Callable[[float], Progress]:
    return lambda seconds: Progress(ranking.best, ranking.bound, seconds)

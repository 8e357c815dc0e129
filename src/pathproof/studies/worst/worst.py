"""The function `worst`."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.solving import Solving
from pathproof.engine.solver.workers import Workers
from pathproof.model.network import Network
from pathproof.model.proof_door import certified
from pathproof.model.result import Progress, names_of, provenance
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.pairs import MOST_PAIRS_IN_ARRAYS, PairsGiven
from pathproof.posing.question import pose
from pathproof.posing.weights import pose_weights
from pathproof.studies.by_target import Ground, Traffic, kernel_pool_opener, measure_start
from pathproof.studies.worst import by_branching, by_relaxation
from pathproof.studies.worst.options import COMMAND
from pathproof.studies.worst.problem import Problem
from pathproof.studies.worst.ranking import Ranking
from pathproof.studies.worst.result import WorstResult
from pathproof.studies.worst.scenarios import describe, mentioned
from pathproof.support import checks
from pathproof.support.arrays import floats, where
from pathproof.support.text import counted, first_few

MOST_FAILURES, MOST_SCENARIOS = 10_000, 10_000
_SINGLE_POINTS = 10
# Up to this many failures, going through the routes that traffic takes is quicker than a bound.
_FEW_FAILURES = 2


def worst(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    failures: int = 1,
    k: int | None = None,
    weight: Given | None = None,
    demands: bool = False,
    random_pairs: int | None = None,
    all_pairs: bool = False,
    pairs_where: Given | None = None,
    pair_ends: Sequence[str] | None = None,
    threshold: float | None = None,
    stretch: float | None = None,
    margin: float | None = None,
    length: Given | None = None,
    loss: Given | None = None,
    routing: Given | None = None,
    down: str | Iterable[object] | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
    remove: str | Sequence[str] = "nodes,links",
    group: str | Sequence[str] | None = None,
    cost: Given | None = None,
    allow_endpoints: bool = False,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> WorstResult:
    """The `k` scenarios of at most so many `failures` that break the greatest `weight` of pairs.

    Each failure of a scenario adds to what it breaks. Any node may fail, but a pair whose own end fails
    counts only with `allow_endpoints`. What has an infinite `cost` never fails. Pairs that are broken
    already are left out. Pairs, limits and `routing` are as in `whatif`.

    Examples:
        >>> line = Network("abcd", [0, 1, 2], [1, 2, 3])
        >>> first = worst(line, all_pairs=True).scenarios[0]
        >>> first.value, first.links
        (4.0, (Link(index=1, source='b', target='c'),))
    """
    asked, notes = locals().copy(), list[str]()
    solving = Solving(asked)
    open_pool, clock = kernel_pool_opener(scheduler, threads, solving), solving.clock
    failures = checks.whole("failures", failures, least=1, most=MOST_FAILURES)
    k = checks.whole(
        "k", (_SINGLE_POINTS if failures == 1 else 1) if k is None else k, least=1, most=MOST_SCENARIOS
    )
    ends_count = checks.switch("allow_endpoints", allow_endpoints)
    with clock.catching_interrupt(), Workers(solving.threads) as workers:
        question = pose(
            network,
            asked | {"allow_endpoints": True},
            notes,
            most_pairs=MOST_PAIRS_IN_ARRAYS,
            needs_limit=False,
        )
        weights, saved_weight = pose_weights(question, asked, notes)
        posed = clock.seconds
        start = measure_start(question, workers, clock)
        clock.reserve(2 * (clock.seconds - posed))  # for describing the scenarios
        ground = Ground.of(question, floats(np.isfinite(question.failures.cost)), ends_count=ends_count)
        is_unmeasured = np.isnan(start.before)
        is_whole = ~start.is_broken & ~is_unmeasured
        traffic = Traffic.of(question, where(is_whole & (weights > 0)), start.limits, weights)
        problem = Problem(ground, traffic, min(failures, int(ground.chance.sum())), clock, workers)
        ranking = Ranking(k, traffic.weights, problem.harm)
        if not (len(traffic) and problem.budget):
            ranking.prove(0, of_unlisted=True)
        elif ground.can_mend or problem.budget <= _FEW_FAILURES:
            with open_pool(ground) as pool:
                solving.run(
                    lambda: by_branching.solve(problem, ranking, pool, solving.seed), _progress(ranking)
                )
        else:
            notes += ["this search does not split into tasks, so it runs here and not on the cluster"] * bool(
                scheduler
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
    answer = WorstResult(
        status="optimal" if bound == value else "feasible" if scenarios else "unknown",
        value=value,
        bound=bound,
        names=names_of(network, mentioned(network, scenarios)),
        scenarios=scenarios,
        unlisted_bound=unlisted_bound,
        pair_count=int(np.count_nonzero(~start.is_broken)),
        total_weight=math.fsum(weights[~start.is_broken].tolist()),
        **provenance(network, COMMAND.query(question.query | solving.query | own), notes, clock.seconds),
    )
    return certified(answer, network, asked)


def _progress(ranking: Ranking) -> Callable[[float], Progress]:
    return lambda seconds: Progress(ranking.best, ranking.bound, seconds)

"""The worst scenarios by branching on the routes that traffic takes. It assumes nothing of the routing.

The broken weight is a polynomial in the failures, to which each target adds its own terms. Its size grows
steeply with the number of failures, so a local search first finds scenarios to fall back on.
"""

import math
from contextlib import closing
from functools import partial

import numpy as np

from pathproof.engine.kernels.failures.polynomial import Greatest, Terms
from pathproof.engine.parallel.pool import Pool
from pathproof.engine.solver.clock import OutOfTime
from pathproof.questions.worst import by_relaxation
from pathproof.questions.worst.problem import WorstProblem
from pathproof.questions.worst.ranking import Failed, Ranking
from pathproof.simulation import visits
from pathproof.simulation.by_target import simulate
from pathproof.simulation.visits import Polynomial
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, where

_MOST_ENTRIES = 90_000_000
_HIGHEST_DEGREE = 60


def solve(problem: WorstProblem, ranking: Ranking, pool: Pool, seed: int) -> None:
    if problem.budget > 1:
        _bound_by_routes(problem, ranking)
        _search_locally(problem, ranking, pool, frozenset(), swaps=False)
        if problem.budget > 2:
            greedy = ranking.listed[0][1] if ranking.listed else frozenset()
            ranking.offer(suggested := by_relaxation.suggest(problem, seed))
            for start in sorted(
                {greedy, suggested}, key=lambda failed: (-ranking.value(failed), sorted(failed))
            ):
                _search_locally(problem, ranking, pool, start, swaps=True)
        if ranking.unlisted_bound <= ranking.floor(ranking.k):
            return
    if problem.budget > _HIGHEST_DEGREE:
        problem.clock.give_up(visits.TOO_MANY)
    _maximise(problem, ranking, _polynomial(problem, pool, frozenset(), problem.budget))


def _polynomial(problem: WorstProblem, pool: Pool, failed: Failed, degree: int) -> Polynomial:
    """How much more is broken if up to `degree` further elements fail."""
    clock, terms, pairs = problem.clock, Terms(degree, _MOST_ENTRIES // degree), problem.traffic
    visit = partial(visits.harm_terms, ints(sorted(failed)), degree, _MOST_ENTRIES // 4 // degree)
    shares, early, merged = pairs.shares(), {}, 0
    with closing(simulate(pool, clock, ((pairs.take(share), visit) for share in shares))) as outcomes:
        for number, _, found in outcomes:
            if isinstance(found, str):
                clock.give_up(found)
            early[number] = found
            # In a fixed order, so that rounding does not depend on timing.
            while merged in early:
                elements, coefficients = early.pop(merged)
                terms.merge(elements.ravel(), coefficients)
                merged += 1
            if terms.is_full:
                clock.give_up(visits.TOO_MANY)
    if merged < len(shares):
        raise OutOfTime
    return terms.arrays()


def _bound_by_routes(problem: WorstProblem, ranking: Ranking) -> None:
    """Only a failure on a pair's present route can begin to break it."""
    model, traffic = problem.model, problem.traffic
    graph, loads = model.graph, np.zeros(problem.element_count)
    if graph.domain:  # where one elsewhere can too
        return
    for share in traffic.shares():
        problem.clock.stop_if_expired()
        arcs = graph.routes(traffic.sources[share], traffic.targets[share], problem.workers)
        weights = traffic.weights[share]
        places = np.concatenate(
            [traffic.sources[share], graph.head[arcs.items], graph.node_count + graph.link[arcs.items]]
        )
        carried = np.bincount(
            places, np.concatenate([weights, *[weights[arcs.owners]] * 2]), len(model.of_place)
        )
        loads += graph.members.totals(floats(carried))
    ranking.prove(
        math.fsum(np.sort(loads[model.chance > 0])[-problem.budget :]) * (1 + 1e-11), of_unlisted=True
    )


def _search_locally(
    problem: WorstProblem, ranking: Ranking, pool: Pool, failed: Failed, *, swaps: bool
) -> None:
    """Add the failure that does most, and then swap each for a better one until none is."""

    def with_best_addition(failed: Failed) -> Failed:
        elements, gains = _polynomial(problem, pool, failed, 1)
        if not len(gains) or gains.max() <= 0:
            return failed
        return failed | {int(elements[gains == gains.max()].min())}

    while len(failed) < problem.budget and (more := with_best_addition(failed)) != failed:
        ranking.offer(failed := more)
    untried = sorted(failed) if swaps else []
    while untried:
        other = with_best_addition(failed - {untried.pop(0)})
        if ranking.value(other) > ranking.enough(ranking.value(failed)):
            untried, failed = sorted(other & failed), other
            ranking.offer(failed)


def _maximise(problem: WorstProblem, ranking: Ranking, polynomial: Polynomial) -> None:
    terms, synergy, elements = _in_order_of_promise(polynomial, problem.element_count)
    # One that is listed already is found again, and so holds its place.
    floor = max(0, ranking.floor(ranking.k) * (1 - 1e-8) - ranking.grain)
    found, values, bound = Greatest(terms, synergy, problem.clock.halt).search(
        ranking.k, floor, ranking.grain
    )
    scenarios = [frozenset(elements[row[row >= 0]].tolist()) for row in found]
    ranking.enter(list(zip(values.tolist(), scenarios, strict=True)))
    ranking.prove(bound if ranking.grain else bound * (1 + 2e-10), of_unlisted=True)


def _in_order_of_promise(
    polynomial: Polynomial, element_count: int
) -> tuple[Polynomial, FloatArray, IntArray]:
    """The terms in new numbers and sorted; each element's synergy at each depth; and the old numbers."""
    rows, coefficients = polynomial
    degree, sizes = rows.shape[1], np.count_nonzero(rows >= 0, axis=1)
    greatest = np.zeros((degree + 1, element_count + 1))
    for column in rows.T:
        np.maximum.at(greatest, (sizes, column), coefficients)
    # A term with `new` of the elements that are still to come is shared out among those.
    synergy = np.zeros((degree, element_count))
    for depth in range(degree):
        for new in range(2, degree - depth + 1):
            for old in range(depth + 1):
                ways = math.comb(degree - depth - 1, new - 1) * math.comb(depth, old)
                synergy[depth] += ways / new * greatest[new + old, :-1]
    used = where(np.bincount(rows[rows >= 0], minlength=element_count) > 0)
    elements = used[np.argsort(-(greatest[1, used] + synergy[0, used]), kind="stable")]
    number = np.full(element_count + 1, len(elements), np.int32)
    number[elements] = np.arange(len(elements))
    rows = np.sort(number[rows], axis=1)
    rows[rows == len(elements)] = -1
    order = np.lexsort(rows.T[::-1])
    return (rows[order], coefficients[order]), np.ascontiguousarray(synergy[:, elements]), elements

"""The default method: exact, and ready with a valid cut whenever it is stopped.

A cut must touch every short route, so any set of such routes gives a covering problem whose
optimum is a bound. A cheapest cover that leaves no short route is a cheapest cut; one that
leaves some has found new rows.
"""

import math
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from pathproof.arrays import IntArray, flags_at, ints, where
from pathproof.covering.cheapest import CoverSolver
from pathproof.covering.greedy import greedy_cover, greedy_packing, without_redundant
from pathproof.covering.linear import Relaxation
from pathproof.cuts.local_search import LocalSearch
from pathproof.cuts.pool import Pool
from pathproof.cuts.problem import Problem
from pathproof.cuts.repair import complete
from pathproof.cuts.standing import Standing

_FRACTIONAL_ROUTES_PER_PAIR = 20
# The relaxation is left once this many rounds have raised it by less than this fraction.
_STALL_ROUNDS, _STALL_GAIN = 30, 1e-4
_QUICK_PASSES, _QUICK_ROUNDS = 20, 2
_THOROUGH_PASSES = 2000
_SIDE_SEARCH_AFTER_SECONDS = 0.25


def exact(problem: Problem, standing: Standing) -> None:
    pool = Pool(problem.elements)

    def done() -> bool:
        return standing.proven or problem.clock.expired

    standing.offer(complete(problem, pool, ints([])))
    if len(pool):
        standing.offer_packing(pool.routes, pool.rows, greedy_packing(pool.rows, problem.cost))
    local = LocalSearch(problem, pool, standing, done)
    local.improve(_QUICK_PASSES, _QUICK_ROUNDS)
    if not done():
        _tighten_relaxation(problem, pool, standing)
    solver = CoverSolver(problem.costs, problem.clock, problem.settings.seed)
    while not done():
        local.improve(_THOROUGH_PASSES, math.inf)
        if not done():
            standing.offer(complete(problem, pool, _cheapest_cover(problem, pool, standing, solver)))


def _tighten_relaxation(problem: Problem, pool: Pool, standing: Standing) -> None:
    """Solve the linear program, add the routes that its fractions cut too little, and repeat."""
    relaxation = Relaxation(problem.cost, float(standing.cut.value), problem.clock, problem.settings.seed)
    history: list[float] = []
    while relaxation.row_count < len(pool) and not problem.clock.expired:
        relaxation.add(pool.rows_from(relaxation.row_count))
        fractional = relaxation.solve()
        standing.offer_packing(pool.routes, pool.rows, fractional.weights)
        if fractional.values is None or standing.proven:
            return
        shares = np.where(problem.cost == 0, 1, fractional.values)
        history.append(fractional.weights.sum())
        if len(history) > _STALL_ROUNDS and history[-1] < history[-1 - _STALL_ROUNDS] * (1 + _STALL_GAIN):
            break
        pool.add(
            problem.search.lighter_than_one(
                problem.pairs, shares, _FRACTIONAL_ROUTES_PER_PAIR, disjoint=False
            )
        )
    if history:
        rounded = where(shares > 0.5)
        left = pool.rows.take(where(pool.rows.hits(flags_at(rounded, len(shares))) == 0))
        cover = np.concatenate([rounded, greedy_cover(left, problem.cost, shares)])
        standing.offer(complete(problem, pool, without_redundant(pool.rows, cover, problem.cost)))


def _cheapest_cover(problem: Problem, pool: Pool, standing: Standing, solver: CoverSolver) -> IntArray:
    """Solve the integer program. If that takes long, a spare thread goes on looking for cheaper cuts."""
    with ThreadPoolExecutor(1, thread_name_prefix="pathproof") as thread:
        solving = thread.submit(solver.solve, pool.rows, standing.cut.elements, standing.offer_solver_bound)
        if problem.workers.threads > 1 and not wait([solving], _SIDE_SEARCH_AFTER_SECONDS).done:
            side = Standing(problem.costs)
            side.best, side.packing = standing.best_known(), standing.packing
            standing.side = side
            search = LocalSearch(problem, pool.fork(), side, lambda: solving.done() or problem.clock.expired)
            search.improve(math.inf, math.inf)
        return solving.result().columns

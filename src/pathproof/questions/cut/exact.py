"""The default method: exact, and ready with a valid cut whenever it is stopped.

A cut must touch every short route, so any set of such routes gives a covering problem whose
optimum is a bound. A cheapest cover that leaves no short route is a cheapest cut; one that
leaves some has found new rows.
"""

import math
from functools import partial

from pathproof.engine.covering.cheapest import CoverSolver
from pathproof.engine.covering.greedy import greedy_packing
from pathproof.questions.cut.cheap_cuts import corridor_cuts, isolating_cut
from pathproof.questions.cut.fractional import approach_relaxation, tighten_relaxation
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.local_search import LocalSearch
from pathproof.questions.cut.pool import Pool
from pathproof.questions.cut.problem import CutProblem
from pathproof.questions.cut.repair import complete, extend, prune
from pathproof.questions.cut.side_search import SideSearch
from pathproof.support.arrays import where

_MANY_ROWS = 3000
_QUICK_PASSES, _QUICK_ROUNDS = 20, 2
_THOROUGH_PASSES = 2000
_GREEDY_ROUNDS = 12


def exact(problem: CutProblem, incumbent: CutIncumbent) -> None:
    pool = Pool(problem.elements)

    def done() -> bool:
        return incumbent.proven or problem.clock.expired

    has_cheap_cuts = _first_cut(problem, pool, incumbent)
    if len(pool):
        incumbent.offer_packing(pool.routes, pool.rows, greedy_packing(pool.rows, problem.cost))
    local = LocalSearch(problem, pool, incumbent, done)
    if not has_cheap_cuts:
        local.improve(_QUICK_PASSES, _QUICK_ROUNDS)
        if not done():
            _offer_cheap_cuts(problem, pool, incumbent)
    if not done() and len(pool) > _MANY_ROWS:
        approach_relaxation(problem, pool, incumbent)
    side = SideSearch(problem, pool, incumbent)
    if not done():
        side.during(partial(tighten_relaxation, problem, pool, incumbent, side.take_turn))
    solver = CoverSolver(problem.costs, problem.clock, problem.settings.seed, problem.workers.threads)
    while not done():
        side.during(partial(local.improve, _THOROUGH_PASSES, math.inf, side.take_turn))
        if not done():
            solve = partial(
                solver.solve, incumbent.narrowed(pool.rows), incumbent.solution, incumbent.offer_solver_bound
            )
            cover = side.during(solve, must_wait=lambda: solver.is_branching)
            incumbent.offer(complete(problem, pool, cover.columns))


def _first_cut(problem: CutProblem, pool: Pool, incumbent: CutIncumbent) -> bool:
    """A greedy one, unless that takes many rounds. Returns whether the cheap cuts were offered."""
    removed = problem.cost == 0
    is_slow = not extend(problem, pool, removed, _GREEDY_ROUNDS)
    if is_slow and _offer_cheap_cuts(problem, pool, incumbent):
        return True
    if is_slow:
        extend(problem, pool, removed)
    incumbent.offer_unpruned(where(removed))
    incumbent.offer(prune(problem, pool, removed))
    return is_slow


def _offer_cheap_cuts(problem: CutProblem, pool: Pool, incumbent: CutIncumbent) -> bool:
    """Returns whether there was one by maximum flows."""
    if (isolating := isolating_cut(problem)) is not None:
        incumbent.offer_unpruned(isolating)
    by_flows = corridor_cuts(problem)
    for elements in (by_flows, isolating):
        if elements is not None and (
            elements is by_flows or problem.costs.total(elements) < incumbent.value < math.inf
        ):
            incumbent.offer_unpruned(elements)
            incumbent.offer(complete(problem, pool, elements))
    return by_flows is not None

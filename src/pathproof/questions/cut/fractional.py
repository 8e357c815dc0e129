"""Bounds from cuts that may take a share of each element: solve, add the routes cut too little, repeat."""

from collections.abc import Callable

import numpy as np

from pathproof.engine.covering.first_order import RoughRelaxation
from pathproof.engine.covering.greedy import greedy_cover, without_redundant
from pathproof.engine.covering.linear import Relaxation
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.pool import Pool
from pathproof.questions.cut.problem import CutProblem
from pathproof.questions.cut.repair import complete
from pathproof.support.arrays import FloatArray, flags_at, where

_ROUTES_PER_PAIR = 20
_ROUGH_ROUNDS = 6
# Rough shares miss many routes by a little; only those missed by more are worth a row.
_ROUGH_MARGIN = 1.05
# The relaxation is left once this many rounds have raised it by less than this fraction.
_STALL_ROUNDS, _STALL_GAIN = 30, 1e-4


def approach_relaxation(problem: CutProblem, pool: Pool, incumbent: CutIncumbent) -> None:
    """Get most of the bound, and most of the rows, by gradient steps."""
    relaxation = RoughRelaxation(problem.cost, problem.clock)
    for _ in range(_ROUGH_ROUNDS):
        fractional = relaxation.solve(pool.rows)
        incumbent.offer_packing(pool.routes, pool.rows, fractional.weights)
        if fractional.values is None or incumbent.proven or problem.clock.expired:
            return
        _separate(problem, pool, fractional.values * _ROUGH_MARGIN)


def tighten_relaxation(
    problem: CutProblem, pool: Pool, incumbent: CutIncumbent, between_rounds: Callable[[], None]
) -> None:
    """Solve the linear program exactly, and round its shares to a cut."""
    relaxation = Relaxation(problem.cost, float(incumbent.value), problem.clock, problem.settings.seed)
    history: list[float] = []
    while relaxation.row_count < len(pool) and not problem.clock.expired:
        relaxation.add(pool.rows_from(relaxation.row_count))
        fractional = relaxation.solve()
        incumbent.offer_packing(pool.routes, pool.rows, fractional.weights)
        if fractional.values is None or incumbent.proven:
            return
        shares = _separate(problem, pool, fractional.values)
        history.append(fractional.weights.sum())
        if len(history) > _STALL_ROUNDS and history[-1] < history[-1 - _STALL_ROUNDS] * (1 + _STALL_GAIN):
            break
        between_rounds()
    if history:
        rounded = where(shares > 0.5)
        left = pool.rows.take(where(pool.rows.hits(flags_at(rounded, len(shares))) == 0))
        cover = np.concatenate([rounded, greedy_cover(left, problem.cost, shares)])
        incumbent.offer(complete(problem, pool, without_redundant(pool.rows, cover, problem.cost)))


def _separate(problem: CutProblem, pool: Pool, values: FloatArray) -> FloatArray:
    """Add the routes that these values cut too little. Returns each element's share."""
    shares = np.where(problem.cost == 0, 1, values)
    pool.add(problem.search.lighter_than_one(problem.pairs, shares, _ROUTES_PER_PAIR, disjoint=False))
    return shares

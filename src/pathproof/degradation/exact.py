"""The default method. It reaches the full threshold, and works until its bound meets its total."""

import numpy as np

from pathproof.arrays import where
from pathproof.degradation.linear import GainProgram
from pathproof.degradation.piecewise import Piecewise
from pathproof.degradation.problem import GAP, Problem, Standing
from pathproof.degradation.repair import complete
from pathproof.degradation.repricing import MARGIN, SHRINK, Repricing

_ROUNDS_BETWEEN_SOLUTIONS = 6
_RESTARTS = 2
_LINEAR_ROUNDS, _STALL = 6, 0.005


def exact(problem: Problem, standing: Standing, seed: int) -> None:
    standing.offer(complete(problem, np.zeros(problem.count)))
    standing.prove(problem.quick_bound(problem.pool))
    if standing.proven:
        return
    if problem.curves.concave[problem.curves.most_gain > 0].all():
        _by_tangents(problem, standing, seed)
    else:
        _by_pieces(problem, standing, seed)


def _by_tangents(problem: Problem, standing: Standing, seed: int) -> None:
    """Concave responses make the problem convex. Add the routes and tangents that the optimum breaks."""
    program, turn = GainProgram(problem, standing, seed), 0
    while not standing.proven:
        scale = standing.value
        program.add_first_tangents(program.catch_up())
        if (solution := program.solve()) is None:
            return
        gains, charged, bound = solution
        standing.prove(bound)
        known, turn = len(problem.pool), turn + 1
        problem.add_short_routes(gains, MARGIN)
        bent = np.where(problem.curves.convex, 0, gains)
        efforts = problem.efforts(bent)
        undercharged = where(efforts > charged * (1 + GAP / 10) + 1e-9 * bound)
        program.add_tangents(
            undercharged,
            np.minimum(efforts[undercharged], 16 * np.maximum(charged[undercharged], bound / 16)),
        )
        is_close = np.maximum(efforts - charged, 0).sum() <= GAP / 2 * bound
        if (len(problem.pool) == known and is_close) or turn % _ROUNDS_BETWEEN_SOLUTIONS == 2:
            standing.offer(complete(problem, gains))
            if standing.value < scale / 1000:
                program = GainProgram(problem, standing, seed)  # its units no longer suit
            elif len(problem.pool) == known and not len(undercharged):
                return
        problem.clock.stop_if_expired()


def _by_pieces(problem: Problem, standing: Standing, seed: int) -> None:
    search = Repricing(problem, standing, seed)
    for _ in range(_RESTARTS):
        search.run(None)
    relaxation, turn = Piecewise(problem, standing, seed), 0
    while not standing.proven:
        problem.clock.stop_if_expired()
        assert standing.best is not None
        turn, known, value, bound = turn + 1, len(problem.pool), standing.value, standing.bound
        is_whole = turn > _LINEAR_ROUNDS
        if is_whole:
            relaxation.refine(standing.best[1])
        if (solution := relaxation.solve(whole=is_whole)) is None:
            return
        gains, charged = solution
        gains = np.minimum(gains, problem.curves.most_gain)
        problem.add_short_routes(gains, MARGIN)
        has_new_routes = len(problem.pool) > known
        if not is_whole:
            search.run(gains)
            turn = turn if has_new_routes and standing.bound > bound * (1 + _STALL) else _LINEAR_ROUNDS
            continue
        efforts = problem.efforts(gains * SHRINK)
        is_off = efforts > charged * (1 + GAP / 100)
        refined = relaxation.refine(efforts * is_off) + relaxation.refine(charged * is_off)
        standing.offer(complete(problem, gains * SHRINK))
        if not standing.proven:
            search.run(gains)
        if not (has_new_routes or refined or standing.value < value or standing.bound > bound):
            return

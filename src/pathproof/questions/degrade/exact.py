"""The default method. It reaches the full threshold, and works until its bound meets its total."""

import numpy as np

from pathproof.questions.degrade.linear import GainProgram
from pathproof.questions.degrade.problem import GAP, DegradeProblem, EffortIncumbent
from pathproof.questions.degrade.refining import by_pieces
from pathproof.questions.degrade.repair import complete
from pathproof.questions.degrade.repricing import MARGIN
from pathproof.support.arrays import where

_ROUNDS_BETWEEN_SOLUTIONS = 6


def exact(problem: DegradeProblem, incumbent: EffortIncumbent, seed: int) -> None:
    incumbent.offer(complete(problem, np.zeros(problem.count)))
    incumbent.prove(problem.quick_bound(problem.pool))
    if incumbent.proven:
        return
    if problem.curves.concave[problem.curves.most_gain > 0].all():
        _by_tangents(problem, incumbent, seed)
    else:
        by_pieces(problem, incumbent, seed)


def _by_tangents(problem: DegradeProblem, incumbent: EffortIncumbent, seed: int) -> None:
    """Concave responses make the problem convex. Add the routes and tangents that the optimum breaks."""
    program, turn = GainProgram(problem, incumbent, seed), 0
    while not incumbent.proven:
        program.add_first_tangents(program.catch_up())
        if (solution := program.solve()) is None:
            return
        gains, charged, bound = solution
        if bound > incumbent.bound:
            incumbent.weighted = bound, problem.pool_routes, program.weights()
        incumbent.prove(bound)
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
            incumbent.offer(complete(problem, gains))
            if incumbent.value < program.scale / 1000:
                program = GainProgram(problem, incumbent, seed)  # its units no longer suit
            elif len(problem.pool) == known and not len(undercharged):
                return
        problem.clock.stop_if_expired()

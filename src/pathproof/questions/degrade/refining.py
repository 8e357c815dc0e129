"""For responses that are not concave: solve the piecewise relaxation, and refine it where it is off."""

from functools import partial
from itertools import count

import numpy as np

from pathproof.engine.solver.clock import Clock
from pathproof.questions.degrade.piecewise import Kind, Piecewise
from pathproof.questions.degrade.problem import GAP, DegradeProblem, EffortIncumbent
from pathproof.questions.degrade.repair import complete
from pathproof.questions.degrade.repricing import MARGIN, SHRINK, Repricing
from pathproof.support.arrays import FloatArray

_RESTARTS = 2
_LINEAR_ROUNDS, _STALL = 6, 0.005
_SIDE_SEARCH_AFTER_SECONDS = 3


def by_pieces(problem: DegradeProblem, incumbent: EffortIncumbent, seed: int) -> None:
    search, relaxation = Repricing(problem, incumbent, seed), Piecewise(problem, incumbent, seed)
    for _ in range(_RESTARTS):
        search.run(None)
    for _ in range(_LINEAR_ROUNDS):
        problem.clock.stop_if_expired()
        known, bound = len(problem.pool), incumbent.bound
        if incumbent.proven or (solution := _solve(problem, relaxation, "linear")) is None:
            return
        has_new_routes = len(problem.pool) > known
        search.run(solution[0])
        if not has_new_routes or incumbent.bound <= bound * (1 + _STALL):
            break
    problem.workers.with_side_job(
        partial(_by_whole_pieces, problem, incumbent, search, relaxation),
        partial(_by_rounding, problem.fork(), incumbent, seed),
        problem.clock,
        _SIDE_SEARCH_AFTER_SECONDS,
    )


def _solve(
    problem: DegradeProblem, relaxation: Piecewise, kind: Kind
) -> tuple[FloatArray, FloatArray] | None:
    """Also pools the routes that the solution leaves short."""
    if (solution := relaxation.solve(kind)) is None:
        return None
    gains = np.minimum(solution[0], problem.curves.most_gain)
    problem.add_short_routes(gains, MARGIN)
    return gains, solution[1]


def _by_whole_pieces(
    problem: DegradeProblem, incumbent: EffortIncumbent, search: Repricing, relaxation: Piecewise
) -> None:
    while not incumbent.proven:
        problem.clock.stop_if_expired()
        known, value, bound = len(problem.pool), incumbent.value, incumbent.bound
        relaxation.refine(incumbent.solution)
        if (solution := _solve(problem, relaxation, "whole")) is None:
            return
        (gains, charged), has_new_routes = solution, len(problem.pool) > known
        efforts = problem.efforts(gains * SHRINK)
        is_off = efforts > charged * (1 + GAP / 100)
        refined = relaxation.refine(efforts * is_off) + relaxation.refine(charged * is_off)
        incumbent.offer(complete(problem, gains * SHRINK))
        if not incumbent.proven:
            search.run(gains)
        if not (has_new_routes or refined or incumbent.value < value or incumbent.bound > bound):
            return


def _by_rounding(problem: DegradeProblem, main: EffortIncumbent, seed: int, clock: Clock) -> None:
    """On a large question the integer program gives bounds but no solutions. Its rounded optimum does."""
    problem.clock, incumbent = clock, EffortIncumbent()
    incumbent.best, incumbent.bound = main.best, main.bound
    main.side = incumbent
    search = Repricing(problem, incumbent, seed)
    for turn in count(seed):
        clock.stop_if_expired()
        relaxation = Piecewise(problem, incumbent, turn)
        relaxation.refine(incumbent.solution)
        if (solution := _solve(problem, relaxation, "rounded")) is None:
            return
        incumbent.offer(complete(problem, solution[0] * SHRINK))
        search.run(solution[0])

"""The default method. It reaches the full threshold, and works until its bound meets its total."""

import numpy as np

from pathproof.arrays import FloatArray, where
from pathproof.degradation.linear import GainProgram, useful_gains
from pathproof.degradation.piecewise import Piecewise
from pathproof.degradation.problem import GAP, Problem, Standing
from pathproof.degradation.repair import complete

# A solver's gains are shrunk by this, lest its rounding push a stepped response up a step.
_SHRINK = 1 - 1e-7
_MARGIN = 1e-7
_ROUNDS_BETWEEN_SOLUTIONS = 20
_REPRICINGS, _RESTARTS = 8, 3
_LINEAR_ROUNDS = 6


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
    """With concave responses the problem is convex. Add the routes and the tangents that the optimum breaks."""
    program, turn = GainProgram(problem, standing, seed), 0
    while not standing.proven:
        scale = standing.value
        program.add_first_tangents(program.catch_up())
        if (solution := program.solve()) is None:
            return
        gains, charged, bound = solution
        standing.prove(bound)
        known, turn = len(problem.pool), turn + 1
        problem.add_short_routes(gains, _MARGIN)
        bent = np.where(problem.curves.convex, 0, gains)
        efforts = problem.efforts(bent)
        undercharged = where(efforts > charged * (1 + GAP / 10) + 1e-9 * bound)
        program.add_tangents(
            undercharged,
            np.minimum(efforts[undercharged], 16 * np.maximum(charged[undercharged], bound / 16)),
        )
        is_close = np.maximum(efforts - charged, 0).sum() <= GAP / 2 * bound
        if (len(problem.pool) == known and is_close) or turn % _ROUNDS_BETWEEN_SOLUTIONS == 0:
            standing.offer(complete(problem, gains))
            if standing.value < scale / 1000:
                program = GainProgram(problem, standing, seed)  # its units no longer suit
            elif len(problem.pool) == known and not len(undercharged):
                return
        problem.clock.stop_if_expired()


def _by_pieces(problem: Problem, standing: Standing, seed: int) -> None:
    search = _Repricing(problem, standing, seed)
    for _ in range(_RESTARTS):
        search.run(None)
    relaxation, turn = Piecewise(problem, standing, seed), 0
    while not standing.proven:
        problem.clock.stop_if_expired()
        assert standing.best is not None
        turn, known = turn + 1, len(problem.pool)
        is_whole = turn > _LINEAR_ROUNDS
        if is_whole:
            relaxation.refine(standing.best[1])
        if (solution := relaxation.solve(whole=is_whole)) is None:
            return
        gains, charged = solution
        gains = np.minimum(gains, problem.curves.most_gain)
        problem.add_short_routes(gains, _MARGIN)
        has_new_routes = len(problem.pool) > known
        if not is_whole:
            search.run(gains)
            turn = turn if has_new_routes else _LINEAR_ROUNDS
            continue
        efforts = problem.efforts(gains * _SHRINK)
        is_off = efforts > charged * (1 + GAP / 100)
        refined = relaxation.refine(efforts * is_off) + relaxation.refine(charged * is_off)
        before = standing.value, standing.bound
        standing.offer(complete(problem, gains * _SHRINK))
        if not standing.proven:
            search.run(gains)
        if not (
            has_new_routes
            or refined
            or standing.value < before[0]
            or standing.value - standing.bound < search.gap
        ):
            return
        search.gap = standing.value - standing.bound


class _Repricing:
    """Local search: solve as if each response were linear, at the price that its last gain really had."""

    def __init__(self, problem: Problem, standing: Standing, seed: int) -> None:
        self._problem, self._standing = problem, standing
        self._program = GainProgram(problem, standing, seed)
        self._chance = np.random.default_rng(seed)
        self.gap = np.inf

    def run(self, gains: FloatArray | None) -> None:
        problem, program = self._problem, self._program
        prices, last = np.full(problem.count, np.nan), np.zeros(0)
        for _ in range(_REPRICINGS):
            if gains is not None:
                used = where(gains > 0)
                prices[used] = problem.efforts(gains * _SHRINK)[used] / gains[used]
            while True:
                problem.clock.stop_if_expired()
                program.catch_up()
                self._price_the_rest(prices)
                program.set_prices(prices[program.elements])
                if (solution := program.solve()) is None:
                    return
                gains, known = solution[0], len(problem.pool)
                problem.add_short_routes(gains, _MARGIN)
                if len(problem.pool) == known:
                    break
            if np.array_equal(gains > 0, last > 0) and np.allclose(gains, last):
                return
            self._standing.offer(complete(problem, gains * _SHRINK))
            last = gains

    def _price_the_rest(self, prices: FloatArray) -> None:
        """At a large share of what each could usefully give, with noise so that restarts differ."""
        problem = self._problem
        new = self._program.elements[np.isnan(prices[self._program.elements])]
        if len(new):
            gains = useful_gains(problem, self._standing, new) * self._chance.uniform(0.5, 1, len(new))
            prices[new] = problem.curves.effort(new, gains) / np.maximum(gains, 1e-300)

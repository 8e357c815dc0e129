"""Local search for responses that are not concave: solve as if each were linear, and correct its price.

An element's price is the effort that its last gain really took, for each unit. Past the gain at
which it is cheapest, a curve levels off, and surcharges stand in for that.
"""

import numpy as np

from pathproof.questions.degrade.linear import GainProgram, useful_gains
from pathproof.questions.degrade.problem import DegradeProblem, EffortIncumbent
from pathproof.questions.degrade.repair import complete
from pathproof.support.arrays import FloatArray, IntArray, where

# A solver's gains are shrunk by this, lest its rounding push a stepped response up a step.
SHRINK = 1 - 1e-7
# A route that a solver's gains leave short by less than this fraction is left to the repair.
MARGIN = 1e-7
_REPRICINGS = 8
_SHARES = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97, 1])


class Repricing:
    def __init__(self, problem: DegradeProblem, incumbent: EffortIncumbent, seed: int) -> None:
        self._problem, self._incumbent = problem, incumbent
        self._program = GainProgram(problem, incumbent, seed)
        self._chance = np.random.default_rng(seed)
        self._cheapest_gain = np.zeros(problem.count)

    def run(self, gains: FloatArray | None) -> None:
        """From these gains, or from random prices."""
        problem, prices, last = self._problem, np.full(self._problem.count, np.nan), None
        for _ in range(_REPRICINGS):
            self._catch_up()
            if gains is not None:
                self._price(prices, where(gains * self._cheapest_gain > 0), gains)
            gains = self._solve(prices)
            if gains is None or (last is not None and np.allclose(gains, last, atol=0)):
                return
            self._incumbent.offer(complete(problem, gains * SHRINK))
            last = gains

    def _price(self, prices: FloatArray, elements: IntArray, gains: FloatArray) -> None:
        at = np.minimum(gains, self._cheapest_gain)[elements] * SHRINK
        prices[elements] = self._problem.curves.effort(elements, at) / np.maximum(at, 1e-300)

    def _solve(self, prices: FloatArray) -> FloatArray | None:
        problem, program = self._problem, self._program
        while True:
            problem.clock.stop_if_expired()
            self._catch_up()
            if len(new := program.elements[np.isnan(prices[program.elements])]):
                self._price(prices, new, self._cheapest_gain * self._chance.uniform(0.4, 1, problem.count))
            program.set_prices(prices[program.elements])
            if (solution := program.solve()) is None:
                return None
            known = len(problem.pool)
            problem.add_short_routes(solution[0], MARGIN)
            if len(problem.pool) == known:
                return solution[0]

    def _catch_up(self) -> None:
        problem, new = self._problem, self._program.catch_up()
        if not len(new):
            return
        gains = np.outer(_SHARES, useful_gains(problem, self._incumbent, new))
        efforts = problem.curves.effort(new, gains)
        prices = efforts / np.maximum(gains, 1e-300)
        cheapest = len(_SHARES) - 1 - np.argmax((prices <= prices.min(axis=0) * 1.001)[::-1], axis=0)
        self._cheapest_gain[new] = gains[cheapest, np.arange(len(new))]
        excess = efforts - prices.min(axis=0) * gains
        for share in range(len(_SHARES) - 1):
            rates = (excess[share + 1] - excess[share]) / np.maximum(gains[share + 1] - gains[share], 1e-300)
            at = where((share >= cheapest) & (rates > 0) & (problem.curves.step == 0))
            self._program.add_surcharges(new[at], gains[share, at] - excess[share, at] / rates[at], rates[at])

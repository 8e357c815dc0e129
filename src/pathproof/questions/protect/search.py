"""The two ways to ask: keep every pair safe for the least, or the most pairs for a budget."""

import math
from fractions import Fraction

import numpy as np

from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.incumbent import Incumbent
from pathproof.model.result import Progress
from pathproof.questions.protect.cheapest import Cheapest
from pathproof.questions.protect.clauses import Clauses
from pathproof.questions.protect.frontier import Frontier
from pathproof.questions.protect.problem import ProtectProblem
from pathproof.support.arrays import BoolArray, flags_at, ints, where

# The curve's other budgets, as multiples of the one that was asked about.
_CURVE = tuple(map(Fraction, ("0", "1/4", "1/2", "3/4", "3/2", "2")))
_SHARE_OF_TIME = 0.7


class Search:
    """Each field is replaced whole, so that the answer can be made at any moment."""

    def __init__(self, problem: ProtectProblem, budget: Fraction | None) -> None:
        self.problem, self.budget, self._clauses = problem, budget, Clauses(problem)
        self.hopeless: BoolArray | None = None
        """The pairs that no plan at all keeps safe, as far as lengths alone show that."""
        self.frontier: Frontier | None = None
        self.given_up: BoolArray | None = None
        self.cheapest = Incumbent[Fraction, BoolArray](Fraction(0))

    @property
    def budgets(self) -> list[Fraction]:
        return [] if self.budget is None else sorted({self.budget, *(self.budget * each for each in _CURVE)})

    @property
    def is_infeasible(self) -> bool:
        is_lost = self.frontier is not None and self.frontier.least_lost(math.inf) > 0
        return self.budget is None and (is_lost or (self.hopeless is not None and bool(self.hopeless.any())))

    def run(self) -> None:
        problem, count = self.problem, len(self.problem.traffic)
        found = problem.breaches(problem.on_offer, ints(np.arange(count)), 1, by_length=problem.can_harm)
        self.hopeless = hopeless = flags_at(found.pairs, count)
        if self.budget is not None:
            self._spend(self.budget, hopeless)
            return
        start, given_up = self._any_plan(hopeless) if problem.can_harm else (problem.on_offer, hopeless)
        self.given_up = given_up
        self.cheapest.keep(problem.costs.total(where(start)), start)
        Cheapest(problem, self._clauses, where(~given_up), self.cheapest).solve()

    def _any_plan(self, hopeless: BoolArray) -> tuple[BoolArray, BoolArray]:
        """Where new links can do harm, buying everything need not work. Also returns the pairs given up."""
        problem, clock = self.problem, self.problem.clock
        self.frontier = frontier = Frontier(problem, self._clauses, np.ones(len(hopeless)), hopeless)
        frontier.study(problem.on_offer & ~problem.is_candidate)
        if not frontier.is_proven(math.inf):
            frontier.study(problem.on_offer)
        # Once it is known that not all can be safe, time is kept for the price of the rest.
        halfway = clock.seconds + clock.left / 2
        if not frontier.is_proven(math.inf):
            frontier.solve(math.inf, clock.until(lambda: self.is_infeasible and clock.seconds > halfway))
        best = frontier.best(math.inf)
        assert best is not None
        return best.plan, best.is_unsafe

    def _spend(self, budget: Fraction, hopeless: BoolArray) -> None:
        problem, clock = self.problem, self.problem.clock
        self.frontier = frontier = Frontier(problem, self._clauses, problem.traffic.weights, hopeless)
        frontier.study(problem.nothing())
        others = [each for each in self.budgets if each != budget]
        for each in (budget, *others):
            frontier.guess(each, clock)
        frontier.solve(budget, _share(clock, _SHARE_OF_TIME))
        for place, each in enumerate(others):
            frontier.solve(each, _share(clock, 1 / (len(others) - place + (not frontier.is_proven(budget)))))
        frontier.solve(budget, clock)

    def progress(self, seconds: float) -> Progress:
        if self.budget is None:
            return self.cheapest.progress(seconds)
        if self.frontier is None or (best := self.frontier.best(self.budget)) is None:
            return Progress(None, None, seconds)
        total = float(self.frontier.weights.values.sum())
        return Progress(
            total - float(best.lost), total - float(self.frontier.least_lost(self.budget)), seconds
        )


def _share(clock: Clock, share: float) -> Clock:
    end = clock.seconds + share * clock.left
    return clock.until(lambda: clock.seconds >= end)

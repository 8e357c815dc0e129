"""The most weight of pairs that a budget can make safe.

A pair may be given up, at the cost of its weight, instead of meeting its clauses. The least weight that must
be given up under the clauses found so far is a bound.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from pathproof.engine.covering.costs import Costs
from pathproof.engine.covering.milp import CoverProgram
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.questions.protect.clauses import Clauses, items_in, mended, opposites, pruned, truth_of
from pathproof.questions.protect.problem import ProtectProblem
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, unique, where

Budget = Fraction | float  # a float only if it is infinite
_SCENARIOS_PER_PAIR = 16
_PEELING_ROUNDS, _PEELED_AT_ONCE = 3, 0.03
_MOST_GRAINS = 10**6


@dataclass(frozen=True)
class Tried:
    """A plan whose study is done. `lost` is the weight of its unsafe pairs."""

    plan: BoolArray
    price: Fraction
    is_unsafe: BoolArray
    lost: Fraction


class Frontier:
    def __init__(
        self, problem: ProtectProblem, clauses: Clauses, weights: FloatArray, hopeless: BoolArray
    ) -> None:
        self._problem, self._clauses, self._hopeless = problem, clauses, hopeless
        self.weights, self._tried = Costs(weights), dict[bytes, Tried]()
        self._bounds: dict[Budget, Fraction] = {math.inf: self.weights.total(where(hopeless))}

    def best(self, budget: Budget) -> Tried | None:
        within = (each for each in list(self._tried.values()) if each.price <= budget)
        return min(within, key=lambda each: (each.lost, each.price, each.plan.sum()), default=None)

    def least_lost(self, budget: Budget) -> Fraction:
        """What must be lost with more money must be lost with less."""
        return max(bound for money, bound in list(self._bounds.items()) if money >= budget)

    def is_proven(self, budget: Budget) -> bool:
        best = self.best(budget)
        return best is not None and self.weights.meets(self.least_lost(budget), best.lost)

    def study(self, plan: BoolArray) -> Tried:
        problem, key = self._problem, plan.tobytes()
        is_known = self._clauses.known_unsafe(plan) | self._hopeless
        if key not in self._tried or np.any(self._tried[key].is_unsafe & ~is_known):
            found = problem.breaches(plan, where(~is_known), _SCENARIOS_PER_PAIR)
            self._clauses.learn(plan, found)
            is_unsafe = is_known | flags_at(found.pairs, len(is_known))
            price, lost = problem.costs.total(where(plan)), self.weights.total(where(is_unsafe))
            self._tried[key] = Tried(plan, price, is_unsafe, lost)
        return self._tried[key]

    def guess(self, budget: Budget, clock: Clock) -> None:
        problem, prices = self._problem, self._problem.offers.prices
        for _ in range(_PEELING_ROUNDS):
            if self.is_proven(budget) or clock.expired:
                break
            banned = ~self._affordable(budget)
            plan = mended(problem.nothing(), self._clauses.of_pairs(self._is_worth_saving()), prices, banned)
            self.study(self._peeled(plan, budget))

    def solve(self, budget: Budget, clock: Clock) -> None:
        self.guess(budget, clock)
        too_dear = Sets.empty(0)
        while not (self.is_proven(budget) or clock.expired):
            plan = self._solve_program(budget, too_dear, clock)
            if self._problem.costs.total(where(plan)) > budget:  # by less than the solver can tell
                too_dear = Sets.join([too_dear, self._over_budget(plan, budget)])
            self.study(self._peeled(plan, budget))
        self._trim(budget)

    def _trim(self, budget: Budget) -> None:
        while (best := self.best(budget)) and not self._problem.clock.expired:
            rows = self._clauses.of_pairs(~best.is_unsafe & self._is_worth_saving())
            plan = pruned(best.plan, rows, self._problem.offers.prices)
            if np.array_equal(plan, best.plan):
                return
            self.study(plan)

    def _is_worth_saving(self) -> BoolArray:
        return ~self._hopeless & (self.weights.values > 0)

    def _affordable(self, budget: Budget) -> BoolArray:
        costs = self._problem.costs
        return np.array(
            [price < math.inf and costs.exact(price) <= budget for price in costs.values.tolist()], np.bool_
        )

    def _peeled(self, plan: BoolArray, budget: Budget) -> BoolArray:
        """Drop the items that keep the least weight safe for their price, until the budget holds."""
        clauses, count, costs, plan = self._clauses, len(plan), self._problem.costs, plan.copy()
        rows, pairs, needed = clauses.rows, clauses.need_pairs, clauses.need_rows
        while (excess := costs.total(where(plan)) - budget) > 0:
            self._problem.clock.check()
            truth = truth_of(plan)
            sole = np.where(rows.hits(truth) == 1, rows.totals(np.arange(2.0 * count) * truth), count)
            rests = ~clauses.known_unsafe(plan)[pairs] & (sole[needed] < count)
            couples = unique(pairs[rests].astype(np.int64) << 32 | sole[needed[rests]].astype(np.int64))
            loss = np.bincount(couples & 0xFFFFFFFF, self.weights.values[couples >> 32], count)
            paid = where(plan & (costs.values > 0))
            order = paid[np.argsort(loss[paid] / costs.values[paid], kind="stable")]
            enough = np.searchsorted(np.cumsum(costs.values[order]), float(excess)) + 1
            plan[order[: max(1, min(int(enough), int(_PEELED_AT_ONCE * len(paid))))]] = False
        return plan

    def _over_budget(self, plan: BoolArray, budget: Budget) -> Sets:
        """A clause that some of the plan's dearest items is absent."""
        costs, items = self._problem.costs, where(plan)
        items = items[np.argsort(-costs.values[items], kind="stable")]
        size = next(size for size in range(1, len(items) + 1) if costs.total(items[:size]) > budget)
        return Sets.of_sizes([size], len(plan) + items[:size])

    def _classes(self) -> tuple[Sets, list[Fraction]]:
        """Pairs that need the same rows are saved or lost together: each such set of rows, and its weight."""
        clauses, weights, classes = self._clauses, self.weights, dict[tuple[int, ...], Fraction]()
        needs = Sets.of_couples(clauses.need_pairs, clauses.need_rows, len(self._hopeless))
        for pair in where((needs.sizes > 0) & self._is_worth_saving()).tolist():
            key = tuple(needs[pair].tolist())
            classes[key] = classes.get(key, 0) + weights.exact(float(weights.values[pair]))
        return Sets.of_sizes(list(map(len, classes)), [row for key in classes for row in key]), [
            *classes.values()
        ]

    def _solve_program(self, budget: Budget, too_dear: Sets, clock: Clock) -> BoolArray:
        problem, count, (classes, weights) = self._problem, self._problem.count, self._classes()
        best, is_affordable = self.best(budget), self._affordable(budget)
        assert best is not None
        own = self._clauses.rows.take(classes.items)
        is_met = own.hits(truth_of(best.plan)) > 0
        start = np.concatenate([truth_of(best.plan), flags_at(classes.owners[~is_met], len(classes))])
        own = own.keeping(np.concatenate([is_affordable, np.ones(count, np.bool_)])[own.items])
        owners = np.append(own.owners, np.arange(len(own)))
        rows = Sets.of_couples(owners, np.append(own.items, 2 * count + classes.owners), len(own))
        rows = Sets.join([rows, too_dear])
        program = CoverProgram(rows, [Fraction(0)] * (2 * count) + weights, clock, problem.seed)
        program.limit(opposites(rows, count), 1)
        if 0 < budget < math.inf:
            self._limit_spending(program, where(is_affordable), Fraction(budget))
        prove = self._prover(budget)
        resolution, whole = self.weights.resolution(self.least_lost(budget)), self.weights.grain is not None
        cover = program.solve(where(start), resolution, prove, whole=whole)
        prove(cover.bound)
        return items_in(cover.columns, count) & is_affordable

    def _limit_spending(self, program: CoverProgram, items: IntArray, budget: Fraction) -> None:
        """In whole numbers if it can be. Otherwise it errs on the generous side, which keeps bounds true."""
        costs, row = self._problem.costs, Sets.of_sizes([len(items)], items)
        if costs.grain and budget <= _MOST_GRAINS * costs.grain:
            program.limit(
                row, budget // costs.grain + 0.0, floats(np.rint(costs.values[items] / float(costs.grain)))
            )
        else:
            program.limit(row, 1 + 1e-5, floats(np.floor(costs.values[items] / float(budget) * 1e6) / 1e6))

    def _prover(self, budget: Budget) -> Callable[[Fraction], None]:
        for_certain = self.weights.total(where(self._hopeless))

        def prove(bound: Fraction) -> None:
            self._bounds[budget] = max(self.least_lost(budget), self.weights.round_up(for_certain + bound))

        return prove

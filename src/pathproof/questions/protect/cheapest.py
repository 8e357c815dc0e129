"""The cheapest plan that keeps some pairs safe.

The cheapest way to meet the clauses found so far is a bound. If that plan passes the study of failures it is
the answer; if not, the study has found new clauses.
"""

from fractions import Fraction

import numpy as np

from pathproof.engine.covering.cheapest import CoverSolver
from pathproof.engine.covering.greedy import greedy_packing, packing_bound
from pathproof.engine.covering.milp import CoverProgram
from pathproof.engine.kernels.cover.row_weighting import RowWeighting
from pathproof.engine.sets import Sets
from pathproof.engine.solver.highs import LARGEST_COST, NUMERICAL_TROUBLE, Program
from pathproof.engine.solver.incumbent import Incumbent
from pathproof.questions.protect.clauses import Clauses, items_in, mended, opposites, pruned, truth_of
from pathproof.questions.protect.problem import ANY_NUMBER, ProtectProblem
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, where

_SCENARIOS_PER_PAIR = 4
_LINEAR_ROUNDS, _ROUNDING_LEVELS = 60, (0.99, 0.5, 0.25, 0.1)
_PASSES, _WORK_BETWEEN_LOOKS, _FRUITLESS_ROUNDS = 300, 2_000_000, 20


class Cheapest:
    def __init__(
        self, problem: ProtectProblem, clauses: Clauses, pairs: IntArray, best: Incumbent[Fraction, BoolArray]
    ) -> None:
        """`best` has a plan that keeps these pairs safe."""
        self._problem, self._clauses, self._pairs, self._best = problem, clauses, pairs, best
        self._is_wanted, self._prices = flags_at(pairs, len(problem.traffic)), problem.offers.prices
        self._solver = CoverSolver(problem.costs, problem.clock, problem.seed, problem.workers.threads)

    def solve(self) -> None:
        self._repair(self._problem.nothing())
        rows = self._rows_to_buy()
        if len(rows):
            self._prove(packing_bound(greedy_packing(rows, self._prices)))
        if self._problem.is_candidate.any():
            self._tighten_relaxation()
        while not self._is_done():
            self._search_locally()
            if not self._is_done():
                self._repair(self._solve_program())
        if not self._problem.clock.expired:
            self._repair(self._best.solution)

    def _is_done(self) -> bool:
        assert self._best.best
        return (
            self._problem.costs.meets(self._best.bound, self._best.best.value) or self._problem.clock.expired
        )

    def _prove(self, bound: Fraction) -> None:
        self._best.prove(self._problem.costs.round_up(bound))

    def _rows(self) -> Sets:
        rows = self._clauses.of_pairs(self._is_wanted)
        if not rows.hits(truth_of(self._best.solution)).all():
            self._problem.clock.give_up(NUMERICAL_TROUBLE)
        return rows

    def _rows_to_buy(self) -> Sets:
        """Those that only a purchase meets."""
        rows, count = self._rows(), self._problem.count
        return rows.take(where(rows.hits(np.arange(2 * count) >= count) == 0))

    def _passes(self, plan: BoolArray, preference: FloatArray | None = None) -> bool:
        """If not, it learns why. Fewer failures come first, since their clauses are stronger."""
        problem = self._problem
        only_hardens = not problem.is_candidate.any()
        for depth in sorted({min(each, problem.depth) for each in (1, 2, problem.depth)}):
            most = ANY_NUMBER if only_hardens and depth <= 2 else _SCENARIOS_PER_PAIR
            found = problem.breaches(plan, self._pairs, most, depth=depth, is_one_per_scenario=only_hardens)
            if len(found):
                self._clauses.learn(plan, found, preference)
                return False
        price = problem.costs.total(where(plan))
        assert self._best.best
        if (price, plan.sum()) < (self._best.best.value, self._best.solution.sum()):
            self._best.best = self._best.best._replace(value=price, solution=plan)
        return True

    def _repair(self, plan: BoolArray) -> None:
        """Buy until the plan passes, and then drop what it does not need."""
        banned, passed = self._problem.nothing(), None
        while True:
            rows = self._rows()
            plan = mended(plan, rows, self._prices, banned)
            if not rows.hits(truth_of(plan)).all():
                return
            if passed is not None:
                plan = pruned(plan, rows, self._prices)
                if np.array_equal(plan, passed):
                    return
            if self._passes(plan):
                passed = plan
            self._problem.clock.stop_if_expired()

    def _tighten_relaxation(self) -> None:
        """Fractional plans show which clauses a bound needs, at far less cost than whole ones."""
        problem, count, added = self._problem, self._problem.count, 0
        scale = LARGEST_COST / (self._prices[problem.on_offer].max() or 1)
        program = Program(problem.clock, problem.seed)
        program.add_columns(np.where(problem.on_offer, self._prices, 0) * scale, upper=problem.on_offer * 1.0)
        shares, is_in_program = np.zeros(count), np.zeros(0, np.bool_)
        for _ in range(_LINEAR_ROUNDS):
            rows = self._clauses.rows
            is_in_program = np.append(is_in_program, np.zeros(len(rows) - added, np.bool_))
            is_wanted = flags_at(
                self._clauses.need_rows[self._is_wanted[self._clauses.need_pairs]], len(rows)
            )
            short = where(is_wanted & ~is_in_program & (rows.totals(np.append(shares, 1 - shares)) < 0.999))
            if self._is_done() or not len(short):
                return
            added, is_in_program[short], new = len(rows), True, rows.take(short)
            is_absence = new.items >= count
            at_least = 1.0 - new.hits(np.arange(2 * count) >= count)
            program.add_rows(Sets(new.start, new.items % count), at_least, np.where(is_absence, -1.0, 1.0))
            if (outcome := program.solve_linear()).values is None:
                return
            shares = np.clip(outcome.values, 0, 1)
            self._prove(Fraction(max(0, outcome.bound * (1 - 1e-12))) / Fraction(scale))
            for level in _ROUNDING_LEVELS:
                self._passes(shares >= level, shares - 1e-9 * scale * self._prices / LARGEST_COST)

    def _search_locally(self) -> None:
        """Row weighting looks for a cheaper cover of the clauses, which is then repaired."""
        fruitless = 0
        while fruitless < _FRUITLESS_ROUNDS and not self._is_done():
            before = self._best.value
            if (cover := self._cheaper_cover(self._rows_to_buy())) is None:
                return
            self._repair(cover)
            fruitless = 0 if self._best.value < before else fruitless + 1

    def _cheaper_cover(self, rows: Sets) -> BoolArray | None:
        problem, is_free = self._problem, self._prices == 0
        rows = rows.take(where(rows.hits(is_free) == 0))
        kernel, cover = RowWeighting(self._prices, problem.seed), None
        kernel.add_rows(*rows.arrays)
        kernel.move_to(where(self._best.solution & ~is_free))
        price, work_left = Fraction(self._best.value), _PASSES * len(rows.items)
        while (
            work_left > 0 and not problem.costs.meets(self._best.bound, price) and not problem.clock.expired
        ):
            below = float(price - max(problem.costs.resolution(price) / 2, price / 10**9))
            is_found, work = kernel.run(below, min(work_left, _WORK_BETWEEN_LOOKS))
            work_left -= work + 1
            if is_found:
                if (cheaper := problem.costs.total(kernel.current())) >= price:
                    break
                cover, price = flags_at(kernel.current(), problem.count), cheaper
        return cover

    def _solve_program(self) -> BoolArray:
        problem, rows, count = self._problem, self._rows(), self._problem.count
        if rows.items.max(initial=0) < count:
            return flags_at(self._solver.solve(rows, where(self._best.solution), self._prove).columns, count)
        prices = [
            problem.costs.exact(price) for price in np.where(problem.on_offer, self._prices, 0).tolist()
        ]
        program = CoverProgram(rows, prices + [Fraction(0)] * count, problem.clock, problem.seed)
        program.limit(opposites(rows, count), 1)
        cover = program.solve(
            where(truth_of(self._best.solution)),
            problem.costs.resolution(self._best.bound),
            self._prove,
            whole=problem.costs.grain is not None,
        )
        self._prove(cover.bound)
        return items_in(cover.columns, count)

"""The cheapest cover: reduce, split, and branch only on what is left, with HiGHS as the last resort."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from pathproof.engine.covering.branching import MOST_TOTAL, CoverBranching
from pathproof.engine.covering.costs import Costs
from pathproof.engine.covering.greedy import greedy_cover, greedy_packing, packing_bound, without_redundant
from pathproof.engine.covering.milp import Cover, CoverProgram
from pathproof.engine.covering.reduction import reduce, split
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import BoolArray, IntArray, flags_at, floats, where


class CoverSolver:
    """Remembers the parts it has solved, since new rows leave most parts as they were."""

    def __init__(self, costs: Costs, clock: Clock, seed: int, threads: int = 1) -> None:
        self._costs, self._clock, self._seed, self._threads = costs, clock, seed, threads
        self.is_branching = False
        """While it is, it keeps all the threads busy."""
        self._solved: dict[bytes, Cover] = {}

    def solve(self, rows: Sets, start: IntArray, on_bound: Callable[[Fraction], None]) -> Cover:
        """A cover that costs no more than `start`, and the cheapest unless the clock runs out."""
        reduced = reduce(rows, self._costs.values, start, self._clock)
        in_start = flags_at(reduced.start, len(self._costs.values))
        chosen, bound = [reduced.forced], self._costs.total(reduced.forced)
        solved_before, self._solved = self._solved, {}
        for part in split(reduced.rows):
            key = part.start.tobytes() + b"|" + part.items.tobytes()
            cover = solved_before.get(key) or self._solve_part(part, in_start, bound, on_bound)
            self._solved[key] = cover
            chosen.append(cover.columns)
            bound += cover.bound
        on_bound(bound)
        return Cover(np.sort(np.concatenate(chosen)), bound)

    def _solve_part(
        self, part: Sets, in_start: BoolArray, others: Fraction, on_bound: Callable[[Fraction], None]
    ) -> Cover:
        costs = self._costs
        rows, columns = part.compacted()
        cost = costs.values[columns]
        starts = [
            without_redundant(rows, cover, cost)
            for cover in (where(in_start[columns]), greedy_cover(rows, cost))
        ]
        start = min(starts, key=lambda cover: costs.total(columns[cover]))
        bound = costs.round_up(packing_bound(greedy_packing(rows, cost)))

        def is_done() -> bool:
            return costs.meets(bound, costs.total(columns[start])) or self._clock.expired

        if is_done():
            return Cover(columns[start], bound)
        exact, total, grain = [*map(costs.exact, cost.tolist())], costs.total(columns[start]), costs.grain
        if grain and total <= MOST_TOTAL * grain and all(exact):
            # No cheaper cover has a column that costs as much as the whole start.
            whole = floats([min(each, total) // grain for each in exact])
            with Workers(self._threads) as workers:
                search, self.is_branching = CoverBranching(rows, whole, start, self._clock, workers), True
                bound = max(bound, grain * search.solve(lambda own: on_bound(others + own * grain)))
            self.is_branching = False
            start = search.best
            if is_done():
                return Cover(columns[start], bound)
        program = CoverProgram(rows, exact, self._clock, self._seed)
        cover = program.solve(
            start, costs.resolution(bound), lambda own: on_bound(others + own), whole=costs.grain is not None
        )
        return Cover(columns[cover.columns], max(bound, costs.round_up(cover.bound)))

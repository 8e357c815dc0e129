"""Looking for cheaper cuts by row weighting, over the routes found so far."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from pathproof.engine.kernels.cover.row_weighting import RowWeighting
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.pool import Pool
from pathproof.questions.cut.problem import CutProblem
from pathproof.questions.cut.repair import complete
from pathproof.support.arrays import IntArray

# Effort is counted in matrix entries visited, not in seconds, so that a seed fixes the answer.
_WORK_BETWEEN_LOOKS = 2_000_000
_DESCENT_PASSES, _WORTH_NARROWING = 20, 0.6
# While the bound is below this share of the best cut, most rows are yet to be found. The weights then fade,
# or new rows would stay too light to count. Near the optimum, fading only loses what was learnt.
WIDE_GAP, _FADING = 0.75, 0.003


class LocalSearch:
    def __init__(
        self, problem: CutProblem, pool: Pool, incumbent: CutIncumbent, stop: Callable[[], bool]
    ) -> None:
        self._problem, self._pool, self._incumbent, self._stop = problem, pool, incumbent, stop
        self._core = np.ones(len(problem.cost), np.bool_)
        self._kernel = RowWeighting(problem.cost, problem.settings.seed)
        self._row_count = 0
        self._started_from: IntArray | None = None

    def improve(
        self, passes: float, rounds: float, between_rounds: Callable[[], None] = lambda: None
    ) -> None:
        """Stop once `passes` over the pool find no cheaper cover, or `rounds` covers no cheaper cut."""
        failures = 0
        while failures < rounds and not self._incumbent.proven and not self._stop():
            between_rounds()
            cover = self._descend(passes)
            if cover is None:
                return
            known = len(self._pool)
            if self._incumbent.offer(complete(self._problem, self._pool, cover)):
                failures = 0
            elif len(self._pool) == known:
                return  # the saving was only rounding error
            else:
                failures += 1

    def _descend(self, passes: float) -> IntArray | None:
        """The cheapest cover of the pool that can be found, if it is cheaper than the best cut."""
        self._catch_up()
        assert self._incumbent.best is not None
        (value, cut), costs = self._incumbent.best, self._problem.costs
        if cut is not self._started_from:
            self._started_from = cut
            self._kernel.move_to(cut[self._problem.cost[cut] > 0])
        cover = None
        while not costs.meets(self._incumbent.packing.bound, value) and self._undercut(value, passes):
            cheaper = self._kernel.current()
            if (total := costs.total(cheaper)) >= value:
                break
            cover, value, passes = cheaper, total, min(passes, _DESCENT_PASSES)
        return cover

    def _catch_up(self) -> None:
        """The kernel gets the new rows, and starts afresh once the core has shrunk much."""
        core, uses = self._incumbent.core(), self._pool.uses
        if (
            uses[core].sum() < _WORTH_NARROWING * uses[self._core].sum()
            or not self._core[self._incumbent.solution].all()
        ):
            self._core, self._row_count, self._started_from = core, 0, None
            self._kernel = RowWeighting(self._problem.cost, self._problem.settings.seed)
        rows = self._pool.rows_from(self._row_count)
        rows = rows.keeping(self._core[rows.items])
        self._kernel.add_rows(*rows.arrays)
        self._row_count = len(self._pool)

    def _undercut(self, value: Fraction, passes: float) -> bool:
        budget = float(value - max(self._problem.costs.resolution(value) / 2, value / 10**9))
        work_left = passes * self._pool.uses[self._core].sum()
        fading = _FADING if self._incumbent.bound < WIDE_GAP * value else 0
        while work_left > 0 and not self._stop():
            found, work = self._kernel.run(budget, int(min(work_left, _WORK_BETWEEN_LOOKS)) + 1, fading)
            if found:
                return True
            work_left -= work
        return False

"""Looking for cheaper cuts while the exact method works on the bound.

What this finds depends on timing, so it is kept apart and counts only if time runs out.
"""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from pathproof.engine.solver.clock import Clock
from pathproof.questions.cut.annealing import Annealing
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.local_search import WIDE_GAP, LocalSearch
from pathproof.questions.cut.pool import Pool
from pathproof.questions.cut.problem import CutProblem
from pathproof.questions.cut.repair import complete

_AFTER_SECONDS, _REST_SECONDS = 0.5, 0.02
# After a round of annealing that gained nothing, row weighting gets this share of the time that it took.
_ROW_WEIGHTING_SHARE = 0.3
# Without a spare thread, annealing takes this share of the time from the exact method.
_SHARE_OF_ONE_THREAD = 0.5

_Output = TypeVar("_Output")


class SideSearch:
    def __init__(self, problem: CutProblem, pool: Pool, incumbent: CutIncumbent) -> None:
        self._problem, self._pool, self._incumbent = problem, pool, incumbent
        self._side = incumbent.side = CutIncumbent(problem.costs)
        self._annealing = Annealing(problem)
        self._started, self._seconds_taken = problem.clock.seconds, 0.0
        self._must_wait: Callable[[], bool] = lambda: False

    def during(self, job: Callable[[], _Output], must_wait: Callable[[], bool] = lambda: False) -> _Output:
        """Run a job. If it takes long, a spare thread goes on looking for cheaper cuts meanwhile.

        Once the gap is narrow, that thread rests for as long as it `must_wait`.
        """
        own_pool, problem, self._must_wait = self._pool.fork(), self._problem, must_wait
        return problem.workers.with_side_job(
            job, lambda clock: self._search(own_pool, clock), problem.clock, _AFTER_SECONDS
        )

    def take_turn(self) -> None:
        """For a long job to call between its steps, in case there is no spare thread."""
        clock = self._problem.clock
        while (
            self._problem.workers.threads == 1
            and self._seconds_taken < _SHARE_OF_ONE_THREAD * (clock.seconds - self._started - _AFTER_SECONDS)
            and self._should_anneal(clock)
        ):
            started = clock.seconds
            self._anneal(self._pool.fork(), clock)
            self._seconds_taken += clock.seconds - started

    def _search(self, pool: Pool, clock: Clock) -> None:
        while self._should_anneal(clock):
            self._catch_up()
            started, value, rounds = clock.seconds, self._side.value, self._annealing.rounds
            while self._annealing.rounds == rounds and self._should_anneal(clock):
                self._anneal(pool, clock)
            if self._side.value == value:
                self._weigh_rows(pool, clock, _ROW_WEIGHTING_SHARE * (clock.seconds - started))
        self._weigh_rows(pool, clock, math.inf)

    def _should_anneal(self, clock: Clock) -> bool:
        """While the gap is wide, most of the routes that matter are not in the pool."""
        value = min(self._incumbent.value, self._side.value)
        return self._annealing.is_possible and self._incumbent.bound < WIDE_GAP * value and not clock.expired

    def _catch_up(self) -> None:
        self._side.best, self._side.packing = self._incumbent.best_known(), self._incumbent.packing
        self._side.prove(self._side.packing.bound)

    def _anneal(self, pool: Pool, clock: Clock) -> None:
        self._catch_up()
        cut = self._annealing.step(self._side.solution, clock)
        if cut is not None and self._problem.costs.total(cut) < self._side.value:
            self._side.offer(complete(self._problem, pool, cut))

    def _weigh_rows(self, pool: Pool, clock: Clock, seconds: float) -> None:
        self._catch_up()
        until = clock.seconds + seconds

        def is_done() -> bool:
            while self._must_wait() and not (clock.expired or self._should_anneal(clock)):
                time.sleep(_REST_SECONDS)
            return clock.expired or clock.seconds > until

        LocalSearch(self._problem, pool, self._side, is_done).improve(math.inf, math.inf)

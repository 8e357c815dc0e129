"""Sharing one time limit among many jobs."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pathproof.engine.parallel.pool import Pool
from pathproof.engine.solver.clock import Clock
from pathproof.questions.assess.jobs import Job, run_job

# Jobs that are under way when time is up get this long to hand in what they have.
_WIND_UP_SECONDS = 0.7


class Schedule:
    def __init__(self, pool: Pool, clock: Clock, report: Callable[[int, int], None]) -> None:
        self._pool, self._clock, self._report = pool, clock, report
        self._limit = clock.seconds + clock.left
        self._had: dict[Job, float] = {}
        self.outcomes: dict[Job, Any] = {}

    def work_on(self, jobs: Sequence[Job], share: float) -> None:
        """Spend at most this share of the time that is left. What quick jobs leave goes to later ones."""
        self._had = dict.fromkeys(jobs, -1.0) | self._had
        until = self._clock.seconds + share * (self._limit - self._clock.seconds)

        def timed() -> Iterator[tuple[Job, float | None]]:
            for place, job in enumerate(jobs):
                if (left := until - self._clock.seconds) <= 0:
                    return
                seconds = left * min(1, self._pool.capacity / (len(jobs) - place))
                if seconds > 2 * self._had[job]:
                    self._had[job] = seconds
                    yield job, None if math.isinf(seconds) else seconds

        for (job, _), outcome in self._pool.map(run_job, timed(), self._must_stop):
            if job not in self.outcomes or _rank(outcome) <= _rank(self.outcomes[job]):
                self.outcomes[job] = outcome
            self._report(len(self.outcomes), len(self._had))

    def finish(self) -> None:
        """Give the time that is left to what is unproven, first to what has no answer at all."""
        for statuses, share in ((("unknown",), 0.7), (("unknown", "feasible"), 1)):
            status = {job: getattr(self.outcomes.get(job), "status", "unknown") for job in self._had}
            self.work_on([job for job in self._had if status[job] in statuses], share)

    def _must_stop(self) -> bool:
        return (
            self._clock.interrupted
            or self._clock.is_abandoned
            or self._clock.seconds > self._limit + _WIND_UP_SECONDS
        )


def _rank(outcome: Any) -> tuple[bool, float]:
    value = outcome.failures if hasattr(outcome, "failures") else outcome.value
    return outcome.status in ("feasible", "unknown"), math.inf if value is None else value

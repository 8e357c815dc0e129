"""The best settings so far: the answer, and the best with only a few changes."""

from dataclasses import dataclass

import numpy as np

from pathproof.questions.tune.problem import Measured, TuneProblem
from pathproof.questions.tune.tuning import FEW_CHANGES


@dataclass(frozen=True)
class Goal:
    """What the kernel looks for: a value below this one, or the same with a smaller count of changes."""

    knob_of_arc: np.ndarray
    most_metric: int
    most_changes: int
    tolerance: float
    value: float = np.inf
    count: int = 2**31 - 1


class Incumbent:
    def __init__(self, problem: TuneProblem, today: Measured) -> None:
        self._problem, self.today, self.most_changes = problem, today, problem.posed.knobs.most_changes
        limits = [*(count for count in FEW_CHANGES if count < self.most_changes), self.most_changes]
        self.with_at_most = dict.fromkeys(limits, today)
        self.improvements = 0

    @property
    def best(self) -> Measured:
        return self.with_at_most[self.most_changes]

    def goal(self, most_changes: int, known: Measured | None = None) -> Goal:
        problem = self._problem
        to_beat = (known.value, known.count) if known else ()
        return Goal(
            problem.knob_of_arc, problem.posed.knobs.most_metric, most_changes, problem.tolerance, *to_beat
        )

    def beats(self, value: float, count: int, known: Measured) -> bool:
        tolerance = self._problem.tolerance
        if count < known.count:
            return value <= min(known.value * (1 + tolerance), self.today.value)
        return value < known.value * (1 - tolerance)

    def would_take(self, value: float, count: int) -> bool:
        return any(
            count <= most and self.beats(value, count, known) for most, known in self.with_at_most.items()
        )

    def offer(self, found: Measured) -> None:
        for most, known in self.with_at_most.items():
            if found.is_allowed and found.count <= most and self.beats(found.value, found.count, known):
                self.with_at_most[most] = found
                self.improvements += 1

"""The search for metrics, in rounds that grow: annealing on the working set, and then measuring in full.

A round's work is counted in steps, and its results are taken in a fixed order, so a seed fixes the answer
unless time runs out.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pathproof.engine.solver.clock import Clock
from pathproof.model.result import Progress
from pathproof.questions.tune.exact import ExactSearch
from pathproof.questions.tune.flow_bound import FlowBound
from pathproof.questions.tune.incumbent import Incumbent
from pathproof.questions.tune.problem import TuneProblem
from pathproof.questions.tune.pruning import Pruned, prune
from pathproof.support.arrays import BoolArray, IntArray, ints

# The work of a round, in visits to nodes, as a multiple of that of routing the working set once.
_FIRST_ROUND, _LEAST_ROUND, _MOST_UNSURE_ROUND, _LEAST_WORK = 20, 600, 1_500, 20_000
_GROWTH, _IDLE_ROUNDS, _IDLE_ONCE_PROVEN = 2.5, 4, 2
_SHARE_OF_FEW = 0.12


@dataclass(frozen=True)
class Schedule:
    """Heats and prices are shares of the utilization, or multiples of the mean weight of a pair."""

    first_heat: float
    last_heat: float
    change_price: float
    violation_price: float
    squarings: int = 3
    gain: float = 0.06
    fading: float = 0.95
    work: int = 0
    scale: float = 1


# One run explores, and one takes changes back from the best. Those with few changes are limited anyway.
_FOR_LOAD = (
    Schedule(1e-3, 3e-5, 1e-4, 0.05),
    Schedule(3e-4, 3e-5, 4e-4, 0.05, 4, 0.03),
    Schedule(1e-2, 3e-4, 1e-4, 0.05, 4, 0.03),
)
_FOR_PAIRS = Schedule(1, 0.05, 0.02, 10), Schedule(0.3, 0.03, 0.15, 10), Schedule(1, 0.05, 0.02, 10)
_Found = tuple[IntArray, float] | None


class Search:
    """Once `incumbent` is set, all that it holds has been measured under every scenario."""

    def __init__(self, problem: TuneProblem, seed: int) -> None:
        self.problem, self._random = problem, np.random.default_rng(seed)
        self.incumbent: Incumbent | None = None
        self.was_unsafe: BoolArray = np.zeros(0, np.bool_)
        self.flows: FlowBound | None = None
        self.pruned: Pruned | None = None
        self.seconds_to_measure = 0.0
        self._exact: ExactSearch | None = None
        self._explored = problem.tunable.unchanged()

    @property
    def floor(self) -> float:
        """No metrics do better. Like the values here, it leaves out the pairs that are hopeless."""
        return self.flows.best.bound if self.flows else 0.0

    @property
    def is_proven(self) -> bool:
        assert self.incumbent
        is_on_floor = self.incumbent.best.value <= self.floor * (1 + self.problem.tolerance)
        return is_on_floor or not self.incumbent.most_changes or bool(self._exact and self._exact.is_proven)

    def progress(self, seconds: float) -> Progress:
        if self.incumbent is None:
            return Progress(None, None, seconds)
        hopeless = self.problem.hopeless_weight
        return Progress(self.incumbent.best.value + hopeless, self.floor + hopeless, seconds)

    def run(self) -> None:
        problem, clock = self.problem, self.problem.clock
        started, self.was_unsafe = clock.seconds, problem.choose_pairs()
        today = problem.measure(problem.tunable.unchanged())
        self.incumbent = incumbent = Incumbent(problem, today)
        self.pruned, self.seconds_to_measure = Pruned(today, {}), clock.seconds - started
        # The answer is measured again afterwards, and the last round's results before that.
        clock.reserve(1.5 * self.seconds_to_measure + started)
        searching = clock.until(lambda: False)
        searching.reserve(4 * self.seconds_to_measure + 0.04 * min(clock.left, 1e6))
        if problem.load:
            self.flows = FlowBound(problem, lambda: problem.tunable.metrics_at(incumbent.best.setting))
        self._exact = ExactSearch(problem, incumbent)
        self._rounds(
            searching, _Steps(self.flows.steps() if self.flows else iter(())), _Steps(self._exact.steps())
        )
        if incumbent.best.count and (softened := prune(problem, incumbent.best, softens=True)):
            self._adopt(softened)

    def _rounds(self, clock: Clock, bounding: "_Steps", proving: "_Steps") -> None:
        problem, incumbent = self.problem, self.incumbent
        assert incumbent
        size, idle, rate = float(_FIRST_ROUND), 0, 0.0
        while not clock.is_overdue:
            model, improvements, started = problem.model, incumbent.improvements, clock.seconds
            work = max(_LEAST_WORK, size * len(model.targets) * model.graph.node_count)
            if rate and not problem.is_lazy and (1 + _GROWTH) * work > rate * clock.left:
                work = max(_LEAST_WORK, rate * clock.left)  # the last round must have time to cool
            is_settled = (
                idle >= (_IDLE_ONCE_PROVEN if self.is_proven else _IDLE_ROUNDS) and size >= _LEAST_ROUND
            )
            is_settled |= not (
                incumbent.most_changes and incumbent.today.value > self.floor * (1 + problem.tolerance)
            )
            if is_settled and bounding.are_done and (proving.are_done or self.is_proven):
                return
            jobs: list[Callable[[], _Found]] = [
                partial(bounding.take, 2 * work, clock),
                *([] if is_settled else self._annealings(work, clock)),
            ]
            found = self._in_parallel(jobs)
            rate = work / max(clock.seconds - started, 1e-9)
            is_surprised = self._take(found)
            if not self.is_proven:
                proving.take(work, clock)
            self._prune()
            idle = 0 if is_surprised or incumbent.improvements > improvements else idle + 1
            size *= 1 if is_surprised else _GROWTH
            size = min(size, _MOST_UNSURE_ROUND if problem.is_lazy else 1e9)

    def _in_parallel(self, jobs: list[Callable[[], _Found]]) -> list[_Found]:
        def run(share: IntArray) -> list[_Found]:
            return [jobs[job]() for job in share.tolist()]

        shares = self.problem.workers.map(run, ints(np.arange(len(jobs))), np.inf)
        return [each for share in shares for each in share]

    def _annealings(self, work: float, clock: Clock) -> list[Callable[[], _Found]]:
        problem, incumbent = self.problem, self.incumbent
        assert incumbent
        exploring, thinning, few = _FOR_LOAD if problem.load else _FOR_PAIRS
        best, most = incumbent.best, incumbent.most_changes
        start = self._explored if problem.is_lazy else incumbent.today.setting
        limits = [limit for limit in incumbent.with_at_most if limit < most]
        runs = [
            (few if most <= 20 else exploring, start, most, 1.0),
            (thinning, best.setting, most, 1 - _SHARE_OF_FEW * len(limits)),
            *((few, incumbent.with_at_most[limit].setting, limit, _SHARE_OF_FEW) for limit in limits),
        ]
        weights = problem.watched.weights
        scale = (best.value or incumbent.today.value) if problem.load else float(weights[weights > 0].mean())
        return [
            partial(
                self._anneal,
                replace(schedule, work=int(share * work), scale=scale),
                setting,
                limit,
                int(self._random.integers(2**63)),
                clock,
            )
            for schedule, setting, limit, share in runs
        ]

    def _anneal(
        self, schedule: Schedule, start: IntArray, most_changes: int, seed: int, clock: Clock
    ) -> _Found:
        """The best setting on the working set, and its value there."""
        problem, halt = self.problem, np.zeros(1, np.bool_)
        assert self.incumbent
        if clock.is_overdue:
            return None
        with clock.setting(halt, is_patient=True):
            kernel = problem.model.kernel_at(problem.tunable, start, halt)
            if halt[0]:
                return None
            kernel.prepare(self.incumbent.goal(most_changes))
            kernel.anneal(schedule, seed)
        setting = kernel.best_setting()
        return None if setting is None else (setting, kernel.best_outcome())

    def _take(self, found: list[_Found]) -> bool:
        """Returns whether the working set had misled a run."""
        problem, incumbent, is_surprised = self.problem, self.incumbent, False
        assert incumbent
        if len(found) > 1 and found[1]:
            self._explored = found[1][0]
        for setting, value in filter(None, found):
            if incumbent.would_take(value, int(np.count_nonzero(setting))):
                model = problem.model
                incumbent.offer(measured := problem.measure(setting))
                is_wrong = not measured.is_allowed or measured.value > value * (1 + problem.tolerance)
                is_surprised |= is_wrong and problem.model is not model
        return is_surprised

    def _prune(self) -> None:
        assert self.incumbent
        best = self.incumbent.best
        if (self.pruned is None or self.pruned.found is not best) and (pruned := prune(self.problem, best)):
            self._adopt(pruned)

    def _adopt(self, pruned: Pruned) -> None:
        assert self.incumbent
        if pruned.found.value <= self.incumbent.today.value:
            self.pruned = pruned
            self.incumbent.offer(pruned.found)
            self.incumbent.with_at_most[self.incumbent.most_changes] = pruned.found


class _Steps:
    """Work that is done a portion at a time."""

    def __init__(self, steps: Iterator[int]) -> None:
        self._steps, self._credit, self.are_done = steps, 0.0, False

    def take(self, work: float, clock: Clock) -> None:
        self._credit += work
        while self._credit > 0 and not (self.are_done or clock.is_overdue):
            spent = next(self._steps, None)
            self._credit, self.are_done = self._credit - (spent or 0), spent is None

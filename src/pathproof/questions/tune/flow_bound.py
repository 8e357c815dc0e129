"""The multi-commodity flow bound: no routing at all, by metrics or by tunnels, loads the links less.

Give each arc a length. Traffic travels at least its shortest distance, so the sum of load times length is
at least the sum of volume times distance. Divided by the sum of capacity times length, that bounds the
greatest utilization. The best lengths solve a linear program, which gets a row for each target's routes as
they are needed. Under failures, the bound is that of the worst scenario.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.matrix import Rows
from pathproof.engine.solver.simplex import Simplex
from pathproof.questions.tune.problem import LOAD_TOLERANCE, TuneProblem
from pathproof.simulation.routed_graph import NOTHING
from pathproof.simulation.trials import Scenario, TrialModel
from pathproof.support.arrays import FloatArray, floats, ints

# Routes are sought by lengths that lie this near to the best so far, which steadies the program.
_STEADINESS = 0.8
_LONGEST, _MOST_ITERATIONS = 2.0**36, 3_000
_GAP, _ROUNDING = LOAD_TOLERANCE / 10, 1e-12


@dataclass(frozen=True)
class Lengths:
    """By arc, with the scenario in which they prove the bound."""

    bound: float
    scenario: Scenario
    lengths: FloatArray


class FlowBound:
    """`steps` yields the work that each has taken. `metrics` gives the best known, which spare scenarios."""

    def __init__(self, problem: TuneProblem, metrics: Callable[[], FloatArray]) -> None:
        assert problem.load
        self._problem, self._load, self._metrics = problem, problem.load, metrics
        self._inverse = 1 / problem.load.capacities
        self.best = Lengths(0.0, (), np.zeros(len(self._inverse)))
        self.is_finished = False

    def steps(self) -> Iterator[int]:
        problem, seen = self._problem, set[Scenario]()
        for each in problem.scenarios():
            # Those that were the worst for some metrics come first, since a good bound spares others.
            for scenario in chain(problem.loaded[::-1] if each or not seen else (), [each]):
                if scenario not in seen:
                    seen.add(scenario)
                    yield from self._solve(scenario)
        self.is_finished = True

    def _solve(self, scenario: Scenario) -> Iterator[int]:
        problem, count = self._problem, len(self._inverse)
        model = TrialModel.of(problem.tunable, self._load, problem.watched.take(NOTHING), [scenario], {})
        shares = self._shares(model, self._metrics())
        work, scale = shares.size, float(shares.sum(0).max(initial=0))
        yield work
        if scale <= self.best.bound * (1 + _GAP):
            return
        program = _Program(count, len(shares), self._inverse > 0)
        program.add(shares / scale, np.full(len(shares), True))
        steady, value, steadiness = (
            floats(self._inverse > 0) / np.count_nonzero(self._inverse),
            0.0,
            _STEADINESS,
        )
        for _ in range(_MOST_ITERATIONS):
            if (solved := program.solve(problem.clock.check)) is None:
                break
            prices, costs = solved
            if (most := costs.sum() * scale) <= self.best.bound * (1 + _GAP):
                break
            mixed = steadiness * steady + (1 - steadiness) * prices
            shares = self._shares(model, self._whole(mixed))
            if (reached := float((shares @ mixed).sum())) > value:
                steady, value = mixed, reached
            is_new = shares @ prices / scale < costs * (1 - _GAP)
            program.add(shares / scale, is_new)
            if value > self.best.bound and (not is_new.any() or value > 1.01 * self.best.bound):
                self._offer(scenario, steady, prices)
            yield work + program.work
            if not is_new.any() and (steadiness < _GAP or most <= value * (1 + _GAP)):
                break
            steadiness = _STEADINESS if is_new.any() else steadiness**3
        self._offer(scenario, steady)

    def _whole(self, prices: FloatArray) -> FloatArray:
        lengths = prices * self._inverse
        return floats(np.rint(lengths * (_LONGEST / lengths.max())) + 1)

    def _shares(self, model: TrialModel, metrics: FloatArray) -> FloatArray:
        """What each target's traffic adds to each arc's utilization."""
        loads = model.loads_by_row(metrics, self._problem.clock.halt)
        self._problem.clock.check()
        return loads * self._inverse

    def _offer(self, scenario: Scenario, *candidates: FloatArray) -> None:
        """The bound owes nothing to the program: it is worked out from the lengths alone."""
        load, rows_and_sources = self._load, np.nonzero(self._load.demand)
        ends = ints(rows_and_sources[1]), load.targets[rows_and_sources[0]]
        for prices in (each for each in candidates if each.max() > 0):
            lengths = prices * self._inverse
            lengths /= lengths.max()
            graph = replace(self._problem.tunable.graph, length=lengths).by_length_in_transit()
            with Workers(1) as workers:
                distances = graph.measure(*ends, workers, failed=ints(scenario))[1]
            travelled = (load.demand[rows_and_sources] * distances)[distances < np.inf]
            room = math.fsum((lengths[lengths > 0] * load.capacities[lengths > 0]).tolist())
            if (bound := math.fsum(travelled.tolist()) / room * (1 - _ROUNDING)) > self.best.bound:
                self.best = Lengths(bound, scenario, lengths)


class _Program:
    """Prices on the arcs' capacities, which add up to 1, such that the cheapest known routes cost most."""

    def __init__(self, arcs: int, targets: int, can_fill: np.ndarray) -> None:
        self._simplex, self._arcs, self._entries = Simplex(), arcs, 0
        cost, upper = (
            np.append(np.zeros(arcs), -np.ones(targets)),
            np.append(can_fill, np.full(targets, np.inf)),
        )
        self._simplex.add_columns(cost, np.zeros(len(cost)), floats(upper))
        self._simplex.add_rows(
            Rows(Sets.of_sizes([arcs], np.arange(arcs)), np.ones(arcs), np.ones(1), np.ones(1))
        )

    @property
    def work(self) -> int:
        return 2_000 + 3 * self._entries

    def add(self, shares: FloatArray, is_wanted: np.ndarray) -> None:
        matrix = np.hstack([np.minimum(shares, 1e9), -np.eye(len(shares))])[is_wanted]
        rows, columns = np.nonzero(abs(matrix) > 1e-9)
        if count := len(matrix):
            entries = Sets.of_sizes(np.bincount(rows, minlength=count), columns)
            self._simplex.add_rows(
                Rows(entries, matrix[rows, columns], np.zeros(count), np.full(count, np.inf))
            )
            self._entries += len(rows)

    def solve(self, tick: Callable[[], None]) -> tuple[FloatArray, FloatArray] | None:
        """The prices, and what each target's routes cost at those."""
        if self._simplex.solve(tick) != "optimal":
            return None
        values = np.maximum(self._simplex.solution()[0], 0)
        return values[: self._arcs], values[self._arcs :]

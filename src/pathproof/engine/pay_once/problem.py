"""The problem, and the best solution and bound so far."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathproof.engine.pay_once.labels import Labels
from pathproof.engine.search.ways import Ways
from pathproof.engine.solver.incumbent import Best, Incumbent
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints

# Totals count as equal if they agree to this fraction.
_RESOLUTION = 1e-12


@dataclass(frozen=True)
class LabelProblem:
    """A solution is the ways of a tree that grows from the first terminal and reaches the others."""

    ways: Ways
    usable: BoolArray
    terminals: IntArray
    labels: Labels
    step_cost: FloatArray
    """What each way costs besides its labels."""
    lives: FloatArray | None = None
    """If given, no best route touches a label again once it has passed this much `ageing` of nodes."""
    ageing: FloatArray | None = None

    @property
    def root(self) -> int:
        return int(self.terminals[0])

    def nodes_of(self, ways: IntArray) -> IntArray:
        return ints(np.append(self.root, self.ways.head[ways]))

    def touched(self, ways: IntArray) -> IntArray:
        """The labels of these ways and of all the terminals."""
        return self.labels.touched(np.append(self.terminals, self.ways.head[ways]), ways)

    def cost(self, ways: IntArray) -> float:
        return math.fsum(self.labels.weight[self.touched(ways)]) + math.fsum(self.step_cost[ways])

    def unpaid(self, paid: IntArray) -> FloatArray:
        """Each label's weight, or 0 if it is among these."""
        return np.where(flags_at(paid, len(self.labels.weight)), 0, self.labels.weight)

    def marginal(self, weight: FloatArray) -> FloatArray:
        """What each way would cost if no other touched its labels."""
        return self.step_cost + self.label_cost(weight)

    def label_cost(self, weight: FloatArray) -> FloatArray:
        """The weight of each way's labels and those of its head."""
        of_nodes, of_links = (sets.totals(weight) for sets in (self.labels.on_nodes, self.labels.on_links))
        return floats(of_nodes[self.ways.head] + np.repeat(of_links, 2))

    @cached_property
    def is_whole(self) -> bool:
        amounts = np.concatenate([self.labels.weight, self.step_cost])
        return bool(np.all(amounts == np.floor(amounts)) and amounts.sum() < 1e11)


class TreeIncumbent(Incumbent[float, IntArray]):
    def __init__(self, problem: LabelProblem) -> None:
        super().__init__(0.0)
        self._problem = problem

    @property
    def cutoff(self) -> float:
        """Only a solution that costs less than this is an improvement."""
        if self.best is None:
            return math.inf
        return self.value - 0.5 if self._problem.is_whole else self.value * (1 - _RESOLUTION)

    @property
    def proven(self) -> bool:
        return self.bound >= self.cutoff

    def offer(self, ways: IntArray) -> bool:
        cost = self._problem.cost(ways)
        is_better = self.best is None or (cost, len(ways)) < (self.value, len(self.solution))
        if is_better:
            self.best = Best(cost, ways)
        return is_better

    def prove(self, bound: float) -> None:
        """No improvement costs less than this."""
        if self.best and bound >= self.cutoff:
            bound = self.value
        super().prove(float(math.ceil(bound) if self._problem.is_whole else bound))

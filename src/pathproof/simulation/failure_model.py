"""How traffic is routed and what may fail: all that the tasks of a study share.

An element is a node, a link or a group that may fail, and a scenario is a set of elements.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.posing.posed import PosedQuestion
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.simulation.routes import routed_graph
from pathproof.simulation.stubs import Core, core_of
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats


@dataclass(frozen=True)
class FailureModel:
    graph: RoutedGraph
    of_place: Sets
    """The elements that hold each node, and then each link."""
    chance: FloatArray
    """Of each element being down. Where only what may fail matters, it is 1 or 0."""
    is_monotone: bool
    """Whether a further failure can only lengthen a route. Routers may move traffic off a slow one."""
    ends_count: bool = True
    """Whether a pair counts as broken when its own end fails."""

    @classmethod
    def of(
        cls, question: PosedQuestion, chance: FloatArray | None = None, *, ends_count: bool = True
    ) -> "FailureModel":
        """Without chances, whatever has a finite cost may fail."""
        failures = question.failures
        chance = floats(np.isfinite(failures.cost)) if chance is None else chance
        return cls(routed_graph(question), failures.of_place, chance, question.routing is None, ends_count)

    @cached_property
    def core(self) -> Core:
        """Only for one area."""
        return core_of(self.graph, self.of_place, self.chance)

    def radius(self, limits: FloatArray) -> float:
        """The greatest metric that a route within these limits can have."""
        return float(limits.max()) if self.is_monotone else np.inf

    def takes_down(self, scenarios: Sets, numbers: IntArray, nodes: IntArray) -> BoolArray:
        """Whether the scenario with each of these numbers takes down the node beside it."""
        fallen, width = self.graph.members.take(scenarios.items), np.int64(len(self.of_place))
        return np.isin(numbers * width + nodes, scenarios.owners[fallen.owners] * width + fallen.items)

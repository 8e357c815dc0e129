"""What the methods of `worst` are given, and the true harm of a set of failures."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pathproof.engine.kernels.failures.cheap_routes import CheapRoutes
from pathproof.engine.kernels.grouping import group
from pathproof.engine.parallel.workers import PerThread, Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.simulation import visits
from pathproof.simulation.by_target import simulate_here
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs, is_broken
from pathproof.simulation.routed_graph import NOTHING
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints, where


@dataclass(frozen=True)
class Routes:
    """Routes as sets of elements, each with its pair."""

    pairs: IntArray
    elements: Sets


@dataclass(frozen=True)
class Breaks:
    """The pairs that count as broken in each scenario, and the length of each of them."""

    pairs: Sets
    lengths: FloatArray


@dataclass(frozen=True)
class WorstProblem:
    """`traffic` are the pairs that have a weight and are not broken yet."""

    model: FailureModel
    traffic: WeightedPairs
    budget: int
    clock: Clock
    workers: Workers

    @property
    def element_count(self) -> int:
        return len(self.model.chance)

    @cached_property
    def _finders(self) -> PerThread[CheapRoutes]:
        return PerThread(lambda: CheapRoutes(self.model))

    @cached_property
    def _numbered(self) -> WeightedPairs:
        return self.traffic.renumbered()

    def places_down(self, failed: Iterable[int]) -> BoolArray:
        return flags_at(self.model.graph.members.take(ints(sorted(failed))).items, len(self.model.of_place))

    def counts(self, failed: Iterable[int]) -> BoolArray:
        """Which pairs would count if they were broken."""
        is_down, traffic = self.places_down(failed), self.traffic
        return ~(is_down[traffic.sources] | is_down[traffic.targets]) | self.model.ends_count

    def cheap_routes(self, pairs: IntArray, prices: FloatArray, marks: IntArray, most: int) -> Routes:
        """Without a routing. `prices` and `marks` are by place."""
        starts = where(np.diff(self.traffic.targets[pairs], prepend=-1) != 0)
        ends = np.append(starts[1:], len(pairs))

        def find(share: IntArray) -> tuple[IntArray, IntArray, IntArray]:
            own = pairs[starts[share[0]] : ends[share[-1]]] if len(share) else pairs
            return self._finders.get().find(own, self.traffic, (prices, marks), most, self.clock.halt)

        found = self.workers.map(find, ints(np.arange(len(starts))), work=10 * len(pairs))
        self.clock.check()
        owners, sizes, items = map(np.concatenate, zip(*found, strict=True))
        return Routes(owners, Sets.of_sizes(sizes, items))

    def survivors(self, failed: Iterable[int], pairs: IntArray) -> Routes:
        """Without a routing: a route for each of these pairs that still has one within its limit."""
        is_down = self.places_down(failed)
        return self.cheap_routes(pairs, np.where(is_down, np.inf, 0), np.full(len(is_down), -1, np.int32), 1)

    def broken_by(self, scenarios: Sequence[Iterable[int]], pairs: IntArray | None = None) -> Breaks:
        """With `pairs`, only among those, and then with their true lengths even if those are far over."""
        model, elements = self.model, [sorted(each) for each in scenarios]
        failed = Sets.of_sizes(
            [len(each) for each in elements], [element for each in elements for element in each]
        )
        every = self._numbered if pairs is None else self._numbered.take(pairs)
        visit = partial(visits.broken_by, failed, pairs is not None)
        chosen = every if elements else every.take(slice(0))
        if len(elements) == 1:
            shares = [[self._broken_by_one(chosen, failed.items, is_exact=pairs is not None)]]
        else:
            shares = simulate_here(model, chosen, visit, self.workers, self.clock.halt, work=len(chosen))
        self.clock.check()
        parts = [(NOTHING, NOTHING, floats([])), *(part for share in shares for part in share)]
        numbers, own, lengths = map(np.concatenate, zip(*parts, strict=True))
        if not model.ends_count:
            loses_source, loses_target = (
                model.takes_down(failed, numbers, end[own])
                for end in (self.traffic.sources, self.traffic.targets)
            )
            numbers, own, lengths = (each[~(loses_source | loses_target)] for each in (numbers, own, lengths))
        first, order = group(numbers, len(elements))
        return Breaks(Sets(first, own[order]), lengths[order])

    def _broken_by_one(
        self, pairs: WeightedPairs, failed: IntArray, *, is_exact: bool
    ) -> tuple[IntArray, IntArray, FloatArray]:
        """One tree without the failed elements is quicker than a whole one and its repair."""
        radii, halt = None if is_exact or not self.model.is_monotone else pairs.limits, self.clock.halt
        lengths, _ = self.model.graph.measure(
            pairs.sources,
            pairs.targets,
            self.workers,
            lambda: bool(halt[0]),
            failed,
            radii,
            has_metrics=False,
        )
        broken = where(is_broken(lengths, pairs.limits))
        return np.zeros(len(broken), np.int32), pairs.places[broken], lengths[broken]

    def weight_of(self, pairs: IntArray) -> float:
        return math.fsum(self.traffic.weights[pairs].tolist())

    def harm(self, failed: frozenset[int]) -> float:
        return self.weight_of(self.broken_by([failed]).pairs[0])

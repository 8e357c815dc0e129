"""The pairs of a study: their lengths before anything fails, their limits, and what it is to be broken."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pathproof.engine.kernels.grouping import group
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver.clock import Clock
from pathproof.posing.posed import PosedQuestion
from pathproof.simulation.routes import routed_graph
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, unique, where
from pathproof.support.ordering import in_pieces

_TASKS_AT_LEAST, _MOST_TARGETS_PER_TASK, _MOST_PAIRS_PER_TASK = 32, 16, 250_000


def is_broken(lengths: FloatArray, limits: FloatArray) -> BoolArray:
    """Broken is having no route, or one longer than the limit. A pair that was not measured is not broken."""
    return np.isinf(lengths) | (lengths > limits)


def limits_of(question: PosedQuestion, thresholds: FloatArray) -> FloatArray:
    """The greatest length that keeps each threshold; infinite where any route will do."""
    return np.where(np.isnan(thresholds), np.inf, question.limits(thresholds))


def targets_per_task(target_count: int) -> int:
    """It does not depend on how many workers there are, so nor does any answer."""
    return max(1, min(_MOST_TARGETS_PER_TASK, target_count // _TASKS_AT_LEAST))


@dataclass(frozen=True)
class WeightedPairs:
    """Pairs in the order of their targets. `places` are their places in the question."""

    places: IntArray
    sources: IntArray
    targets: IntArray
    limits: FloatArray
    """Infinite where any route will do."""
    weights: FloatArray

    @classmethod
    def of(
        cls, question: PosedQuestion, places: IntArray, limits: FloatArray, weights: FloatArray
    ) -> "WeightedPairs":
        pairs = question.pairs
        places = places[group(pairs.targets[places], question.network.node_count)[1]]
        return cls(places, pairs.sources[places], pairs.targets[places], limits[places], weights[places])

    @classmethod
    def in_shares(
        cls,
        question: PosedQuestion,
        places: IntArray,
        thresholds: FloatArray,
        site_of: IntArray | None = None,
    ) -> Iterator["WeightedPairs"]:
        """The pairs of each task, made only when it is due, since there may be millions. Each weighs 1.

        With `site_of`, they are in the order of their targets' sites instead, and then of their sources.
        """
        pairs, count = question.pairs, question.network.node_count
        first, order = group(
            pairs.targets[places] if site_of is None else site_of[pairs.targets[places]], count
        )
        edges = unique(first).tolist()
        size = max(
            1, min(targets_per_task(len(edges) - 1), _MOST_PAIRS_PER_TASK // int(np.diff(first).max() + 1))
        )
        for start in range(0, len(edges) - 1, size):
            own = places[order[edges[start] : edges[min(start + size, len(edges) - 1)]]]
            if site_of is not None:
                own = own[
                    np.argsort(
                        site_of[pairs.targets[own]] * np.int64(count) + pairs.sources[own], kind="stable"
                    )
                ]
            share = question.about(own)
            limits = limits_of(share, thresholds[own])
            yield cls(own, share.pairs.sources, share.pairs.targets, limits, np.ones(len(own)))

    def __len__(self) -> int:
        return len(self.places)

    def take(self, chosen: IntArray | slice) -> "WeightedPairs":
        return WeightedPairs(
            self.places[chosen],
            self.sources[chosen],
            self.targets[chosen],
            self.limits[chosen],
            self.weights[chosen],
        )

    def renumbered(self) -> "WeightedPairs":
        """The same, with each pair's place among these in `places`."""
        return replace(self, places=ints(np.arange(len(self))))

    @cached_property
    def spans(self) -> list[slice]:
        """The pairs of each target."""
        edges = [*where(np.diff(self.targets, prepend=-1) != 0).tolist(), len(self)]
        return list(map(slice, edges, edges[1:]))

    def shares(self) -> list[slice]:
        """The pairs of each task."""
        size = targets_per_task(len(self.spans))
        runs = (self.spans[start : start + size] for start in range(0, len(self.spans), size))
        return [slice(run[0].start, run[-1].stop) for run in runs]


@dataclass(frozen=True)
class IntactRoutes:
    """Each pair before anything fails. Lengths are as they add up along a route; NaN if not measured."""

    before: FloatArray
    thresholds: FloatArray
    limits: FloatArray

    @property
    def is_broken(self) -> BoolArray:
        return is_broken(self.before, self.limits)


def measure_intact(
    question: PosedQuestion, workers: Workers, clock: Clock, *, is_exact: bool = False
) -> IntactRoutes:
    """Unless it `is_exact`, a pair that is already over a fixed limit may get an infinite length."""

    def measure(each: PosedQuestion, limits: FloatArray | None = None) -> FloatArray:
        ends = each.pairs.sources, each.pairs.targets
        graph = routed_graph(each)
        return graph.measure(*ends, workers, lambda: clock.is_overdue, radii=limits, has_metrics=False)[0]

    if question.stretch is None:
        count = len(question.pairs)
        is_common = question.lengths.at_start is None and np.isnan(question.pairs.thresholds).all()
        sample = question.about(ints([0])) if is_common and count else question
        fixed = _fixed_limits(sample, np.broadcast_to(0.0, len(sample.pairs)))
        thresholds, limits = (np.broadcast_to(each, count) for each in fixed)
        return IntactRoutes(
            measure(question, None if question.routing or is_exact else limits), thresholds, limits
        )
    intact = measure(question.intact or question)
    before = intact if question.intact is None else np.where(np.isnan(intact), np.nan, measure(question))
    return IntactRoutes(before, *_fixed_limits(question.intact or question, intact))


def _fixed_limits(question: PosedQuestion, before: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The thresholds and the limits. Whole arrays for each step would take several times their memory."""
    thresholds, limits = np.empty(len(before)), np.empty(len(before))
    for places in in_pieces(len(before)):
        piece = question.about(places)
        thresholds[places] = own = piece.thresholds(before[places])
        limits[places] = limits_of(piece, own)
    return thresholds, limits

"""Trying other metrics on a chosen few scenarios, which is much quicker than a study of them all."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from pathproof.engine.kernels.grouping import group
from pathproof.engine.kernels.spf.metric_search import MetricSearch
from pathproof.engine.kernels.spf.trial import Trial
from pathproof.engine.sets import Sets
from pathproof.simulation.loads import LoadModel
from pathproof.simulation.pairs import WeightedPairs
from pathproof.simulation.routed_graph import NOTHING, RoutedGraph
from pathproof.support.arrays import MOST_ITEMS, BoolArray, FloatArray, IntArray, floats, ints, starts, unique
from pathproof.support.errors import InputError

# Elements, ascending.
Scenario: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Tunable:
    """A graph with today's metrics, and its knobs: the arcs that get a new metric together.

    A setting has a whole number for each knob, which is 0 where today's metrics stay.
    """

    graph: RoutedGraph
    is_lan: BoolArray
    knobs: Sets
    step: int
    """What a metric of 1 is in the graph's unit."""
    is_costed_out: BoolArray
    longest_route: float
    """No route may come to use an arc that is costed out, or to have a greater metric than this."""

    @property
    def has_rules(self) -> bool:
        return bool(self.is_costed_out.any()) or self.longest_route < np.inf

    def unchanged(self) -> IntArray:
        return np.zeros(len(self.knobs), np.int32)

    def metrics_at(self, setting: IntArray) -> FloatArray:
        metrics, values = self.graph.metric.copy(), setting[self.knobs.owners]
        metrics[self.knobs.items[values > 0]] = floats(values[values > 0]) * self.step
        return metrics

    def normal(self, setting: IntArray) -> IntArray:
        """With 0 wherever a value changes nothing."""
        return ints(np.where(self.knobs.hits(self.metrics_at(setting) != self.graph.metric), setting, 0))

    def graph_at(self, setting: IntArray) -> RoutedGraph:
        return replace(self.graph, metric=self.metrics_at(setting))

    def surely_keeps_rules(self, setting: IntArray) -> bool:
        """Whether no route at all could be too long, or could lose to one that is costed out."""
        graph, limit = self.graph, self.graph.metric[self.is_costed_out].min(initial=np.inf)
        by_link, metrics = np.zeros(len(graph.link_ends[0])), self.metrics_at(setting)
        np.maximum.at(by_link, graph.link, np.where(self.is_costed_out, 0, metrics))
        avoiding = np.sort(by_link)[::-1][: graph.node_count - 1].sum()
        np.maximum.at(by_link, graph.link, metrics)
        return bool(
            avoiding < limit and np.sort(by_link)[::-1][: graph.node_count - 1].sum() <= self.longest_route
        )


@dataclass(frozen=True)
class TrialModel:
    """What the kernel reads. A row is a target in a scenario, and a block is the rows of one scenario."""

    graph: RoutedGraph
    arcs_of_link: Sets
    is_lan: BoolArray
    knobs: Sets
    step: int
    is_costed_out: BoolArray
    longest_route: float
    today: FloatArray
    setting: IntArray
    scenarios: Sets
    first_row: IntArray
    loaded_blocks: int
    targets: IntArray
    demand: FloatArray
    inverse_capacity: FloatArray
    pairs_at: IntArray
    first_pair: IntArray
    pair_places: IntArray
    """Where each of the kernel's pairs is among those that were given."""
    limits: FloatArray
    weights: FloatArray

    @classmethod
    def of(
        cls,
        tunable: Tunable,
        load: LoadModel | None,
        pairs: WeightedPairs,
        loaded: Sequence[Scenario],
        judged: Mapping[Scenario, Iterable[int]],
    ) -> "TrialModel":
        """All the traffic flows in the `loaded` scenarios. In the others, some targets' pairs are judged."""
        graph, count = tunable.graph, tunable.graph.node_count
        blocks = [*(load.targets for _ in loaded if load), *(ints(sorted(each)) for each in judged.values())]
        scenarios, targets = [*loaded, *judged], np.concatenate([NOTHING, *blocks])
        demand, with_pairs = np.zeros((len(targets), count)), unique(pairs.targets)
        if max(len(loaded) * len(graph.head), (len(with_pairs) + 1) * count) > MOST_ITEMS:
            raise InputError("the network is too large to tune")
        if load and loaded:
            demand[: len(loaded) * len(load.targets)] = np.tile(load.demand, (len(loaded), 1))
        # A target without pairs gets the empty stretch after all the others.
        at = np.full(count, len(with_pairs) * count, np.int32)
        at[with_pairs] = np.arange(len(with_pairs)) * count
        first_pair, order = group(at[pairs.targets] + pairs.sources, (len(with_pairs) + 1) * count)
        return cls(
            graph,
            graph.arcs_of_link(),
            tunable.is_lan,
            tunable.knobs,
            tunable.step,
            tunable.is_costed_out,
            tunable.longest_route,
            graph.metric,
            tunable.unchanged(),
            Sets.of_sizes(list(map(len, scenarios)), [each for scenario in scenarios for each in scenario]),
            starts(list(map(len, blocks))),
            len(loaded),
            targets,
            demand,
            1 / load.capacities if load else np.zeros(len(graph.head)),
            at[targets],
            first_pair,
            order,
            np.minimum(pairs.limits[order], sys.float_info.max),
            floats(pairs.weights[order]),
        )

    def block_of(self, row: int) -> int:
        return int(np.searchsorted(self.first_row, row, "right")) - 1

    def loads_by_row(self, metrics: FloatArray, halt: BoolArray) -> FloatArray:
        """Under any whole metrics, which need not be a setting."""
        kernel = Trial(replace(self, graph=replace(self.graph, metric=metrics.copy())), halt)
        return np.array([kernel.routes(row)[2] for row in range(len(self.targets))])

    def kernel_at(self, tunable: Tunable, setting: IntArray, halt: BoolArray) -> MetricSearch:
        """Of no use if it was halted. Rules are those that hold today, so with any it must start there."""
        start = tunable.unchanged() if tunable.has_rules else setting
        kernel = MetricSearch(replace(self, graph=tunable.graph_at(start), setting=start), halt)
        kernel.move_to(setting)
        return kernel

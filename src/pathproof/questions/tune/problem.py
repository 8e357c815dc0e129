"""What a setting of the metrics is worth under every scenario, and which scenarios have proved to matter."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, combinations, islice

import numpy as np

from pathproof.engine.kernels.spf.metric_search import MetricSearch
from pathproof.engine.parallel.threads import ThreadPool
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock, OutOfTime
from pathproof.posing.routing import flag_of
from pathproof.questions.tune.posed import PosedTune
from pathproof.simulation import visits
from pathproof.simulation.breaches import find_breaches
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.loads import LoadModel, Peaks, deepen
from pathproof.simulation.pairs import WeightedPairs, measure_intact
from pathproof.simulation.routed_graph import NOTHING, RoutedGraph
from pathproof.simulation.routes import routed_graph
from pathproof.simulation.trials import Scenario, TrialModel, Tunable
from pathproof.support.arrays import BoolArray, IntArray, flags_at, floats, ints, where

# Utilizations are sums of fractions, so two that agree to this share are one. Weights are added up better.
LOAD_TOLERANCE, WEIGHT_TOLERANCE = 1e-9, 1e-13
# In entries by row, for a node or an arc.
_ALL_AT_ONCE, _MOST_ENTRIES, _ENTRIES_PER_CHECK = 1_500_000, 30_000_000, 3_000_000
_NEW_SCENARIOS, _NEARLY_WORST, _BREACHES_PER_PAIR = 4, 0.9, 4


@dataclass(frozen=True)
class Measured:
    """Under every scenario."""

    setting: IntArray
    value: float
    is_allowed: bool
    is_unsafe: BoolArray
    """By watched pair."""

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.setting))


class TuneProblem:
    """Searches see only the working set of scenarios. Whatever `measure` finds that they missed is added."""

    def __init__(self, posed: PosedTune, clock: Clock, workers: Workers) -> None:
        self.posed, self.clock, self.workers = posed, clock, workers
        question, knobs = posed.question, posed.knobs
        graph = routed_graph(question)
        arc_of_way = np.full(len(knobs.today), -1, np.int32)
        arc_of_way[graph.ways] = np.arange(len(graph.head))
        self.tunable = Tunable(
            replace(graph, metric=knobs.today[graph.ways]),
            flag_of(question.policy.scope("node"), "lan"),
            Sets(knobs.ways.start, arc_of_way[knobs.ways.items]),
            knobs.step,
            knobs.is_costed_out[graph.ways],
            knobs.longest_route,
        )
        self.knob_of_arc = np.full(len(graph.head), -1, np.int32)
        self.knob_of_arc[self.tunable.knobs.items] = knobs.ways.owners
        self.load = LoadModel.of(posed.traffic) if posed.traffic else None
        self.tolerance = LOAD_TOLERANCE if self.load else WEIGHT_TOLERANCE
        self._may_fail = np.isfinite(question.failures.cost)
        self.depth = min(posed.up_to, int(self._may_fail.sum()))
        self.pairs = self.watched = WeightedPairs(NOTHING, NOTHING, NOTHING, floats([]), floats([]))
        """All pairs, and those whose safety is in question. `places` of the second are among the first."""
        self.hopeless_weight = 0.0
        self._loaded: list[Scenario] = [()] if self.load else []
        self._judged: dict[Scenario, set[int]] = {}
        self._rows, self._holds_all = 0, True
        self._model: TrialModel | None = None

    def choose_pairs(self) -> BoolArray:
        """Returns which are unsafe today. Beside traffic those are not watched, and else the hopeless."""
        if (question := self.posed.pairs) is None:
            return np.zeros(0, np.bool_)
        intact = measure_intact(question, self.workers, self.clock)
        if np.isnan(intact.before).any():
            raise OutOfTime
        every = ints(np.arange(len(question.pairs)))
        self.pairs = WeightedPairs.of(question, every, intact.limits, self.posed.weights)
        graph, pairs = self.tunable.graph, self.pairs.renumbered()
        is_unsafe = is_lost = flags_at(self._breaches(graph, pairs, 1)[0], len(pairs))
        if not self.load:
            found = self._breaches(graph.by_length_in_transit(), pairs.take(where(is_unsafe)), 1, True)
            is_lost = flags_at(found[0], len(pairs))
            self.hopeless_weight = math.fsum(pairs.weights[is_lost].tolist())
        self.watched = pairs.take(where(~is_lost))
        targets = set(self.watched.targets.tolist())
        is_small = self.scenario_count * len(targets) * self._row_size <= _ALL_AT_ONCE / (
            20 if self.load else 1
        )
        if targets:
            self._judged = {each: set(targets) for each in (self.scenarios() if is_small else [()])}
        self._holds_all = is_small or not targets
        self._rows, self._model = len(self._judged) * len(targets), None
        return is_unsafe

    @property
    def is_lazy(self) -> bool:
        """Whether the working set may lack a scenario that counts."""
        return self.depth > 0 and (self.load is not None or not self._holds_all)

    @property
    def _row_size(self) -> int:
        return self.tunable.graph.node_count + len(self.tunable.graph.head)

    @property
    def scenario_count(self) -> int:
        return sum(math.comb(int(self._may_fail.sum()), size) for size in range(self.depth + 1))

    def scenarios(self) -> Iterator[Scenario]:
        elements = where(self._may_fail).tolist()
        return chain.from_iterable(combinations(elements, size) for size in range(self.depth + 1))

    @property
    def loaded(self) -> list[Scenario]:
        return list(self._loaded)

    @property
    def model(self) -> TrialModel:
        """Of the working set. It is another object once that has grown."""
        if self._model is None:
            pairs = self.watched
            self._model = TrialModel.of(self.tunable, self.load, pairs, self._loaded, self._judged)
        return self._model

    def kernel_at(self, setting: IntArray) -> MetricSearch:
        kernel = self.model.kernel_at(self.tunable, setting, self.clock.halt)
        self.clock.check()
        return kernel

    def measure(self, setting: IntArray) -> Measured:
        graph, pairs = self.tunable.graph_at(setting), self.watched.renumbered()
        broken, failed = self._breaches(graph, pairs, _BREACHES_PER_PAIR)
        for at, target in enumerate(pairs.targets[broken].tolist()):
            self._judge(tuple(sorted(failed[at].tolist())), target)
        is_unsafe = flags_at(broken, len(pairs))
        keeps_rules = self._keeps_rules(setting)
        if self.load:
            value = self._greatest_utilization(graph)
            return Measured(setting, value, keeps_rules and not len(broken), is_unsafe)
        return Measured(setting, math.fsum(pairs.weights[is_unsafe].tolist()), keeps_rules, is_unsafe)

    def _breaches(
        self, graph: RoutedGraph, pairs: WeightedPairs, most: int, is_monotone: bool = False
    ) -> tuple[IntArray, Sets]:
        model = FailureModel(
            graph, self.posed.question.failures.of_place, floats(self._may_fail), is_monotone
        )
        return find_breaches(model, pairs, self.depth, most, self.workers, self.clock)

    def _greatest_utilization(self, graph: RoutedGraph) -> float:
        assert self.load
        model = replace(self.load, graph=replace(self.load.graph, metric=graph.metric))
        peaks = Peaks.without_failures(model.loads(self.workers))
        model = model.failing(graph.members, self._may_fail, peaks.loads)
        pool = partial(ThreadPool, count=self.workers.threads)
        # The clock may have expired, so that what was found is measured in the time that was kept back.
        *_, peaks = peaks, *deepen(model, peaks, self.depth, pool, self.clock.until_halted())
        self.clock.check()
        if not peaks.is_finished:
            self.clock.give_up(visits.TOO_MANY)
        shares = peaks.loads[:-1] / model.capacities
        fullest = np.argsort(-shares, kind="stable")[
            : np.count_nonzero(shares > _NEARLY_WORST * shares.max(initial=0))
        ]
        causes = dict.fromkeys(tuple(sorted(model.elements[peaks.cause(arc)].tolist())) for arc in fullest)
        for cause in islice((each for each in causes if each not in self._loaded), _NEW_SCENARIOS):
            if self._has_room:
                self._loaded.append(cause)
                self._model = None
        return float(shares.max(initial=0))

    def _keeps_rules(self, setting: IntArray) -> bool:
        tunable, is_kept = self.tunable, True
        if not (tunable.has_rules and setting.any()) or tunable.surely_keeps_rules(setting):
            return True
        routers, scenarios = where(~tunable.is_lan).tolist(), self.scenarios()
        size = max(1, _ENTRIES_PER_CHECK // (len(routers) * self._row_size))
        while is_kept and (batch := list(islice(scenarios, size))):
            model = TrialModel.of(
                tunable, None, self.watched.take(NOTHING), [], dict.fromkeys(batch, routers)
            )
            kernel = model.kernel_at(tunable, setting, self.clock.halt)
            self.clock.check()
            for row in np.unique(kernel.faults()[:, 0]).tolist():
                self._judge(batch[model.block_of(row)], int(model.targets[row]))
                is_kept = False
        return is_kept

    def _judge(self, scenario: Scenario, target: int) -> None:
        if target not in self._judged.get(scenario, ()) and self._has_room:
            self._judged.setdefault(scenario, set()).add(target)
            self._rows, self._model = self._rows + 1, None

    @property
    def _has_room(self) -> bool:
        loaded = len(self._loaded) * len(self.load.targets) if self.load else 0
        return (loaded + self._rows) * self._row_size < _MOST_ENTRIES

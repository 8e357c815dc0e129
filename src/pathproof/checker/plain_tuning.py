"""What some changes of metric are worth, by going through every scenario in plain code."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, combinations
from typing import Any

import numpy as np

from pathproof.checker.plain_failures import PlainFailures
from pathproof.checker.plain_loads import PlainLoads
from pathproof.checker.plain_question import plain_limits, plain_thresholds, with_plain_pairs
from pathproof.checker.plain_routing import PlainRouting, plain_distances
from pathproof.checker.replay import Replay
from pathproof.posing.lengths import Lengths
from pathproof.posing.metric_changes import pose_changes
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.routing import flag_of
from pathproof.posing.weights import pose_weights
from pathproof.questions.tune.posed import PosedTune
from pathproof.questions.tune.tuned import with_new_metrics
from pathproof.questions.tune.tuning import MetricChange

Changes = Sequence[MetricChange] | Sequence[Mapping[str, Any]]


class PlainTuning:
    """`tick` raises when time is up."""

    def __init__(self, posed: PosedTune, tick: Callable[[], None]) -> None:
        self._posed, self._tick, self.pairs = posed, tick, posed.pairs and with_plain_pairs(posed.pairs)
        self.failures = PlainFailures(posed.question, PlainRouting(posed.question))
        self.weights = pose_weights(self.pairs, self.pairs.asked.pairs, [])[0].tolist() if self.pairs else []
        count = len(self.failures.can_fail)
        self.scenario_count = sum(math.comb(count, size) for size in range(posed.up_to + 1))

    def scenarios(self) -> Iterator[tuple[set[int], set[int]]]:
        """The nodes and the links that are down."""
        elements, sizes = sorted(self.failures.can_fail), range(self._posed.up_to + 1)
        return map(self.failures.fallen, chain.from_iterable(combinations(elements, size) for size in sizes))

    def changed(self, question: PosedQuestion, changes: Changes) -> PosedQuestion:
        return question.with_changes(pose_changes(question.policy, with_new_metrics(question.asked, changes)))

    def loads(self, changes: Changes) -> PlainLoads:
        traffic = self._posed.traffic
        assert traffic
        return PlainLoads(traffic, self.changed(traffic.question, changes))

    @cached_property
    def limits(self) -> list[float]:
        assert self.pairs
        intact = self.pairs.intact or self.pairs
        limits = plain_limits(intact, plain_thresholds(intact, plain_distances(intact)), if_none=math.inf)
        return list(limits.tolist())

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        pairs = self.pairs and self.pairs.pairs
        return list(zip(pairs.sources.tolist(), pairs.targets.tolist(), strict=True)) if pairs else []

    def unsafe(self, changes: Changes, *, by_length: bool = False) -> set[int]:
        if not self.pairs:
            return set()
        replay = Replay(self.changed(self.pairs, changes), self._tick, by_length=by_length)
        return {
            pair
            for pair in sorted(range(len(self.ends)), key=lambda pair: self.ends[pair][1])
            if replay.breach(self.ends[pair], self.limits[pair], self.failures.can_fail, self._posed.up_to)
            is not None
        }

    @cached_property
    def unsafe_today(self) -> set[int]:
        return self.unsafe(())

    def weight(self, pairs: Iterable[int]) -> float:
        return math.fsum(self.weights[pair] for pair in pairs)

    def value(self, changes: Changes, enough: float = math.inf) -> float:
        """It may stop at any value of at least `enough`."""
        if not self._posed.traffic:
            return self.weight(self.unsafe(changes))
        plain, fullest = self.loads(changes), 0.0
        for down in self.scenarios():
            loads = plain.loads(*down, self._tick)[0]
            fullest = max([fullest, *(load / plain.capacities[arc] for arc, load in loads.items())])
            if fullest >= enough:
                break
        return fullest

    def is_allowed(self, changes: Changes) -> bool:
        keeps_promises = not self._posed.traffic or self.unsafe(changes) <= self.unsafe_today
        return keeps_promises and self.keeps_rules(changes)

    def keeps_rules(self, changes: Changes) -> bool:
        """No route between routers comes to use a link that is costed out, or to be too far."""
        knobs, question = self._posed.knobs, self._posed.question
        if not (changes and (knobs.is_costed_out.any() or knobs.longest_route < math.inf)):
            return True
        marks = np.where(np.isfinite(knobs.today), knobs.is_costed_out, np.inf).reshape(2, -1)
        counting = Lengths(marks[0], marks[1], "length", {})
        graphs = [
            PlainRouting(replace(each, lengths=counting))
            for each in (question, self.changed(question, changes))
        ]
        routers = np.flatnonzero(~flag_of(question.policy.scope("node"), "lan")).tolist()
        for nodes, links in self.scenarios():
            for target in (each for each in routers if each not in nodes):
                self._tick()
                for source in range(question.network.node_count):
                    old, new = (self._flaws(graph, source, target, nodes, links) for graph in graphs)
                    if new - old:
                        return False
        return True

    def _flaws(
        self, graph: PlainRouting, source: int, target: int, nodes: set[int], links: set[int]
    ) -> set[str]:
        knobs = self._posed.knobs
        costed_out, metric = (
            graph.distance(source, target, nodes, links),
            graph.metric(source, target, nodes, links),
        )
        flaws = {"costed out": costed_out > 0, "too far": metric > knobs.longest_route / knobs.step + 1e-7}
        return {flaw for flaw, holds in flaws.items() if holds and metric < math.inf}

"""What a plan still fails, and what any plan that does not must have.

A plan is a flag for each item. A clause is a set of literals, one of which every plan meets that keeps some
pair safe: literal `i` is that the plan has item `i`, and literal `count + i` that it has not.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pathproof.engine.covering.costs import Costs
from pathproof.engine.kernels.failures.remedies import ON_LENGTHS, Remedies
from pathproof.engine.parallel.workers import PerThread, Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.offers import Offers
from pathproof.simulation.breaches import find_breaches
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.simulation.routes import routed_graph
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, where

ANY_NUMBER = 2**31 - 1


@dataclass(frozen=True)
class Breaches:
    """Scenarios, each with a pair that it breaks."""

    pairs: IntArray
    failed: Sets

    @classmethod
    def join(cls, parts: list["Breaches"]) -> "Breaches":
        return cls(np.concatenate([part.pairs for part in parts]), Sets.join([part.failed for part in parts]))

    def __len__(self) -> int:
        return len(self.pairs)

    def take(self, chosen: IntArray) -> "Breaches":
        return Breaches(self.pairs[chosen], self.failed.take(chosen))


@dataclass(frozen=True)
class ProtectProblem:
    """Pairs are numbered as in `traffic`."""

    offers: Offers
    traffic: WeightedPairs
    depth: int
    clock: Clock
    workers: Workers
    seed: int

    @property
    def count(self) -> int:
        return len(self.offers.prices)

    @cached_property
    def costs(self) -> Costs:
        return Costs(self.offers.prices)

    @cached_property
    def on_offer(self) -> BoolArray:
        return np.isfinite(self.offers.prices)

    @cached_property
    def is_candidate(self) -> BoolArray:
        return self.on_offer & (np.arange(self.count) >= self.offers.element_count)

    @property
    def can_harm(self) -> bool:
        """Whether buying an item can break a pair, as a new link can by attracting its traffic."""
        return self.offers.question.routing is not None and bool(self.is_candidate.any())

    def nothing(self) -> BoolArray:
        return np.zeros(self.count, np.bool_)

    @cached_property
    def _whole_graph(self) -> RoutedGraph:
        return routed_graph(self.offers.built(self.on_offer))

    def graph_of(self, plan: BoolArray) -> RoutedGraph:
        return routed_graph(self.offers.built(plan)) if self.is_candidate.any() else self._whole_graph

    def breaches(
        self,
        plan: BoolArray,
        pairs: IntArray,
        most: int,
        *,
        depth: int | None = None,
        is_one_per_scenario: bool = False,
        by_length: bool = False,
        if_one_gave_way: bool = False,
    ) -> Breaches:
        """Up to `most` for each of these pairs, which are ascending. None is listed only if it is safe.

        `by_length` lets traffic take the shortest route. `if_one_gave_way` lets one hardened element fail.
        """
        question, chosen, graph = (
            self.offers.question,
            replace(self.traffic.take(pairs), places=pairs),
            self.graph_of(plan),
        )
        is_hardened = plan[: self.offers.element_count]
        can_fail = np.isfinite(question.failures.cost) & (if_one_gave_way | ~is_hardened)
        if by_length:
            graph = graph.by_length_in_transit()
        model = FailureModel(
            graph, question.failures.of_place, floats(can_fail), question.routing is None or by_length
        )
        depth = self.depth if depth is None else depth
        return Breaches(
            *find_breaches(
                model,
                chosen,
                depth,
                most,
                self.workers,
                self.clock,
                is_one_per_scenario=is_one_per_scenario,
                is_hardened=is_hardened,
            )
        )

    def routes(self, plan: BoolArray, found: Breaches) -> tuple[RoutedGraph, Sets]:
        """The arcs that each pair takes in its scenario."""
        graph, traffic = self.graph_of(plan), self.traffic.take(found.pairs)
        return graph, graph.routes(traffic.sources, traffic.targets, self.workers, found.failed)

    def clauses(
        self, plan: BoolArray, found: Breaches, preference: FloatArray, *, by_metric_alone: bool = False
    ) -> Sets:
        """One for each breach, which the plan does not meet. Preferred candidates are kept out of them.

        With `by_metric_alone`, a clause never rests on both length and metric, so one search can check it.
        """
        failed = found.failed.keeping(self.on_offer[found.failed.items])
        parts = [(failed.owners, failed.items)]
        if self.is_candidate.any() and len(found):
            parts += self._candidate_literals(plan, found, preference, by_metric_alone)
        owners, literals = map(np.concatenate, zip(*parts, strict=True))
        return Sets.of_couples(owners, literals, len(found))

    @cached_property
    def _remedies(self) -> PerThread[Remedies]:
        graph = self._whole_graph
        arcs = graph.arcs_of_link()
        return PerThread(lambda: Remedies(graph, arcs))

    def _candidate_literals(
        self, plan: BoolArray, found: Breaches, preference: FloatArray, by_metric_alone: bool
    ) -> list[tuple[IntArray, IntArray]]:
        """A pair stays broken unless it gets a better route, or loses a new link of the one that it takes."""
        offers, metrics, optional = self.offers, np.full(len(found), np.inf), Sets.empty(len(found))
        if self.can_harm:
            graph, routes = self.routes(plan, found)
            metrics = np.where(routes.sizes > 0, routes.totals(graph.metric), np.inf)
            optional = graph.links_of(routes)
            optional = optional.keeping(optional.items >= offers.network.link_count)
        # A route that merely ties does not help.
        taken = metrics if by_metric_alone else metrics - 1, (optional.sizes > 0) | by_metric_alone
        unbuilt = where(self.is_candidate & ~plan)
        unbuilt = offers.links_of(unbuilt[np.argsort(-preference[unbuilt], kind="stable")])

        def find(share: IntArray) -> tuple[IntArray, IntArray, IntArray]:
            own = found.take(share)
            routes = [each[share] for each in taken]
            return self._remedies.get().find(
                self.traffic.take(own.pairs), own.failed, routes, unbuilt, by_metric_alone, self.clock.halt
            )

        shares = self.workers.map(find, ints(np.arange(len(found))), work=len(found) * len(unbuilt) / 10)
        self.clock.check()
        sizes, links, rests_on = map(np.concatenate, zip(*shares, strict=True))
        optional = optional.keeping(rests_on[optional.owners] != ON_LENGTHS)
        return [
            (Sets.of_sizes(sizes, links).owners, offers.items_of(links)),
            (optional.owners, self.count + offers.items_of(optional.items)),
        ]

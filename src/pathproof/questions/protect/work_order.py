"""From a plan to the fields of an answer: what to buy, and which pairs and scenarios need each item."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathproof.engine.solver.clock import OutOfTime
from pathproof.model.columns import as_text
from pathproof.model.link_ids import id_titles
from pathproof.model.result import links_of
from pathproof.posing.offers import Offers
from pathproof.questions.protect.plan import Breach, NewLink, UnsafePair, WorkItem
from pathproof.questions.protect.problem import ANY_NUMBER, Breaches, ProtectProblem
from pathproof.simulation.pairs import IntactRoutes
from pathproof.support.arrays import BoolArray, IntArray, ints, unique, where

_EXAMPLES = 3


class Naming:
    """Items, or elements that fail, under the names that an answer gives them."""

    def __init__(self, offers: Offers) -> None:
        self._offers, attributes = offers, offers.candidates.attributes
        self._ids = next((as_text(attributes[title]).tolist() for title in id_titles(attributes)), None)

    def fields(self, items: IntArray) -> dict[str, Any]:
        """In the order of the items, which are ascending."""
        offers, failures, network = self._offers, self._offers.question.failures, self._offers.network
        places = failures.members.take(items[items < failures.first_group]).items
        links = np.append(places[places >= network.node_count] - network.node_count, offers.links_of(items))
        return {
            "nodes": tuple(network.node_ids[node] for node in places[places < network.node_count].tolist()),
            "links": links_of(network, links[links < network.link_count]),
            "groups": failures.group_names(items[items < offers.element_count]),
            "added": tuple(
                map(self._new_link, (links[links >= network.link_count] - network.link_count).tolist())
            ),
        }

    def _new_link(self, index: int) -> NewLink:
        ids, candidates = self._offers.network.node_ids, self._offers.candidates
        ends = ids[candidates.sources[index]], ids[candidates.targets[index]]
        return NewLink(index, *ends, self._ids[index] if self._ids else None)


@dataclass(frozen=True)
class WorkOrder:
    problem: ProtectProblem
    start: IntactRoutes
    plan: BoolArray
    naming: Naming

    def unsafe(self, is_unsafe: BoolArray, is_hopeless: BoolArray) -> tuple[UnsafePair, ...]:
        """A hopeless pair is shown with everything on offer bought, and any other under the plan."""
        problem, listed = self.problem, list[tuple[int, UnsafePair]]()
        for plan, hopeless in ((problem.on_offer, True), (self.plan, False)):
            pairs = where(is_unsafe & (is_hopeless == hopeless))
            found = self._fewest_failures(plan, pairs, by_length=hopeless and problem.can_harm)
            breaches = (
                UnsafePair(**vars(each), is_hopeless=hopeless) for each in self._breaches(plan, found)
            )
            listed += zip(problem.traffic.places[found.pairs].tolist(), breaches, strict=True)
        return tuple(pair for _, pair in sorted(listed, key=lambda each: each[0]))

    def _fewest_failures(self, plan: BoolArray, pairs: IntArray, *, by_length: bool) -> Breaches:
        problem, parts = self.problem, []
        for depth in sorted({min(each, problem.depth) for each in (1, problem.depth)}):
            parts.append(problem.breaches(plan, pairs, 1, depth=depth, by_length=by_length))
            pairs = pairs[~np.isin(pairs, parts[-1].pairs)]
        return Breaches.join(parts)

    def work(self, safe: IntArray, hurried: ProtectProblem) -> tuple[WorkItem, ...]:
        """The needs are worked out only for as long as the clock of `hurried` allows."""
        needs: dict[int, tuple[int, tuple[Breach, ...]]] = {}
        with suppress(OutOfTime):
            for item, plan, found in self._needs(safe, hurried):
                pairs, first = np.unique(found.pairs, return_index=True)
                heaviest = first[np.argsort(-self.problem.traffic.weights[pairs], kind="stable")[:_EXAMPLES]]
                needs[item] = len(pairs), tuple(self._breaches(plan, found.take(ints(heaviest))))
                hurried.clock.check()
        items = where(self.plan)
        slots = [
            (kind, place) for kind, named in self.naming.fields(items).items() for place in range(len(named))
        ]
        work = [
            WorkItem(*slot, float(self.problem.offers.prices[item]), *needs.get(item, (None, ())))  # type: ignore[arg-type]
            for item, slot in zip(items.tolist(), slots, strict=True)
        ]
        return tuple(sorted(work, key=lambda each: -(each.pair_count or 0)))

    def _needs(self, safe: IntArray, problem: ProtectProblem) -> Iterator[tuple[int, BoolArray, Breaches]]:
        """Each item, a plan that has the links which stand without it, and the breaches then."""
        plan, is_hardened = self.plan, self.plan & ~problem.is_candidate
        if is_hardened.any():
            found = problem.breaches(plan, safe, ANY_NUMBER, if_one_gave_way=True)
            of_item = found.failed.transposed(problem.count)
            yield from ((item, plan, found.take(of_item[item])) for item in where(is_hardened).tolist())
        for item in where(plan & problem.is_candidate).tolist():
            without = plan & (np.arange(len(plan)) != item)
            yield item, without, problem.breaches(without, safe, 1)

    def _breaches(self, plan: BoolArray, found: Breaches) -> Iterator[Breach]:
        if not len(found):
            return
        question, places = self.problem.offers.question, self.problem.traffic.places[found.pairs]
        graph, routes = self.problem.routes(plan, found)
        after = np.where(routes.sizes > 0, routes.totals(graph.length), np.inf)
        lengths = (
            np.where(np.isinf(each), np.nan, question.lengths.in_unit(each))
            for each in (self.start.before[places], after)
        )
        figures = np.column_stack([self.start.thresholds[places], *lengths]).tolist()
        ids, named = question.network.node_ids, dict[bytes, dict[str, Any]]()
        for at, place in enumerate(places.tolist()):
            if (key := found.failed[at].tobytes()) not in named:
                named[key] = self.naming.fields(unique(found.failed[at]))
            threshold, before, length = (None if math.isnan(each) else each for each in figures[at])
            ends = ids[question.pairs.sources[place]], ids[question.pairs.targets[place]]
            yield Breach(*ends, threshold, before, length, **named[key])

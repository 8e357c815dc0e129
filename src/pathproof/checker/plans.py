"""The study of failures under any plan of `protect`, in plain code."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from pathproof.checker.common import is_link
from pathproof.checker.findings import Findings, agree, is_total
from pathproof.checker.plain_question import plain_limits, plain_thresholds
from pathproof.checker.plain_routing import PlainRouting, plain_distances
from pathproof.checker.replay import Replay, is_over
from pathproof.model.result import Failed, Link
from pathproof.posing.offers import Offers
from pathproof.questions.protect.plan import Breach, BudgetPoint
from pathproof.support.arrays import flags_at, ints

Plan = frozenset[int]


class _Named(Failed, Protocol):
    @property
    def added(self) -> tuple[Link, ...]: ...


class PlanChecker:
    """The study of failures, for any plan."""

    def __init__(self, offers: Offers, depth: int, weights: list[float], findings: Findings) -> None:
        self.offers, self.depth, self.weights, self._tick = offers, depth, weights, findings.tick
        present, intact = offers.present, offers.present.intact or offers.present
        self.before = plain_distances(present)
        self.thresholds = plain_thresholds(
            intact, self.before if intact is present else plain_distances(intact)
        )
        self.limits: list[float] = plain_limits(present, self.thresholds, if_none=math.inf).tolist()
        self.ends = list(zip(present.pairs.sources.tolist(), present.pairs.targets.tolist(), strict=True))
        self.can_fail = set(np.flatnonzero(np.isfinite(present.failures.cost)).tolist())
        self.on_offer = frozenset(np.flatnonzero(np.isfinite(offers.prices)).tolist())
        self._by_target = sorted(range(len(self.ends)), key=lambda pair: self.ends[pair][1])
        self._places, ids = dict[tuple[str, str], list[int]](), offers.network.node_ids
        for pair, (source, target) in enumerate(self.ends):
            self._places.setdefault((ids[source], ids[target]), []).append(pair)
        self._unsafe, self._replays = dict[Plan, set[int]](), dict[tuple[Plan, bool], Replay]()

    def replay(self, plan: Plan, *, by_length: bool = False) -> Replay:
        key = frozenset(item for item in plan if item >= self.offers.element_count), by_length
        if key not in self._replays:
            question = self.offers.built(flags_at(ints(sorted(key[0])), len(self.offers.prices)))
            replay = Replay(question, self._tick, by_length=by_length)
            self._replays = dict(list(self._replays.items())[-2:]) | {key: replay}
        return self._replays[key]

    def prices(self, items: Iterable[int]) -> list[float]:
        return [float(self.offers.prices[item]) for item in items]

    def items(self, named: _Named, *, as_failures: bool = False) -> list[int] | None:
        """In the order in which they are named. None unless they all exist, and differ."""
        network, candidates = self.offers.network, self.offers.candidates
        for link in named.added:
            ends = (side[link.index] for side in (candidates.sources, candidates.targets))
            if not 0 <= link.index < len(candidates) or [network.node_ids[end] for end in ends] != [
                link.source,
                link.target,
            ]:
                return None
        if not all(is_link(network, link) for link in named.links):
            return None
        links, added = ([link.index for link in each] for each in (named.links, named.added))
        if as_failures:
            links, added = links + [network.link_count + index for index in added], []
        return self._numbers(named.nodes, links, named.groups, added)

    def _numbers(
        self, nodes: Sequence[str], links: Sequence[int], groups: Sequence[str], added: Sequence[int]
    ) -> list[int] | None:
        network, failures = self.offers.question.network, self.offers.question.failures
        names = failures.groups.names if failures.groups else []
        if (nodes and ("nodes" not in failures.kinds or not set(nodes) <= set(network.node_ids))) or not set(
            groups
        ) <= set(names):
            return None
        counts = (
            (links, network.link_count * ("links" in failures.kinds)),
            (added, len(self.offers.candidates)),
        )
        if not all(0 <= index < count for indices, count in counts for index in indices):
            return None
        items = [
            *map(network.find, nodes),
            *(network.node_count * ("nodes" in failures.kinds) + link for link in links),
            *(failures.first_group + names.index(name) for name in groups),
            *(self.offers.element_count + index for index in added),
        ]
        return items if len(set(items)) == len(items) else None

    def unsafe(self, plan: Plan) -> set[int]:
        if plan not in self._unsafe:
            replay, can_fail = self.replay(plan), self.can_fail - plan
            self._unsafe[plan] = {
                pair
                for pair in self._by_target
                if replay.breach(self.ends[pair], self.limits[pair], can_fail, self.depth) is not None
            }
        return self._unsafe[plan]

    def safe_weights(self, plan: Plan) -> list[float]:
        unsafe = self.unsafe(plan)
        return [weight for pair, weight in enumerate(self.weights) if pair not in unsafe]

    def needs(self, plan: Plan) -> Counter[int]:
        """How many safe pairs each item keeps safe."""
        unsafe, replay, counts = self.unsafe(plan), self.replay(plan), Counter[int]()
        for pair in (pair for pair in self._by_target if pair not in unsafe):
            events = replay.events(
                self.ends[pair],
                self.can_fail,
                lambda event: len(event.down) < self.depth and len(plan.intersection(event.down)) < 2,
            )
            hit = {
                plan.intersection(event.down) for event in events if is_over(event.length, self.limits[pair])
            }
            counts.update(item for items in hit if len(items) == 1 for item in items)
        for item in (item for item in plan if item >= self.offers.element_count):
            counts[item] = len(self.unsafe(plan - {item}) - unsafe)
        return counts

    def listed(self, unsafe: Sequence[Breach]) -> list[bool]:
        """Which pairs these are."""
        flags = [False] * len(self.ends)
        for stated in unsafe:
            for pair in self._places.get((stated.source, stated.target), ()):
                flags[pair] |= agree(stated.threshold, self.thresholds[pair])
        return flags

    def may_fail(self, pair: int, failed: Sequence[int]) -> bool:
        of_place = self.offers.question.failures.of_place
        own = {element for end in self.ends[pair] for element in of_place[end].tolist()}
        return len(failed) <= self.depth and self.can_fail.issuperset(failed) and own.isdisjoint(failed)

    def shows(self, breach: Breach, plan: Plan, *, by_length: bool = False) -> bool:
        if (failed := self.items(breach, as_failures=True)) is None or not plan.isdisjoint(failed):
            return False
        for pair in self._places.get((breach.source, breach.target), ()):
            after, least = (
                self.replay(plan, by_length=each).length(self.ends[pair], tuple(failed))
                for each in (False, by_length)
            )
            lengths = (
                self.offers.present.one_in_user_units(pair, each) if each < math.inf else each
                for each in (self.before[pair], after)
            )
            is_as_stated = all(
                map(agree, (breach.threshold, breach.before, breach.after), (self.thresholds[pair], *lengths))
            )
            if is_as_stated and self.may_fail(pair, failed) and is_over(least, self.limits[pair]):
                return True
        return False

    def is_hopeless(self, breach: Breach) -> bool:
        """Where a plan could change the route by leaving a link out, even the shortest must be too long."""
        return self.shows(
            breach, self.on_offer, by_length=max(self.on_offer, default=-1) >= self.offers.element_count
        )

    def reaches(self, point: BudgetPoint) -> bool:
        items = self._numbers(point.nodes, point.links, point.groups, point.added)
        if items is None or not is_total(point.price, self.prices(items)) or point.price > point.budget:
            return False
        return point.value <= point.bound and is_total(point.value, self.safe_weights(frozenset(items)))

    @cached_property
    def _graphs(self) -> list[PlainRouting]:
        return [PlainRouting(self.offers.question, by_length=each) for each in (True, False)]

    def breach(self, pair: int, failed: Sequence[int], absent: set[int]) -> tuple[float, list[int]]:
        """With every candidate on offer but these: a length that the pair has at least, and the candidates
        without which it might have less."""
        offers, (by_length, routed), ends = self.offers, self._graphs, self.ends[pair]
        built = {item for item in self.on_offer if item >= offers.element_count} - absent
        unbuilt = offers.links_of(ints(sorted(set(range(offers.element_count, len(offers.prices))) - built)))
        nodes, links = (each.tolist() for each in offers.question.failures.fallen(ints(failed)))
        gone = frozenset(nodes), frozenset(links + unbuilt.tolist())
        if (
            is_over(length := by_length.distance(*ends, *gone), self.limits[pair])
            or offers.question.routing is None
        ):
            return length, []
        route = routed.route(*ends, math.inf, *gone) or []
        needed = offers.items_of(ints([link for link in route if link >= offers.network.link_count])).tolist()
        return routed.distance(*ends, *gone), needed

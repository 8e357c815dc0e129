"""Going through every way in which failures change a pair's route, in plain code.

A failure off the route changes nothing. So either the route's first element is down; or that is up and the
second is down; and so on; or the route stands. These events exclude each other, and there are no others.
Across areas, everything counts as being on the route.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pathproof.checker.plain_routing import PlainRouting, Tree
from pathproof.posing.posed import PosedQuestion

_MOST_TREES = 200_000


class Event(NamedTuple):
    """With these elements down and those up, the pair has this length. `route` has the undecided elements."""

    down: tuple[int, ...]
    up: frozenset[int]
    length: float
    route: list[int]


class Replay:
    """It is quickest if the pairs of one target come together. `tick` raises when time is up."""

    def __init__(self, question: PosedQuestion, tick: Callable[[], None], *, by_length: bool = False) -> None:
        failures, self._count = question.failures, question.network.node_count
        self._graph, self._tick = PlainRouting(question, by_length=by_length), tick
        self._members = [failures.members[element].tolist() for element in range(len(failures.members))]
        self.of_place: list[list[int]] = [
            failures.of_place[at].tolist() for at in range(len(failures.of_place))
        ]
        self._target, self._trees = -1, dict[frozenset[int], Tree]()

    def _tree(self, target: int, down: tuple[int, ...]) -> Tree:
        if target != self._target or len(self._trees) > _MOST_TREES:
            self._target, self._trees = target, {frozenset(): self._graph.tree(target)}
        if (tree := self._trees.get(key := frozenset(down))) is None:
            self._tick()
            gone = {place for element in down for place in self._members[element]}
            tree = self._graph.repaired(self._tree(target, down[:-1]), target, self._members[down[-1]], gone)
            self._trees[key] = tree
        return tree

    def length(self, ends: tuple[int, int], down: tuple[int, ...]) -> float:
        return self._tree(ends[1], down)[ends[0]][1]

    def _elements(self, ends: tuple[int, int], tree: Tree) -> list[int]:
        """Those of the ends come first."""
        node, elements = ends[0], self.of_place[ends[0]] + self.of_place[ends[1]]
        if self._graph.domain:
            return elements + list(range(len(self._members)))
        while (step := tree[node])[2] >= 0:
            node = step[2]
            elements += self.of_place[self._count + step[3]] + self.of_place[node]
        return elements

    def events(
        self,
        ends: tuple[int, int],
        can_fail: set[int],
        goes_on: Callable[[Event], bool],
        *,
        spares_ends: bool = True,
    ) -> Iterator[Event]:
        """Depth first. An event is split further only if `goes_on` says so."""
        spared = frozenset(self.of_place[ends[0]] + self.of_place[ends[1]] if spares_ends else ())
        waiting: list[tuple[tuple[int, ...], frozenset[int]]] = [((), spared)]
        self._tick()
        while waiting:
            down, up = waiting.pop()
            tree = self._tree(ends[1], down)
            route = [
                each
                for each in dict.fromkeys(self._elements(ends, tree))
                if each in can_fail and each not in up and each not in down
            ]
            yield (event := Event(down, up, tree[ends[0]][1], route))
            if goes_on(event):
                waiting += (((*down, each), up.union(route[:at])) for at, each in enumerate(route))

    def breach(
        self, ends: tuple[int, int], limit: float, can_fail: set[int], most: int
    ) -> tuple[int, ...] | None:
        """At most so many failures that break the pair, if there are such."""
        events = self.events(ends, can_fail, lambda event: len(event.down) < most)
        return next((event.down for event in events if is_over(event.length, limit)), None)


def is_over(length: float, limit: float) -> bool:
    return length == math.inf or length > limit

"""Each pair's corridor as a graph of its own, in which only arcs fail."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pathproof.engine.kernels.grouping import group
from pathproof.engine.search.ways import Ways
from pathproof.questions.cut.problem import CutProblem
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints, starts, where

# Corridors are not drawn if all the pairs together would look at more arcs than this.
_MOST_ARCS = 20_000_000
_ROUNDING = 1e-12
# Finite, so that no route at all is not within it.
_NO_LIMIT = 1e300


@dataclass(frozen=True)
class Corridor:
    tail: IntArray
    head: IntArray
    length: FloatArray
    element: IntArray
    """For each arc, the cheapest element whose failure closes it; -1 if none does."""
    from_source: FloatArray
    to_target: FloatArray
    source: int
    target: int
    limit: float

    @property
    def node_count(self) -> int:
        return len(self.from_source)

    def with_nodes_split(self, at_source: int) -> "Corridor":
        """Node v becomes an arc from v to `node_count + v`, with the element of the arcs that entered it."""
        count = self.node_count
        nodes, own = np.arange(count), np.full(count, -1)
        own[self.head], own[self.source] = self.element, at_source
        return Corridor(
            ints(np.append(self.tail + count, nodes)),
            ints(np.append(self.head, nodes + count)),
            np.append(self.length, np.zeros(count)),
            ints(np.append(np.full(len(self.tail), -1), own)),
            np.tile(self.from_source, 2),
            np.tile(self.to_target, 2),
            self.source,
            self.target + count,
            self.limit,
        )


def cheapest_members(problem: CutProblem, slots: IntArray) -> IntArray:
    """For each slot, the cheapest element whose failure closes it; -1 if none does."""
    if (members := problem.elements.members) is None:
        return slots
    order = np.lexsort((-problem.cost[members.items], members.owners))
    cheapest = np.full(len(members) + 1, -1, np.int32)
    cheapest[members.owners[order]] = members.items[order]
    return cheapest[slots]


class Corridors:
    def __init__(self, problem: CutProblem) -> None:
        self._problem, self._arcs = problem, problem.graph.forward
        self._tail, self._element = self._arcs.tail, cheapest_members(problem, problem.elements.on_arc)
        every = ints(np.arange(len(self._tail)))
        self._ways = Ways(problem.graph.node_count, self._tail, self._arcs.head, every, paired=False)

    @staticmethod
    def are_affordable(problem: CutProblem) -> bool:
        return len(problem.pairs) * len(problem.graph.forward.head) <= _MOST_ARCS

    def of(self, pair: int, removed: BoolArray) -> Corridor:
        """The arcs that the pair's short routes could still take."""
        problem, tail, head = self._problem, self._tail, self._arcs.head
        source, target, limit = int(problem.sources[pair]), int(problem.targets[pair]), problem.limits[pair]
        is_closed = np.append(problem.elements.by_slot(floats(removed)) > 0, False)[problem.elements.on_arc]
        length = np.where(is_closed, np.inf, self._arcs.length)
        from_source = self._ways.distances_from(length, source)
        to_target = self._ways.tree_to(length, target).distances()
        through = from_source[tail] + length + to_target[head]
        inside = where(np.isfinite(through) & (through <= limit * (1 + _ROUNDING)))
        met = np.concatenate([tail[inside], head[inside], ints([source, target])])
        is_met = flags_at(met, len(from_source))
        number = starts(is_met)
        corridor = Corridor(
            number[tail[inside]],
            number[head[inside]],
            length[inside],
            self._element[inside],
            from_source[is_met],
            to_target[is_met],
            int(number[source]),
            int(number[target]),
            float(limit),
        )
        if problem.removes_nodes and problem.elements.members is None:
            return corridor.with_nodes_split(problem.elements.at_source[pair])
        return corridor


@dataclass(frozen=True)
class Direction:
    """The arcs of some corridors, as seen from the sources or from the targets."""

    tail: IntArray
    head: IntArray
    length: FloatArray
    element: IntArray
    leaving: tuple[IntArray, IntArray]
    entering: tuple[IntArray, IntArray]
    roots: IntArray
    most: FloatArray
    """A route that takes longer to reach a node is not short."""


class Joined:
    """Corridors side by side in one graph. An arc that cannot fail gets the element `element_count`."""

    def __init__(self, corridors: Sequence[Corridor], element_count: int) -> None:
        sizes = ints([each.node_count for each in corridors])
        first = starts(sizes)[:-1]
        arc_counts = [len(each.tail) for each in corridors]
        tail, head, length, element, from_source, to_target = (
            np.concatenate([getattr(each, name) for each in corridors])
            for name in ("tail", "head", "length", "element", "from_source", "to_target")
        )
        tail, head = (ints(ends + np.repeat(first, arc_counts)) for ends in (tail, head))
        element[element < 0] = element_count
        self.most_nodes, self.most_arcs = int(sizes.max()), max(arc_counts)
        self.limits = floats([min(each.limit, _NO_LIMIT) for each in corridors])
        self.pair_of = ints(np.repeat(np.arange(len(corridors)), sizes))
        self.arcs_of_element = group(element, element_count + 1)
        leaving, entering = (group(ends, len(self.pair_of)) for ends in (tail, head))
        sources = ints(first + [each.source for each in corridors])
        targets = ints(first + [each.target for each in corridors])
        room = self.limits[self.pair_of] * (1 + 2 * _ROUNDING)
        self.forward = Direction(tail, head, length, element, leaving, entering, sources, room - to_target)
        self.backward = Direction(head, tail, length, element, entering, leaving, targets, room - from_source)

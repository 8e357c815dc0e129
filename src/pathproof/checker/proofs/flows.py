"""The facts of routes, walks, trees and disjoint routes, all of which grow from one node.

Way 2i is link i from its source to its target, and 2i + 1 is back. Each route has these columns: for each
way, whether a node is first entered by it; for each node, whether it is visited; for a walk, how often
each way is travelled; and for each label of each total, whether it is touched. Weights on `enters` and
`leaves` are node potentials, and those on `limit` are the multipliers of the limits.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pathproof.checker.proofs.linear import Linear
from pathproof.checker.proofs.tree import FalseProof, Row, require
from pathproof.model.network import Network
from pathproof.model.proof import Fact
from pathproof.posing.measures.measure import Measure
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, where


@dataclass(frozen=True)
class Shape:
    """What counts as a solution. Totals are sums; a route's last terminal is its target."""

    network: Network
    kind: Literal["route", "walk", "tree"]
    usable: BoolArray
    terminals: Sequence[int]
    goal: Measure
    limits: Sequence[tuple[Measure, float]] = ()
    listed: Sequence[Sequence[int]] = ()
    """The ways of routes or walks that do not count."""
    copies: int = 1
    spares_nodes: bool = False
    groups: Measure | None = None
    """Its labels are the groups that the copies may not share."""


class Flows(Linear):
    def __init__(self, shape: Shape, bound: float, tolerance: float = 0) -> None:
        network, self.shape, self.root, self.target = (
            shape.network,
            shape,
            shape.terminals[0],
            shape.terminals[-1],
        )
        ends = np.column_stack([network.sources, network.targets])
        self.tail, self.head, self.count = ends.ravel(), ends[:, ::-1].ravel(), network.node_count
        self.first_node = len(self.tail)
        self.first_travel = self.first_node + self.count
        self.width = self.first_travel + len(self.tail) * (shape.kind == "walk")
        self.totals = [shape.goal, *(total for total, _ in shape.limits), *filter(None, [shape.groups])]
        self.first_labels = []
        for total in self.totals:
            self.first_labels.append(self.width)
            self.width += len(total.labels.weight) if total.labels else 0
        lower, upper, cost = np.zeros(self.width), np.ones(self.width), np.zeros(self.width)
        lower[self.first_node + ints(shape.terminals)] = 1
        is_past_the_end = (self.tail == self.target) & (shape.kind == "route")
        upper[: self.first_node] = shape.usable & (self.head != self.root) & ~is_past_the_end
        upper[self.first_node : self.first_travel] = flags_at(
            np.append(shape.terminals, self.head[shape.usable]), self.count
        )
        if shape.kind == "walk":  # a shortest walk through some nodes is at most one route for each
            upper[self.first_travel :][: len(self.tail)] = shape.usable * self.count
        for columns, amounts in self._terms(0):
            cost[columns] = amounts
        cost, lower, upper = (np.tile(each, shape.copies) for each in (cost, lower, upper))
        super().__init__(cost, lower, upper, bound, tolerance)

    def _terms(self, place: int) -> list[tuple[IntArray, FloatArray]]:
        """Of one of the totals, without what no route can have."""
        total, first_way = self.totals[place], self.first_travel * (self.shape.kind == "walk")
        is_met = flags_at(np.append(self.shape.terminals, self.head[self.shape.usable]), self.count)
        parts: list[tuple[int, FloatArray | None, BoolArray | bool]] = [
            (self.first_node, total.nodes, is_met),
            (first_way, total.ways, self.shape.usable),
            (self.first_labels[place], total.labels.weight if total.labels else None, True),
        ]
        kept = (
            (first, amounts, where(is_used & (amounts != 0)))
            for first, amounts, is_used in parts
            if amounts is not None
        )
        return [(ints(first + places), amounts[places]) for first, amounts, places in kept]

    @cached_property
    def ways_at(self) -> tuple[list[list[int]], list[list[int]]]:
        """The usable ways into each node, and out of it."""
        into, out_of = [list[int]() for _ in range(self.count)], [list[int]() for _ in range(self.count)]
        for way in where(self.shape.usable).tolist():
            into[self.head[way]].append(way)
            out_of[self.tail[way]].append(way)
        return into, out_of

    def row(self, fact: Fact) -> Row:
        match fact.kind, fact.numbers:
            case "apart", (column,):
                return self._apart(column)
            case kind, (copy, *numbers) if 0 <= copy < self.shape.copies and min(numbers, default=-1) >= 0:
                row = self._of_one(kind, numbers, is_last=copy == self.shape.copies - 1)
                return row._replace(columns=ints(row.columns + copy * self.width))
        raise FalseProof

    def _of_one(self, kind: str, numbers: list[int], *, is_last: bool) -> Row:
        shape, (into, out_of), visited = self.shape, self.ways_at, self.first_node + numbers[0]
        are_nodes, is_walk = max(numbers) < self.count, shape.kind == "walk"
        match kind, numbers:
            case "enters", [node] if are_nodes and node != self.root:
                return Row.of((into[node], 1), (visited, -1), is_equation=True)
            case "leaves", [node] if are_nodes and shape.kind == "route" and node != self.target:
                return Row.of((out_of[node], 1), (visited, -1), is_equation=True)
            case "leaves", [node] if are_nodes and shape.kind == "tree" and node not in shape.terminals:
                return Row.of((out_of[node], 1), (visited, -1))  # a tree has no needless leaf
            case "joins", [node, other] if are_nodes:
                between = [
                    way
                    for way in into[node] + out_of[node]
                    if self.tail[way] + self.head[way] == node + other
                ]
                return Row.of((visited, 1), (between, -1))
            case "reaches", _ if are_nodes and self.root not in (inside := set(numbers)):
                return Row.of(
                    ([way for node in inside for way in into[node] if self.tail[way] not in inside], 1),
                    (visited, -1),
                )
            case "limit", [place] if place < len(shape.limits):
                terms = ((columns, -amounts) for columns, amounts in self._terms(1 + place))
                return Row.of(([], 0), *terms, at_least=-shape.limits[place][1])
            case "differs", [place] if place < len(shape.listed):
                return self._differs(ints(shape.listed[place]))
            case "precedes", [0] if not is_last:  # the routes may be put in the order of their first ways
                first, ranks = ints(out_of[self.root]), np.arange(len(out_of[self.root]))
                return Row.of((self.width + first, ranks), (first, -ranks), at_least=1)
            case "balances" | "visits" | "travels", [place] if is_walk:
                return self._of_a_walk(kind, place)
            case "touches" | "lacks" | "carries", [total, label, *rest] if total < len(self.totals):
                return self._of_a_label(kind, total, label, rest)
        raise FalseProof

    def _differs(self, ways: IntArray) -> Row:
        """Walks differ in their nodes."""
        if self.shape.kind != "walk":
            return Row.of((ways, -1), at_least=1 - len(ways))
        is_on = flags_at(np.append(self.root, self.head[ways]), self.count)
        return Row.of(
            (self.first_node + np.arange(self.count), np.where(is_on, -1, 1)), at_least=1 - int(is_on.sum())
        )

    def _of_a_walk(self, kind: str, place: int) -> Row:
        if kind == "travels":
            require(place < len(self.tail))
            return Row.of((self.first_travel + place, 1), (place, -1))
        require(place < self.count)
        into, out_of = (self.first_travel + ints(side[place]) for side in self.ways_at)
        if kind == "visits":
            return Row.of((self.first_node + place, self.count), (into, -1))
        return Row.of(
            (out_of, 1), (into, -1), at_least=(place == self.root) - (place == self.target), is_equation=True
        )

    def _of_a_label(self, kind: str, total: int, label: int, rest: list[int]) -> Row:
        labels, is_walk = self.totals[total].labels, self.shape.kind == "walk"
        if labels is None or label >= len(labels.weight):
            raise FalseProof
        touched = self.first_labels[total] + label
        match kind, rest:
            case "touches", [node] if node < self.count and label in labels.on_nodes[node]:
                return Row.of((touched, 1), (self.first_node + node, -1))
            case "touches", [node, side] if node < self.count and side <= (self.shape.kind == "route"):
                ways = self.ways_at[side][node]
                own = [
                    way
                    for way in ways
                    if label in labels.on_links[way // 2] or label in labels.on_nodes[self.head[way]]
                ]
                return Row.of((touched, 1), (own, -1))
            case "carries", [way] if is_walk and way < len(self.tail) and label in labels.on_links[way // 2]:
                return Row.of((touched, self.count), (self.first_travel + way, -1))
            case "lacks", []:
                nodes, links = (
                    sets.owners[sets.items == label] for sets in (labels.on_nodes, labels.on_links)
                )
                ways_of = self.first_travel * is_walk + np.append(2 * links, 2 * links + 1)
                return Row.of((self.first_node + nodes, 1), (ways_of, 1), (touched, -1))
        raise FalseProof

    def _apart(self, column: int) -> Row:
        """At most one of the routes has this link, by either way; this node; or this group."""
        shape, node = self.shape, column - self.first_node
        is_link = 0 <= column < self.first_node
        is_node = shape.spares_nodes and 0 <= node < self.count and node not in shape.terminals
        require(is_link or is_node or (shape.groups and self.first_labels[-1] <= column < self.width))
        own = [column, column ^ 1] if is_link else [column]
        return Row.of((np.add.outer(self.width * np.arange(shape.copies), own).ravel(), -1), at_least=-1)

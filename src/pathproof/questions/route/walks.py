"""Walks, which may come back to a node and pay for it once."""

import heapq
from collections import defaultdict

import numpy as np

from pathproof.engine.kernels.paths.strong_components import Tour, lightest_chains, strong_components
from pathproof.engine.solver.clock import Clock
from pathproof.posing.measures.measure import Measure
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints, where


class Chain:
    """The chain of strong components from source to target whose nodes weigh least; none weighs above 0.

    A walk that enters a component can visit all of it, and can never come back to one that it has left.
    """

    def __init__(self, question: PosedRoute, usable: BoolArray, weight: FloatArray) -> None:
        self._question, ways = question, question.ways
        first, head, _ = ways.grouped(where(usable))
        self._component = component = strong_components(first, head, question.source)
        self._kept = where(usable & (component[ways.tail] >= 0))
        self._tails, self._heads = component[ways.tail[self._kept]], component[ways.head[self._kept]]
        between = where(self._tails != self._heads)
        between = between[np.argsort(self._tails[between], kind="stable")]
        weights = floats(np.bincount(component[component >= 0], weight[component >= 0]))
        totals, self._following = lightest_chains(
            self._tails[between], self._heads[between], weights, component[question.target]
        )
        self.total = float(totals[-1])

    def walk(self, clock: Clock) -> IntArray:
        """The ways of a walk through every node of the chain."""
        question = self._question
        on_chain = np.zeros(len(self._following), np.bool_)
        component = len(on_chain) - 1
        while component >= 0:
            on_chain[component], component = True, self._following[component]
        stays_on = (self._heads == self._tails) | (self._heads == self._following[self._tails])
        kept, ways = self._kept[on_chain[self._tails] & stays_on], question.ways
        # Seeing to the nodes that are furthest from the target first saves coming back for them.
        hops = ways.tree_to(
            np.where(flags_at(kept, len(ways.head)), 1.0, np.inf), question.target
        ).distances()
        first, head, way = ways.grouped(kept[np.argsort(-hops[ways.head[kept]], kind="stable")])
        arcs = Tour(first, head, self._component).walk(question.source, question.target, clock.halt)
        clock.check()
        return way[arcs]


def walk_through(question: PosedRoute, nodes: BoolArray, usable: BoolArray, clock: Clock) -> IntArray:
    """A walk through as many of these nodes as can be, and no others. They must hold a route."""
    inside = usable & nodes[question.ways.tail] & nodes[question.ways.head]
    return Chain(question, inside, -floats(nodes)).walk(clock)


def grow(
    question: PosedRoute, objective: Measure, route: IntArray, usable: BoolArray, clock: Clock
) -> IntArray:
    """Add to a route its cheapest neighbours with a way back, and stop at the best count that is allowed."""
    ways, count = question.ways, question.network.node_count
    kept = where(usable)
    tails, heads = ways.tail[kept].astype(np.int64), ways.head[kept].astype(np.int64)
    first, head, way = ways.grouped(kept[np.isin(heads * count + tails, tails * count + heads)])
    cost = objective.by_step(ways.head)[way]
    order = question.trip(route).nodes.tolist()
    inside, totals, expanded = set(order), [0.0], 0
    fewest = (question.min_nodes or 0) - len(order)
    most = min(question.max_nodes or count, count if cost.min(initial=0) < 0 else len(order) + max(0, fewest))
    frontier: list[tuple[float, int]] = []
    while len(order) < most:
        for node in order[expanded:]:
            arcs = slice(first[node], first[node + 1])
            for entry in zip(cost[arcs].tolist(), head[arcs].tolist(), strict=True):
                if entry[1] not in inside:
                    heapq.heappush(frontier, entry)
        expanded = len(order)
        clock.check()
        if not frontier:
            break
        price, node = heapq.heappop(frontier)
        if node not in inside:
            inside.add(node)
            order.append(node)
            totals.append(totals[-1] + price)
    fewest = min(max(0, fewest), len(totals) - 1)
    unwanted = len(totals) - 1 - fewest - int(np.argmin(totals[fewest:]))
    return walk_through(question, flags_at(ints(order[: len(order) - unwanted]), count), usable, clock)


def euler_walk(question: PosedRoute, ways: IntArray) -> IntArray:
    """The walk that takes exactly these ways, each as often as it is listed, by Hierholzer's method."""
    leaving: defaultdict[int, list[int]] = defaultdict(list)
    for way in ways.tolist():
        leaving[int(question.ways.tail[way])].append(way)
    open_steps, walk = [(question.source, -1)], []
    while open_steps:
        if left := leaving[open_steps[-1][0]]:
            way = left.pop()
            open_steps.append((int(question.ways.head[way]), way))
        else:
            walk.append(open_steps.pop()[1])
    return ints(walk[-2::-1])

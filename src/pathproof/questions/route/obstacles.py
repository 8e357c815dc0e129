"""Why no route obeys a policy."""

import numpy as np

from pathproof.engine.search.min_cut import MinCuts
from pathproof.engine.search.ways import by_way
from pathproof.engine.solver.clock import Clock
from pathproof.model.result import links_of
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.result import Barrier
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, unique, where
from pathproof.support.text import quoted


class Obstacles:
    def __init__(self, question: PosedRoute) -> None:
        self._question, network = question, question.network
        self._clauses: dict[str, list[tuple[str, FloatArray]]] = {"node": [], "link": []}
        for condition in question.policy.conditions:
            for clause in condition.clauses():
                there, back = clause.both_ways(truth=True)
                kind = clause.scope.kind
                self._clauses[kind].append((str(clause), there if kind == "node" else by_way(there, back)))
        self._barred_nodes = ~question.policy.nodes
        self._barred_ways: BoolArray = np.zeros(2 * network.link_count, np.bool_)
        for _, holds in self._clauses["link"]:
            self._barred_ways |= holds != 1

    def explain(self) -> tuple[str, tuple[Barrier, ...], tuple[Barrier, ...]]:
        """The reason; a smallest barred set that every route meets; and the fewest that one route meets."""
        question, ways = self._question, self._question.ways
        source, target = (quoted(question.network.name(end)) for end in (question.source, question.target))
        tree = ways.tree_to(1.0 * self._barred_ways + self._barred_nodes[ways.head], question.target)
        if np.isinf(tree.distances()[question.source]):
            hint = " (its links are one-way)" if question.network.directed else ""
            return f"the network has none from {source} to {target}{hint}", (), ()
        trip = question.trip(tree.route_from(question.source))
        nearest = self._barriers(
            trip.nodes[self._barred_nodes[trip.nodes]], trip.ways[self._barred_ways[trip.ways]]
        )
        ends = unique(ints([question.source, question.target]))
        if len(ends := ends[self._barred_nodes[ends]]):
            names = " and ".join(quoted(question.network.name(end)) for end in ends)
            return f"the policy bars {names}", self._barriers(ints(ends), ints([])), nearest
        return f"the policy bars every route from {source} to {target}", self._smallest_cut(), nearest

    def _smallest_cut(self) -> tuple[Barrier, ...]:
        """Node v becomes an arc from v to count + v, and only what is barred has a finite capacity."""
        question, ways, count = self._question, self._question.ways, self._question.network.node_count
        existing = ints(np.arange(0, len(ways.head), 2 if question.network.directed else 1))
        nodes = ints(np.arange(count))
        tail = np.concatenate([nodes, ways.tail[existing] + count])
        head = np.concatenate([nodes + count, ways.head[existing]])
        capacity = np.where(np.concatenate([self._barred_nodes, self._barred_ways[existing]]), 1, np.inf)
        near = MinCuts(2 * count, tail, head, Clock(None)).source_side(
            capacity, question.source, question.target
        )
        crossing = near[tail] & ~near[head]
        return self._barriers(where(crossing[:count]), existing[crossing[count:]])

    def _barriers(self, nodes: IntArray, ways: IntArray) -> tuple[Barrier, ...]:
        network = self._question.network
        links = links_of(network, ways // 2)
        return (
            *(Barrier(network.node_ids[node], None, *self._clause("node", node)) for node in nodes.tolist()),
            *(Barrier(None, link, *self._clause("link", way)) for link, way in zip(links, ways, strict=True)),
        )

    def _clause(self, kind: str, place: int) -> tuple[str, bool]:
        """The first clause that is false there or, failing that, the first that a gap leaves undecided."""
        failing = [
            (text, bool(np.isnan(holds[place]))) for text, holds in self._clauses[kind] if holds[place] != 1
        ]
        return min(failing, key=lambda clause: clause[1])

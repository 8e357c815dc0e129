"""A question as the methods see it: elements with costs, and the short routes that they lie on."""

from dataclasses import dataclass

import numpy as np

from pathproof.engine.covering.costs import Costs
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Elements, Routes
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.posed import PosedQuestion
from pathproof.questions.cut.good_routes import good_routes
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, where


@dataclass(frozen=True)
class Settings:
    seed: int
    max_routes: int
    samples: int | None
    alpha: float | None
    lists_routes: bool = False


class CutProblem:
    def __init__(
        self,
        question: PosedQuestion,
        graph: Graph,
        before: FloatArray,
        costs: Costs,
        settings: Settings,
        workers: Workers,
        clock: Clock,
    ) -> None:
        self.graph, self.costs, self.settings = graph, costs, settings
        self.workers, self.clock = workers, clock
        self.cost = question.failures.cost
        self.removes_nodes = question.failures.removes_nodes
        self.sources, self.targets = question.pairs.sources, question.pairs.targets
        self.limits = question.limits(question.thresholds(before))
        within = before <= self.limits
        self.pairs = where(within)
        """The pairs that have a route to break."""
        self.elements = elements_of(question, graph)
        searched = (self.sources, self.targets, np.where(within, self.limits, 0))
        self.search = good_routes(
            question, graph, searched, self.elements, workers, clock, lists_all=settings.lists_routes
        )

    def surviving(self, removed: BoolArray, most: int, pairs: IntArray | None = None) -> Routes:
        """Up to `most` disjoint short routes a pair that avoid the removed elements."""
        return self.search.lighter_than_one(self.pairs if pairs is None else pairs, floats(removed), most)


def elements_of(question: PosedQuestion, graph: Graph) -> Elements:
    failures, pairs, network = question.failures, question.pairs, question.network
    removable, members = np.isfinite(failures.cost), None
    slots: tuple[IntArray, ...] = (graph.forward.head, graph.backward.head, pairs.sources, pairs.targets)
    if not failures.removes_nodes:
        slots = graph.forward.link, graph.backward.link
    if not failures.is_simple:
        of_place = failures.of_place.keeping(removable[failures.of_place.items])
        nodes = ints(np.arange(network.node_count))
        links = ints(network.node_count + np.arange(network.link_count))
        members = of_place.take(nodes if failures.removes_nodes else links)
        if failures.removes_nodes and failures.removes_links:
            # After the nodes, there is a slot for each link with its target, and one with its source.
            entered = of_place.take(np.concatenate([network.targets, network.sources]))
            crossed = of_place.take(np.tile(links, 2))
            owners, items = (
                np.concatenate(both)
                for both in ((entered.owners, crossed.owners), (entered.items, crossed.items))
            )
            members = Sets.join([members, Sets.of_couples(owners, items, len(crossed))])
            ways = [
                links[arcs.link] + len(links) * (arcs.head != network.targets[arcs.link])
                for arcs in (graph.forward, graph.backward)
            ]
            slots = (*map(ints, ways), *slots[2:])
        removable = members.sizes > 0
    slot, none = ints(np.where(removable, np.arange(len(removable)), -1)), np.full(len(pairs), -1, np.int32)
    forward, backward, at_source, at_target = [*(slot[each] for each in slots), none, none][:4]
    return Elements(len(failures.cost), forward, backward, at_source, at_target, members)

"""The routes that routers take, by lists and a heap: the least metric, and the longest of those that tie."""

import heapq
import math
import sys
from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from pathproof.checker.plain_domain import PlainDomain, Route, looping
from pathproof.checker.plain_graph import PlainGraph
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import FloatArray, floats

# A node's least metric to the target, its longest length, the next node and the link.
_Step = tuple[float, float, int, int]
_NO_ROUTE = math.inf, math.inf, -1, -1
# With more pairs than this, one tree for each target is quicker than one search for each pair.
_MANY_PAIRS = 2_000
_NODES_REMEMBERED = 1_000_000


class Tree(dict[int, _Step]):
    """The steps that differ from those of an earlier tree."""

    def __init__(self, earlier: "Tree | None" = None) -> None:
        self._earlier = earlier

    def __missing__(self, node: int) -> _Step:
        return _NO_ROUTE if self._earlier is None else self._earlier[node]


def plain_graph(question: PosedQuestion) -> PlainGraph:
    if question.routing is None and len(question.pairs) <= _MANY_PAIRS:
        return PlainGraph(question.network, question.lengths)
    return PlainRouting(question)


def plain_distances(question: PosedQuestion, graph: PlainGraph | None = None) -> FloatArray:
    graph, pairs = graph or plain_graph(question), question.pairs
    if not isinstance(graph, PlainRouting):
        return floats(list(map(graph.distance, pairs.sources.tolist(), pairs.targets.tolist())))
    distances, order = np.zeros(len(pairs)), np.argsort(pairs.targets, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(pairs.targets[order])) + 1):
        tree, lengths = graph.tree(int(pairs.targets[own[0]])), np.full(question.network.node_count, math.inf)
        lengths[list(tree)] = [step[1] for step in tree.values()]
        distances[own] = lengths[pairs.sources[own]]
    return distances


class PlainRouting(PlainGraph):
    """Without a routing, the metric is the length."""

    def __init__(self, question: PosedQuestion, *, by_length: bool = False, radius: float = math.inf) -> None:
        """`by_length` lets traffic take the shortest route, but still none through an overloaded node.

        A node whose metric is beyond the `radius` counts as having no route.
        """
        self._radius = min(radius, sys.float_info.max)
        super().__init__(question.network, question.lengths)
        network, lengths, self._routing = (
            question.network,
            question.lengths,
            None if by_length else question.routing,
        )
        metrics = self._routing or lengths
        self._steps: list[dict[tuple[int, int], tuple[float, float]]] = [{} for _ in network.node_ids]
        self._steps_in: list[list[tuple[int, int, float]]] = [[] for _ in network.node_ids]
        for tails, heads, metric, length in (
            (network.sources, network.targets, metrics.forward, lengths.forward),
            (network.targets, network.sources, metrics.backward, lengths.backward),
        ):
            for link, (tail, head) in enumerate(zip(tails.tolist(), heads.tolist(), strict=True)):
                if metric[link] < math.inf:
                    self._steps[tail][head, link] = float(metric[link]), float(length[link])
                    self._steps_in[head].append((tail, link, float(metric[link])))
        if question.routing:
            self.no_transit = {
                node for node, carries in enumerate(question.routing.carries_transit) if not carries
            }
        self._free_hops = _free_hops(self._steps) if self._routing else []
        self.domain = PlainDomain(question) if question.is_domain and not by_length else None
        """If there is one, any failure can change any route."""
        self._tables = lru_cache(64)(self.domain.tables) if self.domain else None
        self._tree = lru_cache(max(4, _NODES_REMEMBERED // network.node_count))(self._grow)

    def arcs(self) -> list[tuple[int, int, int]]:
        return [(tail, *step) for tail, steps in enumerate(self._steps) for step in steps]

    def tree(self, target: int) -> Tree:
        return self._tree(target, frozenset(), frozenset())

    def _grow(
        self, target: int, no_nodes: frozenset[int], no_links: frozenset[int], delay: tuple[float, ...] = ()
    ) -> Tree:
        count, tree = len(self._steps), Tree()
        if self._tables:
            return self._forwarded(self._tables(target, no_nodes, no_links), target)
        gone, queue = {*no_nodes, *(count + link for link in no_links)}, [(0.0, target, -1, -1)]
        if gone and not delay:
            return self.repaired(self.tree(target), target, gone, gone)
        self._settle(tree, target, set(range(count)) - no_nodes, queue, gone, delay)
        return tree

    def _forwarded(self, tables: dict[int, Route], target: int) -> Tree:
        """A node gets its step once all its next hops have theirs, so none that can be dropped does."""
        tree, senders = Tree(), dict[int, list[int]]()
        for node, route in tables.items():
            for _, head in route.hops:
                senders.setdefault(head, []).append(node)
        waiting, ready = {node: len(route.hops) for node, route in tables.items()}, [target] if tables else []
        for node in ready:
            ways = (
                (self._steps[node][head, link][1] + tree[head][1], head, link)
                for link, head in tables[node].hops
            )
            length, head, link = max(ways, default=(0, -1, -1))
            tree[node] = tables[node].metric, length, head, link
            for sender in senders.get(node, ()):
                waiting[sender] -= 1
                ready += [] if waiting[sender] else [sender]
        return tree

    def drops(
        self, source: int, target: int, no_nodes: Collection[int], no_links: Collection[int]
    ) -> set[tuple[int, str]]:
        """In a domain, each node that drops some of a pair's traffic, and why."""
        if not self._tables or source in no_nodes or target in no_nodes:
            return set()
        tables, reached = self._tables(target, frozenset(no_nodes), frozenset(no_links)), [source]
        for node in reached:
            reached += {head for _, head in tables.get(node, Route(0, [])).hops} - set(reached)
        dead_ends = {
            node for node in reached if node != target and not (node in tables and tables[node].hops)
        }
        return {
            *(
                (node, "summary" if node in tables and tables[node].is_own_summary else "no route")
                for node in dead_ends
            ),
            *((node, "loop") for node in looping(tables).intersection(reached)),
        }

    def repaired(self, earlier: Tree, target: int, failed: Collection[int], gone: Collection[int]) -> Tree:
        """Once these places have failed too. `gone` are all that are down: nodes, and then links."""
        count, tree = len(self._steps), Tree(earlier)
        if self.domain:
            nodes = frozenset(place for place in gone if place < count)
            return self._tree(target, nodes, frozenset(place - count for place in gone if place >= count))
        hit = [place for place in failed if place < count]
        for link in (place - count for place in failed if place >= count):
            hit += [end for end in self._links[link][:2] if earlier[end][3] == link]
        for node in hit:
            if node not in tree:
                tree[node] = _NO_ROUTE
                hit += [
                    tail
                    for tail, link, _ in self._steps_in[node]
                    if earlier[tail][3] == link and earlier[tail][2] == node
                ]
        unsettled = {node for node in tree if node not in gone}
        queue = [
            (own + tree[head][0], node, head, link)
            for node in unsettled
            for (head, link), (own, _) in self._steps[node].items()
            if head not in tree
            and count + link not in gone
            and (head == target or head not in self.no_transit)
        ]
        self._settle(tree, target, unsettled, sorted(queue), gone)
        return tree

    def _settle(
        self,
        tree: Tree,
        target: int,
        unsettled: set[int],
        queue: list[tuple[float, int, int, int]],
        gone: Collection[int],
        delay: tuple[float, ...] = (),
    ) -> None:
        """Dijkstra's search backwards, and then the longest of the routes that tie."""
        count, settled = len(self._steps), []
        while queue and queue[0][0] <= self._radius:
            metric, node, head, link = heapq.heappop(queue)
            if node in unsettled:
                unsettled.remove(node)
                settled.append(node)
                tree[node] = metric, metric, head, link
                for tail, step, own in (
                    self._steps_in[node] if node == target or node not in self.no_transit else ()
                ):
                    if tail in unsettled and count + step not in gone:
                        heapq.heappush(queue, (metric + own, tail, node, step))
        if self._routing is None:
            return
        # A LAN has the metric of the routers behind it, and must come after them.
        for node in sorted(settled, key=lambda node: (tree[node][0], self._free_hops[node])):
            least = tree[node][0]
            tied = [
                (length + tree[head][1] + (delay[head] if delay and head != target else 0), head, link)
                for (head, link), (own, length) in self._steps[node].items()
                if count + link not in gone and (head == target or head not in self.no_transit)
                if self._ties(own + tree[head][0], least)
            ]
            tree[node] = (least, *max(tied)) if node != target else (0, 0, -1, -1)

    def _ties(self, metric: float, least: float) -> bool:
        """Routers' metrics are whole numbers. Lengths are not, and their sums are rounded."""
        return metric == least if self._routing else math.isclose(metric, least, rel_tol=1e-9)

    def tied(self, source: int, target: int) -> tuple[list[int], list[int]]:
        """The inner nodes and the links of all the routes that tie."""
        tree, nodes, links = self.tree(target), {source}, set[int]()
        waiting = [source] * (tree[source][0] < math.inf)
        for node in waiting:
            for (head, link), (own, _) in self._steps[node].items():
                if (head == target or head not in self.no_transit) and self._ties(
                    own + tree[head][0], tree[node][0]
                ):
                    links.add(link)
                    waiting += [head] * (head not in nodes and head != target)
                    nodes.add(head)
        return sorted(nodes - {source, target}), sorted(links)

    def _entry(
        self, source: int, target: int, no_nodes: Collection[int], no_links: Collection[int]
    ) -> tuple[float, ...]:
        return self._tree(target, frozenset(no_nodes), frozenset(no_links))[source]

    def distance(
        self, source: int, target: int, no_nodes: Collection[int] = (), no_links: Collection[int] = ()
    ) -> float:
        return self._entry(source, target, no_nodes, no_links)[1]

    def metric(
        self, source: int, target: int, no_nodes: Collection[int] = (), no_links: Collection[int] = ()
    ) -> float:
        return self._entry(source, target, no_nodes, no_links)[0] * (
            self._routing.unit if self._routing else 1
        )

    def delayed_distance(self, source: int, target: int, delay: Sequence[float]) -> float:
        if self._routing is None:
            return super().delayed_distance(source, target, delay)
        return self._tree(target, frozenset(), frozenset(), tuple(delay))[source][1]

    def route(
        self, source: int, target: int, limit: float, no_nodes: Collection[int], no_links: Collection[int]
    ) -> list[int] | None:
        tree, links = self._tree(target, frozenset(no_nodes), frozenset(no_links)), []
        if tree[source][0] == math.inf or tree[source][1] > limit:
            return None
        while source != target:
            source, link = tree[source][2:]
            links.append(link)
        return links

    def has_least_metric(
        self,
        source: int,
        target: int,
        links: Sequence[int],
        no_nodes: Collection[int],
        no_links: Collection[int],
    ) -> bool:
        nodes, _ = self.follow(source, links)
        if len(nodes) <= len(links) or not self.no_transit.isdisjoint(nodes[1:-1]):
            return False
        if self._tables:
            tables = self._tables(target, frozenset(no_nodes), frozenset(no_links))
            hops = zip(nodes, zip(links, nodes[1:], strict=True), strict=False)
            return all(tail in tables and hop in tables[tail].hops for tail, hop in hops)
        steps = (
            self._steps[tail].get(step, (math.inf,))
            for tail, step in zip(nodes, zip(nodes[1:], links, strict=True), strict=False)
        )
        return self._ties(sum(step[0] for step in steps), self._entry(source, target, no_nodes, no_links)[0])


def _free_hops(steps: list[dict[tuple[int, int], tuple[float, float]]]) -> list[int]:
    """For each node, the most steps in a row that cost nothing. Such steps form no circle."""
    free = [
        (tail, head) for tail, own in enumerate(steps) for (head, _), (metric, _) in own.items() if not metric
    ]
    hops = [0] * len(steps)
    while behind := [(tail, head) for tail, head in free if hops[tail] <= hops[head]]:
        for tail, head in behind:
            hops[tail] = max(hops[tail], hops[head] + 1)
    return hops

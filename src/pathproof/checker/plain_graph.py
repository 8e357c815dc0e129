"""Routes and distances by lists and a heap, written to be read rather than to be fast."""

import heapq
import math
from collections.abc import Collection, Iterable, Sequence

from pathproof.model.network import Network
from pathproof.posing.lengths import Lengths

# A length, the node reached and the link taken.
_Step = tuple[float, int, int]


class PlainGraph:
    def __init__(self, network: Network, lengths: Lengths) -> None:
        self._links: list[tuple[int, int, float, float]] = list(
            zip(
                *(
                    column.tolist()
                    for column in (network.sources, network.targets, lengths.forward, lengths.backward)
                ),
                strict=True,
            )
        )
        self._out: list[list[_Step]] = [[] for _ in network.node_ids]
        self._in: list[list[_Step]] = [[] for _ in network.node_ids]
        for link, (source, target, there, back) in enumerate(self._links):
            for tail, head, length in ((source, target, there), (target, source, back)):
                if length < math.inf:
                    self._out[tail].append((length, head, link))
                    self._in[head].append((length, tail, link))
        self.no_transit: set[int] = set()
        for steps in self._out + self._in:
            steps.sort()

    def follow(self, source: int, links: Sequence[int]) -> tuple[list[int], float]:
        """The nodes that the links lead through, and their length; infinite if they form no allowed route."""
        nodes, length = [source], 0.0
        for link in links:
            if not 0 <= link < len(self._links) or nodes[-1] not in self._links[link][:2]:
                return nodes, math.inf
            tail, head, there, back = self._links[link]
            length += there if nodes[-1] == tail else back
            nodes.append(head if nodes[-1] == tail else tail)
        return nodes, length

    def is_taken(
        self,
        source: int,
        target: int,
        links: Sequence[int],
        no_nodes: Collection[int] = (),
        no_links: Collection[int] = (),
    ) -> bool:
        """Whether the pair's length is that of this route, and its traffic can take it."""
        nodes, length = self.follow(source, links)
        is_open = not (set(nodes) & set(no_nodes) or set(links) & set(no_links))
        is_as_long = math.isclose(length, self.distance(source, target, no_nodes, no_links), rel_tol=1e-9)
        return (
            is_open
            and nodes[-1] == target
            and is_as_long
            and self.has_least_metric(source, target, links, no_nodes, no_links)
        )

    def has_least_metric(
        self,
        source: int,
        target: int,
        links: Sequence[int],
        no_nodes: Collection[int],
        no_links: Collection[int],
    ) -> bool:
        """Here the metric is the length, which `is_taken` has compared."""
        return self.follow(source, links)[1] < math.inf

    def arcs(self) -> Iterable[tuple[int, int, int]]:
        """Each as its tail, its head and its link."""
        return ((tail, head, link) for tail, steps in enumerate(self._out) for _, head, link in steps)

    def route(
        self, source: int, target: int, limit: float, no_nodes: Collection[int], no_links: Collection[int]
    ) -> list[int] | None:
        """The links of a shortest route, if that is within the limit."""
        reached, queue = {source: (0.0, -1, -1)}, [(0.0, source)]
        while queue and queue[0][0] <= limit:
            distance, node = heapq.heappop(queue)
            if node == target:
                links = []
                while node != source:
                    _, node, link = reached[node]
                    links.append(link)
                return links[::-1]
            for length, head, link in self._out[node] if distance == reached[node][0] else ():
                is_nearer = head not in reached or distance + length < reached[head][0]
                if is_nearer and head not in no_nodes and link not in no_links:
                    reached[head] = distance + length, node, link
                    heapq.heappush(queue, (distance + length, head))
        return None

    def delayed_distance(self, source: int, target: int, delay: Sequence[float]) -> float:
        """With a delay at each node between the two."""
        reached, queue = {source: 0.0}, [(0.0, source)]
        while queue:
            distance, node = heapq.heappop(queue)
            if node == target:
                return distance
            for length, neighbour, _ in self._out[node] if distance == reached[node] else ():
                total = distance + length + (0 if neighbour == target else delay[neighbour])
                if total < reached.get(neighbour, math.inf):
                    reached[neighbour] = total
                    heapq.heappush(queue, (total, neighbour))
        return math.inf

    def distance(
        self, source: int, target: int, no_nodes: Collection[int] = (), no_links: Collection[int] = ()
    ) -> float:
        """Dijkstra's search from both ends."""
        if source in no_nodes or target in no_nodes:
            return math.inf
        steps = (self._out, self._in)
        reached = ({source: 0.0}, {target: 0.0})
        queues = ([(0.0, source)], [(0.0, target)])
        best = math.inf
        while queues[0] and queues[1] and queues[0][0][0] + queues[1][0][0] < best:
            side = 0 if len(queues[0]) <= len(queues[1]) else 1
            mine, theirs = reached[side], reached[1 - side]
            distance, node = heapq.heappop(queues[side])
            if distance > mine[node]:
                continue
            for length, neighbour, link in steps[side][node]:
                total = distance + length
                if total >= best:
                    break
                if (
                    total < mine.get(neighbour, math.inf)
                    and neighbour not in no_nodes
                    and link not in no_links
                ):
                    mine[neighbour] = total
                    heapq.heappush(queues[side], (total, neighbour))
                    best = min(best, total + theirs.get(neighbour, math.inf))
        return best

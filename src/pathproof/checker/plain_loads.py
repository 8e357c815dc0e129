"""Loads by dictionaries and a heap. Every scenario is routed afresh, and nothing is repaired or skipped."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator

from pathproof.checker.plain_domain import PlainDomain, looping
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.traffic import PosedTraffic

# A link and the node that sends on it.
Arc = tuple[int, int]
_Hops = dict[int, list[tuple[int, int, float]]]


class PlainLoads:
    def __init__(self, traffic: PosedTraffic, question: PosedQuestion) -> None:
        network, routing = question.network, question.routing
        assert routing
        self.heads: dict[Arc, int] = {}
        self.capacities: dict[Arc, float] = {}
        self._out: list[list[tuple[int, int, float]]] = [[] for _ in network.node_ids]
        self._in: list[list[tuple[int, int, float]]] = [[] for _ in network.node_ids]
        ways = (
            (network.sources, network.targets, routing.forward),
            (network.targets, network.sources, routing.backward),
        )
        for (tails, heads, metrics), capacities in zip(ways, traffic.capacities, strict=True):
            for link, (tail, head, metric) in enumerate(
                zip(tails.tolist(), heads.tolist(), metrics.tolist(), strict=True)
            ):
                if metric < math.inf:
                    self.heads[link, tail], self.capacities[link, tail] = head, float(capacities[link])
                    self._out[tail].append((link, head, metric))
                    self._in[head].append((link, tail, metric))
        self._carries, self._is_lan = routing.carries_transit.tolist(), traffic.is_lan.tolist()
        self._domain = PlainDomain(question) if question.is_domain else None
        self.demands: defaultdict[int, dict[int, float]] = defaultdict(dict)
        pairs, down = question.pairs, question.outages
        for source, target, volume in zip(
            pairs.sources.tolist(), pairs.targets.tolist(), traffic.volumes.tolist(), strict=True
        ):
            if not (down and (down.nodes[source] or down.nodes[target])):
                self.demands[target][source] = volume

    def loads(
        self,
        nodes: Collection[int] = (),
        links: Collection[int] = (),
        tick: Callable[[], None] = lambda: None,
    ) -> tuple[defaultdict[Arc, float], float]:
        """With these down, and the volume that has no route."""
        loads, lost = defaultdict[Arc, float](float), 0.0
        for target, demands in self.demands.items():
            tick()
            if target not in nodes:
                hops = self._next_hops(target, nodes, links)
                lost += sum(
                    volume for source, volume in demands.items() if source not in hops and source not in nodes
                )
                for arc, load in _spread(hops, demands):
                    loads[arc] += load
                    lost += load if self.heads[arc] not in hops else 0
        return loads, lost

    def share(
        self, arc: Arc, source: int, target: int, nodes: Collection[int], links: Collection[int]
    ) -> float:
        """How much of one demand uses an arc."""
        if target in nodes or source not in self.demands.get(target, ()):
            return 0
        flows = _spread(self._next_hops(target, nodes, links), {source: self.demands[target][source]})
        return dict(flows).get(arc, 0)

    def _tied(
        self, target: int, nodes: Collection[int], links: Collection[int]
    ) -> dict[int, list[tuple[int, int]]]:
        metrics, queue = dict[int, float](), [(0.0, target)]
        while queue:
            metric, node = heapq.heappop(queue)
            if node not in metrics:
                metrics[node] = metric
                for link, tail, own in self._in[node] if node == target or self._carries[node] else ():
                    if tail not in metrics and tail not in nodes and link not in links:
                        heapq.heappush(queue, (metric + own, tail))
        return {
            node: [
                (link, head)
                for link, head, own in self._out[node]
                if node != target and link not in links and own + metrics.get(head, math.inf) == metric
                if head == target or self._carries[head]
            ]
            for node, metric in metrics.items()
        }

    def _next_hops(self, target: int, nodes: Collection[int], links: Collection[int]) -> _Hops:
        """By node that does not drop its traffic: each link that it uses, where that leads, and its part."""
        if self._domain:
            tables = self._domain.tables(target, nodes, links)
            tied = {node: route.hops for node, route in tables.items() if route.hops or node == target}
            dropping = looping(tables)
        else:
            tied, dropping = self._tied(target, nodes, links), set()
        hops = {}
        for node, steps in (each for each in tied.items() if each[0] not in dropping):
            counts = [
                len(tied[head]) if self._is_lan[head] and not self._is_lan[node] and head != target else 1
                for _, head in steps
            ]
            hops[node] = [(*step, count / sum(counts)) for step, count in zip(steps, counts, strict=True)]
        return hops


def _spread(hops: _Hops, demands: dict[int, float]) -> Iterator[tuple[Arc, float]]:
    """A node sends once all that send to it have."""
    held, senders = defaultdict(float, demands), dict.fromkeys(hops, 0)
    for steps in hops.values():
        for _, head, _ in steps:
            senders[head] = senders.get(head, 0) + 1
    ready = [node for node, count in senders.items() if not count]
    for node in ready:
        for link, head, part in hops.get(node, ()):
            yield (link, node), held[node] * part
            held[head] += held[node] * part
            senders[head] -= 1
            if not senders[head]:
                ready.append(head)

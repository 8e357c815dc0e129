"""Loads in exact fractions, from a list of every route."""

from collections import Counter
from fractions import Fraction
from itertools import permutations

from small_networks import all_routes


class BruteForce:
    def __init__(self, case, traffic):
        self.network, self.traffic, self.routes = case.network, traffic, {}
        overload = self.network.node_attributes["overload"]
        for pair in permutations(range(self.network.node_count), 2):
            self.routes[pair] = [
                (case._total("igp", nodes, links), nodes, links)
                for nodes, links in all_routes(self.network, *map(str, pair))
                if not any(overload[node] for node in nodes[1:-1])
            ]

    def next_hops(self, node, target, down):
        standing = [
            route
            for route in self.routes[node, target]
            if down.isdisjoint(
                [*(("node", each) for each in route[1]), *(("link", each) for each in route[2])]
            )
        ]
        least = min((route[0] for route in standing), default=None)
        return sorted({(links[0], nodes[1]) for metric, nodes, links in standing if metric == least})

    def send(self, node, target, volume, down, loads):
        hops, lan = self.next_hops(node, target, down), self.network.node_attributes["lan"]
        counts = [
            len(self.next_hops(head, target, down)) if lan[head] and not lan[node] and head != target else 1
            for _, head in hops
        ]
        loads["lost"] += 0 if hops else volume
        for (link, head), count in zip(hops, counts, strict=True):
            loads[link, node] += (part := volume * count / sum(counts))
            if head != target:
                self.send(head, target, part, down, loads)

    def loads(self, down, only=None):
        loads = Counter()
        for source, target, volume in self.traffic:
            if down.isdisjoint([("node", source), ("node", target)]) and only in (None, (source, target)):
                self.send(source, target, Fraction(volume), down, loads)
        return loads

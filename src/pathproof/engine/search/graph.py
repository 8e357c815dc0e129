"""The arcs that routes may use, in the form that the kernels read."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pathproof.engine.kernels.grouping import group, sort_groups
from pathproof.engine.kernels.spf.dijkstra import Ball
from pathproof.engine.kernels.spf.distances import distances
from pathproof.engine.parallel.workers import PerThread, Workers
from pathproof.model.network import Network
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, owners, starts, where


class BothWays(Protocol):
    """A number for each link from source to target, and back; infinite where it cannot be travelled."""

    @property
    def forward(self) -> FloatArray: ...
    @property
    def backward(self) -> FloatArray: ...


@dataclass(frozen=True)
class Arcs:
    """An arc is a link in one direction. Those of node `v` start at `first[v]`, shortest first."""

    first: IntArray
    head: IntArray
    length: FloatArray
    link: IntArray

    @classmethod
    def sorted(
        cls, node_count: int, tail: IntArray, head: IntArray, length: FloatArray, link: IntArray
    ) -> "Arcs":
        first, order = group(tail, node_count)
        sort_groups(first, order, length)
        return cls(first, head[order], length[order], link[order])

    @property
    def arrays(self) -> tuple[IntArray, IntArray, FloatArray]:
        return self.first, self.head, self.length

    @property
    def tail(self) -> IntArray:
        return owners(self.first)

    def on_links(self, links: BoolArray) -> "Arcs":
        kept = links[self.link]
        return Arcs(starts(kept)[self.first], self.head[kept], self.length[kept], self.link[kept])


@dataclass(frozen=True)
class Graph:
    """The arcs, and the same arcs turned round."""

    forward: Arcs
    backward: Arcs

    @classmethod
    def of(cls, network: Network, lengths: BothWays) -> "Graph":
        there, back = where(np.isfinite(lengths.forward)), where(np.isfinite(lengths.backward))
        tail = np.concatenate([network.sources[there], network.targets[back]])
        head = np.concatenate([network.targets[there], network.sources[back]])
        length = np.concatenate([lengths.forward[there], lengths.backward[back]])
        link = np.concatenate([there, back])
        forward = Arcs.sorted(network.node_count, tail, head, length, link)
        if np.array_equal(lengths.forward, lengths.backward):
            return cls(forward, forward)
        return cls(forward, Arcs.sorted(network.node_count, head, tail, length, link))

    @property
    def node_count(self) -> int:
        return len(self.forward.first) - 1

    def on_links(self, links: BoolArray) -> "Graph":
        forward = self.forward.on_links(links)
        return Graph(forward, forward if self.backward is self.forward else self.backward.on_links(links))

    def with_node_delays(self, delay: FloatArray, targets: IntArray) -> tuple["Graph", IntArray]:
        """Entering a node takes its delay. The new targets are copies that take none and lead nowhere."""
        arcs, ends = self.forward, np.unique(targets)
        last = where(np.isin(arcs.head, ends))
        tail, link = (np.concatenate([column, column[last]]) for column in (arcs.tail, arcs.link))
        head = ints(np.concatenate([arcs.head, self.node_count + np.searchsorted(ends, arcs.head[last])]))
        length = np.concatenate([arcs.length + delay[arcs.head], arcs.length[last]])
        count = self.node_count + len(ends)
        graph = Graph(
            Arcs.sorted(count, tail, head, length, link), Arcs.sorted(count, head, tail, length, link)
        )
        return graph, ints(self.node_count + np.searchsorted(ends, targets))

    def distances(
        self, sources: IntArray, targets: IntArray, workers: Workers, halt: BoolArray
    ) -> FloatArray:
        """Each pair's distance; infinite where it has no route."""
        balls = PerThread(lambda: (Ball(self.forward.arrays), Ball(self.backward.arrays)))
        shares = workers.map(
            lambda pairs: distances(*balls.get(), sources[pairs], targets[pairs], halt),
            ints(np.arange(len(sources))),
            work=len(sources) * self.node_count,
        )
        return np.concatenate(shares)

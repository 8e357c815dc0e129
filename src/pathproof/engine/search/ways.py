"""A network's links by direction. Way `2 * i` is link `i` from source to target, and `2 * i + 1` is back."""

from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from pathproof.engine.kernels.grouping import group
from pathproof.engine.kernels.paths.best_routes import BestRoutes, Tree
from pathproof.engine.sets import Sets
from pathproof.model.network import Network
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints, starts, where


def by_way(forward: NDArray[Any], backward: NDArray[Any]) -> NDArray[Any]:
    both = np.empty(2 * len(forward), forward.dtype)
    both[::2], both[1::2] = forward, backward
    return both


class Ways:
    """They depend on no policy or weight, so each network's are built once. A barred way weighs infinity."""

    _built: ClassVar[WeakKeyDictionary[Network, "Ways"]] = WeakKeyDictionary()

    @classmethod
    def of(cls, network: Network) -> "Ways":
        if network not in cls._built:
            tail, head = by_way(network.sources, network.targets), by_way(network.targets, network.sources)
            exists = tail != head
            exists[1::2] &= not network.directed
            cls._built[network] = cls(
                network.node_count, tail, head, where(exists), paired=not network.directed
            )
        return cls._built[network]

    def __init__(
        self, node_count: int, tail: IntArray, head: IntArray, existing: IntArray, *, paired: bool
    ) -> None:
        """`paired` says that with each way `w` its reverse exists, as `w ^ 1`."""
        self.node_count, self.tail, self.head = node_count, tail, head
        self._out = first, neighbour, way = self.grouped(existing)
        self._in = (first, neighbour, way ^ 1) if paired else self.grouped(existing, by_head=True)

    @property
    def leaving(self) -> tuple[IntArray, IntArray, IntArray]:
        """All the ways, as `grouped` gives them."""
        return self._out

    @property
    def entering(self) -> tuple[IntArray, IntArray, IntArray]:
        return self._in

    def grouped(self, ways: IntArray, *, by_head: bool = False) -> tuple[IntArray, IntArray, IntArray]:
        """As arcs: where each node's start, their other ends, and their ways, which keep their order."""
        near, far = (self.head, self.tail) if by_head else (self.tail, self.head)
        first, order = group(near[ways], self.node_count)
        return first, far[ways[order]], ints(ways[order])

    def tree_to(self, weight: FloatArray, target: int) -> Tree:
        assert weight.shape == self.head.shape
        return Tree(self._in, weight, target)

    def distances_from(self, weight: FloatArray, source: int) -> FloatArray:
        assert weight.shape == self.head.shape
        return Tree(self._out, weight, source).distances()

    def near(self, weight: FloatArray, ends: tuple[int, int], arc_count: int) -> tuple[IntArray, float]:
        """The nodes of a ball round each end, ascending, and a weight that no route beyond them is under."""
        assert weight.shape == self.head.shape
        (out, there), (into, back) = (
            Tree(arcs, weight, end, arc_count).ball()
            for arcs, end in zip((self._out, self._in), ends, strict=True)
        )
        return where(flags_at(np.concatenate([out, into, ints(ends)]), self.node_count)), there + back

    def among(self, nodes: IntArray) -> tuple["Ways", IntArray]:
        """The ways among ascending nodes, both numbered afresh in their order; and the way behind each."""
        first, _, way = self._out
        inside, leaving = flags_at(nodes, self.node_count), Sets(first, way).take(nodes).items
        kept, number = np.sort(leaving[inside[self.head[leaving]]]), starts(inside)
        every = ints(np.arange(len(kept)))
        return Ways(len(nodes), number[self.tail[kept]], number[self.head[kept]], every, paired=False), kept

    def best_routes(self, weight: FloatArray, source: int, target: int) -> BestRoutes:
        return BestRoutes(self._out, self.head, weight, self.tree_to(weight, target), (source, target))

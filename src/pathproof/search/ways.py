"""A network's links by direction. Way `2 * i` is link `i` from source to target, and `2 * i + 1` is back."""

from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from pathproof.arrays import FloatArray, IntArray, ints, where
from pathproof.kernels.best_routes import BestRoutes, Tree
from pathproof.kernels.grouping import group
from pathproof.network import Network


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
            cls._built[network] = cls(network)
        return cls._built[network]

    def __init__(self, network: Network) -> None:
        self.node_count = network.node_count
        self.tail: IntArray = by_way(network.sources, network.targets)
        self.head: IntArray = by_way(network.targets, network.sources)
        exists = self.tail != self.head
        exists[1::2] &= not network.directed
        self._out = self.grouped(where(exists))
        first, neighbour, way = self._out
        self._in = (
            self.grouped(where(exists), by_head=True) if network.directed else (first, neighbour, way ^ 1)
        )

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

    def best_routes(self, weight: FloatArray, source: int, target: int) -> BestRoutes:
        return BestRoutes(self._out, self.head, weight, self.tree_to(weight, target), (source, target))

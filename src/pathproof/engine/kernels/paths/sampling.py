"""GEST's estimate of how many short routes cross each element, from self-avoiding random walks."""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, DoublesOut, Flags, Ints, draw

from pathproof.support.arrays import FloatArray, IntArray


@cython.final
@cython.cclass
class Sampler:
    """Each arc carries one element (-1 for none); arcs whose element is removed are not walked."""

    first_arc: Ints
    head: Ints
    length: Doubles
    element: Ints
    removed: Flags
    halt: Flags
    random: vector[cython.ulonglong]
    visited: vector[cython.uchar]
    choices: vector[cython.int]
    route: vector[cython.int]

    def __init__(
        self, arcs: tuple[IntArray, IntArray, FloatArray], element: Ints, removed: Flags, halt: Flags
    ) -> None:
        self.first_arc, self.head, self.length = arcs
        self.element, self.removed, self.halt = element, removed, halt
        self.visited.assign(self.first_arc.shape[0] - 1, False)

    def estimate(
        self,
        source: cython.int,
        target: cython.int,
        limit: cython.double,
        samples: cython.longlong,
        seed: cython.ulonglong,
        through: DoublesOut,
    ) -> float:
        """Add each element's estimated count of routes to `through`, and return that of all routes."""
        self.random.assign(1, seed)
        total: cython.double = 0
        arc: cython.int
        _sample: cython.longlong
        with cython.nogil:
            self.visited[source] = True
            for _sample in range(samples):
                if self.halt[0]:
                    break
                share: cython.double = self._walk(source, target, limit) / samples
                total += share
                for arc in self.route:
                    self.visited[self.head[arc]] = False
                    if self.element[arc] >= 0:
                        through[self.element[arc]] += share
            self.visited[source] = False
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _walk(self, node: cython.int, target: cython.int, limit: cython.double) -> cython.double:
        """One over the probability of the walk taken, or 0 if it misses the target."""
        odds: cython.double = 1
        length: cython.double = 0
        arc: cython.int
        self.route.clear()
        while node != target:
            self.choices.clear()
            for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                if length + self.length[arc] > limit:
                    break
                if not (
                    self.visited[self.head[arc]]
                    or (self.element[arc] >= 0 and self.removed[self.element[arc]])
                ):
                    self.choices.push_back(arc)
            if self.choices.empty():
                return 0
            odds *= self.choices.size()
            arc = self.choices[draw(self.random, self.choices.size())]
            node = self.head[arc]
            length += self.length[arc]
            self.visited[node] = True
            self.route.push_back(arc)
        return odds

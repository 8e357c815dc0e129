"""Finding the routes that are within their pair's limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from pathproof.engine.kernels.paths.corridors import Side, corridors
from pathproof.engine.kernels.paths.short_routes import AllRoutes, Corridor, LightRoutes
from pathproof.engine.kernels.spf.dijkstra import Ball
from pathproof.engine.parallel.workers import PerThread, Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, starts

# Corridors keep this many nodes in all, at 12 bytes each. Past that they are cut short, which
# makes searches slower but no less exact.
CORRIDOR_NODES = 20_000_000


@dataclass(frozen=True)
class Routes:
    """Each route's pair, and its arcs from source to target."""

    pair: IntArray
    arcs: Sets

    @classmethod
    def join(cls, parts: Sequence["Routes"]) -> "Routes":
        pair = np.concatenate([ints([]), *(part.pair for part in parts)])
        return cls(pair, Sets.join([part.arcs for part in parts]))

    def __len__(self) -> int:
        return len(self.pair)

    def take(self, chosen: IntArray) -> "Routes":
        return Routes(self.pair[chosen], self.arcs.take(chosen))


@dataclass(frozen=True)
class Elements:
    """What routes are weighed by: the element on each arc, and at each pair's two ends; -1 for none."""

    count: int
    on_arc: IntArray
    on_backward_arc: IntArray
    at_source: IntArray
    at_target: IntArray
    members: Sets | None = None
    """If given, those numbers stand for these sets of elements. A route's weight may then count one twice."""

    @property
    def slot_count(self) -> int:
        return self.count if self.members is None else len(self.members)

    def by_slot(self, weight: FloatArray) -> FloatArray:
        assert weight.shape == (self.count,)
        return weight if self.members is None else self.members.totals(weight)

    def of(self, routes: Routes) -> Sets:
        """The elements on each route."""
        arcs = routes.arcs
        items = np.insert(self.on_arc[arcs.items], arcs.start[:-1], self.at_source[routes.pair])
        rows = Sets.of_sizes(arcs.sizes + 1, items).keeping(items >= 0)
        if self.members is None:
            return rows
        spread = self.members.take(rows.items)
        return Sets.of_couples(rows.owners[spread.owners], spread.items, len(rows))


class ShortRoutes:
    """Each pair's corridor is measured once; later searches never leave it."""

    def __init__(
        self,
        graph: Graph,
        pairs: tuple[IntArray, IntArray, FloatArray],
        elements: Elements,
        workers: Workers,
        clock: Clock,
        resources: tuple[FloatArray, FloatArray] | None = None,
    ) -> None:
        """`pairs` are the sources, the targets and the limits.

        `resources` have a column for each further limit: what each arc uses, and what each pair may use.
        Listing all routes does not heed them.
        """
        uses, room = resources or np.zeros((2, 0, 0))
        assert not resources or (uses.shape, room.shape[0]) == (
            (len(graph.forward.head), room.shape[1]),
            len(pairs[0]),
        )
        self._workers, self._clock, self._elements = workers, clock, elements
        self._sizes, nodes, remaining, outside = _measure_corridors(graph, pairs, workers, clock)
        spans = (starts(self._sizes), nodes, remaining, outside)
        self._new_corridor = new_corridor = partial(Corridor, graph.forward.arrays, pairs, spans)
        on = (elements.on_arc, elements.at_source, elements.at_target)
        self._light = PerThread(
            lambda: LightRoutes(
                new_corridor(),
                Ball(graph.backward.arrays),
                elements.on_backward_arc,
                on,
                elements.slot_count,
                (uses, room),
                clock.halt,
            )
        )

    def lighter_than_one(
        self,
        pairs: IntArray,
        weight: FloatArray,
        most: int,
        *,
        disjoint: bool = True,
        delay: FloatArray | None = None,
    ) -> Routes:
        """Up to `most` routes a pair whose elements weigh less than 1; a weight of 1 removes an element.

        Routes that need not be disjoint share an element only while it leaves them light. With a
        `delay`, each element adds that much to a route's length.
        """
        weight = self._elements.by_slot(weight)
        delay = floats([]) if delay is None else self._elements.by_slot(delay)
        shares = self._workers.map(
            lambda share: _routes(self._light.get().find(share, weight, delay, most, not disjoint)),
            pairs,
            work=int(self._sizes[pairs].sum()),
        )
        self._clock.check()
        return Routes.join(shares)

    def shortest(self, pairs: IntArray, removed: BoolArray) -> Routes:
        """Each pair's shortest route that avoids the removed elements, if it is within the limit."""
        return self.lighter_than_one(pairs, floats(removed), 1)

    def probe(self, pairs: IntArray, weight: FloatArray) -> tuple[Routes, IntArray, IntArray]:
        """A light route if any pair has one; otherwise, which pairs met which removed elements."""
        found, blocked_pairs, blockers = self._light.get().probe(pairs, self._elements.by_slot(weight))
        self._clock.check()
        if self._elements.members is not None:
            spread = self._elements.members.take(blockers)
            blocked_pairs, blockers = blocked_pairs[spread.owners], spread.items
        return _routes(found), blocked_pairs, blockers

    def all(self, pairs: IntArray, most_routes: int, most_arcs: int) -> Routes | None:
        """Every loop-free route, or None if they are more than either count."""
        routes = _routes(
            AllRoutes(self._new_corridor(), self._clock.halt).find(pairs, most_routes, most_arcs)
        )
        self._clock.check()
        return routes if len(routes) <= most_routes and len(routes.arcs.items) <= most_arcs else None


def _routes(found: tuple[IntArray, IntArray, IntArray]) -> Routes:
    return Routes(found[0], Sets.of_sizes(found[1], found[2]))


def _measure_corridors(
    graph: Graph, pairs: tuple[IntArray, IntArray, FloatArray], workers: Workers, clock: Clock
) -> tuple[IntArray, IntArray, FloatArray, FloatArray]:
    sources, targets, limits = pairs
    most = max(1, CORRIDOR_NODES // max(1, len(sources)))
    sides = PerThread(lambda: (Side(*graph.forward.arrays), Side(*graph.backward.arrays)))
    shares = workers.map(
        lambda share: corridors(
            *sides.get(), sources[share], targets[share], limits[share], most, clock.halt
        ),
        ints(np.arange(len(sources))),
        work=len(sources) * graph.node_count,
    )
    clock.check()
    sizes, nodes, remaining, outside = map(np.concatenate, zip(*shares, strict=True))
    return sizes, nodes, remaining, outside

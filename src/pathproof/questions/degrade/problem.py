"""A question as the methods see it: routes that are too short, and the gain that each still needs."""

import copy
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Elements, Routes, ShortRoutes
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.incumbent import Incumbent
from pathproof.questions.degrade.curves import LEAST_EFFORT, Curves
from pathproof.support.arrays import FloatArray, IntArray, floats, hash_keys, ints, where

# A route reaches its threshold if it falls short by no more than the rounding of its sum.
ROUNDING = 1e-12
# An answer is optimal if its bound is within this fraction of it.
GAP = 1e-4
# A total below this is made of efforts that only have to be above 0.
NEXT_TO_NOTHING = LEAST_EFFORT * 1e10
_ROUTES_PER_PAIR = 20


def is_proven(value: float, bound: float) -> bool:
    return bound >= value * (1 - GAP) or value <= NEXT_TO_NOTHING


@dataclass(frozen=True)
class Needs:
    """Routes as their elements, whose gains must add up to `need`, give or take `rounding`."""

    rows: Sets
    need: FloatArray
    rounding: FloatArray

    @classmethod
    def join(cls, parts: list["Needs"]) -> "Needs":
        need, rounding = (
            np.concatenate([floats([]), *each])
            for each in ([part.need for part in parts], [part.rounding for part in parts])
        )
        return cls(Sets.join([part.rows for part in parts]), need, rounding)

    def __len__(self) -> int:
        return len(self.need)

    def take(self, chosen: IntArray) -> "Needs":
        return Needs(self.rows.take(chosen), self.need[chosen], self.rounding[chosen])

    def shortfall(self, gains: FloatArray) -> FloatArray:
        return self.need - self.rows.totals(gains)


class DegradeProblem(ABC):
    """It keeps every route that it has found in `pool`, which only grows."""

    def __init__(
        self, curves: Curves, thresholds: FloatArray, pairs: IntArray, workers: Workers, clock: Clock
    ) -> None:
        self.curves, self.thresholds, self.pairs, self.clock = curves, thresholds, pairs, clock
        self.workers, self.pool, self.count = workers, Needs.join([]), len(curves.at_rest)
        self.pool_routes = Routes.join([])
        self._keys = hash_keys(self.count)
        self._seen: set[tuple[int, float]] = set()

    def fork(self) -> "DegradeProblem":
        twin = copy.copy(self)
        twin._seen = set(self._seen)
        return twin

    def gains(self, efforts: FloatArray) -> FloatArray:
        gains, used = np.zeros(self.count), where(efforts > 0)
        gains[used] = self.curves.gain(used, efforts[used])
        return gains

    def efforts(self, gains: FloatArray) -> FloatArray:
        efforts, used = np.zeros(self.count), where(gains > 0)
        efforts[used] = self.curves.effort(used, gains[used])
        return efforts

    @abstractmethod
    def routes(
        self, gains: FloatArray, most: int, pairs: IntArray | None = None, avoided: FloatArray | None = None
    ) -> Routes:
        """Up to `most` disjoint routes a pair that these gains leave too short, the shortest first."""

    @abstractmethod
    def lengths(self, routes: Routes, gains: FloatArray) -> FloatArray: ...

    @abstractmethod
    def _needs(self, routes: Routes) -> tuple[Sets, FloatArray]:
        """The elements of each route, and what their gains must add up to."""

    def needs(self, routes: Routes, *, in_steps: bool = False) -> Needs:
        (rows, need), rounding = self._needs(routes), self.thresholds[routes.pair] * ROUNDING / 2
        return Needs(rows, self.curves.rounded_up(need, rounding) if in_steps else need, rounding)

    def add_short_routes(self, gains: FloatArray, margin: float = 0) -> Needs:
        """Find the routes that fall short by more than this fraction of their need, and pool the new ones."""
        routes = self.routes(gains, _ROUTES_PER_PAIR)
        found = self.needs(routes, in_steps=True)
        found = found.take(short := where(found.shortfall(gains) > margin * found.need))
        if len(found):
            keys = zip(found.rows.fold(np.add, self._keys).tolist(), found.need.tolist(), strict=True)
            fresh = {key: place for place, key in enumerate(keys) if key not in self._seen}
            self._seen.update(fresh)
            self.pool = Needs.join([self.pool, found.take(new := ints(list(fresh.values())))])
            self.pool_routes = Routes.join([self.pool_routes, routes.take(short[new])])
        return found

    def quick_bound(self, needs: Needs) -> float:
        """Some element of a route gives at least an equal share of its need. This tries the neediest."""
        shares = (needs.need - 2 * needs.rounding) / needs.rows.sizes
        bounds = [0.0]
        for row in np.argsort(-shares)[:5].tolist():
            elements = needs.rows[row]
            able = elements[self.curves.most_gain[elements] >= shares[row] * (1 - 1e-9)]
            if len(able) and shares[row] > 0:
                bounds.append(
                    float(self.curves.effort(able, np.full(len(able), shares[row] * (1 - 1e-9))).min())
                )
        return max(bounds) * (1 - 1e-12)


class AnyRoute(DegradeProblem):
    """Traffic takes the shortest route, so every route must reach its pair's threshold."""

    def __init__(
        self,
        graph: Graph,
        search: ShortRoutes,
        elements: Elements,
        curves: Curves,
        thresholds: FloatArray,
        pairs: IntArray,
        workers: Workers,
        clock: Clock,
    ) -> None:
        super().__init__(curves, thresholds, pairs, workers, clock)
        self._graph, self._search, self._elements = graph, search, elements

    def routes(
        self, gains: FloatArray, most: int, pairs: IntArray | None = None, avoided: FloatArray | None = None
    ) -> Routes:
        weight = np.zeros(self.count) if avoided is None else avoided
        delay = self.curves.at_rest + gains
        return self._search.lighter_than_one(
            self.pairs if pairs is None else pairs, weight, most, delay=delay
        )

    def lengths(self, routes: Routes, gains: FloatArray) -> FloatArray:
        delays = self._rows(routes).totals(self.curves.at_rest + gains)
        return routes.arcs.totals(self._graph.forward.length) + delays

    def _rows(self, routes: Routes) -> Sets:
        arcs, elements = routes.arcs, self._elements
        on_arcs = Sets(arcs.start, elements.on_arc[arcs.items])
        return on_arcs.keeping(on_arcs.items != elements.at_target[routes.pair[arcs.owners]])

    def _needs(self, routes: Routes) -> tuple[Sets, FloatArray]:
        rows, bare = self._rows(routes), routes.arcs.totals(self._graph.forward.length)
        return rows, self.thresholds[routes.pair] - bare - rows.totals(self.curves.at_rest)


class EffortIncumbent(Incumbent[float, FloatArray]):
    """A solution is each element's effort."""

    def __init__(self) -> None:
        super().__init__(0.0)
        self.ratio: float | None = None
        self.weighted: tuple[float, Routes, FloatArray] | None = None
        """A bound, and routes whose weights prove it."""

    @property
    def proven(self) -> bool:
        return is_proven(self.value, self.bound)

    def offer(self, efforts: FloatArray) -> bool:
        return self.keep(math.fsum(efforts), efforts)

"""A Lagrangian bound on the weight that a number of failures can break.

Give up some of each pair's weight, and spread the rest over its routes. To break the pair, failures must
hit every route, so they break at most what was given up plus their own loads. The bound holds for any
spreading. A good one is the dual of the linear relaxation, and is sought by an augmented Lagrangian, in
which an element's price is the share to which it fails.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import DoublesOut, Flags, Heap, least, pop, push
from cython.cimports.pathproof.engine.kernels.failures.route_pool import RoutePool

# A slight price on any load keeps the unimportant elements low, so that they can be ruled out.
TILT = cython.declare(cython.double, 0.01)
ROUNDING = cython.declare(cython.double, 1e-11)


@cython.final
@cython.cclass
class LoadSpreading:
    halt: Flags
    budget: cython.int
    softness: cython.double  # the load that moves a price from 0 to 1
    level: cython.double  # the load at which a price stays as it is
    load: vector[cython.double]
    centre: DoublesOut  # the prices of the sweep before
    price: vector[cython.double]
    used: vector[cython.int]
    is_used: vector[cython.uchar]
    heap: Heap

    def __init__(self, element_count: cython.int, halt: Flags) -> None:
        self.halt = halt
        self.load.resize(element_count)
        self.price.resize(element_count)
        self.is_used.resize(element_count)

    def spread(
        self,
        pool: RoutePool,
        budget: cython.int,
        enough: cython.double,
        sweeps: cython.int,
        prices: DoublesOut,
        loads: DoublesOut,
        softness: cython.double,
    ) -> float:
        """The least bound found; `loads` are then those that give it. It goes on from `prices`, and moves
        them."""
        best: cython.double = INFINITY
        earlier: cython.double = INFINITY
        sweep: cython.int
        element: cython.int
        self.budget, self.centre = budget, prices
        with cython.nogil:
            self._list_elements(pool)
            for sweep in range(sweeps + 1):
                given_up: cython.double = self._count_loads(pool)
                bound: cython.double = (pool.settled + given_up + self._greatest_loads()) * (1 + ROUNDING)
                if bound < best:
                    best = bound
                    for element in self.used:
                        loads[element] = self.load[element] + 1e-300  # above those that no route has
                if best <= enough or sweep == sweeps or self.halt[0] or self.used.empty():
                    break
                if sweep % 4 == 0:
                    if (earlier - best) * (sweeps - sweep) < best - enough and sweep >= 4 and enough > 0:
                        break  # at this pace it will not get there
                    earlier = best
                self.softness = softness * (bound - pool.settled) / budget + 1e-300
                self._find_level()
                self._sweep(pool)
                self._find_level()
                for element in self.used:
                    self.centre[element] = self._share(element, self.level)
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _list_elements(self, pool: RoutePool) -> cython.int:
        element: cython.int
        self.used.clear()
        for element in pool.entries:
            if not self.is_used[element]:
                self.is_used[element] = True
                self.used.push_back(element)
        for element in self.used:
            self.is_used[element] = False
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count_loads(self, pool: RoutePool) -> cython.double:
        """Afresh, so that no error builds up. Returns the weight that is given up."""
        given_up: cython.double = 0
        pair: cython.int
        route: cython.int
        entry: cython.int
        for entry in self.used:
            self.load[entry] = 0
        for pair in range(cython.cast(cython.int, pool.weight.size())):
            left: cython.double = pool.weight[pair]
            for route in range(pool.first_route[pair], pool.first_route[pair + 1]):
                if pool.flow[route] > 0:
                    left -= pool.flow[route]
                    for entry in range(pool.first_entry[route], pool.first_entry[route + 1]):
                        self.load[pool.entries[entry]] += pool.flow[route]
            given_up += max(left, 0)
        return given_up

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _greatest_loads(self) -> cython.double:
        total: cython.double = 0
        element: cython.int
        for element in self.used:
            is_full: cython.bint = cython.cast(cython.int, self.heap.size()) == self.budget
            if not is_full or self.load[element] > least(self.heap):
                push(self.heap, self.load[element], element)
                if is_full:
                    pop(self.heap)
        while not self.heap.empty():
            total += self.load[pop(self.heap)]
        return total

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _share(self, element: cython.int, level: cython.double) -> cython.double:
        return min(1.0, max(0.0, self.centre[element] + (self.load[element] - level) / self.softness))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _reprice(self, element: cython.int) -> cython.void:
        tilt: cython.double = TILT * min(1.0, self.load[element] / (self.level + self.softness))
        self.price[element] = self._share(element, self.level) + tilt

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_level(self) -> cython.void:
        """The one at which the prices add up to the budget, by bisection."""
        low: cython.double = 0
        high: cython.double = 0
        element: cython.int
        for element in self.used:
            high = max(high, self.load[element] + self.softness)
        for _ in range(14):
            self.level = (low + high) / 2
            total: cython.double = 0
            for element in self.used:
                total += self._share(element, self.level)
            if total > self.budget:
                low = self.level
            else:
                high = self.level
        for element in self.used:
            self._reprice(element)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _sweep(self, pool: RoutePool) -> cython.void:
        """Each pair moves weight from its dearest way to its cheapest. Giving up is a way, -1, at the
        price 1."""
        pair: cython.int
        route: cython.int
        entry: cython.int
        for pair in range(cython.cast(cython.int, pool.weight.size())):
            cheapest: cython.int = -1
            dearest: cython.int = -1
            low: cython.double = 1
            high: cython.double = -1
            given_up: cython.double = pool.weight[pair]
            for route in range(pool.first_route[pair], pool.first_route[pair + 1]):
                price: cython.double = 0
                for entry in range(pool.first_entry[route], pool.first_entry[route + 1]):
                    price += self.price[pool.entries[entry]]
                given_up -= pool.flow[route]
                if price < low:
                    cheapest, low = route, price
                if price > high and pool.flow[route] > 0:
                    dearest, high = route, price
            if (
                given_up > 1e-12 * pool.weight[pair]
                and (high < 1 or given_up > pool.flow[dearest])
                and low < 1
            ):
                dearest, high = -1, 1
            if high > low:
                size: cython.int = self._size(pool, cheapest) + self._size(pool, dearest)
                there: cython.double = given_up
                if dearest >= 0:
                    there = pool.flow[dearest]
                moved: cython.double = min(there, 2 * self.softness * (high - low) / (size + 1))
                self._move(pool, dearest, -moved)
                self._move(pool, cheapest, moved)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _size(self, pool: RoutePool, route: cython.int) -> cython.int:
        return 0 if route < 0 else pool.first_entry[route + 1] - pool.first_entry[route]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _move(self, pool: RoutePool, route: cython.int, amount: cython.double) -> cython.void:
        entry: cython.int
        if route >= 0:
            pool.flow[route] += amount
            for entry in range(pool.first_entry[route], pool.first_entry[route + 1]):
                self.load[pool.entries[entry]] += amount
                self._reprice(pool.entries[entry])

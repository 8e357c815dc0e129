"""Pairs with some of their routes, as sets of elements. To take a pair for broken once all its known routes
are hit is a relaxation, so it overstates what failures can do.

Once most elements are decided, many pairs look alike, and they are merged.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Bytes, Doubles, Ints, mixed

FREE = cython.declare(cython.uchar, 0)
DOWN = cython.declare(cython.uchar, 1)


@cython.final
@cython.cclass
class RoutePool:
    """Its fields are in route_pool.pxd."""

    if TYPE_CHECKING:
        settled: float
        claimed: float
        first_route: vector[int]
        first_end: vector[int]
        ends: vector[int]
        first_entry: vector[int]
        entries: vector[int]
        weight: vector[float]
        flow: vector[float]

    def __init__(self) -> None:
        self.first_route.push_back(0)
        self.first_end.push_back(0)
        self.first_entry.push_back(0)

    @property
    def size(self) -> int:
        return self.entries.size()


@cython.final
@cython.cclass
class Narrowing:
    """Makes the pool that is left once some elements are down or spared, and only so many more may fail."""

    state: Bytes
    budget: cython.int
    pool: RoutePool
    slots: vector[cython.int]  # a hash table of the pool's pairs
    digests: vector[cython.ulonglong]
    # The pair at hand. Each route is a stretch of `entries`, and `order` lists those that count.
    entries: vector[cython.int]
    start: vector[cython.int]
    size: vector[cython.int]
    flow: vector[cython.double]
    signature: vector[cython.ulonglong]
    order: vector[cython.int]
    ends: vector[cython.int]
    uses: vector[cython.int]  # by element

    def __init__(self, element_count: cython.int) -> None:
        self.uses.resize(element_count)

    def gather(self, routes: Any, weights: Doubles, ends: Any, state: Bytes, budget: cython.int) -> RoutePool:
        """`routes` are each pair's numbers into their elements; `ends` the elements that take a pair away."""
        first_route: Ints = routes[0].start
        route_at: Ints = routes[0].items
        first_entry: Ints = routes[1].start
        entries: Ints = routes[1].items
        first_end: Ints = ends.start
        end_at: Ints = ends.items
        pair: cython.int
        place: cython.int
        entry: cython.int
        self._begin(state, budget, weights.shape[0])
        with cython.nogil:
            for pair in range(weights.shape[0]):
                is_alive: cython.int = self._open()
                for entry in range(first_end[pair], first_end[pair + 1]):
                    is_alive &= self._take_end(end_at[entry])
                for place in range(first_route[pair], first_route[pair + 1]):
                    is_hit: cython.int = False
                    for entry in range(first_entry[route_at[place]], first_entry[route_at[place] + 1]):
                        is_hit |= self._take(entries[entry])
                    is_alive &= self._end_route(is_hit, 0)
                if is_alive:
                    self._close(weights[pair])
        return self.pool

    def narrow(self, old: RoutePool, state: Bytes, budget: cython.int) -> RoutePool:
        pair: cython.int
        route: cython.int
        entry: cython.int
        self._begin(state, budget, old.weight.size())
        self.pool.settled = self.pool.claimed = old.settled
        with cython.nogil:
            for pair in range(cython.cast(cython.int, old.weight.size())):
                is_alive: cython.int = self._open()
                for entry in range(old.first_end[pair], old.first_end[pair + 1]):
                    is_alive &= self._take_end(old.ends[entry])
                for route in range(old.first_route[pair], old.first_route[pair + 1]):
                    is_hit: cython.int = False
                    for entry in range(old.first_entry[route], old.first_entry[route + 1]):
                        is_hit |= self._take(old.entries[entry])
                    is_alive &= self._end_route(is_hit, old.flow[route])
                    if not is_alive:
                        break
                if is_alive:
                    self._close(old.weight[pair])
        return self.pool

    def _begin(self, state: Bytes, budget: cython.int, pair_count: int) -> None:
        self.state, self.budget, self.pool = state, budget, RoutePool()
        self.slots.assign(2 << pair_count.bit_length(), -1)
        self.digests.clear()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _open(self) -> cython.int:
        self.entries.clear()
        self.start.assign(1, 0)
        self.size.clear()
        self.flow.clear()
        self.signature.clear()
        self.order.clear()
        self.ends.clear()
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _take_end(self, element: cython.int) -> cython.int:
        """Returns whether the pair still counts."""
        if self.state[element] == FREE:
            self.ends.push_back(element)
        return cython.cast(cython.int, self.state[element] != DOWN)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _take(self, element: cython.int) -> cython.int:
        """Keeps the route's elements in order, and returns whether this one hits it."""
        if self.state[element] == FREE:
            place: cython.int = self.entries.size()
            self.entries.push_back(element)
            while place > self.start.back() and self.entries[place - 1] > element:
                self.entries[place] = self.entries[place - 1]
                place -= 1
            self.entries[place] = element
        return cython.cast(cython.int, self.state[element] == DOWN)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _end_route(self, is_hit: cython.int, flow: cython.double) -> cython.int:
        """Returns whether the pair can still be broken."""
        if is_hit:
            self.entries.resize(self.start.back())
            return True
        self.order.push_back(self.size.size())
        self.size.push_back(self.entries.size() - self.start.back())
        self.start.push_back(self.entries.size())
        self.flow.push_back(flow)
        self.signature.push_back(0)
        return self.size.back() > 0 and self.budget > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _close(self, weight: cython.double) -> cython.int:
        if self.order.empty():
            self.pool.claimed += weight
            if self.ends.empty():
                self.pool.settled += weight
                return 0
        elif self.order.size() > 1:
            self._drop_supersets()
            if self.budget <= cython.cast(cython.int, self.order.size()) > 1 and self._fit_budget():
                self._drop_supersets()
            if self.size[self.order[0]] == 0:
                return 0
        return self._merge(weight)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _drop_supersets(self) -> cython.void:
        """Whatever hits a route hits any that holds it. The rest are left in an order that is their own."""
        place: cython.int
        entry: cython.int
        for place in range(cython.cast(cython.int, self.order.size())):
            route: cython.int = self.order[place]
            self.signature[route] = 0
            for entry in range(self.start[route], self.start[route] + self.size[route]):
                self.signature[route] |= cython.cast(cython.ulonglong, 1) << (self.entries[entry] & 63)
            entry = place
            while entry and self._precedes(route, self.order[entry - 1]):
                self.order[entry] = self.order[entry - 1]
                entry -= 1
            self.order[entry] = route
        kept: cython.int = 0
        for place in range(cython.cast(cython.int, self.order.size())):
            entry = 0
            while entry < kept and not self._is_within(self.order[entry], self.order[place]):
                entry += 1
            if entry < kept:
                self.flow[self.order[entry]] += self.flow[self.order[place]]
            else:
                self.order[kept], kept = self.order[place], kept + 1
        while cython.cast(cython.int, self.order.size()) > kept:
            self.order.pop_back()

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _precedes(self, one: cython.int, other: cython.int) -> cython.bint:
        if self.size[one] != self.size[other]:
            return self.size[one] < self.size[other]
        return self.signature[one] < self.signature[other]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_within(self, small: cython.int, large: cython.int) -> cython.bint:
        if self.signature[small] & ~self.signature[large]:
            return False
        wanted: cython.int = self.start[small]
        end: cython.int = wanted + self.size[small]
        entry: cython.int
        for entry in range(self.start[large], self.start[large] + self.size[large]):
            wanted += wanted < end and self.entries[entry] == self.entries[wanted]
        return wanted == end

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fit_budget(self) -> cython.bint:
        """Routes that share only what all share take a failure each, unless that shared part fails.

        With more of them than may fail, only the shared part can break the pair. With just as many, nothing
        outside them can help. Returns whether any element was dropped.
        """
        count: cython.int = self.order.size()
        apart: cython.int = 0
        route: cython.int
        entry: cython.int
        for route in self.order:
            for entry in range(self.start[route], self.start[route] + self.size[route]):
                self.uses[self.entries[entry]] += 1
        for route in self.order:
            is_apart: cython.bint = True
            for entry in range(self.start[route], self.start[route] + self.size[route]):
                is_apart &= self.uses[self.entries[entry]] > 0
            if is_apart:
                apart += 1
                for entry in range(self.start[route], self.start[route] + self.size[route]):
                    if self.uses[self.entries[entry]] < count:
                        self.uses[self.entries[entry]] = -1
        only_shared: cython.bint = apart > self.budget or self.budget == 1
        has_dropped: cython.bint = False
        if only_shared or apart == self.budget:
            for route in self.order:
                has_dropped |= self._keep_useful(route, count, only_shared)
        for entry in self.entries:
            self.uses[entry] = 0
        return has_dropped

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_useful(self, route: cython.int, count: cython.int, only_shared: cython.bint) -> cython.bint:
        """Those that are dropped move behind the rest, where their counts can still be cleared."""
        before: cython.int = self.size[route]
        entry: cython.int
        self.size[route] = 0
        for entry in range(self.start[route], self.start[route] + before):
            element: cython.int = self.entries[entry]
            if self.uses[element] == count or (self.uses[element] < 0 and not only_shared):
                self.entries[entry] = self.entries[self.start[route] + self.size[route]]
                self.entries[self.start[route] + self.size[route]] = element
                self.size[route] += 1
        return self.size[route] < before

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _merge(self, weight: cython.double) -> cython.int:
        digest: cython.ulonglong = 0
        route: cython.int
        entry: cython.int
        for route in self.order:
            for entry in range(self.start[route], self.start[route] + self.size[route]):
                digest = digest * 1_000_003 + self.entries[entry] + 1
            digest = mixed(digest)
        for entry in self.ends:
            digest = mixed(digest + entry + 1)
        slot: cython.int = digest & (self.slots.size() - 1)
        while self.slots[slot] >= 0 and not (
            self.digests[self.slots[slot]] == digest and self._equals(self.slots[slot])
        ):
            slot = (slot + 1) & (self.slots.size() - 1)
        if self.slots[slot] < 0:
            self.slots[slot] = self.digests.size()
            self.digests.push_back(digest)
            self._append()
        pair: cython.int = self.slots[slot]
        self.pool.weight[pair] = self.pool.weight[pair] + weight
        for entry in range(cython.cast(cython.int, self.order.size())):
            route = self.pool.first_route[pair] + entry
            self.pool.flow[route] = self.pool.flow[route] + self.flow[self.order[entry]]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _equals(self, pair: cython.int) -> cython.bint:
        first: cython.int = self.pool.first_route[pair]
        place: cython.int
        entry: cython.int
        if self.pool.first_route[pair + 1] - first != cython.cast(cython.int, self.order.size()):
            return False
        if self.pool.first_end[pair + 1] - self.pool.first_end[pair] != cython.cast(
            cython.int, self.ends.size()
        ):
            return False
        for entry in range(cython.cast(cython.int, self.ends.size())):
            if self.pool.ends[self.pool.first_end[pair] + entry] != self.ends[entry]:
                return False
        for place in range(cython.cast(cython.int, self.order.size())):
            route: cython.int = self.order[place]
            start: cython.int = self.pool.first_entry[first + place]
            if self.pool.first_entry[first + place + 1] - start != self.size[route]:
                return False
            for entry in range(self.size[route]):
                if self.pool.entries[start + entry] != self.entries[self.start[route] + entry]:
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _append(self) -> cython.int:
        route: cython.int
        entry: cython.int
        for route in self.order:
            for entry in range(self.start[route], self.start[route] + self.size[route]):
                self.pool.entries.push_back(self.entries[entry])
            self.pool.first_entry.push_back(self.pool.entries.size())
            self.pool.flow.push_back(0)
        for entry in self.ends:
            self.pool.ends.push_back(entry)
        self.pool.first_end.push_back(self.pool.ends.size())
        self.pool.first_route.push_back(self.pool.flow.size())
        self.pool.weight.push_back(0)
        return 0

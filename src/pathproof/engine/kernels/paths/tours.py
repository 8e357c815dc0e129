"""Improving a route in a dense network, by simulated annealing over insertion, removal, 2-opt and Or-opt."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, log
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, Flags, Ints, Matrix, draw, to_ints

from pathproof.support.arrays import IntArray

LONGEST_MOVED = cython.declare(cython.int, 3)
STEPS_PER_LOOK = cython.declare(cython.int, 256)


@cython.final
@cython.cclass
class Tours:
    """`weight` has a row for each couple of nodes, `tail * count + head`, which is infinite without an arc.

    Column 0 is the objective, and the others have limits. Exceeding them has a price, which rises while the
    route is over a limit and falls while it is not. `near` lists each node's nearest others.
    """

    weight: Matrix
    limit: Doubles
    near: Ints
    count: cython.int
    totals: cython.int
    route: vector[cython.int]
    spare: vector[cython.int]
    best: vector[cython.int]
    place: vector[cython.int]  # by node; -1 off the route
    forward: vector[cython.double]  # each total up to each place, and the same if travelled backwards
    backward: vector[cython.double]
    gaps: vector[cython.int]  # how many steps up to each place cannot be travelled backwards
    trial: vector[cython.double]
    random: vector[cython.ulonglong]
    price: cython.double
    least: cython.double
    allowed: cython.double  # the energy up to which a change is taken

    def __init__(
        self, weight: Matrix, limit: Doubles, near: Ints, count: cython.int, seed: cython.ulonglong
    ) -> None:
        self.weight, self.limit, self.near, self.count, self.totals = (
            weight,
            limit,
            near,
            count,
            limit.shape[0],
        )
        self.forward.resize(count * self.totals)
        self.backward.resize(count * self.totals)
        self.gaps.resize(count)
        self.trial.resize(self.totals)
        self.random.assign(1, seed)

    def anneal(self, start: Ints, steps: cython.longlong, heat: cython.double, halt: Flags) -> IntArray:
        """The nodes of the best route met within the limits; none if there was none."""
        step: cython.longlong
        temperature: cython.double = heat
        self.place.assign(self.count, -1)
        self.route.clear()
        self.best.clear()
        self.spare.clear()
        self.price, self.least = 1, INFINITY
        for step in range(start.shape[0]):
            self.spare.push_back(start[step])
        with cython.nogil:
            self._adopt()
            for step in range(steps):
                self._reset()
                if step % STEPS_PER_LOOK == 0:
                    if halt[0]:
                        break
                    temperature = heat * (0.03 + (1 - step / cython.cast(cython.double, steps)) ** 2)
                    self.price = min(
                        max(self.price * (1.01 if self._energy() > self.trial[0] else 0.98), 1e-3), 1e3
                    )
                self.allowed = self._energy() - temperature * log(
                    (1 + draw(self.random, 1 << 30)) / 1073741824.0
                )
                self._move()
        return to_ints(self.best)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _reset(self) -> cython.void:
        total: cython.int
        for total in range(self.totals):
            self.trial[total] = self.forward[(self.route.size() - 1) * self.totals + total]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _energy(self) -> cython.double:
        energy: cython.double = self.trial[0]
        total: cython.int
        for total in range(1, self.totals):
            energy += self.price * max(self.trial[total] - self.limit[total], 0)
        return energy

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _count(self, tail: cython.int, head: cython.int, sign: cython.double) -> cython.void:
        total: cython.int
        for total in range(self.totals):
            self.trial[total] += sign * self.weight[tail * self.count + head, total]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _drop(self, place: cython.int) -> cython.void:
        """The step from this place to the next."""
        self._count(self.route[place], self.route[place + 1], -1)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _turn(self, first: cython.int, last: cython.int) -> cython.void:
        total: cython.int
        for total in range(self.totals):
            self.trial[total] += (
                self.backward[last * self.totals + total] - self.backward[first * self.totals + total]
            )
            self.trial[total] -= (
                self.forward[last * self.totals + total] - self.forward[first * self.totals + total]
            )
        if self.gaps[last] > self.gaps[first]:
            self.trial[0] = INFINITY

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _copy(self, first: cython.int, last: cython.int, step: cython.int) -> cython.int:
        while (last - first) * step >= 0:
            self.spare.push_back(self.route[first])
            first += step
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _move(self) -> cython.int:
        """A node on the route is joined to one that is near it."""
        end: cython.int = self.route.size() - 1
        at: cython.int = draw(self.random, end)
        width: cython.int = self.near.shape[0] // self.count
        other: cython.int = self.near[
            self.route[at] * width + draw(self.random, 1 + draw(self.random, width))
        ]
        there: cython.int = self.place[other]
        kind: cython.int = draw(self.random, 4)
        if kind == 0:
            return self._replace(at, min(at + 2 + draw(self.random, 1 + draw(self.random, 3)), end), -1)
        if there < 0:
            return (
                self._exchange(at, other) if kind == 1 else self._replace(at, min(at + kind - 1, end), other)
            )
        if there == 0 or there == end or at <= there <= at + 1:
            return 0
        if kind == 1:
            return self._reverse(min(at, there), max(at, there))
        size: cython.int = draw(self.random, LONGEST_MOVED)
        return self._shift(at, there, min(there + size, end - 1) if kind == 2 else max(there - size, 1))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _replace(self, first: cython.int, last: cython.int, node: cython.int) -> cython.int:
        """What lies between two places gives way to one node, or to none."""
        place: cython.int
        for place in range(first, last):
            self._drop(place)
        if node >= 0:
            self._count(self.route[first], node, 1)
        self._count(node if node >= 0 else self.route[first], self.route[last], 1)
        if not self._energy() <= self.allowed:
            return 0
        self._copy(0, first, 1)
        if node >= 0:
            self.spare.push_back(node)
        self._copy(last, self.route.size() - 1, 1)
        return self._adopt()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _exchange(self, at: cython.int, node: cython.int) -> cython.int:
        """A node comes in after this place, and any other goes."""
        gone: cython.int = draw(self.random, self.route.size() - 1)
        place: cython.int
        if gone == 0 or at <= gone <= at + 1:
            return 0
        self._drop(at)
        self._drop(gone - 1)
        self._drop(gone)
        self._count(self.route[at], node, 1)
        self._count(node, self.route[at + 1], 1)
        self._count(self.route[gone - 1], self.route[gone + 1], 1)
        if not self._energy() <= self.allowed:
            return 0
        for place in range(cython.cast(cython.int, self.route.size())):
            if place != gone:
                self.spare.push_back(self.route[place])
            if place == at:
                self.spare.push_back(node)
        return self._adopt()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _reverse(self, first: cython.int, last: cython.int) -> cython.int:
        self._drop(first)
        self._drop(last)
        self._turn(first + 1, last)
        self._count(self.route[first], self.route[last], 1)
        self._count(self.route[first + 1], self.route[last + 1], 1)
        if not self._energy() <= self.allowed:
            return 0
        self._copy(0, first, 1)
        self._copy(last, first + 1, -1)
        self._copy(last + 1, self.route.size() - 1, 1)
        return self._adopt()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _shift(self, at: cython.int, start: cython.int, stop: cython.int) -> cython.int:
        """The stretch from `start` to `stop`, in that direction, moves to just after a place."""
        first: cython.int = min(start, stop)
        last: cython.int = max(start, stop)
        place: cython.int
        if first - 1 <= at <= last:
            return 0
        self._drop(at)
        self._drop(first - 1)
        self._drop(last)
        if stop < start:
            self._turn(first, last)
        self._count(self.route[first - 1], self.route[last + 1], 1)
        self._count(self.route[at], self.route[start], 1)
        self._count(self.route[stop], self.route[at + 1], 1)
        if not self._energy() <= self.allowed:
            return 0
        for place in range(cython.cast(cython.int, self.route.size())):
            if not first <= place <= last:
                self.spare.push_back(self.route[place])
            if place == at:
                self._copy(start, stop, -1 if stop < start else 1)
        return self._adopt()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _adopt(self) -> cython.int:
        """`spare` becomes the route."""
        place: cython.int
        total: cython.int
        for place in self.route:
            self.place[place] = -1
        self.route = self.spare
        self.spare.clear()
        self.place[self.route[0]] = 0
        for place in range(1, cython.cast(cython.int, self.route.size())):
            self.place[self.route[place]] = place
            there: cython.int = self.route[place - 1] * self.count + self.route[place]
            back: cython.int = self.route[place] * self.count + self.route[place - 1]
            is_gap: cython.bint = self.weight[back, 0] == INFINITY
            self.gaps[place] = self.gaps[place - 1] + is_gap
            for total in range(self.totals):
                entry: cython.int = place * self.totals + total
                self.forward[entry] = self.forward[entry - self.totals] + self.weight[there, total]
                self.backward[entry] = self.backward[entry - self.totals] + (
                    0 if is_gap else self.weight[back, total]
                )
        self._reset()
        if self._energy() == self.trial[0] and self.trial[0] < self.least:
            self.best, self.least = self.route, self.trial[0]
        return 0

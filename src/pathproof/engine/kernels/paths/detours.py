"""Improving a route in a sparse network by simulated annealing.

A move leaves the route and wanders until it meets a later part. It either stays there, which is a detour, or
follows that part backwards for a while and wanders once more, which is 2-opt with detours for its new links.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, log
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, Flags, Ints, Matrix, draw, to_ints

from pathproof.support.arrays import IntArray

LONGEST_DETOUR = cython.declare(cython.int, 40)
# How much more a unit over a limit weighs than a unit of the objective.
PENALTY = cython.declare(cython.double, 4)


@cython.final
@cython.cclass
class Detours:
    """`weight` has a row for each arc, of typical size 1. Column 0 is the objective; others have limits."""

    first_arc: Ints
    head: Ints
    reverse: Ints  # by arc; -1 if it cannot be travelled backwards
    weight: Matrix
    limit: Doubles
    source: cython.int
    route: vector[cython.int]
    best: vector[cython.int]
    least: cython.double
    energy: cython.double
    place: vector[cython.int]  # each node's on the route; -1 off it, -2 on the move
    before: vector[cython.double]  # each total up to each place, and the same if travelled backwards
    before_back: vector[cython.double]
    gaps: vector[cython.int]  # how many arcs up to each place have no reverse
    added: vector[cython.double]
    detour: vector[cython.int]
    rest: vector[cython.int]
    random: vector[cython.ulonglong]

    def __init__(
        self,
        arcs: tuple[IntArray, IntArray, IntArray],
        weight: Matrix,
        limit: Doubles,
        source: cython.int,
        seed: cython.ulonglong,
    ) -> None:
        self.first_arc, self.head, self.reverse = arcs
        self.weight, self.limit, self.source = weight, limit, source
        self.before.assign(self.first_arc.shape[0] * limit.shape[0], 0)
        self.before_back.assign(self.before.size(), 0)
        self.gaps.assign(self.first_arc.shape[0], 0)
        self.added.resize(limit.shape[0])
        self.random.assign(1, seed)

    def anneal(self, start: Ints, steps: cython.longlong, heat: cython.double, halt: Flags) -> IntArray:
        """The arcs of the best route met within the limits; none if there was none."""
        step: cython.longlong
        self.place.assign(self.first_arc.shape[0] - 1, -1)
        self.place[self.source], self.least = 0, INFINITY
        self.route.clear()
        self.best.clear()
        for step in range(start.shape[0]):
            self._append(start[step])
        self._measure()
        with cython.nogil:
            for step in range(steps):
                if halt[0]:
                    break
                coolness: cython.double = 1 - step / cython.cast(cython.double, steps)
                self._move(heat * (0.02 + coolness * coolness))
        return to_ints(self.best)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _append(self, arc: cython.int) -> cython.int:
        count: cython.int = self.limit.shape[0]
        here: cython.int = self.route.size() * count
        back: cython.int = self.reverse[arc]
        total: cython.int
        for total in range(count):
            self.before[here + count + total] = self.before[here + total] + self.weight[arc, total]
            self.before_back[here + count + total] = (
                self.before_back[here + total] + self.weight[max(back, 0), total]
            )
        self.gaps[self.route.size() + 1] = self.gaps[self.route.size()] + (back < 0)
        self.route.push_back(arc)
        self.place[self.head[arc]] = self.route.size()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _measure(self) -> cython.int:
        end: cython.int = self.route.size() * self.limit.shape[0]
        total: cython.int
        for total in range(self.limit.shape[0]):
            self.added[total] = self.before[end + total]
        self.energy = self._energy()
        if self.energy == self.added[0] and self.energy < self.least:
            self.best, self.least = self.route, self.energy
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _energy(self) -> cython.double:
        """That of a route whose totals are in `added`."""
        energy: cython.double = self.added[0]
        total: cython.int
        for total in range(1, self.limit.shape[0]):
            if self.added[total] > self.limit[total]:
                energy += PENALTY * (self.added[total] - self.limit[total] + 0.25)
        return energy

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def _wander(self, start: cython.int, past: cython.int) -> cython.int:
        """Walk at random from a place on the route. Returns a place beyond `past` if it reaches one, or
        -1."""
        node: cython.int = self.source if start == 0 else self.head[self.route[start - 1]]
        last: cython.ulonglong = self.detour.size() + LONGEST_DETOUR
        misses: cython.int = 0
        while misses < 4 and self.detour.size() < last:
            degree: cython.int = self.first_arc[node + 1] - self.first_arc[node]
            if degree == 0:
                break
            arc: cython.int = self.first_arc[node] + draw(self.random, degree)
            place: cython.int = self.place[self.head[arc]]
            if arc == self.route[start] or (place != -1 and place <= past):
                misses += 1
                continue
            self.detour.push_back(arc)
            if place >= 0:
                return place
            node, misses = self.head[arc], 0
            self.place[node] = -2
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _move(self, temperature: cython.double) -> cython.int:
        """The route runs to `start`, by a detour to `turn`, back to `leave`, by a detour to `end`, and on."""
        size: cython.int = self.route.size()
        start: cython.int = draw(self.random, size)
        arc: cython.int
        self.detour.clear()
        turn: cython.int = self._wander(start, start)
        leave: cython.int = turn
        end: cython.int = turn
        first_arcs: cython.int = self.detour.size()
        if start + 1 < turn < size and draw(self.random, 3):
            leave = min(start + 1 + draw(self.random, 1 + draw(self.random, 8)), turn - 1)
            end = self._wander(leave, turn) if self.gaps[turn] == self.gaps[leave] else -1
        for arc in self.detour:
            self.place[self.head[arc]] = max(self.place[self.head[arc]], -1)
        if end < 0:
            return 0
        self._add_up(start, turn, leave, end)
        if self._energy() > self.energy - temperature * log((1 + draw(self.random, 1 << 30)) / 1073741824.0):
            return 0
        self.rest.clear()
        for arc in range(first_arcs):
            self.rest.push_back(self.detour[arc])
        for arc in range(turn - 1, leave - 1, -1):
            self.rest.push_back(self.reverse[self.route[arc]])
        for arc in range(first_arcs, cython.cast(cython.int, self.detour.size())):
            self.rest.push_back(self.detour[arc])
        return self._rebuild(start, end)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_up(self, start: cython.int, turn: cython.int, leave: cython.int, end: cython.int) -> cython.void:
        count: cython.int = self.limit.shape[0]
        total: cython.int
        arc: cython.int
        for total in range(count):
            skipped: cython.double = self.before[end * count + total] - self.before[start * count + total]
            turned: cython.double = (
                self.before_back[turn * count + total] - self.before_back[leave * count + total]
            )
            self.added[total] = self.before[self.route.size() * count + total] - skipped + turned
            for arc in self.detour:
                self.added[total] += self.weight[arc, total]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _rebuild(self, start: cython.int, end: cython.int) -> cython.int:
        """`rest` replaces the arcs between two places."""
        place: cython.int
        for place in range(start, cython.cast(cython.int, self.route.size())):
            self.place[self.head[self.route[place]]] = -1
            if place >= end:
                self.rest.push_back(self.route[place])
        self.route.resize(start)
        for place in self.rest:
            self._append(place)
        return self._measure()

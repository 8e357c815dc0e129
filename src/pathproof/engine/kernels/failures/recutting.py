"""Local search for a cheaper cut, by simulated annealing on the corridors themselves.

A move puts back a few elements of the cut that lie close together, cuts the routes that this opens by
minimum cuts, and drops what has become needless. Each minimum cut breaks only the routes up to a random
length: a cheap cut often has several layers, none of which separates the pair.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, log
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    DoublesOut,
    Entry,
    Flags,
    FlagsOut,
    Ints,
    IntsOut,
    draw,
    sort_entries,
    to_ints,
)
from cython.cimports.pathproof.engine.kernels.flow.max_flow import Flow
from cython.cimports.pathproof.engine.kernels.spf.open_distances import OpenDistances

from pathproof.support.arrays import IntArray

MOST_FREED = cython.declare(cython.int, 8)
# The share of the minimum cuts that break only some of the short routes.
PARTIAL_SHARE = cython.declare(cython.double, 0.9)
# It breaks ties, which would all go to the cut nearest the source.
NOISE = cython.declare(cython.double, 0.001)
# Sums of the same lengths in another order may differ by this factor.
ROUNDING = cython.declare(cython.double, 1 + 1e-12)


@cython.final
@cython.cclass
class Recutting:
    """The corridors are one graph, in which no two pairs share a node. The last element cannot fail."""

    ahead: OpenDistances
    behind: OpenDistances
    pair_of: Ints
    limit: Doubles
    cost: Doubles
    first_of_element: Ints
    arc_of_element: Ints
    halt: Flags

    is_cut: FlagsOut
    cut: vector[cython.int]  # during a move, also what it has put back
    total: cython.double
    best: vector[cython.int]
    best_total: cython.double
    flipped: vector[cython.int]
    open_pairs: vector[cython.int]
    needless: vector[Entry]
    witness: vector[cython.int]  # by element: the arc that last showed it to be needed
    shunned: cython.int
    penalty: cython.double

    # The part of a corridor that is being looked at, numbered afresh.
    nodes: vector[cython.int]
    number: vector[cython.int]
    arcs: vector[cython.int]
    flow: Flow
    flow_first: IntsOut
    flow_head: IntsOut
    flow_twin: IntsOut
    flow_spare: DoublesOut

    work: cython.longlong
    random: vector[cython.ulonglong]

    def __init__(self, corridors: Any, cost: Doubles, seed: cython.ulonglong, halt: Flags) -> None:
        self.cost, self.halt, self.pair_of, self.limit = cost, halt, corridors.pair_of, corridors.limits
        self.first_of_element, self.arc_of_element = corridors.arcs_of_element
        self.is_cut = is_cut = np.zeros(cost.shape[0], np.bool_)
        self.ahead = OpenDistances(corridors.forward, is_cut)
        self.behind = OpenDistances(corridors.backward, is_cut)
        self.witness.assign(cost.shape[0], -1)
        self.number.assign(self.pair_of.shape[0], -1)
        self.flow_first = np.zeros(corridors.most_nodes + 1, np.int32)
        self.flow_head, self.flow_twin = np.zeros((2, 2 * corridors.most_arcs), np.int32)
        self.flow_spare = np.zeros(2 * corridors.most_arcs)
        self.flow = Flow(self.flow_first, self.flow_head, self.flow_twin, self.flow_spare, halt)
        self.random.assign(1, seed)

    def move_to(self, elements: Ints) -> bool:
        """Start again from these elements. Returns whether they leave no short route."""
        place: cython.int
        element: cython.int
        with cython.nogil:
            for element in self.cut:
                self.is_cut[element] = False
            self.cut.clear()
            self.total = 0
            for place in range(elements.shape[0]):
                element = elements[place]
                if self.first_of_element[element] < self.first_of_element[element + 1]:
                    self.is_cut[element] = True
                    self.cut.push_back(element)
                    self.total += self.cost[element]
            self.best, self.best_total = self.cut, self.total
            self.ahead.build_tree()
            self.behind.build_tree()
            self._list_open_pairs()
        return self.open_pairs.empty()

    def rebuild(self, most: cython.double, thickness: cython.double) -> None:
        """Start again from a cut that is made from nothing, unless that costs over `most` before pruning.

        No layer lengthens the shortest route by more than `thickness` times the way to its limit.
        """
        element: cython.int
        with cython.nogil:
            for element in self.cut:
                self._flip(element)
            self._settle()
            self.total = self.penalty = 0
            is_cut: cython.bint = self._repair(most, thickness)
            if is_cut:
                self._prune()
            self.best_total = INFINITY
            self._finish(is_cut)

    def cheapest(self) -> IntArray:
        """The best cut since the last start."""
        return to_ints(self.best)

    def run(self, moves: cython.longlong, work: cython.longlong, heat: cython.double) -> None:
        """Make this many moves, unless they visit more than `work` arcs.

        The temperature is `heat` times the mean cost of an element of the cut.
        """
        self.work = self.ahead.work = self.behind.work = 0
        with cython.nogil:
            while moves > 0 and not self.cut.empty() and not self.halt[0]:
                self._move(heat)
                moves = moves - 1 if self.work + self.ahead.work + self.behind.work < work else 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _move(self, heat: cython.double) -> cython.int:
        before: cython.double = self.total
        mean: cython.double = before / self.cut.size()
        self.shunned = self.cut[draw(self.random, self.cut.size())]
        # Without a penalty, the same elements would be cut again.
        self.penalty = 3 * self.cost[self.shunned] * self._uniform() + 1.2 * mean
        self._free_around(self.shunned, 1 + draw(self.random, MOST_FREED))
        # Pruning seldom saves more than this.
        is_accepted: cython.bint = self._repair(before + 0.5 * (before - self.total) + 4 * mean, 1)
        if is_accepted:
            self._prune()
            is_accepted = self.total <= before - heat * mean * log(self._uniform())
        self._finish(is_accepted)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _free_around(self, centre: cython.int, count: cython.int) -> cython.int:
        """Put back the elements of the cut that are the fewest hops from this one, in one corridor."""
        place: cython.int
        first: cython.int = self.first_of_element[centre]
        arc: cython.int = self.arc_of_element[
            first + draw(self.random, self.first_of_element[centre + 1] - first)
        ]
        self._pass_over(arc)
        seen: cython.ulonglong = 0
        most: cython.ulonglong = count
        while seen < self.nodes.size() and self.flipped.size() < most:
            node: cython.int = self.nodes[seen]
            seen += 1
            for place in range(self.ahead.first_out[node], self.ahead.first_out[node + 1]):
                if self.flipped.size() < most:
                    self._pass_over(self.ahead.arc_out[place])
            for place in range(self.ahead.first_in[node], self.ahead.first_in[node + 1]):
                if self.flipped.size() < most:
                    self._pass_over(self.ahead.arc_in[place])
        self._forget_nodes()
        self._settle()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _pass_over(self, arc: cython.int) -> cython.int:
        self.work += 1
        self._reach(self.ahead.tail[arc])
        self._reach(self.ahead.head[arc])
        if self.is_cut[self.ahead.element[arc]]:
            self._flip(self.ahead.element[arc])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _repair(self, most: cython.double, thickness: cython.double) -> cython.bint:
        """Cut until no short route is left. Gives up if the cut would cost more than `most`."""
        self._list_open_pairs()
        while not self.open_pairs.empty():
            place: cython.int = draw(self.random, self.open_pairs.size())
            pair: cython.int = self.open_pairs[place]
            shortest: cython.double = self._shortest(pair)
            longest: cython.double = self.limit[pair]
            if shortest == INFINITY:
                self.open_pairs[place] = self.open_pairs.back()
                self.open_pairs.pop_back()
                continue
            if self._uniform() * thickness < PARTIAL_SHARE:
                longest = shortest + (longest - shortest) * thickness * self._uniform()
            self._gather(pair, longest * ROUNDING)
            is_cut: cython.bint = self._separate(most)
            self._forget_nodes()
            self._settle()
            if not is_cut:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _list_open_pairs(self) -> cython.int:
        pair: cython.int
        self.open_pairs.clear()
        self.work += self.limit.shape[0]
        for pair in range(self.limit.shape[0]):
            if self._shortest(pair) < INFINITY:
                self.open_pairs.push_back(pair)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _gather(self, pair: cython.int, longest: cython.double) -> cython.int:
        """The open arcs of the pair's routes up to this length. The source is node 0, and the target 1."""
        place: cython.int
        self.arcs.clear()
        self._reach(self.ahead.roots[pair])
        self._reach(self.behind.roots[pair])
        seen: cython.ulonglong = 0
        while seen < self.nodes.size():
            node: cython.int = self.nodes[seen]
            seen += 1
            for place in range(self.ahead.first_out[node], self.ahead.first_out[node + 1]):
                arc: cython.int = self.ahead.arc_out[place]
                if self._through(arc) <= longest and not self.is_cut[self.ahead.element[arc]]:
                    self.arcs.push_back(arc)
                    self._reach(self.ahead.head[arc])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _separate(self, most: cython.double) -> cython.bint:
        """Add a minimum cut of the gathered arcs. Returns whether there was one that the total can bear."""
        arc: cython.int
        before: cython.ulonglong = self.flipped.size()
        self._fill_flow(4 * (most + self.penalty))
        phases: cython.int = self.flow.maximise(self.nodes.size(), 0, 1)
        self.work += 2 * (1 + phases) * self.arcs.size()
        for arc in self.arcs:
            element: cython.int = self.ahead.element[arc]
            if (
                self.flow.level[self.number[self.ahead.tail[arc]]] >= 0
                and self.flow.level[self.number[self.ahead.head[arc]]] < 0
                and not self.is_cut[element]
            ):
                if self.total + self.cost[element] > most:
                    return False
                self._flip(element)
        return self.flipped.size() > before and not self.halt[0]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _fill_flow(self, ceiling: cython.double) -> cython.void:
        arc: cython.int
        node: cython.int
        count: cython.int = self.nodes.size()
        for node in range(count + 1):
            self.flow_first[node] = 0
        for arc in self.arcs:
            self.flow_first[self.number[self.ahead.tail[arc]]] += 1
            self.flow_first[self.number[self.ahead.head[arc]]] += 1
        for node in range(count):
            self.flow_first[node + 1] += self.flow_first[node]
        for arc in self.arcs:
            tail: cython.int = self.number[self.ahead.tail[arc]]
            head: cython.int = self.number[self.ahead.head[arc]]
            self.flow_first[tail] -= 1
            there: cython.int = self.flow_first[tail]
            self.flow_first[head] -= 1
            back: cython.int = self.flow_first[head]
            element: cython.int = self.ahead.element[arc]
            weight: cython.double = self.cost[element] + self.penalty * (element == self.shunned)
            weight = min(weight, ceiling) * (1 + NOISE * self._uniform())
            self.flow_head[there], self.flow_twin[there], self.flow_spare[there] = head, back, weight
            self.flow_head[back], self.flow_twin[back], self.flow_spare[back] = tail, there, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _prune(self) -> cython.int:
        """Put back each element, dearest first, unless that opens a short route."""
        element: cython.int
        entry: Entry
        self.needless.clear()
        for element in self.cut:
            if self.is_cut[element] and not self._is_needed(element):
                self.needless.push_back(Entry(-self.cost[element] * (1 + NOISE * self._uniform()), element))
        sort_entries(self.needless)
        for entry in self.needless:
            if self.is_cut[entry.second] and not self._is_needed(entry.second):
                self._flip(entry.second)
                self._settle()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_needed(self, element: cython.int) -> cython.bint:
        place: cython.int
        self.work += 1
        if self.witness[element] >= 0 and self._is_on_short_route(self.witness[element]):
            return True
        for place in range(self.first_of_element[element], self.first_of_element[element + 1]):
            self.work += 1
            if self._is_on_short_route(self.arc_of_element[place]):
                self.witness[element] = self.arc_of_element[place]
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _finish(self, is_accepted: cython.bint) -> cython.int:
        element: cython.int
        if is_accepted:
            self.ahead.keep()
            self.behind.keep()
        else:
            self.ahead.undo()
            self.behind.undo()
            for element in self.flipped:
                self.is_cut[element] = not self.is_cut[element]
        # Summed afresh, since costs may be of very different sizes. An element may be listed twice.
        self.flipped, self.total = self.cut, 0
        self.cut.clear()
        for element in self.flipped:
            if self.is_cut[element]:
                self.is_cut[element] = False
                self.cut.push_back(element)
                self.total += self.cost[element]
        for element in self.cut:
            self.is_cut[element] = True
        self.flipped.clear()
        if self.total < self.best_total:
            self.best, self.best_total = self.cut, self.total
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _flip(self, element: cython.int) -> cython.int:
        """Cut the element, or put it back. The distances are right again after `_settle`."""
        place: cython.int
        self.is_cut[element] = not self.is_cut[element]
        self.flipped.push_back(element)
        if self.is_cut[element]:
            self.cut.push_back(element)
            self.total += self.cost[element]
        else:
            self.total -= self.cost[element]
        for place in range(self.first_of_element[element], self.first_of_element[element + 1]):
            if self.is_cut[element]:
                self.ahead.close(self.arc_of_element[place])
                self.behind.close(self.arc_of_element[place])
            else:
                self.ahead.offer(self.arc_of_element[place])
                self.behind.offer(self.arc_of_element[place])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _settle(self) -> cython.int:
        self.ahead.settle()
        return self.behind.settle()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _reach(self, node: cython.int) -> cython.int:
        if self.number[node] < 0:
            self.number[node] = self.nodes.size()
            self.nodes.push_back(node)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _forget_nodes(self) -> cython.void:
        node: cython.int
        for node in self.nodes:
            self.number[node] = -1
        self.nodes.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _shortest(self, pair: cython.int) -> cython.double:
        """Infinite if the pair has no short route."""
        distance: cython.double = self.ahead.distance[self.behind.roots[pair]]
        return distance if distance <= self.limit[pair] else INFINITY

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _through(self, arc: cython.int) -> cython.double:
        before: cython.double = self.ahead.distance[self.ahead.tail[arc]]
        length: cython.double = self.ahead.length[arc]
        return before + length + self.behind.distance[self.ahead.head[arc]]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_on_short_route(self, arc: cython.int) -> cython.bint:
        """If it were open."""
        limit: cython.double = self.limit[self.pair_of[self.ahead.tail[arc]]]
        return self._through(arc) <= limit * ROUNDING

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _uniform(self) -> cython.double:
        """Above 0, and at most 1."""
        return (1.0 + draw(self.random, 1 << 30)) / (1 << 30)

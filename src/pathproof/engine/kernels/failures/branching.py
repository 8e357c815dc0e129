"""The disjoint events by which failures change the routes to one target.

Going outwards from the target, the first element is down; or it is up and the second is down; and so on.
All the pairs beyond an element share that event, and the repair of the tree. `Chances` adds up how likely
the events are, and `Harm` how much weight they break. `Breaches` lists those that break a pair, and
`LongestRoutes` keeps the worst for each.

Between areas, the tree's support can change any route, so its elements are decided first, for all pairs.
"""

from __future__ import annotations

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    DoublesOut,
    Flags,
    Ints,
    IntsOut,
    to_doubles,
    to_ints,
)
from cython.cimports.pathproof.engine.kernels.failures.polynomial import Terms
from cython.cimports.pathproof.engine.kernels.spf.routed_tree import RoutedTree

from pathproof.support.arrays import FloatArray, IntArray

MOST_FAILURES = cython.declare(cython.int, 1000)
LEAST_CHANCE = cython.declare(cython.double, 1e-300)


@cython.cclass
class Branching:
    tree: RoutedTree
    first_element: Ints
    element: Ints
    halt: Flags
    is_monotone: cython.bint  # whether a further failure can only lengthen a route
    chance: Doubles  # by element; zero if it cannot fail
    source: Ints  # by pair
    limit: Doubles

    is_decided: vector[cython.uchar]
    down: vector[cython.int]
    up: vector[cython.int]
    # Stacks, with a stretch for each event that is being explored.
    pairs: vector[cython.int]
    was_broken: vector[cython.uchar]
    step_node: vector[cython.int]  # the nodes of the pairs' routes, depth first
    step_parent: vector[cython.int]
    step_first: vector[cython.int]  # the stretch of `pairs` that starts at the node or beyond it
    step_beyond: vector[cython.int]
    step_last: vector[cython.int]
    step_up: vector[cython.int]  # how many elements are up, and how likely that is, once it is passed
    step_chance: vector[cython.double]
    # Lists for putting the nodes in order.
    arrivals: vector[cython.int]
    waiting: vector[cython.int]
    first_child: vector[cython.int]
    sibling: vector[cython.int]
    first_pair: vector[cython.int]
    next_pair: vector[cython.int]
    seen: vector[cython.longlong]
    stamp: cython.longlong

    def __init__(self, tree: RoutedTree, model: Any, halt: Flags) -> None:
        self.tree, self.halt, self.is_monotone, self.chance = tree, halt, model.is_monotone, model.chance
        self.first_element, self.element = model.of_place.arrays
        self.is_decided.resize(self.chance.shape[0])
        self.first_child.resize(tree.node_count)
        self.sibling.resize(tree.node_count)
        self.first_pair.resize(tree.node_count)
        self.seen.resize(tree.node_count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_broken(self, pair: cython.int) -> cython.bint:
        length: cython.double = self.tree.longest[self.source[pair]]
        return length == INFINITY or length > self.limit[pair]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _hits_target(self) -> cython.bint:
        """Whether the last failure takes the target with it."""
        entry: cython.int
        for entry in range(self.first_element[self.tree.target], self.first_element[self.tree.target + 1]):
            if self.element[entry] == self.down.back():
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _follows_route(self, pair: cython.int) -> cython.bint:
        """Whether a failure on its route could change whether it is broken."""
        source: cython.int = self.source[pair]
        if self.tree.may_mend:
            return not (self.tree.down[source] or self.tree.down[self.tree.target])
        return self.tree.parent[source] >= 0 and not (self.is_monotone and self._is_broken(pair))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _explore(self, chance: cython.double) -> cython.int:
        """The events within the present one, for the pairs in `arrivals`."""
        first_step: cython.int = self.step_node.size()
        first_pair: cython.int = self.pairs.size()
        first_up: cython.int = self.up.size()
        step: cython.int
        entry: cython.int
        if self.arrivals.empty() or self.halt[0]:
            return 0
        self._link_routes()
        self._list_steps()
        for step in range(first_step, cython.cast(cython.int, self.step_node.size())):
            node: cython.int = self.step_node[step]
            left: cython.double = chance
            if step > first_step:
                self._release(self.step_up[self.step_parent[step]])
                left = self.step_chance[self.step_parent[step]]
                if self.tree.parent[node] >= 0:
                    place: cython.int = self.tree.node_count + self.tree.link[self.tree.parent[node]]
                    left = self._decide(place, step, self.step_first[step], left, chance)
            left = self._decide(node, step, self.step_beyond[step], left, chance)
            if step == first_step:
                for entry in range(
                    self.tree.first_support, cython.cast(cython.int, self.tree.support.size())
                ):
                    left = self._decide(self.tree.support[entry], step, self.step_first[step], left, chance)
            self.step_up[step], self.step_chance[step] = self.up.size(), left
            for entry in range(self.step_first[step], self.step_beyond[step]):
                self._route_stands(entry, left, chance)
        self._release(first_up)
        self.pairs.resize(first_pair)
        self.was_broken.resize(first_pair)
        self._keep_steps(first_step)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _link_routes(self) -> cython.int:
        """A source without a route hangs on the target, since its own failure may still matter."""
        pair: cython.int
        self.stamp += 1
        target: cython.int = self.tree.target
        self.seen[target], self.first_child[target], self.first_pair[target] = self.stamp, -1, -1
        for pair in self.arrivals:
            node: cython.int = self.source[pair]
            child: cython.int = -1
            while True:
                is_new: cython.bint = self.seen[node] != self.stamp
                if is_new:
                    self.seen[node], self.first_child[node], self.first_pair[node] = self.stamp, -1, -1
                if child >= 0:
                    self.sibling[child], self.first_child[node] = self.first_child[node], child
                if not is_new:
                    break
                child = node
                node = self.tree.head[self.tree.parent[node]] if self.tree.parent[node] >= 0 else target
            self.next_pair[pair] = self.first_pair[self.source[pair]]
            self.first_pair[self.source[pair]] = pair
        self.arrivals.clear()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _list_steps(self) -> cython.int:
        first: cython.int = self.step_node.size()
        step: cython.int
        self.waiting.push_back(-1)
        self.waiting.push_back(self.tree.target)
        while not self.waiting.empty():
            node: cython.int = self.waiting.back()
            step = self.step_node.size()
            self.step_node.push_back(node)
            self.step_parent.push_back(self.waiting[self.waiting.size() - 2])
            self.waiting.resize(self.waiting.size() - 2)
            self.step_first.push_back(self.pairs.size())
            pair: cython.int = self.first_pair[node]
            while pair >= 0:
                self.pairs.push_back(pair)
                self.was_broken.push_back(self._is_broken(pair))
                pair = self.next_pair[pair]
            self.step_beyond.push_back(self.pairs.size())
            self.step_last.push_back(self.pairs.size())
            node = self.first_child[node]
            while node >= 0:
                self.waiting.push_back(step)
                self.waiting.push_back(node)
                node = self.sibling[node]
        self._keep_steps(self.step_node.size())
        for step in range(cython.cast(cython.int, self.step_node.size()) - 1, first, -1):
            parent: cython.int = self.step_parent[step]
            self.step_last[parent] = max(self.step_last[parent], self.step_last[step])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _keep_steps(self, count: cython.int) -> cython.int:
        self.step_node.resize(count)
        self.step_parent.resize(count)
        self.step_first.resize(count)
        self.step_beyond.resize(count)
        self.step_last.resize(count)
        self.step_up.resize(count)
        self.step_chance.resize(count)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _release(self, count: cython.int) -> cython.void:
        while cython.cast(cython.int, self.up.size()) > count:
            self.is_decided[self.up.back()] = False
            self.up.pop_back()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _decide(
        self,
        place: cython.int,
        step: cython.int,
        first: cython.int,
        left: cython.double,
        whole: cython.double,
    ) -> cython.double:
        """Fail each element of a place in turn, and then hold it up. Returns the chance that is left.

        The pairs of the step before `first` start at the place, so they need no repair.
        """
        member: cython.int
        for member in range(self.first_element[place], self.first_element[place + 1]):
            element: cython.int = self.element[member]
            if self.is_decided[element] or self.chance[element] == 0 or left == 0:
                continue
            chance: cython.double = max(left * self.chance[element], LEAST_CHANCE)
            self.is_decided[element] = True
            self.down.push_back(element)
            if first > self.step_first[step]:
                self._sources_fail(self.step_first[step], first, chance, whole)
            if first < self.step_last[step] and self._is_worth(first, self.step_last[step], chance):
                trail: cython.int = self.tree.fail(element)
                self._arrive(first, self.step_last[step], chance)
                self._explore(chance)
                self.arrivals.clear()
                self.tree.restore(element, trail)
            self.down.pop_back()
            self.up.push_back(element)
            left = self._left_after(left, element)
        return left

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _left_after(self, left: cython.double, element: cython.int) -> cython.double:
        return left

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_worth(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.bint:
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _route_stands(self, entry: cython.int, chance: cython.double, whole: cython.double) -> cython.void:
        """All the elements of this pair's route are up. `whole` is the chance of the event that gave it."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _sources_fail(
        self, first: cython.int, last: cython.int, chance: cython.double, whole: cython.double
    ) -> cython.int:
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _arrive(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.int:
        """These pairs have just been hit. Those that further failures can change go into `arrivals`."""
        return 0


@cython.final
@cython.cclass
class Chances(Branching):
    """Each call goes down to less likely events, and adds up only those that no earlier call reached."""

    weight: Doubles
    least: cython.double
    least_before: cython.double
    greatest_left: cython.double
    kept: DoublesOut
    broken: DoublesOut
    unexplored: DoublesOut
    terms: DoublesOut
    blame: vector[cython.double]

    def explore(
        self,
        sources: Ints,
        limits: Doubles,
        weights: Doubles,
        least: cython.double,
        least_before: cython.double,
        sums: Any,
    ) -> float:
        """`sums` has a row each for kept, broken, unexplored, and the count of terms in those.

        Returns the chance of the likeliest event that was left unexplored.
        """
        self.source, self.limit, self.weight = sources, limits, weights
        self.kept, self.broken, self.unexplored, self.terms = sums
        self.least, self.least_before, self.greatest_left = least, least_before, 0
        pair: cython.int
        with cython.nogil:
            self.blame.resize(self.chance.shape[0])
            self.next_pair.resize(sources.shape[0])
            self.pairs.clear()
            self.was_broken.assign(sources.shape[0], False)
            for pair in range(sources.shape[0]):
                self.pairs.push_back(pair)
            self._arrive(0, sources.shape[0], 1)
            self._explore(1)
            self.arrivals.clear()
        return self.greatest_left

    def take_blame(self) -> FloatArray:
        """For each element, the weighted chance of the broken events that it is down in, since the last
        call."""
        blame = to_doubles(self.blame)
        self.blame.clear()
        return blame

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _break(self, pair: cython.int, chance: cython.double) -> cython.void:
        element: cython.int
        self.broken[pair] += chance
        self.terms[pair] += 1
        for element in self.down:
            self.blame[element] += chance * self.weight[pair]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _left_after(self, left: cython.double, element: cython.int) -> cython.double:
        return 0 if self.chance[element] == 1 else max(left * (1 - self.chance[element]), LEAST_CHANCE)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_worth(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.bint:
        entry: cython.int
        if chance >= self.least:
            if cython.cast(cython.int, self.down.size()) <= MOST_FAILURES:
                return True
        else:
            self.greatest_left = max(self.greatest_left, chance)
        for entry in range(first, last):
            self.unexplored[self.pairs[entry]] += chance
            self.terms[self.pairs[entry]] += 1
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _route_stands(self, entry: cython.int, chance: cython.double, whole: cython.double) -> cython.void:
        if whole < self.least_before:
            if self.was_broken[entry]:
                self._break(self.pairs[entry], chance)
            else:
                self.kept[self.pairs[entry]] += chance
                self.terms[self.pairs[entry]] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _sources_fail(
        self, first: cython.int, last: cython.int, chance: cython.double, whole: cython.double
    ) -> cython.int:
        entry: cython.int
        if whole < self.least_before:
            for entry in range(first, last):
                self._break(self.pairs[entry], chance)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _arrive(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.int:
        entry: cython.int
        for entry in range(first, last):
            if self._follows_route(self.pairs[entry]):
                self.arrivals.push_back(self.pairs[entry])
            elif chance < self.least_before:
                self._break(self.pairs[entry], chance)
        return 0


@cython.final
@cython.cclass
class Harm(Branching):
    """How the broken weight changes, as a polynomial in which an element is 1 if it is down.

    An event adds its change times each of its failures, and times one minus each element that it holds up.
    Terms with more elements than may fail are zero, and are left out.
    """

    weight: Doubles
    ends_count: cython.bint  # whether a pair counts as broken when its own end fails
    terms: Terms

    def explore(
        self, sources: Ints, limits: Doubles, weights: Doubles, ends_count: cython.bint, terms: Terms
    ) -> None:
        self.source, self.limit, self.weight = sources, limits, weights
        self.ends_count, self.terms = ends_count, terms
        pair: cython.int
        with cython.nogil:
            self.next_pair.resize(sources.shape[0])
            for pair in range(sources.shape[0]):
                self._go_on_with(pair)
            self._explore(1)
            self.arrivals.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _has_lost_an_end(self, pair: cython.int) -> cython.bint:
        return self.tree.down[self.source[pair]] + self.tree.down[self.tree.target] > 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _go_on_with(self, pair: cython.int) -> cython.int:
        if self._follows_route(pair) or not (self.ends_count or self._has_lost_an_end(pair)):
            self.arrivals.push_back(pair)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _sources_fail(
        self, first: cython.int, last: cython.int, chance: cython.double, whole: cython.double
    ) -> cython.int:
        change: cython.double = 0
        entry: cython.int
        for entry in range(first, last):
            change += self.weight[self.pairs[entry]] * (self.ends_count - self.was_broken[entry])
        return self._add(change)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _arrive(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.int:
        change: cython.double = 0
        entry: cython.int
        goes_deeper: cython.bint = cython.cast(cython.int, self.down.size()) < self.terms.degree
        for entry in range(first, last):
            pair: cython.int = self.pairs[entry]
            counts: cython.bint = self._is_broken(pair) and (
                self.ends_count or not self._has_lost_an_end(pair)
            )
            change += self.weight[pair] * (counts - self.was_broken[entry])
            if goes_deeper and not self.terms.is_full:
                self._go_on_with(pair)
        return self._add(change)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add(self, change: cython.double) -> cython.int:
        if change != 0:
            self.terms.row = self.down
            self._expand(0, change)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _expand(self, first_up: cython.int, change: cython.double) -> cython.int:
        entry: cython.int
        self.terms.add(change)
        if cython.cast(cython.int, self.terms.row.size()) < self.terms.degree and not (
            self.halt[0] or self.terms.is_full
        ):
            for entry in range(first_up, cython.cast(cython.int, self.up.size())):
                self.terms.row.push_back(self.up[entry])
                self._expand(entry + 1, -change)
                self.terms.row.pop_back()
        return 0


@cython.final
@cython.cclass
class Breaches(Branching):
    """The failures that break each pair. It lists none that extend them, and a pair's own ends never fail."""

    depth: cython.int
    most: cython.int
    is_one_per_event: cython.bint
    is_hardened: Flags  # by element: a scenario may have one of these, to show what it is hardened against
    listed: vector[cython.int]  # by pair
    owners: vector[cython.int]
    sizes: vector[cython.int]
    failed: vector[cython.int]

    def prepare(
        self, depth: cython.int, most: cython.int, is_one_per_event: cython.bint, is_hardened: Flags
    ) -> None:
        """Scenarios have up to `depth` failures, and each pair gets up to `most` of them."""
        self.depth, self.most, self.is_one_per_event = depth, most, is_one_per_event
        self.is_hardened = is_hardened

    def explore(self, sources: Ints, limits: Doubles) -> tuple[IntArray, IntArray, IntArray]:
        """Each scenario's pair and count of failures, and the failures."""
        self.source, self.limit = sources, limits
        pair: cython.int
        with cython.nogil:
            self.owners.clear()
            self.sizes.clear()
            self.failed.clear()
            self.next_pair.resize(sources.shape[0])
            self.listed.assign(sources.shape[0], 0)
            for pair in range(sources.shape[0]):
                self.pairs.push_back(pair)
            self.was_broken.assign(sources.shape[0], False)
            self._arrive(0, sources.shape[0], 1)
            self._explore(1)
            self.arrivals.clear()
            self.pairs.clear()
        return to_ints(self.owners), to_ints(self.sizes), to_ints(self.failed)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_worth(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.bint:
        entry: cython.int
        hardened: cython.int = 0
        for entry in self.down:
            hardened += self.is_hardened[entry]
        return hardened < 2 and not (self.halt[0] or self._hits_target())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _arrive(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.int:
        entry: cython.int
        element: cython.int
        is_wanted: cython.bint = True
        for entry in range(first, last):
            pair: cython.int = self.pairs[entry]
            if self.tree.down[self.source[pair]] or self.listed[pair] >= self.most:
                continue
            if not self._is_broken(pair):
                if cython.cast(cython.int, self.down.size()) < self.depth:
                    self.arrivals.push_back(pair)
            elif is_wanted:
                is_wanted = not self.is_one_per_event
                self.listed[pair] += 1
                self.owners.push_back(pair)
                self.sizes.push_back(self.down.size())
                for element in self.down:
                    self.failed.push_back(element)
        return 0


@cython.final
@cython.cclass
class LongestRoutes(Branching):
    """Each pair's greatest length with just so many failures. A pair's own ends never fail."""

    depth: cython.int
    worst: DoublesOut
    witness: IntsOut
    break_count: IntsOut

    def explore(
        self, sources: Ints, limits: Doubles, depth: cython.int
    ) -> tuple[FloatArray, IntArray, IntArray]:
        """The lengths, the failures that give them, and how many events break each pair.

        A length is -inf if so many failures cannot all be made to matter.
        """
        self.source, self.limit, self.depth = sources, limits, depth
        self.worst = np.full(sources.shape[0], -np.inf)
        self.witness = np.full(sources.shape[0] * depth, -1, np.int32)
        self.break_count = np.zeros(sources.shape[0], np.int32)
        pair: cython.int
        with cython.nogil:
            self.next_pair.resize(sources.shape[0])
            for pair in range(sources.shape[0]):
                if self.tree.parent[sources[pair]] >= 0:
                    self.arrivals.push_back(pair)
            self._explore(1)
            self.arrivals.clear()
        return (
            np.asarray(self.worst),
            np.asarray(self.witness).reshape(-1, depth),
            np.asarray(self.break_count),
        )

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_worth(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.bint:
        return not (self.halt[0] or self._hits_target())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _arrive(self, first: cython.int, last: cython.int, chance: cython.double) -> cython.int:
        entry: cython.int
        step: cython.int
        goes_deeper: cython.bint = cython.cast(cython.int, self.down.size()) < self.depth
        for entry in range(first, last):
            pair: cython.int = self.pairs[entry]
            node: cython.int = self.source[pair]
            if goes_deeper:
                if self.tree.parent[node] >= 0:
                    self.arrivals.push_back(pair)
            elif not self.tree.down[node]:
                self.break_count[pair] += self._is_broken(pair)
                if self.tree.longest[node] > self.worst[pair]:
                    self.worst[pair] = self.tree.longest[node]
                    for step in range(self.depth):
                        self.witness[pair * self.depth + step] = self.down[step]
        return 0

"""Routes within a pair's limit: the lightest under given weights, or all of them."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Heap,
    Ints,
    Matrix,
    pop,
    push,
    to_ints,
)
from cython.cimports.pathproof.engine.kernels.spf.dijkstra import Ball, at_least, enter, restart, widen

from pathproof.support.arrays import FloatArray, IntArray

# A route at least this heavy counts as broken; the margin absorbs an LP solver's tolerance.
BROKEN = cython.declare(cython.double, 1 - 1e-6)
# Among equally light labels the most promising goes first, as in A*.
LENGTH_WEIGHT = cython.declare(cython.double, 1e-8)
# The search from the target takes one step for each label made, and for this many arcs scanned.
SCANS_PER_STEP = cython.declare(cython.int, 8)
HEAD_START = cython.declare(cython.int, 200)


@cython.final
@cython.cclass
class Corridor:
    """One pair's corridor at a time, spread over the nodes, and the routes found so far."""

    first_arc: Ints
    head: Ints
    length: Doubles
    sources: Ints
    targets: Ints
    limits: Doubles
    first_node: Ints
    nodes: Ints
    distances: Doubles
    outsides: Doubles
    inside: vector[cython.double]
    pair: cython.int
    source: cython.int
    target: cython.int
    limit: cython.double
    outside: cython.double
    route_pair: vector[cython.int]
    route_size: vector[cython.int]
    route_arcs: vector[cython.int]

    def __init__(
        self,
        arcs: tuple[IntArray, IntArray, FloatArray],
        pairs: tuple[IntArray, IntArray, FloatArray],
        corridors: tuple[IntArray, IntArray, FloatArray, FloatArray],
    ) -> None:
        self.first_arc, self.head, self.length = arcs
        self.sources, self.targets, self.limits = pairs
        self.first_node, self.nodes, self.distances, self.outsides = corridors
        self.inside.assign(self.first_arc.shape[0] - 1, INFINITY)
        self.pair = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def select(self, pair: cython.int) -> cython.void:
        place: cython.int
        if pair == self.pair:
            return
        if self.pair >= 0:
            for place in range(self.first_node[self.pair], self.first_node[self.pair + 1]):
                self.inside[self.nodes[place]] = INFINITY
        for place in range(self.first_node[pair], self.first_node[pair + 1]):
            self.inside[self.nodes[place]] = self.distances[place]
        self.pair, self.source, self.target = pair, self.sources[pair], self.targets[pair]
        self.limit, self.outside = self.limits[pair], self.outsides[pair]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def remaining(self, node: cython.int) -> cython.double:
        """No route from the node to the target is shorter than this."""
        return min(self.inside[node], self.outside)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def keep(self, arcs: vector[cython.int]) -> cython.int:
        arc: cython.int
        self.route_pair.push_back(self.pair)
        self.route_size.push_back(arcs.size())
        for arc in arcs:
            self.route_arcs.push_back(arc)
        return 0

    def take_routes(self) -> tuple[IntArray, IntArray, IntArray]:
        """Hand over the routes kept: each one's pair, its count of arcs, and all the arcs."""
        routes = to_ints(self.route_pair), to_ints(self.route_size), to_ints(self.route_arcs)
        self.route_pair.clear()
        self.route_size.clear()
        self.route_arcs.clear()
        return routes


@cython.final
@cython.cclass
class LightRoutes:
    """Finds routes within the limit whose elements weigh less than 1 in all.

    This is a label-setting search in order of weight. A label survives only if it is shorter than
    every lighter one at its node, which also keeps routes free of loops. Each arc carries one
    element (-1 for none), and each pair may have one at either end that all its routes share.
    """

    corridor: Corridor
    # Corridors are measured with nothing removed. This ball round the target sees how far it now is.
    approach: Ball
    backward_element: Ints
    scans: cython.int
    element: Ints
    source_element: Ints
    target_element: Ints
    halt: Flags
    weight: Doubles
    delay: Doubles
    surcharge: vector[cython.double]
    surcharged: vector[cython.int]
    label_arc: vector[cython.int]
    label_parent: vector[cython.int]
    label_length: vector[cython.double]
    label_weight: vector[cython.double]
    shortest: vector[cython.double]
    leader: vector[cython.int]
    heap: Heap
    route: vector[cython.int]
    blocked_in: vector[cython.longlong]
    search_count: cython.longlong
    blocker_pair: vector[cython.int]
    blocker_element: vector[cython.int]
    wants_blockers: cython.bint
    # With further limits, a label survives unless a lighter one at its node uses no more of anything.
    uses: Matrix
    room: Matrix
    label_uses: vector[cython.double]
    label_before: vector[cython.int]  # the one settled before it at its node; `leader` has the last

    def __init__(
        self,
        corridor: Corridor,
        approach: Ball,
        backward_element: Ints,
        elements: tuple[IntArray, IntArray, IntArray],
        element_count: cython.int,
        resources: tuple[FloatArray, FloatArray],
        halt: Flags,
    ) -> None:
        self.uses, self.room = resources
        self.corridor, self.approach, self.halt = corridor, approach, halt
        self.backward_element = backward_element
        self.element, self.source_element, self.target_element = elements
        self.surcharge.assign(element_count, 0)
        self.shortest.assign(corridor.inside.size(), INFINITY)
        self.leader.assign(corridor.inside.size(), -1)

    def find(
        self, pairs: Ints, weight: Doubles, delay: Doubles, most: cython.int, share: cython.bint
    ) -> tuple[IntArray, IntArray, IntArray]:
        """Up to `most` routes a pair, disjoint but for their ends unless `share`. `delay` may be empty."""
        self.weight, self.delay, self.wants_blockers = weight, delay, False
        place: cython.int
        with cython.nogil:
            for place in range(pairs.shape[0]):
                self.corridor.select(pairs[place])
                self._find_several(most, share)
        return self.corridor.take_routes()

    def probe(
        self, pairs: Ints, weight: Doubles
    ) -> tuple[tuple[IntArray, IntArray, IntArray], IntArray, IntArray]:
        """The first route of any pair; failing that, the (pair, element) couples that stopped a search."""
        self.weight, self.delay, self.wants_blockers = weight, weight[:0], True
        self.blocked_in.resize(self.surcharge.size())
        self.blocker_pair.clear()
        self.blocker_element.clear()
        place: cython.int
        with cython.nogil:
            for place in range(pairs.shape[0]):
                self.corridor.select(pairs[place])
                if self._find_several(1, False):
                    break
        return self.corridor.take_routes(), to_ints(self.blocker_pair), to_ints(self.blocker_element)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _find_several(self, most: cython.int, share: cython.bint) -> cython.int:
        found: cython.int = 0
        element: cython.int
        while found < most:
            # Small surcharges seldom close an arc, so the ball is worth keeping.
            if found == 0 or not share:
                self.scans = -HEAD_START
                restart(self.approach, self.corridor.target)
            label: cython.int = self._search()
            if label == 0:
                break
            found += 1
            self._trace(label)
            self.corridor.keep(self.route)
            if not self._surcharge_route(1 - self.label_weight[label], share):
                break
        for element in self.surcharged:
            self.surcharge[element] = 0
        self.surcharged.clear()
        return found

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _trace(self, label: cython.int) -> cython.int:
        count: cython.int = 0
        step: cython.int = label
        while step > 0:
            count += 1
            step = self.label_parent[step]
        self.route.resize(count)
        while label > 0:
            count -= 1
            self.route[count] = self.label_arc[label]
            label = self.label_parent[label]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _surcharge_route(self, shortfall: cython.double, share: cython.bint) -> cython.int:
        """Make the last route weigh 1 or more, and return the count of elements charged."""
        before: cython.int = self.surcharged.size()
        place: cython.int
        for place in self.route:
            element: cython.int = self.element[place]
            if element >= 0 and element != self.target_element[self.corridor.pair]:
                self.surcharged.push_back(element)
        count: cython.int = self.surcharged.size() - before
        for place in range(before, before + count):
            self.surcharge[self.surcharged[place]] += shortfall / count if share else 1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _note_blocker(self, element: cython.int) -> cython.int:
        if self.wants_blockers and self.blocked_in[element] != self.search_count:
            self.blocked_in[element] = self.search_count
            self.blocker_pair.push_back(self.corridor.pair)
            self.blocker_element.push_back(element)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _end_weight(self, element: cython.int) -> cython.double:
        if element < 0:
            return 0
        weight: cython.double = self.weight[element]
        if weight >= BROKEN:
            self._note_blocker(element)
        return weight

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _restart(self) -> cython.int:
        place: cython.int
        for place in range(1, cython.cast(cython.int, self.label_arc.size())):
            self.shortest[self.corridor.head[self.label_arc[place]]] = INFINITY
            self.leader[self.corridor.head[self.label_arc[place]]] = -1
        self.label_arc.clear()
        self.label_parent.clear()
        self.label_length.clear()
        self.label_weight.clear()
        self.label_uses.assign(self.uses.shape[1], 0)
        self.heap.clear()
        self.search_count += 1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add_label(
        self, arc: cython.int, parent: cython.int, length: cython.double, weight: cython.double
    ) -> cython.int:
        self.label_arc.push_back(arc)
        self.label_parent.push_back(parent)
        self.label_length.push_back(length)
        self.label_weight.push_back(weight)
        return self.label_arc.size() - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _search(self) -> cython.int:
        """The label that reaches the target, or 0 (the source's) if none does."""
        self._restart()
        pair: cython.int = self.corridor.pair
        weight: cython.double = self._end_weight(self.source_element[pair])
        weight += self._end_weight(self.target_element[pair])
        if weight >= BROKEN:
            return 0
        self._extend(self._add_label(-1, -1, 0, weight), self.corridor.source)
        while not self.heap.empty() and not self.halt[0]:
            label: cython.int = pop(self.heap)
            node: cython.int = self.corridor.head[self.label_arc[label]]
            if node == self.corridor.target:
                return label
            length: cython.double = self.label_length[label]
            if length < self.shortest[node] and length + at_least(self.approach, node) <= self.corridor.limit:
                if not self.uses.shape[1]:
                    self.shortest[node] = length
                elif not self._settle(label, node):
                    continue
                self._extend(label, node)
                self._approach()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _use(self, label: cython.int, arc: cython.int) -> cython.bint:
        """If there is room for the arc, note what the next label has used."""
        count: cython.int = self.uses.shape[1]
        each: cython.int
        for each in range(count):
            if (
                self.label_uses[label * count + each] + self.uses[arc, each]
                > self.room[self.corridor.pair, each]
            ):
                return False
        for each in range(count):
            self.label_uses.push_back(self.label_uses[label * count + each] + self.uses[arc, each])
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _settle(self, label: cython.int, node: cython.int) -> cython.bint:
        count: cython.int = self.uses.shape[1]
        rival: cython.int = self.leader[node]
        while rival >= 0:
            each: cython.int = 0
            while (
                each < count
                and self.label_uses[rival * count + each] <= self.label_uses[label * count + each]
            ):
                each += 1
            if each == count and self.label_length[rival] <= self.label_length[label]:
                return False
            rival = self.label_before[rival]
        self.label_before.resize(self.label_arc.size())
        self.label_before[label], self.leader[node] = self.leader[node], label
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _approach(self) -> cython.int:
        """Let the search from the target catch up."""
        while self.scans > 0:
            self.scans -= SCANS_PER_STEP
            arc: cython.int = widen(self.approach, self.corridor.limit)
            if arc < 0:
                self.scans = 0
                break
            node: cython.int = self.approach.head[arc]
            if self.approach.distance[node] < INFINITY or self.corridor.remaining(node) == INFINITY:
                continue
            element: cython.int = self.backward_element[arc]
            if element >= 0 and self.weight[element] + self.surcharge[element] >= BROKEN:
                self._note_blocker(element)
            else:
                enter(self.approach, node)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _extend(self, label: cython.int, node: cython.int) -> cython.int:
        limit: cython.double = self.corridor.limit
        arc: cython.int
        for arc in range(self.corridor.first_arc[node], self.corridor.first_arc[node + 1]):
            length: cython.double = self.label_length[label] + self.corridor.length[arc]
            if length > limit:
                break
            self.scans += 1
            head: cython.int = self.corridor.head[arc]
            if self.delay.shape[0] and self.element[arc] != self.target_element[self.corridor.pair]:
                length += self.delay[self.element[arc]]
            total: cython.double = length + max(self.corridor.remaining(head), at_least(self.approach, head))
            if total > limit or length >= self.shortest[head] or head == self.corridor.source:
                continue
            weight: cython.double = self.label_weight[label]
            element: cython.int = self.element[arc]
            if element >= 0 and element != self.target_element[self.corridor.pair]:
                weight += self.weight[element] + self.surcharge[element]
                if weight >= BROKEN:
                    self._note_blocker(element)
                    continue
            if self.uses.shape[1]:
                if self._use(label, arc):
                    self.scans += SCANS_PER_STEP
                    added: cython.int = self._add_label(arc, label, length, weight)
                    push(self.heap, weight + (LENGTH_WEIGHT * total / limit if limit > 0 else 0), added)
                continue
            rival: cython.int = self.leader[head]
            if rival >= 0 and self.label_weight[rival] <= weight and self.label_length[rival] <= length:
                continue
            self.leader[head] = self._add_label(arc, label, length, weight)
            self.scans += SCANS_PER_STEP
            push(self.heap, weight + (LENGTH_WEIGHT * total / limit if limit > 0 else 0), self.leader[head])
        return 0


@cython.final
@cython.cclass
class AllRoutes:
    """Lists every loop-free route within the limit, depth first."""

    corridor: Corridor
    halt: Flags
    visited: vector[cython.uchar]
    route: vector[cython.int]
    lengths: vector[cython.double]

    def __init__(self, corridor: Corridor, halt: Flags) -> None:
        self.corridor, self.halt = corridor, halt

    def find(
        self, pairs: Ints, most_routes: cython.ulonglong, most_arcs: cython.ulonglong
    ) -> tuple[IntArray, IntArray, IntArray]:
        """The routes of the pairs, cut short just past either count."""
        self.visited.assign(self.corridor.inside.size(), False)
        place: cython.int
        with cython.nogil:
            for place in range(pairs.shape[0]):
                self.corridor.select(pairs[place])
                if not self._walk(most_routes, most_arcs):
                    break
        return self.corridor.take_routes()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_arc(self, node: cython.int, start: cython.int) -> cython.int:
        arc: cython.int
        for arc in range(start, self.corridor.first_arc[node + 1]):
            length: cython.double = self.lengths.back() + self.corridor.length[arc]
            if length > self.corridor.limit:
                break
            head: cython.int = self.corridor.head[arc]
            if not self.visited[head] and length + self.corridor.remaining(head) <= self.corridor.limit:
                return arc
        return -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _walk(self, most_routes: cython.ulonglong, most_arcs: cython.ulonglong) -> cython.bint:
        node: cython.int = self.corridor.source
        arc: cython.int = self.corridor.first_arc[node]
        self.visited[node] = True
        self.route.clear()
        self.lengths.assign(1, 0)
        while not self.halt[0]:
            arc = -1 if node == self.corridor.target else self._next_arc(node, arc)
            if arc >= 0:
                node = self.corridor.head[arc]
                self.visited[node] = True
                self.route.push_back(arc)
                self.lengths.push_back(self.lengths.back() + self.corridor.length[arc])
                arc = self.corridor.first_arc[node]
                continue
            if node == self.corridor.target:
                self.corridor.keep(self.route)
                if (
                    self.corridor.route_pair.size() > most_routes
                    or self.corridor.route_arcs.size() > most_arcs
                ):
                    return False
            self.visited[node] = False
            if self.route.empty():
                return True
            arc = self.route.back() + 1
            self.route.pop_back()
            self.lengths.pop_back()
            node = self.corridor.source if self.route.empty() else self.corridor.head[self.route.back()]
        return False

"""Loop-free routes in order: by weight, then by count of links, then by their arcs from the source.

One tree of best routes to the target serves throughout. Each route found splits those left into
branches, which share its first few arcs and then leave it. A branch is ranked by its best step
onto the tree, and is searched only if it comes to the front and that step leads into a loop.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Ints,
    RankedHeap,
    least_ranked,
    pop_ranked,
    push_ranked,
    to_doubles,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray

# Weights within this ratio are a tie, so that the order of adding them up decides nothing.
TIE = cython.declare(cython.double, 1 + 1e-12)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _compare(
    weight: cython.double, hops: cython.int, other: cython.double, other_hops: cython.int
) -> cython.int:
    """Negative if the first is better, and 0 for a tie."""
    if weight * TIE < other:
        return -1
    if other * TIE < weight:
        return 1
    return hops - other_hops


@cython.final
@cython.cclass
class Tree:
    """Every node's best route to the root, found over arcs that lead away from it.

    A way is a link in one direction; `weight` has one for each, infinite where it is barred.
    The search stops once it has followed `most_arcs`; only nodes nearer than `radius` are then final.
    """

    distance: vector[cython.double]
    hops: vector[cython.int]
    parent: vector[cython.int]
    way: vector[cython.int]
    radius: cython.double

    def __init__(
        self,
        arcs: tuple[IntArray, IntArray, IntArray],
        weight: Doubles,
        root: cython.int,
        most_arcs: cython.longlong = 2**62,
    ) -> None:
        first_arc: Ints = arcs[0]
        head: Ints = arcs[1]
        way: Ints = arcs[2]
        self.distance.assign(first_arc.shape[0] - 1, INFINITY)
        self.hops.assign(first_arc.shape[0] - 1, 0)
        self.parent.assign(first_arc.shape[0] - 1, -1)
        self.way.assign(first_arc.shape[0] - 1, -1)
        self.distance[root], self.radius = 0, INFINITY
        heap = cython.declare(RankedHeap)
        arc: cython.int
        with cython.nogil:
            push_ranked(heap, 0, 0, root)
            while not heap.empty():
                distance: cython.double = least_ranked(heap)
                node: cython.int = pop_ranked(heap)
                if distance != self.distance[node]:
                    continue
                if most_arcs <= 0:
                    self.radius = distance
                    break
                most_arcs -= first_arc[node + 1] - first_arc[node]
                for arc in range(first_arc[node], first_arc[node + 1]):
                    reach: cython.double = distance + weight[way[arc]]
                    other: cython.int = head[arc]
                    if reach > self.distance[other] * TIE or reach == INFINITY:
                        continue
                    order: cython.int = _compare(
                        reach, self.hops[node] + 1, self.distance[other], self.hops[other]
                    )
                    if order < 0:
                        self.distance[other], self.hops[other] = reach, self.hops[node] + 1
                        push_ranked(heap, reach, self.hops[other], other)
                    if order < 0 or (order == 0 and way[arc] < self.way[other]):
                        self.parent[other], self.way[other] = node, way[arc]

    def distances(self) -> FloatArray:
        return to_doubles(self.distance)

    def ball(self) -> tuple[IntArray, float]:
        """The nodes that are nearer than the radius, and the radius."""
        nodes = cython.declare(vector[cython.int])
        node: cython.int
        for node in range(cython.cast(cython.int, self.distance.size())):
            if self.distance[node] < self.radius:
                nodes.push_back(node)
        return to_ints(nodes), self.radius

    def route_from(self, node: cython.int) -> IntArray:
        """The ways from a node that reaches the root."""
        ways = cython.declare(vector[cython.int])
        while self.parent[node] >= 0:
            ways.push_back(self.way[node])
            node = self.parent[node]
        return to_ints(ways)


@cython.final
@cython.cclass
class _Branches:
    """A heap of branches. Each is the first `depth` ways of a stored route, and then `way`."""

    ways: vector[cython.int]  # those of every stored route, end to end
    begin: vector[cython.int]  # where the branch's route starts among them
    depth: vector[cython.int]
    way: vector[cython.int]  # -1 while only a bound is known
    weight: vector[cython.double]
    hops: vector[cython.int]
    elder: vector[cython.int]  # a branch with the same stem, whose route may not be followed either
    solution: vector[cython.int]  # where its best route is stored, or -1
    heap: vector[cython.int]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def add(self, begin: cython.int, depth: cython.int, elder: cython.int) -> cython.int:
        self.begin.push_back(begin)
        self.depth.push_back(depth)
        self.elder.push_back(elder)
        self.way.push_back(-1)
        self.weight.push_back(INFINITY)
        self.hops.push_back(0)
        self.solution.push_back(-1)
        return self.begin.size() - 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _way_at(self, branch: cython.int, place: cython.int) -> cython.int:
        return self.ways[self.begin[branch] + place] if place < self.depth[branch] else self.way[branch]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _precedes(self, one: cython.int, other: cython.int) -> cython.bint:
        order: cython.int = _compare(self.weight[one], self.hops[one], self.weight[other], self.hops[other])
        place: cython.int = 0
        while order == 0 and place <= min(self.depth[one], self.depth[other]):
            order = self._way_at(one, place) - self._way_at(other, place)
            place += 1
        return order < 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def queue(self, branch: cython.int) -> cython.int:
        place: cython.int = self.heap.size()
        self.heap.push_back(branch)
        while place > 0 and self._precedes(branch, self.heap[(place - 1) // 2]):
            self.heap[place] = self.heap[(place - 1) // 2]
            place = (place - 1) // 2
        self.heap[place] = branch
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def take(self) -> cython.int:
        first: cython.int = self.heap[0]
        last: cython.int = self.heap.back()
        size: cython.int = self.heap.size() - 1
        place: cython.int = 0
        while 2 * place + 1 < size:
            child: cython.int = 2 * place + 1
            child += child + 1 < size and self._precedes(self.heap[child + 1], self.heap[child])
            if not self._precedes(self.heap[child], last):
                break
            self.heap[place] = self.heap[child]
            place = child
        self.heap[place] = last
        self.heap.pop_back()
        return first


@cython.final
@cython.cclass
class BestRoutes:
    """`arcs` lead out of each node in ascending order of way, and `way_head` is where each way ends."""

    first_arc: Ints
    head: Ints
    way: Ints
    way_head: Ints
    weight: Doubles
    tree: Tree
    source: cython.int
    target: cython.int
    branches: _Branches
    # A stamp equal to `turn` is a flag that holds for the branch in hand.
    turn: cython.longlong
    on_stem: vector[cython.longlong]
    judged: vector[cython.longlong]
    reached: vector[cython.longlong]
    tried: vector[cython.longlong]
    is_clear: vector[cython.uchar]
    distance: vector[cython.double]
    hops: vector[cython.int]
    came_by: vector[cython.int]
    stem_end: cython.int
    stem_weight: cython.double
    banned: vector[cython.int]
    stack: vector[cython.int]
    heap: RankedHeap
    work: cython.longlong

    def __init__(
        self,
        arcs: tuple[IntArray, IntArray, IntArray],
        way_head: Ints,
        weight: Doubles,
        tree: Tree,
        ends: tuple[int, int],
    ) -> None:
        self.first_arc, self.head, self.way = arcs
        self.way_head, self.weight, self.tree = way_head, weight, tree
        self.source, self.target = ends
        count: cython.int = tree.distance.size()
        self.on_stem.assign(count, 0)
        self.judged.assign(count, 0)
        self.reached.assign(count, 0)
        self.tried.assign(count, 0)
        self.is_clear.resize(count)
        self.distance.resize(count)
        self.hops.resize(count)
        self.came_by.resize(count)
        self.branches = _Branches()
        if tree.distance[self.source] < INFINITY:
            root: cython.int = self.branches.add(0, 0, -1)
            self.branches.way[root] = tree.way[self.source]
            self.branches.weight[root], self.branches.hops[root] = (
                tree.distance[self.source],
                tree.hops[self.source],
            )
            self.branches.queue(root)

    def is_exhausted(self) -> bool:
        return self.branches.heap.empty()

    def take(self, count: cython.int, most_work: cython.longlong) -> tuple[IntArray, IntArray]:
        """The next routes, as each one's count of ways and all the ways; fewer if the work runs out."""
        sizes = cython.declare(vector[cython.int])
        ways = cython.declare(vector[cython.int])
        place: cython.int
        self.work = 0
        with cython.nogil:
            while count > 0 and self.work < most_work and not self.branches.heap.empty():
                branch: cython.int = self.branches.take()
                if self.branches.solution[branch] < 0 and not self._solve(branch):
                    continue
                begin: cython.int = self.branches.solution[branch]
                sizes.push_back(self.branches.hops[branch])
                for place in range(begin, begin + sizes.back()):
                    ways.push_back(self.branches.ways[place])
                self._split(branch)
                count -= 1
        return to_ints(sizes), to_ints(ways)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _enter(self, branch: cython.int) -> cython.int:
        """Walk the branch's stem, and note the ways by which it may not go on."""
        self.turn += 1
        self.stem_end, self.stem_weight = self.source, 0
        self.on_stem[self.source] = self.turn
        depth: cython.int = self.branches.depth[branch]
        place: cython.int
        for place in range(self.branches.begin[branch], self.branches.begin[branch] + depth):
            self._lengthen_stem(self.branches.ways[place])
        self.banned.clear()
        while branch > 0:
            self.banned.push_back(self.branches.ways[self.branches.begin[branch] + depth])
            branch = self.branches.elder[branch]
        self.work += depth + self.banned.size()
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _lengthen_stem(self, way: cython.int) -> cython.void:
        self.stem_end = self.way_head[way]
        self.stem_weight += self.weight[way]
        self.on_stem[self.stem_end] = self.turn

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_open(self, tail: cython.int, arc: cython.int) -> cython.bint:
        way: cython.int
        if self.on_stem[self.head[arc]] == self.turn:
            return False
        if tail == self.stem_end:
            for way in self.banned:
                if way == self.way[arc]:
                    return False
        total: cython.double = self.weight[self.way[arc]] + self.tree.distance[self.head[arc]]
        return total < INFINITY

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _split(self, branch: cython.int) -> cython.int:
        """Queue a branch for each place at which another route could leave this one's."""
        self._enter(branch)
        begin: cython.int = self.branches.solution[branch]
        elder: cython.int = branch
        depth: cython.int
        arc: cython.int
        for depth in range(self.branches.depth[branch], self.branches.hops[branch]):
            self.banned.push_back(self.branches.ways[begin + depth])
            best: cython.int = -1
            least: cython.double = INFINITY
            fewest: cython.int = 0
            for arc in range(self.first_arc[self.stem_end], self.first_arc[self.stem_end + 1]):
                total: cython.double = (
                    self.stem_weight + self.weight[self.way[arc]] + self.tree.distance[self.head[arc]]
                )
                hops: cython.int = depth + 1 + self.tree.hops[self.head[arc]]
                if _compare(total, hops, least, fewest) < 0 and self._is_open(self.stem_end, arc):
                    best, least, fewest = self.way[arc], total, hops
            if best >= 0:
                new: cython.int = self.branches.add(begin, depth, elder)
                self.branches.way[new], self.branches.weight[new], self.branches.hops[new] = (
                    best,
                    least,
                    fewest,
                )
                self.branches.queue(new)
            self.work += self.first_arc[self.stem_end + 1] - self.first_arc[self.stem_end]
            self._lengthen_stem(self.banned.back())
            self.banned.clear()
            elder = -1
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear(self, start: cython.int) -> cython.bint:
        """Whether the tree leads from a node to the target without touching the stem."""
        end: cython.int = start
        while end != self.target and self.on_stem[end] != self.turn and self.judged[end] != self.turn:
            end = self.tree.parent[end]
        clear: cython.bint = self.is_clear[end] != 0 if self.judged[end] == self.turn else end == self.target
        while start != end:
            self.judged[start], self.is_clear[start] = self.turn, clear
            start = self.tree.parent[start]
        return clear

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _solve(self, branch: cython.int) -> cython.bint:
        """Whether the branch's rank was true. If not, it is queued again with a better one, or dropped."""
        self._enter(branch)
        way: cython.int = self.branches.way[branch]
        self.stack.clear()
        if self.stem_end == self.target or (way >= 0 and self._clear(self.way_head[way])):
            self._store(branch, self.stem_end if way < 0 else self.way_head[way], way)
            return True
        if self._search(branch):
            self._retrace(branch)
        if self.branches.weight[branch] < INFINITY:
            self.branches.queue(branch)
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _store(self, branch: cython.int, node: cython.int, way: cython.int) -> cython.int:
        """Store the stem, the arcs on the stack, one more way, and the tree's route from its end."""
        place: cython.int
        self.branches.solution[branch] = self.branches.ways.size()
        for place in range(
            self.branches.begin[branch], self.branches.begin[branch] + self.branches.depth[branch]
        ):
            copy: cython.int = self.branches.ways[place]
            self.branches.ways.push_back(copy)
        for place in self.stack:
            self.branches.ways.push_back(self.way[place])
        if way >= 0:
            self.branches.ways.push_back(way)
        while node != self.target:
            self.branches.ways.push_back(self.tree.way[node])
            node = self.tree.parent[node]
        self.branches.hops[branch] = self.branches.ways.size() - self.branches.solution[branch]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _search(self, branch: cython.int) -> cython.bint:
        """A* from the stem's end to the clear nodes. Far behind other branches, it settles for a bound."""
        horizon: cython.double = INFINITY
        if not self.branches.heap.empty():
            horizon = 2 * self.branches.weight[self.branches.heap[0]] * TIE - self.tree.distance[self.source]
        best: cython.double = INFINITY
        fewest: cython.int = 0
        arc: cython.int
        self.heap.clear()
        self._reach(-1, self.stem_end, self.stem_weight, self.branches.depth[branch])
        while not self.heap.empty() and least_ranked(self.heap) <= best * TIE:
            key: cython.double = least_ranked(self.heap)
            if key > horizon * TIE and best == INFINITY:
                self.branches.way[branch], self.branches.weight[branch], self.branches.hops[branch] = (
                    -1,
                    key,
                    0,
                )
                return False
            node: cython.int = pop_ranked(self.heap)
            hops: cython.int = self.hops[node] + self.tree.hops[node]
            if key != self.distance[node] + self.tree.distance[node] or _compare(key, hops, best, fewest) > 0:
                continue
            if self._clear(node):
                best, fewest = key, hops
                continue
            for arc in range(self.first_arc[node], self.first_arc[node + 1]):
                if self._is_open(node, arc):
                    self._reach(
                        arc,
                        self.head[arc],
                        self.distance[node] + self.weight[self.way[arc]],
                        self.hops[node] + 1,
                    )
            self.work += self.first_arc[node + 1] - self.first_arc[node]
        self.branches.weight[branch], self.branches.hops[branch] = best, fewest
        return best < INFINITY

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _reach(
        self, arc: cython.int, node: cython.int, distance: cython.double, hops: cython.int
    ) -> cython.int:
        if (
            self.reached[node] != self.turn
            or _compare(distance, hops, self.distance[node], self.hops[node]) < 0
        ):
            self.reached[node], self.distance[node], self.hops[node] = self.turn, distance, hops
            self.came_by[node] = arc
            push_ranked(self.heap, distance + self.tree.distance[node], hops + self.tree.hops[node], node)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _retrace(self, branch: cython.int) -> cython.int:
        """Of the best routes that the search has measured, store the one with the lowest ways."""
        node: cython.int = self.stem_end
        arc: cython.int = self.first_arc[node]
        while True:
            if arc == self.first_arc[node + 1]:
                assert not self.stack.empty()
                arc = self.stack.back() + 1
                self.stack.pop_back()
                node = self.stem_end if self.stack.empty() else self.head[self.stack.back()]
            elif not self._is_tight(branch, node, arc):
                arc += 1
            elif self._clear(self.head[arc]):
                self.branches.way[branch] = self.way[arc if self.stack.empty() else self.stack[0]]
                return self._store(branch, self.head[arc], self.way[arc])
            else:
                self.stack.push_back(arc)
                node = self.head[arc]
                self.tried[node] = self.turn
                arc = self.first_arc[node]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_tight(self, branch: cython.int, tail: cython.int, arc: cython.int) -> cython.bint:
        """Whether an arc is a best way into an untried node, and can still lead to the branch's rank."""
        head: cython.int = self.head[arc]
        if self.reached[head] != self.turn or self.tried[head] == self.turn or not self._is_open(tail, arc):
            return False
        distance: cython.double = self.distance[tail] + self.weight[self.way[arc]]
        order: cython.int = _compare(distance, self.hops[tail] + 1, self.distance[head], self.hops[head])
        if order > 0 and arc != self.came_by[head]:
            return False
        total: cython.double = self.distance[head] + self.tree.distance[head]
        hops: cython.int = self.hops[head] + self.tree.hops[head]
        is_late: cython.bint = (
            _compare(total, hops, self.branches.weight[branch], self.branches.hops[branch]) > 0
        )
        return not (is_late and self._clear(head))

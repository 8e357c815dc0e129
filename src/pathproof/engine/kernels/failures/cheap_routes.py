"""For the pairs of one target: a few routes within each limit, the cheapest at given prices first.

Labels are settled by rising price. Each place may have a mark, and a label is dropped if an earlier one at
its node is no longer and has no mark that it lacks. So the routes differ in the places that matter.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Heap,
    Ints,
    least,
    pop,
    push,
    to_ints,
)

from pathproof.support.arrays import IntArray

# A node keeps up to this many labels more than it may give routes, if each is shorter than all before.
SPARE_LABELS = cython.declare(cython.int, 6)


@cython.final
@cython.cclass
class CheapRoutes:
    first_in: Ints
    tail: Ints  # these three by arc, in the order of the heads
    link: Ints
    length: Doubles
    first_element: Ints
    element: Ints
    can_fail: Flags
    ends_count: cython.bint
    node_count: cython.int
    price: Doubles  # by place; infinite if it is down
    mark: Ints  # by place: a bit's number, or -1
    most: cython.int
    radius: cython.double
    lean: cython.double  # the price of a unit of length, which breaks ties

    label_node: vector[cython.int]
    label_parent: vector[cython.int]
    label_link: vector[cython.int]
    label_length: vector[cython.double]
    label_marks: vector[cython.ulonglong]
    label_next: vector[cython.int]  # the one that was settled before it at its node
    latest: vector[cython.int]  # these four by node
    settled: vector[cython.int]
    cheapest: vector[cython.int]
    cheapest_price: vector[cython.double]
    heap: Heap
    listed: vector[cython.longlong]  # by element
    stamp: cython.longlong
    picked: vector[cython.int]
    owners: vector[cython.int]
    sizes: vector[cython.int]
    items: vector[cython.int]

    def __init__(self, model: Any) -> None:
        graph = model.graph
        self.first_in, order = graph.arcs_in.arrays
        self.tail, self.link, self.length = graph.tail[order], graph.link[order], graph.length[order]
        self.first_element, self.element = model.of_place.arrays
        self.can_fail, self.ends_count, self.node_count = (
            model.chance > 0,
            model.ends_count,
            graph.node_count,
        )
        self.latest.assign(self.node_count, -1)
        self.cheapest.assign(self.node_count, -1)
        self.settled.resize(self.node_count)
        self.cheapest_price.resize(self.node_count)
        self.listed.resize(self.can_fail.shape[0])

    def find(
        self, pairs: Ints, asked: Any, prices: tuple[Any, Any], most: cython.int, halt: Flags
    ) -> tuple[IntArray, IntArray, IntArray]:
        """Each route's pair and count of elements, and the elements. Pairs of one target lie together.

        With no prices but infinite ones and `most` at 1, it finds a route for every pair that has one.
        """
        source: Ints = asked.sources
        target: Ints = asked.targets
        limit: Doubles = asked.limits
        self.price, self.mark = prices
        self.most = most
        first: cython.int = 0
        entry: cython.int
        with cython.nogil:
            self.owners.clear()
            self.sizes.clear()
            self.items.clear()
            while first < pairs.shape[0] and not halt[0]:
                last: cython.int = first
                finite: cython.double = 0
                self.radius = 0
                while last < pairs.shape[0] and target[pairs[last]] == target[pairs[first]]:
                    self.radius = max(self.radius, limit[pairs[last]])
                    finite = max(finite, limit[pairs[last]] if limit[pairs[last]] < INFINITY else 0)
                    last += 1
                self.lean = 1e-6 / max(finite, 1e-200) if finite > 0 else 1e-120
                self._search(target[pairs[first]])
                for entry in range(first, last):
                    self._report(
                        pairs[entry], source[pairs[entry]], target[pairs[entry]], limit[pairs[entry]]
                    )
                first = last
        return to_ints(self.owners), to_ints(self.sizes), to_ints(self.items)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _bit(self, place: cython.int) -> cython.ulonglong:
        return 0 if self.mark[place] < 0 else cython.cast(cython.ulonglong, 1) << self.mark[place]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_needless(self, node: cython.int, length: cython.double, marks: cython.ulonglong) -> cython.bint:
        is_full: cython.bint = self.settled[node] >= self.most
        label: cython.int = self.latest[node]
        while label >= 0:
            if self.label_length[label] <= length and (is_full or not self.label_marks[label] & ~marks):
                return True
            label = self.label_next[label]
        return self.settled[node] >= self.most + SPARE_LABELS

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _offer(
        self,
        node: cython.int,
        parent: cython.int,
        link: cython.int,
        length: cython.double,
        marks: cython.ulonglong,
        price: cython.double,
    ) -> cython.int:
        rival: cython.int = self.cheapest[node]
        if rival >= 0 and price >= self.cheapest_price[node]:
            if length >= self.label_length[rival] and not self.label_marks[rival] & ~marks:
                return 0
        else:
            self.cheapest[node], self.cheapest_price[node] = self.label_node.size(), price
        push(self.heap, price, self.label_node.size())
        self.label_node.push_back(node)
        self.label_parent.push_back(parent)
        self.label_link.push_back(link)
        self.label_length.push_back(length)
        self.label_marks.push_back(marks)
        self.label_next.push_back(-1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _search(self, target: cython.int) -> cython.int:
        node: cython.int
        arc: cython.int
        for node in self.label_node:
            self.latest[node] = self.cheapest[node] = -1
            self.settled[node] = 0
        self.label_node.clear()
        self.label_parent.clear()
        self.label_link.clear()
        self.label_length.clear()
        self.label_marks.clear()
        self.label_next.clear()
        if self.price[target] < INFINITY:
            self._offer(target, -1, -1, 0, 0, 0)
        while not self.heap.empty():
            price: cython.double = least(self.heap)
            label: cython.int = pop(self.heap)
            node = self.label_node[label]
            if self._is_needless(node, self.label_length[label], self.label_marks[label]):
                continue
            self.label_next[label], self.latest[node] = self.latest[node], label
            self.settled[node] += 1
            for arc in range(self.first_in[node], self.first_in[node + 1]):
                length: cython.double = self.label_length[label] + self.length[arc]
                if length > self.radius:
                    continue
                tail: cython.int = self.tail[arc]
                place: cython.int = self.node_count + self.link[arc]
                step: cython.double = self.price[tail] + self.price[place] + self.lean * self.length[arc]
                marks: cython.ulonglong = self.label_marks[label] | self._bit(tail) | self._bit(place)
                if step < INFINITY and not self._is_needless(tail, length, marks):
                    self._offer(tail, label, self.link[arc], length, marks, price + step)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _report(
        self, pair: cython.int, source: cython.int, target: cython.int, limit: cython.double
    ) -> cython.int:
        label: cython.int = self.latest[source]
        entry: cython.int
        self.picked.clear()
        while label >= 0:
            if self.label_length[label] <= limit:
                self.picked.push_back(label)
            label = self.label_next[label]
        for entry in range(min(cython.cast(cython.int, self.picked.size()), self.most)):
            start: cython.int = self.items.size()
            self.stamp += 1
            if not self.ends_count:
                self._list(source, False)
                self._list(target, False)
            label = self.picked[self.picked.size() - 1 - entry]
            while label >= 0:
                self._list(self.label_node[label], True)
                if self.label_link[label] >= 0:
                    self._list(self.node_count + self.label_link[label], True)
                label = self.label_parent[label]
            self.owners.push_back(pair)
            self.sizes.push_back(self.items.size() - start)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _list(self, place: cython.int, is_wanted: cython.bint) -> cython.int:
        entry: cython.int
        for entry in range(self.first_element[place], self.first_element[place + 1]):
            element: cython.int = self.element[entry]
            if is_wanted and self.can_fail[element] and self.listed[element] != self.stamp:
                self.items.push_back(element)
            self.listed[element] = self.stamp
        return 0

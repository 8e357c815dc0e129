"""The load on each arc when routers split traffic among their tied next hops (ECMP).

The routes to all targets are kept at once. A failure or a new metric is repaired as by Ramalingam and Reps,
only where routes change, and is undone from a trail. The volume without a route counts as the load of one
more arc. A place is a node, or a link after all the nodes. An element takes a set of places with it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Heap,
    Ints,
    Matrix,
    least,
    pop,
    push,
    to_doubles,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray


@cython.cclass
class Flows:
    """Arrays by node or arc have a row for each target. `_select` chooses the row. See flows.pxd."""

    if TYPE_CHECKING:
        first_out: Ints
        tail: Ints
        head: Ints
        link: Ints
        first_in: Ints
        arc_in: Ints
        first_of_link: Ints
        arc_of_link: Ints
        first_member: Ints
        member: Ints
        targets: Ints
        metric: Doubles
        lag: Doubles
        demand: Matrix
        carries_transit: Flags
        is_lan: Flags
        halt: Flags
        node_count: int
        lost: int
        row: int
        target: int
        nodes_at: int
        arcs_at: int
        down: vector[int]
        distance: vector[float]
        shares: vector[int]
        all_shares: vector[int]
        per_share: vector[float]
        base: vector[float]
        node_trail: vector[int]
        old_distance: vector[float]
        old_per_share: vector[float]
        old_all_shares: vector[int]
        arc_trail: vector[int]
        old_shares: vector[int]
        touched: vector[int]
        changed: vector[int]
        cut: vector[int]
        is_touched: vector[int]
        is_changed: vector[int]
        is_open: vector[int]
        heap: Heap
        log_arc: vector[int]
        log_load: vector[float]

    def __init__(self, model: Any, halt: Flags) -> None:
        graph = model.graph
        self.first_out, self.tail, self.head, self.link = graph.first_out, graph.tail, graph.head, graph.link
        self.first_in, self.arc_in = graph.arcs_in.arrays
        self.first_of_link, self.arc_of_link = model.arcs_of_link.arrays
        self.first_member, self.member = graph.members.arrays
        self.metric, self.lag, self.carries_transit = graph.metric, graph.lag, graph.carries_transit
        self.targets, self.demand, self.is_lan, self.halt = model.targets, model.demand, model.is_lan, halt
        self.node_count, self.lost = graph.node_count, self.head.shape[0]
        rows: cython.Py_ssize_t = self.targets.shape[0]
        row: cython.int
        node: cython.int
        entry: cython.int
        with cython.nogil:
            self.down.assign(self.node_count + self.first_of_link.shape[0] - 1, 0)
            self.distance.assign(rows * self.node_count, INFINITY)
            self.per_share.assign(rows * self.node_count, 0)
            self.all_shares.assign(rows * self.node_count, 0)
            self.shares.assign(rows * self.lost, 0)
            self.is_touched.assign(self.node_count, 0)
            self.is_changed.assign(self.node_count, 0)
            self.is_open.assign(self.node_count, 0)
            self.base.assign(self.lost + 1, 0)
            for row in range(rows):
                if self.halt[0]:
                    break
                self._select(row)
                for node in range(self.node_count):
                    self._change(node)
                    self.cut.push_back(node)
                self._reroute()
                for entry in range(cython.cast(cython.int, self.log_arc.size())):
                    self.base[self.log_arc[entry]] += self.log_load[entry]
                self._forget()

    def loads(self) -> FloatArray:
        """With nothing failed."""
        return to_doubles(self.base)

    def loads_without(self, failed: Ints) -> FloatArray:
        """Each is the load with nothing failed plus its changes, so it has the rounding of the greater."""
        place: cython.int
        row: cython.int
        with cython.nogil:
            self._forget()
            for place in range(failed.shape[0]):
                self._count_down(failed[place], 1)
                for row in range(self.targets.shape[0]):
                    self._repair(row, failed[place])
            for place in range(failed.shape[0]):
                self._count_down(failed[place], -1)
        loads = self.loads() + np.bincount(to_ints(self.log_arc), to_doubles(self.log_load), self.lost + 1)
        self._undo(0, 0)
        self._forget()
        return np.maximum(loads, 0)

    def heaviest(self, arc: cython.int, failed: Ints, count: cython.int) -> tuple[IntArray, FloatArray]:
        """Some demands that put most on an arc with these elements down: each one's source and target."""
        ends, volumes = cython.declare(vector[cython.int]), cython.declare(vector[cython.double])
        best = cython.declare(Heap)
        part = cython.declare(vector[cython.double])
        row: cython.int
        place: cython.int
        entry: cython.int
        with cython.nogil:
            part.assign(self.node_count, 0)
            for place in range(failed.shape[0]):
                self._count_down(failed[place], 1)
                for row in range(self.targets.shape[0]):
                    self._repair(row, failed[place])
            for row in range(self.targets.shape[0]):
                self._select(row)
                if not self.shares[self.arcs_at + arc]:
                    continue
                # Upstream from the arc: the part of each node's traffic that comes to use it.
                self._touch_upstream(self.tail[arc])
                part[self.tail[arc]] = self.shares[self.arcs_at + arc]
                while not self.heap.empty():
                    node: cython.int = pop(self.heap)
                    own: cython.double = part[node] / self.all_shares[self.nodes_at + node]
                    part[node], self.is_touched[node] = 0, False
                    for entry in range(self.first_in[node], self.first_in[node + 1]):
                        if self.shares[self.arcs_at + self.arc_in[entry]]:
                            tail: cython.int = self.tail[self.arc_in[entry]]
                            part[tail] += own * self.shares[self.arcs_at + self.arc_in[entry]]
                            self._touch_upstream(tail)
                    own *= self.demand[row, node]
                    if own > (least(best) if cython.cast(cython.int, best.size()) == count else 0):
                        push(best, own, volumes.size())
                        ends.push_back(node)
                        ends.push_back(self.target)
                        volumes.push_back(own)
                        if cython.cast(cython.int, best.size()) > count:
                            pop(best)
            for place in range(failed.shape[0]):
                self._count_down(failed[place], -1)
            self._undo(0, 0)
            self._forget()
        order = np.argsort(-to_doubles(volumes), kind="stable")[:count]
        return to_ints(ends).reshape(-1, 2)[order], to_doubles(volumes)[order]

    def _touch_upstream(self, node: cython.int) -> cython.int:
        if not self.is_touched[node]:
            self.is_touched[node] = True
            push(self.heap, self.distance[self.nodes_at + node] + self.lag[node], node)
        return 0

    def _select(self, row: cython.int) -> cython.void:
        self.row, self.target = row, self.targets[row]
        self.nodes_at = cython.cast(cython.Py_ssize_t, row) * self.node_count
        self.arcs_at = cython.cast(cython.Py_ssize_t, row) * self.lost
        self.touched.clear()
        self.changed.clear()
        self.cut.clear()

    def _count_down(self, element: cython.int, change: cython.int) -> cython.void:
        entry: cython.int
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            self.down[self.member[entry]] += change

    def _repair(self, row: cython.int, element: cython.int) -> cython.int:
        """One target's routes and loads, once the element has been counted as down."""
        entry: cython.int
        each: cython.int
        self._select(row)
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            place: cython.int = self.member[entry]
            if self.down[place] > 1:
                continue
            if place >= self.node_count:
                link: cython.int = place - self.node_count
                for each in range(self.first_of_link[link], self.first_of_link[link + 1]):
                    self._drop(self.arc_of_link[each])
            elif place == self.target:
                for each in range(self.node_count):
                    self._change(each)
                self.cut.push_back(place)
            else:
                self._change(place)
                for each in range(self.first_out[place], self.first_out[place + 1]):
                    self._drop(each)
        if self.changed.empty():
            return 0
        self._cut_behind()
        return self._reroute()

    def _after_rise(self, row: cython.int, arc: cython.int) -> cython.int:
        """One target's routes, once the metric of an arc that they use has risen. Call `_send` next."""
        self._select(row)
        self._drop(arc)
        self._cut_behind()
        self._find_metrics()
        return self._choose_hops()

    def _after_fall(self, row: cython.int, arc: cython.int) -> cython.int:
        """The same, once a metric has fallen so far that the arc ties or wins."""
        node: cython.int
        entry: cython.int
        self._select(row)
        self._offer(arc)
        while not self.heap.empty():
            reached: cython.double = least(self.heap)
            node = pop(self.heap)
            if reached == self.distance[self.nodes_at + node]:
                for entry in range(self.first_in[node], self.first_in[node + 1]):
                    self._offer(self.arc_in[entry])
        for node in self.cut:
            for entry in range(self.first_out[node], self.first_out[node + 1]):
                if self.shares[self.arcs_at + entry]:
                    self._set_shares(entry, 0)
        self._change_before_lans()
        return self._choose_hops()

    def _offer(self, arc: cython.int) -> cython.int:
        """A node that gains a next hop counts as cut, so that all of them are chosen again."""
        tail: cython.int = self.tail[arc]
        metric: cython.double = self._metric_by(arc)
        if metric > self.distance[self.nodes_at + tail] or metric == INFINITY or self.down[tail]:
            return 0
        if tail != self.target and not self.is_changed[tail]:
            self._change(tail)
            self.cut.push_back(tail)
        if metric < self.distance[self.nodes_at + tail]:
            self.distance[self.nodes_at + tail] = metric
            push(self.heap, metric, tail)
        return 0

    def _cut_behind(self) -> cython.int:
        """A node is cut once it has lost all its next hops."""
        done: cython.size_t = 0
        entry: cython.int
        while done < self.cut.size():
            node: cython.int = self.cut[done]
            done += 1
            for entry in range(self.first_in[node], self.first_in[node + 1]):
                self._drop(self.arc_in[entry])
        return self._change_before_lans()

    def _change_before_lans(self) -> cython.int:
        """The routers before a LAN split by the count of routers behind it."""
        done: cython.size_t = 0
        entry: cython.int
        while done < self.changed.size():
            node: cython.int = self.changed[done]
            done += 1
            if self.is_lan[node]:
                for entry in range(self.first_in[node], self.first_in[node + 1]):
                    if self.shares[self.arcs_at + self.arc_in[entry]]:
                        self._change(self.tail[self.arc_in[entry]])
        return 0

    def _touch(self, node: cython.int) -> cython.int:
        if not self.is_touched[node]:
            at: cython.Py_ssize_t = self.nodes_at + node
            self.is_touched[node] = True
            self.touched.push_back(node)
            self.node_trail.push_back(at)
            self.old_distance.push_back(self.distance[at])
            self.old_per_share.push_back(self.per_share[at])
            self.old_all_shares.push_back(self.all_shares[at])
        return 0

    def _log(self, arc: cython.int, load: cython.double) -> cython.int:
        if load != 0:
            self.log_arc.push_back(arc)
            self.log_load.push_back(load)
        return 0

    def _change(self, node: cython.int) -> cython.int:
        """Take back all that it sends."""
        if self.is_changed[node]:
            return 0
        at: cython.Py_ssize_t = self.nodes_at + node
        arc: cython.int
        self._touch(node)
        self.is_changed[node] = True
        self.changed.push_back(node)
        if self.distance[at] == INFINITY:
            self._log(self.lost, -self.per_share[at])
        for arc in range(self.first_out[node], self.first_out[node + 1]):
            if self.shares[self.arcs_at + arc]:
                self._log(arc, -self.per_share[at] * self.shares[self.arcs_at + arc])
                self._touch(self.head[arc])
        self.per_share[at] = 0
        return 0

    def _set_shares(self, arc: cython.int, shares: cython.int) -> cython.int:
        at: cython.Py_ssize_t = self.arcs_at + arc
        self.arc_trail.push_back(at)
        self.old_shares.push_back(self.shares[at])
        self.all_shares[self.nodes_at + self.tail[arc]] += shares - self.shares[at]
        self.shares[at] = shares
        return 0

    def _drop(self, arc: cython.int) -> cython.int:
        if self.shares[self.arcs_at + arc]:
            self._change(self.tail[arc])
            self._set_shares(arc, 0)
            if not self.all_shares[self.nodes_at + self.tail[arc]]:
                self.cut.push_back(self.tail[arc])
        return 0

    def _metric_by(self, arc: cython.int) -> cython.double:
        head: cython.int = self.head[arc]
        if self.down[self.node_count + self.link[arc]] or not (
            self.carries_transit[head] or head == self.target
        ):
            return INFINITY
        metric: cython.double = self.metric[arc]
        return metric + self.distance[self.nodes_at + head]

    def _reroute(self) -> cython.int:
        self._find_metrics()
        self._choose_hops()
        self._send()
        self._end_repair()
        return 0

    def _end_repair(self) -> cython.void:
        node: cython.int
        for node in self.touched:
            self.is_touched[node] = self.is_changed[node] = False

    def _choose_hops(self) -> cython.int:
        """Of the nodes that were cut, once their metrics are known."""
        node: cython.int
        arc: cython.int
        for node in self.cut:
            metric: cython.double = self.distance[self.nodes_at + node]
            if metric < INFINITY and node != self.target:
                for arc in range(self.first_out[node], self.first_out[node + 1]):
                    if self._metric_by(arc) == metric:
                        self._set_shares(arc, 1)
        for node in self.changed:
            if not self.is_lan[node]:
                for arc in range(self.first_out[node], self.first_out[node + 1]):
                    head: cython.int = self.head[arc]
                    if self.shares[self.arcs_at + arc] and self.is_lan[head] and head != self.target:
                        self._set_shares(arc, self.all_shares[self.nodes_at + head])
        return 0

    def _find_metrics(self) -> cython.int:
        """Dijkstra's search, backwards, among the nodes that were cut."""
        node: cython.int
        entry: cython.int
        for node in self.cut:
            self.distance[self.nodes_at + node], self.is_open[node] = INFINITY, not self.down[node]
        for node in self.cut:
            if self.is_open[node]:
                metric: cython.double = 0 if node == self.target else INFINITY
                for entry in range(self.first_out[node], self.first_out[node + 1]):
                    metric = min(metric, self._metric_by(entry))
                if metric < INFINITY:
                    self.distance[self.nodes_at + node] = metric
                    push(self.heap, metric, node)
        while not self.heap.empty():
            node = pop(self.heap)
            if not self.is_open[node]:
                continue
            self.is_open[node] = False
            for entry in range(self.first_in[node], self.first_in[node + 1]):
                tail: cython.int = self.tail[self.arc_in[entry]]
                if self.is_open[tail]:
                    metric = self._metric_by(self.arc_in[entry])
                    if metric < self.distance[self.nodes_at + tail]:
                        self.distance[self.nodes_at + tail] = metric
                        push(self.heap, metric, tail)
        for node in self.cut:
            self.is_open[node] = False
        return 0

    def _send(self) -> cython.int:
        """From the farthest touched node to the target. Volumes are summed afresh, so that none cancels."""
        node: cython.int
        entry: cython.int
        for node in self.touched:
            push(self.heap, -self.distance[self.nodes_at + node] - self.lag[node], node)
        while not self.heap.empty():
            node = pop(self.heap)
            at: cython.Py_ssize_t = self.nodes_at + node
            volume: cython.double = self.demand[self.row, node]
            if self.distance[at] == INFINITY:
                self.per_share[at] = 0 if self.down[node] or self.down[self.target] else volume
                self._log(self.lost, self.per_share[at])
            elif node != self.target:
                for entry in range(self.first_in[node], self.first_in[node + 1]):
                    arc: cython.int = self.arc_in[entry]
                    if self.shares[self.arcs_at + arc]:
                        volume += (
                            self.per_share[self.nodes_at + self.tail[arc]] * self.shares[self.arcs_at + arc]
                        )
                more: cython.double = volume / self.all_shares[at] - self.per_share[at]
                self.per_share[at] = volume / self.all_shares[at]
                for arc in range(self.first_out[node], self.first_out[node + 1]):
                    if self.shares[self.arcs_at + arc]:
                        head: cython.int = self.head[arc]
                        self._log(arc, more * self.shares[self.arcs_at + arc])
                        if not self.is_touched[head]:
                            self._touch(head)
                            push(self.heap, -self.distance[self.nodes_at + head] - self.lag[head], head)
        return 0

    def _undo(self, nodes: cython.size_t, arcs: cython.size_t) -> cython.void:
        """Back to when the trails had these sizes."""
        while self.node_trail.size() > nodes:
            at: cython.Py_ssize_t = self.node_trail.back()
            self.distance[at], self.per_share[at] = self.old_distance.back(), self.old_per_share.back()
            self.all_shares[at] = self.old_all_shares.back()
            self.node_trail.pop_back()
            self.old_distance.pop_back()
            self.old_per_share.pop_back()
            self.old_all_shares.pop_back()
        while self.arc_trail.size() > arcs:
            self.shares[self.arc_trail.back()] = self.old_shares.back()
            self.arc_trail.pop_back()
            self.old_shares.pop_back()

    def _forget(self) -> cython.void:
        self.node_trail.clear()
        self.old_distance.clear()
        self.old_per_share.clear()
        self.old_all_shares.clear()
        self.arc_trail.clear()
        self.old_shares.clear()
        self.log_arc.clear()
        self.log_load.clear()

"""The load on each arc when routers split traffic among their tied next hops (ECMP), and its worst case.

The routes to all targets are kept at once. A failure is repaired as by Ramalingam and Reps, only behind the
place that fails, and is undone from a trail. The volume without a route counts as the load of one more arc.
A place is a node, or a link after all the nodes. An element takes a set of places with it.
"""

from __future__ import annotations

from typing import Any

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
    """Arrays by node or arc have a row for each target. `_select` chooses the row."""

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
    node_count: cython.int
    lost: cython.int  # the number of the arc that stands for having no route
    row: cython.int
    target: cython.int
    nodes_at: cython.Py_ssize_t
    arcs_at: cython.Py_ssize_t

    down: vector[cython.int]  # by place: how many failed elements hold it
    distance: vector[cython.double]
    shares: vector[cython.int]  # by arc: how many next hops lie behind it, so 0 if it is not used
    all_shares: vector[cython.int]
    per_share: vector[cython.double]  # by node; where it has no route, the volume that it loses
    base: vector[cython.double]
    node_trail: vector[cython.Py_ssize_t]
    old_distance: vector[cython.double]
    old_per_share: vector[cython.double]
    old_all_shares: vector[cython.int]
    arc_trail: vector[cython.Py_ssize_t]
    old_shares: vector[cython.int]

    # Of one repair: the nodes that may get another volume, other next hops, and another metric.
    touched: vector[cython.int]
    changed: vector[cython.int]
    cut: vector[cython.int]
    is_touched: vector[cython.uchar]
    is_changed: vector[cython.uchar]
    is_open: vector[cython.uchar]
    heap: Heap
    # What repairs added to the loads.
    log_arc: vector[cython.int]
    log_load: vector[cython.double]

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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
    def _touch_upstream(self, node: cython.int) -> cython.int:
        if not self.is_touched[node]:
            self.is_touched[node] = True
            push(self.heap, self.distance[self.nodes_at + node] + self.lag[node], node)
        return 0

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _select(self, row: cython.int) -> cython.void:
        self.row, self.target = row, self.targets[row]
        self.nodes_at = cython.cast(cython.Py_ssize_t, row) * self.node_count
        self.arcs_at = cython.cast(cython.Py_ssize_t, row) * self.lost
        self.touched.clear()
        self.changed.clear()
        self.cut.clear()

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _count_down(self, element: cython.int, change: cython.int) -> cython.void:
        entry: cython.int
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            self.down[self.member[entry]] += change

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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
        done: cython.size_t = 0
        while done < self.cut.size():
            node: cython.int = self.cut[done]
            done += 1
            for entry in range(self.first_in[node], self.first_in[node + 1]):
                self._drop(self.arc_in[entry])
        done = 0
        while done < self.changed.size():
            node = self.changed[done]
            done += 1
            if self.is_lan[node]:  # the routers before it split by the count of routers behind it
                for entry in range(self.first_in[node], self.first_in[node + 1]):
                    if self.shares[self.arcs_at + self.arc_in[entry]]:
                        self._change(self.tail[self.arc_in[entry]])
        return self._reroute()

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
    def _log(self, arc: cython.int, load: cython.double) -> cython.int:
        if load != 0:
            self.log_arc.push_back(arc)
            self.log_load.push_back(load)
        return 0

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
    def _set_shares(self, arc: cython.int, shares: cython.int) -> cython.int:
        at: cython.Py_ssize_t = self.arcs_at + arc
        self.arc_trail.push_back(at)
        self.old_shares.push_back(self.shares[at])
        self.all_shares[self.nodes_at + self.tail[arc]] += shares - self.shares[at]
        self.shares[at] = shares
        return 0

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
    def _drop(self, arc: cython.int) -> cython.int:
        if self.shares[self.arcs_at + arc]:
            self._change(self.tail[arc])
            self._set_shares(arc, 0)
            if not self.all_shares[self.nodes_at + self.tail[arc]]:
                self.cut.push_back(self.tail[arc])
        return 0

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _metric_by(self, arc: cython.int) -> cython.double:
        head: cython.int = self.head[arc]
        if self.down[self.node_count + self.link[arc]] or not (
            self.carries_transit[head] or head == self.target
        ):
            return INFINITY
        metric: cython.double = self.metric[arc]
        return metric + self.distance[self.nodes_at + head]

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
    def _reroute(self) -> cython.int:
        node: cython.int
        arc: cython.int
        self._find_metrics()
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
        self._send()
        for node in self.touched:
            self.is_touched[node] = self.is_changed[node] = False
        return 0

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _forget(self) -> cython.void:
        self.node_trail.clear()
        self.old_distance.clear()
        self.old_per_share.clear()
        self.old_all_shares.clear()
        self.arc_trail.clear()
        self.old_shares.clear()
        self.log_arc.clear()
        self.log_load.clear()


@cython.final
@cython.cclass
class WorstLoads(Flows):
    """Each arc's greatest load over the scenarios of one size, whose elements are taken in ascending order.

    What each last failure does to each target is recorded once, before the last but one is chosen. For one
    target, two failures add up unless one changes or fails a place that the other's old or new routes pass.
    Only the targets where they do are repaired again.
    """

    first_holder: Ints
    holder: Ints
    element_count: cython.int
    depth: cython.int
    most_records: cython.Py_ssize_t
    is_full: cython.bint
    chosen: vector[cython.int]
    load: vector[cython.double]  # a row for each count of failures so far
    worst: vector[cython.double]
    cause: vector[cython.int]
    change: vector[cython.double]
    is_listed: vector[cython.uchar]
    listed: vector[cython.int]

    # The records of single failures: by element, one for each target and then one for all targets.
    first_record: vector[cython.int]
    record_arc: vector[cython.int]
    record_load: vector[cython.double]
    # By target and place, linked lists of the elements whose routes pass it, and of those that change it.
    passing: vector[cython.int]
    changing: vector[cython.int]
    listed_element: vector[cython.int]
    next_listed: vector[cython.int]
    # By element, a linked list of the targets at which it does not add to the last but one.
    first_clash: vector[cython.int]
    clash_row: vector[cython.int]
    next_clash: vector[cython.int]

    def search(
        self, holders: Any, depth: cython.int, share: range, floor: Doubles, most_records: cython.Py_ssize_t
    ) -> tuple[FloatArray, IntArray, bool]:
        """Of the scenarios whose first element is in the share: each arc's greatest load above the floor,
        its scenario or -1, and whether there was room for the records. `holders` are by place."""
        self.first_holder, self.holder = holders.arrays
        self.element_count, self.depth, self.most_records = (
            self.first_member.shape[0] - 1,
            depth,
            most_records,
        )
        start: cython.int = share.start
        step: cython.int = share.step
        arc: cython.int
        with cython.nogil:
            self.is_full = False
            self.chosen.assign(depth, 0)
            self.load.assign((depth + 1) * (self.lost + 1), 0)
            self.worst.assign(self.lost + 1, 0)
            self.cause.assign((self.lost + 1) * depth, -1)
            self.change.assign(self.lost + 1, 0)
            self.is_listed.assign(self.lost + 1, 0)
            for arc in range(self.lost + 1):
                self.load[arc], self.worst[arc] = self.base[arc], floor[arc]
            self._branch(0, start, step)
        return to_doubles(self.worst), to_ints(self.cause).reshape(-1, depth), not self.is_full

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _branch(self, level: cython.int, start: cython.int, step: cython.int) -> cython.int:
        nodes: cython.size_t = self.node_trail.size()
        arcs: cython.size_t = self.arc_trail.size()
        left: cython.int = self.depth - level
        element: cython.int = start
        row: cython.int
        if left == 2:
            self._record_singles(start + 1)
        while element <= self.element_count - left and not (self.halt[0] or self.is_full):
            self.chosen[level] = element
            self._count_down(element, 1)
            for row in range(self.targets.shape[0]):
                self._repair(row, element)
                self._gather()
                if left == 1:
                    self._undo(nodes, arcs)
                elif left == 2:
                    self._find_clashes(element)
            if left == 1:
                self._keep_worst(level)
            else:
                self._step_down(level)
                if left == 2:
                    self._try_last(level + 1, element + 1)
                else:
                    self._branch(level + 1, element + 1, 1)
            self._undo(nodes, arcs)
            self._count_down(element, -1)
            element += step
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add(self, arc: cython.int, load: cython.double) -> cython.int:
        if not self.is_listed[arc]:
            self.is_listed[arc] = True
            self.listed.push_back(arc)
        self.change[arc] += load
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _gather(self) -> cython.int:
        entry: cython.size_t
        for entry in range(self.log_arc.size()):
            self._add(self.log_arc[entry], self.log_load[entry])
        self.log_arc.clear()
        self.log_load.clear()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear_change(self) -> cython.void:
        arc: cython.int
        for arc in self.listed:
            self.change[arc], self.is_listed[arc] = 0, False
        self.listed.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _step_down(self, level: cython.int) -> cython.void:
        at: cython.int = level * (self.lost + 1)
        arc: cython.int
        for arc in range(self.lost + 1):
            self.load[at + self.lost + 1 + arc] = self.load[at + arc] + self.change[arc]
        self._clear_change()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _keep_worst(self, level: cython.int) -> cython.void:
        """An arc that the last failure leaves alone has the load of a smaller scenario."""
        arc: cython.int
        each: cython.int
        for arc in self.listed:
            load: cython.double = self.load[level * (self.lost + 1) + arc] + self.change[arc]
            if load > self.worst[arc]:
                self.worst[arc] = load
                for each in range(self.depth):
                    self.cause[arc * self.depth + each] = self.chosen[each]
        self._clear_change()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _record_singles(self, start: cython.int) -> cython.int:
        nodes: cython.size_t = self.node_trail.size()
        arcs: cython.size_t = self.arc_trail.size()
        rows: cython.int = self.targets.shape[0]
        element: cython.int
        row: cython.int
        arc: cython.int
        entry: cython.size_t
        self.is_full = (
            rows * cython.cast(cython.Py_ssize_t, self.down.size() + self.element_count) > self.most_records
        )
        if self.is_full:
            return 0
        self.first_record.assign(self.element_count * (rows + 1) + 1, 0)
        self.passing.assign(rows * self.down.size(), -1)
        self.changing.assign(rows * self.node_count, -1)
        self.first_clash.assign(self.element_count, -1)
        self.record_arc.clear()
        self.record_load.clear()
        self.listed_element.clear()
        self.next_listed.clear()
        for element in range(start, self.element_count):
            self.is_full = (
                cython.cast(cython.Py_ssize_t, self.record_arc.size() + self.next_listed.size())
                > self.most_records
            )
            if self.halt[0] or self.is_full:
                break
            self._count_down(element, 1)
            for row in range(rows):
                self._repair(row, element)
                for entry in range(self.log_arc.size()):
                    self.record_arc.push_back(self.log_arc[entry])
                    self.record_load.push_back(self.log_load[entry])
                self.first_record[element * (rows + 1) + row + 1] = self.record_arc.size()
                self._gather()
                self._index(element)
                self._undo(nodes, arcs)
            for arc in self.listed:
                self.record_arc.push_back(arc)
                self.record_load.push_back(self.change[arc])
            self.first_record[(element + 1) * (rows + 1)] = self.record_arc.size()
            self._clear_change()
            self._count_down(element, -1)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _prepend(self, element: cython.int, rest: cython.int) -> cython.int:
        self.listed_element.push_back(element)
        self.next_listed.push_back(rest)
        return self.next_listed.size() - 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _index(self, element: cython.int) -> cython.int:
        """Of the repair that was just made."""
        at: cython.Py_ssize_t = self.row * self.down.size()
        node: cython.int
        arc: cython.int
        for node in self.touched:
            self.passing[at + node] = self._prepend(element, self.passing[at + node])
        for node in self.changed:
            self.changing[self.nodes_at + node] = self._prepend(element, self.changing[self.nodes_at + node])
            for arc in range(self.first_out[node], self.first_out[node + 1]):
                if self.shares[self.arcs_at + arc]:
                    place: cython.Py_ssize_t = at + self.node_count + self.link[arc]
                    self.passing[place] = self._prepend(element, self.passing[place])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _find_clashes(self, element: cython.int) -> cython.int:
        """The later elements that may not add to the repair that was just made."""
        at: cython.Py_ssize_t = self.row * self.down.size()
        node: cython.int
        entry: cython.int
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            self._clash_with_list(element, self.passing[at + self.member[entry]])
            self._clash_with_holders(element, self.member[entry])
        for node in self.touched:
            self._clash_with_list(element, self.changing[self.nodes_at + node])
        for node in self.changed:
            self._clash_with_list(element, self.passing[at + node])
            for entry in range(self.first_out[node], self.first_out[node + 1]):
                if self.shares[self.arcs_at + entry]:
                    self._clash_with_holders(element, self.node_count + self.link[entry])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _clash_with_list(self, element: cython.int, entry: cython.int) -> cython.int:
        while entry >= 0 and self.listed_element[entry] > element:
            self._clash(self.listed_element[entry])
            entry = self.next_listed[entry]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _clash_with_holders(self, element: cython.int, place: cython.int) -> cython.int:
        entry: cython.int
        for entry in range(self.first_holder[place], self.first_holder[place + 1]):
            if self.holder[entry] > element:
                self._clash(self.holder[entry])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _clash(self, other: cython.int) -> cython.int:
        if self.first_clash[other] < 0 or self.clash_row[self.first_clash[other]] != self.row:
            self.next_clash.push_back(self.first_clash[other])
            self.first_clash[other] = self.clash_row.size()
            self.clash_row.push_back(self.row)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _add_record(self, record: cython.int, sign: cython.double) -> cython.int:
        entry: cython.int
        for entry in range(self.first_record[record], self.first_record[record + 1]):
            self._add(self.record_arc[entry], sign * self.record_load[entry])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try_last(self, level: cython.int, start: cython.int) -> cython.int:
        nodes: cython.size_t = self.node_trail.size()
        arcs: cython.size_t = self.arc_trail.size()
        rows: cython.int = self.targets.shape[0]
        element: cython.int
        for element in range(start, self.element_count):
            clash: cython.int = self.first_clash[element]
            self.first_clash[element] = -1
            if self.halt[0]:
                continue
            self.chosen[level] = element
            self._add_record(element * (rows + 1) + rows, 1)
            self._count_down(element, 1)
            while clash >= 0:
                self._add_record(element * (rows + 1) + self.clash_row[clash], -1)
                self._repair(self.clash_row[clash], element)
                self._gather()
                self._undo(nodes, arcs)
                clash = self.next_clash[clash]
            self._count_down(element, -1)
            self._keep_worst(level)
        self.clash_row.clear()
        self.next_clash.clear()
        return 0

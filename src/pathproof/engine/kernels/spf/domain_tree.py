"""The routes to one target across OSPF's areas or IS-IS's levels, hop by hop, while elements fail.

A vertex is a node in one region: an area, or a level. Within a region, every router takes the longest
prefix that is announced there, then the best kind of route, then the least metric. A key holds those three
in one number, so one run of Dijkstra's search from the announcers gives all of a region's tables. The regions
are done in turn: the target's own, the core (area 0, or level 2), and the others.

The support is a set of places that keeps every border as it is: its status, its keys and so what it
announces. While the support stands, keys can only rise, next hops can only be lost, and a failure off a
node's route changes nothing there, as within one area. Only a failure in the support has the tables made
again. A node whose traffic is dropped on some branch has that branch as its route, and an infinite length.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, floor
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import Doubles, Flags, Ints, IntsOut, least, pop, push
from cython.cimports.pathproof.engine.kernels.spf.routed_tree import RoutedTree

from pathproof.support.arrays import IntArray

# A key is RANK * (3 * the prefix's place among those that match + the kind of route) + the metric.
RANK = cython.declare(cython.double, 2.0**44)
OWN = cython.declare(cython.int, 0)
FROM_CORE = cython.declare(cython.int, 1)
PASSED_DOWN = cython.declare(cython.int, 2)
DEFAULT_KEY = cython.declare(cython.double, 3 * 34 * 2.0**44)
DISCARDS = cython.declare(cython.double, -1)
UNTRACED = cython.declare(cython.int, -2)
# The bits of `passes`, and of a border's status.
PASSES_OWN = cython.declare(cython.int, 1)
PASSES_CORE = cython.declare(cython.int, 2)
ANNOUNCES = cython.declare(cython.int, 1)
READS_ONLY_CORE = cython.declare(cython.int, 2)
GIVES_DEFAULT = cython.declare(cython.int, 4)
TAKES_DEFAULT = cython.declare(cython.int, 8)
# How a summary gets its metric.
GREATEST = cython.declare(cython.int, 0)
LEAST = cython.declare(cython.int, 1)
STATIC = cython.declare(cython.int, 3)


@cython.cclass
class DomainTree(RoutedTree):
    """Its fields are in domain_tree.pxd."""

    if TYPE_CHECKING:
        label: vector[float]
        own_key: vector[float]
        tunnel_metric: vector[float]
        reach: vector[float]
        old_label: vector[float]
        label_before: vector[float]
        shift: vector[float]
        is_stirred: vector[int]
        via: vector[int]
        is_unsettled: vector[int]
        is_support: vector[int]
        is_traced: vector[int]
        status: vector[int]
        came_by: vector[int]
        reached: vector[int]
        hops: vector[int]
        walk: vector[int]
        frames: vector[int]
        label_trail: vector[int]
        step_metric: Doubles
        is_lan: Flags

    def __init__(self, graph: Any) -> None:
        RoutedTree.__init__(self, graph)
        domain = graph.domain
        self.node_of, self.first_vertex, self.is_core = domain.node_of, domain.first_vertex, domain.is_core
        self.first_step, self.step_tail, self.step_head = (
            domain.first_step,
            domain.step_tail,
            domain.step_head,
        )
        self.step_arc, self.step_metric = domain.step_arc, domain.step_metric
        self.first_step_in, self.step_in = domain.steps_in.arrays
        self.borders, self.is_border, self.port_of = domain.borders, domain.is_border, domain.port_of
        self.own_vertex, self.core_vertex, self.area_of = (
            domain.own_vertex,
            domain.core_vertex,
            domain.area_of,
        )
        self.first_prefix, self.prefix = domain.prefixes.arrays
        self.passes, self.port_count = domain.passes.ravel(), domain.passes.shape[1]
        self.default_metric, self.has_core_address = domain.default_metric, domain.has_core_address
        self.tunnel_ends, self.is_transit, self.is_lan = domain.tunnel_ends, domain.is_transit, domain.is_lan
        summaries = domain.summaries
        self.first_summary, self.summary_border = summaries.first_of_prefix, summaries.border
        self.summary_vertex, self.summary_rule = summaries.vertex, summaries.rule
        self.summary_metric, self.first_component = summaries.metric, summaries.first_component
        self.first_attachment, self.attachment_vertex = (
            summaries.first_attachment,
            summaries.attachment_vertex,
        )
        self.attachment_step, self.attachment_metric = summaries.attachment_step, summaries.attachment_metric
        self.is_ospf, self.is_standard = domain.is_ospf, domain.is_standard
        self.default_needs_core, self.attached_needs_area = (
            domain.default_needs_core,
            domain.attached_needs_area,
        )
        self.zone, self.zone_of_link = domain.zone, domain.zone_of_link
        self.vertex_count, self.may_mend = self.node_of.shape[0], True
        self.via.resize(self.vertex_count)
        self.is_unsettled.resize(self.vertex_count)
        self.reach.assign(self.vertex_count, INFINITY)
        self.came_by.resize(self.vertex_count)
        self.is_support.resize(self.down.size())
        self.status.resize(self.node_count)
        self.own_key.resize(self.node_count)
        self.tunnel_metric.resize(self.tunnel_ends.shape[0])

    def build_tree(self, target: cython.int, failed: Ints, radius: cython.double = INFINITY) -> None:
        """No radius is of use, since a metric says nothing of a length."""
        place: cython.int
        with cython.nogil:
            self.down.assign(self.down.size(), 0)
            for place in range(failed.shape[0]):
                self._count_down(failed[place], 1)
            self.start(target)

    def drops(self, sources: Ints, first_failed: Ints, failed: Ints) -> tuple[IntArray, IntArray]:
        """For each source with its own set of elements down: the node that drops its traffic, or -1; and
        why: 0 for no route, 1 for a summary of its own, and 2 for a loop."""
        nodes: IntsOut = np.full(sources.shape[0], -1, np.int32)
        causes: IntsOut = np.zeros(sources.shape[0], np.int32)
        pair: cython.int
        place: cython.int
        with cython.nogil:
            for pair in range(sources.shape[0]):
                if pair == 0 or not self._fail_alike(first_failed, failed, pair):
                    for place in range(first_failed[pair], first_failed[pair + 1]):
                        self.fail(failed[place])
                node: cython.int = sources[pair]
                if self.distance[node] == INFINITY and not (self.down[node] or self.down[self.target]):
                    while self.parent[node] >= 0:
                        node = self.head[self.parent[node]]
                    nodes[pair] = node
                    causes[pair] = self.label[self.vertex_count + self.first_vertex[node]] == DISCARDS
                    causes[pair] += 2 * (self.push_hops(node) > 0)
                    self.hops.clear()
                if pair + 1 == sources.shape[0] or not self._fail_alike(first_failed, failed, pair + 1):
                    for place in range(first_failed[pair], first_failed[pair + 1]):
                        self.restore(failed[place], 0)
        return np.asarray(nodes), np.asarray(causes)

    def start(self, target: cython.int) -> cython.int:
        """With whatever is counted as down."""
        self.target, self.first_support = target, 0
        self.support.clear()
        self.is_support.assign(self.down.size(), 0)
        self.distance.assign(self.node_count, INFINITY)
        self.longest.assign(self.node_count, INFINITY)
        self.parent.assign(self.node_count, -1)
        self.is_open.resize(self.node_count)
        self.is_stirred.assign(self.vertex_count, True)
        self.had_loop = False
        self._fill_tables()
        return self._forward_all()

    def fail(self, element: cython.int) -> cython.int:
        start: cython.int = self.trail.size()
        is_local: cython.bint = True
        entry: cython.int
        self.frames.push_back(start)
        self.frames.push_back(self.label_trail.size())
        self.frames.push_back(self.first_support)
        self.frames.push_back(self.support.size())
        self._count_down(element, 1)
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            if self.is_support[self.member[entry]]:
                is_local = False
        if not is_local:
            self._fill_again(element)
            if not self._are_borders_as_before():
                self._forward_again()
                return start
            self.label.swap(self.label_before)
        self._repair(element, start)
        if self.has_loop:  # which must join the support
            self._fill_again(element)
            self._forward_again()
        return start

    def restore(self, element: cython.int, start: cython.int) -> cython.void:
        """Takes back the last failure, whatever `start` is."""
        frame: cython.int = self.frames.size() - 4
        RoutedTree.restore(self, element, self.frames[frame])
        while cython.cast(cython.int, self.label_trail.size()) > self.frames[frame + 1]:
            self.label[self.label_trail.back()] = self.old_label.back()
            self.label_trail.pop_back()
            self.old_label.pop_back()
        if self.first_support != self.frames[frame + 2]:
            self._flag_support(False)
            self.first_support = self.frames[frame + 2]
            self.support.resize(self.frames[frame + 3])
            self._flag_support(True)
        self.frames.resize(frame)

    def push_hops(self, node: cython.int) -> cython.int:
        """Put the arcs to a node's next hops on `hops`, and return how many they are."""
        count: cython.int = 0
        vertex: cython.int
        step: cython.int
        if node == self.target or self.down[node]:
            return 0
        for vertex in range(self.first_vertex[node], self.first_vertex[node + 1]):
            key: cython.double = self.label[vertex + self.vertex_count * self.is_border[node]]
            if 0 <= key < INFINITY:
                for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
                    if self._key_by(step) == key or self._kept_key(step) == key:
                        self.hops.push_back(self.step_arc[step])
                        count += 1
        return count

    def _repair(self, element: cython.int, start: cython.int) -> cython.int:
        """The nodes whose routes were hit. Borders among them keep their keys."""
        entry: cython.int
        step: cython.int
        vertex: cython.int
        node: cython.int
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            node = self.member[entry]
            if node >= self.node_count:
                node = self.first_hit(node)
            if node >= 0:
                self._clear_node(node)
        end: cython.int = self._clear_behind(start)
        for entry in range(start, end):
            node = self.trail[entry]
            if not self.is_border[node]:
                vertex = self.first_vertex[node]
                self._keep_label(vertex, self.label[vertex])
                self.label[vertex], self.is_unsettled[vertex] = INFINITY, self.is_open[node]
        for entry in range(start, end):
            vertex = self.first_vertex[self.trail[entry]]
            if self.is_unsettled[vertex]:
                for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
                    self._lower(vertex, self._key_by(step), step)
        self._flood()
        self.has_loop = False
        for entry in range(start, end):
            self.is_unsettled[self.first_vertex[self.trail[entry]]] = False
        for entry in range(start, end):
            self._forward(self.trail[entry], False)
        return 0

    def _fill_again(self, element: cython.int) -> cython.int:
        """New tables and a new support, with the old tables in `label_before`."""
        entry: cython.int
        vertex: cython.int
        self._flag_support(False)
        self.first_support = self.support.size()
        self.label.swap(self.label_before)
        self.is_stirred.assign(self.vertex_count, False)
        for entry in range(self.first_member[element], self.first_member[element + 1]):
            place: cython.int = self.member[entry]
            if place >= self.node_count:
                self.is_stirred[self.zone_of_link[place - self.node_count]] = True
                continue
            for vertex in range(self.first_vertex[place], self.first_vertex[place + 1]):
                self.is_stirred[self.zone[vertex]] = True
        return self._fill_tables()

    def _are_borders_as_before(self) -> cython.bint:
        """Then the failure acts as one outside the support does."""
        entry: cython.int
        vertex: cython.int
        if self.had_loop or self.tunnel_ends.shape[0] or self.down[self.target]:
            return False
        for entry in range(self.borders.shape[0]):
            border: cython.int = self.borders[entry]
            for vertex in range(self.first_vertex[border], self.first_vertex[border + 1]):
                used: cython.int = self.vertex_count + vertex
                offered: cython.int = self.vertex_count + used
                if (
                    self.label[vertex] != self.label_before[vertex]
                    or self.label[used] != self.label_before[used]
                    or self.label[offered] != self.label_before[offered]
                ):
                    return False
        return True

    def _forward_again(self) -> cython.int:
        """Only what comes out otherwise stays on the trails."""
        kept: cython.int = self.trail.size()
        first: cython.int = kept
        entry: cython.int
        for entry in range(cython.cast(cython.int, self.label.size())):
            if self.label[entry] != self.label_before[entry]:
                self._keep_label(entry, self.label_before[entry])
        for entry in range(self.node_count):
            self._clear_node(entry)
        self._forward_all()
        for entry in range(first, first + self.node_count):
            node: cython.int = entry - first
            if (
                self.distance[node] != self.old_distance[entry]
                or self.longest[node] != self.old_longest[entry]
                or self.parent[node] != self.old_parent[entry]
            ):
                self.trail[kept], self.old_parent[kept] = node, self.old_parent[entry]
                self.old_distance[kept], self.old_longest[kept] = (
                    self.old_distance[entry],
                    self.old_longest[entry],
                )
                kept += 1
        self.trail.resize(kept)
        self.old_parent.resize(kept)
        self.old_distance.resize(kept)
        self.old_longest.resize(kept)
        return 0

    def _keep_label(self, entry: cython.int, old: cython.double) -> cython.int:
        self.label_trail.push_back(entry)
        self.old_label.push_back(old)
        return 0

    def _flag_support(self, flag: cython.bint) -> cython.void:
        entry: cython.int
        for entry in range(self.first_support, cython.cast(cython.int, self.support.size())):
            self.is_support[self.support[entry]] = flag

    def _support(self, place: cython.int) -> cython.int:
        if not self.is_support[place]:
            self.is_support[place] = True
            self.support.push_back(place)
        return 0

    def _support_arc(self, arc: cython.int) -> cython.int:
        self._support(self.node_count + self.link[arc])
        self._support(self.tail[arc])
        return self._support(self.head[arc])

    def _is_up(self, step: cython.int) -> cython.bint:
        arc: cython.int = self.step_arc[step]
        return not (self.down[self.node_count + self.link[arc]] or self.down[self.head[arc]])

    def _key_by(self, step: cython.int) -> cython.double:
        arc: cython.int = self.step_arc[step]
        head: cython.int = self.head[arc]
        if self.down[self.node_count + self.link[arc]] or not (
            self.carries_transit[head] or head == self.target
        ):
            return INFINITY
        metric: cython.double = self.step_metric[step]
        return metric + self.label[self.step_head[step]]

    def _lower(self, vertex: cython.int, key: cython.double, step: cython.int) -> cython.int:
        if key < self.label[vertex]:
            self.label[vertex], self.via[vertex] = key, step
            push(self.heap, key, vertex)
        return 0

    def _flood(self) -> cython.int:
        """Dijkstra's search, backwards, among the unsettled vertices."""
        entry: cython.int
        while not self.heap.empty():
            key: cython.double = least(self.heap)
            vertex: cython.int = pop(self.heap)
            node: cython.int = self.node_of[vertex]
            if key != self.label[vertex] or not (self.carries_transit[node] or node == self.target):
                continue
            for entry in range(self.first_step_in[vertex], self.first_step_in[vertex + 1]):
                step: cython.int = self.step_in[entry]
                tail: cython.int = self.step_tail[step]
                if (
                    self.is_unsettled[tail]
                    and not self.down[self.node_count + self.link[self.step_arc[step]]]
                ):
                    self._lower(tail, key + self.step_metric[step], step)
            if self.is_border[node] and self.is_core[vertex]:
                for entry in range(self.tunnel_ends.shape[0]):
                    if self.node_of[self.tunnel_ends[entry ^ 1]] == node:
                        near: cython.int = self.first_vertex[self.node_of[self.tunnel_ends[entry]]]
                        self._lower(near, key + self.tunnel_metric[entry], -1)
        return 0

    def _scan(self, start: cython.int) -> cython.int:
        """Dijkstra's search forwards within a region, into `reach`."""
        vertex: cython.int
        step: cython.int
        for vertex in self.reached:
            self.reach[vertex] = INFINITY
        self.reached.clear()
        if self.down[self.node_of[start]]:
            return 0
        self.reach[start], self.came_by[start] = 0, -1
        push(self.heap, 0, start)
        while not self.heap.empty():
            metric: cython.double = least(self.heap)
            vertex = pop(self.heap)
            if metric != self.reach[vertex]:
                continue
            self.reached.push_back(vertex)
            if vertex == start or self.carries_transit[self.node_of[vertex]]:
                for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
                    head: cython.int = self.step_head[step]
                    if metric + self.step_metric[step] < self.reach[head] and self._is_up(step):
                        self.reach[head], self.came_by[head] = metric + self.step_metric[step], step
                        push(self.heap, self.reach[head], head)
        return 0

    def _support_scanned(self, vertex: cython.int) -> cython.int:
        """The way there in the last scan, as far as no earlier call has gone it."""
        while self.came_by[vertex] >= 0:
            step: cython.int = self.came_by[vertex]
            self._support_arc(self.step_arc[step])
            self.came_by[vertex] = -1
            vertex = self.step_tail[step]
        return 0

    def _fill_tables(self) -> cython.int:
        entry: cython.int
        vertex: cython.int
        # Each vertex's key; that by which a border sends into it; what it offers there; and `_kept_key`.
        self.label.assign(
            3 * self.vertex_count + self.step_arc.shape[0] * (self.tunnel_ends.shape[0] > 0), INFINITY
        )
        self._support(self.target)
        for entry in range(self.tunnel_ends.shape[0]):
            self._scan(self.tunnel_ends[entry])
            self.tunnel_metric[entry] = self.reach[self.tunnel_ends[entry ^ 1]]
            if self.tunnel_metric[entry] < INFINITY:
                self._support_scanned(self.tunnel_ends[entry ^ 1])
        for entry in range(self.borders.shape[0]):
            self._find_status(self.borders[entry])
        if self.down[self.target]:
            return 0
        for vertex in range(self.vertex_count):
            self.is_unsettled[vertex] = not self.down[self.node_of[vertex]]
        self.own_key.assign(self.node_count, INFINITY)
        # The shortest prefix goes first, since a border may pass that on although it has a longer one.
        for entry in range(self.first_prefix[self.target + 1] - self.first_prefix[self.target] - 1, -1, -1):
            if entry:
                self._announce_summaries(entry)
            else:
                self._announce_loopback()
            self._announce_into_others(True)
            if entry:
                self._support_announcements(entry)
            self._announce_into_others(False)
        self._flood_zones()
        self.is_unsettled.assign(self.vertex_count, False)
        self.is_traced.assign(self.vertex_count, False)
        for entry in range(self.borders.shape[0]):
            self._choose(self.borders[entry])
        return 0

    def _find_status(self, border: cython.int) -> cython.int:
        core: cython.int = self.first_vertex[border]
        has_interface: cython.bint = self.has_core_address[border]
        has_neighbour: cython.bint = False
        entry: cython.int
        self.status[border] = 0
        if self.down[border]:
            return 0
        self._support(border)
        if self.is_core[core]:
            has_neighbour = self._has_neighbour(core) > 0
            for entry in range(self.tunnel_ends.shape[0]):
                if self.node_of[self.tunnel_ends[entry]] == border and self.tunnel_metric[entry] < INFINITY:
                    has_neighbour = True
            if has_neighbour or self._has_interface(core):
                has_interface = True
        if not self.is_ospf:
            if has_neighbour and self.attached_needs_area:
                has_neighbour = self._reaches_another_area(core) > 0
            self.status[border] = ANNOUNCES | (GIVES_DEFAULT if has_neighbour else TAKES_DEFAULT)
        else:
            is_abr: cython.bint = has_interface
            if self.is_standard:
                areas: cython.int = has_interface
                for entry in range(core + self.is_core[core], self.first_vertex[border + 1]):
                    is_attached: cython.bint = self._has_interface(entry) > 0
                    areas += is_attached or entry == self.own_vertex[border]
                is_abr = areas > 1
            self.status[border] = ANNOUNCES if is_abr else TAKES_DEFAULT
            if is_abr and (has_neighbour or self.is_standard):
                self.status[border] |= READS_ONLY_CORE
            if is_abr and (has_neighbour or not self.default_needs_core):
                self.status[border] |= GIVES_DEFAULT
        if not (self.carries_transit[border] or border == self.target):
            self.status[border] &= READS_ONLY_CORE | TAKES_DEFAULT
        return 0

    def _has_interface(self, vertex: cython.int) -> cython.int:
        step: cython.int
        for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
            if self._is_up(step):
                self._support_arc(self.step_arc[step])
                return 1
        return 0

    def _has_neighbour(self, vertex: cython.int) -> cython.int:
        step: cython.int
        onward: cython.int
        for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
            head: cython.int = self.step_head[step]
            if not self._is_up(step):
                continue
            if not self.is_lan[self.node_of[head]]:
                self._support_arc(self.step_arc[step])
                return 1
            for onward in range(self.first_step[head], self.first_step[head + 1]):
                if self.step_head[onward] != vertex and self._is_up(onward):
                    self._support_arc(self.step_arc[step])
                    self._support_arc(self.step_arc[onward])
                    return 1
        return 0

    def _reaches_another_area(self, core: cython.int) -> cython.int:
        vertex: cython.int
        self._scan(core)
        for vertex in self.reached:
            node: cython.int = self.node_of[vertex]
            if self.area_of[node] != self.area_of[self.node_of[core]] and not self.is_lan[node]:
                self._support_scanned(vertex)
                return 1
        return 0

    def _summary_metric(self, summary: cython.int) -> cython.double:
        """After a scan from its border. Infinite if it is withdrawn, since the border reaches none of it."""
        rule: cython.int = self.summary_rule[summary]
        chosen: cython.double = INFINITY
        component: cython.int
        for component in range(self.first_component[summary], self.first_component[summary + 1]):
            entry: cython.int = self._nearest_attachment(component)
            if entry >= 0:
                metric: cython.double = (
                    self.reach[self.attachment_vertex[entry]] + self.attachment_metric[entry]
                )
                if chosen == INFINITY or (metric > chosen if rule == GREATEST else metric < chosen):
                    chosen = metric
        return chosen

    def _nearest_attachment(self, component: cython.int) -> cython.int:
        nearest: cython.int = -1
        best: cython.double = INFINITY
        entry: cython.int
        for entry in range(self.first_attachment[component], self.first_attachment[component + 1]):
            metric: cython.double = self.reach[self.attachment_vertex[entry]] + self.attachment_metric[entry]
            if metric < best and (
                self.attachment_step[entry] < 0 or self._is_up(self.attachment_step[entry])
            ):
                nearest, best = entry, metric
        return nearest

    def _support_summary(self, summary: cython.int, chosen: cython.double) -> cython.int:
        """Any component can become the farthest, but the nearest one stays so."""
        component: cython.int
        for component in range(self.first_component[summary], self.first_component[summary + 1]):
            entry: cython.int = self._nearest_attachment(component)
            if entry < 0:
                continue
            is_chosen: cython.bint = (
                self.reach[self.attachment_vertex[entry]] + self.attachment_metric[entry] == chosen
            )
            if is_chosen or self.summary_rule[summary] == GREATEST:
                self._support_scanned(self.attachment_vertex[entry])
                if self.attachment_step[entry] >= 0:
                    self._support_arc(self.step_arc[self.attachment_step[entry]])
                if self.summary_rule[summary] != GREATEST:
                    break
        return 0

    def _offer_to(
        self, vertex: cython.int, key: cython.double, bit: cython.int, kind: cython.int
    ) -> cython.int:
        """A border announces a route of its table in one region, if it passes that prefix there."""
        if key < INFINITY and self.status[self.node_of[vertex]] & ANNOUNCES:
            place: cython.int = cython.cast(cython.int, key / (3 * RANK))
            prefix: cython.Py_ssize_t = self.prefix[self.first_prefix[self.target] + place]
            if self.passes[prefix * self.port_count + self.port_of[vertex]] & bit:
                self._announce(vertex, self._metric_of(key) + (3 * place + kind) * RANK)
        return 0

    def _announce(self, vertex: cython.int, key: cython.double) -> cython.int:
        """Nothing is passed on from a zone, so what is offered there can wait."""
        offered: cython.int = 2 * self.vertex_count + vertex
        if self.is_core[vertex] or self.is_transit[vertex]:
            self._lower(vertex, key, -1)
        elif key < self.label[offered]:
            self.label[offered] = key
        return 0

    def _flood_zones(self) -> cython.int:
        """A zone is a connected area. If nothing failed there and all offers moved alike, so did its keys."""
        entry: cython.int
        vertex: cython.int
        zone: cython.int
        first: cython.int = 2 * self.vertex_count
        self.shift.assign(self.vertex_count, INFINITY)
        if self.own_vertex[self.target] >= 0:
            self.is_stirred[self.zone[self.own_vertex[self.target]]] = True
        for entry in range(self.borders.shape[0]):
            for vertex in range(
                self.first_vertex[self.borders[entry]], self.first_vertex[self.borders[entry] + 1]
            ):
                zone = self.zone[vertex]
                if self.is_stirred[zone] or self.is_core[vertex] or self.is_transit[vertex]:
                    self.is_stirred[zone] = True
                    continue
                new: cython.double = self.label[first + vertex]
                old: cython.double = self.label_before[first + vertex]
                if new == INFINITY or old == INFINITY:
                    self.is_stirred[zone] = new != old
                else:
                    self.is_stirred[zone] = self.shift[zone] != INFINITY and self.shift[zone] != new - old
                    self.shift[zone] = new - old
        for vertex in range(self.vertex_count):
            zone = self.zone[vertex]
            if self.is_stirred[zone]:
                self._lower(vertex, self.label[first + vertex], -1)
            elif self.shift[zone] != INFINITY:
                self.label[vertex], self.via[vertex] = self.label_before[vertex] + self.shift[zone], UNTRACED
        return self._flood()

    def _metric_of(self, key: cython.double) -> cython.double:
        return key - floor(key / RANK) * RANK

    def _announce_own(self, border: cython.int, key: cython.double) -> cython.int:
        vertex: cython.int
        for vertex in range(self.first_vertex[border], self.first_vertex[border + 1]):
            self._offer_to(vertex, key, PASSES_OWN, FROM_CORE if self.is_core[vertex] else PASSED_DOWN)
        return 0

    def _announce_loopback(self) -> cython.int:
        """In its own region, and by that region's borders in their others. `own_key` has each one's best."""
        entry: cython.int
        vertex: cython.int
        if self.own_vertex[self.target] >= 0:
            self._lower(self.own_vertex[self.target], 0, -1)
            self._flood()
        for entry in range(self.borders.shape[0]):
            border: cython.int = self.borders[entry]
            for vertex in range(self.first_vertex[border], self.first_vertex[border + 1]):
                if self.label[vertex] < RANK:
                    self.own_key[border] = self.label[vertex]
                    self._announce_own(border, self.label[vertex])
        if self.core_vertex[self.target] >= 0:
            self._lower(self.core_vertex[self.target], FROM_CORE * RANK, -1)
        return self._flood()

    def _announce_summaries(self, place: cython.int) -> cython.int:
        """Those with one of the prefixes that cover the target."""
        prefix: cython.int = self.prefix[self.first_prefix[self.target] + place]
        summary: cython.int
        for summary in range(self.first_summary[prefix], self.first_summary[prefix + 1]):
            border: cython.int = self.summary_border[summary]
            if not self.status[border] & ANNOUNCES:
                continue
            key: cython.double = self.summary_metric[summary]
            if self.summary_rule[summary] != STATIC:
                self._flood()  # a scan needs the heap, and keys that are flooded early are only lowered
                self._scan(self.summary_vertex[summary])
                found: cython.double = self._summary_metric(summary)
                self._support_summary(summary, found)
                if found == INFINITY or self.summary_rule[summary] <= LEAST:
                    key = found
            key += 3 * place * RANK
            self._announce_own(border, key)
            if key < self.own_key[border]:
                self.own_key[border] = key
        return self._flood()

    def _support_announcements(self, place: cython.int) -> cython.int:
        """The borders' routes for a summary's prefix, before longer prefixes replace them."""
        entry: cython.int
        vertex: cython.int
        step: cython.int
        self.is_traced.assign(self.vertex_count, False)
        for entry in range(self.borders.shape[0]):
            border: cython.int = self.borders[entry]
            self._support_key(self.first_vertex[border])
            if floor(self.label[self.first_vertex[border]] / (3 * RANK)) != place:
                continue
            for vertex in range(self.first_vertex[border], self.first_vertex[border + 1]):
                if self.is_transit[vertex]:
                    for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
                        self.label[3 * self.vertex_count + step] = self._key_by(step)
                        if self._key_by(step) < INFINITY:
                            self._support_arc(self.step_arc[step])
                            self._support_key(self.step_head[step])
        return 0

    def _kept_key(self, step: cython.int) -> cython.double:
        """Of a step into a transit area, for the prefix that the border has in the core."""
        return self.label[3 * self.vertex_count + step] if self.tunnel_ends.shape[0] else INFINITY

    def _core_key(self, border: cython.int) -> cython.double:
        """Its route through the core, unless it has a better one of its own."""
        core: cython.int = self.first_vertex[border]
        if self.is_core[core] and (self.label[core] < RANK or self.label[core] < self.own_key[border]):
            return self.label[core]
        return INFINITY

    def _shortcut(self, vertex: cython.int, key: cython.double) -> cython.double:
        """The key of the way through a transit area, if that is no worse than the core's (RFC 2328, 16.3)."""
        best: cython.double = INFINITY
        step: cython.int
        if self.is_transit[vertex] and key < INFINITY:
            for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
                own: cython.double = self._key_by(step) if key < 3 * RANK else self._kept_key(step)
                best = min(best, own)
        is_same_prefix: cython.bint = best < INFINITY and floor(best / (3 * RANK)) == floor(key / (3 * RANK))
        if is_same_prefix and self._metric_of(best) <= self._metric_of(key):
            return best
        return INFINITY

    def _with_shortcuts(self, border: cython.int) -> cython.double:
        key: cython.double = self._core_key(border)
        vertex: cython.int
        for vertex in range(self.first_vertex[border], self.first_vertex[border + 1]):
            through: cython.double = self._shortcut(vertex, key)
            if through < INFINITY:
                key += self._metric_of(through) - self._metric_of(key)
        return key

    def _announce_into_others(self, is_transit: cython.bint) -> cython.int:
        entry: cython.int
        vertex: cython.int
        for entry in range(self.borders.shape[0]):
            border: cython.int = self.borders[entry]
            key: cython.double = self._core_key(border) if is_transit else self._with_shortcuts(border)
            for vertex in range(self.first_vertex[border], self.first_vertex[border + 1]):
                if not self.is_core[vertex] and self.is_transit[vertex] == is_transit:
                    self._offer_to(vertex, key, PASSES_CORE, PASSED_DOWN)
                    if self.status[border] & GIVES_DEFAULT:
                        self._announce(vertex, DEFAULT_KEY + self.default_metric[vertex])
        return self._flood()

    def _choose(self, border: cython.int) -> cython.int:
        """Which of its regions a border sends into, and what keeps its keys as they are."""
        first: cython.int = self.first_vertex[border]
        last: cython.int = self.first_vertex[border + 1]
        best: cython.double = INFINITY
        vertex: cython.int
        for vertex in range(first, last):
            if self._may_read(vertex) and self.label[vertex] < best:
                best = self.label[vertex]
        if RANK <= self.own_key[border] <= best and self.own_key[border] < INFINITY:
            self.label[self.vertex_count + first], best = DISCARDS, INFINITY
        improved: cython.double = self._with_shortcuts(border) if best == self._core_key(border) else best
        for vertex in range(first, last):
            self._support_key(vertex)
            if (
                best < INFINITY
                and best == self._core_key(border)
                and self._shortcut(vertex, improved) < INFINITY
            ):
                self.label[self.vertex_count + vertex] = self._shortcut(vertex, improved)
                self._support_steps(vertex)
            elif best < INFINITY and self.label[vertex] == improved and self._may_read(vertex):
                self.label[self.vertex_count + vertex] = improved
        return 0

    def _may_read(self, vertex: cython.int) -> cython.bint:
        status: cython.int = self.status[self.node_of[vertex]]
        if self.label[vertex] >= DEFAULT_KEY:
            return status & TAKES_DEFAULT != 0
        return self.label[vertex] < RANK or self.is_core[vertex] or not status & READS_ONLY_CORE

    def _support_steps(self, vertex: cython.int) -> cython.int:
        """A shortcut's next hops, which need not be those of the vertex's own key."""
        step: cython.int
        for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
            if self._key_by(step) == self.label[self.vertex_count + vertex]:
                self._support_arc(self.step_arc[step])
                return self._support_key(self.step_head[step])
        return 0

    def _step_on(self, vertex: cython.int) -> cython.int:
        step: cython.int
        if self.via[vertex] == UNTRACED:
            self.via[vertex] = -1
            if self.label[vertex] != self.label[2 * self.vertex_count + vertex]:
                for step in range(self.first_step[vertex], self.first_step[vertex + 1]):
                    if self._key_by(step) == self.label[vertex]:
                        self.via[vertex] = step
        return self.via[vertex]

    def _support_key(self, vertex: cython.int) -> cython.int:
        while self.label[vertex] < INFINITY and not self.is_traced[vertex] and self._step_on(vertex) >= 0:
            self.is_traced[vertex] = True
            self._support_arc(self.step_arc[self.via[vertex]])
            vertex = self.step_head[self.via[vertex]]
        return 0

    def _forward_all(self) -> cython.int:
        node: cython.int
        for node in range(self.node_count):
            self.is_open[node] = not self.down[node]
        for node in range(self.node_count):
            self._forward(node, True)
        self.has_loop = False
        return 0

    def _forward(self, node: cython.int, supports_loops: cython.bint) -> cython.int:
        """The longest of an open node's branches, or one that is dropped. Here `is_open` is 2 on the way."""
        if self.is_open[node] != 1:
            return 0
        first: cython.int = self.hops.size()
        count: cython.int = self.push_hops(node)
        entry: cython.int
        arc: cython.int
        is_dropped: cython.bint = count == 0 and node != self.target
        self.is_open[node], self.longest[node] = 2, 0
        for entry in range(first, first + count):
            arc = self.hops[entry]
            head: cython.int = self.head[arc]
            self.walk.push_back(arc)
            if self.is_open[head] == 2:
                self.parent[node], is_dropped = -1, True
                self.has_loop = self.had_loop = True
                if supports_loops:
                    self._support_walk()
            else:
                self._forward(head, supports_loops)
                is_dropped = self.distance[head] == INFINITY
                length: cython.double = self.length[arc] + self.longest[head]
                if is_dropped or entry == first or length > self.longest[node]:
                    self.longest[node], self.parent[node] = length, arc
            self.walk.pop_back()
            if is_dropped:
                break
        self.hops.resize(first)
        self.is_open[node] = 0
        if is_dropped:
            self.longest[node] = INFINITY
        else:
            self.distance[node] = self._table_metric(node)
        return 0

    def _support_walk(self) -> cython.int:
        arc: cython.int
        for arc in self.walk:
            self._support_arc(arc)
        return 0

    def _table_metric(self, node: cython.int) -> cython.double:
        vertex: cython.int
        for vertex in range(self.first_vertex[node], self.first_vertex[node + 1]):
            key: cython.double = self.label[vertex + self.vertex_count * self.is_border[node]]
            if key < INFINITY and node != self.target:
                return self._metric_of(key)
        return 0

"""Other metrics, tried on some scenarios: what they do to loads and to pairs.

A knob is the one or two arcs that get a metric together. A setting gives each knob a whole number, or 0 for
today's metrics. The rows of `Flows` come in blocks, one for each scenario. The first blocks carry the
traffic, and the others are judged by their pairs' limits and by the rules for routes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    DoublesOut,
    Flags,
    Ints,
    pop,
    push,
    to_doubles,
    to_ints,
)
from cython.cimports.pathproof.engine.kernels.spf.flows import Flows

from pathproof.support.arrays import FloatArray, IntArray

# What can be wrong with a node's routes, as bits.
USES_COSTED_OUT = cython.declare(cython.int, 1)
TOO_FAR = cython.declare(cython.int, 2)


@cython.cclass
class Trial(Flows):
    """A fault is a broken pair in one row, or a rule that a route keeps today and now does not."""

    if TYPE_CHECKING:
        first_row: Ints
        first_failed: Ints
        failed: Ints
        loaded_blocks: int
        first_arc: Ints
        arc_of_knob: Ints
        today: Doubles
        new_metric: DoublesOut
        step: float
        inverse_capacity: Doubles
        length: Doubles
        is_costed_out: Flags
        longest_route: float
        pairs_at: Ints
        first_pair: Ints
        limit: Doubles
        weight: Doubles
        setting: vector[int]
        change_count: int
        load: vector[float]
        longest: vector[float]
        flaws: vector[int]
        flaws_today: vector[int]
        break_count: vector[int]
        row_faults: vector[int]
        breaks: int
        misroutes: int
        judged_trail: vector[int]
        old_longest: vector[float]
        old_flaws: vector[int]
        work: int

    def __init__(self, model: Any, halt: Flags) -> None:
        """The graph has the metrics of the model's setting, in an array that is written to.

        The rules that routes must go on keeping are those that they keep at that setting.
        """
        Flows.__init__(self, model, halt)
        self.first_row, self.loaded_blocks = model.first_row, model.loaded_blocks
        self.first_failed, self.failed = model.scenarios.arrays
        self.first_arc, self.arc_of_knob = model.knobs.arrays
        self.new_metric, self.today, self.step = model.graph.metric, model.today, model.step
        self.inverse_capacity, self.length = model.inverse_capacity, model.graph.length
        self.is_costed_out, self.longest_route = model.is_costed_out, model.longest_route
        self.pairs_at, self.first_pair = model.pairs_at, model.first_pair
        self.limit, self.weight = model.limits, model.weights
        start: Ints = model.setting
        block: cython.int
        knob: cython.int
        with cython.nogil:
            self.setting.assign(start.shape[0], 0)
            for knob in range(start.shape[0]):
                self._note_setting(knob, self._normal(knob, start[knob]))
            self.longest.assign(self.distance.size(), -1)
            self.flaws.assign(self.distance.size(), 0)
            self.flaws_today.assign(self.distance.size(), USES_COSTED_OUT | TOO_FAR)
            self.break_count.assign(self.limit.shape[0], 0)
            self.row_faults.assign(self.targets.shape[0], 0)
            for block in range(self.first_row.shape[0] - 1):
                if not self.halt[0]:
                    self._start_block(block)
            self.flaws_today = self.flaws
            self._sum_loads()

    def move_to(self, setting: Ints) -> None:
        knob: cython.int
        with cython.nogil:
            for knob in range(setting.shape[0]):
                if setting[knob] != self.setting[knob] and not self.halt[0]:
                    self._turn(knob, setting[knob])
                    self._commit()
            self._sum_loads()

    def present_setting(self) -> IntArray:
        return to_ints(self.setting)

    def outcome(self) -> tuple[float, int]:
        """The value in these scenarios, and the count of the faults that are not allowed."""
        return self._value(), self._violations()

    def block_loads(self) -> FloatArray:
        return to_doubles(self.load).reshape(self.loaded_blocks, self.lost)

    def routes(self, row: cython.int) -> tuple[FloatArray, IntArray, FloatArray]:
        """Each node's metric to the row's target, and each arc's share of next hops and its load."""
        metrics, loads = cython.declare(vector[cython.double]), cython.declare(vector[cython.double])
        shares = cython.declare(vector[cython.int])
        each: cython.int
        self._select(row)
        for each in range(self.node_count):
            metrics.push_back(self.distance[self.nodes_at + each])
        for each in range(self.lost):
            shares.push_back(self.shares[self.arcs_at + each])
            loads.push_back(self._flow(each))
        return to_doubles(metrics), to_ints(shares), to_doubles(loads)

    def faults(self) -> IntArray:
        """Each as its row, its node, and its pair, or else -1 for a costed-out link and -2 for too far."""
        found = cython.declare(vector[cython.int])
        row: cython.int
        node: cython.int
        pair: cython.int
        for row in range(self.targets.shape[0]):
            for node in range(self.node_count if self.row_faults[row] else 0):
                at: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, row) * self.node_count + node
                first: cython.int = self.pairs_at[row] + node
                for pair in range(self.first_pair[first], self.first_pair[first + 1]):
                    if self.longest[at] > self.limit[pair]:
                        found.push_back(row)
                        found.push_back(node)
                        found.push_back(pair)
                if self.flaws[at] & ~self.flaws_today[at]:
                    found.push_back(row)
                    found.push_back(node)
                    pair = -1 if self.flaws[at] & ~self.flaws_today[at] & USES_COSTED_OUT else -2
                    found.push_back(pair)
        return to_ints(found).reshape(-1, 3)

    def _start_block(self, block: cython.int) -> cython.int:
        entry: cython.int
        row: cython.int
        node: cython.int
        for entry in range(self.first_failed[block], self.first_failed[block + 1]):
            self._count_down(self.failed[entry], 1)
            for row in range(self.first_row[block], self.first_row[block + 1]):
                self._repair(row, self.failed[entry])
                self._commit()
        if block >= self.loaded_blocks:
            for row in range(self.first_row[block], self.first_row[block + 1]):
                self._select(row)
                for node in range(self.node_count):
                    if not (self.down[node] or self.down[self.target]):
                        self.changed.push_back(node)
                self._judge()
                self._commit()
        self._fail_block(block, -1)
        return 0

    def _fail_block(self, block: cython.int, change: cython.int) -> cython.void:
        entry: cython.int
        for entry in range(self.first_failed[block], self.first_failed[block + 1]):
            self._count_down(self.failed[entry], change)

    def _flow(self, arc: cython.int) -> cython.double:
        return self.shares[self.arcs_at + arc] * self.per_share[self.nodes_at + self.tail[arc]]

    def _sum_loads(self) -> cython.int:
        """Afresh, since a small load is lost where large ones have come and gone."""
        block: cython.int
        row: cython.int
        arc: cython.int
        self.load.assign(self.loaded_blocks * self.lost, 0)
        for block in range(self.loaded_blocks):
            for row in range(self.first_row[block], self.first_row[block + 1]):
                self._select(row)
                for arc in range(self.lost):
                    self.load[block * self.lost + arc] += self._flow(arc)
        return 0

    def _value(self) -> cython.double:
        value: cython.double = 0
        block: cython.int
        each: cython.int
        for block in range(self.loaded_blocks):
            for each in range(self.lost):
                utilization: cython.double = self.load[block * self.lost + each] * self.inverse_capacity[each]
                value = max(value, utilization)
        for each in range(0 if self.loaded_blocks else self.limit.shape[0]):
            if self.break_count[each]:
                value += self.weight[each]
        return value

    def _violations(self) -> cython.int:
        """Beside traffic, the pairs are promises."""
        return self.misroutes + (self.breaks if self.loaded_blocks else 0)

    def _note_setting(self, knob: cython.int, value: cython.int) -> cython.void:
        self.change_count += (value != 0) - (self.setting[knob] != 0)
        self.setting[knob] = value

    def _metric_at(self, arc: cython.int, value: cython.int) -> cython.double:
        if value == 0:
            today: cython.double = self.today[arc]
            return today
        return value * self.step

    def _normal(self, knob: cython.int, value: cython.int) -> cython.int:
        """0 if the value is no change."""
        entry: cython.int
        for entry in range(self.first_arc[knob], self.first_arc[knob + 1]):
            if self._metric_at(self.arc_of_knob[entry], value) != self.today[self.arc_of_knob[entry]]:
                return value
        return 0

    def _turn(self, knob: cython.int, value: cython.int) -> cython.int:
        entry: cython.int
        block: cython.int
        self._note_setting(knob, self._normal(knob, value))
        for entry in range(self.first_arc[knob], self.first_arc[knob + 1]):
            arc: cython.int = self.arc_of_knob[entry]
            was: cython.double = self.metric[arc]
            self.new_metric[arc] = self._metric_at(arc, value)
            if self.metric[arc] != was:
                for block in range(self.first_row.shape[0] - 1):
                    self._fail_block(block, 1)
                    self._reroute_block(block, arc, self.metric[arc] > was)
                    self._fail_block(block, -1)
        return 0

    def _reroute_block(self, block: cython.int, arc: cython.int, has_risen: cython.bint) -> cython.int:
        tail: cython.int = self.tail[arc]
        head: cython.int = self.head[arc]
        metric: cython.double = self.metric[arc]
        row: cython.int
        entry: cython.size_t
        self.work += 1 + (self.first_row[block + 1] - self.first_row[block]) // 16
        for row in range(self.first_row[block], self.first_row[block + 1]):
            at: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, row) * self.node_count
            if has_risen and self.shares[cython.cast(cython.Py_ssize_t, row) * self.lost + arc]:
                self._after_rise(row, arc)
            elif not has_risen and metric + self.distance[at + head] <= self.distance[at + tail]:
                self._after_fall(row, arc)
            else:
                continue
            if block < self.loaded_blocks:
                self._send()
            else:
                self._judge()
            self.work += self.touched.size()
            self._end_repair()
        for entry in range(self.log_arc.size()):
            if self.log_arc[entry] < self.lost and block < self.loaded_blocks:
                self.load[block * self.lost + self.log_arc[entry]] += self.log_load[entry]
        self.log_arc.clear()
        self.log_load.clear()
        return 0

    def _judge(self) -> cython.int:
        """The longest of the tied routes of the changed nodes, and of all that lie behind those."""
        node: cython.int
        entry: cython.int
        for node in self.changed:
            self._await_judgement(node)
        while not self.heap.empty():
            node = pop(self.heap)
            self.is_open[node] = False
            at: cython.Py_ssize_t = self.nodes_at + node
            longest: cython.double = 0 if self.distance[at] < INFINITY else INFINITY
            flaws: cython.int = TOO_FAR if self.longest_route < self.distance[at] < INFINITY else 0
            for entry in range(self.first_out[node], self.first_out[node + 1]):
                if self.shares[self.arcs_at + entry]:
                    ahead: cython.Py_ssize_t = self.nodes_at + self.head[entry]
                    length: cython.double = self.length[entry] + self.longest[ahead]
                    longest = max(longest, length)
                    flaws |= self.is_costed_out[entry] | (self.flaws[ahead] & USES_COSTED_OUT)
            if longest != self.longest[at] or flaws != self.flaws[at]:
                self.judged_trail.push_back(at)
                self.old_longest.push_back(self.longest[at])
                self.old_flaws.push_back(self.flaws[at])
                self._record(self.row, node, longest, flaws)
                for entry in range(self.first_in[node], self.first_in[node + 1]):
                    if self.shares[self.arcs_at + self.arc_in[entry]]:
                        self._await_judgement(self.tail[self.arc_in[entry]])
        return 0

    def _await_judgement(self, node: cython.int) -> cython.int:
        if not self.is_open[node]:
            self.is_open[node] = True
            push(self.heap, self.distance[self.nodes_at + node] + self.lag[node], node)
        return 0

    def _record(
        self, row: cython.int, node: cython.int, longest: cython.double, flaws: cython.int
    ) -> cython.void:
        at: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, row) * self.node_count + node
        first: cython.int = self.pairs_at[row] + node
        pair: cython.int
        more: cython.int
        for pair in range(self.first_pair[first], self.first_pair[first + 1]):
            more = (longest > self.limit[pair]) - (self.longest[at] > self.limit[pair])
            self.break_count[pair] += more
            self.breaks += more
            self.row_faults[row] += more
        more = ((flaws & ~self.flaws_today[at]) != 0) - ((self.flaws[at] & ~self.flaws_today[at]) != 0)
        self.misroutes += more
        self.row_faults[row] += more
        self.longest[at], self.flaws[at] = longest, flaws

    def _commit(self) -> cython.void:
        self._forget()
        self.judged_trail.clear()
        self.old_longest.clear()
        self.old_flaws.clear()

    def _take_back(self) -> cython.void:
        """The routes since the last commit, but not the metrics or the sums of loads."""
        self._undo(0, 0)
        while not self.judged_trail.empty():
            at: cython.Py_ssize_t = self.judged_trail.back()
            self._record(
                at // self.node_count, at % self.node_count, self.old_longest.back(), self.old_flaws.back()
            )
            self.judged_trail.pop_back()
            self.old_longest.pop_back()
            self.old_flaws.pop_back()

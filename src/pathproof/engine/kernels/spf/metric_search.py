"""Other metrics, tried on some scenarios: what they do to loads and to pairs, and a search among them.

A knob is the one or two arcs that get a metric together. A setting gives each knob a whole number, or 0 for
today's metrics. The rows of `Flows` come in blocks, one for each scenario. The first blocks carry the
traffic, and the others are judged by their pairs' limits and by the rules for routes.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, log
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    DoublesOut,
    Flags,
    Ints,
    draw,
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

    first_row: Ints
    first_failed: Ints
    failed: Ints
    loaded_blocks: cython.int
    first_arc: Ints
    arc_of_knob: Ints
    today: Doubles
    new_metric: DoublesOut  # the array that `metric` shows
    step: cython.double  # what a metric of 1 is in the graph's unit
    inverse_capacity: Doubles
    length: Doubles
    is_costed_out: Flags
    longest_route: cython.double
    pairs_at: Ints  # by row: where its target's nodes start in `first_pair`
    first_pair: Ints
    limit: Doubles
    weight: Doubles

    setting: vector[cython.int]
    change_count: cython.int
    load: vector[cython.double]  # by block and arc
    longest: vector[cython.double]  # by row and node; -1 where an end is down
    flaws: vector[cython.uchar]
    flaws_today: vector[cython.uchar]
    break_count: vector[cython.int]  # by pair
    row_faults: vector[cython.int]
    breaks: cython.int
    misroutes: cython.int
    judged_trail: vector[cython.Py_ssize_t]
    old_longest: vector[cython.double]
    old_flaws: vector[cython.uchar]
    work: cython.longlong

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
                    found.push_back(-1 if self.flaws[at] & ~self.flaws_today[at] & USES_COSTED_OUT else -2)
        return to_ints(found).reshape(-1, 3)

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _fail_block(self, block: cython.int, change: cython.int) -> cython.void:
        entry: cython.int
        for entry in range(self.first_failed[block], self.first_failed[block + 1]):
            self._count_down(self.failed[entry], change)

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _flow(self, arc: cython.int) -> cython.double:
        return self.shares[self.arcs_at + arc] * self.per_share[self.nodes_at + self.tail[arc]]

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _violations(self) -> cython.int:
        """Beside traffic, the pairs are promises."""
        return self.misroutes + (self.breaks if self.loaded_blocks else 0)

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _note_setting(self, knob: cython.int, value: cython.int) -> cython.void:
        self.change_count += (value != 0) - (self.setting[knob] != 0)
        self.setting[knob] = value

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _metric_at(self, arc: cython.int, value: cython.int) -> cython.double:
        if value == 0:
            today: cython.double = self.today[arc]
            return today
        return value * self.step

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _normal(self, knob: cython.int, value: cython.int) -> cython.int:
        """0 if the value is no change."""
        entry: cython.int
        for entry in range(self.first_arc[knob], self.first_arc[knob + 1]):
            if self._metric_at(self.arc_of_knob[entry], value) != self.today[self.arc_of_knob[entry]]:
                return value
        return 0

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(-1)
    def _await_judgement(self, node: cython.int) -> cython.int:
        if not self.is_open[node]:
            self.is_open[node] = True
            push(self.heap, self.distance[self.nodes_at + node] + self.lag[node], node)
        return 0

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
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

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
    def _commit(self) -> cython.void:
        self._forget()
        self.judged_trail.clear()
        self.old_longest.clear()
        self.old_flaws.clear()

    @cython.cfunc
    @cython.final
    @cython.nogil
    @cython.exceptval(check=False)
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


@cython.final
@cython.cclass
class MetricSearch(Trial):
    """Simulated annealing, with Fortz and Thorup's moves: make or break a tie where the trouble is."""

    knob_of_arc: Ints  # -1 for an arc that keeps its metric
    most_metric: cython.int
    most_changes: cython.int
    tolerance: cython.double
    best_value: cython.double
    best_count: cython.int
    best: vector[cython.int]

    state: vector[cython.ulonglong]
    squarings: cython.int
    scale: cython.double
    energy: cython.double
    change_price: cython.double
    violation_price: cython.double
    emphasis: vector[cython.double]  # by block and arc: what a load is multiplied by in the energy
    bias: vector[cython.double]
    kept_load: vector[cython.double]
    pressure: vector[cython.double]  # by block and arc, summed up
    turned: vector[cython.int]
    turned_from: vector[cython.int]
    route: vector[cython.int]
    knob: cython.int  # the move that is proposed
    value: cython.int

    def prepare(self, goal: Any) -> None:
        """A setting is kept if its value is below the goal's, or is the same with fewer changes."""
        self.knob_of_arc, self.most_metric = goal.knob_of_arc, goal.most_metric
        self.most_changes, self.tolerance = goal.most_changes, goal.tolerance
        self.best_value, self.best_count = goal.value, goal.count
        self.best.clear()

    def best_setting(self) -> IntArray | None:
        return None if self.best.empty() else to_ints(self.best)

    def best_outcome(self) -> float:
        return self.best_value

    def try_all(self) -> None:
        """Every setting within the limits. Start it at today's."""
        with cython.nogil:
            self._try_from(0)

    def anneal(self, schedule: Any, seed: cython.ulonglong) -> None:
        """The heat falls by the same factor in each of a hundred stages."""
        heat: cython.double = schedule.first_heat
        cooling: cython.double = (schedule.last_heat / schedule.first_heat) ** 0.01
        share: cython.longlong = schedule.work // 100
        gain: cython.double = schedule.gain
        fading: cython.double = schedule.fading
        self.squarings, self.scale = schedule.squarings, 1 / schedule.scale
        self.change_price, self.violation_price = schedule.change_price, schedule.violation_price
        with cython.nogil:
            self.state.assign(1, seed)
            self.bias.assign(self.load.size(), 1)
            for _ in range(100):
                self._emphasise(gain, fading)
                self._accept()
                self.energy, self.work = self._energy(), 0
                while self.work < share and not self.halt[0]:
                    self._step(heat)
                self._sum_loads()
                heat *= cooling

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try_from(self, first: cython.int) -> cython.int:
        knob: cython.int
        value: cython.int
        self._sum_loads()
        self._keep_if_best()
        if self.change_count >= self.most_changes:
            return 0
        for knob in range(first, cython.cast(cython.int, self.setting.size())):
            for value in range(1, self.most_metric + 1):
                if self._normal(knob, value) and not self.halt[0]:
                    self._turn(knob, value)
                    self._commit()
                    self._try_from(knob + 1)
            self._turn(knob, 0)
            self._commit()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _beats_best(self, value: cython.double) -> cython.bint:
        if self._violations() or self.change_count > self.most_changes:
            return False
        if self.change_count < self.best_count:
            return value <= self.best_value * (1 + self.tolerance)
        return value < self.best_value * (1 - self.tolerance)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _keep_if_best(self) -> cython.int:
        value: cython.double = self._value()
        if self._beats_best(value):
            self.best_value, self.best_count = min(value, self.best_value), self.change_count
            self.best = self.setting
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _uniform(self) -> cython.double:
        return (draw(self.state, 1 << 30) + 0.5) / (1 << 30)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _emphasise(self, gain: cython.double, fading: cython.double) -> cython.int:
        """An arc that stays the fullest counts for more and more, which leads out of a local optimum."""
        fullest: cython.double = self._value()
        at: cython.int
        self.emphasis.resize(self.load.size())
        for at in range(cython.cast(cython.int, self.load.size())):
            inverse: cython.double = self.inverse_capacity[at % self.lost]
            share: cython.double = self.load[at] * inverse / fullest if fullest > 0 else 0
            for _ in range(6):
                share *= share
            self.bias[at] = 1 + (self.bias[at] - 1) * fading + gain * share
            self.emphasis[at] = inverse * self.scale * self.bias[at]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _power(self, at: cython.int) -> cython.double:
        """Clipped, since it could overflow, and since numbers near underflow are slow."""
        power: cython.double = self.load[at] * self.emphasis[at]
        power = min(max(power, 0.03), 30.0)
        for _ in range(self.squarings):
            power *= power
        return power

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _energy(self) -> cython.double:
        """For loads, the logarithm of a p-norm. A pair counts a little less if few scenarios break it."""
        energy: cython.double = 0
        block: cython.int
        each: cython.int
        if self.loaded_blocks:
            for block in range(self.loaded_blocks):
                for each in range(self.lost):
                    energy += self._power(block * self.lost + each)
            energy = log(energy) / (1 << self.squarings)
        else:
            for each in range(self.limit.shape[0]):
                if self.break_count[each]:
                    energy += self.weight[each] * self.scale * (1.5 - 0.5 / self.break_count[each])
        self.work += 1 + (self.load.size() + self.limit.shape[0]) // 32
        return energy + self.violation_price * self._violations() + self.change_price * self.change_count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _accept(self) -> cython.int:
        total: cython.double = 0
        block: cython.int
        arc: cython.int
        self._commit()
        if self._beats_best(self._value()):
            self._sum_loads()
            self._keep_if_best()
        self.kept_load = self.load
        self.pressure.clear()
        for block in range(self.loaded_blocks):
            for arc in range(self.lost):
                total += self._power(block * self.lost + arc)
                self.pressure.push_back(total)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _step(self, heat: cython.double) -> cython.int:
        entry: cython.int
        self.work += 4
        self._propose()
        if self.knob < 0 or self._normal(self.knob, self.value) == self.setting[self.knob]:
            return 0
        self.turned.clear()
        self.turned_from.clear()
        if self.change_count >= self.most_changes and not self.setting[self.knob]:
            self._try(self._some_changed_knob(), 0)
        self._try(self.knob, self.value)
        tried: cython.double = self._energy()
        if tried <= self.energy - heat * log(self._uniform()):
            self.energy = tried
            return self._accept()
        if self._beats_best(self._value()):
            self._sum_loads()
            self._keep_if_best()
        self._take_back()
        self.load = self.kept_load
        while not self.turned.empty():
            knob: cython.int = self.turned.back()
            self._note_setting(knob, self.turned_from.back())
            for entry in range(self.first_arc[knob], self.first_arc[knob + 1]):
                arc: cython.int = self.arc_of_knob[entry]
                self.new_metric[arc] = self._metric_at(arc, self.setting[knob])
            self.turned.pop_back()
            self.turned_from.pop_back()
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try(self, knob: cython.int, value: cython.int) -> cython.int:
        self.turned.push_back(knob)
        self.turned_from.push_back(self.setting[knob])
        return self._turn(knob, value)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _some_changed_knob(self) -> cython.int:
        left: cython.int = draw(self.state, self.change_count)
        knob: cython.int = 0
        while left or not self.setting[knob]:
            left -= self.setting[knob] != 0
            knob += 1
        return knob

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _shift(self, arc: cython.int, amount: cython.double) -> cython.void:
        value: cython.double = (self.metric[arc] + amount) / self.step + 0.5
        self.knob = self.knob_of_arc[arc]
        self.value = cython.cast(cython.int, min(max(value, 1.0), self.most_metric))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _propose(self) -> cython.int:
        kind: cython.int = draw(self.state, 100)
        self.knob = -1
        if kind < 8 and self.change_count:
            self.knob = self._some_changed_knob()
            self.value = 0
        elif kind < 16:
            self._nudge(self.arc_of_knob[draw(self.state, self.arc_of_knob.shape[0])])
        elif kind < 24 and self.change_count:
            self._nudge(self.arc_of_knob[self.first_arc[self._some_changed_knob()]])
        elif self.breaks + self.misroutes and (kind < 50 or not self.loaded_blocks):
            self._divert(self._trace_fault(), True)
        elif self.loaded_blocks:
            self._divert(self._trace_load(), False)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _nudge(self, arc: cython.int) -> cython.void:
        size: cython.double = self._uniform()
        size = max(self.step, size * size * self.metric[arc] * 0.6)
        self._shift(arc, size if draw(self.state, 2) else -size)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _trace_load(self) -> cython.int:
        """Some arcs that lead into a full one, which comes first. Returns the block, with a row selected."""
        aim: cython.double = self._uniform() * self.pressure.back()
        low: cython.int = 0
        high: cython.int = self.pressure.size() - 1
        entry: cython.int
        while low < high:
            if self.pressure[(low + high) // 2] < aim:
                low = (low + high) // 2 + 1
            else:
                high = (low + high) // 2
        block: cython.int = low // self.lost
        arc: cython.int = low % self.lost
        aim = self._uniform() * self.load[low]
        for entry in range(self.first_row[block], self.first_row[block + 1]):
            self._select(entry)
            aim -= self._flow(arc)
            if aim < 0:
                break
        self.route.clear()
        while arc >= 0:
            self.route.push_back(arc)
            node: cython.int = self.tail[arc]
            aim = self._uniform() * 1.4 * self.per_share[self.nodes_at + node]
            aim *= self.all_shares[self.nodes_at + node]
            arc = -1
            for entry in range(self.first_in[node], self.first_in[node + 1]):
                aim -= self._flow(self.arc_in[entry])
                if aim < 0:
                    arc = self.arc_in[entry]
                    break
        return block

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _trace_fault(self) -> cython.int:
        """Likewise, some arcs of the longest route of a node with a fault, from the target backwards."""
        aim: cython.int = draw(self.state, self.breaks + self.misroutes)
        row: cython.int = 0
        block: cython.int = 0
        node: cython.int = -1
        entry: cython.int
        while aim >= self.row_faults[row]:
            aim -= self.row_faults[row]
            row += 1
        while self.first_row[block + 1] <= row:
            block += 1
        self._select(row)
        while aim >= 0:
            node += 1
            aim -= (self.flaws[self.nodes_at + node] & ~self.flaws_today[self.nodes_at + node]) != 0
            first: cython.int = self.pairs_at[row] + node
            for entry in range(self.first_pair[first], self.first_pair[first + 1]):
                aim -= self.longest[self.nodes_at + node] > self.limit[entry]
        self.route.clear()
        while self.all_shares[self.nodes_at + node]:
            arc: cython.int = self.first_out[node]
            while not self.shares[self.arcs_at + arc] or (
                self.length[arc] + self.longest[self.nodes_at + self.head[arc]]
                < self.longest[self.nodes_at + node]
            ):
                arc += 1
            self.route.push_back(arc)
            node = self.head[arc]
        count: cython.int = self.route.size()
        for entry in range(count // 2):
            arc = self.route[entry]
            self.route[entry] = self.route[count - 1 - entry]
            self.route[count - 1 - entry] = arc
        if count:
            self.route.resize(1 + draw(self.state, count))
        return block

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _divert(self, block: cython.int, is_whole: cython.bint) -> cython.int:
        """Let another way out of the route's last node tie with the route, or beat it."""
        if self.route.empty():
            return 0
        used: cython.int = self.route.back()
        node: cython.int = self.tail[used]
        other: cython.int = -1
        slack: cython.double = INFINITY
        self._fail_block(block, 1)
        for _ in range(3):
            arc: cython.int = self.first_out[node]
            arc += draw(self.state, self.first_out[node + 1] - arc)
            own: cython.double = self._metric_by(arc) - self.distance[self.nodes_at + node]
            if arc != used and own < slack:
                other, slack = arc, own
        self._fail_block(block, -1)
        if other < 0:
            return 0
        if is_whole or slack == 0 or draw(self.state, 4) == 0:
            slack += self.step
        kind: cython.int = draw(self.state, 4)
        if kind == 0:
            self._shift(self.route[0], slack)
        elif kind == 1:
            self._shift(self.route[draw(self.state, self.route.size())], slack)
        else:
            while self.all_shares[self.nodes_at + self.head[other]] and draw(self.state, 5) < 2:
                other = self._some_next_hop(self.head[other])
            self._shift(other, -slack)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _some_next_hop(self, node: cython.int) -> cython.int:
        aim: cython.int = draw(self.state, self.all_shares[self.nodes_at + node])
        arc: cython.int = self.first_out[node]
        while aim >= self.shares[self.arcs_at + arc]:
            aim -= self.shares[self.arcs_at + arc]
            arc += 1
        return arc

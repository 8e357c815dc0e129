"""The search for a setting of the metrics that does best in a trial's scenarios."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, log
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Ints,
    draw,
    to_ints,
)
from cython.cimports.pathproof.engine.kernels.spf.trial import Trial

from pathproof.support.arrays import IntArray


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
                if self.halt[0]:
                    break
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

"""Proving that no setting is better: by trying them all, or by branching on which routes tie or win.

The settings under which a target keeps its routes satisfy linear conditions, one for each arc. If the routes
of a few targets already make a setting no better than the best, so they do for every setting that meets
their conditions. The search then branches on the first condition that fails, and a linear program finds a
setting in each branch or shows that there is none.
"""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from pathproof.engine.kernels.spf.metric_search import MetricSearch
from pathproof.engine.sets import Sets
from pathproof.engine.solver.matrix import Rows
from pathproof.engine.solver.simplex import Simplex
from pathproof.questions.tune.incumbent import Incumbent
from pathproof.questions.tune.problem import TuneProblem
from pathproof.simulation.trials import TrialModel
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints, where

# In settings times entries of the kernel's rows.
_MOST_ENUMERATED = 1e9
_MOST_FREE, _MOST_SUBSETS, _MOST_DEPTH = 12, 3_000, 150
_WORK_PER_BRANCH, _WHOLE, _MOST_MULTIPLE = 2_500, 1e-6, 24
# A sum over the free knobs, and the least and the most that it may be.
_Condition = tuple[tuple[int, ...], float, float]


class _GivenUp(Exception):
    """The search can go no further, and has proven nothing."""


class ExactSearch:
    """`steps` yields the work that each has taken. It yields nothing if the question is too large."""

    def __init__(self, problem: TuneProblem, incumbent: Incumbent) -> None:
        self._problem, self._incumbent, self._tunable = problem, incumbent, problem.tunable
        self._most_metric, self._most_changes = problem.posed.knobs.most_metric, incumbent.most_changes
        self.is_proven = False

    def steps(self) -> Iterator[int]:
        count, most = len(self._tunable.knobs), self._most_changes
        if most > 30:
            return
        settings = sum(math.comb(count, size) * (self._most_metric**size) for size in range(most + 1))
        try:
            while settings * self._size <= _MOST_ENUMERATED and not self.is_proven:
                self.is_proven = self._try_all()
                yield 0
            if not self.is_proven and most <= _MOST_FREE and math.comb(count, most) <= _MOST_SUBSETS:
                for free in self._subsets():
                    yield from _Branching(self._problem, self._incumbent, free).steps()
                self.is_proven = True
        except _GivenUp:
            return

    @property
    def _size(self) -> int:
        return len(self._problem.model.targets) * len(self._tunable.graph.head)

    def _try_all(self) -> bool:
        """Whether nothing beat the best, even on the working set."""
        problem, incumbent = self._problem, self._incumbent
        model, kernel = problem.model, problem.kernel_at(self._tunable.unchanged())
        kernel.prepare(incumbent.goal(self._most_changes, incumbent.best))
        kernel.try_all()
        problem.clock.check()
        if (setting := kernel.best_setting()) is None:
            return True
        incumbent.offer(found := problem.measure(setting))
        if problem.model is model and incumbent.best is not found:
            raise _GivenUp
        kernel.move_to(setting)
        return incumbent.best is found and kernel.outcome()[0] >= found.value * (1 - problem.tolerance)

    def _subsets(self) -> Iterator[IntArray]:
        """A free knob can also stay as it is, unless no one value within the limit is today's."""
        tunable, count = self._tunable, len(self._tunable.knobs)
        values = tunable.graph.metric[tunable.knobs.items[tunable.knobs.start[:-1]]] / tunable.step
        setting = ints(np.clip(np.rint(values), 1, self._most_metric))
        can_stay = set(where(tunable.normal(setting) == 0).tolist())
        others = sorted(set(range(count)) - can_stay)
        for size in range(min(self._most_changes, len(others)) + 1):
            for some in combinations(others, size):
                for rest in combinations(sorted(can_stay), min(self._most_changes - size, len(can_stay))):
                    yield from [ints([*some, *rest])] if some or rest else []


class _Branching:
    """Among the settings that change only the `free` knobs."""

    def __init__(self, problem: TuneProblem, incumbent: Incumbent, free: IntArray) -> None:
        self._problem, self._incumbent, self._free = problem, incumbent, free
        tunable, count = problem.tunable, len(free)
        self._simplex, self._held = Simplex(), list[_Condition]()
        most = float(problem.posed.knobs.most_metric)
        self._simplex.add_columns(np.ones(count), np.ones(count), np.full(count, most))
        # Each arc's metric, as a multiple of each free knob and last a constant.
        is_knob = problem.knob_of_arc[:, None] == free
        self._terms = np.column_stack([is_knob, np.where(is_knob.any(1), 0, tunable.graph.metric)])
        self._model, self._kernel = problem.model, problem.kernel_at(tunable.unchanged())

    def steps(self, depth: int = 0) -> Iterator[int]:
        yield _WORK_PER_BRANCH
        if (ending := self._simplex.solve(self._problem.clock.check)) == "infeasible":
            return
        if ending != "optimal" or depth > _MOST_DEPTH:
            raise _GivenUp
        values, start = self._made_whole(self._simplex.solution()[0]), len(self._held)
        if (uneven := abs(values - np.rint(values))).max() > _WHOLE:
            sum_ = tuple(int(each == uneven.argmax()) for each in range(len(values)))
            floor = math.floor(values[uneven.argmax()])
            conditions = [(sum_, floor + 1.0, float(floor))]  # which nothing meets, so both sides are tried
        else:
            conditions = self._why_no_better(ints(np.rint(values)))
        for sum_, least, most in conditions:
            known_least, known_most = self._range_of(sum_)
            for side in ((known_least, least - 1), (most + 1, known_most)):
                if side[0] <= side[1]:
                    self._hold((sum_, side[0], side[1]))
                    yield from self.steps(depth + 1)
                    self._release(len(self._held) - 1)
            if least <= most and (least > known_least or most < known_most):
                self._hold((sum_, max(least, known_least), min(most, known_most)))
        self._release(start)

    def _made_whole(self, values: FloatArray) -> FloatArray:
        """A whole multiple that meets the conditions, if there is one. Ties hold at any scale, so branching
        on fractions alone could go on up to the greatest metric."""
        multiples = np.arange(1, _MOST_MULTIPLE + 1)[:, None] * values
        for whole in np.rint(multiples[abs(multiples - np.rint(multiples)).max(1) <= _WHOLE]):
            if whole.max() <= self._problem.posed.knobs.most_metric and all(
                least <= whole @ sum_ <= most for sum_, least, most in self._held
            ):
                return floats(whole)
        return values

    def _range_of(self, sum_: tuple[int, ...]) -> tuple[float, float]:
        """By the limits of the metrics, or by the last condition on the same sum."""
        for held, least, most in reversed(self._held):
            if held == sum_:
                return least, most
        up, down = sum(max(each, 0) for each in sum_), sum(min(each, 0) for each in sum_)
        limit = self._problem.posed.knobs.most_metric
        return up + down * limit, up * limit + down

    def _hold(self, condition: _Condition) -> None:
        sum_, least, most = condition
        columns = np.flatnonzero(sum_)
        entries = Sets.of_sizes([len(columns)], columns), floats(sum_)[columns]
        self._simplex.add_rows(Rows(*entries, floats([least]), floats([most])))
        self._held.append(condition)

    def _release(self, count: int) -> None:
        if len(self._held) > count:
            self._simplex.drop_rows(ints(np.arange(count, len(self._held))))
            del self._held[count:]

    def _why_no_better(self, values: IntArray) -> list[_Condition]:
        problem, setting = self._problem, self._problem.tunable.unchanged()
        setting[self._free] = values
        while True:
            self._kernel.move_to(setting)
            problem.clock.check()
            value, violations = self._kernel.outcome()
            enough = self._incumbent.best.value * (1 - problem.tolerance)
            if violations or value >= enough:
                break
            best = self._incumbent.best
            self._incumbent.offer(problem.measure(self._kernel.present_setting()))
            if problem.model is not self._model:
                self._model, self._kernel = problem.model, problem.kernel_at(setting)
            elif self._incumbent.best is best:
                raise _GivenUp
        parts = [
            self._conditions(row, is_involved, too_far)
            for row, is_involved, too_far in _culprits(self._model, self._kernel, enough, violations > 0)
        ]
        return list(dict.fromkeys(each for side in (0, 1) for part in parts for each in part[side]))

    def _conditions(
        self, row: int, is_involved: BoolArray, too_far: int
    ) -> tuple[list[_Condition], list[_Condition]]:
        """Those that keep the involved nodes' next hops, and those that give no other a better route."""
        model, graph = self._model, self._model.graph
        metrics, shares, _ = self._kernel.routes(row)
        target, count = model.targets[row], graph.node_count
        routes, next_arc = np.zeros((count, self._terms.shape[1])), np.full(count, -1)
        next_arc[graph.tail[shares > 0]] = where(shares > 0)
        for node in np.argsort(metrics + graph.lag, kind="stable").tolist():
            if (arc := next_arc[node]) >= 0:
                routes[node] = self._terms[arc] + routes[graph.head[arc]]
        down = graph.members.take(model.scenarios[model.block_of(row)]).items
        is_open = (metrics[graph.tail] < np.inf) & (metrics[graph.head] < np.inf) & (graph.tail != target)
        is_open &= graph.carries_transit[graph.head] | (graph.head == target)
        is_open &= ~flags_at(down, count + len(graph.link_ends[0]))[count + graph.link]
        slacks = self._terms + routes[graph.head] - routes[graph.tail]
        found: tuple[list[_Condition], list[_Condition]] = [], []
        for arc in where(is_open & slacks[:, :-1].any(1)).tolist():
            if is_involved[graph.tail[arc]]:
                found[0].append(self._scaled(slacks[arc], *((0, 0) if shares[arc] else (1, math.inf))))
            else:
                found[1].append(self._scaled(slacks[arc], 0, math.inf))
        if too_far >= 0 and routes[too_far, :-1].any():
            found[0].append(self._scaled(routes[too_far], model.longest_route + 1, math.inf))
        return found

    def _scaled(self, terms: FloatArray, least: float, most: float) -> _Condition:
        """In whole metrics, and with its first coefficient positive, so that equal sums are recognised."""
        *sum_, constant = map(int, terms.tolist())
        step = self._model.step
        low, high = -((constant - int(least)) // step), math.inf if most else (-constant) // step
        if next(each for each in sum_ if each) > 0:
            return tuple(sum_), low, high
        return tuple(-each for each in sum_), -high, -low


def _culprits(
    model: TrialModel, kernel: MetricSearch, enough: float, is_barred: bool
) -> list[tuple[int, BoolArray, int]]:
    """Few rows whose routes alone bar the setting or reach that value: each with the nodes whose next hops
    matter, and any node that is too far."""
    graph = model.graph
    if model.loaded_blocks and not is_barred:
        shares = kernel.block_loads() * model.inverse_capacity
        block, arc = divmod(int(shares.argmax()), shares.shape[1])
        rows = range(model.first_row[block], model.first_row[block + 1])
        loads = {row: kernel.routes(row)[2] for row in rows}
        culprits, total = [], 0.0
        for row in sorted(rows, key=lambda row: -loads[row][arc]):
            if total < enough and loads[row][arc]:
                total += loads[row][arc] * model.inverse_capacity[arc]
                senders = _reached(graph.tail[arc], graph.head, graph.tail, loads[row] > 0, graph.node_count)
                lans = graph.head[senders[graph.tail] & (loads[row] > 0) & model.is_lan[graph.head]]
                culprits.append((row, senders | flags_at(lans, graph.node_count), -1))
        return culprits
    faults, chosen, total = kernel.faults().tolist(), dict[int, list[int]](), 0.0
    for fault in sorted(faults, key=lambda fault: -math.inf if fault[2] < 0 else -model.weights[fault[2]]):
        if fault[2] not in chosen and (not chosen if is_barred else total < enough):
            chosen[fault[2]] = fault
            total += 0 if is_barred else model.weights[fault[2]]
    return [
        (
            row,
            _reached(node, graph.tail, graph.head, kernel.routes(row)[1] > 0, graph.node_count),
            node if pair == -2 else -1,
        )
        for row, node, pair in chosen.values()
    ]


def _reached(start: int, tails: IntArray, heads: IntArray, is_used: BoolArray, count: int) -> BoolArray:
    reached = flags_at(ints([start]), count)
    while len(new := heads[is_used & reached[tails] & ~reached[heads]]):
        reached[new] = True
    return reached

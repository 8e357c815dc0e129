"""Spatial branching for `degrade`. Each element takes a mix of a few efforts, to which better ones are
added."""

import math
from collections.abc import Callable

import numpy as np

from pathproof.checker.proofs.efforts import Efforts, Prices
from pathproof.checker.proofs.tree import Box
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Elements, ShortRoutes
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.highs import Program
from pathproof.model.proof import Fact, Step
from pathproof.prover.growing import Brancher, Stuck
from pathproof.simulation.routes import route_facts
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, unique, where

_COST_RANGE, _NEED_RANGE, _PENALTY = 1e4, 1e3, 1e7
_ROUTES_PER_PAIR, _MOST_IDLE, _SETTLED_SHARE = 20, 6, 0.05


class EffortBrancher(Brancher):
    def __init__(self, relaxation: Efforts, workers: Workers, clock: Clock, tick: Callable[[], None]) -> None:
        super().__init__(relaxation, tick)
        question, self._efforts, self._clock = relaxation.question, relaxation, clock
        self._graph, pairs, self._count = (
            Graph.of(question.network, question.lengths),
            question.pairs,
            len(relaxation.lower),
        )
        none, arcs = np.full(len(pairs), -1, np.int32), (self._graph.forward, self._graph.backward)
        on_arcs = [each.head if question.on_nodes else each.link for each in arcs]
        elements = Elements(
            self._count, on_arcs[0], on_arcs[1], none, pairs.targets if question.on_nodes else none
        )
        limits = np.nan_to_num(floats(relaxation.thresholds)) * (1 - 1e-9)
        self._pairs, self._most = where(limits > 0), float(limits.max())
        self._search = ShortRoutes(
            self._graph, (pairs.sources, pairs.targets, limits), elements, workers, clock
        )
        self._idle: dict[tuple[int, float], int] = {}
        """For each element and effort on offer: how many solutions in a row have not used it."""
        self._idle_facts: dict[int, int] = {}
        self._find_routes(np.zeros(self._count))

    def _gains(self, elements: IntArray, efforts: FloatArray) -> FloatArray:
        gains = self._efforts.question.response(elements, efforts) - self._efforts.at_rest[elements]
        return floats(np.clip(np.nan_to_num(gains), 0, 2 * self._most))

    def _find_routes(self, gains: FloatArray) -> bool:
        """Returns whether the program gets any that it did not have."""
        if self._efforts.question.routing:
            facts = [Fact("ties", (pair,)) for pair in self._pairs.tolist()]
        else:
            delay = self._efforts.at_rest + gains
            routes = self._search.lighter_than_one(
                self._pairs, np.zeros(self._count), _ROUTES_PER_PAIR, delay=delay
            )
            facts = list(route_facts(self._graph, routes))
        self.learn(facts)
        numbers = (self._numbers[fact] for fact in facts if fact in self._numbers)
        new = [
            number for number in numbers if number not in self._idle_facts and self.rows[number].at_least > 0
        ]
        self._idle_facts |= dict.fromkeys(new, 0)
        return bool(new)

    def step(self, box: Box, depth: int) -> Step:
        enough, best = self._efforts.enough, -math.inf
        self._idle_facts = {fact: idle for fact, idle in self._idle_facts.items() if idle <= 10 * _MOST_IDLE}
        while not np.any(box.lower > box.upper):
            self.tick()
            facts, (elements, efforts), shares, weights, cost = self._solve(box)
            used = where(weights > 0)
            bound, better, prices = self._efforts.weigh(
                [self.rows[facts[at]] for at in used], weights[used], box
            )
            if bound > best:
                best, self.best_so_far = (
                    bound,
                    Step(tuple(facts[at] for at in used), tuple(weights[used].tolist())),
                )
            if best > enough:
                return self.best_so_far
            gains = floats(np.bincount(elements, shares * self._gains(elements, efforts), self._count))
            has_new_routes = self._find_routes(gains)
            offered = [(element, float(better[element])) for element in unique(elements).tolist()]
            is_settled = all(each in self._idle for each in offered) or cost - best <= _SETTLED_SHARE * (
                enough - best
            )
            self._idle |= dict.fromkeys(offered, 0)
            if is_settled and not has_new_routes:
                own = Step() if depth else self.best_so_far
                return Step(own.facts, own.weights, *self._choose(elements, efforts, shares, prices))
        return Step()

    def _solve(
        self, box: Box
    ) -> tuple[list[int], tuple[IntArray, FloatArray], FloatArray, FloatArray, float]:
        """The facts; the efforts on offer, and the share of each; the facts' weights; and the cost."""
        facts, unit = list(self._idle_facts), self._efforts.enough / _COST_RANGE
        rows = Sets.of_sizes(
            [len(self.rows[at].columns) for at in facts],
            np.concatenate([ints([]), *(self.rows[at].columns for at in facts)]),
        )
        needs, involved = (
            floats([self.rows[at].at_least for at in facts]),
            unique(rows.items, where(box.lower > 0)),
        )
        for side in (box.lower, box.upper):
            self._idle |= dict.fromkeys(zip(involved.tolist(), side[involved].tolist(), strict=True), 0)
        offered = [
            (element, effort)
            for element, effort in self._idle
            if box.lower[element] <= effort <= box.upper[element]
        ]
        elements, efforts = ints([each for each, _ in offered]), floats([each for _, each in offered])
        program, own = Program(self._clock, 0), np.arange(len(facts))
        program.add_columns(np.append(efforts / unit, np.full(len(facts), _PENALTY)))
        spread = rows.transposed(self._count).take(elements)
        helps = (
            np.minimum(self._gains(elements, efforts)[spread.owners] / needs[spread.items], 1) * _NEED_RANGE
        )
        kept = helps > 1e-8
        program.add_block(
            len(facts),
            [(spread.items[kept], spread.owners[kept], helps[kept]), (own, len(offered) + own, _NEED_RANGE)],
            _NEED_RANGE,
        )
        distinct, mix = np.unique(elements, return_inverse=True)
        program.add_block(len(distinct), [(mix, np.arange(len(offered)), 1)], 1, 1)
        outcome = program.solve_linear(with_bound=False)
        self.tick()
        if not facts or outcome.values is None or outcome.duals is None:
            raise Stuck("no proof was found")
        shares, duals = (
            np.maximum(outcome.values[: len(offered)], 0),
            np.maximum(outcome.duals[: len(facts)], 0),
        )
        self._idle |= {
            each: 0 if share else self._idle[each] + 1
            for each, share in zip(offered, shares.tolist(), strict=True)
        }
        self._idle = {each: idle for each, idle in self._idle.items() if idle <= 5 * _MOST_IDLE}
        self._idle_facts = {
            fact: 0 if dual else self._idle_facts[fact] + 1
            for fact, dual in zip(facts, duals.tolist(), strict=True)
        }
        cost = float(efforts @ shares + _PENALTY * unit * outcome.values[len(offered) :].sum())
        return facts, (elements, efforts), shares, np.minimum(duals * unit * _NEED_RANGE / needs, 1e200), cost

    def _choose(
        self, elements: IntArray, efforts: FloatArray, shares: FloatArray, prices: Prices
    ) -> tuple[int, float]:
        """The element whose mix is worth most beyond its mean effort. A jump is split just where it is."""
        mean, involved = floats(np.bincount(elements, shares * efforts, self._count)), unique(elements)
        mixed = np.bincount(
            elements, shares * prices.worth(elements, self._gains(elements, efforts))[0], self._count
        )
        excess = mixed[involved] - prices.worth(involved, self._gains(involved, mean[involved]))[0]
        if not excess.max(initial=0) > 1e-10 * self._efforts.enough:
            if self._efforts.question.routing:
                raise Stuck("a proof cannot choose among tied routes")
            raise Stuck("the search for a proof met what may be a better solution")
        element = involved[[excess.argmax()]]
        low, high = float(mean[element[0]]), float(efforts[(elements == element) & (shares > 0)].max())
        middle, top = low, self._gains(element, floats([high]))[0]
        while math.nextafter(low, math.inf) < high:
            trials = np.linspace(low, high, 65)
            first = max(1, int(np.argmax(self._gains(np.repeat(element, 65), trials) >= top)))
            low, high = float(trials[first - 1]), float(trials[first])
        is_jump = self._gains(element, floats([low]))[0] < top * (1 - 1e-3)
        return int(element[0]), high if is_jump else middle

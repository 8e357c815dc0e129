"""Finding the route or walk with the least sum, by ever dearer means until one settles it."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from pathproof.engine.kernels.paths.bounded_search import BoundedSearch
from pathproof.engine.solver.clock import Clock
from pathproof.posing.measures.measure import Measure
from pathproof.posing.measures.side_constraints import Row
from pathproof.questions.route.annealing import Annealing
from pathproof.questions.route.incumbent import RouteIncumbent
from pathproof.questions.route.lower_bounds import LowerBound, priced
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.subproblem import Subproblem
from pathproof.questions.route.walks import Chain, grow
from pathproof.support.arrays import FloatArray, IntArray, floats, where

# Effort is counted in steps, so that a seed fixes the answer. The larger the integer program
# would be, the more is tried first.
_SEARCH_STEPS, _SEARCH_STEPS_PER_ARC = 200_000, 2_000
_MOVES_PER_ARC, _MOST_MOVES = 200, 2_000_000
_STEPS_BETWEEN_LOOKS = 1_000_000
_STEPS_PER_ROUTE = 5_000


class LeastSum:
    def __init__(self, question: PosedRoute, incumbent: RouteIncumbent, clock: Clock, seed: int) -> None:
        self._question, self._incumbent, self._clock, self._seed = question, incumbent, clock, seed
        ways, usable = question.ways, question.usable
        if not question.walk:
            usable = usable & (ways.head != question.source) & (ways.tail != question.target)
        hops = np.where(usable, 1.0, np.inf)
        tree = ways.tree_to(hops, question.target)
        self._shortest = tree.route_from(question.source)
        fewest_nodes = max(len(self._shortest) + 1, question.min_nodes or 0)
        self.fewest_values = max(1, fewest_nodes - (question.goal.nodes is None))
        """The goal combines at least this many on any route."""
        self.nodes = np.isfinite(tree.distances() + ways.distances_from(hops, question.source))
        self.usable = usable & self.nodes[ways.tail] & self.nodes[ways.head]
        self._connectivity_cuts: list[tuple[IntArray, int]] = []
        incumbent.offer(question.trip(self._shortest))

    def any_route(self, rows: list[Row]) -> bool:
        nodes = Measure("sum", np.ones(self._question.network.node_count), None)
        subproblem = self.below(nodes, math.inf, rows, quick=True)
        if subproblem.trip is None and not subproblem.is_none:
            subproblem = self.below(nodes.mapped(np.zeros_like), math.inf, rows)
        return subproblem.trip is not None

    def below(
        self,
        objective: Measure,
        cutoff: float,
        rows: Sequence[Row] = (),
        *,
        on_bound: Callable[[float], None] | None = None,
        quick: bool = False,
        on_excess: Callable[[float], None] | None = None,
    ) -> Subproblem:
        """The best route under the cutoff that is not proven already. A quick subproblem may miss it.

        Where the objective is the goal's values less a mean, `on_excess` is told bounds on their mean.
        """
        subproblem = Subproblem(
            self._question, self._incumbent, objective, cutoff, list(rows), self.usable, on_bound
        )
        bounds = self._narrow(subproblem)
        if self._question.walk:
            self._try_walks(subproblem)
        elif not subproblem.is_over:
            self._search(subproblem, bounds)
            if not subproblem.is_over:
                self._anneal(subproblem, bounds[0][0])
        if not subproblem.is_over and not quick:
            from pathproof.questions.route.program import (
                RouteProgram,  # HiGHS is slow to load, and seldom needed
            )

            for lower, most in bounds:
                subproblem.usable = subproblem.usable & lower.ways_within(most())
            program = RouteProgram(subproblem, self._connectivity_cuts, self._clock, self._seed)
            if on_excess:
                program.bound_mean(self.fewest_values, on_excess)
            program.solve()
        self._clock.stop_if_expired()
        return subproblem

    def _narrow(self, subproblem: Subproblem) -> list[tuple[LowerBound, Callable[[], float]]]:
        """Bound each sum and drop the ways that it rules out. Returns the bounds, and each one's limit."""
        bounds: list[tuple[LowerBound, Callable[[], float]]] = []

        def add(total: Measure, most: Callable[[], float]) -> LowerBound:
            lower = LowerBound(self._question, total, subproblem.usable)
            if lower.value == math.inf or lower.value > most():
                subproblem.prove(math.inf)
            else:
                subproblem.offer(lower.route())
                subproblem.usable = subproblem.usable & lower.ways_within(most())
            bounds.append((lower, most))
            return lower

        def visit(lower: LowerBound, bound: float) -> None:
            if bound < math.inf:
                subproblem.offer(lower.route())
            subproblem.prove(bound)
            self._clock.check()

        for row in subproblem.rows:
            add(row.total, lambda most=row.most: most)  # type: ignore[misc]
        if not subproblem.is_over:
            subproblem.prove(add(subproblem.objective, lambda: subproblem.most).value)
        if subproblem.rows and not subproblem.is_over:
            total, refund = priced(
                self._question, subproblem.objective, subproblem.rows, subproblem.usable, visit
            )
            add(total, lambda: subproblem.most + refund)
        return bounds[::-1]

    def _search(self, subproblem: Subproblem, bounds: list[tuple[LowerBound, Callable[[], float]]]) -> None:
        """Depth first, most promising arc first, for a while."""
        question, guide = self._question, bounds[0][0]
        kept = where(subproblem.usable)
        promise = guide.steps[kept] + guide.remaining[question.ways.head[kept]]
        first, head, way = question.ways.grouped(kept[np.argsort(promise, kind="stable")])
        search = BoundedSearch(
            (first, head),
            _columns([lower.steps[way] for lower, _ in bounds]),
            _columns([lower.excess[way] for lower, _ in bounds]),
            _columns([lower.excess[way] + lower.remaining[head] for lower, _ in bounds]),
            (question.source, question.target),
        )
        budget = _SEARCH_STEPS + _SEARCH_STEPS_PER_ARC * min(len(way), 50_000)
        while search.steps < budget and not search.is_exhausted and not subproblem.is_over:
            self._clock.stop_if_expired()
            # The sums are checked loosely here and exactly by the subproblem.
            limits = floats([most() - lower.at_source + lower.rounding(most()) for lower, most in bounds])
            slacks = floats([lower.slack(most()) for lower, most in bounds])
            arcs = search.next_route(limits, slacks, min(budget, search.steps + _STEPS_BETWEEN_LOOKS))
            if arcs is not None:
                subproblem.offer(way[arcs])
                budget -= _STEPS_PER_ROUTE
        if search.is_exhausted:
            subproblem.prove(math.inf)

    def _anneal(self, subproblem: Subproblem, guide: LowerBound) -> None:
        question, leader = self._question, self._incumbent.leader
        start = subproblem.trip.ways if subproblem.trip else leader.trip.ways if leader else guide.route()
        kept = subproblem.usable.copy()
        kept[start] = True
        self._seed = (self._seed + 1) % 2**64
        annealing = Annealing(question, subproblem.objective, subproblem.rows, kept, self._seed)
        steps = min(_MOVES_PER_ARC * int(kept.sum()), _MOST_MOVES)
        if len(ways := annealing.run(start, steps, 1, self._clock.halt)):
            subproblem.offer(ways)

    def _try_walks(self, subproblem: Subproblem) -> None:
        question = self._question
        for total, most in [
            *((row.total, row.most) for row in subproblem.rows),
            (subproblem.objective, None),
        ]:
            if subproblem.is_over or total.labels or total.nodes is None or total.nodes.min() >= 0:
                continue
            chain = Chain(question, self.usable, np.minimum(total.nodes, 0))
            subproblem.offer(chain.walk(self._clock))
            if most is None:
                subproblem.prove(chain.total - 1e-12 * abs(chain.total))
            elif chain.total - 1e-12 * abs(chain.total) > most:
                subproblem.prove(math.inf)
        if not subproblem.is_over:
            for route in (self._shortest, LowerBound(question, subproblem.objective, self.usable).route()):
                subproblem.offer(grow(question, subproblem.objective, route, self.usable, self._clock))


def _columns(columns: list[FloatArray]) -> FloatArray:
    return floats(np.column_stack(columns))

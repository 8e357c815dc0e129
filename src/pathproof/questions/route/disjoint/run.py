"""One run of `route --disjoint`.

A least-cost flow settles it unless its routes share a group or break a limit. Its total is then a bound.
"""

import math
from collections.abc import Callable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from pathproof.engine.search.disjoint_routes import DisjointRoutes
from pathproof.engine.search.in_order import routes_in_order
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.model.result import Progress, Status, names_of, provenance
from pathproof.questions.route.describing import describe, measure_routes
from pathproof.questions.route.disjoint.risks import Risks, Totals
from pathproof.questions.route.incumbent import RESOLUTION
from pathproof.questions.route.result import Barrier, Risk, Route, RouteResult
from pathproof.questions.route.run import limits_in_words
from pathproof.support.arrays import FloatArray, IntArray, ints, unique

_FIRST_ROUTES_TRIED, _ROUTES_SIFTED = 20, 200


class _Found(NamedTuple):
    shared: int
    total: float
    routes: list[IntArray]


class DisjointRun:
    def __init__(self, risks: Risks, clock: Clock, seed: int) -> None:
        self._risks, self._question, self._clock, self._seed = risks, risks.question, clock, seed
        question, self._totals = risks.question, Totals.of(risks.question)
        self._ends = question.source, question.target
        self._flow = DisjointRoutes(
            question.ways, self._totals.steps, self._ends, spares_nodes=risks.spares_nodes
        )
        self._best: _Found | None = None
        self._bound, self._narrowest = 0.0, ints([])
        self._is_barred = self._is_infeasible = self._is_complete = False

    def solve(self, report: Callable[[Progress], None]) -> None:
        question, risks = self._question, self._risks
        routes = self._flow.find(question.k) if question.policy.nodes[list(self._ends)].all() else []
        if not routes:
            self._is_barred = self._is_infeasible = self._is_complete = True
            return
        self._bound, shared = self._totals.total(routes), risks.shared(routes)
        if np.any(shared < risks.first_group):
            links, nodes = self._flow.narrowest()
            self._is_infeasible, self._narrowest = True, np.append(nodes, question.network.node_count + links)
        self._is_complete = self._offer(routes) and not np.any(shared >= risks.first_group)
        if not self._is_complete:
            self._clock.supervise(self._search, lambda: report(self._progress()))

    def _offer(self, routes: list[IntArray]) -> bool:
        """Returns whether each route keeps the limits."""
        if not all(map(self._is_allowed, routes)):
            return False
        found = _Found(len(self._risks.shared(routes)), self._totals.total(routes), routes)
        if self._best is None or found[:2] < self._best[:2]:
            self._best = found
        return True

    def _is_allowed(self, route: IntArray) -> bool:
        return all(row.holds(self._question.trip(route)) for row in self._question.rows)

    def _search(self) -> None:
        from pathproof.questions.route.disjoint.program import DisjointProgram

        for first in self._allowed_routes(self._totals.steps, _FIRST_ROUTES_TRIED):
            self._complete(first)
        if not self._is_infeasible:
            self._least_total(0)
            self._is_infeasible = self._best is None or self._best.shared > 0
        if self._is_infeasible:
            if self._risks.groups and not len(self._narrowest):
                self._narrowest = self._unavoidable()
            DisjointProgram(
                self._risks, self._question.usable, math.inf, self._clock, self._seed
            ).least_shared(self._offer)
            if self._best:
                self._bound = 0
                self._least_total(self._best.shared)
        self._is_complete = True

    def _allowed_routes(self, steps: FloatArray, count: int) -> list[IntArray]:
        batches = routes_in_order(self._question.ways, steps, self._ends, count)
        routes = (batch[at] for batch in batches for at in range(len(batch)))
        return list(islice(filter(self._is_allowed, islice(routes, _ROUTES_SIFTED)), count))

    def _complete(self, first: IntArray) -> None:
        """Add the best route that shares nothing, again and again; or else the first once more."""
        routes, steps = [first], self._totals.steps
        while len(routes) < self._question.k:
            self._clock.stop_if_expired()
            steps = np.where(self._risks.ways_of(self._risks.of(routes[-1])), np.inf, steps)
            routes += self._allowed_routes(steps, 1) or [first]
        self._offer(routes)

    def _least_total(self, most_shared: int) -> None:
        """A known total rules out ways, and with them the large numbers that would blur a small one."""
        from pathproof.questions.route.disjoint.program import DisjointProgram

        question, ways, steps = self._question, self._question.ways, self._totals.steps
        there, on = (
            ways.distances_from(steps, question.source),
            ways.tree_to(steps, question.target).distances(),
        )
        least = there[ways.tail] + steps + on[ways.head] + (question.k - 1) * on[question.source]
        while self._bound < (total := self._total_with(most_shared)) * (1 - RESOLUTION):
            usable = np.isfinite(least) & (least <= total * (1 + RESOLUTION))
            program = DisjointProgram(self._risks, usable, most_shared, self._clock, self._seed)
            blur = program.least_total(steps, self._offer, self._prove)
            if blur <= RESOLUTION * self._total_with(most_shared):
                return

    def _total_with(self, most_shared: int) -> float:
        return self._best.total if self._best and self._best.shared <= most_shared else math.inf

    def _prove(self, bound: float) -> None:
        self._bound = max(self._bound, bound)

    def _unavoidable(self) -> IntArray:
        """A group that every route meets, if there is one."""
        question, risks, steps = self._question, self._risks, self._totals.steps
        met = risks.of(question.ways.tree_to(steps, question.target).route_from(question.source))
        for risk in met[met >= risks.first_group].tolist():
            self._clock.stop_if_expired()
            others = np.where(risks.ways_of(ints([risk])), np.inf, steps)
            if np.isinf(question.ways.distances_from(others, question.source)[question.target]):
                return ints([risk])
        return ints([])

    def _progress(self) -> Progress:
        value, bound = (self._totals.in_user_units(each) for each in (self._total_with(0), self._bound))
        if self._is_infeasible:
            return Progress(None, None, self._clock.seconds)
        return Progress(value if self._total_with(0) < math.inf else None, bound, self._clock.seconds)

    def answer(self, query: dict[str, Any], notes: list[str]) -> RouteResult:
        question, risks, network = self._question, self._risks, self._question.network
        is_complete, is_infeasible, lower, best = (
            self._is_complete,
            self._is_infeasible,
            self._bound,
            self._best,
        )
        routes, is_found = self._described(best.routes) if best else (), best is not None and not best.shared
        status: Status = (
            ("optimal" if is_complete else "feasible")
            if is_found
            else "infeasible"
            if is_infeasible
            else "unknown"
        )
        value, bound = None, None if is_infeasible else self._totals.in_user_units(lower)
        if best and is_found:
            value = (math.prod if question.goal.combiner == "product" else math.fsum)(
                route.value for route in routes
            )
            bound = value if is_complete or lower >= best.total else bound
        if not is_complete:
            self._clock.note_early_stop(notes)
            notes += ["other routes may share less than those listed"] * (is_infeasible and best is not None)
        reason, barriers, nearest = self._explain(
            status, has_routes=best is not None, is_complete=is_complete
        )
        shared = unique(risks.shared(best.routes)) if best and not is_found else ints([])
        named = [tuple(map(risks.named, each.tolist())) for each in (shared, self._narrowest)]
        mentioned = [
            ints(self._ends),
            *(question.ways.head[route] for route in (best.routes if best else ())),
        ]
        places: list[Barrier | Risk] = [*barriers, *nearest, *named[1]]
        for each in places:
            ids = (each.link.source, each.link.target) if each.link else filter(None, [each.node])
            mentioned.append(ints(list(map(network.find, ids))))
        return RouteResult(
            status=status,
            value=value,
            bound=bound,
            names=names_of(network, unique(*mentioned)),
            routes=routes * is_found,
            proven=len(routes) * (status == "optimal"),
            reason=reason,
            barriers=barriers,
            nearest=nearest,
            least_shared=routes * (not is_found),
            shared=named[0],
            bottleneck=named[1],
            **provenance(network, query, notes, self._clock.seconds),
        )

    def _described(self, routes: list[IntArray]) -> tuple[Route, ...]:
        question, ways = self._question, Sets.of_sizes(list(map(len, routes)), np.concatenate(routes))
        described = describe(question, ways, measure_routes(question, question.goal, ways))
        return tuple(sorted(described, key=lambda route: (question.sign * route.value, len(route.links))))

    def _explain(
        self, status: Status, *, has_routes: bool, is_complete: bool
    ) -> tuple[str | None, tuple[Barrier, ...], tuple[Barrier, ...]]:
        if self._is_barred:
            from pathproof.questions.route.obstacles import Obstacles

            return Obstacles(self._question).explain()
        if status != "infeasible":
            return self._clock.reason if status == "unknown" else None, (), ()
        limits = limits_in_words(self._question)
        if is_complete and not has_routes:
            return f"the policy allows some, but none with {limits}", (), ()
        if len(self._narrowest):
            return "there is a bottleneck", (), ()
        return f"all that the policy allows{f', with {limits},' if limits else ''} overlap", (), ()

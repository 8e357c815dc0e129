"""One run of a method, from the first distances to the answer."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from pathproof.engine.covering.costs import Costs
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Routes
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.incumbent import Best
from pathproof.model.result import (
    PairOutcome,
    Progress,
    Status,
    UnbreakableRoute,
    links_of,
    names_of,
    provenance,
)
from pathproof.posing.posed import PosedQuestion
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.isolating_cut import surround
from pathproof.questions.cut.problem import CutProblem, Settings
from pathproof.questions.cut.result import Certificate, CutResult, WeightedRoute
from pathproof.simulation.routes import with_limits_fixed
from pathproof.support.arrays import FloatArray, IntArray, ints, unique
from pathproof.support.text import first_few

Method = Callable[[CutProblem, CutIncumbent], None]


class CutRun:
    def __init__(
        self,
        question: PosedQuestion,
        settings: Settings,
        threads: int,
        clock: Clock,
        graph: Graph | None = None,
    ) -> None:
        question = with_limits_fixed(question, threads)
        self._question, self._settings, self._threads, self._clock = question, settings, threads, clock
        self._graph = graph or Graph.of(question.network, question.lengths)
        self._incumbent = CutIncumbent(Costs(question.failures.cost))
        self._before: FloatArray | None = None
        self._unbreakable = Routes.join([])

    def solve(self, method: Method) -> None:
        question, clock = self._question, self._clock
        with Workers(self._threads) as workers:
            started = clock.seconds
            before = self._graph.distances(
                question.pairs.sources, question.pairs.targets, workers, clock.halt
            )
            clock.check()
            self._before = before
            # The distances after the cut are measured once the method has stopped, and are longer.
            clock.reserve(2 * (clock.seconds - started))
            problem = CutProblem(
                question, self._graph, before, self._incumbent.costs, self._settings, workers, clock
            )
            self._unbreakable = problem.search.shortest(problem.pairs, np.isfinite(question.failures.cost))
            if not self._unbreakable:
                method(problem, self._incumbent)

    def progress(self, seconds: float) -> Progress:
        return self._incumbent.progress(seconds)

    def answer(self, query: dict[str, Any], notes: list[str]) -> CutResult:
        question, incumbent, network = self._question, self._incumbent, self._question.network
        best = incumbent.best_known() if self._clock.expired else incumbent.best
        unbreakable = self._describe_unbreakable()
        is_cheaper = (
            incumbent.unpruned is not None and best and incumbent.costs.total(incumbent.unpruned) < best.value
        )
        if (best is None or is_cheaper) and not unbreakable and query["method"] == "exact":
            best = self._last_resort(notes)
        if best:
            needed = question.failures.without_covered(best.solution)
            best = Best(incumbent.costs.total(needed), needed)
        status, bound, certificate = self._proof(best)
        removed = best.solution if best else ints([])
        nodes, links = question.failures.fallen(removed)
        pairs = self._pair_outcomes(removed, notes)
        mentioned = [nodes, network.sources[links], network.targets[links]]
        mentioned += [question.pairs.sources, question.pairs.targets]
        mentioned.append(self._graph.forward.head[self._unbreakable.arcs.items] if unbreakable else ints([]))
        ids = network.node_ids
        if status in ("feasible", "unknown"):
            self._clock.note_early_stop(notes)
        return CutResult(
            status=status,
            value=float(best.value) if best else None,
            bound=bound,
            names=names_of(network, unique(*mentioned)),
            nodes=tuple(ids[node] for node in nodes),
            links=links_of(network, links),
            groups=question.failures.group_names(removed),
            pairs=pairs,
            reason=self._reason(status),
            unbreakable=unbreakable,
            certificate=certificate,
            certified=self._certified(certificate, bound),
            **provenance(network, query, notes, self._clock.seconds),
        )

    def _last_resort(self, notes: list[str]) -> Best[Fraction, IntArray] | None:
        question, before, elements = self._question, self._before, self._incumbent.unpruned
        if before is None:
            return None
        if elements is None:
            limits = question.limits(question.thresholds(before))
            elements = surround(question, self._graph.forward, question.pairs.sources[before <= limits])
            if np.any(self._distances_without(elements) <= limits):
                return None
        notes.append("the search stopped before this cut was pruned, so it may hold needless elements")
        return Best(self._incumbent.costs.total(elements), elements)

    def _proof(
        self, best: Best[Fraction, IntArray] | None
    ) -> tuple[Status, float | None, Certificate | None]:
        if self._unbreakable:
            return "infeasible", None, None
        costs, packing = self._incumbent.costs, self._incumbent.packing
        bound = max(packing.bound, self._incumbent.bound)
        is_proven = best is not None and costs.meets(bound, best.value)
        by_routes = packing.bound == bound
        if best and is_proven:
            assert costs.meets(best.value, bound), "the bound exceeds the cost of a valid cut"
            bound, by_routes = best.value, costs.meets(packing.bound, best.value)
        routes = tuple(
            WeightedRoute(int(packing.routes.pair[route]), self._links(packing.routes.arcs[route]), weight)
            for route, weight in enumerate(packing.weights.tolist())
            if weight > 0
        )
        certificate = Certificate(
            "routes" if by_routes else "solver", float(costs.grain) if costs.grain else None, routes
        )
        return "optimal" if is_proven else "feasible" if best else "unknown", float(bound), certificate

    def _certified(self, certificate: Certificate | None, bound: float | None) -> float | None:
        if certificate is None or self._question.routing:
            return None
        return bound if certificate.basis == "routes" else float(self._incumbent.packing.bound)

    def _links(self, arcs: IntArray) -> tuple[int, ...]:
        return tuple(self._graph.forward.link[arcs].tolist())

    def _pair_outcomes(self, removed: IntArray, notes: list[str]) -> tuple[PairOutcome, ...]:
        question, before = self._question, self._before
        if before is None:
            return ()
        after = self._distances_without(removed) if removed.size else before
        columns = question.thresholds(before), question.in_user_units(before), question.in_user_units(after)
        return question.pairs.outcomes(question.network, *columns, notes)

    def _distances_without(self, elements: IntArray) -> FloatArray:
        question = self._question
        gone = question.failures.unusable_links(elements)
        with Workers(self._threads) as workers:
            never = np.zeros(1, np.bool_)
            return self._graph.on_links(~gone).distances(
                question.pairs.sources, question.pairs.targets, workers, never
            )

    def _describe_unbreakable(self) -> tuple[UnbreakableRoute, ...]:
        question, arcs, routes = self._question, self._graph.forward, self._unbreakable
        described = []
        for place, pair in enumerate(routes.pair.tolist()):
            steps = routes.arcs[place]
            nodes = [question.pairs.sources[pair], *arcs.head[steps]]
            length = question.one_in_user_units(pair, arcs.length[steps].sum())
            ids = tuple(question.network.node_ids[node] for node in nodes)
            described.append(UnbreakableRoute(pair, ids, self._links(steps), length))
        return tuple(described)

    def _reason(self, status: Status) -> str | None:
        if status == "unknown":
            return self._clock.reason
        if status != "infeasible":
            return None
        question, stuck = self._question, self._unbreakable.pair
        pairs = first_few(map(question.describe, stuck), len(stuck), few=3)
        if len(question.failures.kinds) > 1:
            why = "on which nothing can fail"
        elif question.failures.groups:
            why = "that meets no group that may fail"
            if question.failures.removes_nodes and not question.query["allow_endpoints"]:
                why += " (one that holds an end of a pair may only with --allow-endpoints)"
        elif question.failures.removes_nodes and not question.query["allow_endpoints"]:
            why = "whose nodes are all ends of pairs or cannot fail (try --remove links or --allow-endpoints)"
        else:
            why = f"whose {question.query['remove']} all have an infinite cost"
        return f"{pairs} {'has' if len(stuck) == 1 else 'each have'} a route within the limit {why}"

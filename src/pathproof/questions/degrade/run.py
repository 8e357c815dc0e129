"""One run of a method, from the first distances to the answer."""

import copy
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Elements, ShortRoutes
from pathproof.engine.solver.clock import Clock
from pathproof.model.proof import Proof, Step
from pathproof.model.result import Progress, Status, UnbreakableRoute, links_of, names_of, provenance
from pathproof.questions.degrade.curves import LEAST_EFFORT, Curves
from pathproof.questions.degrade.posed import Slowing
from pathproof.questions.degrade.problem import (
    NEXT_TO_NOTHING,
    ROUNDING,
    AnyRoute,
    DegradeProblem,
    EffortIncumbent,
    is_proven,
)
from pathproof.questions.degrade.result import DegradeResult, LinkEffort, NodeEffort
from pathproof.simulation.routes import route_facts
from pathproof.support.arrays import FloatArray, IntArray, ints, unique, where
from pathproof.support.errors import InputError
from pathproof.support.text import figure, first_few

NOT_DECIDED = "the response was neither seen to reach the limit nor proven to stay below it"
_RISES = "the response never falls as the effort grows, up to its first pole"
_LEVELS_OFF = f"{_RISES}, and goes no higher than it was seen to"


class DegradeRun:
    def __init__(self, question: Slowing, threads: int, clock: Clock) -> None:
        self._question, self._threads, self._clock = question, threads, clock
        self._graph = Graph.of(question.network, question.lengths)
        self._incumbent = EffortIncumbent()
        self._unbreakable: tuple[UnbreakableRoute, ...] = ()
        started, used = clock.seconds, question.used
        at_rest = np.zeros(question.response.scope.count)
        at_rest[used] = question.response(used, np.zeros(len(used)))
        at_rest = np.clip(np.nan_to_num(at_rest), 0, 1e100)
        self._question = question = question.with_limits_fixed(
            lambda intact: self._distances(question.as_in(intact), at_rest)
        )
        self._before = self._distances(question, at_rest)
        # The distances afterwards are measured once the method has stopped, and are longer.
        clock.reserve(2 * (clock.seconds - started))
        self.thresholds = question.thresholds(self._before)
        self._pairs = where(self._before < self.thresholds * (1 - ROUNDING))
        self._curves = Curves(
            question.response,
            used,
            self._most_needed(),
            self.thresholds[self._pairs].min(initial=1e100),
            lambda: clock.is_overdue,
        )

    def _most_needed(self) -> float:
        return float((self.thresholds - self._before)[self._pairs].max(initial=0))

    def _distances(self, question: Slowing, delay: FloatArray) -> FloatArray:
        lengths, targets = question.lengths, question.pairs.targets
        graph = self._graph if lengths is self._question.lengths else Graph.of(question.network, lengths)
        if delay.any() and question.on_nodes:
            graph, targets = graph.with_node_delays(delay, targets)
        elif delay.any():
            slowed = replace(lengths, forward=lengths.forward + delay, backward=lengths.backward + delay)
            graph = Graph.of(question.network, slowed)
        with Workers(self._threads) as workers:
            return graph.distances(question.pairs.sources, targets, workers, np.zeros(1, np.bool_))

    def solve(self, method: Callable[[DegradeProblem, EffortIncumbent], None]) -> None:
        question, graph, pairs = self._question, self._graph, self._question.pairs
        none, count = np.full(len(pairs), -1, np.int32), question.response.scope.count
        if question.on_nodes:
            elements = Elements(count, graph.forward.head, graph.backward.head, none, pairs.targets)
        else:
            elements = Elements(count, graph.forward.link, graph.backward.link, none, none)
        limits = np.zeros(len(pairs))
        limits[self._pairs] = self.thresholds[self._pairs] * (1 - ROUNDING)
        with Workers(self._threads) as workers:
            search = ShortRoutes(
                graph, (pairs.sources, pairs.targets, limits), elements, workers, self._clock
            )
            problem = AnyRoute(
                graph, search, elements, self._curves, self.thresholds, self._pairs, workers, self._clock
            )
            if not problem.routes(self._curves.most_gain, 1):
                method(problem, self._incumbent)
                return
            ceiling = np.minimum(self._curves.ceiling, 1e101)
            stuck = problem.routes(ceiling, 1)
            self._unbreakable = tuple(
                self._describe(pair, stuck.arcs[place], length)
                for place, (pair, length) in enumerate(
                    zip(stuck.pair.tolist(), problem.lengths(stuck, ceiling).tolist(), strict=True)
                )
            )
            if not stuck:
                self._clock.give_up(NOT_DECIDED)

    def _describe(self, pair: int, steps: IntArray, length: float) -> UnbreakableRoute:
        arcs, ids = self._graph.forward, self._question.network.node_ids
        nodes = tuple(ids[node] for node in [self._question.pairs.sources[pair], *arcs.head[steps]])
        return UnbreakableRoute(pair, nodes, tuple(arcs.link[steps].tolist()), length)

    def progress(self, seconds: float) -> Progress:
        return replace(self._incumbent.progress(seconds), bound=self._bound(self._incumbent))

    def _bound(self, incumbent: EffortIncumbent) -> float:
        """The method's bound holds for efforts that are covered by the proof. Any other takes more."""
        bound = min(incumbent.bound, incumbent.value, self._curves.proven_until.min(initial=math.inf))
        return float(bound) if bound > NEXT_TO_NOTHING else 0.0

    def _note_limits_of_proof(self, incumbent: EffortIncumbent, notes: list[str]) -> None:
        until = self._curves.proven_until
        if until.min(initial=math.inf) < min(incumbent.bound, incumbent.value):
            notes.append(
                "the response could be proven not to fall only up to an effort of "
                f"{figure(until.min(), 3)} at {self._question.response.scope.describe(int(until.argmin()))}, "
                "so the bound is no higher"
            )
        if incumbent.best and (incumbent.solution == LEAST_EFFORT).any():
            notes.append(
                "the response jumps as soon as there is any effort; "
                f"{LEAST_EFFORT:g} stands for as little as you like"
            )

    def answer(self, query: dict[str, Any], slack: float, notes: list[str]) -> DegradeResult:
        question, curves = self._question, self._curves
        incumbent = copy.copy(self._incumbent)
        if self._clock.expired:
            incumbent.best = incumbent.best_known()
        network, pairs, best = question.network, question.pairs, incumbent.best
        value, efforts = best or (None, np.zeros(len(curves.at_rest)))
        used = ints(sorted(where(efforts > 0).tolist(), key=lambda element: -efforts[element]))
        delay = curves.at_rest.copy()
        delay[used] = np.minimum(question.response(used, efforts[used]), 1e100)
        status: Status = "infeasible" if self._unbreakable else "unknown" if value is None else "feasible"
        bound = self._bound(incumbent)
        if value is not None and is_proven(value, bound) and not (slack and len(self._pairs)):
            status = "optimal"
        if status in ("feasible", "unknown"):
            self._clock.note_early_stop(notes)
        self._note_limits_of_proof(incumbent, notes)
        after = self._distances(question, delay) if len(used) else self._before
        if value is not None and (after < self.thresholds * (1 - 1e-9) - slack).any():
            raise InputError("the response falls somewhere, or changes from one call to the next")
        outcomes = pairs.outcomes(network, self.thresholds, self._before, after, notes)
        mentioned = [
            pairs.sources,
            pairs.targets,
            *([used] if question.on_nodes else [network.sources[used], network.targets[used]]),
        ]
        mentioned += [ints(list(map(network.find, route.nodes))) for route in self._unbreakable]
        proofs = self._proofs(incumbent, bound)
        return DegradeResult(
            status=status,
            value=value,
            bound=None if self._unbreakable else bound,
            names=names_of(network, unique(*mentioned)),
            efforts=self._efforts(used, efforts, delay),
            pairs=outcomes,
            slack=slack if len(self._pairs) else 0.0,
            ratio=incumbent.ratio
            if value is not None and value <= curves.proven_until.min(initial=math.inf)
            else None,
            assumption=self._assumption(status),
            reason=self._reason(status),
            unbreakable=self._unbreakable,
            certified=bound if proofs else None,
            proofs=proofs,
            **provenance(network, query, notes, self._clock.seconds),
        )

    def _proofs(self, incumbent: EffortIncumbent, bound: float) -> tuple[Proof, ...]:
        question, weighted = self._question, incumbent.weighted
        if (
            weighted is None
            or not 0 < bound <= weighted[0]
            or question.routing
            or question.response.text is None
        ):
            return ()
        used = where(weighted[2] > 0)
        step = Step(tuple(range(len(used))), tuple(weighted[2][used].tolist()))
        return (Proof("bound", tuple(route_facts(self._graph, weighted[1].take(used))), (step,)),)

    def _efforts(
        self, used: IntArray, efforts: FloatArray, delay: FloatArray
    ) -> tuple[LinkEffort | NodeEffort, ...]:
        question, lengths = self._question, self._question.lengths
        base = (
            0
            if question.on_nodes
            else np.where(np.isfinite(lengths.forward), lengths.forward, lengths.backward)[used]
        )
        numbers = np.column_stack(
            [efforts[used], base + self._curves.at_rest[used], base + delay[used]]
        ).tolist()
        if question.on_nodes:
            return tuple(
                NodeEffort(question.network.node_ids[node], *row)
                for node, row in zip(used, numbers, strict=True)
            )
        links = links_of(question.network, used)
        return tuple(
            LinkEffort(link.index, link.source, link.target, effort, before, after, link.id)
            for link, (effort, before, after) in zip(links, numbers, strict=True)
        )

    def _assumption(self, status: Status) -> str | None:
        if self._question.response.text is not None:
            return None
        return _LEVELS_OFF if status == "infeasible" else _RISES

    def _reason(self, status: Status) -> str | None:
        if status != "infeasible":
            return self._clock.reason if status == "unknown" else None
        stuck, question = self._unbreakable, self._question
        pairs = first_few(
            (question.pairs.describe(question.network, route.pair) for route in stuck), len(stuck), few=3
        )
        route = "no route in use that any effort" if question.routing else "a route that no effort"
        return f"{pairs} {'has' if len(stuck) == 1 else 'each have'} {route} brings to the limit"

"""One run of `route`: rank the routes if the goal allows it, and search for what that leaves open."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.model.result import Progress, Status, names_of, provenance
from pathproof.questions.route.describing import describe, measure_routes
from pathproof.questions.route.incumbent import RouteIncumbent
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.ranking import best_by_sum, is_ranked, is_tractable, ranked
from pathproof.questions.route.resource_limits import search_labels
from pathproof.questions.route.result import Barrier, Route, RouteResult
from pathproof.support.arrays import FloatArray, floats, ints, unique, where

# Under limits, this many routes are ranked and sifted for each one wanted before other means are tried.
_SIFTED_AT_LEAST, _SIFTED_PER_ROUTE = 1000, 100
# The first search is too short to need a thread that watches the clock.
_QUICK_LABELS, _MOST_LABELS = 20_000, 2_000_000
_SIDE_SEARCH_AFTER_SECONDS = 0.5


class RouteRun:
    def __init__(self, question: PosedRoute, clock: Clock, seed: int, threads: int = 1) -> None:
        self._threads = threads
        self._question, self._clock, self._seed = question, clock, seed
        self._routes: list[Route] = []
        self._nodes = [ints([question.source, question.target])]
        self._incumbent = RouteIncumbent(question)
        self._proven, self._is_complete, self._is_barred = 0, False, False

    def solve(self, report: Callable[[Progress], None]) -> None:
        question = self._question
        if not question.policy.nodes[[question.source, question.target]].all():
            self._is_complete = self._is_barred = True
        elif is_ranked(question):
            self._rank(report)
        else:
            if not search_labels(question, self._incumbent, _QUICK_LABELS, self._clock):
                self._clock.supervise(self._search, lambda: report(self._progress()))
            self._collect()

    def _rank(self, report: Callable[[Progress], None]) -> None:
        question, routes = self._question, self._routes
        best_alone = best_by_sum(question)
        for batch in ranked(question, question.k) if best_alone is None else [best_alone]:
            if len(batch) > question.k - len(routes):
                batch = batch.take(ints(np.arange(question.k - len(routes))))
            if len(batch):
                self._keep(batch, measure_routes(question, question.goal, batch))
            self._proven = len(routes)
            if len(routes) == question.k:
                break
            if self._clock.is_overdue:
                return
            best = routes[0].value if routes else None
            report(Progress(best, best, self._clock.seconds))
        self._is_complete, self._is_barred = True, not routes

    def _keep(self, routes: Sets, values: FloatArray) -> None:
        last = self._routes[-1].value if self._routes else None
        self._routes += describe(self._question, routes, in_order(values, self._question.sign, last))
        self._nodes.append(self._question.ways.head[routes.items])

    def _search(self) -> None:
        from pathproof.engine.parallel.workers import Workers
        from pathproof.questions.route.annealing import anneal_beside
        from pathproof.questions.route.hard_goals import HardGoal
        from pathproof.questions.route.least_sum import LeastSum
        from pathproof.questions.route.paying_once import find_least_labelled, pays_once

        question, incumbent = self._question, self._incumbent
        hops = np.where(question.usable, 1.0, np.inf)
        if np.isinf(question.ways.distances_from(hops, question.source)[question.target]):
            incumbent.is_exhausted = self._is_barred = True
        elif question.source == question.target and not question.walk:
            trip = question.trip(ints([]))
            incumbent.settle([trip] if incumbent.offer(trip) else [])
            incumbent.is_exhausted = True
        elif is_tractable(question) and not question.walk:
            if not search_labels(question, incumbent, _MOST_LABELS, self._clock):
                self._sift()
        elif pays_once(question):
            find_least_labelled(question, incumbent, self._clock, self._seed)
        if not incumbent.is_complete:
            least_sum = LeastSum(question, incumbent, self._clock, self._seed)
            beside = partial(anneal_beside, question, incumbent, least_sum.usable, self._seed)
            with Workers(self._threads) as workers:
                workers.with_side_job(
                    HardGoal(question, incumbent, least_sum).solve,
                    beside,
                    self._clock,
                    _SIDE_SEARCH_AFTER_SECONDS,
                )

    def _sift(self) -> None:
        question, incumbent = self._question, self._incumbent
        left = _SIFTED_AT_LEAST + _SIFTED_PER_ROUTE * question.k
        for batch in ranked(question, 4 * question.k):
            self._clock.stop_if_expired()
            if not len(batch):
                continue
            # These sums round otherwise than the exact check does, so they only thin the batch out.
            near = np.ones(len(batch), np.bool_)
            for row in question.rows:
                margin = 1e-12 * measure_routes(question, row.total.mapped(np.abs), batch)
                near &= measure_routes(question, row.total, batch) <= row.most + margin
            trips = [question.trip(batch[place]) for place in where(near)]
            allowed = [trip for trip in trips if all(row.holds(trip) for row in question.rows)]
            incumbent.settle(allowed[: question.k - len(incumbent.proven)])
            left -= len(batch)
            if incumbent.is_complete:
                return
            incumbent.raise_bound(question.sign * question.goal.of(question.trip(batch[len(batch) - 1])))
            if left <= 0:
                return
        incumbent.is_exhausted = True

    def _progress(self) -> Progress:
        proven, others = self._incumbent.best_known()
        best = self._question.sign * (proven + others)[0].score if proven or others else None
        return Progress(best, best if proven else self._bound(), self._clock.seconds)

    def _bound(self) -> float | None:
        lower = self._incumbent.bound
        return float(self._question.sign * lower) + 0.0 if math.isfinite(lower) else None

    def _collect(self) -> None:
        question, self._is_complete = self._question, self._incumbent.is_complete
        proven, others = self._incumbent.best_known()
        self._proven = len(proven)
        best = (proven + others)[: question.k]
        if best:
            ways = [scored.trip.ways for scored in best]
            values = np.array([question.sign * scored.score + 0.0 for scored in best])
            self._keep(Sets.of_sizes(list(map(len, ways)), np.concatenate(ways)), values)

    def answer(self, query: dict[str, Any], notes: list[str]) -> RouteResult:
        question, network, routes = self._question, self._question.network, self._routes
        status: Status = (
            ("optimal" if routes else "infeasible")
            if self._is_complete
            else "feasible"
            if routes
            else "unknown"
        )
        value = routes[0].value if routes else None
        bound = value if self._proven or status == "infeasible" else self._bound()
        if value is not None and bound is not None and question.sign * (bound - value) > 0:
            bound = value  # the bound rose after the routes were read
        reason, barriers, nearest = self._explain(status)
        mentioned = list(self._nodes)
        for barrier in barriers + nearest:
            ids = (barrier.link.source, barrier.link.target) if barrier.link else (barrier.node,)
            mentioned.append(ints([network.find(id_) for id_ in ids]))
        if not self._is_complete:
            self._clock.note_early_stop(notes)
        return RouteResult(
            status=status,
            value=value,
            bound=bound,
            names=names_of(network, unique(*mentioned)),
            routes=tuple(routes),
            proven=self._proven,
            reason=reason,
            barriers=barriers,
            nearest=nearest,
            **provenance(network, query, notes, self._clock.seconds),
        )

    def _explain(self, status: Status) -> tuple[str | None, tuple[Barrier, ...], tuple[Barrier, ...]]:
        question = self._question
        if status == "unknown":
            return self._clock.reason, (), ()
        if status != "infeasible":
            return None, (), ()
        if self._is_barred:
            from pathproof.questions.route.obstacles import Obstacles

            return Obstacles(question).explain()
        return f"the policy allows some, but none with {limits_in_words(question)}", (), ()


def limits_in_words(question: PosedRoute) -> str:
    limits = [limit.text for limit in question.limits]
    for words, count in (("at least", question.min_nodes), ("at most", question.max_nodes)):
        limits += [f"{words} {count:,} nodes"] if count else []
    return " and ".join(limits)


def in_order(values: FloatArray, sign: int, last: float | None) -> FloatArray:
    """Values that tie may differ by rounding; this keeps a later one from looking better."""
    scores = np.maximum.accumulate(sign * values)
    return floats(sign * (scores if last is None else np.maximum(scores, sign * last)) + 0.0)

"""Finding the facts of `cut`, `worst` and `protect`, with the solvers' own searches."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pathproof.checker.proofs.covers import Cuts, Harms, Plans
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.engine.search.short_routes import Routes
from pathproof.engine.solver.clock import Clock
from pathproof.model.proof import Fact
from pathproof.questions.cut.good_routes import good_routes
from pathproof.questions.cut.problem import elements_of
from pathproof.questions.protect.problem import ANY_NUMBER, ProtectProblem
from pathproof.simulation.pairs import WeightedPairs
from pathproof.simulation.routes import route_facts
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, where

_ROUTES_PER_PAIR, _ROUTES_PER_ROUND = 20, 20_000
_LEVELS = 1.0, 0.8, 0.6, 0.45, 0.3, 0.15, 0.05, 0.0
_ROUNDINGS, _SCENARIOS_PER_PAIR, _MOST_BREACHES = (0.999, 0.5, 0.2, 0.001), 4, 2_000


class RouteFinder:
    def __init__(self, relaxation: Cuts | Harms, workers: Workers, clock: Clock) -> None:
        question, self._relaxation = relaxation.question, relaxation
        self._graph, pairs, limits = (
            Graph.of(question.network, question.lengths),
            question.pairs,
            floats(relaxation.limits),
        )
        self._pairs = relaxation.pairs if isinstance(relaxation, Harms) else where(limits >= 0)
        self._elements = elements_of(question, self._graph)
        searched = (
            pairs.sources[self._pairs],
            pairs.targets[self._pairs],
            np.minimum(limits[self._pairs], 1e300),
        )
        own = {name: getattr(self._elements, name)[self._pairs] for name in ("at_source", "at_target")}
        self._search = good_routes(
            question, self._graph, searched, replace(self._elements, **own), workers, clock
        )

    def first(self) -> tuple[Iterable[Fact], Iterable[Fact]]:
        if isinstance(self._relaxation, Cuts):
            return (), ()
        question, ends = self._relaxation.question, list[Fact]()
        for side in () if self._relaxation.ends_count else (question.pairs.sources, question.pairs.targets):
            own = question.failures.of_place.take(side[self._pairs])
            ends += (
                Fact("end", couple)
                for couple in zip(self._pairs[own.owners].tolist(), own.items.tolist(), strict=True)
            )
        return [Fact("budget", ())], ends

    def is_decisive(self, columns: IntArray) -> BoolArray:
        return columns < self._elements.count

    def broken(self, values: FloatArray) -> Iterator[Fact]:
        shares, wanted = values[: self._elements.count], np.ones(len(self._pairs))
        if isinstance(self._relaxation, Harms):
            wanted = values[self._elements.count :]
        most = min(_ROUTES_PER_PAIR, 1 + _ROUTES_PER_ROUND // (1 + int(np.count_nonzero(wanted))))
        for level, below in pairwise(_LEVELS):
            if len(pairs := where((wanted <= level) & (wanted > below + 1e-6))):
                routes = self._search.lighter_than_one(
                    pairs, shares / level * (1 + 1e-6), most, disjoint=False
                )
                asked = Routes(self._pairs[routes.pair], routes.arcs)
                is_light = self._elements.of(asked).totals(shares) < wanted[routes.pair] - 1e-6
                yield from route_facts(self._graph, asked.take(where(is_light)))


class BreachFinder:
    def __init__(self, relaxation: Plans, workers: Workers, clock: Clock) -> None:
        study, self._relaxation = relaxation.study, relaxation
        everyone = ints(np.arange(len(study.ends)))
        traffic = WeightedPairs.of(
            study.offers.question, everyone, floats(study.limits), floats(study.weights)
        )
        self._problem = ProtectProblem(study.offers, traffic, study.depth, clock, workers, 0)
        self._random = np.random.default_rng(0)

    def first(self) -> tuple[Iterable[Fact], Iterable[Fact]]:
        return [Fact("budget", ())] * (self._relaxation.budget is not None), ()

    def is_decisive(self, columns: IntArray) -> BoolArray:
        return columns < self._problem.count

    def broken(self, values: FloatArray) -> Iterator[Fact]:
        problem = self._problem
        shares, unsafe = values[: problem.count], values[problem.count + problem.traffic.places]
        is_given_up = (self._relaxation.upper[problem.count + problem.traffic.places] > 0) & (
            self._relaxation.budget is None
        )
        pairs = where((unsafe < 1 - 1e-6) & ~is_given_up)
        for plan in {(shares >= level).tobytes(): shares >= level for level in _ROUNDINGS}.values():
            yield from self._facts(plan, pairs, shares, unsafe)

    def _facts(
        self, plan: BoolArray, pairs: IntArray, shares: FloatArray, unsafe: FloatArray
    ) -> Iterator[Fact]:
        problem = self._problem
        is_alike = not problem.is_candidate.any() and self._relaxation.budget is None
        most = ANY_NUMBER if is_alike else _SCENARIOS_PER_PAIR
        for depth in sorted({min(each, problem.depth) for each in (1, 2, problem.depth)}):
            found = problem.breaches(plan, pairs, most, depth=depth, is_one_per_scenario=is_alike)
            found = found.take(where(found.failed.totals(shares) + unsafe[found.pairs] < 1 - 1e-6))
            if len(found):
                break
        found = found.take(ints(self._random.permutation(len(found))[: 10 * _MOST_BREACHES]))
        clauses, seen = problem.clauses(plan, found, shares, by_metric_alone=True), set[tuple[bytes, int]]()
        totals = clauses.totals(np.append(shares, 1 - shares)) + unsafe[found.pairs]
        for at in where(totals < 1 - 1e-6).tolist():
            pair, failed = int(problem.traffic.places[found.pairs[at]]), found.failed[at].tolist()
            key = clauses[at].tobytes(), pair * (self._relaxation.budget is not None)
            if key not in seen and len(seen) < _MOST_BREACHES:
                seen.add(key)
                absent = (
                    item
                    for item in clauses[at].tolist()
                    if problem.offers.element_count <= item < problem.count
                )
                yield Fact("breach", (pair, len(failed), *failed, *absent))

"""Routes as their ways become routes as the user sees them, many at a time."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pathproof.engine.search.ways import by_way
from pathproof.engine.sets import Sets
from pathproof.model.result import links_of
from pathproof.posing.language.trust import Factor
from pathproof.posing.measures.measure import Measure
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.result import Doubt, Route
from pathproof.support.arrays import FloatArray, IntArray, where

_FOLDS: dict[str, np.ufunc] = {"sum": np.add, "product": np.multiply, "min": np.minimum, "max": np.maximum}


def measure_routes(question: PosedRoute, measure: Measure, routes: Sets) -> FloatArray:
    if (
        question.walk
        or measure.labels
        or measure.combiner not in _FOLDS
        or question.source == question.target
    ):
        return np.array([measure.of(question.trip(routes[place])) for place in range(len(routes))])
    fold, starts = _FOLDS[measure.combiner], routes.start[:-1]
    parts = [] if measure.ways is None else [fold.reduceat(measure.ways[routes.items], starts)]
    if measure.nodes is not None:
        entered = fold.reduceat(measure.nodes[question.ways.head[routes.items]], starts)
        parts.append(fold(entered, measure.nodes[question.source]))
    values: FloatArray = fold(*parts) if len(parts) == 2 else parts[0]
    return values


def describe(question: PosedRoute, routes: Sets, values: FloatArray) -> list[Route]:
    network, ids = question.network, question.network.node_ids
    source = (ids[question.source],)
    nodes = tuple(map(ids.__getitem__, question.ways.head[routes.items].tolist()))
    links = links_of(network, routes.items >> 1)
    described = [
        Route(value, source + nodes[begin:end], links[begin:end])
        for value, (begin, end) in zip(values.tolist(), pairwise(routes.start.tolist()), strict=True)
    ]
    if question.limits:
        totals = np.array([measure_routes(question, limit.measure, routes) for limit in question.limits]).T
        described = [
            replace(route, totals=tuple(row)) for route, row in zip(described, totals.tolist(), strict=True)
        ]
    if question.policy.factors is not None:
        factors = [
            (factor, factor.ways[0] if factor.kind == "node" else by_way(*factor.ways))
            for factor in question.policy.factors
        ]
        for place, route in enumerate(described):
            doubts = [
                Doubt(factor.kind, hop, factor.rule, amount)
                for factor, amounts in factors
                for hop, amount in _lowered(question, routes[place], factor.kind, amounts)
            ]
            doubts += [
                doubt for factor, _ in factors for doubt in _shared_doubts(question, routes[place], factor)
            ]
            doubts.sort(key=lambda doubt: (doubt.hop, doubt.on == "link"))
            confidence = float(np.prod([doubt.factor for doubt in doubts]))
            described[place] = replace(route, confidence=confidence, doubts=tuple(doubts))
    return described


def _lowered(question: PosedRoute, ways: IntArray, kind: str, amounts: FloatArray) -> list[tuple[int, float]]:
    """The hops at which a factor counts: every link travelled, and each node when it is first visited."""
    hops, places = np.arange(len(ways)), ways
    if kind == "node":
        places, hops = np.unique(np.append(question.source, question.ways.head[ways]), return_index=True)
    lower = where(amounts[places] < 1)
    return list(zip(hops[lower].tolist(), amounts[places[lower]].tolist(), strict=True))


def _shared_doubts(question: PosedRoute, ways: IntArray, factor: Factor) -> list[Doubt]:
    """Each group of a shared risk, where the route first meets it."""
    if factor.shared is None:
        return []
    groups, amounts = factor.shared
    met = groups.of_each.take(
        np.append(question.source, question.ways.head[ways]) if factor.kind == "node" else ways >> 1
    )
    return [
        Doubt(factor.kind, int(met.owners[first]), factor.rule, float(amounts[group]), groups.names[group])
        for group, first in zip(*np.unique(met.items, return_index=True), strict=True)
        if amounts[group] < 1
    ]

"""The least slow-down when routers choose by a metric.

A slow-down changes no metric, so traffic stays where it is. Of a pair's tied routes the longest counts,
so just one of them must reach the limit. Letting effort on any of them count for the longest is a
relaxation. Branching on the next fork of one pair's routes makes it exact.
"""

import contextlib
import heapq
import math
from collections.abc import Callable
from itertools import count

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.short_routes import Routes
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock, OutOfTime
from pathproof.questions.degrade.curves import Curves
from pathproof.questions.degrade.problem import ROUNDING, DegradeProblem, EffortIncumbent, is_proven
from pathproof.simulation.routed_graph import NOTHING, RoutedGraph
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, where

# The first arcs of a route.
Prefix = tuple[int, ...]


class TiedRoutes:
    """One pair's routes of least metric: the arcs that leave each node on them, with later nodes first."""

    def __init__(
        self, graph: RoutedGraph, metrics: FloatArray, ends: tuple[int, int], *, on_nodes: bool
    ) -> None:
        self._graph, (self._source, self._target), self._on_nodes = graph, ends, on_nodes
        onward: dict[int, list[int]] = {self._target: []}
        waiting = [self._source] if metrics[self._source] < math.inf else []
        while waiting:
            if (node := waiting.pop()) not in onward:
                arcs = np.arange(graph.first_out[node], graph.first_out[node + 1])
                heads = graph.head[arcs]
                is_tied = graph.metric[arcs] + metrics[heads] == metrics[node]
                onward[node] = arcs[
                    is_tied & (graph.carries_transit[heads] | (heads == self._target))
                ].tolist()
                waiting += graph.head[onward[node]].tolist()
        self._onward = dict(sorted(onward.items(), key=lambda item: metrics[item[0]] + graph.lag[item[0]]))

    def _element(self, arc: int) -> int | None:
        if not self._on_nodes:
            return int(self._graph.link[arc])
        return None if self._graph.head[arc] == self._target else int(self._graph.head[arc])

    def _end(self, prefix: Prefix) -> int:
        return int(self._graph.head[prefix[-1]]) if prefix else self._source

    def longest(self, delay: FloatArray, prefix: Prefix = ()) -> tuple[float, Prefix]:
        """Of the routes that start so."""

        def length(arc: int) -> float:
            element = self._element(arc)
            return float(self._graph.length[arc] + (0 if element is None else delay[element]))

        best: dict[int, tuple[float, Prefix]] = {}
        for node, arcs in self._onward.items():
            rests = ((arc, best[int(self._graph.head[arc])]) for arc in arcs)
            best[node] = max(
                ((length(arc) + rest, (arc, *route)) for arc, (rest, route) in rests), default=(0, ())
            )
        rest, route = best.get(self._end(prefix), (math.inf, ()))
        return sum(map(length, prefix)) + rest, prefix + route

    def elements(self, prefix: Prefix) -> list[int]:
        """On any of the routes that start so."""
        arcs, reached = list(prefix), {self._end(prefix)}
        for node in reversed(self._onward):
            if node in reached:
                arcs += self._onward[node]
                reached.update(self._graph.head[self._onward[node]].tolist())
        return sorted({element for arc in arcs if (element := self._element(arc)) is not None})

    def branches(self, prefix: Prefix) -> list[Prefix]:
        """The ways on at the next fork; none if there is no fork."""
        while len(arcs := self._onward[self._end(prefix)]) == 1:
            prefix += (arcs[0],)
        return [(*prefix, arc) for arc in arcs]


def tied_routes(
    graph: RoutedGraph, sources: IntArray, targets: IntArray, *, on_nodes: bool
) -> list[TiedRoutes]:
    tree, found = graph.new_tree(), {}
    for target in dict.fromkeys(targets.tolist()):
        tree.build_tree(target, NOTHING)
        metrics = tree.metrics()
        for pair in where(targets == target).tolist():
            found[pair] = TiedRoutes(graph, metrics, (int(sources[pair]), target), on_nodes=on_nodes)
    return [found[pair] for pair in range(len(sources))]


class _FixedRows(DegradeProblem):
    """Each pair has one row of elements, which stands for its route. `base` is its length without effort."""

    def __init__(
        self,
        rows: Sets,
        base: FloatArray,
        thresholds: FloatArray,
        curves: Curves,
        workers: Workers,
        clock: Clock,
    ) -> None:
        super().__init__(curves, thresholds, ints(np.arange(len(rows))), workers, clock)
        self._rows, self._base = rows, base

    def routes(
        self, gains: FloatArray, most: int, pairs: IntArray | None = None, avoided: FloatArray | None = None
    ) -> Routes:
        assert all(each is None for each in (pairs, avoided)), "only the method threshold narrows the search"
        short = where(self._base + self._rows.totals(gains) < self.thresholds * (1 - ROUNDING))
        return Routes(short, self._rows.take(short))

    def lengths(self, routes: Routes, gains: FloatArray) -> FloatArray:
        return self._base[routes.pair] + routes.arcs.totals(gains)

    def _needs(self, routes: Routes) -> tuple[Sets, FloatArray]:
        return routes.arcs, (self.thresholds - self._base)[routes.pair]


class RoutedDegrade:
    def __init__(
        self,
        ties: list[TiedRoutes],
        thresholds: FloatArray,
        curves: Curves,
        method: Callable[[DegradeProblem, EffortIncumbent], None],
        incumbent: EffortIncumbent,
        workers: Workers,
        clock: Clock,
    ) -> None:
        """Each pair must have a tied route that can reach its threshold."""
        self._ties, self._thresholds, self._curves, self._method = ties, thresholds, curves, method
        self._incumbent, self._workers, self._clock = incumbent, workers, clock
        self._limits = thresholds * (1 - ROUNDING)

    def solve(self) -> None:
        incumbent, whole = self._incumbent, [()] * len(self._ties)
        if not any(tie.branches(()) for tie in self._ties):
            self._method(self._problem(whole, self._clock), incumbent)
            return
        self._follow_the_longest(self._curves.at_rest, share=0.5)
        order, settled = count(), math.inf
        branches: list[tuple[float, int, list[Prefix]]] = [(0.0, next(order), list(whole))]
        while branches and not incumbent.proven:
            self._clock.stop_if_expired()
            bound, turn, prefixes = heapq.heappop(branches)
            relaxed = self._solve(prefixes, share=0.5)
            bound, pair = max(bound, relaxed.bound), self._most_short(relaxed, prefixes)
            if pair is None or is_proven(incumbent.value, bound):
                settled = min(settled, bound)
            else:
                if turn % 16 == 0:
                    self._follow_the_longest(self._delay(relaxed.solution), share=0.2)
                for prefix in self._ties[pair].branches(prefixes[pair]):
                    ceiling = self._curves.at_rest + self._curves.ceiling
                    if self._ties[pair].longest(ceiling, prefix)[0] >= self._limits[pair]:
                        heapq.heappush(
                            branches, (bound, next(order), [*prefixes[:pair], prefix, *prefixes[pair + 1 :]])
                        )
            incumbent.prove(min(settled, branches[0][0] if branches else math.inf, incumbent.value))

    def _problem(self, prefixes: list[Prefix] | list[tuple[()]], clock: Clock) -> DegradeProblem:
        starts = list(zip(self._ties, prefixes, strict=True))
        rows = [tie.elements(prefix) for tie, prefix in starts]
        base = np.array([tie.longest(self._curves.at_rest, prefix)[0] for tie, prefix in starts])
        sets = Sets.of_sizes(list(map(len, rows)), [element for row in rows for element in row])
        return _FixedRows(sets, base, self._thresholds, self._curves, self._workers, clock)

    def _solve(self, prefixes: list[Prefix], share: float) -> EffortIncumbent:
        """A hard response could take all the time, so each solve has only a share of what is left."""
        until, own = self._clock.seconds + share * self._clock.left, EffortIncumbent()
        problem = self._problem(prefixes, self._clock.until(lambda: self._clock.seconds > until))
        if not problem.routes(self._curves.most_gain, 1):
            with contextlib.suppress(OutOfTime):
                self._method(problem, own)
        if own.best and np.all(self._lengths(own) >= self._limits):
            self._incumbent.offer(own.solution)
        self._clock.check()
        return own

    def _follow_the_longest(self, delay: FloatArray, share: float) -> None:
        """Any one route for each pair gives valid efforts."""
        most, routes = self._curves.at_rest + self._curves.most_gain, []
        for tie, limit in zip(self._ties, self._limits.tolist(), strict=True):
            route = tie.longest(delay)[1]
            routes.append(route if tie.longest(most, route)[0] >= limit else tie.longest(most)[1])
        self._solve(routes, share)

    def _delay(self, efforts: FloatArray) -> FloatArray:
        delay, used = self._curves.at_rest.copy(), where(efforts > 0)
        delay[used] += self._curves.gain(used, efforts[used])
        return delay

    def _lengths(self, found: EffortIncumbent) -> FloatArray:
        delay = self._delay(found.solution)
        return floats([tie.longest(delay)[0] * (1 + ROUNDING) for tie in self._ties])

    def _most_short(self, relaxed: EffortIncumbent, prefixes: list[Prefix]) -> int | None:
        """Among the pairs that still have a fork."""
        if relaxed.best is None:
            return None
        shares = self._lengths(relaxed) / self._limits
        short = [pair for pair in where(shares < 1).tolist() if self._ties[pair].branches(prefixes[pair])]
        return min(short, key=lambda pair: shares[pair], default=None)

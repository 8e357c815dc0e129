"""The cheapest cut when routers choose by a metric, where one more failure can mend a pair.

If a pair is within its limit on the route R, it stays so while R stands and the too-long routes
that routers would prefer stay blocked. So a cut must touch R, or spare one of the elements that
now block those routes. Each such row is valid for every cut. Where no too-long route is preferred,
it is a covering row. An integer program over the rows gives a bound, and each solution that is
no cut gives new rows.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from pathproof.engine.covering.cheapest import CoverSolver
from pathproof.engine.covering.greedy import greedy_cover
from pathproof.engine.kernels.spf.routed_tree import long_route
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.highs import FINE_GAP, LARGEST_COST, NUMERICAL_TROUBLE, Program
from pathproof.posing.posed import PosedQuestion
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.support.arrays import FloatArray, IntArray, ints, unique, where

_SEARCH_STEPS = 100_000
# The elements of which a cut must hold one, unless it spares one of the second set.
_Row = tuple[frozenset[int], frozenset[int]]


class RoutedCut:
    def __init__(
        self,
        question: PosedQuestion,
        graph: RoutedGraph,
        limits: FloatArray,
        incumbent: CutIncumbent,
        clock: Clock,
        seed: int,
    ) -> None:
        self._graph, self._limits, self._incumbent, self._clock, self._seed = (
            graph,
            limits,
            incumbent,
            clock,
            seed,
        )
        self._sources, self._failures = question.pairs.sources, question.failures
        self._cost, self._tree = question.failures.cost, graph.new_tree()
        self._covers = CoverSolver(incumbent.costs, clock, seed)
        targets = question.pairs.targets
        self._pairs_to = {
            target: where(targets == target) for target in unique(targets[limits >= 0]).tolist()
        }
        self._rows: dict[_Row, None] = {}
        self._rows_of: dict[tuple[int, bytes], list[_Row]] = {}
        self.is_impossible = False

    def solve(self) -> None:
        self._complete(frozenset())
        while not (self._incumbent.proven or self.is_impossible):
            self._clock.stop_if_expired()
            known = len(self._rows), self._incumbent.value
            if (chosen := self._cheapest()) is not None:
                self._complete(frozenset(chosen.tolist()))
            is_stuck = known == (len(self._rows), self._incumbent.value) and not self._clock.expired
            if is_stuck and not (self._incumbent.proven or self.is_impossible):
                self._clock.give_up(NUMERICAL_TROUBLE)

    def _complete(self, failed: frozenset[int]) -> None:
        """Add failures until every pair is broken, if that works, and then drop those that are not needed."""
        while routes := [route for route, _ in self._new_rows(failed)]:
            if not all(routes):
                return
            failed |= set(greedy_cover(_sets(routes), self._cost).tolist())
        self._incumbent.offer(ints(list(failed)))
        for element in sorted(failed, key=lambda element: (-self._cost[element], element)):
            if next(self._new_rows(failed - {element}), None) is None:
                failed -= {element}
                self._incumbent.offer(ints(list(failed)))

    def _new_rows(self, failed: frozenset[int]) -> Iterator[_Row]:
        """One for each pair that these failures leave within its limit."""
        tree, down = self._tree, ints(sorted(failed))
        for target, pairs in self._pairs_to.items():
            self._clock.check()
            tree.build_tree(target, down)
            pairs = pairs[tree.lengths()[self._sources[pairs]] <= self._limits[pairs]]
            metrics = tree.metrics()[self._sources[pairs]].tolist()
            routes = Sets.of_sizes(*tree.routes(self._sources[pairs], *Sets.empty(len(pairs)).arrays))
            for place, pair in enumerate(pairs.tolist()):
                known = self._rows_of.setdefault((pair, routes[place].tobytes()), [])
                if (row := next((row for row in known if row[1] <= failed), None)) is None:
                    route = known[0][0] if known else self._elements(routes[place])
                    known.append(row := (route, self._blockers(pair, target, metrics[place], failed)))
                self._rows[row] = None
                self.is_impossible |= not any(row)
                yield row

    def _elements(self, arcs: IntArray) -> frozenset[int]:
        graph = self._graph
        places = np.concatenate([graph.tail[arcs[:1]], graph.head[arcs], graph.node_count + graph.link[arcs]])
        elements = self._failures.of_place.take(ints(places)).items
        return frozenset(elements[self._cost[elements] < math.inf].tolist())

    def _blockers(self, pair: int, target: int, metric: float, failed: frozenset[int]) -> frozenset[int]:
        """Few of the failed elements, with which no route of at most this metric is too long."""
        blockers: frozenset[int] = frozenset()
        source = self._sources[pair]
        while blockers != failed:
            self._tree.build_tree(target, ints(sorted(blockers)))
            arcs = long_route(self._tree, source, metric, self._limits[pair], _SEARCH_STEPS)
            if arcs is not None and not len(arcs):
                break
            if arcs is None or not self._elements(arcs) & failed:
                return failed
            blockers |= {min(self._elements(arcs) & failed)}
        return blockers

    def _cheapest(self) -> IntArray | None:
        """The cheapest failures that meet all the rows. Their cost is a bound."""
        incumbent = self._incumbent
        routes, blockers = (_sets(list(side)) for side in zip(*self._rows, strict=True))
        if incumbent.best and not len(blockers.items):
            return self._covers.solve(routes, incumbent.solution, incumbent.offer_solver_bound).columns
        used = unique(routes.items, blockers.items)
        is_affordable = self._cost[used] <= float(incumbent.value) * (1 + 1e-12)
        cost = self._cost[used] * is_affordable
        unit = (cost.max() or 1) / LARGEST_COST
        program = Program(self._clock, self._seed)
        program.add_columns(cost / unit, upper=is_affordable)
        program.add_block(
            len(routes),
            [
                (side.owners, np.searchsorted(used, side.items), sign)
                for side, sign in ((routes, 1), (blockers, -1))
            ],
            1 - blockers.sizes,
        )

        def prove(bound: float) -> None:
            least = min((bound - FINE_GAP) * unit, incumbent.value)
            self.is_impossible = least == math.inf
            if 0 < least < math.inf:
                incumbent.offer_solver_bound(Fraction(least))

        start = np.isin(used, incumbent.solution).astype(np.float64) if incumbent.best else None
        gap = max(FINE_GAP, 0.9 * float(incumbent.costs.grain or 0) / unit)
        outcome = program.solve_integer(len(used), gap, prove, start=start)
        prove(outcome.bound)
        return None if outcome.values is None else used[outcome.values > 0.5]


def _sets(members: list[frozenset[int]]) -> Sets:
    return Sets.of_sizes(list(map(len, members)), [element for each in members for element in sorted(each)])

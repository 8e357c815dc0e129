"""Looking for a route with a lower sum by simulated annealing. It proves nothing."""

import itertools
from collections.abc import Sequence

import numpy as np

from pathproof.engine.kernels.paths.detours import Detours
from pathproof.engine.kernels.paths.tours import Tours
from pathproof.engine.solver.clock import Clock
from pathproof.posing.measures.measure import Measure
from pathproof.posing.measures.side_constraints import Row
from pathproof.questions.route.incumbent import RouteIncumbent
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, unique, where

# A network is dense if its nodes are joined to this share of the others.
_DENSE_SHARE, _MOST_TABLE_ENTRIES, _NEAREST = 0.15, 20_000_000, 24
_HEATS, _FIRST_STEPS, _MOST_DOUBLINGS = (2, 0.7, 0.25), 1_000_000, 6


class Annealing:
    """Totals are scaled so that a step of a good route has a size of about 1."""

    def __init__(
        self, question: PosedRoute, objective: Measure, rows: Sequence[Row], usable: BoolArray, seed: int
    ) -> None:
        self._question, ways, kept = question, question.ways, where(usable)
        first, head, self._way = ways.grouped(kept)
        totals = objective, *(row.total for row in rows)
        steps = floats(np.column_stack([total.by_step(ways.head)[self._way] for total in totals]))
        limits = floats([0, *(row.most - row.total.at(question.source) for row in rows)])
        self._nodes = unique(ways.tail[kept], ways.head[kept])
        count = len(self._nodes)
        self._kernel: Tours | Detours
        with np.errstate(over="ignore"):
            if (
                len(kept) >= _DENSE_SHARE * count * count
                and count * count * len(totals) <= _MOST_TABLE_ENTRIES
            ):
                self._kernel = self._tours(steps, limits, seed)
            else:
                sizes = np.abs(steps).mean(axis=0) + 1e-300
                self._kernel = Detours(
                    (first, head, self._reverse_arcs()), steps / sizes, limits / sizes, question.source, seed
                )

    def _arcs_of(self, ways: IntArray) -> IntArray:
        arc_of = np.full(len(self._question.ways.head), -1, np.int32)
        arc_of[self._way] = np.arange(len(self._way))
        return arc_of[ways]

    def _reverse_arcs(self) -> IntArray:
        return self._arcs_of(self._way ^ 1)

    def _tours(self, steps: FloatArray, limits: FloatArray, seed: int) -> Tours:
        """Of parallel ways, it knows only the one that is least in all."""
        ways, count = self._question.ways, len(self._nodes)
        tail, head = (np.searchsorted(self._nodes, ends[self._way]) for ends in (ways.tail, ways.head))
        scaled = steps / (np.abs(steps).mean(axis=0) + 1e-300)
        order = np.argsort(-scaled.sum(axis=1), kind="stable")
        self._arc_between = np.full(count * count, -1, np.int32)
        self._arc_between[(tail * count + head)[order]] = order
        has_arc = self._arc_between >= 0
        distance = np.where(
            has_arc, scaled[:, int(steps.shape[1] > 1) :].sum(axis=1)[self._arc_between], np.inf
        )
        near = np.argsort(distance.reshape(count, count), axis=1, kind="stable")[:, :_NEAREST]
        nearest = self._arc_between[(np.arange(count)[:, None] * count + near[:, :4]).ravel()]
        sizes = np.abs(steps[nearest[nearest >= 0]]).mean(axis=0) + 1e-9 * np.abs(steps).mean(axis=0) + 1e-300
        table = np.where(has_arc[:, None], (steps / sizes)[self._arc_between], 0)
        table[~has_arc, 0] = np.inf
        return Tours(floats(table), limits / sizes, ints(near.ravel()), count, seed)

    def run(self, start: IntArray, steps: int, heat: float, halt: BoolArray) -> IntArray:
        """The ways of the best route met within the limits; none if there was none. The start must be
        usable."""
        if isinstance(self._kernel, Detours):
            return self._way[self._kernel.anneal(self._arcs_of(start), steps, heat, halt)]
        places = ints(np.searchsorted(self._nodes, self._question.trip(start).nodes))
        found = self._kernel.anneal(places, steps, heat / 3, halt)
        return ints(self._way[self._arc_between[found[:-1] * len(self._nodes) + found[1:]]])


def anneal_beside(
    question: PosedRoute, main: RouteIncumbent, usable: BoolArray, seed: int, clock: Clock
) -> None:
    """For a spare thread: ever longer runs from the best route so far, until its clock expires."""
    goal, side = question.goal, RouteIncumbent(question)
    if question.walk or goal.labels or goal.combiner not in ("sum", "mean"):
        return
    main.side, hops = side, np.where(usable, 1.0, np.inf)
    start, halt = (
        question.ways.tree_to(hops, question.target).route_from(question.source),
        np.zeros(1, np.bool_),
    )
    with clock.setting(halt):
        for turn in itertools.count():
            clock.stop_if_expired()
            best = min(main.best_known()[1], key=lambda scored: scored.score, default=None)
            shift = best.score if best and goal.combiner == "mean" else 0
            objective = goal.mapped(lambda values, shift=shift: question.sign * values - shift)  # type: ignore[misc]
            annealing = Annealing(question, objective, question.rows, usable, (seed + 1000 + turn) % 2**64)
            steps = _FIRST_STEPS << min(turn // len(_HEATS), _MOST_DOUBLINGS)
            if len(
                ways := annealing.run(
                    best.trip.ways if best else start, steps, _HEATS[turn % len(_HEATS)], halt
                )
            ):
                side.offer(question.trip(ways))

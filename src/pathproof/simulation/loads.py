"""What failures do to loads. A load is a sum over all targets, so this work is split by scenarios."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from pathproof.engine.kernels.failures.loads import WorstLoads
from pathproof.engine.parallel.pool import Pool
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.posing.traffic import PosedTraffic
from pathproof.simulation.by_target import halting
from pathproof.simulation.routed_graph import NOTHING, RoutedGraph
from pathproof.simulation.routes import routed_graph
from pathproof.simulation.visits import TOO_MANY
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, unique, where

if TYPE_CHECKING:
    from pathproof.engine.kernels.failures.domain_loads import DomainLoads

_Output = TypeVar("_Output")

_NEVER = np.zeros(1, np.bool_)
_ENTRIES_PER_PIECE = 1_000_000
# A further failure counts only if it adds more than rounding could.
_ROUNDING = 1e-11
_MOST_RECORDS = 60_000_000
_SECONDS_TO_HAND_BACK = 0.7


@dataclass(frozen=True)
class LoadModel:
    """All that a worker needs. Its graph's elements are those that may fail, the busiest first."""

    graph: RoutedGraph
    elements: IntArray
    """Their numbers in the question."""
    arcs_of_link: Sets
    is_lan: BoolArray
    targets: IntArray
    demand: FloatArray
    """By target and source."""
    capacities: FloatArray

    @classmethod
    def of(cls, traffic: PosedTraffic) -> "LoadModel":
        """Nothing may fail yet."""
        question, network = traffic.question, traffic.question.network
        graph, pairs, targets = (
            routed_graph(question, Sets.empty(0)),
            question.pairs,
            unique(question.pairs.targets),
        )
        demand = np.zeros((len(targets), network.node_count))
        demand[np.searchsorted(targets, pairs.targets), pairs.sources] = traffic.offered
        capacities = np.concatenate(traffic.capacities)[graph.ways]
        return cls(graph, NOTHING, graph.arcs_of_link(), traffic.is_lan, targets, demand, capacities)

    def loads(self, workers: Workers) -> FloatArray:
        """With nothing failed: by arc, and last the volume without a route."""
        return floats(np.sum(self._in_pieces(lambda piece: piece.flows(_NEVER).loads(), workers), axis=0))

    def heaviest(
        self,
        wanted: Sequence[tuple[int, IntArray]],
        count: int,
        workers: Workers,
        goes_on: Callable[[int], bool],
    ) -> list[tuple[IntArray, FloatArray]]:
        """For each arc and its failures: the ends and the volumes of the demands that put most on it.

        The list ends before the first place for which `goes_on` is false.
        """

        def of_piece(piece: LoadModel) -> list[tuple[IntArray, FloatArray]]:
            if not goes_on(0):
                return []
            flows = piece.flows(_NEVER)
            return [flows.heaviest(*wanted[at], count) for at in takewhile(goes_on, range(len(wanted)))]

        found = []
        for parts in zip(*self._in_pieces(of_piece, workers), strict=False):
            ends, volumes = map(np.concatenate, zip(*parts, strict=True))
            order = np.argsort(-volumes, kind="stable")[:count]
            found.append((ends[order], volumes[order]))
        return found

    def _in_pieces(self, job: Callable[["LoadModel"], _Output], workers: Workers) -> list[_Output]:
        """A few targets at a time. The pieces do not depend on the threads, so neither does rounding."""
        size = max(1, _ENTRIES_PER_PIECE // (self.graph.node_count + len(self.graph.head)))

        def run(starts: IntArray) -> list[_Output]:
            pieces = (slice(start, start + size) for start in starts.tolist())
            return [job(replace(self, targets=self.targets[own], demand=self.demand[own])) for own in pieces]

        shares = workers.map(run, ints(np.arange(0, len(self.targets), size)), work=math.inf)
        return [output for share in shares for output in share]

    def flows(self, halt: BoolArray) -> "WorstLoads | DomainLoads":
        """The one place where the model of routing is chosen for loads."""
        if self.graph.domain is None:
            return WorstLoads(self, halt)
        from pathproof.engine.kernels.failures.domain_loads import DomainLoads

        return DomainLoads(self, halt)

    def failing(self, members: Sets, may_fail: BoolArray, loads: FloatArray) -> "LoadModel":
        """The last failure of a scenario is repaired most often, so it should be the lightest."""
        graph, count = self.graph, self.graph.node_count
        places = np.concatenate([graph.tail, graph.head, count + graph.link])
        carried = np.bincount(places, np.tile(loads[:-1], 3), count + len(self.arcs_of_link))
        elements = where(may_fail)
        elements = elements[np.argsort(-members.totals(floats(carried))[elements], kind="stable")]
        return replace(self, graph=replace(graph, members=members.take(elements)), elements=elements)

    def most_loads(self) -> FloatArray:
        """A bound that holds for any failures: no route leaves its target, or comes back to its source."""
        graph, total = self.graph, self.demand.sum()
        arriving = np.zeros(graph.node_count)
        arriving[self.targets] = self.demand.sum(1)
        spared = np.maximum(arriving[graph.tail], self.demand.sum(0)[graph.head])
        return floats(np.append(total - spared, total) + total * _ROUNDING)


@dataclass(frozen=True)
class Peaks:
    """By arc, and last for the volume without a route: the greatest load that was found, and its scenario."""

    loads: FloatArray
    causes: IntArray
    """Rows of the model's elements, filled up with -1."""
    is_finished: bool = True

    @classmethod
    def without_failures(cls, loads: FloatArray) -> "Peaks":
        return cls(loads, np.zeros((len(loads), 0), np.int32))

    def cause(self, arc: int) -> IntArray:
        return ints(self.causes[arc][self.causes[arc] >= 0])


@dataclass(frozen=True)
class _Task:
    depth: int
    share: range
    floor: FloatArray
    seconds: float
    halt: BoolArray


def _search(model: LoadModel, task: _Task) -> tuple[FloatArray, IntArray, bool, bool]:
    with halting(task.halt, task.seconds):
        kernel = model.flows(task.halt)
        holders = model.graph.members.transposed(model.graph.node_count + len(model.arcs_of_link))
        found = kernel.search(holders, task.depth, task.share, task.floor, _MOST_RECORDS)
        return *found, not task.halt[0]


def deepen(
    model: LoadModel,
    known: Peaks,
    up_to: int,
    open_pool: Callable[[object], Pool],
    clock: Clock,
    tick: Callable[[], None] = lambda: None,
) -> Iterator[Peaks]:
    """From those without failures, the peaks with up to 1, 2, ... Only the last may be unfinished."""
    if depth := min(up_to, len(model.elements)):
        with open_pool(model) as pool:
            while known.causes.shape[1] < depth and known.is_finished:
                yield (known := _with_one_more_failure(model, known, pool, clock, tick))


def _with_one_more_failure(
    model: LoadModel, known: Peaks, pool: Pool, clock: Clock, tick: Callable[[], None]
) -> Peaks:
    """`known` is finished. Of scenarios that tie, the first in order wins, however the work was split."""
    depth, halt, stopped = known.causes.shape[1] + 1, np.zeros(1, np.bool_), math.inf
    count, floor = max(1, min(pool.capacity, len(model.elements))), known.loads * (1 + _ROUNDING)
    tasks = (
        _Task(depth, range(start, len(model.elements), count), floor, clock.left_at_least_a_moment, halt)
        for start in range(count)
    )

    def must_stop() -> bool:
        """Halted tasks get a moment to hand back what they have found."""
        nonlocal stopped
        tick()
        if clock.is_overdue:
            halt[0], stopped = True, min(stopped, clock.seconds)
        return clock.seconds > stopped + _SECONDS_TO_HAND_BACK

    loads, causes = known.loads.copy(), np.pad(known.causes, ((0, 0), (0, 1)), constant_values=-1)
    finished = 0
    try:
        for _, (own_loads, own_causes, had_room, is_finished) in pool.map(_search, tasks, must_stop):
            is_earlier = (own_loads == loads) & (own_causes[:, 0] < causes[:, 0])
            is_worse = (own_causes[:, 0] >= 0) & ((own_loads > loads) | is_earlier)
            loads[is_worse], causes[is_worse] = own_loads[is_worse], own_causes[is_worse]
            finished += had_room and is_finished
            clock.trouble = clock.trouble if had_room else TOO_MANY
    finally:
        halt[0] = True
    return Peaks(loads, causes, finished == count)

"""Answering `utilization`, also for `whatif` and `assess`."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.model.result import Progress, links_of, names_of, provenance
from pathproof.model.units import rate_name
from pathproof.posing.failures import Failures
from pathproof.posing.parts import LoadQuestion
from pathproof.posing.solving import Solving
from pathproof.posing.traffic import PosedTraffic, pose_traffic
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import ArcLoad, Demand, Outage, UtilizationResult, is_over
from pathproof.questions.utilization.upgrades import pose_module, with_upgrades
from pathproof.simulation.by_target import kernel_pool_opener
from pathproof.simulation.loads import LoadModel, Peaks, deepen
from pathproof.support import checks
from pathproof.support.arrays import FloatArray, IntArray, ints, unique
from pathproof.support.errors import InputError
from pathproof.support.text import counted

MOST_FAILURES = 20
# The demands are listed for so many of the fullest arcs, and for the first few a moment past the limit.
_DEMANDS_EACH, _MOST_EXPLAINED, _ALWAYS_EXPLAINED, _SECONDS_TO_EXPLAIN = 3, 100, 3, 0.4


def solve(network: Network, asked: UtilizationQuestion) -> UtilizationResult:
    solving = Solving(asked.effort)
    with solving.clock.catching_interrupt():
        return _study(network, asked, solving, [])


def solve_to_the_end(network: Network, asked: UtilizationQuestion, hurry: Clock) -> UtilizationResult:
    """Whatever the time limit, and even after a first Ctrl-C. Only the lists of demands heed `hurry`."""
    return _study(network, asked, Solving(replace(asked.effort, time_limit=None, progress=None)), [], hurry)


def load_beside(
    network: Network, asked: LoadQuestion, solving: Solving, notes: list[str], up_to: int
) -> UtilizationResult:
    """For a study of pairs that has been given a capacity. It may take half of the time that is left."""

    own, own_notes = copy.copy(solving), list[str]()
    own.clock = solving.clock.until(lambda: False)
    own.clock.reserve(own.clock.left / 2 if up_to and own.time_limit else 0)

    own.report = lambda _: None
    if asked.measure.loss is not None and asked.measure.routing is None:
        raise InputError("load follows --routing, or else --length; with --loss, give --routing too")
    groups = asked.may_fail.group

    remove = asked.may_fail.remove if up_to else "links,groups" if groups else "links"
    answer = _study(network, asked.posed_as(UtilizationQuestion, up_to=up_to, remove=remove), own, own_notes)
    notes += [note for note in own_notes if note not in notes]
    return answer


def _study(
    network: Network,
    asked: UtilizationQuestion,
    solving: Solving,
    notes: list[str],
    hurry: Clock | None = None,
) -> UtilizationResult:
    open_pool, clock = kernel_pool_opener(solving), solving.clock
    up_to = checks.whole("up-to", asked.up_to, least=0, most=MOST_FAILURES)
    traffic = pose_traffic(network, asked, notes)
    module, failures, model = (
        pose_module(traffic, asked, notes),
        traffic.question.failures,
        LoadModel.of(traffic),
    )
    with Workers(solving.threads) as workers:
        capacities, started, now = model.capacities, clock.seconds, model.loads(workers)
        to_explain = clock.reserve(1.5 * (clock.seconds - started))
        before = _before(traffic, model, workers)
    model = model.failing(failures.members, np.isfinite(failures.cost), now)
    levels = [Peaks.without_failures(now)]

    def report() -> None:
        value = float((levels[-1].loads[:-1] / capacities).max(initial=0))
        solving.report(Progress(value, None, clock.seconds, len(levels) - 1, up_to))

    for level in deepen(model, levels[0], up_to, open_pool, clock, report):
        levels.append(level)  # `report` reads them as they come
    peaks = levels[-1]
    finished = up_to if peaks.is_finished else len(levels) - 2
    if not peaks.is_finished:
        notes.append(f"{clock.reason} before every set of {counted(finished + 1, 'failure')} had been tried")
    most = peaks.loads if peaks.is_finished else np.maximum(model.most_loads(), peaks.loads)
    arcs = _arcs(
        traffic, model, levels, most, before, _Explaining(hurry or clock, to_explain, solving.threads)
    )
    value = max((arc.worst for arc in arcs), default=0.0)
    lost_cause = model.elements[peaks.cause(-1)]
    own = {"up_to": up_to, "module": None, "price": None}
    query = asked.query(traffic.question.query | traffic.query | solving.query | own)
    load = UtilizationResult(
        status="optimal" if peaks.is_finished else "feasible",
        value=value,
        bound=max((arc.bound for arc in arcs), default=0.0),
        names=names_of(network, ints(np.arange(network.node_count))),
        arcs=arcs,
        over_count=sum(arc.over_at is not None for arc in arcs),
        lost=float(peaks.loads[-1]),
        lost_cause=outage_of(traffic.question.failures, lost_cause),
        growth=traffic.max_utilization / value if value else None,
        upgrades=(),
        price=None,
        finished_up_to=finished,
        volume=math.fsum(traffic.offered.tolist()),
        unit=rate_name(traffic.unit) if traffic.unit else None,
        **provenance(network, query, notes, clock.seconds),
    )
    return with_upgrades(load, module, traffic)


def _before(traffic: PosedTraffic, model: LoadModel, workers: Workers) -> FloatArray | None:
    """Each arc's load with nothing down, if something is."""
    if (intact := traffic.question.intact) is None:
        return None
    whole, network = LoadModel.of(replace(traffic, question=intact)), intact.network
    loads = np.zeros(2 * network.link_count)
    loads[whole.graph.ways] = whole.loads(workers)[:-1]
    return loads[model.graph.ways]


def outage_of(failures: Failures, elements: IntArray) -> Outage:
    network = failures.network
    nodes, links = failures.fallen(elements)
    ids = tuple(network.node_ids[node] for node in nodes.tolist())
    return Outage(ids, links_of(network, links), failures.group_names(unique(elements)))


@dataclass(frozen=True)
class _Explaining:
    clock: Clock
    seconds_kept_back: float
    threads: int

    def demands(
        self, model: LoadModel, peaks: Peaks, arcs: list[int], ids: Sequence[str]
    ) -> dict[int, tuple[Demand, ...]]:
        """Of the first of these arcs, as far as there is time."""
        clock, started = self.clock, self.clock.seconds

        def goes_on(place: int) -> bool:
            allowed = max(_SECONDS_TO_EXPLAIN, self.seconds_kept_back)
            if clock.interrupted and allowed > _SECONDS_TO_EXPLAIN:
                return False
            return not clock.expired or (place < _ALWAYS_EXPLAINED and clock.seconds - started < allowed)

        with Workers(self.threads) as workers:
            wanted = [(arc, peaks.cause(arc)) for arc in arcs[:_MOST_EXPLAINED]]
            found = model.heaviest(wanted, _DEMANDS_EACH, workers, goes_on)
        return {
            arc: tuple(
                Demand(ids[a], ids[b], volume)
                for (a, b), volume in zip(ends.tolist(), volumes.tolist(), strict=True)
            )
            for arc, (ends, volumes) in zip(arcs, found, strict=False)
        }


def _arcs(
    traffic: PosedTraffic,
    model: LoadModel,
    levels: list[Peaks],
    most: FloatArray,
    before: FloatArray | None,
    explaining: _Explaining,
) -> tuple[ArcLoad, ...]:
    graph, ids, peaks = model.graph, traffic.question.network.node_ids, levels[-1]
    capacities, arcs = model.capacities, list[ArcLoad]()
    shares = np.array([level.loads[:-1] for level in levels]) / capacities
    over = is_over(shares, traffic.max_utilization)
    outage = cache(lambda cause: outage_of(traffic.question.failures, model.elements[list(cause)]))
    order = np.lexsort(np.array([graph.tail, graph.link, -peaks.loads[:-1], -shares[-1]])).tolist()
    demands = explaining.demands(model, peaks, order, ids)
    for arc in order:
        arcs.append(
            ArcLoad(
                link=int(graph.link[arc]),
                source=ids[graph.tail[arc]],
                target=ids[graph.head[arc]],
                capacity=float(capacities[arc]) if capacities[arc] < np.inf else None,
                load=float(levels[0].loads[arc]),
                utilization=float(shares[0, arc]),
                worst=float(shares[-1, arc]),
                bound=float(most[arc] / capacities[arc]),
                over_at=int(over[:, arc].argmax()) if over[-1, arc] else None,
                cause=outage(tuple(peaks.cause(arc).tolist())),
                demands=demands.get(arc, ()),
                before=None if before is None else float(before[arc] / capacities[arc]),
            )
        )
    return tuple(arcs)

"""Answering `whatif`."""

import math
from collections.abc import Sequence

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.model.network import Network
from pathproof.model.result import Progress, links_of, names_of, provenance
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.posing.solving import Solving
from pathproof.posing.weights import pose_weights
from pathproof.questions.whatif.question import WhatIfQuestion
from pathproof.questions.whatif.result import PairChange, WhatIfResult, has_changed
from pathproof.questions.with_load import load_query, with_load
from pathproof.simulation.pairs import is_broken, limits_of
from pathproof.simulation.routes import MOST_PAIRS_WITH_ROUTES, routed_graph
from pathproof.simulation.tracing import ALWAYS_TRACED, Tracer
from pathproof.support.arrays import BoolArray, FloatArray, flags_at, ints, where
from pathproof.support.columnar import looked_up, numbers
from pathproof.support.keeping_back import seconds_to_finish
from pathproof.support.ordering import Order
from pathproof.support.rows import Rows
from pathproof.support.text import counted


def solve(network: Network, asked: WhatIfQuestion) -> WhatIfResult:
    notes: list[str] = []
    solving = Solving(asked.effort)
    clock = solving.clock
    with clock.catching_interrupt(), Workers(solving.threads) as workers:
        asked, load = with_load(network, asked, solving, notes, 0)
        question = pose(network, asked, notes)
        weights, saved_weight = (
            (None, None) if asked.pairs.weight is None else pose_weights(question, asked.pairs, notes)
        )
        clock.reserve(seconds_to_finish(len(question.pairs)))
        measured = []
        for each in (question.intact or question, question):
            solving.report(Progress(None, None, clock.seconds))
            ends = each.pairs.sources, each.pairs.targets
            measured.append(routed_graph(each).measure(*ends, workers, lambda: clock.is_overdue))
        changes, breaks, unknown, is_changed = _changes(
            question,
            weights,
            measured[0][0],
            *measured[1],
            Tracer(question, workers, lambda: clock.is_overdue),
            notes,
        )
    if unknown:
        notes.append(f"{clock.reason} before {counted(unknown, 'pair')} could be measured")
    outages, ids = question.outages, network.node_ids
    nodes, links = (where(outages.nodes), where(outages.links)) if outages else (ints([]), ints([]))
    is_down, broken = flags_at(nodes, network.node_count), int(breaks.sum())
    loses_end = is_down[question.pairs.sources] | is_down[question.pairs.targets]
    mentioned = [
        nodes,
        network.sources[links],
        network.targets[links],
        question.pairs.sources,
        question.pairs.targets,
        ints(np.arange(network.node_count if question.is_domain else 0)),  # any may drop a pair
    ]
    return WhatIfResult(
        status="unknown" if unknown else "optimal",
        value=float(broken),
        bound=float(broken + unknown),
        names=names_of(network, where(flags_at(np.concatenate(mentioned), network.node_count))),
        nodes=tuple(ids[node] for node in nodes.tolist()),
        links=links_of(network, links),
        groups=outages.groups if outages else (),
        pairs=changes,
        changed_count=int(is_changed.sum()),
        end_down_count=int((breaks & loses_end).sum()),
        rerouted_count=int((is_changed & ~loses_end).sum()),
        utilization=load,
        broken_weight=None if weights is None else math.fsum(weights[breaks].tolist()),
        total_weight=None if weights is None else math.fsum(weights.tolist()),
        **provenance(
            network,
            asked.query(question.query | solving.query | load_query(load) | {"weight": saved_weight}),
            notes,
            clock.seconds,
        ),
    )


def _changes(
    question: PosedQuestion,
    weights: FloatArray | None,
    before: FloatArray,
    after: FloatArray,
    metric: FloatArray,
    tracer: Tracer,
    notes: list[str],
) -> tuple[Sequence[PairChange], BoolArray, int, BoolArray]:
    """Also which pairs are broken, how many were not measured, and which changed."""
    intact, pairs, ids = question.intact or question, question.pairs, question.network.node_ids
    pairs.note_apart(question.network, np.isinf(before), notes)
    thresholds = intact.thresholds(before)
    is_unknown = np.isnan(before) | np.isnan(after)
    breaks = ~is_unknown & is_broken(after, limits_of(intact, thresholds))
    is_changed = ~is_unknown & has_changed(before, after)
    with np.errstate(all="ignore"):
        growth = np.where(is_changed, after / before, 0)
    ranks = np.where(breaks, 0, np.where(is_unknown, 1, 2)).astype(np.int8)
    order = Order(
        len(pairs),
        lambda at: [-growth[at], *([] if weights is None else [-weights[at]]), ~is_changed[at], ranks[at]],
    )
    traced = order.first(
        min(ALWAYS_TRACED, int(breaks.sum())) if is_unknown.any() else MOST_PAIRS_WITH_ROUTES
    )
    graph, lost = routed_graph(question), traced[np.isinf(after[traced])]
    if outages := question.outages:
        lost = lost[~(outages.nodes[pairs.sources[lost]] | outages.nodes[pairs.targets[lost]])]
    shown_after = question.in_user_units(after)
    fields = {
        "source": looked_up(pairs.sources, ids),
        "target": looked_up(pairs.targets, ids),
        "threshold": numbers(thresholds),
        "before": numbers(intact.in_user_units(before)),
        "after": numbers(shown_after),
        "metric": numbers(metric * question.routing.unit if question.routing else shown_after),
        "broken": looked_up(ranks, (True, None, False)),
        "route_before": tracer.routes(routed_graph(intact), traced),
        "route_after": tracer.routes(graph, traced),
        **tracer.drops(graph, lost, Sets.empty(len(lost))),
        **({} if weights is None else {"weight": numbers(weights)}),
    }
    tracer.note(notes)
    return Rows(PairChange, len(pairs), fields, order).settled(), breaks, int(is_unknown.sum()), is_changed

"""Answering `whatif`."""

from collections.abc import Sequence

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.model.network import Network
from pathproof.model.result import Progress, links_of, names_of, provenance
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.posing.solving import Solving
from pathproof.questions.whatif.question import WhatIfQuestion
from pathproof.questions.whatif.result import PairChange, WhatIfResult, has_changed
from pathproof.questions.with_load import load_query, with_load
from pathproof.simulation.pairs import is_broken, limits_of
from pathproof.simulation.routes import MOST_PAIRS_WITH_ROUTES, drop_fields, routed_graph
from pathproof.support.arrays import BoolArray, FloatArray, flags_at, ints, where
from pathproof.support.rows import SECONDS_PER_RECORD, Rows, looked_up, numbers, runs
from pathproof.support.text import counted


def solve(network: Network, asked: WhatIfQuestion) -> WhatIfResult:
    notes: list[str] = []
    solving = Solving(asked.effort)
    clock = solving.clock
    with clock.catching_interrupt(), Workers(solving.threads) as workers:
        asked, load = with_load(network, asked, solving, notes, 0)
        question = pose(network, asked, notes)

        clock.reserve(SECONDS_PER_RECORD * len(question.pairs))
        measured = []
        for each in (question.intact or question, question):
            solving.report(Progress(None, None, clock.seconds))
            ends = each.pairs.sources, each.pairs.targets
            measured.append(routed_graph(each).measure(*ends, workers, lambda: clock.is_overdue))
        changes, breaks, unknown, is_changed = _changes(
            question, measured[0][0], *measured[1], workers, notes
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
        **provenance(
            network, asked.query(question.query | solving.query | load_query(load)), notes, clock.seconds
        ),
    )


def _changes(
    question: PosedQuestion,
    before: FloatArray,
    after: FloatArray,
    metric: FloatArray,
    workers: Workers,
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
    order = ints(np.lexsort([-growth, ~is_changed, np.where(breaks, 0, np.where(is_unknown, 1, 2))]))
    traced = order[:MOST_PAIRS_WITH_ROUTES] if not is_unknown.any() else order[: min(100, breaks.sum())]
    routes = []
    for each in (intact, question):
        graph = routed_graph(each)
        routes.append(graph.links_of(graph.routes(pairs.sources[traced], pairs.targets[traced], workers)))
    ends, lost = (pairs.sources[order], pairs.targets[order]), where(np.isinf(after[traced]))
    if outages := question.outages:
        lost = lost[~(outages.nodes[ends[0][lost]] | outages.nodes[ends[1][lost]])]
    shown_after = question.in_user_units(after)
    arrays = {
        "threshold": thresholds[order],
        "before": intact.in_user_units(before)[order],
        "after": shown_after[order],
        "metric": (metric * question.routing.unit if question.routing else shown_after)[order],
    }
    fields = {
        "source": looked_up(pairs.sources[order], ids),
        "target": looked_up(pairs.targets[order], ids),
        **{name: numbers(values) for name, values in arrays.items()},
        "broken": looked_up(np.where(is_unknown, 2, breaks).astype(np.int8)[order], (False, True, None)),
        "route_before": runs(*routes[0].arrays, len(order)),
        "route_after": runs(*routes[1].arrays, len(order)),
        **drop_fields(graph, ids, ends, lost, Sets.empty(len(lost)), workers),
    }
    changes = Rows(PairChange, len(order), fields, arrays).settled()
    return changes, breaks, int(is_unknown.sum()), is_changed

"""The function `whatif`."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pathproof.engine.solver.solving import Solving
from pathproof.engine.solver.workers import Workers
from pathproof.model.network import Network
from pathproof.model.proof_door import certified
from pathproof.model.result import Progress, links_of, names_of, provenance
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.pairs import MOST_PAIRS_IN_ARRAYS, PairsGiven
from pathproof.posing.question import Question, pose
from pathproof.questions.traffic import MOST_PAIRS_WITH_ROUTES, routed_graph
from pathproof.questions.whatif.options import COMMAND
from pathproof.questions.whatif.result import PairChange, WhatIfResult, has_changed
from pathproof.support.arrays import BoolArray, FloatArray, flags_at, ints, where
from pathproof.support.rows import SECONDS_PER_RECORD, Rows, looked_up, numbers, runs
from pathproof.support.text import counted


def whatif(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    demands: bool = False,
    random_pairs: int | None = None,
    all_pairs: bool = False,
    pairs_where: Given | None = None,
    pair_ends: Sequence[str] | None = None,
    threshold: float | None = None,
    stretch: float | None = None,
    margin: float | None = None,
    length: Given | None = None,
    loss: Given | None = None,
    routing: Given | None = None,
    down: str | Iterable[object] | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
    group: str | Sequence[str] | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> WhatIfResult:
    """Each pair's route and length before and after some nodes, links or groups go `down`, the worst first.

    `down` names nodes, links by their own ids, or groups that `group` defines; `down_link` names the links
    between two nodes. Pairs, limits and `routing` are as in `cut`. Without a limit, only having no route
    breaks a pair. `value` is the count of broken pairs, of which `end_down_count` lost an end.

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> pair = whatif(ring, [("a", "c")], length="ms", stretch=2, down=["b"]).pairs[0]
        >>> pair.before, pair.after, pair.broken
        (2.0, 10.0, True)
    """
    asked, notes = locals().copy(), list[str]()
    solving = Solving(asked)
    clock = solving.clock
    with clock.catching_interrupt(), Workers(solving.threads) as workers:
        question = pose(network, asked, notes, most_pairs=MOST_PAIRS_IN_ARRAYS, needs_limit=False)
        clock.reserve(SECONDS_PER_RECORD * len(question.pairs))
        measured = []
        for each in (question.intact or question, question):
            solving.report(Progress(None, None, clock.seconds))
            ends = each.pairs.sources, each.pairs.targets
            measured.append(routed_graph(each).measure(*ends, workers, lambda: clock.is_overdue))
        changes, is_broken, unknown, is_changed = _changes(
            question, measured[0][0], *measured[1], workers, notes
        )
    if unknown:
        notes.append(f"{clock.reason} before {counted(unknown, 'pair')} could be measured")
    outages, ids = question.outages, network.node_ids
    nodes, links = (where(outages.nodes), where(outages.links)) if outages else (ints([]), ints([]))
    is_down, broken = flags_at(nodes, network.node_count), int(is_broken.sum())
    loses_end = is_down[question.pairs.sources] | is_down[question.pairs.targets]
    mentioned = [
        nodes,
        network.sources[links],
        network.targets[links],
        question.pairs.sources,
        question.pairs.targets,
    ]
    answer = WhatIfResult(
        status="unknown" if unknown else "optimal",
        value=float(broken),
        bound=float(broken + unknown),
        names=names_of(network, where(flags_at(np.concatenate(mentioned), network.node_count))),
        nodes=tuple(ids[node] for node in nodes.tolist()),
        links=links_of(network, links),
        groups=outages.groups if outages else (),
        pairs=changes,
        changed_count=int(is_changed.sum()),
        end_down_count=int((is_broken & loses_end).sum()),
        rerouted_count=int((is_changed & ~loses_end).sum()),
        **provenance(network, COMMAND.query(question.query | solving.query), notes, clock.seconds),
    )
    return certified(answer, network, asked)


def _changes(
    question: Question,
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
    is_broken = ~is_unknown & (
        np.isinf(after) | (~np.isnan(thresholds) & (after > intact.limits(thresholds)))
    )
    is_changed = ~is_unknown & has_changed(before, after)
    with np.errstate(all="ignore"):
        growth = np.where(is_changed, after / before, 0)
    order = ints(np.lexsort([-growth, ~is_changed, np.where(is_broken, 0, np.where(is_unknown, 1, 2))]))
    traced = order[:MOST_PAIRS_WITH_ROUTES] if not is_unknown.any() else order[: min(100, is_broken.sum())]
    routes = []
    for each in (intact, question):
        graph = routed_graph(each)
        routes.append(graph.links_of(graph.routes(pairs.sources[traced], pairs.targets[traced], workers)))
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
        "broken": looked_up(np.where(is_unknown, 2, is_broken).astype(np.int8)[order], (False, True, None)),
        "route_before": runs(*routes[0].arrays, len(order)),
        "route_after": runs(*routes[1].arrays, len(order)),
    }
    changes = Rows(PairChange, len(order), fields, arrays).settled()
    return changes, is_broken, int(is_unknown.sum()), is_changed

"""From a survey's arrays to the findings of each pair."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.model.result import links_of
from pathproof.posing.failures import Failures
from pathproof.questions.assess.findings import PairFinding
from pathproof.questions.assess.survey import Survey
from pathproof.simulation.routes import drop_fields
from pathproof.support.arrays import FloatArray, IntArray, ints
from pathproof.support.rows import Field, Rows, looked_up, numbers, runs

_STATUSES = ("unknown", "optimal", "infeasible")


def weakest_first(survey: Survey, up_to: int | None) -> IntArray:
    """By their failures, and then by their headroom as a share of the limit."""
    headroom = survey.thresholds - survey.question.in_user_units(survey.before)
    share = np.round(headroom / np.where(survey.thresholds > 0, survey.thresholds, 1), 9)
    rank = np.where(survey.failures >= 0, survey.failures, 30_000 + (survey.is_exhausted & (up_to is None)))
    return ints(np.lexsort([np.nan_to_num(headroom), np.nan_to_num(share, nan=-np.inf), rank]))


def tabulate(
    survey: Survey, order: IntArray, up_to: int | None, traced: int, workers: Workers
) -> Rows[PairFinding]:
    """The pairs in this order. The first `traced` of them get their routes."""
    question, ids, count = survey.question, survey.question.network.node_ids, len(order)
    sources, targets = question.pairs.sources[order], question.pairs.targets[order]
    failures, depth, witnesses = survey.failures[order], survey.depth[order], survey.witnesses().take(order)
    is_broken = failures >= 0
    is_unbreakable = ~is_broken & survey.is_exhausted[order] & (up_to is None)
    before, thresholds = question.in_user_units(survey.before)[order], survey.thresholds[order]
    lengths = {"threshold": thresholds, "before": before, "headroom": thresholds - before}
    counts = {
        "failures": np.where(is_broken, failures, np.float32("nan")),
        "bound": np.where(is_unbreakable, np.float32("nan"), np.where(is_broken, failures, depth + 1)),
        "to_disconnect": _to_disconnect(survey)[order],
    }
    graph, first = survey.model.graph, ints(np.arange(min(traced, count)))
    route_before = graph.links_of(graph.routes(sources[first], targets[first], workers))
    failing = first[failures[first] > 0]
    after = graph.links_of(graph.routes(sources[failing], targets[failing], workers, witnesses.take(failing)))
    sizes = np.zeros(len(first), np.int32)
    sizes[failing] = after.sizes
    lengths_after = question.in_user_units(survey.after)[order]
    lost = first[np.isinf(survey.after[order[first]])]
    fields = {
        "source": looked_up(sources, ids),
        "target": looked_up(targets, ids),
        **{name: numbers(values) for name, values in lengths.items()},
        "status": looked_up((is_broken + 2 * is_unbreakable).astype(np.int8), _STATUSES),
        **{name: numbers(values, int) for name, values in counts.items()},
        **_failed(question.failures, witnesses),
        "after": numbers(lengths_after),
        "route_before": runs(*route_before.arrays, count),
        "route_after": runs(*Sets.of_sizes(sizes, after.items).arrays, count),
        "worst": _worst(survey, order),
        "single_points": numbers(survey.single_points[order], int),
        **drop_fields(graph, ids, (sources, targets), lost, witnesses.take(lost), workers),
    }
    return Rows(PairFinding, count, fields, lengths | counts | {"after": lengths_after})


def _to_disconnect(survey: Survey) -> FloatArray:
    """Known where the survey met an infinite length, unless a link that loses all could have given it."""
    found = np.where(np.isinf(survey.after), survey.failures, np.float32("nan"))
    for depth, worst in reversed(list(enumerate(survey.worst, 1))):
        found[np.isinf(worst)] = depth
    found[(survey.failures <= 0) | np.isinf(survey.model.graph.length).any()] = np.nan
    return np.asarray(found)


def _worst(survey: Survey, order: IntArray) -> Field:
    """A pair that was not finished has only the first of its lengths."""
    if not survey.worst:
        return lambda span: [()] * len(order[span])
    whole = numbers(np.column_stack([survey.question.in_user_units(each)[order] for each in survey.worst]))
    depth = np.maximum(survey.depth[order], 0)
    if depth.min() == len(survey.worst):
        return whole
    return lambda span: [row[:known] for row, known in zip(whole(span), depth[span].tolist(), strict=True)]


def _failed(failures: Failures, witnesses: Sets) -> dict[str, Field]:
    network = failures.network

    @lru_cache(100_000)
    def members(element: int) -> frozenset[int]:
        return frozenset(failures.members[element].tolist())

    @lru_cache(100_000)
    def named(elements: tuple[int, ...]) -> tuple[Any, ...]:
        places, count = sorted(frozenset[int]().union(*map(members, elements))), network.node_count
        nodes = tuple(network.node_ids[place] for place in places if place < count)
        links = links_of(network, ints([place - count for place in places if place >= count]))
        return nodes, links, failures.group_names(ints(sorted(elements))) if failures.groups else ()

    def field(part: int) -> Callable[[slice], list[Any]]:
        def values(span: slice) -> list[Any]:
            chosen = witnesses.take(ints(range(len(witnesses))[span]))
            items = tuple(chosen.items.tolist())
            return [named(items[start:end])[part] for start, end in pairwise(chosen.start.tolist())]

        return values

    return {name: field(part) for part, name in enumerate(("nodes", "links", "groups"))}

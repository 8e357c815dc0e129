"""The links on which a slow-down tells most."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from pathproof.engine.search.shortest import ShortestRoutes
from pathproof.model.result import links_of
from pathproof.questions.assess.findings import SensitiveLink
from pathproof.questions.assess.study import CutStudy
from pathproof.questions.degrade.result import DegradeResult, LinkEffort
from pathproof.support.arrays import ints

_MOST_LINKS = 25


def bottlenecks(study: CutStudy, stop: Callable[[], bool]) -> dict[int, tuple[float, int]] | None:
    """For each link that some pair cannot avoid within its limit: its slack, and how many such pairs it has.

    Such a link is on the pair's shortest route, so the pair's headroom is all that the link may add.
    None if stopped.
    """
    question, pairs = study.question, study.pairs
    search = ShortestRoutes(
        study.graph, study.network.link_count, pairs.sources, pairs.targets, question.limits(pairs.thresholds)
    )
    limits = -np.log1p(-pairs.thresholds) if question.lengths.unit == "loss" else pairs.thresholds
    users = defaultdict(list)
    for pair, links in search.find().items():
        for link in links:
            users[link].append(pair)
    without, found = np.zeros(study.network.link_count, np.bool_), {}
    for link, its_pairs in users.items():
        if stop():
            return None
        without[link] = True
        if stuck := sorted(set(its_pairs) - search.find(its_pairs, without).keys()):
            found[link] = max(0.0, float((limits - search.distances)[stuck].min())), len(stuck)
        without[link] = False
    return found


def most_sensitive(
    study: CutStudy, stuck: dict[int, tuple[float, int]], slow_down: DegradeResult | None
) -> tuple[SensitiveLink, ...]:
    """Those that break a pair alone come first, least slack first; then the greatest efforts."""
    network, in_unit = study.network, study.question.lengths.in_unit
    efforts = {
        each.index: each.effort
        for each in (slow_down.efforts if slow_down else ())
        if isinstance(each, LinkEffort)
    }
    ranked = sorted(
        stuck.keys() | efforts.keys(),
        key=lambda link: (stuck.get(link, (math.inf, 0))[0], -efforts.get(link, 0), link),
    )
    return tuple(
        SensitiveLink(
            link.index,
            link.source,
            link.target,
            float(in_unit(np.array([stuck[link.index][0]]))[0]) if link.index in stuck else None,
            stuck[link.index][1] if link.index in stuck else 0,
            float(in_unit(np.array([efforts.get(link.index, 0.0)]))[0]),
            link.id,
        )
        for link in links_of(network, ints(ranked[:_MOST_LINKS]))
    )

"""Holding an assessment against an earlier one."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from pathproof.model.result import Result
from pathproof.model.stored import read_answer
from pathproof.posing import parts
from pathproof.posing.pair_list import Pairs
from pathproof.posing.policy import policy_of
from pathproof.posing.posed import PosedQuestion, pose_pairs
from pathproof.questions.assess.congestion import gate_with_load, worse_arcs
from pathproof.questions.assess.findings import Comparison, Findings
from pathproof.questions.assess.matching import Listed
from pathproof.questions.assess.question import AssessQuestion
from pathproof.questions.assess.requirement import gate
from pathproof.questions.assess.trends import BETTER, UNDECIDED, WORSE, Standing, Trends
from pathproof.support.arrays import flags_at, ints, where
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.frozen import freeze
from pathproof.support.text import counted, quoted

# With other values of these, the two would answer different questions.
_MUST_AGREE = ("length", "loss", "threshold", "stretch", "margin", "remove", "up_to", "max_utilization")
_MAY_DIFFER = [
    each.name
    for kind in (parts.Measure, parts.Outages, parts.MetricChanges, parts.MayFail, parts.Policy)
    for each in fields(kind)
    if each.name not in (*_MUST_AGREE, *AssessQuestion.lacks)
]


def open_baseline(given: Findings | FilePath, query: Mapping[str, Any], notes: list[str]) -> Findings:
    def kind_for(question: str) -> type[Findings]:
        if question != "assess":
            raise InputError(f"a baseline is an answer to assess, and this is one to {quoted(question)}")
        return Findings

    if isinstance(given, Result):
        kind_for(given.question)
    old = given if isinstance(given, Findings) else read_answer(given, kind_for)
    if (old.utilization is None) != (query.get("capacity") is None):
        raise InputError("give --capacity both for the baseline and now, or neither time")
    for name in (*_MUST_AGREE, *_MAY_DIFFER):
        was, now = old.query.get(name), freeze(query.get(name))
        if was == now or (name in ("length", "loss") and isinstance(was, tuple) and isinstance(now, tuple)):
            continue
        flag = "--" + name.replace("_", "-")
        if name in _MUST_AGREE:
            had, has = (_spelt(flag, each) for each in (was, now))
            raise InputError(
                f"the baseline has {had} and this has {has}; ask the same, or make a new baseline"
            )
        notes.append(f"{flag} is not as in the baseline")
    return old


def _spelt(flag: str, value: object) -> str:
    if value is None:
        return f"no {flag}"
    return f"{flag} {value if isinstance(value, int | float) else quoted(value)}"


def in_line_with(old: Findings, question: PosedQuestion, notes: list[str]) -> PosedQuestion:
    """The question about each direction that the baseline has, with the limits that the pairs had there.

    Otherwise a change that lengthens a route would raise that pair's limit too, and so hide itself.
    """
    pairs, network, was = question.pairs, question.network, Listed(old.pairs, question.network.node_ids)
    turns = _stands_for_both_ways(old, was)
    if question.stretch is None and (turns or not pairs.stand_for_both_ways):
        return question
    if pairs.stand_for_both_ways and not turns:
        pairs = _as_directed_in(was, pairs)
    if question.stretch is not None:
        match = was.find(pairs.sources, pairs.targets, or_turned=turns)
        kept = np.where(match < 0, np.nan, was.thresholds[match])
        pairs = replace(pairs, thresholds=np.where(np.isnan(pairs.thresholds), kept, pairs.thresholds))
        notes.append("each pair that the baseline has keeps the limit that it had there")
    asked = question.asked.but(pairs=pairs, all_pairs=False, pairs_where=None)
    policy = policy_of(network, asked.policy, [])
    return pose_pairs(policy, pairs, asked, {"pairs": pairs.as_long_query(network)})


def _as_directed_in(known: Listed, pairs: Pairs) -> Pairs:
    """Each pair in the directions in which it is known, or else as it is."""
    ends = np.column_stack([pairs.sources, pairs.targets])
    is_there, is_back = known.find(*ends.T) >= 0, known.find(*ends.T[::-1]) >= 0
    is_kept = np.column_stack([is_there | ~is_back, is_back]).ravel()
    sources, targets = ints(ends.ravel()[is_kept]), ints(ends[:, ::-1].ravel()[is_kept])
    return Pairs(sources, targets, np.full(len(sources), np.nan))


def _stands_for_both_ways(old: Findings, listed: Listed) -> bool:
    """Whether it lists all pairs once, since direction did not matter."""
    # An answer that had a baseline itself saves its pairs one by one, with their limits.
    return bool(old.query.get("all_pairs") or old.baseline) and listed.has_every_pair_once()


def compare(old: Findings, new: Findings, notes: list[str]) -> Comparison:
    """A pair of the baseline that stands for both directions is matched by either."""
    earlier, up_to = Listed(old.pairs), new.query.get("up_to")
    later = Listed(new.pairs, list(earlier.numbers))
    turns = _stands_for_both_ways(old, earlier)
    match = earlier.find(later.sources, later.targets, later.copies(), or_turned=turns)
    places = where(match >= 0)
    was, now = Standing.of(old.pairs, match[places], up_to), Standing.of(new.pairs, places, up_to)
    limits = earlier.thresholds[match[places]], later.thresholds[places]
    if other_limits := np.count_nonzero(
        (limits[0] != limits[1]) & ~(np.isnan(limits[0]) & np.isnan(limits[1]))
    ):
        notes.append(f"the limit of {counted(int(other_limits), 'pair')} is not as in the baseline")
    trends, ids = Trends(was, now, is_by_counts=not up_to), list(earlier.numbers)
    gone = where(~flags_at(match[places], len(old.pairs)))
    found = Comparison(
        old.network,
        trends.changes(WORSE, places),
        trends.changes(BETTER, places),
        tuple(where(match < 0).tolist()),
        tuple((ids[earlier.sources[place]], ids[earlier.targets[place]]) for place in gone.tolist()),
        tuple(places[trends.trend == UNDECIDED].tolist()),
        None,
        trends.more_single_points(places),
    )
    arcs = worse_arcs(old.utilization, new.utilization)
    passed = gate_with_load(new, arcs, gate(found, new.pairs, new.require, up_to))
    return replace(found, passed=passed, worse_arcs=arcs)

"""Holding an assessment against an earlier one."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from pathproof.model.result import Result
from pathproof.model.stored import read_answer
from pathproof.posing import parts
from pathproof.posing.pair_list import Pairs
from pathproof.posing.posed import TOLERANCE, PosedQuestion, pose
from pathproof.questions.assess.congestion import gate_with_load, worse_arcs
from pathproof.questions.assess.findings import Change, Comparison, Findings, PairFinding, SinglePoints
from pathproof.questions.assess.matching import keyed_by_ends
from pathproof.questions.assess.question import AssessQuestion
from pathproof.questions.assess.requirement import gate
from pathproof.support.arrays import ints
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.frozen import freeze
from pathproof.support.text import counted, quoted

_Trend: TypeAlias = Literal["worse", "better", "same", "undecided"]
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
    pairs, ids, turns = question.pairs, question.network.node_ids, _stands_for_both_ways(old)
    if question.stretch is None and (turns or not pairs.stand_for_both_ways):
        return question
    limits: dict[tuple[str, str], float] = {}
    for pair in old.pairs:
        ends = pair.source, pair.target
        limits[ends] = float(
            np.fmin(math.nan if pair.threshold is None else pair.threshold, limits.get(ends, math.nan))
        )
    if turns:
        limits |= {(target, source): limit for (source, target), limit in limits.items()}
    elif pairs.stand_for_both_ways:
        pairs = _as_directed_in(limits, pairs, ids)
    if question.stretch is not None:
        each = zip(pairs.sources.tolist(), pairs.targets.tolist(), strict=True)
        kept = np.array([limits.get((ids[source], ids[target]), np.nan) for source, target in each])
        pairs = replace(pairs, thresholds=np.where(np.isnan(pairs.thresholds), kept, pairs.thresholds))
        notes.append("each pair that the baseline has keeps the limit that it had there")
    return pose(question.network, question.asked.but(pairs=pairs, all_pairs=False, pairs_where=None), [])


def _as_directed_in(known: Collection[tuple[str, str]], pairs: Pairs, ids: Sequence[str]) -> Pairs:
    """Each pair in the directions in which it is known, or else as it is."""
    ends = [
        way
        for there in zip(pairs.sources.tolist(), pairs.targets.tolist(), strict=True)
        for way in [way for way in (there, there[::-1]) if (ids[way[0]], ids[way[1]]) in known] or [there]
    ]
    sources, targets = map(ints, zip(*ends, strict=True))
    return Pairs(sources, targets, np.full(len(ends), np.nan))


def _stands_for_both_ways(old: Findings) -> bool:
    """Whether it lists all pairs once, since direction did not matter."""
    # An answer that had a baseline itself saves its pairs one by one, with their limits.
    if not (old.query.get("all_pairs") or old.baseline):
        return False
    ends = {(pair.source, pair.target) for pair in old.pairs}
    count = len({node for pair in ends for node in pair})
    return len(ends) == count * (count - 1) // 2 and not any(pair[::-1] in ends for pair in ends)


def _keyed(pairs: Sequence[PairFinding]) -> dict[tuple[str, str, int], int]:
    """Pairs with the same ends are told apart by the order of their limits."""
    return keyed_by_ends(pairs, lambda pair: pair.threshold or 0)


def compare(old: Findings, new: Findings, notes: list[str]) -> Comparison:
    """A pair of the baseline that stands for both directions is matched by either."""
    turns, single_points = _stands_for_both_ways(old), []
    was, now, up_to = list(old.pairs), list(new.pairs), new.query.get("up_to")
    earlier = _keyed(was)
    trends: dict[_Trend, list[Change]] = {"worse": [], "better": [], "same": [], "undecided": []}
    added, matched, other_limits = [], set(), 0
    for (source, target, copy), place in sorted(_keyed(now).items(), key=lambda item: item[1]):
        match = earlier.get((source, target, copy), earlier.get((target, source, copy)) if turns else None)
        if match is None:
            added.append(place)
            continue
        matched.add(match)
        if was[match].failures == now[place].failures == 1:
            before, after = was[match].single_points, now[place].single_points
            if before is None or after is None or after > before:
                single_points.append(SinglePoints(place, before, after))
        other_limits += was[match].threshold != now[place].threshold
        trend, level, lengths = (_by_lengths if up_to else _by_counts)(was[match], now[place], up_to or 0)
        trends[trend].append(Change(place, level, was[match].failures, *lengths))
    if other_limits:
        notes.append(f"the limit of {counted(other_limits, 'pair')} is not as in the baseline")
    gone = tuple((pair.source, pair.target) for place, pair in enumerate(was) if place not in matched)
    worse, better = (
        tuple(sorted(trends[trend], key=lambda each: each.level)) for trend in ("worse", "better")
    )
    undecided = tuple(change.pair for change in trends["undecided"])
    found = Comparison(old.network, worse, better, tuple(added), gone, undecided, None, tuple(single_points))
    arcs = worse_arcs(old.utilization, new.utilization)
    passed = gate_with_load(new, arcs, gate(found, now, new.require, up_to))
    return replace(found, passed=passed, worse_arcs=arcs)


def _most(pair: PairFinding) -> float:
    return math.inf if pair.failures is None else pair.failures


def _least(pair: PairFinding) -> float:
    return math.inf if pair.bound is None else pair.bound


def _by_counts(was: PairFinding, now: PairFinding, _: int) -> tuple[_Trend, int, tuple[float | None, ...]]:
    if was.failures == now.failures == 0:
        return _by_lengths(was, now, 0)
    if _most(now) < _least(was):
        return "worse", int(_most(now)), ()
    if _most(was) < _least(now):
        return "better", int(_most(was)), ()
    return "same" if _least(now) >= _most(was) else "undecided", 0, ()


def _by_lengths(
    was: PairFinding, now: PairFinding, up_to: int
) -> tuple[_Trend, int, tuple[float | None, ...]]:
    """A pair is worse if, with some count of failures, it is newly broken or is further over its limit."""
    first_gain = None
    levels = list(zip(_overruns(was, up_to), _overruns(now, up_to), strict=False))
    for level, (old, new) in enumerate(levels):
        lengths = tuple(None if math.isinf(each) else each for each in (old, new)) if old and new else ()
        if new > old * (1 + TOLERANCE):
            return "worse", level, lengths
        if first_gain is None and old > new * (1 + TOLERANCE):
            first_gain = level, lengths
    if len(levels) <= up_to:
        return "undecided", 0, ()
    return ("better", *first_gain) if first_gain else ("same", 0, ())


def _overruns(pair: PairFinding, up_to: int) -> Iterable[float]:
    """Its length with 0, 1, ... failures, as far as that is known; 0 where it keeps its limit."""
    lengths = (pair.before, *pair.worst[:up_to]) if pair.failures == 0 or pair.bound else ()
    for level, length in enumerate(lengths):
        yield 0 if level < _most(pair) else math.inf if length is None else length

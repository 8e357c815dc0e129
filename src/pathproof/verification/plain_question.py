"""The pairs and limits of a question, derived again, so that a fault in posing is not repeated here.

The values of expressions are taken from the shared language. What is made of them is not.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from pathproof.model.network import Network
from pathproof.posing.pairs import MOST_PAIRS_IN_ARRAYS, all_pairs_of
from pathproof.posing.question import Question, ends_of_all_pairs, pose
from pathproof.posing.weights import pose_weights
from pathproof.support.arrays import FloatArray
from pathproof.support.errors import InputError

_Question = TypeVar("_Question", bound=Question)
# A route within this fraction of its threshold keeps it.
_TOLERANCE = 1e-9


def pose_again(network: Network, keywords: Mapping[str, Any], *, needs_limit: bool = True) -> Question:
    question = pose(network, keywords, [], most_pairs=MOST_PAIRS_IN_ARRAYS, needs_limit=needs_limit)
    return with_plain_pairs(question, keywords)


def with_plain_pairs(question: _Question, keywords: Mapping[str, Any]) -> _Question:
    """All pairs are every ordered pair, of which half may be left out if the other half is just the same."""
    if not keywords.get("all_pairs"):
        return question
    ends = ends_of_all_pairs(question.policy, keywords.get("pairs_where"))[0]
    pairs = all_pairs_of(ends, both_ways=False, most=MOST_PAIRS_IN_ARRAYS)
    if not _is_symmetric(replace(question.intact or question, pairs=pairs), keywords.get("weight")):
        pairs = all_pairs_of(ends, both_ways=True, most=MOST_PAIRS_IN_ARRAYS)
    return replace(question, pairs=pairs, intact=question.intact and replace(question.intact, pairs=pairs))


def _is_symmetric(question: Question, weight: object) -> bool:
    ways = [(each.forward, each.backward) for each in (question.lengths, question.routing) if each]
    ways += [
        (row.total.ways[::2], row.total.ways[1::2])
        for row in question.side_constraints
        if row.total.ways is not None
    ]
    if any(there.tolist() != back.tolist() for there, back in ways):
        return False
    if not isinstance(weight, str):
        return True
    turned = replace(question.pairs, sources=question.pairs.targets, targets=question.pairs.sources)
    there, back = (
        pose_weights(each, {"weight": weight}, [])[0] for each in (question, replace(question, pairs=turned))
    )
    return bool(np.all(abs(there - back) <= 2.0**-50 * back))


def plain_thresholds(question: Question, distances: FloatArray) -> FloatArray:
    """Each pair's own, or else the common one. `distances` are those with nothing down."""
    words = question.query
    fixed = words.get("threshold") if words.get("confidence") is None else words["confidence"]
    common = np.full(len(distances), math.nan if fixed is None else fixed)
    if words.get("stretch") is not None or words.get("margin") is not None:
        common = (words.get("stretch") or 1) * question.in_user_units(distances) + (words.get("margin") or 0)
    return np.where(np.isnan(question.pairs.thresholds), common, question.pairs.thresholds)


def plain_limits(question: Question, thresholds: FloatArray, *, if_none: float = -1) -> FloatArray:
    """The greatest length, as it adds up along a route, that keeps each threshold."""
    lengths, limits = question.lengths, thresholds * (1 + _TOLERANCE)
    with np.errstate(all="ignore"):
        if lengths.unit == "loss":
            limits = -np.log1p(-limits)
        elif lengths.at_start is not None:
            if np.any((thresholds <= 0) | (thresholds > 1)):
                raise InputError("a confidence is above 0 and at most 1")
            limits = _TOLERANCE - np.log(thresholds) - lengths.at_start[question.pairs.sources]
    if np.any(~np.isnan(thresholds) & ~(limits < math.inf)):
        raise InputError("a threshold is out of range")
    return np.where(np.isnan(thresholds), if_none, limits)


def with_plain_thresholds(question: _Question, measure: Callable[[Question], FloatArray]) -> _Question:
    """Stretches and margins are fixed before anything is down. `measure` gives each pair's distance."""
    if question.intact is None or question.stretch is None:
        return question
    return question.with_thresholds(plain_thresholds(question.intact, measure(question.intact)))

"""The pairs and limits of a question, derived again, so that a fault in posing is not repeated here.

The values of expressions are taken from the shared language. What is made of them is not.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.pairs import all_pairs_of
from pathproof.posing.parts import MOST_PAIRS_IN_ARRAYS
from pathproof.posing.posed import PosedQuestion, ends_of_all_pairs, pose
from pathproof.posing.weights import pose_weights
from pathproof.support.arrays import FloatArray
from pathproof.support.errors import InputError

_Question = TypeVar("_Question", bound=PosedQuestion)
# A route within this fraction of its threshold keeps it.
_TOLERANCE = 1e-9


def pose_again(network: Network, asked: parts.PairQuestion) -> PosedQuestion:
    return with_plain_pairs(pose(network, asked, []))


def with_plain_pairs(question: _Question) -> _Question:
    """All pairs are every ordered pair, of which half may be left out if the other half is just the same."""
    if not (chosen := question.asked.pairs).all_pairs:
        return question
    ends = ends_of_all_pairs(question.policy, chosen.pairs_where)[0]
    pairs = all_pairs_of(ends, both_ways=False, most=max(MOST_PAIRS_IN_ARRAYS, question.asked.most_pairs))
    intact = question.intact or question
    states = [intact, intact.with_changes(question.changes)] if question.changes else [intact]
    if (
        question.asked.may_part_directions
        or question.is_domain
        or not all(_is_symmetric(replace(each, pairs=pairs), chosen.weight) for each in states)
    ):
        pairs = all_pairs_of(ends, both_ways=True, most=max(MOST_PAIRS_IN_ARRAYS, question.asked.most_pairs))
    return replace(question, pairs=pairs, intact=question.intact and replace(question.intact, pairs=pairs))


def _is_symmetric(question: PosedQuestion, weight: object) -> bool:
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
        pose_weights(each, parts.Pairs(weight=weight), [])[0]
        for each in (question, replace(question, pairs=turned))
    )
    return bool(np.all(abs(there - back) <= 2.0**-50 * back))


def plain_thresholds(question: PosedQuestion, distances: FloatArray) -> FloatArray:
    """Each pair's own, or else the common one. `distances` are those with nothing down."""
    limit = question.asked.limit
    fixed = limit.threshold if limit.confidence is None else limit.confidence
    common = np.full(len(distances), math.nan if fixed is None else fixed)
    if limit.stretch is not None or limit.margin is not None:
        common = (limit.stretch or 1) * question.in_user_units(distances) + (limit.margin or 0)
    return np.where(np.isnan(question.pairs.thresholds), common, question.pairs.thresholds)


def plain_limits(question: PosedQuestion, thresholds: FloatArray, *, if_none: float = -1) -> FloatArray:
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


def with_plain_thresholds(question: _Question, measure: Callable[[PosedQuestion], FloatArray]) -> _Question:
    """Stretches and margins are fixed before anything is down. `measure` gives each pair's distance."""
    if question.intact is None or question.stretch is None:
        return question
    return question.with_thresholds(plain_thresholds(question.intact, measure(question.intact)))

"""What the findings of all pairs add up to."""

import math
from collections.abc import Sequence

import numpy as np

from pathproof.model.result import Status
from pathproof.posing.posed import PosedQuestion
from pathproof.questions.assess.curve import Axis
from pathproof.questions.assess.findings import PairFinding
from pathproof.support.arrays import IntArray
from pathproof.support.rows import unordered
from pathproof.support.text import counted, first_few


def overall(pairs: Sequence[PairFinding]) -> tuple[Status, float | None, float | None]:
    """The status, the value and the bound. A pair that cannot be broken has no bound."""
    least = [
        np.fmin.reduce(piece, axis=1, initial=math.inf) for piece in unordered(pairs, "failures", "bound")
    ]
    value, bound = np.min(least, axis=0).tolist()
    if math.isinf(bound):
        return "infeasible", None, None
    if math.isinf(value):
        return "unknown", None, bound
    return "optimal" if bound == value else "feasible", value, bound


def axis_of(question: PosedQuestion) -> tuple[Axis, float]:
    """What the curve varies, and where the question lies on that."""
    if (
        question.margin
        or not np.isnan(question.pairs.thresholds).all()
        or (question.stretch and question.intact)
    ):
        return "factor", 1.0
    return ("stretch", question.stretch) if question.stretch else ("threshold", question.threshold or 0.0)


def note_untouchable(question: PosedQuestion, pairs: IntArray, notes: list[str]) -> None:
    """Such a pair meets any requirement, however weak its links are."""
    if len(pairs):
        kinds = question.failures.kinds
        listed = first_few(map(question.describe, pairs), len(pairs), few=3)
        advice = (
            "their links have an infinite --cost"
            if "links" in kinds
            else "to let single links fail, give --remove links"
        )
        notes.append(
            f"no failure of {' or '.join(kinds)} can break {counted(len(pairs), 'pair')} ({listed}); {advice}"
        )

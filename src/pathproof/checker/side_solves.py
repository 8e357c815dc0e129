"""Checking an assessment's curve, classical cut and slow-down, of which it keeps only the figures.

Each is solved again. That answer is not trusted, but checked in full, and then held against the figures.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pathproof.checker import cut, degrade
from pathproof.checker.findings import Findings, OutOfBudget, agree
from pathproof.checker.plain_question import plain_limits, plain_thresholds, with_plain_thresholds
from pathproof.checker.plain_routing import plain_distances
from pathproof.model.result import Result
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.posing.saved_question import saved_question
from pathproof.questions.assess.findings import CurvePoint
from pathproof.questions.assess.result import Assessment
from pathproof.questions.assess.study import CutStudy, disconnecting
from pathproof.questions.assess.summing_up import axis_of
from pathproof.questions.cut.question import CutQuestion
from pathproof.questions.degrade.posed import pose_slowing
from pathproof.support import stopwatch
from pathproof.support.arrays import where

# How far below its value the bound of an optimal answer may lie.
_CUT_GAP, _DEGRADE_GAP = 0, 1e-4
_Solve = Callable[[float | None, Findings], Result]


def check_side_solves(asked: PosedQuestion, found: Assessment, findings: Findings) -> None:
    """`asked` is the assessment's question, before its limits are fixed. Its cut has been checked."""
    parts: dict[str, list[tuple[CurvePoint, _Solve]]] = {"curve": [], "classical": [], "slow_down": []}
    if found.cut is not None:
        joint = pose(asked.network, saved_question(asked.network, found.cut, CutQuestion), [])
        parts["curve"] = [(point, partial(_cut_at, asked, joint, point.limit)) for point in found.curve]
        if found.classical:
            parts["classical"] = [(found.classical, partial(_cut, disconnecting(joint)))]
    elif found.curve or found.classical:
        findings.faults.append("there is a curve or a classical cut, but no cut of all pairs")
    if found.slow_down:
        parts["slow_down"] = [(found.slow_down, partial(_slow_down, asked, found))]
    if found.curve and (found.curve_axis != axis_of(asked)[0] or not all(map(_has_limit, found.curve))):
        findings.faults.append("the curve has another axis than the question, or a point without a limit")
        return
    titles = {"curve": "the curve", "classical": "the classical cut", "slow_down": "the least slow-down"}
    with findings.briefly(unless=False):
        for name, points in parts.items():
            gap = _DEGRADE_GAP if name == "slow_down" else _CUT_GAP
            outcomes = {_holds(point, solve, gap, findings) for point, solve in points}
            if False in outcomes:
                findings.faults.append(f"{titles[name]} is not as stated")
            elif None in outcomes:
                findings.leave_open(
                    f"{titles[name]} rests on the solver: it was not proven again, in time or to its digits"
                )
            elif outcomes:
                findings.claim(f"{titles[name]} is as stated", [])
                findings.cover(f"{name}.value", f"{name}.bound")


def _has_limit(point: CurvePoint) -> bool:
    return point.limit is not None and 0 <= point.limit < math.inf


def _holds(point: CurvePoint, solve: _Solve, gap: float, findings: Findings) -> bool | None:
    """None if that was not decided."""
    if not _fits_its_status(point, gap):
        return False
    inner = findings.inner(())
    try:
        findings.tick()
        answer = solve(
            None if findings.deadline == math.inf else max(0, findings.deadline - stopwatch.now()), inner
        )
    except OutOfBudget:
        return None
    if inner.faults or inner.unchecked or answer.status not in ("optimal", "infeasible"):
        return None
    if answer.value is None or answer.bound is None:
        return point.value is None

    def is_below(one: float, other: float) -> bool:
        return one < other and not agree(one, other)

    # The optimum lies between the new bound and value. Between those, a figure is neither true nor false.
    bound, value = point.bound or 0, math.inf if point.value is None else point.value
    if point.status == "infeasible" or is_below(answer.value, bound) or is_below(value, answer.bound):
        return False
    return None if is_below(answer.bound, bound) or is_below(value, answer.value) else True


def _fits_its_status(point: CurvePoint, gap: float) -> bool:
    if point.value is None:
        return point.status == "unknown" or (point.status, point.bound) == ("infeasible", None)
    if point.bound is None or point.bound > point.value:
        return False
    if point.status == "optimal":
        return point.bound >= point.value * (1 - gap)
    return point.status == "feasible" and point.bound < point.value


def _cut(question: PosedQuestion, seconds: float | None, inner: Findings) -> Result:
    answer = inner.solver().cut(question, seconds)
    cut.check_posed(question, answer, inner)
    return answer


def _cut_at(
    asked: PosedQuestion, joint: PosedQuestion, limit: Any, seconds: float | None, inner: Findings
) -> Result:
    axis, own = axis_of(asked)
    if axis == "stretch":
        thresholds = limit * joint.in_user_units(plain_distances(joint))
    else:
        thresholds = joint.pairs.thresholds / (own or 1) * limit
    if joint.lengths.unit == "loss" and np.any(thresholds >= 1):
        raise OutOfBudget
    return _cut(replace(joint, pairs=replace(joint.pairs, thresholds=thresholds)), seconds, inner)


def _slow_down(asked: PosedQuestion, found: Assessment, seconds: float | None, inner: Findings) -> Result:
    question = with_plain_thresholds(asked, plain_distances)
    before = plain_distances(question)
    thresholds = plain_thresholds(question, before)
    pairs = replace(question.pairs, thresholds=np.nan_to_num(thresholds))
    slowing = CutStudy.of(question, pairs, 0).for_degrade(
        where(before <= plain_limits(question, thresholds)), seconds
    )
    answer = inner.solver().degrade(question.network, slowing)
    inner.proofs = {proof.claim: proof for proof in answer.proofs}
    degrade.check_posed(pose_slowing(question.network, slowing, []), answer, inner)
    return answer

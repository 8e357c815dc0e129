"""The limits at which the curve of cut cost is measured, and what its points prove about each other."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from pathproof.questions.assess.findings import CurvePoint
from pathproof.support.arrays import FloatArray

Axis = Literal["threshold", "stretch", "factor"]

_FACTORS = (0.5, 0.65, 0.8, 0.9, 1.1, 1.25, 1.5, 2, 3)
_EXCESSES = (0, 0.25, 0.5, 0.75, 1.5, 2, 3, 4)
_LEAST_EXCESS = 0.1


def other_limits(
    axis: Axis, asked: float, thresholds: FloatArray, before: FloatArray, most: float
) -> list[tuple[float, FloatArray]]:
    """Each limit with the pairs' thresholds under it, the nearest to the one asked for first."""
    if axis == "stretch":
        excess = asked - 1 if asked > 1 else _LEAST_EXCESS
        limits = [_tidy(1 + excess * each) for each in _EXCESSES]
        points = [(limit, limit * before) for limit in limits]
    else:
        limits = [_tidy(asked * factor) for factor in _FACTORS]
        points = [(limit, thresholds / asked * limit) for limit in limits if asked]
    usable = {limit: each for limit, each in points if limit != asked and np.all(each < most)}
    return sorted(usable.items(), key=lambda point: abs(point[0] - asked))


def _tidy(limit: float) -> float:
    return float(f"{limit:.10g}")


def tightened(points: list[CurvePoint]) -> list[CurvePoint]:
    """By limit, the classical cut last. A cut holds at any lower limit, and a bound at any higher."""
    points = sorted(points, key=lambda point: math.inf if point.limit is None else point.limit)
    tight = []
    for place, point in enumerate(points):
        if any(lower.status == "infeasible" for lower in points[: place + 1]):
            point = replace(point, status="infeasible", value=None, bound=None)
        elif point.status != "optimal":
            value = min((higher.value for higher in points[place:] if higher.value is not None), default=None)
            bound = max(lower.bound or 0 for lower in points[: place + 1])
            if value is None:
                point = replace(point, bound=bound)
            else:
                status: Literal["optimal", "feasible"] = "optimal" if bound >= value else "feasible"
                point = replace(point, status=status, value=value, bound=min(bound, value))
        tight.append(point)
    return tight

"""Where the curve of cut cost lies in its SVG."""

import math
from typing import Any

from pathproof.questions.assess import wording
from pathproof.questions.assess.findings import Findings

_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 740, 24, 270
_TITLES = {
    "stretch": "limit, as a multiple of each pair's present distance",
    "threshold": "limit",
    "factor": "limit, as a multiple of each pair's own",
}


def chart(found: Findings) -> dict[str, Any] | None:
    """None if the curve is flat."""
    points = [point for point in found.curve if point.value is not None]
    if len({point.value for point in points}) < 2:
        return None
    limits = [point.limit or 0.0 for point in found.curve]
    classical = found.classical.value if found.classical else None
    step = _step(max(classical or 0, *(point.value or 0 for point in points)) or 1)
    highest = step * math.ceil(1.03 * (max(classical or 0, points[-1].value or 0) or 1) / step)

    def x(limit: float | None) -> float:
        share = ((limit or 0) - limits[0]) / (limits[-1] - limits[0])
        return round(_LEFT + 12 + share * (_RIGHT - _LEFT - 24), 1)

    def y(cost: float | None) -> float:
        return round(_BOTTOM - (cost or 0) / highest * (_BOTTOM - _TOP), 1)

    x_step = _step(limits[-1] - limits[0])
    x_ticks = range(math.ceil(limits[0] / x_step - 1e-9), math.floor(limits[-1] / x_step + 1e-9) + 1)
    asked = 1.0 if found.curve_axis == "factor" else found.query[found.curve_axis] or 1.0
    return {
        "frame": {"left": _LEFT, "right": _RIGHT, "top": _TOP, "bottom": _BOTTOM},
        "title": _TITLES[found.curve_axis],
        "x_ticks": [(x(tick * x_step), f"{tick * x_step:g}") for tick in x_ticks],
        "y_ticks": [(y(tick * step), f"{tick * step:g}") for tick in range(round(highest / step) + 1)],
        "points": [(x(point.limit), y(point.value), y(point.bound), point) for point in points],
        "classical": None if classical is None else y(classical),
        "classical_cost": found.classical and wording.cost(found.classical),
        "asked": x(asked),
    }


def _step(extent: float) -> float:
    """A round step that divides the extent into at most six."""
    unit = 10.0 ** math.floor(math.log10(extent / 6))
    return next(unit * each for each in (1, 2, 5, 10) if extent / (unit * each) <= 6)

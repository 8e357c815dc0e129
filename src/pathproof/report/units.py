"""The unit of a report's lengths, and numbers with as many digits as a reader needs."""

import math
import re
from collections.abc import Mapping
from typing import Any

from pathproof.support.text import words_of

_UNITS = {
    "ms": "ms",
    "msec": "ms",
    "us": "\N{MICRO SIGN}s",
    "usec": "\N{MICRO SIGN}s",
    "ns": "ns",
    "km": "km",
}
_COLUMN = re.compile(r"(?:link\.)?(\w+)")
# Light covers about 200 km of fibre in a millisecond. Added constants are delays in the same unit.
_FIBRE_DELAY = re.compile(r"(?:link\.)?(\w+)\s*/\s*200(?:\.0*)?(?:\s*\+\s*[\d.]+)?")


def unit_of(query: Mapping[str, Any], origin: Mapping[str, Any]) -> str:
    """Empty unless the expression's own words name a unit."""
    if query.get("loss") is not None:
        return "%"
    if not isinstance(length := query.get("length") or "1", str):
        return ""
    if length.strip() == "1":
        return "hops"

    def of_column(name: str) -> str:
        if name == "dist" and str(origin.get("source")).startswith("topohub:"):
            return "km"
        words = words_of(name)
        return _UNITS.get(words[-1], "") if words and "per" not in words else ""

    if column := _COLUMN.fullmatch(length.strip()):
        return of_column(column[1])
    delay = _FIBRE_DELAY.fullmatch(length.strip())
    return "ms" if delay and of_column(delay[1]) == "km" else ""


def brief_figure(number: float) -> str:
    """Four digits, or all those before the point."""
    if number and not 1e-4 <= abs(number) < 1e15:
        return f"{number:.4g}"
    decimals = max(0, 3 - math.floor(math.log10(abs(number)))) if number else 0
    text = f"{number:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def share(part: float, whole: float) -> str:
    """Neither none nor all, unless that is exact."""
    if part <= 0 or part >= whole:
        return "0%" if part <= 0 else "100%"
    percent = 100 * part / whole
    return "under 0.1%" if percent < 0.1 else "over 99.9%" if percent > 99.9 else f"{percent:.1f}%"

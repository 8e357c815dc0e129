"""Numbers with as many digits as a reader needs."""

import math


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

"""A chance of being down, as a contract states it. Nothing is rounded in the network's favour."""

import math
from decimal import ROUND_CEILING, Context

_MINUTES_A_YEAR = 365.25 * 24 * 60


def percent_up(down: float) -> str:
    """The availability, rounded down to three digits of the downtime."""
    if down < 1e-13:
        return "100%" if down == 0 else "99.99999999999%"
    digits = max(1, -math.floor(math.log10(down)))
    scaled = 10 ** (digits + 2) - math.ceil(down * 10 ** (digits + 2) * (1 - 1e-9))
    return f"{scaled / 10**digits:.{digits}f}".rstrip("0").rstrip(".") + "%"


def nines(down: float) -> float:
    """To two decimals, for a chance above 0."""
    return math.floor(-100 * math.log10(down) + 1e-6) / 100 + 0.0


def minutes_a_year(down: float) -> float:
    return down * _MINUTES_A_YEAR


def minutes(down: float) -> str:
    count = minutes_a_year(down)
    return f"{count:,.0f}" if count >= 100 else f"{count:.3g}"


def most_minutes(down: float) -> float:
    """Rounded up to three digits."""
    rounded = Context(3, ROUND_CEILING).create_decimal(minutes_a_year(down) * (1 - 1e-9))
    return min(float(rounded), _MINUTES_A_YEAR)

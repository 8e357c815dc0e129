"""Holding availabilities to `--require`."""

from decimal import Decimal

from pathproof.support.arrays import BoolArray, FloatArray

# As with limits on length, what is within this share of the downtime allowed is on it.
_TOLERANCE = 1e-9


def judge(
    require: float, high: FloatArray, down_low: FloatArray, down_high: FloatArray
) -> tuple[BoolArray, BoolArray]:
    """Which pairs are proven to meet it, and which to miss it."""
    # The user's 0.999 is a decimal, which leaves just 0.001.
    allowed = float(1 - Decimal(repr(require))) * (1 + _TOLERANCE)
    misses = (down_low > allowed) | (high < require * (1 - _TOLERANCE))
    return (down_high <= allowed) & ~misses, misses


def verdict(meets: BoolArray, misses: BoolArray) -> bool | None:
    return False if misses.any() else True if meets.all() else None

"""Metrics as whole numbers, as routers have them. Sums are then exact, and routes tie if theirs are equal."""

import math
from fractions import Fraction

import numpy as np

from pathproof.support.arrays import FloatArray, unique, where
from pathproof.support.errors import InputError
from pathproof.support.text import figure

# Fractional metrics that agree to this share are one, as 0.1 + 0.2 and 0.3 are.
_NEAR = 1e-9
_DIGITS = 12


def in_whole_units(metrics: FloatArray, most_hops: int, most_units: float) -> tuple[FloatArray, float]:
    """The metrics as whole multiples of a unit, and that unit. Zero and infinity stay as they are.

    Whole numbers are kept. Fractions such as 0.1 or 1/3 get a common denominator if there is one, and are
    rounded to decimals if not. No `most_hops` of the results add up to more than about `most_units`.
    """
    is_positive = (metrics > 0) & np.isfinite(metrics)
    rising = np.sort(metrics[is_positive])
    longest = float(rising[-most_hops:].sum())
    if longest <= most_units and not np.any(rising % 1):
        _refuse_doubtful_ties(rising)
        return metrics, 1.0
    least, distinct = float(rising[0]), unique(rising)
    ratios = _evened(distinct / least)
    # Every tie is kept while the noise along two routes adds up to less than one unit.
    found = (
        _common_denominator(ratios, noise, min(most_units, 0.4 / noise) * (least / longest))
        for noise in (_NEAR, 1e-12)
    )
    if (parts := next(filter(None, found), None)) is None:
        exponent = max(
            math.ceil(math.log10(longest) - math.log10(most_units)),
            math.floor(math.log10(least)) + 1 - _DIGITS,
        )
        parts = float(Fraction(least) / Fraction(10) ** exponent)
    whole = metrics.copy()
    whole[is_positive] = np.maximum(1, np.rint(ratios * parts))[
        np.searchsorted(distinct, metrics[is_positive])
    ]
    return whole, least / parts


def _refuse_doubtful_ties(rising: FloatArray) -> None:
    """No router has such metrics, and a last digit among ten is as likely to be rounding as to be meant."""
    if len(rising) and rising[-1] * _NEAR >= 1:
        step = int(np.gcd.reduce(rising.astype(np.int64)))
        if step <= min(rising[-1] * _NEAR, rising[0] / 4):
            raise InputError(
                f"the metrics reach {figure(rising[-1])} in steps of {step}, so routes could differ by a "
                "billionth, and it is unclear whether those tie. Use the routers' own metrics, which are at "
                "most 16777215, or round these, as in floor(E / 1000)"
            )


def _evened(ratios: FloatArray) -> FloatArray:
    """Each rising ratio that is near the first of a run becomes that, so that nearness does not chain."""
    for place in where(np.diff(ratios) <= _NEAR * ratios[1:]).tolist():
        if ratios[place + 1] - ratios[place] <= min(_NEAR * ratios[place], 0.25):
            ratios[place + 1] = ratios[place]
    return ratios


def _common_denominator(ratios: FloatArray, noise: float, most: float) -> float | None:
    """A factor of at most `most` that makes all the ratios whole, but for that share of noise."""
    factor = 1
    while factor <= most:
        scaled = ratios * factor
        if not len(uneven := where(abs(scaled - np.rint(scaled)) > noise * scaled)):
            return factor
        factor *= max(2, _denominator(Fraction(scaled[uneven[0]]), noise))
    return None


def _denominator(number: Fraction, noise: float) -> int:
    """That of the first convergent of its continued fraction that is within the noise."""
    rest, earlier, denominator = number, 0, 1
    while abs(number * denominator - round(number * denominator)) > noise * number * denominator:
        rest = 1 / (rest % 1)
        earlier, denominator = denominator, math.floor(rest) * denominator + earlier
    return denominator

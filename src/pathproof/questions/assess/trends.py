"""Whether each pair is worse or better than it was."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathproof.posing.posed import TOLERANCE
from pathproof.questions.assess.findings import Change, PairFinding, SinglePoints
from pathproof.support.arrays import FloatArray, IntArray, where
from pathproof.support.columnar import numbers
from pathproof.support.rows import column, series

SAME, WORSE, BETTER, UNDECIDED = range(4)


class Standing(NamedTuple):
    """Of some pairs. It takes between `least` and `most` failures to break each."""

    least: FloatArray
    most: FloatArray
    single_points: FloatArray
    overruns: FloatArray
    """Its length with 0, 1, ... failures; 0 where it keeps its limit, and NaN where that is not known."""

    @classmethod
    def of(cls, pairs: Sequence[PairFinding], places: IntArray, up_to: int | None) -> "Standing":
        least, most, before = (
            np.fmin(column(pairs, name)[places], math.inf) for name in ("bound", "failures", "before")
        )
        lengths = np.column_stack([before, series(pairs, "worst", up_to or 0)[places]])
        lengths[(np.arange(lengths.shape[1]) < most[:, None]) & ~np.isnan(lengths)] = 0
        lengths[(most != 0) & ((least == 0) | np.isinf(least))] = np.nan
        return cls(least, most, column(pairs, "single_points")[places], lengths)


class Trends:
    """`level` is the fewest failures with which a pair is worse or, failing that, better."""

    def __init__(self, was: Standing, now: Standing, *, is_by_counts: bool) -> None:
        """A pair is worse if some count of failures newly breaks it, or takes it further over its limit."""
        self._was, self._now, old, new = was, now, was.overruns, now.overruns
        losses, gains = new > old * (1 + TOLERANCE), old > new * (1 + TOLERANCE)
        is_worse, is_open = losses.any(1), np.isnan(old + new).any(1)
        self.trend = np.select([is_worse, is_open, gains.any(1)], [WORSE, UNDECIDED, BETTER], SAME)
        self.level = np.where(is_worse, losses.argmax(1), gains.argmax(1)).astype(np.float64)
        self._is_by_lengths = (was.most == 0) & (now.most == 0) | (not is_by_counts)
        if is_by_counts:
            cases = [self._is_by_lengths, now.most < was.least, was.most < now.least, now.least >= was.most]
            self.trend = np.select(cases, [self.trend, WORSE, BETTER, SAME], UNDECIDED)
            self.level = np.select(cases[:3], [self.level, now.most, was.most], 0)

    def changes(self, trend: int, places: IntArray) -> tuple[Change, ...]:
        chosen = where(self.trend == trend)
        chosen = chosen[np.argsort(self.level[chosen], kind="stable")]
        levels = self.level[chosen].astype(int)
        at = np.where(self._is_by_lengths[chosen], levels, 0)
        lengths = np.array([each.overruns[chosen, at] for each in (self._was, self._now)])
        lengths[:, ~(self._is_by_lengths[chosen] & lengths.all(0))] = np.nan
        failures = numbers(self._was.most, int).values(chosen)
        shown = (numbers(each).values(where(np.ones(len(chosen), np.bool_))) for each in lengths)
        return tuple(map(Change, places[chosen].tolist(), levels.tolist(), failures, *shown))

    def more_single_points(self, places: IntArray) -> tuple[SinglePoints, ...]:
        was, now = self._was, self._now
        chosen = where((was.most == 1) & (now.most == 1) & ~(now.single_points <= was.single_points))
        counts = (numbers(each.single_points, int).values(chosen) for each in (was, now))
        return tuple(map(SinglePoints, places[chosen].tolist(), *counts))

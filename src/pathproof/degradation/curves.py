"""Each response over the efforts that can matter: checked, and with its inverse."""

import numpy as np

from pathproof.arrays import BoolArray, FloatArray, IntArray, floats, where
from pathproof.degradation.response import Response
from pathproof.errors import InputError
from pathproof.text import figure, quoted

_SCAN = np.concatenate(
    [[0], 2.0 ** np.arange(-40, -10, 3), 2.0 ** np.arange(-10, 30, 0.5), 2.0 ** np.arange(30, 1000, 24)]
)
_FINE_SCAN = np.linspace(0, 1, 65)
# Past this effort a fall is put down to floating point, and only ends the curve.
_TRUSTED_EFFORT = 1e9
_NOISE, _LAST_BITS = 1e-9, 1e-14
_POLE = 1e6
_PEAK_STEPS = 130
_MOST_SAMPLES = 2_000_000
_TRIALS, _MOST_PARTS = 2048, 128


class Curves:
    """A gain is what an effort adds to the response at no effort. No gain above `most` is of use."""

    def __init__(self, response: Response, used: IntArray, most: float) -> None:
        self._response, count = response, response.scope.count
        self.at_rest, self.most_effort, self.most_gain = np.zeros(count), np.zeros(count), np.zeros(count)
        self.concave: BoolArray = np.broadcast_to(response.shape.concave, count)
        self.convex: BoolArray = np.broadcast_to(response.shape.convex, count)
        self.step = response.step
        most = self.rounded_up(np.array([most]), 0)[0]
        kinds, kind = response.kinds(used)
        for share in np.array_split(kinds, 1 + len(kinds) * len(_SCAN) // _MOST_SAMPLES):
            self._survey(share, most)
        for column in (self.at_rest, self.most_effort, self.most_gain):
            column[used] = column[kinds[kind]]

    def rounded_up(self, gains: FloatArray, rounding: FloatArray | float) -> FloatArray:
        """The least that gains can add up to, if they are to reach these."""
        return floats(np.ceil((gains - rounding) / self.step) * self.step) if self.step else gains

    def gain(self, elements: IntArray, efforts: FloatArray) -> FloatArray:
        """No more than each element's most, which also stands for whatever lies past a pole."""
        within = (
            self._response(elements, np.minimum(efforts, self.most_effort[elements])) - self.at_rest[elements]
        )
        return floats(np.clip(np.nan_to_num(within, nan=0), 0, self.most_gain[elements]))

    def effort(self, elements: IntArray, gains: FloatArray) -> FloatArray:
        """The least effort that gives each gain, to the last bit; or the most effort, if none does."""
        high = floats(np.broadcast_to(self.most_effort[elements], gains.shape) * (gains > 0)).view(np.int64)
        low, rest = np.full_like(high, -1), self.at_rest[elements]
        # Floats are ordered as their bits. For a few gains, many trials at once cost no more than one.
        parts = 2 if self._response.text is None else max(2, min(_MOST_PARTS, _TRIALS // (high.size + 1)))
        steps = np.arange(1, parts).reshape(-1, *[1] * high.ndim)
        with np.errstate(all="ignore"):
            while (width := high - low).max(initial=0) > 1:
                stride = np.maximum(width // parts, 1)
                trials = np.maximum(high - stride * steps, low + 1)
                efforts = trials.view(np.float64).reshape(-1, len(elements))
                is_enough = self._response(elements, efforts).reshape(trials.shape) - rest >= gains
                high = np.where(is_enough, trials, high).min(axis=0)
                low = np.where(trials < high, trials, low).max(axis=0)
        return high.view(np.float64)

    def _refuse(self, elements: IntArray, flags: BoolArray, fault: str) -> None:
        for place in where(flags):
            text, element = self._response.text, self._response.scope.describe(elements[place])
            raise InputError(f"the response{f' {quoted(text)}' if text else ''} {fault} at {element}")

    def _survey(self, elements: IntArray, most: float) -> None:
        efforts = floats(np.broadcast_to(_SCAN[:, None], (len(_SCAN), len(elements))))
        values = self._response(elements, efforts)
        self._refuse(elements, ~np.isfinite(values[0]), "is not a finite number without effort")
        self._refuse(elements, values[0] < 0, "is negative without effort")
        with np.errstate(all="ignore"):
            ends = ~(values[1:] >= values[:-1] * (1 - _NOISE) - _NOISE * most * 1e-3) | np.isinf(values[:-1])
        last = np.where(ends.any(axis=0), ends.argmax(axis=0), len(_SCAN) - 1)
        self.at_rest[elements], self.most_effort[elements] = values[0], _SCAN[last]
        stops = where(ends.any(axis=0) & (_SCAN[last] < _TRUSTED_EFFORT))
        if len(stops):
            self._find_ends(elements[stops], last[stops], values[:, stops])
        top = self._response(elements, self.most_effort[elements]) - values[0]
        self.most_gain[elements] = np.clip(top, 0, most)
        whole, nearly = self.effort(elements, np.outer([1, 1 - _LAST_BITS], self.most_gain[elements]))
        # A curve that only approaches its top ends where floating point stops telling the difference.
        self.most_effort[elements] = np.where(2 * nearly < whole, nearly, whole)
        self.most_gain[elements] = self.gain(elements, self.most_effort[elements])
        values = self._response(elements, np.outer(_FINE_SCAN, self.most_effort[elements]))
        self._refuse(
            elements, ~np.all(values[1:] >= values[:-1] * (1 - _NOISE) - _NOISE * most, axis=0), "decreases"
        )

    def _find_ends(self, elements: IntArray, last: IntArray, values: FloatArray) -> None:
        """Close in on where each curve stops rising. It must have a pole there, or stop being defined."""
        columns = np.arange(len(elements))
        low, high = _SCAN[np.maximum(last - 1, 0)], _SCAN[last + 1]
        top = start = values[np.maximum(last - 1, 0), columns]
        for _ in range(_PEAK_STEPS):
            trials = low + np.outer([1 / 3, 2 / 3], high - low)
            left, right = self._response(elements, trials)
            is_past = ~((right >= left) & (left >= top)) | np.isinf(left)
            low, top = np.where(is_past, low, trials[0]), np.where(is_past, top, left)
            high = np.where(is_past, trials[1], high)
        beyond = values[last + 1, columns]
        at_high = self._response(elements, high)
        is_pole = (
            np.isinf(at_high)
            | np.isinf(beyond)
            | (top > _POLE * np.maximum(start, values[last, columns] / _POLE**0.5))
        )
        for place in where(~(is_pole & (low > 0)) & ~np.isnan(beyond)):
            when = f" after an effort of {figure(low[place], 3)}" if low[place] > 1e-6 else ""
            self._refuse(elements[place : place + 1], np.array([True]), f"decreases{when}")
        self.most_effort[elements] = np.where(at_high >= top, high, low)

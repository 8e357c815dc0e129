"""Sorting millions of records only as far as they are looked at."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathproof.support.arrays import IntArray, ints

_AT_ONCE = 250_000
_FEW = 50_000


def in_pieces(count: int) -> Iterator[IntArray]:
    """The places up to `count`, in pieces whose temporary arrays stay in the cache."""
    for start in range(0, count, _AT_ONCE):
        yield np.arange(start, min(count, start + _AT_ONCE), dtype=np.int32)


class Order:
    """`keys` gives those of some places, without NaN, as `numpy.lexsort` takes them. The sort is stable."""

    def __init__(self, count: int, keys: Callable[[IntArray], Sequence[NDArray[Any]]]) -> None:
        self._count, self._keys, self._known = count, keys, ints([])

    def first(self, wanted: int) -> IntArray:
        if len(self._known) < min(wanted, self._count):
            is_few = wanted <= _FEW < self._count / 4
            self._known = self._least() if is_few else self._sorted(ints(np.arange(self._count)))
        return self._known[:wanted]

    def _sorted(self, places: IntArray) -> IntArray:
        return places[np.lexsort(self._keys(places))]

    def _least(self) -> IntArray:
        best = ints([])
        for places in in_pieces(self._count):
            if len(best) == _FEW:
                is_less = np.zeros(len(places), np.bool_)
                for key, last in zip(self._keys(places), self._keys(best[-1:]), strict=True):
                    is_less = (key < last) | ((key == last) & is_less)
                places = places[is_less]
            if len(places):
                best = self._sorted(np.concatenate([best, places]))[:_FEW]
        return best

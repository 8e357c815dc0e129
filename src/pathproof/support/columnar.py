"""One field of many records. It is read for some places at a time, so it may be worked out only then."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pathproof.support.arrays import IntArray, ints

Reader: TypeAlias = Callable[[IntArray], NDArray[Any]]
_as_json = json.JSONEncoder(default=vars, allow_nan=False, check_circular=False).encode


@dataclass(frozen=True)
class Field(ABC):
    read: Reader

    @abstractmethod
    def values(self, places: IntArray) -> list[Any]: ...

    def texts(self, places: IntArray) -> list[str]:
        """The values as JSON."""
        return list(map(_as_json, self.values(places)))


@dataclass(frozen=True)
class Numbers(Field):
    """What is not finite is None."""

    kind: type = float

    def values(self, places: IntArray) -> list[Any]:
        return list(_boxed(self.read(places), self.kind).tolist())

    def texts(self, places: IntArray) -> list[str]:
        return _as_json(self.values(places))[1:-1].split(", ")


@dataclass(frozen=True)
class Series(Field):
    """Each row of a matrix is a tuple that ends before its first NaN. Infinity is None."""

    def values(self, places: IntArray) -> list[Any]:
        matrix = self.read(places)
        rows, is_known = _boxed(matrix, float).tolist(), ~np.isnan(matrix)
        if is_known.all():
            return list(map(tuple, rows))
        sizes = np.logical_and.accumulate(is_known, axis=1).sum(1).tolist()
        return [tuple(row[:size]) for row, size in zip(rows, sizes, strict=True)]

    def texts(self, places: IntArray) -> list[str]:
        return [f"[{row}]" for row in _as_json(self.values(places))[2:-2].split("], [")]


@dataclass(frozen=True)
class Coded(Field):
    """Each code is a place in `meanings`."""

    meanings: "Sequence[Any] | Runs | Made"

    def values(self, places: IntArray) -> list[Any]:
        return self._each(places, lambda meaning: meaning)

    def texts(self, places: IntArray) -> list[str]:
        return self._each(places, _as_json)

    def _each(self, places: IntArray, shown: Callable[[Any], Any]) -> list[Any]:
        codes = self.read(places).tolist()
        found = {code: shown(self.meanings[code]) for code in set(codes)}
        return list(map(found.__getitem__, codes))


@dataclass(frozen=True)
class Runs:
    """Tuples of whole numbers that lie end to end."""

    start: IntArray
    items: IntArray

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, code: int) -> tuple[int, ...]:
        return tuple(self.items[self.start[code] : self.start[code + 1]].tolist())


@dataclass(frozen=True)
class Made:
    """Meanings that are too many to make before they are wanted."""

    count: int
    make: Callable[[int], Any]

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, code: int) -> Any:
        return self.make(code)


def _boxed(values: NDArray[Any], kind: type) -> NDArray[Any]:
    is_finite = np.isfinite(values)
    return np.where(is_finite, np.where(is_finite, values, 0).astype(kind).astype(object), np.array(None))


def numbers(values: NDArray[Any], kind: type = float) -> Numbers:
    return Numbers(values.__getitem__, kind)


def looked_up(codes: NDArray[Any], meanings: Sequence[Any]) -> Coded:
    return Coded(codes.__getitem__, meanings)


def among(owners: IntArray, codes: NDArray[Any], absent: int) -> Reader:
    """For a field that only these places have."""
    order = np.argsort(owners)
    known, table = np.append(owners[order], np.iinfo(np.int32).max), ints(np.append(codes[order], absent))

    def read(places: IntArray) -> IntArray:
        at = np.searchsorted(known, places)
        return ints(np.where(known[at] == places, table[at], absent))

    return read


def runs(owners: IntArray, start: IntArray, items: IntArray) -> Coded:
    """A tuple for each of these places, and an empty one for any other."""
    count = len(owners)
    return Coded(among(owners, np.arange(count), count), Runs(ints(np.append(start, start[-1])), items))

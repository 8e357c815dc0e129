"""Millions of records, kept as columns. A record is made only when it is looked at."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from pathproof.support.arrays import FloatArray, IntArray, ints
from pathproof.support.columnar import Coded, Field, Numbers, Series
from pathproof.support.ordering import Order, in_pieces

_Record = TypeVar("_Record")

# Fewer records than this are a plain tuple.
WORTH_IT = 1_000
_AT_ONCE = 5_000


class Rows(Sequence[_Record]):
    """It equals the tuple of its records, and is pickled as one.

    The fields are read by place, and `order` gives the place of each record. Records of the kind `tuple`
    have their values without names, and without a last one that is None.
    """

    def __init__(
        self,
        kind: Callable[..., _Record],
        count: int,
        fields: Mapping[str, Field],
        order: Order | None = None,
    ) -> None:
        self.kind, self._count, self.fields, self._order = kind, count, fields, order

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, place: int) -> _Record: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[_Record, ...]: ...
    def __getitem__(self, place: int | slice) -> _Record | tuple[_Record, ...]:
        if not isinstance(place, slice):
            place = range(self._count)[place]
            return self[place : place + 1][0]
        places = self.places(ints(np.arange(*place.indices(self._count))))
        rows = zip(*(field.values(places) for field in self.fields.values()), strict=True)
        if self.kind is tuple:
            return cast(tuple[_Record, ...], tuple(row[:-1] if row[-1] is None else row for row in rows))
        return tuple(self.kind(**dict(zip(self.fields, row, strict=True))) for row in rows)

    def places(self, ranks: IntArray) -> IntArray:
        """Where the fields have these records."""
        return ranks if self._order is None else self._order.first(int(ranks.max(initial=-1)) + 1)[ranks]

    def __iter__(self) -> Iterator[_Record]:
        for start in range(0, self._count, _AT_ONCE):
            yield from self[start : start + _AT_ONCE]

    def __add__(self, other: tuple[_Record, ...]) -> tuple[_Record, ...]:
        return (*self, *other)

    def __radd__(self, other: tuple[_Record, ...]) -> tuple[_Record, ...]:
        return (*other, *self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rows | tuple) or len(other) != len(self):
            return False
        return all(mine == theirs for mine, theirs in zip(self, other, strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)

    def __repr__(self) -> str:
        return f"<{self._count:,} records>"

    def json_pieces(self) -> Iterator[str]:
        """Of records with names."""
        layout = "{" + ", ".join(f'"{name}": %s' for name in self.fields) + "}"
        for start in range(0, self._count, _AT_ONCE):
            places = self.places(ints(np.arange(start, min(self._count, start + _AT_ONCE))))
            rows = zip(*(field.texts(places) for field in self.fields.values()), strict=True)
            yield (", " if start else "[") + ", ".join(map(layout.__mod__, rows))
        yield "]"

    def settled(self) -> Sequence[_Record]:
        return self if self._count >= WORTH_IT else self[:]


def _in_order(records: Sequence[Any], name: str, kind: type[Field]) -> NDArray[Any] | None:
    if isinstance(records, Rows) and isinstance(field := records.fields.get(name), kind):
        return field.read(records.places(ints(np.arange(len(records)))))
    return None


def _finite(values: NDArray[Any]) -> FloatArray:
    return np.where(np.isfinite(values), values, np.nan).astype(np.float64)


def column(records: Sequence[Any], name: str) -> FloatArray:
    """One numeric field of every record, with NaN for None."""
    if (values := _in_order(records, name, Numbers)) is not None:
        return _finite(values)
    return np.array(
        [math.nan if (value := getattr(each, name)) is None else value for each in records], np.float64
    )


def series(records: Sequence[Any], name: str, width: int) -> FloatArray:
    """A field of tuples as a matrix, with infinity for None and NaN beyond a tuple's end."""
    matrix = np.full((len(records), width), np.nan)
    if (values := _in_order(records, name, Series)) is not None:
        matrix[:, : values.shape[1]] = values[:, :width]
    else:
        for row, record in zip(matrix, records, strict=True):
            own = getattr(record, name)[:width]
            row[: len(own)] = [math.inf if each is None else each for each in own]
    return matrix


def numbered(records: Sequence[Any], name: str, numbers: dict[Any, int]) -> IntArray:
    """The number of each record's value. Values that `numbers` lacks are added to it."""
    if isinstance(records, Rows) and isinstance(field := records.fields.get(name), Coded):
        own = (field.meanings[code] for code in range(len(field.meanings)))
        return ints([numbers.setdefault(each, len(numbers)) for each in own])[_in_order(records, name, Coded)]
    return ints([numbers.setdefault(getattr(each, name), len(numbers)) for each in records])


def unordered(records: Sequence[Any], *names: str) -> Iterator[list[FloatArray]]:
    """Numeric fields of all records, piece by piece. For sums, which need neither a sort nor much memory."""
    if isinstance(records, Rows) and all(isinstance(records.fields.get(name), Numbers) for name in names):
        for places in in_pieces(len(records)):
            yield [_finite(records.fields[name].read(places)) for name in names]
    else:
        yield [column(records, name) for name in names]


def tally(records: Sequence[Any], name: str) -> Counter[int]:
    """How many records have each count in this field."""
    found = Counter[int]()
    for (values,) in unordered(records, name):
        counts, times = np.unique(values[~np.isnan(values)], return_counts=True)
        found.update(dict(zip(map(int, counts), times.tolist(), strict=True)))
    return found

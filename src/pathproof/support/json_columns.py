"""Parsing a long list of records straight into columns, so that it never lies in memory as objects."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathproof.support.arrays import ints, starts
from pathproof.support.columnar import Coded, Field, Runs, Series, looked_up, numbers

_CHARACTERS_AT_ONCE = 1_000_000
_KEY = re.compile(r'[{,]\s*("[^"\\]*")\s*:\s*')
_FIRST_KEY = re.compile(r'\[\{"\w+": ')
_NUMBER_TYPES = {float, int, type(None)}
_decode = json.JSONDecoder().raw_decode


@dataclass(frozen=True)
class Columns:
    """What stands for a list of records in parsed data. Its values are not checked yet."""

    count: int
    fields: dict[str, Field]


class _Irregular(Exception):
    """The records are not as we write them."""


def parse_document(text: str) -> Any:
    """Like `json.loads`, but long lists of like records at the top of an object become `Columns`."""
    if len(text) > _CHARACTERS_AT_ONCE and text.startswith("{"):
        try:
            return _parse_object(text)
        except (_Irregular, ValueError, KeyError, TypeError, OverflowError):
            pass  # the plain parser takes more, and says better what is wrong
    return json.loads(text)


def _parse_object(text: str) -> dict[str, Any]:
    found, at = dict[str, Any](), 0
    while (key := _KEY.match(text, at)) and key[0].startswith("{") == (at == 0):
        found[json.loads(key[1])], at = _parse_value(text, key.end(), is_listing=key[1] == '"pairs"')
    if text[at:].strip() != "}":
        raise _Irregular
    return found


def _parse_value(text: str, at: int, *, is_listing: bool) -> tuple[Any, int]:
    if not (is_listing and (first := _FIRST_KEY.match(text, at))):
        return _decode(text, at)
    gatherers, count, end = dict[str, _Gatherer](), 0, at
    for records, end in _batches(text, at + 1, "}, " + first[0][1:]):  # noqa: B007
        gatherers = gatherers or {name: _Gatherer() for name in records[0]}
        if set(map(type, records)) != {dict} or set(map(len, records)) != {len(gatherers)}:
            raise _Irregular
        for name, gatherer in gatherers.items():
            gatherer.add([record[name] for record in records])
        count += len(records)
    return Columns(count, {name: gatherer.field() for name, gatherer in gatherers.items()}), end


def _batches(text: str, at: int, seam: str) -> Iterator[tuple[list[Any], int]]:
    """Each with where it ends. A seam that is none leaves text that does not parse."""
    while True:
        cut = text.find(seam, at + _CHARACTERS_AT_ONCE)
        piece = f"[{text[at:]}" if cut < 0 else f"[{text[at : cut + 1]}]"
        records, size = _decode(piece)
        yield records, at + size - 1
        if cut < 0 or size < len(piece):
            return
        at = cut + 3


class _Gatherer:
    """Floats go into arrays, lists of numbers into runs, and all else into a table of distinct values."""

    def __init__(self) -> None:
        self._parts: list[tuple[str, NDArray[Any], Any]] = []
        self._codes: dict[Any, int] = {}
        self._meanings: list[Any] = []
        self._types: set[type] = set()

    def add(self, values: list[Any]) -> None:
        types = set(map(type, values))
        if types <= _NUMBER_TYPES:
            self._parts.append(("numbers", self._numbers(values, types), None))
        elif types == {list} and (inner := set(map(type, chain.from_iterable(values)))) <= _NUMBER_TYPES:
            items = self._numbers(list(chain.from_iterable(values)), inner)
            self._parts.append(("lists", items, ints(list(map(len, values)))))
        else:
            self._parts.append(("coded", self._coded(values, are_texts=types == {str}), None))

    def _numbers(self, values: list[Any], types: set[type]) -> NDArray[Any]:
        self._types |= types
        found = np.array(values, np.float64)
        is_too_large = int in types and (abs(found) >= 2**31).any()
        if is_too_large or np.count_nonzero(~np.isfinite(found)) != values.count(None):
            raise _Irregular
        return found

    def _coded(self, values: list[Any], *, are_texts: bool) -> NDArray[Any]:
        keys = values if are_texts else [each if type(each) is str else (repr(each),) for each in values]
        for key, value in dict(zip(keys, values, strict=True)).items():
            if key not in self._codes:
                self._codes[key] = len(self._meanings)
                self._meanings.append(value)
        return ints(list(map(self._codes.__getitem__, keys)))

    def field(self) -> Field:
        kinds = {kind for kind, _, _ in self._parts}
        if "coded" in kinds or len(kinds) > 1:
            return looked_up(np.concatenate([self._as_codes(*part) for part in self._parts]), self._meanings)
        values = np.concatenate([values for _, values, _ in self._parts])
        if kinds == {"numbers"}:
            return numbers(values, float if float in self._types else int)
        sizes = np.concatenate([sizes for _, _, sizes in self._parts])
        if not len(values):
            return looked_up(np.zeros(len(sizes), np.int8), [[]])
        if self._types == {int}:
            return Coded(lambda places: places, Runs(starts(sizes), ints(values)))
        if sizes.max() > 100:
            raise _Irregular
        matrix = np.full((len(sizes), sizes.max()), np.nan)
        matrix[np.arange(sizes.max()) < sizes[:, None]] = np.where(np.isnan(values), np.inf, values)
        return Series(matrix.__getitem__)

    def _as_codes(self, kind: str, values: NDArray[Any], sizes: Any) -> NDArray[Any]:
        """A batch of nothing but nulls or empty lists was taken for numbers."""
        if kind == "coded":
            return values
        if len(values) if kind == "lists" else not np.isnan(values).all():
            raise _Irregular
        blank, count = (list[Any](), len(sizes)) if kind == "lists" else (None, len(values))
        return np.repeat(self._coded([blank], are_texts=False), count)

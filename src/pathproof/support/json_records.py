"""Frozen dataclasses to strict JSON, and back with every field checked."""

import dataclasses
import json
import math
import types
import typing
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, Literal

import numpy as np

from pathproof.support.arrays import ints
from pathproof.support.columnar import Coded, Field, Numbers, Runs, Series
from pathproof.support.errors import InputError
from pathproof.support.frozen import FrozenDict, freeze
from pathproof.support.json_columns import Columns
from pathproof.support.rows import Rows
from pathproof.support.text import quoted

FORMAT = 1
# The metadata of a field that JSON leaves out while it is None.
OPTIONAL = {"optional": True}
_NOUNS = {str: "text", bool: "true or false", int: "a whole number", float: "a number"}


class Document:
    """A dataclass that a command prints with `--json`."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain lists and dictionaries."""
        return {"format": FORMAT, **plain(self)}

    def to_json(self) -> str:
        return "".join(json_pieces(self))


def json_pieces(document: Document) -> Iterator[str]:
    """So that a large answer is never one text in memory."""
    yield f'{{"format": {FORMAT}'
    for field in dataclasses.fields(document):  # type: ignore[arg-type]
        value = getattr(document, field.name)
        yield f', "{field.name}": '
        yield from (
            value.json_pieces() if isinstance(value, Rows) else [json.dumps(plain(value), allow_nan=False)]
        )
    yield "}"


def plain(value: Any, for_rows: Callable[[str, Rows[Any]], Any] | None = None, place: str = "") -> Any:
    """As lists and dictionaries. `for_rows` is given columns and their place, and replaces them."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple) and set(map(type, value)) <= {int, float, str}:
        return list(value)
    if for_rows and isinstance(value, Rows):
        return for_rows(place[1:], value)
    if isinstance(value, tuple | Rows):
        return [plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: plain(item, for_rows, f"{place}.{key}") for key, item in value.items()}
    return {
        field.name: plain(item, for_rows, f"{place}.{field.name}")
        for field in dataclasses.fields(value)
        if (item := getattr(value, field.name)) is not None or not field.metadata
    }


@cache
def _field_types(kind: type) -> dict[str, Any]:
    hints = typing.get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind) if field.init}


def restore(kind: Any, value: Any, place: str) -> Any:
    """The value of a type that parsed JSON stands for. Fields that the type lacks are ignored."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if isinstance(value, Columns):
        return _restore_columns(kind, value, place)
    if kind is Any:
        return freeze(value)
    if origin in (types.UnionType, typing.Union):
        if type(None) in arguments:
            return None if value is None else restore(arguments[0], value, place)
        # Dataclasses in a union are told apart by their first fields.
        named = [
            each for each in arguments if isinstance(value, dict) and next(iter(_field_types(each))) in value
        ]
        return restore((named or arguments)[0], value, place)
    if origin is Literal:
        _expect(value in arguments, " or ".join(arguments), value, place)
        return value
    if origin in (tuple, Sequence):
        _expect(isinstance(value, list), "a list", value, place)
        if arguments[0] in (int, float) and set(map(type, value)) <= {arguments[0]} and _are_finite(value):
            return tuple(value)
        return tuple(restore(arguments[0], item, f"{place}[{index}]") for index, item in enumerate(value))
    if kind in _NOUNS:
        if kind is float and type(value) is int and abs(value) < 1e308:
            value = float(value)
        _expect(
            type(value) is kind and (kind is not float or math.isfinite(value)), _NOUNS[kind], value, place
        )
        return value
    _expect(isinstance(value, dict), "an object", value, place)
    if origin is Mapping:
        return FrozenDict((key, restore(arguments[1], item, f"{place}.{key}")) for key, item in value.items())
    for fixed in (each for each in dataclasses.fields(kind) if not each.init and each.name in value):
        _expect(
            value[fixed.name] == fixed.default, str(fixed.default), value[fixed.name], f"{place}.{fixed.name}"
        )
    fields = {}
    for name, field_type in _field_types(kind).items():
        if name in value:
            fields[name] = restore(field_type, value[name], f"{place}.{name}")
        elif not hasattr(kind, name):  # a field that is added later has a default
            raise InputError(f"{place} lacks the field {quoted(name)}")
    return kind(**fields)


def _restore_columns(kind: Any, given: Columns, place: str) -> Any:
    if kind is Any:  # the pairs of a query
        fields = {
            name: _restore_field(Any, field, given.count, place) for name, field in given.fields.items()
        }
        return Rows(tuple, given.count, fields)
    if typing.get_origin(kind) not in (tuple, Sequence) or not dataclasses.is_dataclass(
        record := typing.get_args(kind)[0]
    ):
        raise InputError(f"the field {quoted(place)} must not be a list of records")
    assert isinstance(record, type)
    fields = {}
    for name, field_type in _field_types(record).items():
        if name in given.fields:
            fields[name] = _restore_field(field_type, given.fields[name], given.count, f"{place}[].{name}")
        elif not hasattr(record, name):
            raise InputError(f"{place}[0] lacks the field {quoted(name)}")
    rows = Rows(record, given.count, fields)
    return rows.settled() if typing.get_origin(kind) is Sequence else tuple(rows)


def _restore_field(kind: Any, field: Field, count: int, place: str) -> Field:
    """Distinct values are restored one by one. Of numbers, one of each sort stands for all."""
    if isinstance(field, Coded) and not isinstance(field.meanings, Runs):
        meanings = [restore(kind, field.meanings[code], place) for code in range(len(field.meanings))]
        return Coded(field.read, meanings)
    if isinstance(field, Coded):
        _expect(kind == tuple[int, ...], "other than lists of whole numbers", [], place)
        return field
    is_finite = np.isfinite(values := field.read(ints(np.arange(count))))
    if isinstance(field, Series):
        restore(kind, [0.5, *[None] * bool(np.isinf(values).any())], place)
        return field
    assert isinstance(field, Numbers)
    if not is_finite.all():
        restore(kind, None, place)
    if not is_finite.any():
        return field
    return Numbers(field.read, type(restore(kind, field.values(ints([is_finite.argmax()]))[0], place)))


def _are_finite(numbers: list[Any]) -> bool:
    return not numbers or type(numbers[0]) is int or all(map(math.isfinite, numbers))


def _expect(holds: bool, wanted: str, value: object, place: str) -> None:
    if not holds:
        raise InputError(f"the field {quoted(place)} must be {wanted}, not {quoted(json.dumps(value))}")

"""Deciding whether a table's column holds numbers, however they are spelt."""

import re

import numpy as np

from pathproof.formats.tables.grid import Grid
from pathproof.model.columns import Column, gaps, is_text, parse_number, text_column, without_numpy
from pathproof.model.corrections import Correction
from pathproof.model.geography import LATITUDE_TITLES, LONGITUDE_TITLES
from pathproof.support.errors import InputError
from pathproof.support.text import quoted

_ALWAYS_TEXT = {"id", "name", "label"}
# Gaps only among numbers: in a column of text, NA is Namibia.
_GAPS = {"na", "n/a", "#n/a", "nan", "null", "none", "-", "?", "\\n"}
# A leading zero, or more digits than a float holds, marks a code.
_CODE = re.compile(r"0\d+|\d{17,}")
_BLANKS = " \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}'\N{RIGHT SINGLE QUOTATION MARK}"
_POINT_STYLE = re.compile(rf"[+-]?(?:[1-9]\d{{0,2}}(?:[,{_BLANKS}]\d{{3}})+|\d+)(?:\.\d+)?(?:[eE][+-]?\d+)?")
_COMMA_STYLE = re.compile(rf"[+-]?(?:[1-9]\d{{0,2}}(?:[.{_BLANKS}]\d{{3}})+|\d+)(?:,\d+)?(?:[eE][+-]?\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?(?:0|[1-9][0-9]{0,2}(?:[.,][0-9]{3})*)")
_DEGREES = (*LATITUDE_TITLES, *LONGITUDE_TITLES, "x", "y")
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 1000, 50


class Ambiguity(str):
    """A note on a column whose numbers may be a thousand times as large as they were read."""

    __slots__ = ()


def looks_numeric(word: str) -> bool:
    return parse_number(without_numpy(word)) is not None or any(
        style.fullmatch(word) for style in (_POINT_STYLE, _COMMA_STYLE)
    )


def is_gap(word: str) -> bool:
    return not word or word.lower() in _GAPS


def one_value(word: str) -> float | str:
    number = None if _CODE.fullmatch(word) else parse_number(word)
    return word if number is None else number


def read_column(grid: Grid, column: int, title: str, notes: list[str]) -> Column:
    words, inverse = grid.distinct(column)
    filled = [word for word in words if not is_gap(word)]
    place = f"{grid.name}: in the column {quoted(title)}"
    numbers = None
    if title.lower() not in _ALWAYS_TEXT and (filled or not any(words)):
        numbers = _thousands(grid, column, title, filled, place, notes) or _numbers(
            filled, grid.delimiter, place, notes
        )
    if numbers is None:
        return text_column([word or None for word in words])[inverse]
    if spelt_gaps := [quoted(word) for word in words if word and is_gap(word)]:
        notes.append(f"{place}, {' and '.join(spelt_gaps)} counts as missing")
    value = dict(zip(filled, numbers, strict=True))
    return np.array([value.get(word) for word in words], np.float64)[inverse]


def plain_numbers(grid: Grid, column: int, title: str, notes: list[str]) -> list[float | None]:
    """With None for a gap. Any other text is refused."""
    values = read_column(grid, column, title, notes)
    if not is_text(values):
        return [None if gap else value for value, gap in zip(values.tolist(), gaps(values), strict=True)]
    words = grid.texts(column)
    for row, word in enumerate(words):
        if not is_gap(word) and parse_number(word) is None:
            raise grid.fault(row, f"the {title} must be a plain number, not {quoted(word)}")
    return [parse_number(word) for word in words]


def refuse_ambiguity(notes: list[str]) -> None:
    for note in notes:
        if isinstance(note, Ambiguity):
            raise InputError(f"{note}, and otherwise with a decimal comma")


def _thousands(
    grid: Grid, column: int, title: str, words: list[str], place: str, notes: list[str]
) -> list[float | None] | None:
    """Where a column's only marks could group thousands, the table's other columns show what they do."""
    if not words or not all(map(_MAYBE_THOUSANDS.fullmatch, words)) or title.lower() in _DEGREES:
        return None
    marks = {mark for word in words for mark in ".," if mark in word}
    if len(marks) != 1 or len(decimal := _decimal_marks(grid, column)) != 1:
        return None
    (mark,), example = marks, next(word for word in words if not word.lstrip("+-").isdigit())
    is_decimal = marks == decimal
    if is_decimal and (mark == "." or grid.delimiter == ";" or any(word.count(mark) > 1 for word in words)):
        return None
    numbers: list[float | None] = [float(word.replace(mark, "." if is_decimal else "")) for word in words]
    read = f"{quoted(example)} is read as {numbers[words.index(example)]:.15g}"
    notes.append(
        Correction(f"{place}, {read}, since other columns have {quoted(min(decimal))} before decimals")
    )
    return numbers


def _decimal_marks(grid: Grid, skipped: int) -> set[str]:
    """Of the columns of numbers whose marks cannot group thousands."""
    marks, sample = set(), grid.take(slice(_SAMPLE_ROWS))
    for column in (column for column in range(min(grid.width, _SAMPLE_COLUMNS)) if column != skipped):
        words = [word for word in sample.distinct(column)[0] if not is_gap(word)]
        point, comma = (all(map(style.fullmatch, words)) for style in (_POINT_STYLE, _COMMA_STYLE))
        marks |= {"." if point else ","} if point != comma else set()
    return marks


def _numbers(words: list[str], delimiter: str, place: str, notes: list[str]) -> list[float | None] | None:
    if any(map(_CODE.fullmatch, words)):
        return None
    plain = [parse_number(word) for word in words]
    if None not in plain:
        dotted = next((word for word in words if "." in word), None) if delimiter == ";" else None
        if dotted and all(map(_COMMA_STYLE.fullmatch, words)):
            read = f"{place}, {quoted(dotted)} is read as {parse_number(dotted):.15g}"
            notes.append(Ambiguity(f"{read}; if its point groups thousands, save the table without it"))
        return plain
    example = quoted(words[plain.index(None)])
    spelt = [word.replace("\N{MINUS SIGN}", "-") for word in words]
    finite = [word for word in spelt if "inf" not in word.lower()]
    point, comma = (all(map(style.fullmatch, finite)) for style in (_POINT_STYLE, _COMMA_STYLE))
    if point and comma and any("," in word or "." in word for word in spelt):
        # Only the delimiter can tell what 1,234 is: spreadsheets use semicolons where commas are decimal.
        point, comma = False, delimiter == ";"
    if not (point or comma):
        return None
    marks = dict.fromkeys(map(ord, _BLANKS + ("," if point else ".")), "") | (
        {} if point else {ord(","): "."}
    )
    numbers = [parse_number(word.translate(marks)) for word in spelt]
    if None in numbers:
        return None
    notes.append(f"{place}, {example} is read as {numbers[plain.index(None)]:.15g}")
    return numbers

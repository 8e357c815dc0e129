"""A sweep's CSV file, which grows by a row as each run ends."""

import csv
import dataclasses
import io
import typing
from collections.abc import Iterable
from pathlib import Path

from pathproof.formats.tables.csv_text import csv_row, unguarded
from pathproof.questions.sweep.row import Row
from pathproof.support.errors import InputError
from pathproof.support.files import (
    FilePath,
    allow_update,
    append_text,
    check_writable,
    label,
    read_text,
    write_text,
)
from pathproof.support.json_records import FORMAT, restore
from pathproof.support.text import counted, printable, quoted

_TYPES = typing.get_type_hints(Row)
# The format comes last, so a row that has it is whole.
_COLUMNS = [*_TYPES, "format"]


def read_rows(path: FilePath, notes: list[str]) -> dict[str, Row]:
    """By their `run`. A later row replaces an earlier one."""
    name = label(path)
    reader = csv.reader(io.StringIO(read_text(path, notes)))
    try:
        lines = [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}") from None
    if not lines or lines[0][1] != _COLUMNS:
        raise InputError(f"{name} is not a table as sweep writes it: its columns differ")
    rows = {}
    for line, cells in lines[1:]:
        if line == lines[-1][0] and not any(cells[len(_TYPES) :]):
            notes.append(f"{name}, line {line}: this row was cut short, and does not count")
            break
        try:
            row = _row(cells)
        except ValueError as error:
            raise InputError(f"{name}, line {line}: {error}") from None
        rows[row.run] = row
    return rows


def _row(cells: list[str]) -> Row:
    if len(cells) != len(_COLUMNS):
        raise InputError(f"the row has {counted(len(cells), 'cell')}, not {len(_COLUMNS)}")
    if cells[-1] != str(FORMAT):
        fault = "needs a newer pathproof" if cells[-1].isdecimal() else "is not as sweep writes it"
        raise InputError(f"the row has format {quoted(cells[-1])}, which {fault}")
    fields: dict[str, object] = {}
    for (column, kind), cell in zip(_TYPES.items(), cells, strict=False):
        try:
            if kind in (int, float, float | None):
                fields[column] = (int if kind is int else float)(cell) if cell else None
            else:
                fields[column] = unguarded(cell)
        except ValueError:
            raise InputError(f"the {column} must be a number, not {quoted(cell)}") from None
    row: Row = restore(Row, fields, "row")
    return row


def _line(row: Row) -> str:
    cells = [printable(cell) if isinstance(cell, str) else cell for cell in dataclasses.astuple(row)]
    return csv_row([*cells, FORMAT])


class Table:
    """Without a path, the rows are only kept in memory."""

    def __init__(self, path: FilePath | None, setup: str, notes: list[str]) -> None:
        self._path = path
        self.rows: dict[str, Row] = {}
        if path is None:
            return
        name = label(path)
        allow_update(path)
        check_writable(path)
        if Path(path).exists() and not Path(path).is_file():
            raise InputError(f"cannot write {name}: a sweep's table must be a plain file")
        if Path(path).exists() and Path(path).stat().st_size:
            self.rows = read_rows(path, notes)
        if any(row.setup != setup for row in self.rows.values()):
            raise InputError(
                f"{name} holds runs of another network or other options; name another file, or remove it"
            )
        self._write(self.rows.values())

    def add(self, row: Row) -> None:
        self.rows[row.run] = row
        if self._path is not None:
            append_text(self._path, _line(row))

    def sort(self, runs: list[str]) -> None:
        """Rows of earlier sweeps come first, then these."""
        if self._path is not None:
            place = {run: place for place, run in enumerate(runs)}
            rows = read_rows(self._path, []).values()
            self._write(sorted(rows, key=lambda row: place.get(row.run, -1)))

    def _write(self, rows: Iterable[Row]) -> None:
        assert self._path is not None
        write_text(self._path, csv_row(_COLUMNS) + "".join(map(_line, rows)))

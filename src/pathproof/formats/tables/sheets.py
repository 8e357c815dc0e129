"""The sheets of an xlsx workbook as grids."""

import datetime
import inspect
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable
from xml.parsers import expat

from pathproof.formats.source import Source
from pathproof.formats.tables.delimited import plain
from pathproof.formats.tables.grid import Grid
from pathproof.formats.xml_tree import guarded_parser
from pathproof.support import size_limits
from pathproof.support.errors import InputError
from pathproof.support.extras import require
from pathproof.support.text import first_few, quoted

# calamine holds the whole rectangle from A1 to the last cell, and aborts if memory runs out.
_MOST_CELLS = 50_000_000
_CELL_NAME = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,9})", re.ASCII)
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, OSError, EOFError, ValueError, RuntimeError)

LINK_SHEETS = ("links", "edges", "link", "edge", "circuits", "connections")
NODE_SHEETS = ("nodes", "vertices", "node", "sites")
PAIR_SHEETS = ("pairs", "demands")


def read_sheets(source: Source) -> dict[str, Grid]:
    """The sheets that hold anything, by name."""
    _check_size(source)
    calamine = require("python_calamine", "reading xlsx", "xlsx")
    # calamine warns from 0.12 on unless it is told, and does not know the argument before that.
    known = inspect.signature(calamine.CalamineWorkbook.get_sheet_by_name).parameters
    options = {"load_merged_cells": False} if "load_merged_cells" in known else {}
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = [
            sheet.name for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        sheets = {
            name: book.get_sheet_by_name(name, **options).to_python(skip_empty_area=False) for name in names
        }
    except (KeyboardInterrupt, MemoryError, Warning):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        raise InputError(f"{source.name} is a damaged workbook: {quoted(error)}") from error
    grids = {
        name: Grid.from_rows(
            (map(_without_midnight, row) for row in rows), f"{source.name}, sheet {quoted(name)}"
        )
        for name, rows in sheets.items()
    }
    return {name: grid for name, grid in grids.items() if len(grid)}


def named(sheets: Iterable[str], usual: tuple[str, ...]) -> str | None:
    return next((name for name in sheets if plain(name) in usual), None)


def choose(
    source: Source, sheets: dict[str, Grid], usual: tuple[str, ...], fits: Callable[[Grid], bool], advice: str
) -> str:
    """The sheet with a usual name, or the only one, or the only one that fits."""
    if not sheets:
        raise InputError(f"{source.name} is empty")
    candidates = list(sheets) if len(sheets) == 1 else [name for name, grid in sheets.items() if fits(grid)]
    name = named(sheets, usual) or (candidates[0] if len(candidates) == 1 else None)
    if name is None:
        listed = first_few(map(quoted, sheets), len(sheets), few=10)
        raise InputError(f"{source.name}: which of the sheets {listed} holds the {usual[0]}? {advice}")
    return name


def _without_midnight(cell: object) -> object:
    return cell.date() if isinstance(cell, datetime.datetime) and cell.time() == datetime.time() else cell


def _check_size(source: Source) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    f"{source.name} is a zip file but no xlsx; unpack it, or save it as xlsx or CSV"
                )
            most = size_limits.most_unpacked(len(source.data))
            if sum(part.file_size for part in archive.infolist()) > most:
                raise InputError(f"{source.name} unpacks to more than {most:,} bytes, the limit for its size")
            extent = _Extent(source.name)
            for part in archive.infolist():
                content = archive.read(part)  # which also holds the part to its declared size
                if part.filename.lower().endswith((".xml", ".rels")) or b"sheetData" in content:
                    extent.measure(content)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{source.name} is a damaged workbook: {quoted(error)}") from error


class _Extent:
    """Refuses a workbook whose sheets span too many cells. A row or cell without a name follows the last."""

    def __init__(self, name: str) -> None:
        self.name, self.earlier_cells = name, 0
        self.row = self.column = self.height = self.width = 0

    def measure(self, content: bytes) -> None:
        self.earlier_cells += self.height * self.width
        self.row = self.column = self.height = self.width = 0
        parser = guarded_parser(self.name)
        parser.StartElementHandler = self._start
        parser.Parse(content, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.column += 1
            if "r" in attributes:
                self._move_to(attributes["r"])
            self.height, self.width = max(self.height, self.row, 1), max(self.width, self.column)
            if self.earlier_cells + self.height * self.width > _MOST_CELLS:
                raise InputError(
                    f"{self.name} spans more than {_MOST_CELLS:,} cells; delete stray ones, or save it as CSV"
                )
        elif tag == "sst" and int(attributes.get("uniqueCount", 0)) > _MOST_CELLS:
            raise InputError(f"{self.name} declares more than {_MOST_CELLS:,} texts")

    def _move_to(self, cell_name: str) -> None:
        cell = _CELL_NAME.fullmatch(cell_name)
        if cell is None:
            raise ValueError(f"{cell_name} is not the name of a cell")
        self.row, self.column = int(cell[2]), 0
        for letter in cell[1].upper():
            self.column = 26 * self.column + ord(letter) - ord("@")

"""An answer as a NumPy archive: its long lists as arrays, and the rest as JSON."""

import io
import json
import os
import tokenize
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathproof.support import size_limits
from pathproof.support.arrays import ints
from pathproof.support.columnar import Coded, Field, Numbers, Runs, Series, looked_up, numbers
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, label, opened, suffix_of, write_bytes
from pathproof.support.json_columns import Columns
from pathproof.support.json_records import FORMAT, Document, plain
from pathproof.support.ordering import in_pieces
from pathproof.support.rows import Rows

_REST = "answer.json"
# An array's name, its length, and its pieces.
_Member = tuple[str, int, Iterator[NDArray[Any]]]


def is_column_file(path: FilePath) -> bool:
    """Earlier versions wrote JSON under any name."""
    return suffix_of(path) == ".npz" and os.path.isfile(path) and zipfile.is_zipfile(path)  # noqa: PTH113


def write_columns(path: FilePath, answer: Document) -> None:
    members: list[_Member] = []
    rest = {"format": FORMAT, **plain(answer, lambda place, rows: _described(place, rows, members))}
    write_bytes(path, _archived(json.dumps(rest, allow_nan=False), members))


def _described(place: str, rows: Rows[Any], members: list[_Member]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, field in rows.fields.items():
        members.append((f"{place}.{name}", len(rows), _pieces(rows, field)))
        if isinstance(field, Coded) and isinstance(field.meanings, Runs):
            columns[name] = {"kind": "lists"}
            for part, values in vars(field.meanings).items():
                members.append((f"{place}.{name}.{part}", len(values), iter([values])))
        elif isinstance(field, Coded):
            values = [plain(field.meanings[code]) for code in range(len(field.meanings))]
            columns[name] = {"kind": "codes", "values": values}
        else:
            columns[name] = {"kind": field.kind.__name__ if isinstance(field, Numbers) else "series"}
    return {"count": len(rows), "columns": columns}


def _pieces(rows: Rows[Any], field: Field) -> Iterator[NDArray[Any]]:
    for ranks in in_pieces(len(rows)):
        values = field.read(rows.places(ranks))
        if isinstance(field, Coded):
            values = (values.astype(np.int32) % len(field.meanings)).astype(
                np.min_scalar_type(len(field.meanings))
            )
        yield values


class _Outflow(io.RawIOBase):
    """Not seekable, so that the archive can be passed on as it is made."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self.pieces.append(bytes(data))
        return len(self.pieces[-1])

    def taken(self) -> list[bytes]:
        pieces, self.pieces = self.pieces, []
        return pieces


def _archived(rest: str, members: list[_Member]) -> Iterator[bytes]:
    outflow = _Outflow()
    with zipfile.ZipFile(outflow, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_REST), rest)
        for name, length, pieces in members:
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                for number, piece in enumerate(pieces):
                    if not number:
                        header = {"descr": piece.dtype.str, "fortran_order": False}
                        np.lib.format.write_array_header_1_0(
                            member, header | {"shape": (length, *piece.shape[1:])}
                        )
                    member.write(piece.tobytes())
                    yield from outflow.taken()
    yield from outflow.taken()


def read_columns(path: FilePath) -> Any:
    """As parsed JSON, with `Columns` for the long lists."""
    with opened(path) as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                size = os.fstat(stream.fileno()).st_size
                if sum(each.file_size for each in archive.infolist()) > max(
                    size, size_limits.most_unpacked(size)
                ):
                    raise ValueError("it unpacks to too much")
                return _filled(json.loads(archive.read(_REST)), "", archive)
        except (
            KeyError,
            TypeError,
            AttributeError,
            ValueError,
            EOFError,
            zipfile.BadZipFile,
            RuntimeError,
        ) as error:
            raise InputError(f"it is damaged, or is no answer of pathproof ({label(str(error))})") from None


def _filled(value: Any, place: str, archive: zipfile.ZipFile) -> Any:
    if not isinstance(value, dict):
        return value
    if value.keys() == {"count", "columns"} and isinstance(value["columns"], dict):
        count = value["count"]
        return Columns(
            count,
            {name: _field(archive, f"{place}{name}", own, count) for name, own in value["columns"].items()},
        )
    return {key: _filled(item, f"{place}{key}.", archive) for key, item in value.items()}


def _array(archive: zipfile.ZipFile, name: str, kinds: str, dimensions: int = 1) -> NDArray[Any]:
    """Unlike `numpy.load`, it sets no memory aside for a length that the header merely claims."""
    with archive.open(f"{name}.npy") as member:
        np.lib.format.read_magic(member)
        try:
            # NumPy parses the header as Python, and tries to repair a damaged one with a warning.
            with warnings.catch_warnings(action="error"):
                shape, is_transposed, kind = np.lib.format.read_array_header_1_0(member)
        except (SyntaxError, tokenize.TokenError, Warning):
            raise ValueError(f"{name} has a damaged header") from None
        if kind.kind not in kinds or len(shape) != dimensions or is_transposed:
            raise ValueError(f"{name} has the wrong type")
        return np.frombuffer(member.read(), kind).reshape(shape)


def _field(archive: zipfile.ZipFile, name: str, described: dict[str, Any], count: int) -> Field:
    kind = described["kind"]
    values = _array(archive, name, "iu" if kind in ("codes", "lists") else "f", 2 if kind == "series" else 1)
    if type(count) is not int or len(values) != count or not count:
        raise ValueError(f"{name} has the wrong length")
    if kind == "series":
        return Series(values.__getitem__)
    if kind in ("int", "float"):
        if kind == "int" and ((values != np.floor(values)) & ~np.isnan(values) | (abs(values) > 2**31)).any():
            raise ValueError(f"{name} has a number that is no count")
        return numbers(values, int if kind == "int" else float)
    field = looked_up(values, list(described.get("values", ())))
    if kind == "lists":
        start, items = (ints(_array(archive, f"{name}.{part}", "i")) for part in ("start", "items"))
        if (np.diff(start, prepend=0, append=len(items)) < 0).any():
            raise ValueError(f"{name} has lists that overlap")
        field = Coded(field.read, Runs(start, items))
    if values.min() < 0 or values.max() >= len(field.meanings):
        raise ValueError(f"{name} has an unknown code")
    return field

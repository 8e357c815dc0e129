"""The one place where files are read and written."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import BinaryIO, TypeAlias

from pathproof.support import compression, size_limits
from pathproof.support.decoding import decode
from pathproof.support.errors import InputError
from pathproof.support.text import printable, quoted

FilePath: TypeAlias = str | os.PathLike[str]

_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an xls file or a locked workbook; save it as xlsx without a password, or as CSV",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip, bzip2 or xz",
    b"PAR1\x15": "a Parquet file; save it as CSV, or read it into a data frame",
}


@dataclass
class Ledger:
    """The files of one run, by their real paths. None may be both read and written."""

    read: set[str] = field(default_factory=set)
    to_write: set[str] = field(default_factory=set)
    to_update: set[str] = field(default_factory=set)
    """The exceptions, such as a table that a sweep resumes."""


_LEDGERS: ContextVar[tuple[Ledger, ...]] = ContextVar("ledgers", default=())


@contextmanager
def sparing_inputs(read: Iterable[str] = ()) -> Iterator[Ledger]:
    """Inside, no output replaces a file that is read, however that was named: by a profile, say."""
    ledger = Ledger(set(map(os.path.realpath, read)))
    token = _LEDGERS.set((*_LEDGERS.get(), ledger))
    try:
        yield ledger
    finally:
        _LEDGERS.reset(token)


def allow_update(path: FilePath) -> None:
    """This file is meant to be read and then written."""
    for ledger in _LEDGERS.get():
        ledger.to_update.add(_real(path))


def _enter(path: FilePath, *, is_output: bool) -> None:
    for ledger in _LEDGERS.get():
        real = _real(path)
        (ledger.to_write if is_output else ledger.read).add(real)
        if real in ledger.read & ledger.to_write - ledger.to_update and Path(real).is_file():
            raise InputError(f"cannot write {label(path)}: the question is read from it")


def _real(path: FilePath) -> str:
    if "\0" in os.fspath(path):
        raise InputError(f"{label(path)} cannot name a file, since it holds a NUL character")
    return os.path.realpath(path)


def label(path: FilePath) -> str:
    """The path as messages show it."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    return printable(os.fspath(path))


def suffix_of(path: FilePath) -> str:
    return Path(label(path)).suffix.lower()


@contextmanager
def opened(path: FilePath) -> Iterator[BinaryIO]:
    name = label(path)
    _enter(path, is_output=False)
    try:
        with Path(path).open("rb") as stream:
            yield stream
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read {name}: {_cause(error)}") from error


def read_bytes(path: FilePath) -> bytes:
    """What a file holds, unpacked if it is compressed."""
    name = label(path)
    with opened(path) as stream:
        is_small = os.fstat(stream.fileno()).st_size <= size_limits.MOST_BYTES
        data = compression.read_at_most(stream, size_limits.MOST_BYTES) if is_small else None
    if data is None:
        raise InputError(f"{name} is larger than the limit of {size_limits.MOST_BYTES:,} bytes")
    data = compression.unpack(data, name)
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"{name} is {kind}")
    return data


def read_text(path: FilePath, notes: list[str]) -> str:
    """A file's text, with every line ending in a newline. A guessed encoding is added to `notes`."""
    return decode(read_bytes(path), label(path), notes)


def check_writable(path: FilePath, inputs: Iterable[object] = ()) -> None:
    """Refuse a path that is plainly of no use, before time is spent on what would go there."""
    target, real = Path(path), _real(path)
    _enter(path, is_output=True)
    try:
        if target.is_dir():
            raise InputError(f"cannot write {label(path)}: it is a folder")
        if any(isinstance(other, str) and real == _real(other) for other in inputs):
            raise InputError(f"cannot write {label(path)}: the question is read from it")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {label(path)}: its folder does not exist")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise InputError(f"cannot write {label(path)}: permission denied")
    except OSError as error:
        raise InputError(f"cannot write {label(path)}: {_cause(error)}") from error


def is_plain_file(path: FilePath) -> bool:
    """Or will be one; unlike a pipe, it can have a file beside it."""
    check_writable(path)
    return Path(path).is_file() or not Path(path).exists()


def write_text(path: FilePath, text: str) -> None:
    write_bytes(path, text.encode(errors="backslashreplace"))


def write_pieces(path: FilePath, pieces: Iterable[str]) -> None:
    write_bytes(path, (piece.encode(errors="backslashreplace") for piece in pieces))


def append_text(path: FilePath, text: str) -> None:
    """Returns once the text is on the disk."""
    try:
        with Path(path).open("ab") as stream:
            stream.write(text.encode(errors="backslashreplace"))
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise InputError(f"cannot write {label(path)}: {_cause(error)}") from error


def write_bytes(path: FilePath, data: bytes | Iterable[bytes], *, private: bool = False) -> None:
    """Replace a file whole, or leave it as it was. Only its owner can read a `private` one."""
    name, pieces = label(path), [data] if isinstance(data, bytes) else data
    _enter(path, is_output=True)
    try:
        target = Path(path)
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            with target.open("wb") as stream:
                stream.writelines(pieces)
        else:
            _replace(target.resolve(), pieces, private)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {name}: {_cause(error)}") from error


def _replace(target: Path, pieces: Iterable[bytes], private: bool) -> None:
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with open(draft, "xb", opener=partial(os.open, mode=0o600 if private else 0o666)) as stream:
            if target.exists() and not private:
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            stream.writelines(pieces)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _cause(error: OSError | ValueError) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()

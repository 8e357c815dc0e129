"""The one place where files are read and written."""

import codecs
import os
import stat
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from pathproof.errors import InputError
from pathproof.text import printable, quoted

FilePath: TypeAlias = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PACKED = {b"\x1f\x8b": "gzip", b"BZh91AY": "bzip2", b"\xfd7zXZ": "xz", b"PK\x03\x04": "zip or xlsx"}


def label(path: FilePath) -> str:
    """The path as messages show it."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    return printable(os.fspath(path))


def read_text(path: FilePath, notes: list[str]) -> str:
    """A file's text, with every line ending in a newline. A guessed encoding is added to `notes`."""
    name = label(path)
    try:
        data = Path(path).read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {_cause(error)}") from error
    text = _decode(data, name, notes)
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    return text if text.endswith("\n") else text + "\n"


def _decode(data: bytes, name: str, notes: list[str]) -> str:
    for magic, kind in _PACKED.items():
        if data.startswith(magic):
            raise InputError(f"{name} is a {kind} file; unpack it, or save it as CSV")
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if marked is None and data[:4].count(0) == 2:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if marked:
            raise InputError(f"{name}, line {line}: not valid {marked}") from error
    if not data.decode(errors="ignore").isascii():
        # Read as a code page, the part that is UTF-8 would turn into other names.
        raise InputError(f"{name}, line {line}: not UTF-8, though other text is; save the file as UTF-8")
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise InputError(f"{name}, line {line}: the encoding is unknown; save the file as UTF-8") from error
    notes.append(f"{name} is not UTF-8 (line {line}), so it was read as Windows-1252")
    return text


def check_writable(path: FilePath, inputs: Iterable[object] = ()) -> None:
    """Refuse a path that is plainly of no use, before time is spent on what would go there."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"cannot write {label(path)}: it is a folder")
        if any(isinstance(other, str) and target.resolve() == Path(other).resolve() for other in inputs):
            raise InputError(f"cannot write {label(path)}: the question is read from it")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {label(path)}: its folder does not exist")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise InputError(f"cannot write {label(path)}: permission denied")
    except OSError as error:
        raise InputError(f"cannot write {label(path)}: {_cause(error)}") from error


def write_text(path: FilePath, text: str) -> None:
    """Replace a file whole, or leave it as it was."""
    name = label(path)
    try:
        target = Path(path)
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            target.write_text(text, encoding="utf-8")
        else:
            _replace(target.resolve(), text)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {name}: {_cause(error)}") from error


def _replace(target: Path, text: str) -> None:
    draft = target.with_name(f".{os.urandom(8).hex()}.part")
    try:
        with draft.open("x", encoding="utf-8") as stream:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _cause(error: OSError | ValueError) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()

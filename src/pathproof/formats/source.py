"""What a reader is given: a file's content, and what the user said of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pathproof.model.assumptions import Caveat
from pathproof.model.corrections import Correction
from pathproof.support.decoding import decode
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, label, read_bytes


@dataclass
class Source:
    data: bytes
    name: str
    notes: list[str]
    path: Path | None = None
    encoding: str | None = None
    ends: tuple[str, str] | None = None
    sheet: str | None = None
    also: tuple["Source", ...] = ()
    """Further files of the same dump."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The area, level, instance and topology that were asked for."""
    assumptions: tuple[str, ...] = ()

    @property
    def is_whole_domain(self) -> bool:
        return "all" in (self.choices.get("area", "").lower(), self.choices.get("level", "").lower())

    @classmethod
    def open(cls, path: FilePath, notes: list[str], encoding: str | None = None) -> "Source":
        return cls(read_bytes(path), label(path), notes, Path(path), encoding)

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.name, self.notes, self.encoding)

    @cached_property
    def json(self) -> Any:
        from pathproof.formats.json_text import parse_json

        return parse_json(self.name, self.text)

    def fault(self, place: int | str, cause: str) -> InputError:
        """An error at a line, or at a place that has a name."""
        return InputError(f"{self.name}, {f'line {place}' if isinstance(place, int) else place}: {cause}")

    def note(self, assumption: str) -> None:
        self.notes.append(f"{self.name}: {assumption}")

    def note_once(self, assumption: str) -> None:
        if f"{self.name}: {assumption}" not in self.notes:
            self.note(assumption)

    def warn(self, doubt: str) -> None:
        """A note that every verdict on the network repeats."""
        if doubt not in self.notes:
            self.notes.append(Caveat(doubt))

    def correct(self, assumption: str) -> None:
        """A note on something that version 0.3 misread."""
        self.notes.append(Correction(f"{self.name}: {assumption}"))

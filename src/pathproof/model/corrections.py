"""Telling why an answer of an earlier version no longer fits the file that it came from."""

from collections.abc import Iterable

from pathproof.support.version import VERSION

_VERSIONS_THAT_MISREAD = (None, "0.3.0")
_PERHAPS = ". If the files are as they were, an earlier version misread them; ask the question again"


class Correction(str):
    """A network's note on something that is now read differently than in version 0.3."""

    __slots__ = ()


def what_changed(notes: Iterable[str], version: str | None) -> str:
    """A sentence to follow the news that the hashes differ; empty if the reader cannot be the cause."""
    changes = [note for note in notes if isinstance(note, Correction)]
    if not changes or version not in _VERSIONS_THAT_MISREAD:
        return "" if version == VERSION else _PERHAPS
    return (
        ". The version that gave the answer misread such files, so ask the question again. "
        f"What has changed: {'; and '.join(changes)}"
    )

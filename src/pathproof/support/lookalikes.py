"""Names that differ only in letter case, accents or blanks, and so were most likely meant to be one."""

import re
import unicodedata
from collections.abc import Iterable

from pathproof.support.text import first_few, quoted

# Accents of the Latin, Greek and Cyrillic scripts, and what takes no room. Other scripts' marks make words.
_UNSEEN = re.compile("[\\s\u0300-\u036f\u00ad\u200b-\u200f\u2060\ufeff]")
_STROKED = str.maketrans("\u00f8\u0142\u0111\u0127\u0131", "oldhi")


def bare(name: str) -> str:
    """What is left of a name without its letter case, accents and blanks."""
    return _UNSEEN.sub("", unicodedata.normalize("NFKD", name).casefold()).translate(_STROKED)


def lookalikes(names: Iterable[str]) -> list[tuple[str, str]]:
    """Each name that is like an earlier one, after that one."""
    first: dict[str, str] = {}
    return [(other, name) for name in names if (other := first.setdefault(bare(name), name)) != name]


def near_misses(strangers: Iterable[str], known: Iterable[str | None]) -> str:
    """A clause that names each stranger which is like a known name, and that name; empty if none is."""
    by_bare = {bare(name): name for name in known if name}
    missed = [name for name in dict.fromkeys(strangers) if by_bare.get(bare(name), name) != name]
    couples = (f"{quoted(name)} is not {quoted(by_bare[bare(name)])}" for name in missed)
    return (
        f"; {first_few(couples, len(missed))}, though they differ only in case, accents or blanks"
        if missed
        else ""
    )

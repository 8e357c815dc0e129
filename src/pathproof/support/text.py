"""Wording shared by messages and readable answers."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from itertools import islice

FEW = 5
_LONGEST_QUOTE = 80
# Controls, overrides of writing direction, lone surrogates and line separators.
_UNSAFE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_JOINERS, _NOT_XML = "\u200c\u200d", "\ufffe\uffff"


def printable(text: str) -> str:
    """The text, with whatever a terminal would act on, or XML forbids, spelt out as an escape."""
    if text.isprintable():
        return text
    return "".join(
        ascii(letter)[1:-1]
        if (unicodedata.category(letter) in _UNSAFE_CATEGORIES and letter not in _JOINERS)
        or letter in _NOT_XML
        else letter
        for letter in text
    )


def quoted(thing: object) -> str:
    text = str(thing)
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    return f"'{printable(text)}'"


def folded(text: str) -> str:
    """What is left of a name when letter case and the encoding of accents do not count."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", text)).casefold().strip()


def words_of(title: str) -> list[str]:
    """Such as "delay" and "ms" in delayMs or delay_ms."""
    return re.findall(r"[^\W\d_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)))


def figure(number: float, digits: int = 10) -> str:
    return f"{number:.0f}" if abs(number) < 1e15 and number % 1 == 0 else f"{number:.{digits}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_few(items: Iterable[str], count: int, few: int = FEW) -> str:
    """The first of `count` items, and how many are left out."""
    shown = ", ".join(islice(items, few))
    return shown if count <= few else f"{shown} and {count - few:,} more"


def in_a_row(items: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def suggestion(wanted: str, known: Collection[str]) -> str:
    """A clause that offers the known names nearest to the wanted one; empty if none is near."""
    import difflib

    by_fold = {folded(name): name for name in islice(known, 50_000)}
    near = difflib.get_close_matches(folded(wanted)[:_LONGEST_QUOTE], by_fold, n=3)
    return f"; did you mean {' or '.join(quoted(by_fold[name]) for name in near)}?" if near else ""


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(letter) else 2 if unicodedata.east_asian_width(letter) in "WF" else 1
        for letter in text
    )


def table(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """Indented lines with the cells in columns; `align` has `<` or `>` for each."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def pad(cell: str, width: int, side: str) -> str:
        blanks = " " * (width - _width(cell))
        return cell + blanks if side == "<" else blanks + cell

    return [("  " + "  ".join(map(pad, row, widths, align))).rstrip() for row in cells]

"""Numbers that are written with their unit, such as 12 ms."""

import re
from collections.abc import Collection

from pathproof.support.text import figure, words_of

_RATES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
# Each unit in the least of its kind, so that the factors between them are exact.
# A capital B is for bytes, unless all is in capitals.
_RATE_IN_TITLE = re.compile(
    r"(?<![A-Za-z])([kKmMgGtT]?)(?:(Bps|B/s|(?i:bytes?(?:/s)?))|(?i:bps|b/s|bits?))(?![A-Za-z])"
)
_KINDS: tuple[dict[str, float], ...] = (
    {"ns": 1, "us": 1e3, "usec": 1e3, "\N{MICRO SIGN}s": 1e3, "\N{GREEK SMALL LETTER MU}s": 1e3}
    | {"ms": 1e6, "msec": 1e6, "s": 1e9, "sec": 1e9, "min": 6e10, "h": 3.6e12},
    {"mm": 10, "cm": 100, "m": 1e4, "km": 1e7, "in": 254, "ft": 3048, "mi": 16_093_440, "miles": 16_093_440},
    {prefix + unit: size for prefix, size in _RATES.items() for unit in ("bps", "bit/s", "b/s", "bit")}
    | {prefix: size for prefix, size in _RATES.items() if prefix in ("M", "G", "T")},
    {"dB": 1},
)
_QUANTITY = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*([^\s\d.,]\S{0,5})?\s*")
# One comma before other than three digits cannot group thousands.
_DECIMAL_COMMA = re.compile(r"^(\s*[+-]?\d+),(?!\d{3}(?!\d))(?=\d)")


def factor(unit: str, into: str) -> float | None:
    """None unless both measure the same kind of thing."""
    kind = next((kind for kind in _KINDS if unit in kind and into in kind), None)
    return kind[unit] / kind[into] if kind else None


def in_one_unit(words: Collection[str], title: str) -> tuple[dict[str, float], str] | None:
    """The words as numbers, and their unit: the title's, or else the least that occurs. A percentage
    becomes a fraction. None unless all are quantities of one kind."""
    found = {word: _QUANTITY.fullmatch(_DECIMAL_COMMA.sub(r"\1.", word)) for word in words}
    parts = {word: (float(each[1]), _usual(each[2] or "")) for word, each in found.items() if each}
    if len(parts) < len(found):
        return None
    units = {unit for _, unit in parts.values()}
    if units == {"%"}:
        return {word: number / 100 for word, (number, _) in parts.items()}, "fractions"
    kind = next((kind for kind in _KINDS if units - {""} <= kind.keys()), None)
    if kind is None or units <= {""}:
        return None
    titled = next(
        (unit for unit in map(_usual, words_of(title)) if unit in kind and unit not in ("in", "min")), None
    )
    if "" in units and len(units) > 2 and not titled:
        return None
    into = titled or min(sorted(units - {""}), key=kind.__getitem__)
    return {word: number * kind[unit or into] / kind[into] for word, (number, unit) in parts.items()}, into


def _usual(unit: str) -> str:
    """Letter case counts only where it tells metres from megabits, and bits from bytes."""
    lower = unit.lower()
    if lower in ("mbps", "gbps", "tbps") and "B" not in unit:
        return lower.capitalize()
    return lower if lower in ("ms", "km") else unit


def bits_per_second(unit: str) -> float | None:
    """None unless it is the unit of a rate."""
    return factor(unit, "bps")


def rate_in(title: str) -> float | None:
    """The unit that a title such as `peak_mbps` or `Load (Gbit/s)` names, in bit/s."""
    found = _RATE_IN_TITLE.search(title)
    if found is None or (not found[1] and found[0].lower() in ("bit", "bits", "byte", "bytes")):
        return None
    return _RATES[found[1].upper()] * (8 if found[2] else 1)


def rate_name(bits: float) -> str:
    """Of a unit that is given in bit/s."""
    return next(
        prefix + name
        for name, size in (("bit/s", 1), ("B/s", 8))
        for prefix, scale in _RATES.items()
        if scale * size == bits
    )


def spelt_rate(amount: float, unit: str | None) -> str:
    """Such as 2.5 Gbit/s, whatever the unit that the amount is in."""
    if (size := rate_in(unit or "")) is None:
        return f"{amount:,.0f}" if 1e3 <= amount < 1e15 else figure(amount, 4)
    scale = max((each for each in _RATES.values() if each <= amount * size), default=1.0)
    return f"{figure(amount * size / scale, 4)} {rate_name(scale)}"

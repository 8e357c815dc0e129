"""What an answer's lengths measure, and the units of those and of its prices."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pathproof.support.text import printable, words_of

_MICROSECONDS = "\N{MICRO SIGN}s"
_UNITS = {"ms": "ms", "msec": "ms", "us": _MICROSECONDS, "usec": _MICROSECONDS, "ns": "ns", "km": "km"}
_MEASURES = {"ms": "delay", _MICROSECONDS: "delay", "us": "delay", "ns": "delay", "s": "delay"}
_MEASURES |= {"km": "distance", "hops": "hop count"}
_COLUMN = re.compile(r"(?:link\.)?(\w+)")
# Light covers about 200 km of fibre in a millisecond. Added constants are delays in the same unit.
_FIBRE_DELAY = re.compile(r"(?:link\.)?(\w+)\s*/\s*200(?:\.0*)?(?:\s*\+\s*[\d.]+)?")


@dataclass(frozen=True)
class Measured:
    """The unit and the currency are empty if they are not known."""

    measure: str
    unit: str
    currency: str
    is_loss: bool = False

    @classmethod
    def of(cls, query: Mapping[str, Any], origin: Mapping[str, Any]) -> "Measured":
        """A loss and a confidence are fractions, whatever unit is named."""
        currency = printable(str(query.get("currency") or ""))
        for fraction in ("loss", "confidence"):
            if query.get(fraction) is not None:
                return cls(fraction, "", currency, fraction == "loss")
        unit = _unit_of(query, origin) if query.get("unit") is None else printable(str(query["unit"]))
        return cls(printable(str(query.get("measures") or _MEASURES.get(unit, "length"))), unit, currency)

    def title(self, title: str) -> str:
        """Of a column of lengths."""
        return f"{title} ({self.unit})" if self.unit else title

    def price_title(self) -> str:
        return f"price ({self.currency})" if self.currency else "price"

    def length(self, figure: str) -> str:
        return (
            "1 hop"
            if (figure, self.unit) == ("1", "hops")
            else f"{figure} {self.unit}".strip().replace(" %", "%")
        )

    def price(self, figure: str) -> str:
        """Money has its thousands set apart."""
        if not self.currency:
            return figure
        return re.sub(r"^\d{4,}", lambda whole: f"{int(whole[0]):,}", figure) + f" {self.currency}"


def _unit_of(query: Mapping[str, Any], origin: Mapping[str, Any]) -> str:
    """Empty unless the expression's own words name a unit."""
    if not isinstance(length := "1" if query.get("length") is None else query["length"], str):
        return ""
    if length.strip() == "1":
        return "hops"

    def of_column(name: str) -> str:
        if name == "dist" and str(origin.get("source")).startswith("topohub:"):
            return "km"
        words = words_of(name)
        return _UNITS.get(words[-1], "") if words and "per" not in words else ""

    if column := _COLUMN.fullmatch(length.strip()):
        return of_column(column[1])
    delay = _FIBRE_DELAY.fullmatch(length.strip())
    return "ms" if delay and of_column(delay[1]) == "km" else ""

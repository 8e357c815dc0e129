"""Tables, in the form that the page's script sorts, filters and draws.

A table has `columns`, each with a `title`, a `type` and its `cells`. A cell of the type "node" is a node's
position, one of "elements" lists elements, and one of "number" may hold words in place of a figure. A column
with an `order` sorts by that. The table's `shows` says what the map does with a row that is chosen:

- "outage": its elements are down.
- "pair": its route `before` and `after` its elements fail, as links, unless the page works those out.
  If the table `is_changed`, the route after is that with the page's change made.
- "arc": its link in `links`, in the table's `view` of the load, with its elements down.
- "item": its elements, in the table's `view` if it has one.
"""

import math
from collections.abc import Iterable
from typing import Any

Column = dict[str, Any]
Table = dict[str, Any]


def rounded(number: float) -> float:
    short = float(f"{number:.6g}")
    return int(short) if short % 1 == 0 and abs(short) < 1e15 else short


def column(title: str, kind: str, cells: Iterable[Any]) -> Column:
    return {"title": title, "type": kind, "cells": list(cells)}


def figures(title: str, cells: Iterable[float | str | None], absent: str = "", scale: float = 1) -> Column:
    def shown(cell: float | str | None) -> float | str:
        if isinstance(cell, str):
            return cell
        return absent if cell is None or not math.isfinite(cell * scale) else rounded(cell * scale)

    return column(title, "number", map(shown, cells))


def counts(title: str, cells: Iterable[float | None]) -> Column:
    return column(title, "number", ("?" if each is None else int(each) for each in cells))


def row_count(table: Table) -> int:
    return len(table["columns"][0]["cells"])

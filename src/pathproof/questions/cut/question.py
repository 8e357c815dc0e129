"""The question of `cut`."""

from __future__ import annotations

from dataclasses import dataclass

from pathproof.posing import parts
from pathproof.posing.question import Part, option, part


@dataclass(frozen=True, kw_only=True)
class OfMethods(Part):
    """The options that only some methods of `cut` take."""

    title = "solving"
    max_routes: int | None = option("N", "gen, fen, opt: refuse past N (default: 1000000)", int)
    samples: int | None = option("N", "gest, gesta: walks for each pair (default: 1000)", int)
    alpha: float | None = option("A", "gest, gesta: as many walks as the guarantee needs", float)


@dataclass(frozen=True, kw_only=True)
class CutQuestion(parts.PairQuestion):
    usage = "NETWORK PAIRS LIMIT"
    summary = "find the cheapest failures that put every pair over its limit"
    needs_limit = True
    most_pairs = parts.MOST_PAIRS
    lacks = ("weight", "scheduler", *parts.BEYOND_UNIT)
    amended = {"method": {"help": "exact (default), gen, fen, gest, gesta, opt or mincut"}}
    of_methods: OfMethods = part(OfMethods)

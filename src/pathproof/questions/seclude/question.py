"""The question of `seclude`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pathproof.posing import parts
from pathproof.posing.question import option

if TYPE_CHECKING:
    from pathproof.posing.language.formula import Given


@dataclass(frozen=True, kw_only=True)
class SecludeQuestion(parts.NetworkQuestion):
    usage = "NETWORK TERMINAL..."
    summary = "find the route or tree that the fewest nodes overhear"
    title = None
    lacks = ("scheduler",)
    amended = {"method": {"help": "exact (default), degcost, suffix or treewidth"}}
    terminals: Iterable[object] = option("TERMINAL", "the nodes to join, by id or name", given="by positions")
    weight: Given | None = option("E", "what it costs if a node overhears (default: 1)")

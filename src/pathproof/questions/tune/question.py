"""The question of `tune`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pathproof.posing import parts
from pathproof.posing.question import option
from pathproof.support.command_line import Option, Section

if TYPE_CHECKING:
    from pathproof.posing.language.formula import Given

_CHANGES = "what may be changed"
_WRITE = Option("write", "FILE", "also write the network with the new metrics", saved="never")


@dataclass(frozen=True, kw_only=True)
class TuneQuestion(parts.LoadQuestion):
    usage = "NETWORK --routing ATTRIBUTE (TRAFFIC --capacity E | PAIRS LIMIT)"
    summary = "find new metrics that lower the greatest load, or that break fewer pairs"
    needs_limit = True
    most_pairs = parts.MOST_PAIRS
    lacks = (*parts.OF_CUT, "scheduler", "currency")
    amended = parts.MIXED_FAILURES | {
        "routing": {"metavar": "ATTRIBUTE", "help": "the routers' metric, which is to be changed"},
        "weight": {"help": "without traffic: what each pair counts for, such as volume (default: 1)"},
        "capacity": {"help": "of each direction of a link (default: its capacity, bandwidth or bw)"},
    }
    sections = (
        parts.outputs("save the changes (.csv), a page (.html), the answer (.json) or a map (.geojson)"),
        Section(None, (_WRITE,)),
    )
    up_to: int = option("N", "under every set of up to N failures (default: 0)", int, default=0)
    max_changes: int | None = option("K", "change at most K links", int, title=_CHANGES)
    max_metric: int | None = option(
        "M", "no new metric is above M (default: 65535, or 63 for narrow metrics)", int, title=_CHANGES
    )
    per_direction: bool = option(None, "a change is one direction of a link", title=_CHANGES)
    fixed: Given | None = option("E", "the links where E holds keep their metrics", title=_CHANGES)

    @property
    def may_part_directions(self) -> bool:
        return bool(self.per_direction)

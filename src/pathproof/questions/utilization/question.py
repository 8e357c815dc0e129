"""The question of `utilization`."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from pathproof.posing import parts
from pathproof.posing.question import Group, option

if TYPE_CHECKING:
    from pathproof.posing.language.formula import Given

_UPGRADES = "upgrades"


@dataclass(frozen=True, kw_only=True)
class UtilizationQuestion(parts.LoadQuestion):
    usage = "NETWORK TRAFFIC --capacity E --up-to N"
    summary = "find which links fill up, under every failure"
    takes_domains = True
    lacks = (
        *(
            each.name
            for kind in (parts.Pairs, parts.Limit)
            for each in fields(kind)
            if each.name != "demands"
        ),
        *parts.OF_CUT,
        "loss",
        "unit",
        "measures",
    )
    sections = (parts.WITH_A_PAGE,)
    amended = parts.MIXED_FAILURES | {
        "demands": {"one_of": parts.TRAFFIC_SOURCE},
        "traffic": {"one_of": parts.TRAFFIC_SOURCE},
        "length": {"one_of": None, "help": "without --routing, traffic follows this (default: 1)"},
        "capacity": {"help": "of each direction of a link (default: its capacity, bandwidth or bw)"},
    }
    up_to: int = option("N", "study every set of up to N failures (default: 0)", int, default=0)
    module: float | str | None = option(
        "SIZE", "capacity is bought in these steps, such as 100G", title=_UPGRADES
    )
    price: Given | None = option("E", "of one module on each link (default: 1)", title=_UPGRADES)

    @classmethod
    def _title(cls, group: Group) -> str | None:
        return parts.Traffic.title if group.kind is parts.Pairs else super()._title(group)

"""The question of `availability`."""

from __future__ import annotations

from dataclasses import dataclass

from pathproof.posing import parts
from pathproof.posing.question import QUESTION, option, part
from pathproof.support.command_line import Section


@dataclass(frozen=True, kw_only=True)
class AvailabilityQuestion(parts.PairQuestion):
    usage = "NETWORK PAIRS --link-failure E"
    summary = "bound the share of the time that each pair keeps its limit"
    takes_domains = True
    lacks = (*parts.OF_CUT, *parts.FAILURES, "unit", *parts.BEYOND_UNIT)
    amended = parts.GROUPS_TO_NAME
    sections = (Section(QUESTION, (parts.JUNIT,)), parts.outputs())
    chances: parts.Chances = part(parts.Chances)
    precision: float = option(
        "X", "how far apart a pair's two bounds may be (default: 1e-7)", float, default=1e-7
    )
    require: float | None = option("P", "exit 1 if some pair's availability is below P", float)

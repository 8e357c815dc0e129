"""The question of `worst`."""

from __future__ import annotations

from dataclasses import dataclass

from pathproof.posing import parts
from pathproof.posing.question import option


@dataclass(frozen=True, kw_only=True)
class WorstQuestion(parts.PairQuestion):
    usage = "NETWORK PAIRS --failures B"
    summary = "find the few failures that break the most pairs, or the most traffic"
    takes_domains = True
    lacks = (*parts.OF_CUT, *parts.BEYOND_UNIT)
    amended = parts.MIXED_FAILURES
    failures: int = option("B", "how many may fail at once (default: 1)", int, default=1)
    k: int | None = option(
        "N", "how many scenarios to list (default: 10 for one failure, and else 1)", int, flag="-k"
    )
    allow_endpoints: bool = option(None, "a pair whose own end fails counts as broken")

"""The question of `protect`."""

from __future__ import annotations

from dataclasses import dataclass

from pathproof.posing import parts
from pathproof.posing.question import option, part
from pathproof.support.command_line import Option, Section

_WRITE = Option("write", "FILE", "also write the protected network, with its pairs' limits", saved="never")


@dataclass(frozen=True, kw_only=True)
class ProtectQuestion(parts.PairQuestion):
    usage = "NETWORK PAIRS --survive N"
    summary = "find the cheapest hardening and new links with which every pair survives failures"
    takes_domains = True
    most_pairs = parts.MOST_PAIRS
    lacks = (*parts.OF_CUT, "scheduler")
    amended = {
        **parts.MIXED_FAILURES,
        "weight": {"help": "with --budget: what each pair counts for, such as volume (default: 1)"},
    }
    sections = (parts.WITH_A_PAGE, Section(None, (_WRITE,)))
    offers: parts.Offers = part(parts.Offers)
    survive: int = option("N", "how many failures at once must break no pair (default: 1)", int, default=1)
    budget: float | None = option("X", "spend at most this, and make the most pairs safe", float)

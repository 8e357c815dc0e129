"""The question of `whatif`."""

from __future__ import annotations

from dataclasses import dataclass

from pathproof.posing import parts


@dataclass(frozen=True, kw_only=True)
class WhatIfQuestion(parts.LoadQuestion):
    usage = "NETWORK PAIRS --down NAME"
    summary = "show which pairs move, and which break, when some things are down"
    takes_domains = True
    lacks = (*parts.OF_CUT, *parts.FAILURES, "scheduler", "currency")
    amended = {**parts.GROUPS_TO_NAME, "weight": {"saved": "if set"}}
    sections = (parts.WITH_A_PAGE,)

"""The question of `degrade`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pathproof.posing import parts
from pathproof.posing.question import option

if TYPE_CHECKING:
    from pathproof.questions.degrade.response import ResponseGiven


@dataclass(frozen=True, kw_only=True)
class DegradeQuestion(parts.PairQuestion):
    usage = "NETWORK PAIRS LIMIT"
    summary = "find the least slow-down that brings every pair to its limit"
    needs_limit = True
    most_pairs = parts.MOST_PAIRS
    lacks = (
        "weight",
        "confidence",
        "subject_to",
        "loss",
        *parts.FAILURES,
        "allow_endpoints",
        "scheduler",
        *parts.BEYOND_UNIT,
    )
    amended = {**parts.GROUPS_TO_NAME, "method": {"help": "exact (default) or threshold"}}
    response: ResponseGiven = option(
        "E", "what an effort adds to it, such as 'ms * sqrt(effort)' (default: effort)", default="effort"
    )
    on: str = option("links|nodes", "what is slowed (default: links)", default="links")
    slack: float | None = option("S", "threshold: stop S short (default: 1%% of T)", float, title="solving")
    decay: float | None = option("D", "threshold: how fast M falls (default: 0.1)", float, title="solving")

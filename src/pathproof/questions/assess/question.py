"""The question of `assess`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pathproof.posing import parts
from pathproof.posing.question import Question, option, part
from pathproof.support.command_line import Option, Section

if TYPE_CHECKING:
    from pathproof.posing.language.formula import Given
    from pathproof.questions.assess.findings import Findings
    from pathproof.support.files import FilePath

_GATE = "gating a change"


@dataclass(frozen=True, kw_only=True)
class ReportQuestion(Question):
    """What a report asks beyond its assessment."""

    usage = summary = ""
    lacks = ("method", "certify", "scheduler", "seed", "progress")
    chances: parts.Chances = part(parts.Chances)
    offers: parts.Offers = part(parts.Offers)
    effort: parts.Effort = part(parts.Effort)
    units: parts.Units = part(parts.Units)
    module: float | str | None = option("SIZE", "capacity is bought in these steps, such as 100G")
    module_price: Given | None = option("E", "of one module on each link (default: 1)")


REPORT = Section(
    "for the report that -o NAME.html writes",
    tuple(
        each._replace(saved="never")
        for each in ReportQuestion.command().options
        if not (hasattr(parts.Effort, each.name) or hasattr(parts.Units, each.name))
    ),
    "Chances add each pair's availability. Prices and candidates decide the cheapest fix.",
)


@dataclass(frozen=True, kw_only=True)
class AssessQuestion(parts.LoadQuestion):
    usage = "NETWORK PAIRS [LIMIT]"
    summary = "report how few failures break each pair, and all"
    takes_domains = True
    most_pairs = 100_000_000
    lacks = parts.OF_CUT
    amended = {
        "weight": {"help": "the traffic by which the report ranks (default: any volume)", "saved": "if set"}
    }
    sections = (
        Section(
            _GATE,
            (
                Option("only_worse", None, "exit 1 only for what got worse than the baseline", saved="never"),
                Option(
                    "single_points", None, "and for a pair with more single points of failure", saved="never"
                ),
                parts.JUNIT,
            ),
        ),
        REPORT,
        parts.outputs(
            "save the report (.html), the answer (.json, .npz), its pairs (.csv) or a map (.geojson)"
        ),
    )
    require: int | None = option("N", "exit 1 if fewer than N failures break some pair", int)
    up_to: int | None = option(
        "N", "study every set of up to N failures, with each pair's worst length", int, saved="if set"
    )
    baseline: Findings | FilePath | None = option(
        "FILE", "an earlier answer, as JSON: say what got worse or better", saved="never", title=_GATE
    )

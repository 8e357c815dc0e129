"""The question of `sweep`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from pathproof.posing import parts
from pathproof.posing.question import Group, option, part
from pathproof.questions.cut.question import OfMethods
from pathproof.support.command_line import OneOf, Section, list_of

if TYPE_CHECKING:
    from pathproof.posing.pair_list import PairsGiven
    from pathproof.support.files import FilePath

_NUMBERS, _COUNTS = list_of(float, "numbers"), list_of(int, "whole numbers")
_LIMITS, _ONE_KIND = "LIMITS", OneOf("limits", is_required=True)


@dataclass(frozen=True, kw_only=True)
class PairSets(parts.Pairs):
    """Here the ways of giving pairs do not exclude each other."""

    title = "PAIRS, any of these; each file and each count is a pair set"
    pairs: Any = option(("S", "T"), "repeatable", flag="--pair", given="repeatedly")
    pair_sets: Mapping[str, PairsGiven] | Iterable[FilePath] = option(
        "FILE", "repeatable", default=(), flag="--pairs", given="repeatedly"
    )
    demands: bool = option(None, "the network's own demands")
    random_pairs: Any = option("N,N,...", "drawn anew for each seed", _COUNTS)
    all_pairs: bool = option(None, "every pair of nodes")


@dataclass(frozen=True, kw_only=True)
class SweepQuestion(parts.PairQuestion):
    usage = "NETWORK PAIRS LIMITS"
    summary = "run cut over limits, pair sets, methods and seeds"
    needs_limit = True
    most_pairs = parts.MOST_PAIRS
    lacks = (
        "weight",
        "threshold",
        "stretch",
        "confidence",
        "subject_to",
        "method",
        "certify",
        "seed",
        "unit",
        *parts.BEYOND_UNIT,
    )
    sections = (Section(None, (parts.PLOT,)),)
    pairs: PairSets = part(PairSets)
    of_methods: OfMethods = part(OfMethods)
    thresholds: Iterable[float] | None = option(
        "T,T,...", None, _NUMBERS, flag="--thresholds --threshold", one_of=_ONE_KIND
    )
    stretches: Iterable[float] | None = option(
        "F,F,...", None, _NUMBERS, flag="--stretches --stretch", one_of=_ONE_KIND
    )
    methods: Iterable[str] = option(
        "M,M,...",
        "(default: exact)",
        list_of(str, "names"),
        default=("exact",),
        flag="--methods --method",
        title="solving",
    )
    seeds: Iterable[int] = option(
        "N,N,...", "(default: 0)", _COUNTS, default=(0,), flag="--seeds --seed", title="solving"
    )
    output: FilePath | None = option(
        "FILE",
        "the CSV table; runs that it holds are not run again",
        flag="-o --output",
        saved="never",
        title=None,
    )

    @classmethod
    def _title(cls, group: Group) -> str | None:
        return _LIMITS if group.kind in (cls, parts.Limit) else super()._title(group)

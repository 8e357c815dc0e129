"""What an assessment finds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from pathproof.model.result import Link, Result, Status
from pathproof.questions.cut.result import CutResult
from pathproof.questions.utilization.result import UtilizationResult
from pathproof.support.json_records import OPTIONAL


@dataclass(frozen=True, kw_only=True)
class PairFinding:
    """What it takes to break one pair, whatever happens to the others. Routes are link indices."""

    source: str
    target: str
    threshold: float | None
    before: float | None
    headroom: float | None
    status: Status
    """Infeasible if no failures can break the pair."""
    failures: int | None
    """The fewest that were found to break it; 0 if it is past its limit already."""
    bound: int | None
    to_disconnect: int | None = None
    """The fewest failures that leave it no route at all; None if none do, or if time ran out."""
    nodes: tuple[str, ...] = ()
    links: tuple[Link, ...] = ()
    groups: tuple[str, ...] = ()
    after: float | None = None
    route_before: tuple[int, ...] = ()
    route_after: tuple[int, ...] = ()
    worst: tuple[float | None, ...] = ()
    """With `up_to`, its greatest length with at most 1, 2, ... failures; None for no route."""
    single_points: int | None = None
    """How many nodes, links or groups break it alone. None if it is broken already, or was not counted."""
    dropped_at: str | None = field(default=None, metadata=OPTIONAL)
    dropped_for: str | None = field(default=None, metadata=OPTIONAL)
    """Across areas or levels, if it is left without a route: the router that drops it, and why."""


@dataclass(frozen=True)
class CurvePoint:
    """The cost of the cut that breaks all pairs at one limit. The classical cut has no limit."""

    limit: float | None
    status: Status
    value: float | None
    bound: float | None


@dataclass(frozen=True)
class SensitiveLink:
    index: int
    source: str
    target: str
    slack: float | None
    """Any more than this on this link alone breaks a pair; None if no amount does."""
    pair_count: int
    """How many pairs have no route within their limit that avoids it."""
    effort: float
    """Its part in the least slow-down that brings every pair to its limit."""
    id: str | None = field(default=None, compare=False, repr=False, metadata=OPTIONAL)


@dataclass(frozen=True)
class Change:
    """A pair that is worse or better than in the baseline, first with `level` failures."""

    pair: int
    """Its place in `pairs`."""
    level: int
    failures_was: int | None
    """The fewest that broke it in the baseline; None if none were found."""
    length_was: float | None = None
    length: float | None = None
    """Its greatest lengths with `level` failures, if it is broken in both. None is for no route."""


@dataclass(frozen=True)
class SinglePoints:
    """A pair that one failure breaks now and in the baseline, and how many do. None is for not counted."""

    pair: int
    """Its place in `pairs`."""
    count_was: int | None
    count: int | None


@dataclass(frozen=True)
class Comparison:
    """How the pairs differ from those of an earlier assessment. Whole numbers are places in `pairs`."""

    network: str
    """The hash of the baseline's network."""
    worse: tuple[Change, ...]
    better: tuple[Change, ...]
    new: tuple[int, ...]
    gone: tuple[tuple[str, ...], ...]
    """The ends of each pair that only the baseline has."""
    undecided: tuple[int, ...]
    passed: bool | None
    """Whether nothing got worse or, with `require`, nothing that the requirement is about."""
    more_single_points: tuple[SinglePoints, ...] = ()
    """The pairs that have more single points of failure than they had, or may have."""
    worse_arcs: tuple[int, ...] = ()
    """The places in `utilization.arcs` of those that are newly over, or over by more."""


@dataclass(frozen=True, kw_only=True)
class Findings(Result):
    """The fields of an assessment, from which its text and its page are made."""

    question: str = field(default="assess", init=False)
    pairs: Sequence[PairFinding] = field(repr=False)
    """Weakest first."""
    unbreakable_count: int
    cut: CutResult | None = field(repr=False)
    """The cheapest failures that break all the pairs that can be broken."""
    curve_axis: Literal["threshold", "stretch", "factor"] = field(repr=False)
    """A factor multiplies each pair's own limit."""
    curve: tuple[CurvePoint, ...] = field(repr=False)
    classical: CurvePoint | None = field(repr=False)
    slow_down: CurvePoint | None = field(repr=False)
    """The least total slow-down that brings every pair to its limit."""
    sensitive: tuple[SensitiveLink, ...] = field(repr=False)
    require: int | None
    passed: bool | None
    """Whether it takes at least `require` failures to break any pair; None if not asked or not known."""
    command: str | None = field(repr=False)
    """None if a shell cannot ask the same, as with arrays."""
    undecided_count: int | None = None
    """With `up_to`, or very many pairs: how many were neither broken nor cleared when time ran out."""
    baseline: Comparison | None = field(default=None, repr=False)
    finished_up_to: int | None = field(default=None, repr=False)
    """With `up_to`, the count of failures up to which the study of every pair was finished."""
    utilization: UtilizationResult | None = field(default=None, repr=False)
    """With a capacity, the loads under the same failures. `passed` then covers them too."""

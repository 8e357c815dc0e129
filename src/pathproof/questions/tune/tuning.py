"""The fields of an answer to `tune`."""

from dataclasses import dataclass, field
from typing import Literal

from pathproof.model.result import ResultWithPage
from pathproof.questions.utilization.result import Outage, UtilizationResult
from pathproof.support.json_records import OPTIONAL

FEW_CHANGES = (1, 2, 5, 10, 20)


@dataclass(frozen=True)
class Effect:
    """What a change is needed for, when `cause` is down.

    With the kind "load", it moves `volume` off the `link` from `source` to `target`. With any other, those
    are a pair, which it keeps within its limit, off the links that are costed out, or from being too far.
    """

    kind: Literal["load", "limit", "costed out", "too far"]
    source: str
    target: str
    cause: Outage
    link: int | None = field(default=None, metadata=OPTIONAL)
    volume: float | None = field(default=None, metadata=OPTIONAL)


@dataclass(frozen=True, kw_only=True)
class MetricChange:
    """The link with this index gets a new metric from `source` to `target`, and back if `both_ways`."""

    link: int
    source: str
    target: str
    was: float
    metric: int
    both_ways: bool
    was_back: float | None = field(default=None, metadata=OPTIONAL)
    """The old metric of the way back, if that changes too and was another."""
    id: str | None = field(default=None, repr=False, metadata=OPTIONAL)
    effect: Effect | None = field(default=None, repr=False, metadata=OPTIONAL)
    """None in the `curve`, and if time ran out first."""


@dataclass(frozen=True)
class FewChanges:
    """The best value that was found with at most so many changes."""

    max_changes: int
    value: float
    changes: tuple[MetricChange, ...] = field(repr=False)


@dataclass(frozen=True)
class FlowCertificate:
    """A length for each link from source to target, and back, that proves a bound when `cause` is down."""

    cause: Outage
    forward: tuple[float, ...] = field(repr=False)
    backward: tuple[float, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Tuning(ResultWithPage):
    """`value` is the greatest utilization or, without traffic, the count or weight of the pairs that break.

    No changes within the question's limits do better than `bound`.
    """

    question: str = field(default="tune", init=False)
    before: float | None
    """The value with today's metrics."""
    floor: float | None
    """No metrics at all do better than this, however many change."""
    changes: tuple[MetricChange, ...]
    curve: tuple[FewChanges, ...] = field(repr=False)
    certificate: FlowCertificate | None = field(repr=False)
    """Of the `floor`, with traffic."""
    utilization: UtilizationResult | None = field(repr=False)
    """The loads once the changes are made."""
    pair_count: int
    unsafe_before: int | None
    unsafe_count: int | None
    """How many pairs some scenario breaks, with today's metrics and with the new ones."""
    newly_unsafe: tuple[tuple[str, ...], ...] = field(repr=False)
    """The ends of each pair that was safe and is given up for others. With traffic there is none."""

"""Which metrics `tune` may change, and how far."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.model.metrics import NARROW_ISIS, OSPF, WIDE_ISIS, protocol_of
from pathproof.posing.language.formula import Formula
from pathproof.posing.metric_changes import metric_attribute
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.routing import flag_of
from pathproof.questions.tune.question import TuneQuestion
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, FloatArray, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted, figure, quoted

_FINEST_STEP, _MOST_UNITS = 10**6, 2.0**48


@dataclass(frozen=True)
class Knobs:
    """A knob is what one change sets. Ways are all links from source to target, and then all links back."""

    attribute: str
    ways: Sets
    today: FloatArray
    """By way, as a whole number of 1 / `step`; infinite where it is not in use."""
    step: int
    is_costed_out: BoolArray
    most_metric: int
    most_changes: int
    longest_route: float
    query: dict[str, Any]

    def __len__(self) -> int:
        return len(self.ways)


def pose_knobs(question: PosedQuestion, asked: TuneQuestion, notes: list[str]) -> Knobs:
    network, policy = question.network, question.policy
    attribute, count = metric_attribute(policy, asked.measure.routing, "tune"), network.link_count
    today, step = _whole_metrics(question, attribute)
    most, is_narrow = _most_metric(question, asked, attribute, today / step)
    if most * step * network.node_count > _MOST_UNITS:
        raise InputError(f"{quoted(attribute)} has fractions too fine for metrics up to {most:,}; round it")
    marks = [OSPF.most_metric, *([NARROW_ISIS.most_metric] if is_narrow else [])]
    is_costed_out = np.isfinite(today) & (
        np.isin(today / step, marks) | (today / step >= WIDE_ISIS.most_metric)
    )
    is_fixed, saved_fixed = is_costed_out[:count] | is_costed_out[count:], None
    if is_fixed.any():
        named = policy.scope("link").describe_all(is_fixed)
        notes.append(f"{counted(int(is_fixed.sum()), 'link')} that had been costed out stays so: {named}")
    if asked.fixed is not None:
        formula = Formula("fixed", asked.fixed, policy.scope("link"))
        holds = np.array(formula.both_ways(truth=True))
        formula.refuse_gaps(np.isnan(holds).any(0) & policy.links, "false")
        is_fixed, saved_fixed = is_fixed | (holds != 0).any(0), formula.as_query()
    leaves_lan = flag_of(policy.scope("node"), "lan")[np.concatenate([network.sources, network.targets])]
    free = where(np.isfinite(today) & ~np.tile(is_fixed, 2) & ~(leaves_lan & (today == 0)))
    free = free[np.argsort(free % count, kind="stable")] if count else free
    per_direction = checks.switch("per_direction", asked.per_direction)
    sizes = np.ones(len(free), np.int32) if per_direction else np.unique(free % count, return_counts=True)[1]
    limit = asked.max_changes
    limit = None if limit is None else checks.whole("max-changes", limit, least=0, most=10**9)
    return Knobs(
        attribute,
        Sets.of_sizes(sizes, ints(free)),
        today,
        step,
        is_costed_out,
        most,
        len(sizes) if limit is None else min(limit, len(sizes)),
        NARROW_ISIS.longest_route * step if is_narrow else math.inf,
        {"max_changes": limit, "max_metric": most, "per_direction": per_direction, "fixed": saved_fixed},
    )


def _whole_metrics(question: PosedQuestion, attribute: str) -> tuple[FloatArray, int]:
    """In a unit of which 1 is a multiple too, and that multiple."""
    assert question.routing
    whole, unit = np.concatenate([question.routing.forward, question.routing.backward]), question.routing.unit
    fraction, largest = Fraction(unit).limit_denominator(_FINEST_STEP), whole[whole < np.inf].max(initial=0)
    if largest * unit > WIDE_ISIS.most_metric + 1:
        raise InputError(
            f"{quoted(attribute)} reaches {figure(largest * unit)}, but a router's metric is at most 16777215"
        )
    if not math.isclose(unit, fraction, rel_tol=1e-12):
        raise InputError(f"{quoted(attribute)} has fractions too fine to tie with whole metrics; round it")
    return whole * fraction.numerator, fraction.denominator


def _most_metric(
    question: PosedQuestion, asked: TuneQuestion, attribute: str, today: FloatArray
) -> tuple[int, bool]:
    """Also whether the metrics are narrow. A table says that by having 63 as its limit."""
    protocol, narrow = protocol_of(question.network, attribute), NARROW_ISIS.most_metric
    if asked.max_metric is None:
        return (narrow, True) if protocol == NARROW_ISIS else (OSPF.most_metric, False)
    role = f"max-metric in {protocol.name}" if protocol else "max-metric"
    most = checks.whole(role, asked.max_metric, least=1, most=(protocol or WIDE_ISIS).most_metric)
    fits = protocol is None and most == narrow and today[today < np.inf].max(initial=0) <= narrow
    return most, protocol == NARROW_ISIS or bool(fits)

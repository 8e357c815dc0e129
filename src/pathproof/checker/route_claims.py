"""What an answer to `route` claims, as a bound on a sum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pathproof.checker.findings import are_whole
from pathproof.checker.proofs.flows import Flows, Shape
from pathproof.posing.measures.side_constraints import doubts, row_of
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import unique, where

Relaxed = tuple[Callable[[], Flows] | None, Callable[[float], float | None]]


def shape_of(question: PosedRoute, listed: Sequence[Sequence[int]] = ()) -> Shape:
    limits = [(row.total, row.most) for row in question.rows]
    ends = question.source, question.target
    return Shape(
        question.network,
        "walk" if question.walk else "route",
        question.usable,
        ends,
        question.goal,
        limits,
        listed,
    )


def is_exact(question: PosedRoute, value: float) -> bool:
    """Whether the goal is a sum of whole numbers, which needs no tolerance."""
    values = question.goal.values(where(question.policy.nodes), where(question.usable))
    return question.goal.combiner == "sum" and are_whole(unique(values).tolist(), value)


def relaxed(question: PosedRoute, shape: Shape, value: float | None, tolerance: float) -> Relaxed:
    """The claim is that no solution is better than the value by more than the tolerance; without a value,
    that there is none. Also returns what a lesser bound on the sum says of the goal."""
    goal, sign = question.goal, question.sign
    if question.source == question.target and not question.walk:
        return None, _nothing
    if value is None:
        return lambda: Flows(
            replace(shape, goal=replace(goal.mapped(np.zeros_like), labels=None)), math.inf
        ), _nothing
    if goal.combiner == "sum":
        total = goal.mapped(lambda values: sign * values)
        return lambda: Flows(replace(shape, goal=total), sign * value, tolerance), lambda bound: sign * bound
    if goal.combiner == "mean":
        excess = goal.mapped(lambda values: sign * (values - value) + tolerance)
        return lambda: Flows(replace(shape, goal=excess), 0, tolerance / 2), _nothing
    if goal.combiner == "product" and value > 0:
        factors = goal.values(where(question.policy.nodes), where(question.usable))
        of_zero = 1 - math.log(value) - float(np.log(factors[factors > 0]).sum())
        doubt = doubts(goal, of_zero).mapped(lambda values: -sign * values)
        relax = lambda: Flows(replace(shape, goal=doubt), sign * math.log(value), tolerance / value)  # noqa: E731
        return relax, lambda bound: math.exp(-max(0, bound)) if sign < 0 else None
    if goal.combiner == "variance" or shape.copies > 1:
        return None, _nothing
    better = row_of(goal, sign, math.nextafter(value - sign * tolerance, -sign * math.inf))
    return relaxed(question, replace(shape, limits=[*shape.limits, (better.total, better.most)]), None, 0)


def _nothing(_: float) -> None:
    return None

"""The tractable goals: every loop-free route in order, a batch at a time.

Of routes that tie, the one with fewer links comes first, and then the one whose first differing
link has the lower index.
"""

from collections.abc import Iterator

import numpy as np

from pathproof.engine.search.in_order import routes_in_order
from pathproof.engine.search.one_route import OneRoute
from pathproof.engine.sets import Sets
from pathproof.posing.measures.side_constraints import doubts
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import BoolArray, FloatArray, ints, unique, where


def is_tractable(question: PosedRoute) -> bool:
    return question.once("is tractable", lambda: _is_tractable(question))


def is_ranked(question: PosedRoute) -> bool:
    """Whether the ranking alone answers it."""
    return is_tractable(question) and not (question.walk or question.limits or question.counts_nodes)


def best_by_sum(question: PosedRoute) -> Sets | None:
    """If just that is asked for. The arrays for it pay off only from the second query on."""
    is_repeated = question.kept.setdefault("first", question.query) is not question.query
    if not (is_repeated and question.k == 1 and question.goal.combiner == "sum"):
        return None

    def prepare() -> OneRoute:
        steps = question.sign * question.goal.by_step(question.ways.head)
        return OneRoute(question.ways, np.where(question.usable, steps, np.inf))

    ways = question.once("one route", prepare).find(question.source, question.target)
    return Sets(ints([0, len(ways)] if len(ways) else [0]), ways)


def _is_tractable(question: PosedRoute) -> bool:
    goal, sign = question.goal, question.sign
    if goal.labels:
        return False
    if goal.combiner == "sum":
        columns = [column for column in (goal.nodes, goal.ways) if column is not None and len(column)]
        return all(column.min() >= 0 if sign > 0 else column.max() <= 0 for column in columns)
    return (goal.combiner, sign) in (("product", -1), ("min", -1), ("max", 1))


def ranked(question: PosedRoute, size: int) -> Iterator[Sets]:
    """Each route as its ways; at most `size` in the first batch. The question's limits are not applied."""
    goal = question.goal
    if goal.combiner == "product":
        return _by_product(question, size)
    if goal.combiner != "sum":
        return _by_weakest_link(question, size)
    steps = goal.by_step(question.ways.head)
    return _by_sum(question, steps if question.sign > 0 else -steps, question.usable, size)


def _by_sum(question: PosedRoute, weight: FloatArray | float, usable: BoolArray, size: int) -> Iterator[Sets]:
    ends = question.source, question.target
    return routes_in_order(question.ways, np.where(usable, weight, np.inf), ends, size)


def _by_product(question: PosedRoute, size: int) -> Iterator[Sets]:
    doubt = doubts(question.goal, of_zero=np.inf)
    steps, starts_at_zero = doubt.by_step(question.ways.head), np.isinf(doubt.at(question.source))
    if not starts_at_zero:
        yield from _by_sum(question, steps, question.usable, size)
    is_zero = np.isinf(steps) & question.usable
    if starts_at_zero or is_zero.any():
        for batch in _by_sum(question, 1.0, question.usable, size):
            yield batch if starts_at_zero else batch.take(where(batch.hits(is_zero) > 0))


def _by_weakest_link(question: PosedRoute, size: int) -> Iterator[Sets]:
    """Open the links level by level. The routes that a level adds all tie, and come by count of links."""
    if question.source == question.target:
        yield Sets.of_sizes([0], [])
        return
    goal, sign, head = question.goal, question.sign, question.ways.head
    level = np.full(len(head), -np.inf) if goal.ways is None else sign * goal.ways
    if goal.nodes is not None:
        level = np.maximum(np.maximum(level, sign * goal.nodes[head]), sign * goal.nodes[question.source])
    levels = unique(level[question.usable])
    known, closed = 0, -1
    while closed < len(levels) - 1:
        # Gallop, then bisect, to the first level that has more routes than are known.
        opened, stride = len(levels), 1
        while closed + 1 < opened:
            trial = min(closed + stride, (closed + opened) // 2)
            count = 0
            for batch in _by_sum(question, 1.0, question.usable & (level <= levels[trial]), known + 1):
                yield Sets.join([])
                if (count := count + len(batch)) > known:
                    break
            closed, opened, stride = (closed, trial, stride) if count > known else (trial, opened, 4 * stride)
        if opened == len(levels):
            return
        is_new = level == levels[opened]
        for batch in _by_sum(question, 1.0, question.usable & (level <= levels[opened]), size):
            fresh = batch.take(where(batch.hits(is_new) > 0))
            known += len(fresh)
            yield fresh
        closed = opened

"""Ways that no improvement takes, and a quick bound."""

import math

import numpy as np

from pathproof.engine.pay_once.problem import LabelProblem
from pathproof.support.arrays import BoolArray, IntArray, flags_at, ints, unique, where

_MOST_PEELS = 20


def useful_ways(problem: LabelProblem, usable: BoolArray) -> BoolArray:
    """Without those that the root cannot reach, and dead ends."""
    ways, count = problem.ways, problem.ways.node_count
    is_terminal = flags_at(problem.terminals, count)
    reached = np.isfinite(ways.distances_from(np.where(usable, 0.0, np.inf), problem.root))
    kept = where(usable & reached[ways.tail])
    for _ in range(_MOST_PEELS):
        tail, head = ways.tail[kept], ways.head[kept]
        some_neighbour = np.full(count, -1, np.int32)
        some_neighbour[head] = tail
        has_other = flags_at(head[some_neighbour[head] != tail], count) | flags_at(
            tail[some_neighbour[tail] != head], count
        )
        is_useful = is_terminal | (has_other & flags_at(tail, count) & flags_at(head, count))
        stays = is_useful[tail] & is_useful[head]
        if stays.all():
            break
        kept = kept[stays]
    return flags_at(kept, len(usable))


def unavoidable(problem: LabelProblem, usable: BoolArray, solution: IntArray) -> IntArray:
    """The ways of a solution whose heads every solution visits."""
    ways, steps = problem.ways, np.where(usable, 0.0, np.inf)
    return ints(
        [
            way
            for way in solution.tolist()
            if np.isinf(
                ways.distances_from(np.where(ways.head == ways.head[way], np.inf, steps), problem.root)[
                    problem.terminals
                ]
            ).any()
        ]
    )


def quick_bound(problem: LabelProblem) -> float:
    """The terminals' labels, and the dearest step that some terminal cannot be reached without."""
    paid = problem.touched(ints([]))
    steps = np.where(problem.usable, problem.marginal(problem.unpaid(paid)), np.inf)
    levels = unique(steps[problem.usable])
    low, high = 0, len(levels) - 1
    while low < high:
        middle = (low + high) // 2
        reach = problem.ways.distances_from(np.where(steps <= levels[middle], 0.0, np.inf), problem.root)
        low, high = (low, middle) if np.isfinite(reach[problem.terminals]).all() else (middle + 1, high)
    dearest = levels[low] if len(problem.terminals) > 1 else 0
    return (math.fsum(problem.labels.weight[paid]) + float(dearest)) * (1 - 1e-13)

"""A cut that takes no search, for when time runs out before the first proper one."""

import numpy as np

from pathproof.engine.search.graph import Arcs
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import IntArray, flags_at, ints, unique, where


def surround(question: PosedQuestion, arcs: Arcs, sources: IntArray) -> IntArray:
    """A set that holds the first removable element of every route from these sources."""
    removable = np.isfinite(question.failures.cost)
    if not question.failures.is_simple:
        return where(removable)
    element = arcs.head if question.failures.removes_nodes else arcs.link
    fallen = sources[removable[sources]] if question.failures.removes_nodes else ints([])
    reached = np.concatenate(
        [np.setdiff1d(unique(sources), unique(fallen), assume_unique=True), arcs.head[~removable[element]]]
    )
    next_steps = element[flags_at(reached, len(arcs.first) - 1)[arcs.tail]]
    return unique(fallen, next_steps[removable[next_steps]])

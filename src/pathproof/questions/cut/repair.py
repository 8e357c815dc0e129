"""Turning any set of elements into a cut with nothing needless in it."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from pathproof.engine.covering.greedy import greedy_cover
from pathproof.questions.cut.pool import Pool
from pathproof.questions.cut.problem import CutProblem
from pathproof.support.arrays import BoolArray, IntArray, flags_at, floats, ints, unique, where

ROUTES_PER_PAIR = 100


def complete(
    problem: CutProblem, pool: Pool, elements: IntArray, on_valid: Callable[[IntArray], None] | None = None
) -> IntArray:
    """Add elements until no short route survives, then drop those that are not needed.

    Elements that cost nothing start out removed, so the pool never holds a route through one.
    """
    removed = flags_at(elements, len(problem.cost)) | (problem.cost == 0)
    extend(problem, pool, removed)
    if on_valid:
        on_valid(where(removed))
    return prune(problem, pool, removed)


def extend(problem: CutProblem, pool: Pool, removed: BoolArray, most_rounds: float = math.inf) -> bool:
    """Remove more, greedily. Returns whether no short route is left."""
    pairs = problem.pairs
    while routes := problem.surviving(removed, ROUTES_PER_PAIR, pairs):
        removed[greedy_cover(pool.add(routes), problem.cost, pool.uses)] = True
        pairs = unique(routes.pair)
        if (most_rounds := most_rounds - 1) <= 0:
            return False
    return True


def prune(problem: CutProblem, pool: Pool, removed: BoolArray) -> IntArray:
    """Put back each element, dearest first, unless that opens a short route."""
    rows = pool.rows
    times_cut = rows.hits(removed)
    rows_of = rows.keeping(removed[rows.items]).transposed(len(removed))
    known_needed = flags_at(rows_of.owners[times_cut[rows_of.items] == 1], len(removed))
    doubtful = where(removed & ~known_needed)
    if not doubtful.size:
        return where(removed)

    weight = floats(removed)
    # Putting an element back can matter only to the pairs whose search ran into it.
    pairs_stopped_by: defaultdict[int, set[int]] = defaultdict(set)

    def opens_a_route(pairs: IntArray, *, keep: bool) -> bool:
        routes, stopped, blockers = problem.search.probe(pairs, weight)
        if routes and keep:
            pool.add(routes)
        if not routes:
            for pair, blocker in zip(stopped.tolist(), blockers.tolist(), strict=True):
                pairs_stopped_by[blocker].add(pair)
        return bool(routes)

    opens_a_route(problem.pairs, keep=False)
    for element in doubtful[np.lexsort([pool.uses[doubtful], -problem.cost[doubtful]])].tolist():
        if np.any(times_cut[rows_of[element]] == 1):
            continue
        weight[element] = 0
        pairs = pairs_stopped_by.get(element)
        if pairs and opens_a_route(ints(sorted(pairs)), keep=problem.cost[element] > 0):
            weight[element] = 1
        else:
            times_cut[rows_of[element]] -= 1
    return where(weight > 0)

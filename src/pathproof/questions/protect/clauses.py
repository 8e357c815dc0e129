"""The clauses found so far, and quick ways to meet them."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pathproof.engine.covering.greedy import greedy_cover, without_redundant
from pathproof.engine.sets import Sets
from pathproof.questions.protect.problem import Breaches, ProtectProblem
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, unique, where

_MOST_PER_ROUND = 4_000


class Clauses:
    """`rows` are all different. Each need is a pair and a row that it needs."""

    def __init__(self, problem: ProtectProblem) -> None:
        self._problem, self._numbers = problem, dict[bytes, int]()
        self._random = np.random.default_rng(problem.seed)
        self.rows = Sets.empty(0)
        self.need_pairs, self.need_rows = ints([]), ints([])

    def learn(self, plan: BoolArray, found: Breaches, preference: FloatArray | None = None) -> None:
        """From what this plan fails. Clauses about candidates take searches, so only some are made."""
        problem = self._problem
        if problem.is_candidate.any() and len(found) > _MOST_PER_ROUND:
            found = found.take(ints(np.sort(self._random.choice(len(found), _MOST_PER_ROUND, replace=False))))
        if preference is None:
            preference = -problem.offers.prices * self._random.uniform(1, 1.5, problem.count)
        rows, known = problem.clauses(plan, found, preference), len(self._numbers)
        numbers = np.array(
            [self._numbers.setdefault(key, len(self._numbers)) for key in _keys(rows)], np.int64
        )
        distinct, first = np.unique(numbers, return_index=True)
        self.rows = Sets.join([self.rows, rows.take(ints(first[distinct >= known]))])
        needs = unique(
            self.need_pairs.astype(np.int64) << 32 | self.need_rows,
            found.pairs.astype(np.int64) << 32 | numbers,
        )
        self.need_pairs, self.need_rows = ints(needs >> 32), ints(needs & 0xFFFFFFFF)

    def of_pairs(self, is_wanted: BoolArray) -> Sets:
        return self.rows.take(where(flags_at(self.need_rows[is_wanted[self.need_pairs]], len(self.rows))))

    def known_unsafe(self, plan: BoolArray) -> BoolArray:
        is_unmet = self.rows.hits(truth_of(plan)) == 0
        return flags_at(self.need_pairs[is_unmet[self.need_rows]], len(self._problem.traffic))


def _keys(rows: Sets) -> Iterator[bytes]:
    data, edges = rows.items.tobytes(), (rows.start.astype(np.int64) * rows.items.itemsize).tolist()
    return (data[first:last] for first, last in pairwise(edges))


def truth_of(plan: BoolArray) -> BoolArray:
    return np.concatenate([plan, ~plan])


def mended(plan: BoolArray, rows: Sets, prices: FloatArray, banned: BoolArray) -> BoolArray:
    """Buy greedily until the rows are met, or as many as can be. What is given up for that is `banned`."""
    plan, count = plan.copy(), len(plan)
    while len(unmet := rows.take(where(rows.hits(truth_of(plan)) == 0))):
        to_buy = unmet.keeping(np.concatenate([~banned, np.zeros(count, np.bool_)])[unmet.items])
        stuck = unmet.take(where(to_buy.sizes == 0))
        if len(harmful := stuck.items[stuck.items >= count] - count):
            worst = np.bincount(harmful).argmax()
            plan[worst], banned[worst] = False, True
        elif len(to_buy.items):
            plan[greedy_cover(to_buy.take(where(to_buy.sizes > 0)), prices)] = True
        else:
            break
    return plan


def pruned(plan: BoolArray, rows: Sets, prices: FloatArray) -> BoolArray:
    """Without the items that no row needs. The plan meets the rows."""
    count = len(plan)
    while True:
        by_absence = rows.hits(np.concatenate([np.zeros(count, np.bool_), ~plan])) > 0
        needed = rows.keeping(rows.items < count).take(where(~by_absence))
        kept = flags_at(without_redundant(needed, where(plan), prices), count)
        if np.array_equal(kept, plan):
            return plan
        plan = kept


def opposites(rows: Sets, count: int) -> Sets:
    """Each item that occurs both ways, with its absence: a plan meets at most one of the two."""
    absent = unique(rows.items[(rows.items >= count) & (rows.items < 2 * count)])
    return Sets.of_sizes(np.full(len(absent), 2), np.column_stack([absent - count, absent]).ravel())


def items_in(literals: IntArray, count: int) -> BoolArray:
    return flags_at(literals[literals < count], count)

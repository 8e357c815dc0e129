"""Finding the pairs of a baseline again."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pathproof.questions.assess.findings import PairFinding
from pathproof.support.arrays import IntArray, ints
from pathproof.support.rows import column, numbered


class Listed:
    """The ends of an answer's pairs as numbers, of which those of the `known` nodes are their places."""

    def __init__(self, pairs: Sequence[PairFinding], known: Sequence[str] = ()) -> None:
        self.numbers = {node: place for place, node in enumerate(known)}
        self.sources, self.targets = (numbered(pairs, end, self.numbers) for end in ("source", "target"))
        self.thresholds = column(pairs, "threshold")

    @cached_property
    def _sorted(self) -> tuple[NDArray[np.int64], IntArray]:
        """The keys and their places. Pairs with the same ends are in the order of their limits."""
        keys = _keys(self.sources, self.targets)
        order = np.argsort(keys)
        if not np.diff(keys[order]).all():
            order = np.lexsort([np.nan_to_num(self.thresholds), keys])
        return keys[order], ints(order)

    def copies(self) -> IntArray:
        """Each pair's rank among those with the same ends."""
        keys, order = self._sorted
        ranks, at = np.empty(len(keys), np.int32), np.arange(len(keys))
        ranks[order] = at - np.maximum.accumulate(np.where(np.diff(keys, prepend=-1) != 0, at, 0))
        return ranks

    def find(
        self, sources: IntArray, targets: IntArray, copies: IntArray | int = 0, *, or_turned: bool = False
    ) -> IntArray:
        """The place of each, or -1."""
        (keys, order), wanted = self._sorted, _keys(sources, targets)
        if not len(keys):
            return np.full(len(wanted), -1, np.int32)
        at, ascending = np.empty(len(wanted), np.intp), np.argsort(wanted)
        at[ascending] = np.searchsorted(keys, wanted[ascending])  # far quicker than in any order
        at += copies
        within = np.minimum(at, len(keys) - 1)
        found = ints(np.where((keys[within] == wanted) & (at == within), order[within], -1))
        if or_turned and len(lost := np.flatnonzero(found < 0)):
            found[lost] = self.find(targets[lost], sources[lost], np.broadcast_to(copies, len(found))[lost])
        return found

    def has_every_pair_once(self) -> bool:
        count = np.count_nonzero(np.bincount(np.concatenate([self.sources, self.targets])))
        unordered = np.sort(
            _keys(np.minimum(self.sources, self.targets), np.maximum(self.sources, self.targets))
        )
        return bool(len(unordered) == count * (count - 1) // 2 and np.diff(unordered).all())


def _keys(sources: IntArray, targets: IntArray) -> NDArray[np.int64]:
    return sources.astype(np.int64) << 32 | targets

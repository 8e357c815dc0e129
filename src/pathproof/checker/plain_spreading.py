"""That no few failures break more than a bound, by spreading each pair's weight over its routes.

A pair breaks only if all its routes are hit. So however its weight is shared among them, a scenario breaks no
more than the loads on its elements. Prices only steer the shares towards even loads: nothing rests on them.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

import numpy as np

from pathproof.checker.findings import OutOfBudget
from pathproof.checker.proofs.covers import Harms
from pathproof.checker.proofs.tree import FalseProof
from pathproof.model.proof import Fact
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints

_FREE, _DOWN, _SPARED = 0, 1, 2
_ROUNDS_OF_ROUTES, _STEPS_AT_ROOT, _STEPS, _STEPS_TO_JUDGE = 8, 60, 24, 4
_PRICE_STEP, _SHARE_STEP, _FRESH_SHARE, _LEAST_SHARE = 0.4, 3.0, 1e-3, 1e-9
# Four times the error of one operation. Weights are too moderate to underflow or overflow.
_ROUNDING = 2.0**-51


class _Pool(NamedTuple):
    """The routes that stand, and an entry for each free element of each."""

    pairs: IntArray
    shares: FloatArray
    entry_routes: IntArray
    entry_elements: IntArray
    lost: float
    """The weight of the pairs that have no known route left."""


class Spreading:
    def __init__(
        self, harms: Harms, suggest: Callable[[FloatArray], Iterable[Fact]], tick: Callable[[], None]
    ) -> None:
        """`suggest` gives routes that may be cheaper than their pairs' columns. Each is checked."""
        self._harms, self._suggest, self._tick = harms, suggest, tick
        self._count, self._weights = harms.first_pair, -harms.cost[harms.first_pair :]
        self._routes, self._ends = dict[tuple[int, tuple[int, ...]], None](), set[tuple[int, int]]()
        self._terms = len(self._weights) + self._count

    def confirm(self) -> Iterator[str]:
        """It names no fault, since a scenario that seems worse may only lack routes. It gives up instead."""
        waiting = [self._root()]
        while waiting:
            state, pool, prices = waiting.pop()
            pool = self._narrow(pool, state)
            if not self._is_within(pool.lost):
                pool = self._mend(state)
            if not (left := self._harms.most - int(np.sum(state == _DOWN))):
                continue
            loads, pool, prices = self._spread(pool, prices * (state == _FREE), left, _STEPS)
            if self._is_within(_bound(pool, loads, left)):
                continue
            state = self._sparing(state, pool, loads, left)
            if not (is_open := (state == _FREE) & (loads > 0)).any():
                raise OutOfBudget
            element = np.argmax(np.where(is_open, prices + loads / loads.max(), -1))
            for choice in (_SPARED, _DOWN):
                (chosen := state.copy())[element] = choice
                waiting.append((chosen, pool, prices))
        return iter(())

    def _is_within(self, total: float | FloatArray) -> BoolArray:
        """A total is a sum of terms that are not negative, and is rounded up by more than its error."""
        return np.less(total * (1 + _ROUNDING * self._terms), -self._harms.enough)

    def _sparing(self, state: IntArray, pool: _Pool, loads: FloatArray, left: int) -> IntArray:
        """An element is ruled out if it is not enough with the greatest loads for the other failures."""
        is_too_light = self._is_within(_bound(pool, loads, left - 1) + loads)
        return ints(np.where((state == _FREE) & is_too_light, _SPARED, state))

    def _root(self) -> tuple[IntArray, _Pool, FloatArray]:
        state = ints(np.where(self._harms.upper[: self._count] > 0, _FREE, _SPARED))
        prices, wanted, most = np.zeros(self._count), np.ones(len(self._weights)), self._harms.most
        before = np.inf
        for _ in range(_ROUNDS_OF_ROUTES):
            self._learn(prices, wanted)
            loads, pool, prices = self._spread(self._gather(state), prices, most, _STEPS_AT_ROOT)
            state, bound = self._sparing(state, pool, loads, most), _bound(pool, loads, most)
            if self._is_within(bound) or before - bound < 0.1 * (bound + self._harms.enough):
                break
            before, prices = bound, prices * (state == _FREE)
            wanted = floats(flags_at(pool.pairs, len(wanted)))
            np.minimum.at(wanted, pool.pairs, _along(pool, prices))
        return state, pool, prices

    def _mend(self, state: IntArray) -> _Pool:
        """What is down seems to break too much, so routes around it are needed."""
        standing = self._gather(ints(np.where(state == _DOWN, _DOWN, _FREE)))
        self._learn(floats(state == _DOWN), floats(~flags_at(standing.pairs, len(self._weights))))
        if not self._is_within((pool := self._gather(state)).lost):
            raise OutOfBudget
        return pool

    def _learn(self, prices: FloatArray, wanted: FloatArray) -> None:
        for fact in self._suggest(np.append(prices, wanted)):
            self._tick()
            with suppress(FalseProof):  # it was found with other rounding
                pair, elements, ends = self._harms.at_risk(fact)
                self._routes[pair, elements] = None
                self._ends.update((pair, end) for end in ends)
                self._terms += 1

    def _gather(self, state: IntArray) -> _Pool:
        has_lost_end = ints([pair for pair, end in self._ends if state[end] == _DOWN])
        counts = ~flags_at(has_lost_end, len(self._weights))
        routes = [route for route in self._routes if counts[route[0]]]
        pairs, sizes = ints([pair for pair, _ in routes]), ints([len(elements) for _, elements in routes])
        entries = (
            np.repeat(ints(np.arange(len(routes))), sizes),
            ints([*chain(*(each for _, each in routes))]),
        )
        lost = self._weights[counts & ~flags_at(pairs, len(counts))].sum()
        return self._narrow(_Pool(pairs, np.ones(len(pairs)), *entries, float(lost)), state)

    def _narrow(self, pool: _Pool, state: IntArray) -> _Pool:
        """A pair leaves once all its routes are hit, or once one of them can no longer be."""
        self._tick()
        states, count = state[pool.entry_elements], len(self._weights)
        stands = ~flags_at(pool.entry_routes[states == _DOWN], len(pool.pairs))
        is_sure = stands & ~flags_at(pool.entry_routes[states == _FREE], len(pool.pairs))
        is_lost = flags_at(pool.pairs, count) & ~flags_at(pool.pairs[stands], count)
        stays = stands & ~flags_at(pool.pairs[is_sure], count)[pool.pairs]
        kept = stays[pool.entry_routes] & (states == _FREE)
        entries = ints(np.cumsum(stays) - 1)[pool.entry_routes[kept]], pool.entry_elements[kept]
        lost = pool.lost + float(self._weights[is_lost].sum())
        return _Pool(pool.pairs[stays], pool.shares[stays], *entries, lost)

    def _spread(
        self, pool: _Pool, prices: FloatArray, left: int, steps: int
    ) -> tuple[FloatArray, _Pool, FloatArray]:
        """The loads whose greatest few add up to the least, and the shares and prices to go on from."""
        shares, weights = pool.shares + _FRESH_SHARE, self._weights[pool.pairs]
        least = judged = np.inf
        best = previous = np.zeros(self._count)
        for step in range(steps):
            self._tick()
            shares = shares / np.bincount(pool.pairs, shares)[pool.pairs]
            loads = floats(
                np.bincount(pool.entry_elements, (shares * weights)[pool.entry_routes], self._count)
            )
            if (top := np.sort(loads)[-left:]).sum() < least:
                least, best = top.sum(), loads
            if not least or self._is_within(pool.lost + least):
                break
            if step % _STEPS_TO_JUDGE == 0:
                if 3 * (judged - least) < pool.lost + least + self._harms.enough:
                    break
                judged = least
            # Looking one step ahead keeps prices and shares from circling each other.
            ahead, previous = 2 * loads - previous if step else loads, loads
            prices = _to_budget(prices + _PRICE_STEP * ahead / max(top[0], 0.3 * top.mean()), left)
            shares = shares * np.exp(-_SHARE_STEP * _along(pool, prices)) + _LEAST_SHARE
        return best, pool._replace(shares=shares), prices


def _bound(pool: _Pool, loads: FloatArray, failures: int) -> float:
    """On the weight that is broken after so many further failures."""
    return pool.lost + float(np.sort(loads)[len(loads) - failures :].sum())


def _along(pool: _Pool, prices: FloatArray) -> FloatArray:
    return floats(np.bincount(pool.entry_routes, prices[pool.entry_elements], len(pool.pairs)))


def _to_budget(prices: FloatArray, budget: int) -> FloatArray:
    """Lowered alike, and kept from 0 to 1, until they add up to no more than the budget."""
    low, high = prices.min() - 1, prices.max()
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (middle, high) if np.clip(prices - middle, 0, 1).sum() > budget else (low, middle)
    return floats(np.clip(prices - high, 0, 1))

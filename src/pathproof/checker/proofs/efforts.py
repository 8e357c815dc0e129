"""The facts of `degrade`, whose columns are efforts: the gains along a route add up to what it lacks.

Under weights on such routes, each element's effort can be chosen by itself. Interval arithmetic bounds the
best choice from below, whatever the response is like.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pathproof.checker.plain_graph import PlainGraph
from pathproof.checker.plain_routing import PlainRouting
from pathproof.checker.proofs.tree import Box, Relaxation, Row, require
from pathproof.model.proof import Fact
from pathproof.posing.language.intervals import Interval
from pathproof.questions.degrade.posed import Slowing
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, unique

# A bound on efforts is proven to this fraction. A fifth of that may be lost in the intervals.
RESOLUTION = 1e-6
_ROUNDING = 4e-13
_PARTS, _MOST_ROUNDS, _MOST_ENTRIES = 4, 100, 4_000_000


class Prices(NamedTuple):
    """For each time that a route has an element, in the order of the elements: its weight and its need."""

    elements: IntArray
    weights: FloatArray
    needs: FloatArray

    def worth(self, elements: IntArray, gains: FloatArray) -> tuple[FloatArray, FloatArray]:
        """What the routes pay for each gain, which counts up to their need; and for each unit more."""
        first, last = (np.searchsorted(self.elements, elements, side) for side in ("left", "right"))
        owner = np.repeat(np.arange(len(elements)), last - first)
        entry = np.arange(len(owner)) + (last - np.cumsum(last - first))[owner]
        weights, needs, own = self.weights[entry], self.needs[entry], gains[owner]
        paid, rate = (
            floats(np.bincount(owner, weights * each, len(elements)))
            for each in (np.clip(own, 0, needs), own < needs)
        )
        return paid, rate


class Efforts(Relaxation):
    def __init__(
        self,
        question: Slowing,
        thresholds: Sequence[float],
        before: Sequence[float],
        at_rest: FloatArray,
        bound: float,
    ) -> None:
        self.question, self.thresholds, self._before, self.at_rest = question, thresholds, before, at_rest
        self._graph = (
            PlainRouting(question) if question.routing else PlainGraph(question.network, question.lengths)
        )
        self.enough = bound * (1 - RESOLUTION)
        self.lower, self.upper = np.zeros((2, len(at_rest)))
        self.upper[question.used] = bound  # any greater effort costs more than that alone

    def split(self, at: float) -> tuple[float, float]:
        return math.nextafter(at, -math.inf), at

    def row(self, fact: Fact) -> Row:
        kind = "ties" if self.question.routing else "route"
        require(fact.kind == kind and fact.numbers and 0 <= fact.numbers[0] < len(self.thresholds))
        (pair, *links), pairs, step = fact.numbers, self.question.pairs, self.question.response.step
        if isinstance(self._graph, PlainRouting):
            # One of the tied routes must reach the limit, and none lacks less than the longest.
            elements = self._graph.tied(int(pairs.sources[pair]), int(pairs.targets[pair]))[
                not self.question.on_nodes
            ]
            length = self._before[pair]
        else:
            nodes, length = self._graph.follow(int(pairs.sources[pair]), links)
            require(length < math.inf and nodes[-1] == pairs.targets[pair] and len(set(nodes)) == len(nodes))
            elements = nodes[1:-1] if self.question.on_nodes else links
            length += math.fsum(self.at_rest[elements].tolist())
        need = self.thresholds[pair] * (1 - _ROUNDING) - length
        if step and need > 0:
            need = max(need, math.ceil(need / step * (1 - _ROUNDING)) * step * (1 - _ROUNDING))
        return Row.of((elements, 1), at_least=need if need > 0 else 0)

    def bound(self, rows: Sequence[Row], weights: FloatArray, box: Box) -> float:
        return self.weigh(rows, weights, box)[0]

    def weigh(self, rows: Sequence[Row], weights: FloatArray, box: Box) -> tuple[float, FloatArray, Prices]:
        """The bound, the efforts that come nearest to it, and the prices."""
        needs, sizes = floats([row.at_least for row in rows]), [len(row.columns) for row in rows]
        elements = np.concatenate([ints([]), *(row.columns for row in rows)])
        order = np.argsort(elements, kind="stable")
        prices = Prices(elements[order], *(np.repeat(each, sizes)[order] for each in (weights, needs)))
        with np.errstate(all="ignore"):
            least, best = self._least(prices, box)
            terms = np.append(weights * needs, least)
            size = float(np.abs(terms).sum())
        return (math.fsum(terms.tolist()) - _ROUNDING * size if size < 1e300 else -math.inf), best, prices

    def _least(self, prices: Prices, box: Box) -> tuple[FloatArray, FloatArray]:
        """For each element, a bound on its effort less the worth of its gain. Intervals that could still
        hold the least are divided again and again."""
        elements = unique(prices.elements)
        least, best, seen = box.lower.copy(), box.lower.copy(), np.full(len(box.lower), math.inf)
        least[elements], slack = math.inf, RESOLUTION / 5 * self.enough / max(1, len(elements))
        low, high, crowding = box.lower[elements], box.upper[elements], np.bincount(prices.elements)
        for rounds_left in range(_MOST_ROUNDS, -1, -1):
            bounds, at_ends = self._bounds(prices, elements, low, high)
            for efforts, values in zip((low, high), at_ends, strict=True):
                np.fmin.at(seen, elements, values)
                best[elements[values == seen[elements]]] = efforts[values == seen[elements]]
            is_open = (bounds < seen[elements] - slack) & (np.nextafter(low, math.inf) < high)
            is_open &= bool(rounds_left) and _PARTS * crowding[elements[is_open]].sum() <= _MOST_ENTRIES
            np.minimum.at(least, elements[~is_open], bounds[~is_open])
            if not is_open.any():
                break
            edges = np.minimum(np.linspace(low[is_open], high[is_open], _PARTS + 1), high[is_open])
            elements, low, high = np.tile(elements[is_open], _PARTS), edges[:-1].ravel(), edges[1:].ravel()
        return least, best

    def _bounds(
        self, prices: Prices, elements: IntArray, low: FloatArray, high: FloatArray
    ) -> tuple[FloatArray, list[FloatArray]]:
        """From the greatest gain in each interval, or from either end and the slopes. Also the ends'
        values."""
        response, rest = self.question.response, self.at_rest[elements]
        over = response.enclose(elements, Interval(low, high))
        least_gain, most_gain = over.value.low - rest, np.fmin(over.value.high - rest, math.inf)
        (most_worth, least_rate), most_rate = (
            prices.worth(elements, most_gain),
            prices.worth(elements, least_gain)[1],
        )
        at_ends = [each - prices.worth(elements, response(elements, each) - rest)[0] for each in (low, high)]
        rising, falling = np.maximum(over.slope.low, 0) * (least_gain >= 0), np.minimum(over.slope.low, 0)
        from_low = at_ends[0] - np.maximum(most_rate * np.maximum(over.slope.high, 0) - 1, 0) * (high - low)
        from_high = at_ends[1] - np.maximum(1 - least_rate * rising - most_rate * falling, 0) * (high - low)
        by_slopes = np.fmax(from_low, from_high) - _ROUNDING * most_rate * np.abs(over.value.high)
        is_smooth = ~(over.is_singular | over.overflows)
        bounds = np.fmax(low - most_worth, np.where(is_smooth, by_slopes, -math.inf))
        return np.fmax(bounds - _ROUNDING * (high + most_worth), -math.inf), at_ends

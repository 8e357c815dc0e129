"""Exploring the likeliest states first, in rounds that each go down to less likely ones.

The method is NetDice's (Steffen, Gehr, Tsankov, Vanbever and Vechev, SIGCOMM 2020), but all the pairs of one
target share their states. Nothing is sampled: what is not explored stays between the bounds.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from pathproof.engine.parallel.pool import Pool
from pathproof.engine.solver.clock import Clock
from pathproof.simulation import visits
from pathproof.simulation.by_target import simulate
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, where

# A round takes in the events down to this share of the likeliest that is left.
_STEP = 1 / 8
_EPSILON = 2.0**-52


class Exploration:
    """Arrays are by pair, in the order of `traffic`."""

    def __init__(self, model: FailureModel, traffic: WeightedPairs) -> None:
        self._traffic, self._element_count = traffic, int(np.count_nonzero(model.chance))
        self._kept, self._broken, self._terms = np.zeros((3, len(traffic)))
        self._unexplored, self._next = np.ones((2, len(traffic)))
        self._reached = np.full(len(traffic), np.inf)
        self.blame = np.zeros(len(model.chance))

    def bounds(self) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """The least and greatest availability, and the least and greatest unavailability.

        Each is summed from its own terms, so that the small one keeps its digits. All allow for rounding.
        """
        slack = (self._terms + 2 * self._element_count + 8) * _EPSILON
        kept, broken, open_ = self._kept, self._broken, self._unexplored
        (low, high), (down_low, down_high) = (
            (np.where(other + open_ == 0, 1, own * (1 - slack)), np.minimum((own + open_) * (1 + slack), 1))
            for own, other in ((kept, broken), (broken, kept))
        )
        low = np.maximum(low, _one_minus(down_high, toward=0))
        high = np.minimum(high, _one_minus(down_low, toward=1))
        return low, high, down_low, down_high

    def refine(
        self, pool: Pool, is_open: Callable[[], BoolArray], clock: Clock, report: Callable[[], None]
    ) -> None:
        while len(pairs := where(is_open() & (self._next > 0))) and not clock.is_overdue:
            chosen, blames = replace(self._traffic.take(pairs), places=pairs), {}
            # How unlikely an event may be in this round, and in the one before.
            least = np.stack([self._next[pairs] * _STEP, self._reached[pairs]])
            shares = chosen.shares()
            tasks = ((chosen.take(share), partial(visits.chances, least[:, share])) for share in shares)
            for number, share, found in simulate(pool, clock, tasks):
                if found is not None:
                    self._record(share.places, least[0, shares[number]], found[0])
                    blames[number] = where(found[1] > 0), found[1][found[1] > 0]
                report()
            for _, (elements, blame) in sorted(blames.items()):
                self.blame[elements] += blame
            if len(blames) < len(shares):
                break

    def _record(self, pairs: IntArray, least: FloatArray, sums: FloatArray) -> None:
        self._kept[pairs] += sums[0]
        self._broken[pairs] += sums[1]
        self._terms[pairs] += sums[3]
        self._unexplored[pairs], self._reached[pairs] = sums[2], least
        self._next[pairs] = np.where(sums[2] > 0, sums[4], 0)


def _one_minus(chances: FloatArray, *, toward: float) -> FloatArray:
    """Rounded that way. Taking the rounded difference from 1 again is exact, and shows which way it went."""
    rest = 1 - chances
    is_wrong_way = 1 - rest < chances if toward == 0 else 1 - rest > chances
    return np.where(is_wrong_way, np.nextafter(rest, toward), rest)

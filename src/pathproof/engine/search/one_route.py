"""The best route between any two nodes under fixed weights, for one query after another."""

import math
import threading

import numpy as np

from pathproof.engine.kernels.spf.bidirectional import Meeting
from pathproof.engine.search.ways import Ways
from pathproof.support.arrays import FloatArray, IntArray, ints, unique

_LANDMARKS, _MOST_NODES_WITH_LANDMARKS = 8, 2_000_000


class OneRoute:
    """Threads may share this."""

    def __init__(self, ways: Ways, weight: FloatArray) -> None:
        self._ways, self._weight = ways, weight
        (first_out, heads, ways_out), (first_in, tails, ways_in) = ways.leaving, ways.entering
        way = np.append(ways_out, ways_in)
        self._kernel = Meeting(
            ints(np.append(first_out, first_in + len(heads))), np.append(heads, tails), way, weight[way]
        )
        # Landmarks are set up once the queries have cost twice as much as that does.
        is_small = ways.node_count <= _MOST_NODES_WITH_LANDMARKS
        self._effort_for_landmarks = 4 * _LANDMARKS * ways.node_count if is_small else math.inf
        self._lock = threading.Lock()

    def find(self, source: int, target: int) -> IntArray:
        """Its ways, which are none if the nodes are apart. Ties are decided as in a ranking."""
        if self._kernel.effort > self._effort_for_landmarks:
            self._effort_for_landmarks = math.inf
            self._kernel.use_landmarks(self._heights(source))
        with self._lock:
            tight = self._kernel.tight_ways(source, target)
            route = self._kernel.only_route(self._ways.tail, self._ways.head)
        if route is not None:
            return route
        kept = unique(tight)
        nodes, ends = np.unique(
            np.concatenate([[source, target], self._ways.tail[kept], self._ways.head[kept]]),
            return_inverse=True,
        )
        tails, heads = np.split(ints(ends[2:]), 2)
        part = Ways(len(nodes), tails, heads, ints(np.arange(len(kept))), paired=False)
        return kept[part.best_routes(self._weight[kept], ends[0], ends[1]).take(1, 2**62)[1]]

    def _heights(self, start: int) -> FloatArray:
        """The distances from each landmark, and those to it negated. Each lies far from the earlier ones."""
        ways, weight = self._ways, self._weight
        nearest, columns = ways.distances_from(weight, start), list[FloatArray]()
        for _ in range(_LANDMARKS):
            landmark = int(np.argmax(np.where(np.isfinite(nearest), nearest, -1)))
            there, back = ways.distances_from(weight, landmark), ways.tree_to(weight, landmark).distances()
            nearest = np.minimum(nearest, there) if columns else np.where(np.isfinite(nearest), there, np.inf)
            # A node that is out of reach counts as no further than the furthest.
            columns += [
                sign * np.minimum(own, own[np.isfinite(own)].max()) for sign, own in ((1, there), (-1, back))
            ]
        return np.column_stack(columns)

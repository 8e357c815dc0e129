"""The best route between any two nodes under fixed weights, for one query after another."""

import numpy as np

from pathproof.engine.kernels.spf.bidirectional import Meeting
from pathproof.engine.search.ways import Ways
from pathproof.support.arrays import FloatArray, IntArray, ints, unique


class OneRoute:
    """The kernel keeps the GIL, so threads may share this."""

    def __init__(self, ways: Ways, weight: FloatArray) -> None:
        self._ways, self._weight = ways, weight
        (first_out, heads, ways_out), (first_in, tails, ways_in) = ways.leaving, ways.entering
        way = np.append(ways_out, ways_in)
        self._kernel = Meeting(
            ints(np.append(first_out, first_in + len(heads))), np.append(heads, tails), way, weight[way]
        )

    def find(self, source: int, target: int) -> IntArray:
        """Its ways, which are none if the nodes are apart. Ties are decided as in a ranking."""
        tight = self._kernel.tight_ways(source, target)
        tail, head = self._ways.tail[tight].tolist(), self._ways.head[tight].tolist()
        steps = dict(zip(tail, zip(tight.tolist(), head, strict=True), strict=True))
        if len(steps) == len(set(tight.tolist())) and target not in steps:
            route, node = [], source
            while node in steps:
                way, node = steps[node]
                route.append(way)
            return ints(route)
        kept = unique(tight)
        nodes, ends = np.unique(
            np.concatenate([[source, target], self._ways.tail[kept], self._ways.head[kept]]),
            return_inverse=True,
        )
        tails, heads = np.split(ints(ends[2:]), 2)
        part = Ways(len(nodes), tails, heads, ints(np.arange(len(kept))), paired=False)
        return kept[part.best_routes(self._weight[kept], ends[0], ends[1]).take(1, 2**62)[1]]

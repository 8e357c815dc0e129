"""Every loop-free route between two nodes in order of weight, without searching all of a large network.

Balls of radius `a` round the source and `b` round the target hold every route lighter than `a + b`.
So the first routes are ranked within two small balls, which grow when more routes are asked for.
"""

import math
from collections.abc import Iterator

import numpy as np

from pathproof.engine.kernels.paths.best_routes import BestRoutes
from pathproof.engine.search.ways import Ways
from pathproof.engine.sets import Sets
from pathproof.support.arrays import FloatArray, ints

_LARGEST_BATCH = 2048
# A batch ends, if need be empty, after this many arcs, so that its reader can look at the clock.
_WORK = 2_000_000
# Far wider than rounding, so that no route outside the balls can tie with one that is taken.
_MARGIN = 1 - 1e-6


def routes_in_order(ways: Ways, weight: FloatArray, ends: tuple[int, int], size: int) -> Iterator[Sets]:
    """Batches of routes, each as its ways. The first has at most `size`, and they double."""
    given: set[bytes] = set()
    for arc_count in _ball_sizes(len(weight), size):
        nodes, horizon = ways.near(weight, ends, arc_count)
        part, originals = ways.among(nodes)
        source, target = np.searchsorted(nodes, ends).tolist()
        for local in _batches(part.best_routes(weight[originals], source, target), size):
            batch = Sets(local.start, originals[local.items])
            sure = int(np.logical_and.accumulate(batch.totals(weight) < horizon * _MARGIN).sum())
            fresh = _without(given, batch, sure)
            given.update(fresh[place].tobytes() for place in range(len(fresh)))
            yield fresh
            if sure < len(batch):
                break
        if horizon == math.inf:
            return
    for batch in _batches(ways.best_routes(weight, *ends), size):
        yield _without(given, batch, len(batch)) if given else batch


def _ball_sizes(way_count: int, route_count: int) -> Iterator[int]:
    """Balls in a small world meet at about the square root. Past a sixteenth they would save little."""
    # Ten times the routes take balls about twice as large.
    arc_count = int(16 * math.sqrt(way_count) * max(route_count, 1) ** 0.3) + 1
    while 16 * arc_count <= way_count:
        yield arc_count
        arc_count *= 4


def _batches(kernel: BestRoutes, size: int) -> Iterator[Sets]:
    while not kernel.is_exhausted():
        size = min(size, _LARGEST_BATCH)
        yield Sets.of_sizes(*kernel.take(size, _WORK))
        size *= 2


def _without(given: set[bytes], batch: Sets, count: int) -> Sets:
    """Of the batch's first `count` routes, those not given yet."""
    return batch.take(ints([place for place in range(count) if batch[place].tobytes() not in given]))

"""Minimum cuts between two nodes."""

import numpy as np

from pathproof.engine.kernels.flow.max_flow import Flow
from pathproof.engine.kernels.grouping import group
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import BoolArray, FloatArray, IntArray


class MinCuts:
    """Each arc gets an empty twin that runs the other way. One more node, `count`, has no arcs."""

    def __init__(self, count: int, tail: IntArray, head: IntArray, clock: Clock) -> None:
        self._count, self._clock = count, clock
        self._first, self._order = group(np.concatenate([tail, head]), count + 1)
        place = np.empty_like(self._order)
        place[self._order] = np.arange(len(place))
        self._twin = np.roll(place, len(tail))[self._order]
        self._head = np.concatenate([head, tail])[self._order]

    def source_side(self, capacity: FloatArray, source: int, sink: int) -> BoolArray:
        """The smallest side of a minimum cut. Every route must have an arc of finite capacity."""
        spare = np.concatenate([capacity, np.zeros(len(capacity))])[self._order]
        side = Flow(self._first, self._head, self._twin, spare, self._clock.halt).source_side(source, sink)
        self._clock.check()
        return side[: self._count]

    def reached(self, is_open: BoolArray, source: int) -> BoolArray:
        # With a sink that nothing reaches, the source's side is all that it reaches.
        return self.source_side(is_open.astype(np.float64), source, self._count)

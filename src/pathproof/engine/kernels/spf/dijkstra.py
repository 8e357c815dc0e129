"""Dijkstra's search, one arc at a time. Arcs are sorted by length, so long ones are never seen.

Its steps are in ball.pxd. Its owner says which of the arcs that it reaches are open.
"""

from __future__ import annotations

from cython.cimports.libc.math import INFINITY

from pathproof.support.arrays import FloatArray, IntArray


class Ball:
    def __init__(self, arcs: tuple[IntArray, IntArray, FloatArray]) -> None:
        self.first_arc, self.head, self.length = arcs
        self.distance.assign(len(arcs[0]) - 1, INFINITY)  # type: ignore[attr-defined]
        self.next_arc.resize(len(arcs[0]) - 1)  # type: ignore[attr-defined]

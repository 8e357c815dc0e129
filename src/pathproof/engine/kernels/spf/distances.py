"""The distance between the ends of a pair, by two balls that grow until they touch."""

from __future__ import annotations

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.pathproof.engine.kernels.common import (
    DoublesOut,
    Flags,
    Ints,
)
from cython.cimports.pathproof.engine.kernels.spf.dijkstra import Ball, enter, restart, widen

from pathproof.support.arrays import FloatArray


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _grow(ball: Ball) -> cython.int:
    """Follow the next arc, and return the node that it reaches."""
    node: cython.int = ball.head[widen(ball, INFINITY)]
    if ball.distance[node] == INFINITY:
        enter(ball, node)
    return node


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _bridge(ball: Ball, other: Ball, best: cython.double) -> cython.double:
    """The shortest route that steps from one ball into the other, if that beats `best`."""
    node: cython.int
    arc: cython.int
    for node in ball.inside:
        for arc in range(ball.first_arc[node], ball.first_arc[node + 1]):
            reach: cython.double = ball.distance[node] + ball.length[arc]
            if reach >= best:
                break
            best = min(best, reach + other.distance[ball.head[arc]])
    return best


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def _meet(forward: Ball, backward: Ball) -> cython.double:
    best: cython.double = forward.distance[backward.inside[0]]
    node: cython.int
    while best == INFINITY:
        if forward.heap.empty() or backward.heap.empty():
            return INFINITY
        node = _grow(forward) if forward.inside.size() <= backward.inside.size() else _grow(backward)
        best = forward.distance[node] + backward.distance[node]
    return _bridge(forward, backward, best)


def distances(forward: Ball, backward: Ball, sources: Ints, targets: Ints, halt: Flags) -> FloatArray:
    """Each pair's distance; infinite where there is no route."""
    found: DoublesOut = np.full(sources.shape[0], np.inf)
    pair: cython.int
    with cython.nogil:
        for pair in range(sources.shape[0]):
            if halt[0]:
                break
            restart(forward, sources[pair])
            restart(backward, targets[pair])
            found[pair] = _meet(forward, backward)
    return np.asarray(found)

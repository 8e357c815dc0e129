"""The classical minimum cut, which parts one pair altogether."""

import numpy as np

from pathproof.arrays import BoolArray, FloatArray, IntArray, ints, where
from pathproof.cuts.problem import Problem
from pathproof.cuts.quick_bound import offer_quick_bound
from pathproof.cuts.standing import Standing
from pathproof.errors import InputError
from pathproof.kernels.flow import Flow
from pathproof.kernels.grouping import group


def mincut(problem: Problem, standing: Standing) -> None:
    offer_quick_bound(problem, standing)
    arcs, count = problem.graph.forward, problem.graph.node_count
    source, sink = int(problem.sources[0]), int(problem.targets[0])
    tail, head, element = arcs.tail, arcs.head, arcs.link
    if problem.removes_nodes:
        # Node v becomes an arc from v to count + v, which carries its cost.
        element = ints(np.arange(count))
        tail, head = np.concatenate([element, tail + count]), np.concatenate([element + count, head])
        sink, count = sink + count, 2 * count
    capacity = np.full(len(tail), np.inf)
    capacity[: len(element)] = problem.cost[element]

    def source_side(capacity: FloatArray, sink: int) -> BoolArray:
        side = _flow(count, tail, head, capacity, problem.clock.halt).source_side(source, sink)
        problem.clock.check()
        return side

    # With a sink that nothing reaches, the source's side is all that it reaches.
    if source_side(np.where(np.isinf(capacity), 1.0, 0.0), count)[sink]:
        raise InputError(
            "no classical cut exists: the pair has a route, over its limit, on which nothing may be removed; "
            "use the default method"
        )
    near = source_side(capacity, sink)
    standing.offer(np.unique(element[where(near[tail] & ~near[head])]))


def _flow(count: int, tail: IntArray, head: IntArray, capacity: FloatArray, halt: BoolArray) -> Flow:
    """Each arc gets an empty twin that runs the other way. One more node, `count`, has no arcs."""
    first, order = group(np.concatenate([tail, head]), count + 1)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    twin = np.roll(place, len(tail))[order]
    spare = np.concatenate([capacity, np.zeros(len(tail))])[order]
    return Flow(first, np.concatenate([head, tail])[order], twin, spare, halt)

"""The classical minimum cut, which parts one pair altogether."""

import numpy as np

from pathproof.engine.search.min_cut import MinCuts
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.problem import CutProblem
from pathproof.questions.cut.quick_bound import offer_quick_bound
from pathproof.support.arrays import ints, unique, where
from pathproof.support.errors import InputError


def mincut(problem: CutProblem, incumbent: CutIncumbent) -> None:
    offer_quick_bound(problem, incumbent)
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

    cuts = MinCuts(count, tail, head, problem.clock)
    if cuts.reached(np.isinf(capacity), source)[sink]:
        raise InputError(
            "no classical cut exists: the pair has a route, over its limit, on which nothing may be removed; "
            "use the default method"
        )
    near = cuts.source_side(capacity, source, sink)
    incumbent.offer(unique(element[where(near[tail] & ~near[head])]))

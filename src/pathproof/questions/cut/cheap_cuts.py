"""Cuts that take only maximum flows. Where short routes are countless, no greedy cover comes near them."""

import numpy as np

from pathproof.engine.search.min_cut import MinCuts
from pathproof.engine.sets import Sets
from pathproof.questions.cut.corridors import Corridor, Corridors, cheapest_members
from pathproof.questions.cut.problem import CutProblem
from pathproof.support.arrays import FloatArray, IntArray, ints, unique, where


def isolating_cut(problem: CutProblem) -> IntArray | None:
    """For each pair, the cheapest of its source, its target, and all that lies next to either."""
    graph, elements, pairs = problem.graph, problem.elements, problem.pairs
    ways = [
        Sets.of_sizes(np.ones(len(pairs), np.int32), elements.at_source[pairs]),
        Sets.of_sizes(np.ones(len(pairs), np.int32), elements.at_target[pairs]),
        Sets(graph.forward.first, elements.on_arc).take(problem.sources[pairs]),
        Sets(graph.backward.first, elements.on_backward_arc).take(problem.targets[pairs]),
    ]
    slots = Sets.join(ways)
    options = Sets(slots.start, cheapest_members(problem, slots.items))
    cost = options.totals(np.append(problem.cost, np.inf)).reshape(len(ways), len(pairs))
    if np.isinf(cost.min(axis=0, initial=np.inf)).any():
        return None
    return unique(options.take(ints(cost.argmin(axis=0) * len(pairs) + np.arange(len(pairs)))).items)


def corridor_cuts(problem: CutProblem) -> IntArray | None:
    """Pair after pair, the minimum cut of the arcs that its short routes could still take."""
    if not Corridors.are_affordable(problem):
        return None
    corridors, removed = Corridors(problem), problem.cost == 0
    for pair in problem.pairs.tolist():
        problem.clock.stop_if_expired()
        if not problem.surviving(removed, 1, ints([pair])):
            continue
        cut = _minimum_cut(problem, corridors.of(pair, removed))
        if cut is None:
            return None
        removed[cut] = True
    return where(removed)


def _minimum_cut(problem: CutProblem, corridor: Corridor) -> IntArray | None:
    capacity: FloatArray = np.append(problem.cost, np.inf)[corridor.element]
    cuts = MinCuts(corridor.node_count, corridor.tail, corridor.head, problem.clock)
    if cuts.reached(np.isinf(capacity), corridor.source)[corridor.target]:
        return None
    near = cuts.source_side(capacity, corridor.source, corridor.target)
    return unique(corridor.element[near[corridor.tail] & ~near[corridor.head]])

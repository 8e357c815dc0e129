"""The exact program for bounded degree, of Chechik and others.

On a best route, two nodes with a common neighbour are at most Δ + 1 links apart. So a step need
only be charged for the listeners that the last Δ + 1 nodes lack. The paper fills its table by
count of links; taking the suffixes cheapest first gives the same least entry without that index.
"""

import heapq
import math

import numpy as np

from pathproof.engine.pay_once.heuristics import plain_tree
from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import flags_at, ints
from pathproof.support.errors import InputError

MOST_SUFFIXES = 1_000_000
_MOST_ENTRIES = 30_000_000

_Suffix = tuple[int, ...]


def suffix(problem: LabelProblem, incumbent: TreeIncumbent, clock: Clock, _seed: int) -> None:
    heard_by = problem.labels.on_nodes
    around = [frozenset(heard_by[node].tolist()) for node in range(len(heard_by))]
    length = int(heard_by.sizes.max())
    start: _Suffix = (problem.root,)
    target = int(problem.terminals[-1])
    best: dict[_Suffix, tuple[int, _Suffix]] = {start: (0, ())}
    queue, entries = [(0, start)], 0
    while (last := heapq.heappop(queue))[1][-1] != target:
        cost, nodes = last
        if cost > best[nodes][0]:
            continue
        clock.stop_if_expired()
        heard = frozenset().union(*(around[node] for node in nodes))
        for node in sorted(around[nodes[-1]].difference(nodes)):
            longer, total = (*nodes, node)[-length:], cost + len(around[node] - heard)
            if total < best.get(longer, (math.inf,))[0]:
                best[longer], entries = (total, nodes), entries + len(longer)
                heapq.heappush(queue, (total, longer))
        if len(best) > MOST_SUFFIXES or entries > _MOST_ENTRIES:
            raise InputError(
                f"the method suffix would not fit in memory: with a degree of {length - 1:,} it has passed "
                f"{len(best):,} suffixes; use the default method"
            )
    route, nodes = [], last[1]
    while nodes:
        route.append(nodes[-1])
        nodes = best[nodes][1]
    tree = plain_tree(problem, problem.usable & flags_at(ints(route), len(around))[problem.ways.head])
    assert tree is not None
    incumbent.offer(tree)
    incumbent.prove(np.inf)

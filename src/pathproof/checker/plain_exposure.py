"""The least exposed route between two nodes, by a best-first search that forgets listeners in time.

Take a best route with the fewest links. If it is heard by one node twice, it could pass through that node
instead. That would expose the listener's other neighbours, and hide the nodes skipped, apart from the first
and the last. So those weigh less than these neighbours, and after that much the listener can be forgotten.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count

from pathproof.checker.findings import OutOfBudget

_MOST_COMPARISONS = 20_000_000


def exposure_below(
    bound: float,
    ends: tuple[int, int],
    graph: tuple[Sequence[set[int]], Sequence[set[int]]],
    weights: Sequence[float],
    may_forget: Sequence[bool],
    tick: Callable[[], None],
) -> float | None:
    """Some route's exposure is at most the number returned, if any is below the bound.

    `graph` has the nodes that each leads to, and those that hear it. A listener may be forgotten only if it
    could be passed through between any two of its neighbours.
    """
    (leads_to, heard_by), scale = graph, max(Fraction(each).denominator for each in weights)
    weight, limit = [int(Fraction(each) * scale) for each in weights], math.ceil(Fraction(bound) * scale)
    lives: list[float] = []
    for node, listeners in enumerate(heard_by):
        around = sorted(weight[each] for each in listeners - {node})
        lives.append(sum(around[2:]) if may_forget[node] else math.inf)
    paid, order, work = heard_by[ends[0]] | heard_by[ends[1]], count(), 0
    # For each listener: the weight skipped since it last heard, and how many steps ago that was.
    start = sum(weight[each] for each in paid), 0, next(order), ends[0], dict[int, tuple[int, int]]()
    queue, settled = [start], [list[tuple[int, int, set[int]]]() for _ in weights]
    while queue and queue[0][0] < limit:
        cost, hops, _, node, live = heapq.heappop(queue)
        if node == ends[1]:
            return cost / scale
        tick()
        if (work := work + 20 + len(settled[node])) > _MOST_COMPARISONS:
            raise OutOfBudget
        known = set(live)
        if any(
            (other + sum(weight[each] for each in known - its), links) <= (cost, hops)
            for other, links, its in settled[node]
        ):
            continue
        settled[node].append((cost, hops, known))
        aged = {
            each: (skipped + weight[node] * (steps >= 2), steps + 1)
            for each, (skipped, steps) in live.items()
        }
        kept = {each: age for each, age in aged.items() if age[1] < 2 or age[0] < lives[each]}
        for head in leads_to[node]:
            heard = heard_by[head] - paid
            if (longer := cost + sum(weight[each] for each in heard if each not in live)) < limit:
                heapq.heappush(
                    queue, (longer, hops + 1, next(order), head, kept | dict.fromkeys(heard, (0, 0)))
                )
    return None

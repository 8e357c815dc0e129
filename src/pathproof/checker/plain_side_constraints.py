"""Routes that keep further limits besides their length, in plain code."""

import heapq
import math
import operator
from collections.abc import Callable, Collection, Sequence

from pathproof.checker.findings import are_whole
from pathproof.posing.measures.measure import Trip
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import ints

# Sums that are added up in another order may differ by this fraction of their limit.
_ROUNDING = 1e-12


def keeps_limits(
    question: PosedQuestion, nodes: Sequence[int], links: Sequence[int], leeway: float = _ROUNDING
) -> bool:
    if not question.side_constraints:
        return True
    if len(set(nodes)) < len(nodes):  # a loop could make up a total that must be reached
        return False
    ways = [
        2 * link + (question.network.sources[link] != tail) for link, tail in zip(links, nodes, strict=False)
    ]
    trip = Trip(ints(ways), ints(nodes))
    for row in question.side_constraints:
        # A limit on a least or greatest value is a count, which is exact, and often just on its limit.
        total = math.fsum(values := row.total.values(trip.nodes, trip.ways).tolist())
        if total > row.most + (0 if are_whole(values, total) else leeway * abs(row.most)):
            return False
    return True


def good_route(
    question: PosedQuestion,
    ends: tuple[int, int],
    limit: float,
    gone: tuple[Collection[int], Collection[int]],
    tick: Callable[[], None],
) -> list[int] | None:
    """The links of a route that avoids these nodes and links and surely keeps every limit, if there is one.

    Where totals only grow, a partial route is dropped if an earlier one to its node used no more of anything.
    """
    network, rows = question.network, question.side_constraints
    growing = [row for row in rows if row.only_grows]
    steps: list[list[tuple[int, int, float]]] = [[] for _ in network.node_ids]
    steps_in: list[list[tuple[int, float]]] = [[] for _ in network.node_ids]
    for link, couple in enumerate(zip(network.sources.tolist(), network.targets.tolist(), strict=True)):
        for side, lengths in enumerate((question.lengths.forward, question.lengths.backward)):
            if lengths[link] < math.inf and link not in gone[1] and not any(end in gone[0] for end in couple):
                steps[couple[side]].append((couple[1 - side], 2 * link + side, float(lengths[link])))
                steps_in[couple[1 - side]].append((couple[side], float(lengths[link])))
    remaining, frontier = dict[int, float](), [(0.0, ends[1])]
    while frontier:
        distance, node = heapq.heappop(frontier)
        if node not in remaining:
            remaining[node] = distance
            for tail, length in steps_in[node]:
                if tail not in remaining:
                    heapq.heappush(frontier, (distance + length, tail))
    start = tuple(row.total.at(ends[0]) for row in growing)
    queue, seen = [(0.0, start, [ends[0]], list[int]())], [list[tuple[float, ...]]() for _ in steps]
    while queue:
        tick()
        length, used, nodes, links = heapq.heappop(queue)
        if nodes[-1] == ends[1]:
            if keeps_limits(question, nodes, links, -_ROUNDING):
                return links
        elif len(growing) < len(rows) or not any(
            all(map(operator.le, other, used)) for other in seen[nodes[-1]]
        ):
            seen[nodes[-1]].append(used)
            for head, way, own in steps[nodes[-1]]:
                more = tuple(
                    amount
                    + row.total.at(head)
                    + (0 if row.total.ways is None else float(row.total.ways[way]))
                    for amount, row in zip(used, growing, strict=True)
                )
                is_within = all(amount <= row.most for amount, row in zip(more, growing, strict=True))
                if is_within and head not in nodes and length + own + remaining.get(head, math.inf) <= limit:
                    heapq.heappush(queue, (length + own, more, [*nodes, head], [*links, way // 2]))
    return None

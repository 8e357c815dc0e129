"""The peer: lazy covering for node cuts, as one would write it in plain Python with SciPy.

Like pathproof, it finds several disjoint short routes for each pair in each round, and searches
only where a short enough route can still run.
"""

import heapq
import math

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from pathproof import Network

Neighbours = list[list[tuple[int, float]]]


def plain_cut(network: Network, pairs: list[tuple[str, str]], threshold: float) -> int:
    """The size of the smallest cut of an undirected network with the link attribute `length`."""
    neighbours: Neighbours = [[] for _ in network.node_ids]
    columns = (network.sources, network.targets, network.link_attributes["length"])
    for one, other, length in zip(*(column.tolist() for column in columns), strict=True):
        neighbours[one].append((other, length))
        neighbours[other].append((one, length))
    limit = threshold * (1 + 1e-9)
    ends = [(network.find(source), network.find(target)) for source, target in pairs]
    protected = {node for pair in ends for node in pair}
    remaining = {target: _distances(neighbours, target, limit) for _, target in ends}

    rows: list[list[int]] = []
    cut: set[int] = set()
    while True:
        known = len(rows)
        for source, target in ends:
            avoided = set(cut)
            while route := _short_route(neighbours, source, target, remaining[target], limit, avoided):
                rows.append([node for node in route if node not in protected])
                if not rows[-1]:
                    raise ValueError("a short route cannot be broken")
                avoided.update(rows[-1])
        if len(rows) == known:
            return len(cut)
        cut = _smallest_cover(rows)


def _distances(neighbours: Neighbours, centre: int, limit: float) -> dict[int, float]:
    settled: dict[int, float] = {}
    queue = [(0.0, centre)]
    while queue:
        distance, node = heapq.heappop(queue)
        if node not in settled:
            settled[node] = distance
            for other, length in neighbours[node]:
                if other not in settled and distance + length <= limit:
                    heapq.heappush(queue, (distance + length, other))
    return settled


def _short_route(
    neighbours: Neighbours,
    source: int,
    target: int,
    remaining: dict[int, float],
    limit: float,
    avoided: set[int],
) -> list[int]:
    """A* search; empty if no route is within the limit."""
    reached, previous = {source: 0.0}, {}
    queue = [(0.0, 0.0, source)]
    while queue:
        _, distance, node = heapq.heappop(queue)
        if node == target:
            route = [target]
            while route[-1] != source:
                route.append(previous[route[-1]])
            return route
        if distance > reached[node]:
            continue
        for other, length in neighbours[node]:
            total = distance + length
            estimate = total + remaining.get(other, math.inf)
            if estimate <= limit and other not in avoided and total < reached.get(other, math.inf):
                reached[other], previous[other] = total, node
                heapq.heappush(queue, (estimate, total, other))
    return []


def _smallest_cover(rows: list[list[int]]) -> set[int]:
    nodes, columns = np.unique(np.concatenate(rows), return_inverse=True)
    matrix = csr_array((np.ones(len(columns)), columns, np.cumsum([0, *map(len, rows)])))
    ones = np.ones(len(nodes))
    found = milp(ones, constraints=LinearConstraint(matrix, lb=1), integrality=ones, bounds=Bounds(0, 1))
    return set(nodes[found.x > 0.5].tolist())

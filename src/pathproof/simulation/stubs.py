"""The nodes that no route needs to pass, whatever one element fails, such as dual-homed access routers."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.support.arrays import BoolArray, FloatArray, flags_at, ints, where


@dataclass(frozen=True)
class Core:
    graph: RoutedGraph
    """Without the arcs that leave a stub. A stub can still be a target."""
    is_stub: BoolArray


class _Way(NamedTuple):
    """From one node to another, by a link or through a node. Routers prefer the least of these."""

    metric: float
    shortness: float
    through: int
    links: tuple[int, ...]


def core_of(graph: RoutedGraph, of_place: Sets, chance: FloatArray) -> Core:
    """A node with two links is a stub if each way through it loses to two that cannot fail together."""
    is_stub = _candidates(graph)
    for ways in _ways_past(graph, is_stub).values():
        common: set[int] | None = None
        for way in sorted(ways):
            places = [graph.node_count + link for link in way.links]
            if way.through >= 0:
                is_stub[way.through] = False
                places.append(way.through)
            elements = {each for place in places for each in of_place[place].tolist() if chance[each]}
            if not (common := elements if common is None else common & elements):
                break
    return Core(graph.with_arcs(~is_stub[graph.tail]), is_stub)


def _candidates(graph: RoutedGraph) -> BoolArray:
    """Nodes with at most two arcs each way, of which no two are neighbours."""
    is_small = (np.diff(graph.first_out) <= 2) & (graph.arcs_in.sizes <= 2)
    is_inner = is_small[graph.tail] & is_small[graph.head]
    return is_small & ~flags_at(ints([graph.tail[is_inner], graph.head[is_inner]]).ravel(), graph.node_count)


def _ways_past(graph: RoutedGraph, is_stub: BoolArray) -> dict[tuple[int, int], list[_Way]]:
    """By the two nodes that a candidate joins: all their ways of one arc, or of two through a candidate."""
    tail, head, link, metric, length = (
        each.tolist() for each in (graph.tail, graph.head, graph.link, graph.metric, graph.length)
    )
    ways, first_out = defaultdict[tuple[int, int], list[_Way]](list), graph.first_out.tolist()
    for arc in where((is_stub & graph.carries_transit)[graph.head]).tolist():
        for on in range(first_out[head[arc]], first_out[head[arc] + 1]):
            if head[on] != tail[arc]:
                way = _Way(
                    metric[arc] + metric[on], -length[arc] - length[on], head[arc], (link[arc], link[on])
                )
                ways[tail[arc], head[on]].append(way)
    for arc in where(~is_stub[graph.tail] & ~is_stub[graph.head]).tolist():
        if (ends := (tail[arc], head[arc])) in ways:
            ways[ends].append(_Way(metric[arc], -length[arc], -1, (link[arc],)))
    return ways

"""The nodes that no route needs to pass, whatever one element fails, such as dual-homed access routers."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, where

_AT_ROOT, _NO_WAY = -1, -2
# A failure of one target's link is judged for all of its site.
_MOST_AT_A_SITE = 16


@dataclass(frozen=True)
class Core:
    graph: RoutedGraph
    """Without the arcs that leave a stub. A stub can still be a target."""
    is_stub: BoolArray
    site_of: IntArray
    """By node. The targets of a site are reached from its two `roots`, of which the second may be -1."""
    roots: IntArray
    ways_in: IntArray
    """For each node, the arc from each root."""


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
    return Core(graph.with_arcs(~is_stub[graph.tail]), is_stub, *_sites(graph, is_stub))


def _sites(graph: RoutedGraph, is_stub: BoolArray) -> tuple[IntArray, IntArray, IntArray]:
    """The stubs that hang on the same two nodes are a site, with those two. Any other node is its own."""
    count, tail = graph.node_count, graph.tail.tolist()
    site_of, ways_in = np.full(count, -1, np.int32), np.tile(ints([_AT_ROOT, _NO_WAY]), (count, 1))
    hanging, roots = defaultdict[tuple[int, ...], list[int]](list), list[tuple[int, ...]]()
    is_reached = (
        is_stub & (graph.arcs_in.sizes > 0) & (graph.arcs_in.hits(~graph.carries_transit[graph.tail]) == 0)
    )
    for node in where(is_reached).tolist():
        arcs = sorted(graph.arcs_in[node].tolist(), key=tail.__getitem__)
        ways_in[node] = [*arcs, _NO_WAY][:2]
        hanging[(*map(tail.__getitem__, arcs), -1)[:2]].append(node)
    for ends, nodes in hanging.items():
        for root, ways in zip(ends, ((_AT_ROOT, _NO_WAY), (_NO_WAY, _AT_ROOT)), strict=True):
            if root >= 0 and site_of[root] < 0:
                site_of[root], ways_in[root] = len(roots), ways
        for start in range(0, len(nodes), _MOST_AT_A_SITE):
            site_of[nodes[start : start + _MOST_AT_A_SITE]] = len(roots)
            roots.append(ends)
    alone = where(site_of < 0)
    site_of[alone] = len(roots) + np.arange(len(alone))
    own = np.column_stack([alone, np.full(len(alone), -1)])
    return site_of, ints(np.concatenate([np.reshape(roots, (-1, 2)), own])), ways_in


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

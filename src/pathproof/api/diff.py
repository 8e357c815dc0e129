"""The function `diff`."""

from collections.abc import Sequence

import numpy as np

from pathproof.model.measured import Measured
from pathproof.model.network import Network, require_network
from pathproof.model.result import links_of, names_of
from pathproof.posing.language.formula import Given
from pathproof.posing.pair_list import PairsGiven, TrafficGiven
from pathproof.questions.diff import effects
from pathproof.questions.diff.matching import Matching
from pathproof.questions.diff.result import Altered, Difference
from pathproof.support.arrays import IntArray, ints
from pathproof.support.errors import InputError
from pathproof.support.frozen import FrozenDict


def diff(
    old: Network,
    new: Network,
    pairs: PairsGiven | None = None,
    *,
    demands: bool = False,
    all_pairs: bool = False,
    pairs_where: Given | None = None,
    pair_ends: Sequence[str] | None = None,
    threshold: float | None = None,
    stretch: float | None = None,
    margin: float | None = None,
    length: Given | None = None,
    loss: Given | None = None,
    routing: Given | None = None,
    traffic: TrafficGiven | None = None,
    volume: Given | None = None,
    both_ways: bool = False,
    scale: float | None = None,
    capacity: Given | None = None,
    max_utilization: float | None = None,
    unit: str | None = None,
) -> Difference:
    """The nodes and links that were added, removed or changed, whatever the order of their records.

    With pairs, as in `whatif`, it also lists those whose length moved. With traffic and a capacity, as in
    `utilization`, it lists the links that filled. Both are with nothing down.

    Examples:
        >>> old = Network("abc", [0, 1], [1, 2], link_attributes={"ms": [1, 2]})
        >>> new = Network("cba", [0, 1], [1, 2], link_attributes={"ms": [5, 1]})
        >>> dict(diff(old, new).changed[0].attributes)
        {'ms': (2.0, 5.0)}
    """
    given = dict(locals())
    for network in (old, new):
        require_network(network)
    if old.directed != new.directed:
        raise InputError("only one of the networks has one-way links; give --two-way or --directed")
    matching, basis = Matching(old, new), effects.Basis()
    altered = {link: own for link in matching.links if (own := matching.link_changes(link))}
    changed = [
        Altered("node", new.node_ids[node], None, FrozenDict(own))
        for node in matching.nodes
        if (own := matching.node_changes(node))
    ]
    changed += (
        Altered("link", None, link, FrozenDict(altered[link.index]))
        for link in links_of(new, ints(list(altered)))
    )
    nodes_added, nodes_removed = _unmatched(matching.nodes, old.node_count, new.node_count)
    links_added, links_removed = _unmatched(matching.links, old.link_count, new.link_count)
    names = [names_of(each, ints(np.arange(each.node_count))) for each in (old, new)]
    moved, filled = effects.moved(matching, given, basis), effects.filled(matching, given, basis)
    found = Difference(
        value=len(changed) + sum(map(len, (nodes_added, nodes_removed, links_added, links_removed))),
        nodes_added=tuple(new.node_ids[node] for node in nodes_added),
        nodes_removed=tuple(old.node_ids[node] for node in nodes_removed),
        links_added=links_of(new, links_added),
        links_removed=links_of(old, links_removed),
        changed=tuple(changed),
        moved=moved,
        filled=filled,
        names=FrozenDict({**names[0], **names[1]}),
        notes=tuple(dict.fromkeys(basis.notes)),
        caveats=tuple(dict.fromkeys(basis.caveats)),
        query=FrozenDict(basis.query),
        unit=None if moved is None else Measured.of(given, new.origin).unit or None,
    )
    vars(found)["_network"] = new
    return found


def _unmatched(matched: dict[int, int], old_count: int, new_count: int) -> tuple[IntArray, IntArray]:
    """The new ones, and the old."""
    added = np.setdiff1d(np.arange(new_count), list(matched))
    return ints(added), ints(np.setdiff1d(np.arange(old_count), list(matched.values())))

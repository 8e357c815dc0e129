"""Finding the facts of routes, walks and trees."""

from collections.abc import Iterable, Iterator

import numpy as np

from pathproof.checker.proofs.flows import Flows
from pathproof.engine.search.min_cut import MinCuts
from pathproof.engine.solver.clock import Clock
from pathproof.model.proof import Fact
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, where

_VIOLATION, _NESTED_CUTS, _MOST_CUTS, _FEW_WAYS = 1e-3, 5, 60, 40_000
# Among cuts of equal share, this makes one with fewer ways the least.
_CREEP = 1e-6


class FlowFinder:
    def __init__(self, flows: Flows, clock: Clock) -> None:
        self._flows, self._clock = flows, clock
        self._ways = where(flows.upper[: flows.first_node] > 0)
        ends = flows.tail[self._ways], flows.head[self._ways]
        self._whole = [MinCuts(flows.count, *each, clock) for each in (ends, ends[::-1])]

    def first(self) -> tuple[Iterable[Fact], Iterable[Fact]]:
        flows, shape = self._flows, self._flows.shape
        nodes = where(flows.upper[flows.first_node : flows.first_travel] > 0).tolist()
        kinds = "enters", *(("balances", "visits") if shape.kind == "walk" else ("leaves",))
        own: list[tuple[str, tuple[int, ...]]] = [(kind, (node,)) for node in nodes for kind in kinds]
        own += [("limit", (place,)) for place in range(len(shape.limits))]
        own += [("differs", (place,)) for place in range(len(shape.listed))] + [("precedes", (0,))]
        if shape.kind != "route" and len(flows.tail) <= _FEW_WAYS:
            # These are needed nearly everywhere, and would otherwise take a round for each step outwards.
            everywhere = np.zeros(flows.width)
            everywhere[: flows.first_travel] = flows.upper[: flows.first_travel]
            own += [*self._local(everywhere), *self._of_labels(everywhere)]
        for place, total in enumerate(flows.totals):
            if total.labels:
                own += [("lacks", (place, label)) for label in where(total.labels.weight < 0).tolist()]
        return (Fact(kind, (copy, *numbers)) for copy in range(shape.copies) for kind, numbers in own), ()

    def is_decisive(self, columns: IntArray) -> BoolArray:
        return columns % self._flows.width >= self._flows.first_node

    def broken(self, values: FloatArray) -> Iterator[Fact]:
        flows, shape = self._flows, self._flows.shape
        copies = values.reshape(shape.copies, flows.width)
        for copy, own in enumerate(copies):
            found = [
                *self._local(own),
                *self._of_labels(own),
                *(list(self._terminal_cuts(own)) or self._cuts(own)),
            ]
            yield from (Fact(kind, (copy, *numbers)) for kind, numbers in found)
        if shape.copies > 1:
            uses = copies.sum(axis=0)
            uses[: flows.first_node : 2] += uses[1 : flows.first_node : 2]
            yield from (Fact("apart", (column,)) for column in where(uses > 1 + 1e-6).tolist())

    def _local(self, own: FloatArray) -> Iterator[tuple[str, tuple[int, ...]]]:
        flows = self._flows
        used = where(own[: flows.first_node] > 1e-6)
        both_ways = own[used] + own[used ^ 1]
        for ends, others in ((flows.tail, flows.head), (flows.head, flows.tail)):
            short = used[both_ways > own[flows.first_node + ends[used]] + 1e-6]
            yield from (
                ("joins", couple) for couple in zip(ends[short].tolist(), others[short].tolist(), strict=True)
            )
        if flows.shape.kind == "walk":
            yield from (
                ("travels", (way,))
                for way in used[own[used] > own[flows.first_travel + used] + 1e-6].tolist()
            )

    def _of_labels(self, own: FloatArray) -> Iterator[tuple[str, tuple[int, ...]]]:
        flows, kind = self._flows, self._flows.shape.kind
        nodes = where(own[flows.first_node : flows.first_travel] > 1e-6)
        for place, total in enumerate(flows.totals):
            if not (labels := total.labels):
                continue
            touched, met = own[flows.first_labels[place] :], labels.on_nodes.take(nodes)
            for at in where(own[flows.first_node + nodes[met.owners]] > touched[met.items] + 1e-6).tolist():
                yield "touches", (place, int(met.items[at]), int(nodes[met.owners[at]]))
            ways = where(own[flows.first_travel * (kind == "walk") :][: flows.first_node] > 1e-6)
            met = labels.on_links.take(ways >> 1)
            for way, label in zip(ways[met.owners].tolist(), met.items.tolist(), strict=True):
                if touched[label] < 1 - 1e-6:
                    yield "touches", (place, label, int(flows.head[way]), 0)
                    yield (
                        ("carries", (place, label, way))
                        if kind == "walk"
                        else ("touches", (place, label, int(flows.tail[way]), 1))
                    )

    def _terminal_cuts(self, own: FloatArray) -> Iterator[tuple[str, tuple[int, ...]]]:
        """For each terminal that too little reaches: cuts near it, and near the root."""
        flows = self._flows
        tail, head = flows.tail[self._ways], flows.head[self._ways]
        for terminal in set(flows.shape.terminals) - {flows.root} if flows.shape.kind != "route" else ():
            capacity = own[self._ways] + _CREEP
            for turn in range(2 * _NESTED_CUTS):
                if turn % 2:
                    inside = ~self._whole[0].source_side(capacity, flows.root, terminal)
                else:
                    inside = self._whole[1].source_side(capacity, terminal, flows.root)
                if (capacity[entering := inside[head] & ~inside[tail]] - _CREEP).sum() > 1 - _VIOLATION:
                    break
                inside[terminal], capacity[entering] = False, 1
                yield "reaches", (terminal, *where(inside).tolist())

    def _cuts(self, own: FloatArray) -> Iterator[tuple[str, tuple[int, ...]]]:
        """Sets of nodes that less enters than some node in them is visited."""
        flows = self._flows
        used, shares = where(own[: flows.first_node] > 1e-9), own[flows.first_node : flows.first_travel]
        tail, head = flows.tail[used], flows.head[used]
        nodes, ends = np.unique(
            np.concatenate([flows.shape.terminals, where(shares > 1e-9), tail, head]), return_inverse=True
        )
        tail, head = np.split(ints(ends[len(ends) - 2 * len(used) :]), 2)
        root, turned_round, found = int(ends[0]), MinCuts(len(nodes), head, tail, self._clock), 0
        is_done = flags_at(ints([root]), len(nodes))
        for node in np.argsort(-shares[nodes], kind="stable").tolist():
            if is_done[node] or (share := shares[nodes[node]]) < _VIOLATION or found >= _MOST_CUTS:
                continue
            capacity = own[used]
            for _ in range(_NESTED_CUTS):
                inside = turned_round.source_side(capacity, node, root)
                if capacity[entering := inside[head] & ~inside[tail]].sum() >= share - _VIOLATION:
                    break
                yield "reaches", (int(nodes[node]), *nodes[inside & (nodes != nodes[node])].tolist())
                is_done, found, capacity = is_done | inside, found + 1, np.where(entering, 1, capacity)
                if not entering.any():
                    break

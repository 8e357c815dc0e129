"""How a statement names its network, and the node, link or user that it is about."""

import hashlib
import json
from collections import defaultdict
from functools import cached_property

from pathproof.model.network import Network
from pathproof.support.errors import InputError
from pathproof.support.text import quoted


class Subjects:
    def __init__(self, network: Network) -> None:
        self._network = network

    @cached_property
    def topology(self) -> str:
        """A digest that leaves out the attributes, so that joining a table keeps statements valid."""
        network = self._network
        ids = network.node_ids
        links = [[ids[source], ids[target]] for source, target in self._ends]
        content = json.dumps([network.directed, sorted(ids), links])
        return f"sha256:{hashlib.sha256(content.encode()).hexdigest()}"

    @cached_property
    def _ends(self) -> list[tuple[int, int]]:
        return list(zip(self._network.sources.tolist(), self._network.targets.tolist(), strict=True))

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {id_: place for place, id_ in enumerate(self._network.node_ids)}

    @cached_property
    def _links_by_ends(self) -> dict[tuple[int, int], list[int]]:
        links = defaultdict(list)
        for link, (source, target) in enumerate(self._ends):
            links[source, target].append(link)
            if not self._network.directed and source != target:
                links[target, source].append(link)
        return dict(links)

    def link_between(self, source: int, target: int) -> int:
        links = self._links_by_ends.get((source, target), [])
        if len(links) != 1:
            ends = " to ".join(quoted(self._network.name(end)) for end in (source, target))
            raise InputError(
                f"{len(links) or 'no'} links lead from {ends}" + ("; give a link's number" if links else "")
            )
        return links[0]

    def is_parallel(self, link: int) -> bool:
        return len(self._links_by_ends[self._ends[link]]) > 1

    def of_link(self, link: int) -> str:
        """By its ends, which outlast changes to the network; only a parallel link needs its number."""
        ends = [self._network.node_ids[end] for end in self._ends[link]]
        return f"link:{link if self.is_parallel(link) else json.dumps(ends, ensure_ascii=False)}"

    def find(self, subject: str, *, is_this_topology: bool) -> tuple[str, int | str] | None:
        """The kind, and a position or a user's name. Only ids count here, never names."""
        kind, _, name = subject.partition(":")
        place: int | str | None = None
        if kind == "user":
            place = name or None
        elif kind == "node":
            place = self._positions.get(name)
        elif kind == "link":
            place = self._find_link(name, is_this_topology)
        return None if place is None else (kind, place)

    def _find_link(self, name: str, is_this_topology: bool) -> int | None:
        try:
            match json.loads(name):
                case int(link) if is_this_topology and 0 <= link < self._network.link_count:
                    return int(link)
                case [str(source), str(target)]:
                    return self.link_between(self._positions[source], self._positions[target])
        except (ValueError, KeyError, RecursionError):
            pass
        return None

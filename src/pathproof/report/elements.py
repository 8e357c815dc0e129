"""The nodes, links, groups and unbuilt links that a page mentions, as it numbers and names them."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from pathproof.model.network import Network
from pathproof.model.result import Failed, LinkLike, links_of
from pathproof.posing.failures import Failures
from pathproof.support.arrays import IntArray, ints
from pathproof.support.text import printable

_UUID = re.compile(r"\b([0-9a-f]{8})(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b", re.IGNORECASE)


def node_name(network: Network, id_: str) -> str:
    return printable(network.name(network.find(id_)))


def link_name(network: Network, link: LinkLike) -> str:
    dash = "\N{RIGHTWARDS ARROW}" if network.directed else "\N{EN DASH}"
    own = "" if link.id in (None, str(link.index)) else f" [{printable(link.id or '')}]"
    return f"{node_name(network, link.source)} {dash} {node_name(network, link.target)}{own}"


def shortened(label: str) -> str:
    """For the first page. The tables keep ids whole, for filtering and saving."""
    return _UUID.sub("\\1\N{HORIZONTAL ELLIPSIS}", label)


class Elements:
    """Nodes and links have the numbers of their places. Groups and all else follow."""

    def __init__(self, network: Network, failures: Failures | None = None) -> None:
        self._network, self._others = network, list[dict[str, Any]]()
        self._place_count, self._groups = network.node_count + network.link_count, dict[str, int]()
        self._link_counts = Counter(map(self._key, network.sources.tolist(), network.targets.tolist()))
        self.of_question = ints([]) if failures is None else self.numbers_of(failures)
        """The number of each element of the `failures`, which ascends."""

    def numbers_of(self, failures: Failures) -> IntArray:
        first, names = failures.first_group, failures.groups.names if failures.groups else ()
        groups = [self.group(name, failures.members[first + at].tolist()) for at, name in enumerate(names)]
        return ints(np.concatenate([failures.members.items[:first], groups]))

    def _key(self, source: int, target: int) -> tuple[int, int]:
        return (source, target) if self._network.directed or source < target else (target, source)

    def are_linked(self, link: LinkLike) -> bool:
        """Whether the network has a link between the same ends."""
        return self._key(*map(self._network.find, (link.source, link.target))) in self._link_counts

    def link(self, index: int) -> int:
        return self._network.node_count + index

    def group(self, name: str, places: Iterable[int] = ()) -> int:
        if name not in self._groups:
            self._groups[name] = self.other(f"group {name}", places, group=name)
        return self._groups[name]

    def unbuilt(self, link: LinkLike) -> int:
        """A link that the network does not have, between nodes that it has."""
        ends = [self._network.find(link.source), self._network.find(link.target)]
        return self.other(link_name(self._network, link), ends=ends)

    def other(self, label: str, places: Iterable[int] = (), **more: object) -> int:
        self._others.append({"label": printable(label), "places": list(places), **more})
        return self._place_count + len(self._others) - 1

    def of(self, failed: Failed) -> list[int]:
        groups = list(map(self.group, failed.groups))
        covered = set(self.places(groups))
        own = [*map(self._network.find, failed.nodes), *(self.link(each.index) for each in failed.links)]
        return [*(place for place in own if place not in covered), *groups]

    def in_question(self, failed: Failed) -> IntArray:
        return ints(np.searchsorted(self.of_question, self.of(failed)))

    def places(self, numbers: Iterable[int]) -> list[int]:
        count = self._place_count
        return [
            place
            for each in numbers
            for place in ([each] if each < count else self._others[each - count]["places"])
        ]

    def label(self, number: int) -> str:
        network = self._network
        if number >= self._place_count:
            return str(self._others[number - self._place_count]["label"])
        if number < network.node_count:
            return printable(network.name(number))
        link = links_of(network, ints([number - network.node_count]))[0]
        ends = self._key(int(network.sources[link.index]), int(network.targets[link.index]))
        is_ambiguous = self._link_counts[ends] > 1 and link.id in (None, str(link.index))
        return link_name(network, link) + (f" (link {link.index})" if is_ambiguous else "")

    def drawn(self, number: int) -> dict[str, Any]:
        places, count = self.places([number]), self._network.node_count
        own = self._others[number - self._place_count] if number >= self._place_count else {}
        return {
            **{name: value for name, value in own.items() if name != "places"},
            "label": self.label(number),
            "nodes": [place for place in places if place < count],
            "links": [place - count for place in places if place >= count],
        }

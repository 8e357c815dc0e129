"""The nodes, links and groups that may fail, as the report numbers and names them."""

import re
from collections import Counter
from typing import Any

from pathproof.model.network import Network
from pathproof.model.result import Failed, LinkLike, links_of
from pathproof.posing.failures import Failures
from pathproof.support.arrays import ints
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
    def __init__(self, failures: Failures) -> None:
        self._failures, self._network = failures, failures.network
        self._first_link = self._network.node_count if "nodes" in failures.kinds else 0
        names = failures.groups.names if failures.groups else ()
        self._groups = {name: failures.first_group + place for place, name in enumerate(names)}
        ends = zip(self._network.sources.tolist(), self._network.targets.tolist(), strict=True)
        self._parallel = _repeated([each if self._network.directed else frozenset(each) for each in ends])

    def of(self, failed: Failed) -> list[int]:
        groups, network = [self._groups[name] for name in failed.groups], self._network
        covered = {place for each in groups for place in self._failures.members[each].tolist()}
        nodes = [node for node in map(network.find, failed.nodes) if node not in covered]
        links = [link.index for link in failed.links if network.node_count + link.index not in covered]
        return [*nodes, *(self._first_link + link for link in links), *groups]

    def of_item(self, kind: str, item: Any) -> int:
        if kind == "nodes":
            return self._network.find(item)
        return self._groups[item] if kind == "groups" else self._first_link + int(item.index)

    def label(self, element: int) -> str:
        if element >= self._failures.first_group:
            return f"group {printable(self._failures.group_names(ints([element]))[0])}"
        if element < self._first_link:
            return printable(self._network.name(element))
        link = links_of(self._network, ints([element - self._first_link]))[0]
        is_ambiguous = link.index in self._parallel and link.id in (None, str(link.index))
        return link_name(self._network, link) + (f" (link {link.index})" if is_ambiguous else "")

    def drawn(self, element: int) -> dict[str, Any]:
        places, count = self._failures.members[element].tolist(), self._network.node_count
        return {
            "label": self.label(element),
            "nodes": [place for place in places if place < count],
            "links": [place - count for place in places if place >= count],
        }


def _repeated(keys: list[Any]) -> set[int]:
    counts = Counter(keys)
    return {place for place, key in enumerate(keys) if counts[key] > 1}

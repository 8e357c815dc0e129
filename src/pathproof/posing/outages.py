"""What is already out of service: `--down` and `--down-link`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from pathproof.model.columns import as_text
from pathproof.model.link_ids import id_titles
from pathproof.model.network import Network, match_node
from pathproof.model.result import Failed, Link, links_of
from pathproof.posing import parts
from pathproof.posing.risk_groups import RiskGroups
from pathproof.support.arrays import BoolArray, IntArray, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import quoted, suggestion

DownGiven: TypeAlias = str | Failed | Link | Iterable[object]
_KINDS = ("node", "link", "group")


@dataclass(frozen=True)
class Outages:
    """`nodes` and `links` are those that were named, and the members of the `groups`."""

    nodes: BoolArray
    links: BoolArray
    groups: tuple[str, ...]
    query: dict[str, Any]

    def unusable_links(self, network: Network) -> BoolArray:
        return self.links | self.nodes[network.sources] | self.nodes[network.targets]


def pose_outages(network: Network, groups: RiskGroups | None, asked: parts.Outages) -> Outages | None:
    names, couples = (
        [name for each in listed(asked.down) for name in _names(network, each)],
        _couples(asked.down_link),
    )
    if not names and not couples:
        return None
    is_down = np.zeros(network.node_count + network.link_count, np.bool_)
    down_groups = []
    for name in names:
        kind, places = _find(network, groups, name)
        is_down[places] = True
        down_groups += [name.removeprefix("group:")] * (kind == "group")
    for couple in couples:
        is_down[network.node_count + _between(network, *couple)] = True
    query = {"down": names or None, "down_link": couples or None}
    return Outages(
        is_down[: network.node_count], is_down[network.node_count :], tuple(dict.fromkeys(down_groups)), query
    )


def listed(given: object) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _names(network: Network, given: Any) -> list[str]:
    """A scenario or an answer stands for its nodes and links, which include the members of its groups."""
    if not isinstance(given, Link) and not (hasattr(given, "nodes") and hasattr(given, "links")):
        return [str(given)]
    nodes, links = ((), [given]) if isinstance(given, Link) else (given.nodes, given.links)
    for link in links:
        if not 0 <= link.index < network.link_count or links_of(network, ints([link.index]))[0] != link:
            raise InputError(
                f"down: this network has no link {link.index} "
                f"from {quoted(link.source)} to {quoted(link.target)}"
            )
    return [*(f"node:{node}" for node in nodes), *(f"index:{link.index}" for link in links)]


def _couples(given: object) -> list[list[str]]:
    couples = listed(given)
    if not all(isinstance(each, list | tuple) and len(each) == 2 for each in couples):
        raise InputError(f"down_link must be a list such as [('a', 'b')], not {quoted(given)}")
    return [list(map(str, couple)) for couple in couples]


def _between(network: Network, one: str, other: str) -> IntArray:
    try:
        ends = network.find(one), network.find(other)
    except InputError as error:
        raise InputError(f"--down-link: {error}") from None
    there, back = ((network.sources == tail) & (network.targets == head) for tail, head in (ends, ends[::-1]))
    if not (there | back).any():
        raise InputError(f"--down-link: no link joins {quoted(one)} and {quoted(other)}")
    return where(there | back)


def _find(network: Network, groups: RiskGroups | None, name: str) -> tuple[str, IntArray]:
    """Its kind and its places. A prefix such as link: says which kind is meant."""
    prefix, _, bare = name.partition(":")
    found = _matches(network, groups, name, _KINDS)
    if not found and prefix in _KINDS:
        found = _matches(network, groups, bare, (prefix,))
    if (
        not found
        and prefix == "index"
        and bare.isdecimal()
        and len(bare) < 12
        and int(bare) < network.link_count
    ):
        return "link", ints([network.node_count + int(bare)])
    if len(found) > 1:
        choices = " or ".join(quoted(f"{kind}:{name}") for kind in found)
        raise InputError(f"--down {quoted(name)} is ambiguous; write {choices}")
    if not found:
        known = [*map(network.name, range(network.node_count)), *(groups.names if groups else ())]
        known += [id_ for ids in _link_ids(network) for id_ in ids if id_]
        hint = suggestion(name, known) or ("" if groups else "; a group needs --group, as in --group srlg")
        raise InputError(f"--down {quoted(name)} names no node, link or group{hint}")
    return found.popitem()


def _matches(
    network: Network, groups: RiskGroups | None, name: str, kinds: tuple[str, ...]
) -> dict[str, IntArray]:
    found = {}
    if "node" in kinds and (node := match_node(network, name)) is not None:
        found["node"] = ints([node])
    if "link" in kinds:
        own_ids = _link_ids(network)
        links = sorted({link for ids in own_ids for link, id_ in enumerate(ids) if id_ == name})
        if len({frozenset((network.sources[link], network.targets[link])) for link in links}) > 1:
            raise InputError(
                f"--down {quoted(name)} is ambiguous: {len(links):,} links have that id; use --down-link"
            )
        is_index = kinds == ("link",) and name.isdecimal() and len(name) < 12
        if is_index and not any(id_ and id_.isdecimal() for ids in own_ids for id_ in ids):
            links = [int(name)] * (int(name) < network.link_count)
        if links:
            found["link"] = network.node_count + ints(links)
    if "group" in kinds and groups and name in groups.names:
        found["group"] = groups.members[groups.names.index(name)]
    return found


def _link_ids(network: Network) -> list[list[str | None]]:
    columns = network.link_attributes
    return [as_text(columns[title]).tolist() for title in id_titles(columns)]

"""The areas or levels of a domain, and what its borders announce, from the network's attributes.

A region is what one run of SPF sees: an area of OSPF, or a level of IS-IS. Region 0 is the core: area 0, or
level 2. All of level 1 is one region, since no link of it joins two areas.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from ipaddress import IPv4Network
from typing import NamedTuple

from pathproof.engine.kernels.grouping import components
from pathproof.model import areas
from pathproof.model.assumptions import Caveat
from pathproof.model.columns import Column, as_text, parse_number
from pathproof.model.network import Network
from pathproof.support.arrays import ints
from pathproof.support.errors import InputError
from pathproof.support.text import quoted

CORE = 0
# How many words follow each keyword of `announces`, at least and at most.
_STATEMENTS = {
    "ospf": {
        "default": (2, 2),
        "no-summary": (1, 1),
        "range": (2, 3),
        "virtual-link": (2, 2),
        "filter": (2, 10**6),
    },
    "isis": {"summary": (3, 3), "up": (1, 10**6), "leak": (1, 10**6), "never-attached": (0, 0)},
}


class Summary(NamedTuple):
    """A prefix that a router announces in place of what it covers in a region, and whose rest it drops."""

    border: int
    region: int
    prefix: IPv4Network
    rule: str
    """greatest, least, fixed, or static for one that is never withdrawn."""
    metric: float


class Attachment(NamedTuple):
    """A subnet at a router. That of a link has the link's metric, and goes down with it."""

    node: int
    metric: float = 0
    link: int = -1


@dataclass
class Hierarchy:
    protocol: str
    assumed: dict[str, str]
    names: list[str]
    """Of the regions."""
    regions_of_link: list[tuple[int, ...]]
    regions_of_node: list[set[int]]
    homes: list[tuple[int, ...]] = field(default_factory=list)
    """The regions in which each node's loopback is."""
    loopbacks: list[IPv4Network | None] = field(default_factory=list)
    area_of_node: list[str | None] = field(default_factory=list)
    kinds: dict[int, str] = field(default_factory=dict)
    summaries: list[Summary] = field(default_factory=list)
    subnets: dict[tuple[int, IPv4Network], list[Attachment]] = field(default_factory=dict)
    virtual_links: list[tuple[int, int, int]] = field(default_factory=list)
    """Two routers and the transit area."""
    # By border and the region that it announces into.
    defaults: dict[tuple[int, int], float] = field(default_factory=dict)
    only: dict[tuple[int, int], set[IPv4Network]] = field(default_factory=dict)
    """If it passes on only these prefixes, besides its own summaries."""
    filtered: dict[tuple[int, int], set[IPv4Network]] = field(default_factory=dict)

    @property
    def is_ospf(self) -> bool:
        return self.protocol == "ospf"

    @property
    def borders(self) -> list[int]:
        return [node for node, regions in enumerate(self.regions_of_node) if len(regions) > 1]

    def caveat(self) -> Caveat:
        needed = {
            "range-metric": any(each.rule != "fixed" for each in self.summaries),
            "stub-default": bool(self.defaults),
            "summary": bool(self.summaries),
        }
        meanings = [
            f"{values[self.assumed[name]]} ({name}={self.assumed[name]})"
            for name, values in areas.ASSUMPTIONS[self.protocol].items()
            if needed.get(name, True)
        ]
        across = "areas" if self.is_ospf else "levels"
        return Caveat(
            f"routers forward hop by hop across {across}, and external routes are not modelled. "
            f"It is assumed that {'; that '.join(meanings)}"
        )


def pose_hierarchy(network: Network) -> Hierarchy | None:
    if (words := areas.routed_by(network.link_attributes)) is None:
        return None
    return _Reader(network, words[0], areas.chosen(words[0], words[1:])).read()


def _texts(columns: Mapping[str, Column], title: str, count: int) -> list[str | None]:
    return list(as_text(columns[title]).tolist()) if title in columns else [None] * count


class _Reader:
    def __init__(self, network: Network, protocol: str, assumed: dict[str, str]) -> None:
        self.network, self.is_ospf = network, protocol == "ospf"
        if network.directed:
            raise InputError("areas and levels need links that are two-way; give --two-way")
        if (home := areas.HOMES[protocol]) not in network.node_attributes:
            raise InputError(
                f"the links are those of a domain, but the nodes lack {quoted(home)}; "
                "give their table with --nodes"
            )
        self.numbers = {areas.BACKBONE: CORE} if self.is_ospf else {"2": CORE, "1": 1}
        self.found = Hierarchy(protocol, assumed, [], [], [set() for _ in network.node_ids])
        self.ends = list(zip(network.sources.tolist(), network.targets.tolist(), strict=True))

    def _of_links(self, title: str) -> list[str | None]:
        return _texts(self.network.link_attributes, title, self.network.link_count)

    def _of_nodes(self, title: str) -> list[str | None]:
        return _texts(self.network.node_attributes, title, self.network.node_count)

    def _link(self, link: int) -> str:
        return f"link {link} ({' to '.join(quoted(self.network.name(end)) for end in self.ends[link])})"

    def _regions(self, text: str | None, owner: str) -> tuple[int, ...]:
        names = areas.areas_in(text) if self.is_ospf else areas.levels_in(text)
        if not names:
            wanted = "area such as 1 or 0.0.0.1" if self.is_ospf else "level of 1, 2 or 1+2"
            raise InputError(f"{owner} has no {wanted}{f', but {quoted(text)}' if text else ''}")
        return tuple(sorted(self.numbers.setdefault(name, len(self.numbers)) for name in names))

    def read(self) -> Hierarchy:
        found, network = self.found, self.network
        known: dict[str | None, tuple[int, ...]] = {}
        for link, text in enumerate(self._of_links("area" if self.is_ospf else "level")):
            regions = known.get(text) or known.setdefault(text, self._regions(text, self._link(link)))
            found.regions_of_link.append(regions)
            for end in self.ends[link]:
                found.regions_of_node[end].update(regions)
        homes, loopbacks = self._of_nodes(areas.HOMES[found.protocol]), self._of_nodes("loopback")
        for node, regions_of_node in enumerate(found.regions_of_node):
            name, implied = f"the node {quoted(network.name(node))}", sorted(regions_of_node) or [CORE]
            found.homes.append(
                self._regions(homes[node], name)
                if homes[node] not in (None, areas.AUTO)
                else tuple(implied[: 1 if self.is_ospf else 2])
            )
            regions_of_node.update(found.homes[-1])
            found.loopbacks.append(_prefix(text, name) if (text := loopbacks[node]) else None)
        self._read_areas()
        self._read_subnets()
        for node, text in enumerate(self._of_nodes(areas.ANNOUNCES)):
            for words in filter(None, map(str.split, (text or "").split(";"))):
                try:
                    self._read_statement(node, words)
                except InputError as error:
                    raise InputError(f"{areas.ANNOUNCES} of {quoted(network.name(node))}: {error}") from None
        self._add_what_is_implied()
        self._refuse_what_is_not_modelled()
        found.names = list(self.numbers)
        return found

    def _read_areas(self) -> None:
        found = self.found
        if self.is_ospf:
            for link, text in enumerate(self._of_links("area_kind")):
                kind, region = (text or "").strip().lower(), found.regions_of_link[link][0]
                if kind and (kind not in areas.KINDS or found.kinds.setdefault(region, kind) != kind):
                    raise InputError(
                        f"{self._link(link)} has the area_kind {quoted(text)}, but an area has one of "
                        f"{', '.join(areas.KINDS)}"
                    )
            return
        # Without area addresses, each connected part of level 1 is an area.
        network, given = self.network, self._of_nodes("area")
        inner = ints([link for link, regions in enumerate(found.regions_of_link) if 1 in regions])
        parts = components(network.node_count, network.sources[inner], network.targets[inner]).tolist()
        addresses = {part: address for part, address in zip(parts, given, strict=True) if address}
        found.area_of_node = [addresses.get(part) or f"of {network.name(part)}" for part in parts]

    def _read_subnets(self) -> None:
        found, subnets = self.found, defaultdict[tuple[int, IPv4Network], list[Attachment]](list)
        for node, loopback in enumerate(found.loopbacks):
            for region in found.homes[node] if loopback else ():
                assert loopback
                subnets[region, loopback].append(Attachment(node))
        for link, text in enumerate(self._of_links("subnet")):
            for region in found.regions_of_link[link] if text else ():
                subnets[region, _prefix(str(text), self._link(link))] += [
                    Attachment(end, 0, link) for end in self.ends[link]
                ]
        found.subnets = dict(subnets)

    def _read_statement(self, node: int, words: list[str]) -> None:
        found, (keyword, *rest) = self.found, words
        sizes = {**_STATEMENTS[found.protocol], "network": (3, 3)}
        if keyword not in sizes or not sizes[keyword][0] <= len(rest) <= sizes[keyword][1]:
            raise InputError(f"{quoted(' '.join(words))} is no whole statement of {', '.join(sizes)}")
        if keyword == "never-attached":
            found.defaults[node, 1] = float("inf")
            return
        region = (
            {"up": CORE, "leak": 1}[keyword]
            if keyword in ("up", "leak")
            else self._own_region(node, rest.pop(0))
        )
        if keyword == "default":
            found.defaults[node, region] = _metric(rest[0])
        elif keyword == "no-summary" or (keyword in ("up", "leak") and rest != ["all"]):
            found.only[node, region] = {_prefix(each, keyword) for each in rest if each != "none"}
        elif keyword in ("up", "leak"):
            found.filtered[node, region] = set()
        elif keyword == "filter":
            found.filtered.setdefault((node, region), set()).update(_prefix(each, keyword) for each in rest)
        elif keyword == "network":
            known = found.subnets.setdefault((region, _prefix(rest[0], keyword)), [])
            known[:] = [
                *(each for each in known if each != Attachment(node)),
                Attachment(node, _metric(rest[1])),
            ]
        elif keyword == "range":
            rule = "fixed" if rest[1:] else found.assumed["range-metric"]
            found.summaries.append(
                Summary(node, region, _prefix(rest[0], keyword), rule, _metric([*rest, "0"][1]))
            )
        elif keyword == "summary":
            # It is announced in that level, for what the other has. Level 1 can only originate one.
            rule = "static" if region != CORE else found.assumed["summary"].replace("withdrawn", "fixed")
            rule = rule if 1 - region in found.regions_of_node[node] else "static"
            found.summaries.append(
                Summary(node, 1 - region, _prefix(rest[0], keyword), rule, _metric(rest[1]))
            )
        else:
            self._add_virtual_link(node, self.network.find(rest[0]), region)

    def _own_region(self, node: int, text: str) -> int:
        regions = self._regions(text, "it")
        if len(regions) > 1 or regions[0] not in self.found.regions_of_node[node]:
            raise InputError(f"the router is not in {'area' if self.is_ospf else 'level'} {quoted(text)}")
        return regions[0]

    def _add_virtual_link(self, node: int, other: int, region: int) -> None:
        found = self.found
        if region == CORE or other == node or region not in found.regions_of_node[other]:
            raise InputError("a virtual link needs another router of an area that is not the backbone")
        if (link := (min(node, other), max(node, other), region)) not in found.virtual_links:
            found.virtual_links.append(link)
        for end in (node, other):
            found.regions_of_node[end].add(CORE)

    def _add_what_is_implied(self) -> None:
        found, is_implied = self.found, self.found.assumed["borders"] == "implied"
        for border in found.borders:
            if not self.is_ospf:
                found.defaults.setdefault((border, 1), 0)
                for region in (1,) if is_implied else (CORE, 1):
                    if (border, region) not in found.filtered:
                        found.only.setdefault((border, region), set())
            for region in found.regions_of_node[border] - {CORE} if self.is_ospf and is_implied else ():
                kind = found.kinds.get(region, "normal")
                if kind not in ("normal", "nssa"):
                    found.defaults.setdefault((border, region), 1)
                if kind.startswith("totally"):
                    found.only[border, region] = set()

    def _refuse_what_is_not_modelled(self) -> None:
        lans = self._of_nodes("lan")
        for border in self.found.borders:
            if (lans[border] or "0").lower() not in ("0", "false"):
                raise InputError(
                    f"the LAN {quoted(self.network.name(border))} is in several areas or levels, "
                    "which is not modelled"
                )


def _prefix(text: str, owner: str) -> IPv4Network:
    try:
        return IPv4Network(text.strip())
    except ValueError:
        raise InputError(
            f"{owner} has {quoted(text)}, which is no IPv4 prefix such as 192.0.2.0/28"
        ) from None


def _metric(text: str) -> float:
    if (metric := parse_number(text)) is None or not 0 <= metric <= 2**33 or metric % 1:
        raise InputError(f"{quoted(text)} is no whole metric")
    return metric

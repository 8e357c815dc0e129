"""One network from all the areas or levels of a domain."""

import copy
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from pathproof.formats.routers import choice, isis_names
from pathproof.formats.routers.database import Database, Record
from pathproof.formats.routers.isis_lsps import SYSTEM_ID, split_id
from pathproof.formats.routers.topology import Topology, TwoWayLink
from pathproof.formats.source import Source
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few

# A region's name, and the newest of its records.
Regions = list[tuple[str, list[Record]]]


def ospf_regions(records: list[Record], source: Source) -> Regions:
    by_area = _grouped(records, lambda record: record.part.area)
    if "" in by_area:
        raise by_area[""][0].fault("the heading that names the area of this LSA is missing")
    return [(area, choice.newest(own, source)) for area, own in sorted(by_area.items())]


def isis_regions(records: list[Record], database: Database, source: Source) -> Regions:
    """Each area has a level 1 of its own, though all are headed alike."""
    if unknown := [record for record in records if not record.part.area]:
        raise unknown[0].fault("the heading that names the level of this LSP is missing")
    for listing in _grouped(records, lambda record: f"{id(record.source)} {record.part.area}").values():
        isis_names.unify(listing, database.system_ids)
    _unify_across_listings(records)
    by_level = _grouped(records, lambda record: record.part.area)
    regions = [("2", choice.newest(by_level["2"], source))] if "2" in by_level else []
    return regions + [("1", area) for area in _connected(choice.newest(by_level.get("1", []), source))]


def _grouped(records: list[Record], key: Callable[[Record], str]) -> dict[str, list[Record]]:
    groups = defaultdict[str, list[Record]](list)
    for record in records:
        groups[key(record)].append(record)
    return dict(groups)


def _unify_across_listings(records: list[Record]) -> None:
    """One listing may give a router's system id, and another only its host name."""
    ids = defaultdict[str, set[str]](set)
    for record in records:
        if record.name and not record.is_lan and SYSTEM_ID.fullmatch(record.node):
            ids[record.name].add(record.node)

    def known(node: str) -> str:
        system, suffix = (node, "") if node in ids else (split_id(node)[0], node[-3:])
        return min(ids[system]) + suffix if len(ids.get(system, ())) == 1 else node

    for record in records:
        record.node = known(record.node)
        for link in (*record.adjacencies, *record.details):
            link.neighbour = known(link.neighbour)


def _connected(records: list[Record]) -> list[list[Record]]:
    mentions = defaultdict[str, set[str]](set)
    for record in records:
        for link in record.adjacencies:
            mentions[record.node].add(link.neighbour)
            mentions[link.neighbour].add(record.node)
    first_of: dict[str, str] = {}
    for record in records:
        waiting = [] if record.node in first_of else [record.node]
        while waiting:
            if (node := waiting.pop()) not in first_of:
                first_of[node] = record.node
                waiting += mentions[node]
    parts = _grouped(records, lambda record: first_of[record.node]).values()
    return [part for part in parts if any(not (each.piece or each.is_aged_out) for each in part)]


def joined(regions: list[tuple[str, Topology]], *, is_ospf: bool) -> Topology:
    """Each link names its region. One that is in both levels is one link, and a virtual link is none."""
    whole = copy.copy(regions[0][1])
    whole.nodes, whole.links = {}, []
    overloaded = defaultdict[str, set[bool]](set)
    for name, region in regions:
        for id_, node in region.nodes.items():
            known = whole.nodes.setdefault(id_, node)
            overloaded[id_].add(bool(node.record.overloaded_in))
            known.name = known.name or node.name
            known.record.overloaded_in += node.record.overloaded_in if known is not node else ()
        whole.links += [
            link._replace(there=replace(link.there, region=name), back=replace(link.back, region=name))
            for link in region.links
            if not link.there.is_virtual
        ]
    if partly := [whole.called(id_) for id_, bits in overloaded.items() if len(bits) > 1]:
        whole.source.warn(
            "overload is set in only one area or level, and is taken for all, at "
            f"{first_few(partly, len(partly))}"
        )
    if not is_ospf:
        _merge_levels(whole)
    return whole


def _merge_levels(whole: Topology) -> None:
    between, on_lan = (
        defaultdict[frozenset[str], list[TwoWayLink]](list),
        defaultdict[tuple[str, str], set[str]](set),
    )
    for link in whole.links:
        between[frozenset(link[:2])].append(link)
        if whole.nodes[link.target].record.is_lan:
            on_lan[link.target, link.there.region].add(link.source)
    lans = [{lan: routers for (lan, level), routers in on_lan.items() if level == each} for each in "12"]
    for lan, routers in lans[0].items():
        if lan in lans[1] or any(len(routers & others) > 1 for others in lans[1].values()):
            raise InputError(
                f"{whole.source.name}: the LAN {whole.called(lan)} seems to be in both levels, which is not "
                "modelled. Read each level alone, with --level 1 or --level 2"
            )
    links, guessed = [], 0
    for own in between.values():
        first, second = ([each for each in own if each.there.region == level] for level in "12")
        for link in first:
            turned = [
                each if each.source == link.source else TwoWayLink(*each[1::-1], each.back, each.there)
                for each in second
            ]
            same = [
                at
                for at, each in enumerate(turned)
                if None in (each.there.local, link.there.local) or each.there.local == link.there.local
            ]
            same.sort(
                key=lambda at: (
                    turned[at].there.local != link.there.local,
                    turned[at].there.metric != link.there.metric,
                )
            )
            if same:
                guessed += link.there.local is None and len(own) > 2
                del second[same[0]]
                for way, upper in zip(link[2:], turned[same[0]][2:], strict=True):
                    way.region, way.level2_metric = "1+2", upper.metric
                    for name in ("average_delay_ms", "greatest_delay_ms", "bandwidth", "local", "srlgs"):
                        setattr(
                            way,
                            name,
                            getattr(upper, name) if getattr(way, name) in (None, ()) else getattr(way, name),
                        )
        links += first + second
    whole.links = links
    if guessed:
        whole.source.warn(
            f"{counted(guessed, 'parallel link')} of level 1 had to be matched to level 2 by its metric"
        )

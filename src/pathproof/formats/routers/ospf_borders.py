"""What the ABRs of an OSPF domain announce, held to what its topology implies."""

from collections import defaultdict
from ipaddress import IPv4Network

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.search.graph import Graph
from pathproof.formats.routers.announcements import DEFAULT, Announcements
from pathproof.formats.routers.database import Database, SummaryLsa
from pathproof.formats.routers.topology import Topology, TwoWayLink
from pathproof.model.areas import BACKBONE
from pathproof.model.network import Network
from pathproof.support.arrays import FloatArray, ints
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few


class _Ways:
    def __init__(self, forward: FloatArray, backward: FloatArray) -> None:
        self.forward, self.backward = forward, backward


class OspfBorders:
    def __init__(
        self, found: Announcements, regions: dict[str, Topology], database: Database, lsas: list[SummaryLsa]
    ) -> None:
        self.found, self.regions, self.database, self.whole = found, regions, database, found.whole
        newest = {
            (each.part.area, each.router, each.network): each
            for each in sorted(lsas, key=lambda each: each.sequence)
        }
        self.heard = defaultdict[tuple[str, str], dict[IPv4Network, int]](dict)
        """By router and the area that it announces into."""
        for (area, router, network), lsa in newest.items():
            if not lsa.is_aged_out and area in regions and router in regions[area].nodes:
                self.heard[router, area][network] = lsa.metric
        self.borders = [each for each in found.routers if len(found.prefixes[each]) > 1]
        self.has_virtual_links = False
        self.doubts: list[str] = []
        self.reach: dict[tuple[str, str], dict[str, float]] = {}
        for area in regions:
            self._measure(area)

    def _measure(self, area: str) -> None:
        """From each border to each node of an area."""
        region = self.regions[area]
        links, ids = [each for each in region.links if not each.there.is_virtual], list(region.nodes)
        metrics = (
            np.array([getattr(link, way).metric for link in links], np.float64) for way in ("there", "back")
        )
        graph = Graph.of(Network(ids, *region.ends_of(links)), _Ways(*metrics))
        for border in (each for each in self.borders if each in region.nodes):
            ends = ints(np.full(len(ids), ids.index(border))), ints(np.arange(len(ids)))
            distances = graph.distances(*ends, Workers(1), np.zeros(1, np.bool_)).tolist()
            self.reach[border, area] = {
                id_: each for id_, each in zip(ids, distances, strict=True) if each < np.inf
            }

    def read(self, links: list[TwoWayLink]) -> None:
        found = self.found
        self._read_virtual_links()
        is_listed = any(self.heard.values()) or len(self.regions) == 1
        if not is_listed:
            found.assumed["borders"] = "implied"
            found.source.warn(
                "the dump has no summary LSAs, so ranges, filters and totally stubby areas are not seen; "
                "add the output of 'show ip ospf database summary' with --also"
            )
        for border in self.borders if is_listed else ():
            self._read_border(border)
        kinds = {area: self._kind(area) for area in self.regions}
        found.link_columns["area_kind"] = [kinds[link.there.region] for link in links]
        self._name_missing_areas()
        if self.doubts:
            found.source.warn(
                f"the dump's summaries differ from those that its topology implies in "
                f"{counted(len(self.doubts), 'place')}: {first_few(self.doubts, len(self.doubts), few=3)}"
            )

    def _read_virtual_links(self) -> None:
        found = self.found
        for link in (
            each for region in self.regions.values() for each in region.links if each.there.is_virtual
        ):
            shared = [
                each
                for each in self.regions
                if each != BACKBONE and link.target in self.reach.get((link.source, each), ())
            ]
            by_address = [
                area
                for area in shared
                if any(
                    each.local == link.there.local
                    for own in self.regions[area].nodes[link.source].reports.values()
                    for each in own
                )
            ]
            if len(transit := by_address or shared) != 1:
                ends = " and ".join(map(self.whole.called, link[:2]))
                cause = (
                    "cannot be told"
                    if transit
                    else "is in no dump; dump it from one of them, and add that with --also"
                )
                raise InputError(
                    f"{found.source.name}: the transit area of the virtual link between {ends} {cause}"
                )
            found.say(link.source, "virtual-link", transit[0], link.target)
            self.has_virtual_links = True

    def _intra_area(self, border: str, area: str) -> dict[IPv4Network, float]:
        metrics: dict[IPv4Network, float] = {}
        for node, distance in self.reach[border, area].items():
            for network, prefix in self.found.prefixes[node].get(area, {}).items():
                metrics[network] = min(distance + prefix.metric, metrics.get(network, np.inf))
        return metrics

    def _read_border(self, border: str) -> None:
        found = self.found
        intra = {area: self._intra_area(border, area) for area in found.prefixes[border]}
        ranges = self._read_ranges(border, intra)
        loopbacks = set(found.loopbacks.values())
        from_core: dict[IPv4Network, float] = {}
        for other, distance in self.reach.get((border, BACKBONE), {}).items():
            for network, metric in self.heard.get((other, BACKBONE), {}).items() if other != border else ():
                if network in loopbacks or any(network == each for _, each in found.summaries):
                    from_core[network] = min(distance + metric, from_core.get(network, np.inf))
        for area in intra:
            heard = dict(self.heard.get((border, area), {}))
            if (default := heard.pop(DEFAULT, None)) is not None and area != BACKBONE:
                found.say(border, "default", area, default)
            expected = (
                {}
                if area == BACKBONE
                else {
                    each: metric
                    for each, metric in from_core.items()
                    if not any(each in own for own in intra.values()) and each not in ranges
                }
            )
            for origin, own in intra.items():
                hiding = [each for each, its in ranges.items() if its == origin]
                expected |= {
                    each: metric
                    for each, metric in own.items()
                    if origin != area and each in loopbacks and not any(each.subnet_of(it) for it in hiding)
                }
            if not heard and area != BACKBONE and (default is not None or self.database.area_kinds.get(area)):
                found.say(border, "no-summary", area)
            elif not self.has_virtual_links:  # which change what is announced, and where
                self._compare(border, area, expected, heard)

    def _compare(
        self, border: str, area: str, expected: dict[IPv4Network, float], heard: dict[IPv4Network, int]
    ) -> None:
        name = self.whole.called(border)
        if missing := sorted(expected.keys() - heard.keys()):
            self.found.say(border, "filter", area, *missing)
            self.doubts.append(
                f"{name} does not announce {first_few(map(str, missing), len(missing), 2)} in area "
                f"{area}, which is taken for a filter"
            )
        self.doubts += [
            f"{name} announces {each} in area {area} at {heard[each]}, not {metric:.0f}"
            for each, metric in expected.items()
            if heard.get(each, metric) != metric
        ]

    def _read_ranges(self, border: str, intra: dict[str, dict[IPv4Network, float]]) -> dict[IPv4Network, str]:
        """A range is a summary of no prefix that the border knows, which covers some of one of its areas."""
        found, ranges = self.found, dict[IPv4Network, str]()
        for area in intra:
            for network, metric in self.heard.get((border, area), {}).items():
                if (
                    network == DEFAULT
                    or network.prefixlen == 32
                    or network in ranges
                    or any(network in own for own in intra.values())
                ):
                    continue
                for origin in (each for each in intra if each != area):
                    inside = {each: own for each, own in intra[origin].items() if each.subnet_of(network)}
                    if inside and not inside.keys() <= self.heard[border, area].keys():
                        rule = max if found.assumed["range-metric"] == "greatest" else min
                        is_computed = rule(inside.values()) == metric
                        found.say(border, "range", origin, network, *([] if is_computed else [metric]))
                        found.summaries.add((origin, network))
                        ranges[network] = origin
                        if not is_computed:
                            self.doubts.append(
                                f"the range {network} of {self.whole.called(border)} has the metric "
                                f"{metric}, not the {found.assumed['range-metric']} of what it covers, so "
                                "that is taken to be configured"
                            )
                        break
        return ranges

    def _kind(self, area: str) -> str:
        heard = [own for (_, its), own in self.heard.items() if its == area and own]
        has_default = area != BACKBONE and any(DEFAULT in own for own in heard)
        kind = self.database.area_kinds.get(area) or ("stub" if has_default else "normal")
        if has_default and all(own.keys() == {DEFAULT} for own in heard):
            return {"stub": "totally stubby", "nssa": "totally nssa"}[kind]
        return kind

    def _name_missing_areas(self) -> None:
        found = self.found
        lone = dict.fromkeys(
            each.node for each in found.records if each.is_border and each.node not in self.borders
        )
        known = {each for regions in found.prefixes.values() for own in regions.values() for each in own}
        known |= {DEFAULT, *(each for _, each in found.summaries)}
        strange = {
            router: min(unknown)
            for (router, area), own in self.heard.items()
            if (area == BACKBONE or BACKBONE not in self.regions) and (unknown := own.keys() - known)
        }
        if routers := list(lone | dict.fromkeys(strange)):
            leads = f", such as that of {strange[routers[0]]}," if routers[0] in strange else ""
            names = first_few(map(self.whole.called, routers), len(routers), few=3)
            found.source.warn(
                f"some areas{leads} are in no dump, so their routers and failures are not modelled; "
                f"dump them from {names}, and add that with --also"
            )

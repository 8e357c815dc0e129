"""What a domain's dump shows of its loopbacks and borders, as attributes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv4Network
from typing import Any

from pathproof.formats.draft import Draft
from pathproof.formats.routers.database import Prefix, Record
from pathproof.formats.routers.topology import Topology, TwoWayLink
from pathproof.model import areas
from pathproof.model.network import BACK
from pathproof.support.text import counted, first_few

DEFAULT = IPv4Network("0.0.0.0/0")
_OF_MAKES = {
    "ospf": {
        "cisco": {"range-metric": "least"},
        "junos": {"abr": "standard", "stub-default": "with-backbone"},
        "bird": {"abr": "standard"},
    },
    "isis": {
        "cisco": {"summary": "least", "attached": "other-area"},
        "arista": {"summary": "least", "attached": "other-area"},
        "junos": {"summary": "withdrawn", "attached": "other-area"},
    },
}


class Announcements:
    """A region is named as an area is, or is the level 1 or 2."""

    def __init__(self, protocol: str, whole: Topology, records: list[Record]) -> None:
        self.protocol, self.whole, self.source = protocol, whole, whole.source
        self.records = [each for each in records if each.node in whole.nodes and not each.is_aged_out]
        self.prefixes = defaultdict[str, dict[str, dict[IPv4Network, Prefix]]](dict)
        """What each node originates, by region."""
        for record in self.records:
            own = self.prefixes[record.node].setdefault(record.part.area, {})
            own.update((each.network, each) for each in record.prefixes)
        self.statements = defaultdict[str, list[str]](list)
        self.routers = [id_ for id_, node in whole.nodes.items() if not node.record.is_lan]
        self.loopbacks: dict[str, IPv4Network] = {}
        self.summaries: set[tuple[str, IPv4Network]] = set()
        """Each with the region whose prefixes it covers."""
        self.assumed = areas.chosen(
            protocol, self.source.assumptions, _OF_MAKES[protocol].get(records[0].make, {})
        )
        self.link_columns: dict[str, list[Any]] = {}
        self._find_loopbacks()

    def _find_loopbacks(self) -> None:
        """The router's id if it announces that, or else its host route with the least metric."""
        named = {each.node: each.router_id for each in self.records if each.router_id}
        hosts = {
            router: {
                prefix.network: (region != "1", prefix.metric)
                for region, own in sorted(self.prefixes[router].items(), reverse=True)
                for prefix in own.values()
                if prefix.network.prefixlen == 32 and not prefix.is_leaked
            }
            for router in self.routers
        }
        owners = Counter(each for own in hosts.values() for each in own)
        taken = {f"{named.get(router, router)}/32" for router in self.routers}
        for router, own in hosts.items():
            id_ = f"{named.get(router, router)}/32"
            if free := [each for each in own if str(each) == id_ or str(each) not in taken]:
                self.loopbacks[router] = min(
                    free, key=lambda each: (str(each) != id_, own[each], owners[each], each)
                )
        if lacking := [self.whole.called(each) for each in self.routers if each not in self.loopbacks]:
            self.source.warn(
                f"no loopback is announced by {counted(len(lacking), 'router')}, so each is taken to have "
                f"one that no summary covers: {first_few(lacking, len(lacking), few=3)}"
            )

    def homes_of(self, node: str) -> list[str]:
        regions = sorted(self.prefixes[node])
        return [each for each in regions if self.loopbacks.get(node) in self.prefixes[node][each]] or regions

    def say(self, router: str, *words: object) -> None:
        self.statements[router].append(" ".join(map(str, words)))

    def covers_a_loopback(self, prefix: IPv4Network, among: Iterable[str]) -> bool:
        return prefix.prefixlen < 32 and any(
            self.loopbacks[each].network_address in prefix for each in among if each in self.loopbacks
        )

    def add_to(self, draft: Draft, links: list[TwoWayLink]) -> None:
        is_ospf, nodes = self.protocol == "ospf", draft.node_attributes
        columns = {"area" if is_ospf else "level": [link.there.region for link in links], **self.link_columns}
        if any(way.level2_metric not in (None, way.metric) for link in links for way in link[2:]):
            columns["metric_level2"] = [link.there.level2_metric for link in links]
            columns["metric_level2" + BACK] = [link.back.level2_metric for link in links]
        if any(subnets := self._subnets(links)):
            columns["subnet"] = list(subnets)
        draft.link_attributes |= columns | {
            areas.ROUTED_BY: [areas.spelt(self.protocol, self.assumed)] * len(links)
        }
        ids = draft.node_ids
        nodes[areas.HOMES[self.protocol]] = [
            "+".join(self.homes_of(id_)[: 1 if is_ospf else 2]) for id_ in ids
        ]
        nodes["loopback"] = [str(self.loopbacks[id_]) if id_ in self.loopbacks else None for id_ in ids]
        if self.statements:
            nodes[areas.ANNOUNCES] = ["; ".join(self.statements.get(id_, ())) or None for id_ in ids]

    def _subnets(self, links: list[TwoWayLink]) -> list[str | None]:
        """Those that a summary covers, since they count for its metric. One of no link gets a statement."""
        covered = {
            (node, region, prefix.network): prefix.metric
            for node, regions in self.prefixes.items()
            for region, own in regions.items()
            for prefix in own.values()
            if not prefix.is_leaked
            and any(
                its == region and prefix.network != each and prefix.network.subnet_of(each)
                for its, each in self.summaries
            )
        }
        at_node = defaultdict[tuple[str, str], list[IPv4Network]](list)
        for node, region, network in covered:
            at_node[node, region].append(network)
        found: list[str | None] = []
        for link in links:
            region, address = link.there.region.removesuffix("+2"), link.there.local
            own, far = (at_node[end, region] for end in link[:2])
            shared = [each for each in own if each in far and each.prefixlen < 32]
            addressed = [
                each
                for each in (*own, *far)
                if address and each.prefixlen < 32 and IPv4Address(address) in each
            ]
            subnet = next(iter(addressed or (shared if len(shared) == 1 else ())), None)
            found.append(str(subnet) if subnet else None)
            if subnet:
                for end in link[:2]:
                    covered.pop((end, region, subnet), None)
        for (node, region, network), metric in covered.items():
            if metric or network != self.loopbacks.get(node):
                self.say(node, "network", region, network, metric)
        return found

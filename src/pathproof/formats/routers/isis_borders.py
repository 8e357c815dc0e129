"""What the routers of an IS-IS domain pass between its levels."""

from ipaddress import IPv4Network

from pathproof.formats.routers.announcements import Announcements
from pathproof.formats.routers.joining import Regions
from pathproof.formats.routers.topology import TwoWayLink
from pathproof.support.text import first_few


def read_borders(found: Announcements, regions: Regions, links: list[TwoWayLink]) -> list[str | None]:
    """Returns each node's area address."""
    members = [
        {each.node for each in records if each.node in found.prefixes}
        for level, records in regions
        if level == "1"
    ]
    area_of = {node: area for area in members for node in area}
    in_core = {node for node in found.routers if "2" in found.prefixes[node]}
    attached = {each.node for each in found.records if each.is_attached and each.part.area == "1"}
    linked = {end for link in links if "2" in link.there.region for end in link[:2]}
    addresses = {each.node: each.area_address for each in found.records if each.area_address}
    known_in_core = {each for node in in_core for each in found.prefixes[node]["2"]}
    for router in found.routers:
        own, area = found.prefixes[router], area_of.get(router, set())
        for level, prefixes in own.items():
            for prefix in prefixes.values():
                is_passed_up = level == "2" and any(
                    prefix.network in found.prefixes[each].get("1", ()) for each in area - {router}
                )
                if not (prefix.is_leaked or is_passed_up) and found.covers_a_loopback(
                    prefix.network, set(found.routers) - {router}
                ):
                    if (
                        level == "1"
                        and router in in_core
                        and prefix.network in known_in_core - own["2"].keys()
                    ):
                        continue  # a summary of another area that it leaks
                    found.say(router, "summary", level, prefix.network, prefix.metric)
                    found.summaries |= {("1", prefix.network)} if level == "2" else set()
        if router in in_core and area:
            inside = {found.loopbacks[each] for each in area - {router} if each in found.loopbacks}
            summarised = [each for _, each in found.summaries if each in own["2"]]
            visible = {each for each in inside if not any(each.subnet_of(summary) for summary in summarised)}
            _say_what_passes(found, router, "up", inside & own["2"].keys(), visible)
            at_home = {
                each
                for node in area
                for each, prefix in found.prefixes[node]["1"].items()
                if node not in in_core or each == found.loopbacks.get(node)
            }
            outside = {
                each
                for each in known_in_core - at_home - own["2"].keys()
                if each in found.loopbacks.values() or found.covers_a_loopback(each, found.routers)
            }
            _say_what_passes(found, router, "leak", outside & own["1"].keys(), outside)
            expects_bit = router in linked and (
                found.assumed["attached"] == "adjacency"
                or any(addresses.get(each) != addresses.get(router) for each in linked)
            )
            if expects_bit and router not in attached and not found.whole.nodes[router].record.overloaded_in:
                found.say(router, "never-attached")
    _name_missing_databases(found, in_core, attached, set(area_of))
    return [addresses.get(node) for node in found.whole.nodes]


def _say_what_passes(
    found: Announcements, router: str, keyword: str, seen: set[IPv4Network], possible: set[IPv4Network]
) -> None:
    if seen:
        found.say(router, keyword, *(["all"] if seen == possible else sorted(seen)))


def _name_missing_databases(
    found: Announcements, in_core: set[str], attached: set[str], in_level_1: set[str]
) -> None:
    if lacking := [found.whole.called(each) for each in sorted(attached - in_core)]:
        found.source.warn(
            f"level 2 is missing for {first_few(lacking, len(lacking), few=3)}, so nothing is routed "
            "through it; dump it from one of those, and add that with --also"
        )
    dumped = {each.area_address for each in found.records if each.node in in_level_1}
    missing: dict[str | None, str] = {}
    for record in (
        each for each in found.records if each.node in in_core and each.area_address not in dumped
    ):
        neighbours = {
            each
            for link in record.adjacencies
            for each in found.prefixes.get(link.neighbour, {}).get("2", ())
        }
        others = {each.network for each in record.prefixes} - neighbours - {found.loopbacks.get(record.node)}
        # The subnets of links are announced from both ends, or are those of LANs.
        lans = sum(link.neighbour not in found.routers for link in record.adjacencies)
        if len(others) > lans and record.area_address:
            missing.setdefault(record.area_address, record.node)
    for area, router in missing.items():
        found.source.warn(
            f"level 2 has routes that may lead into area {area}, whose level 1 is in no dump and is not "
            f"modelled; dump it from {found.whole.called(router)}, and add that with --also"
        )

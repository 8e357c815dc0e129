"""The nodes and links of a link-state database as a draft, with their attributes."""

from collections import Counter
from typing import Any

from pathproof.formats.draft import Draft
from pathproof.formats.routers.database import EVERY_TOPOLOGY
from pathproof.formats.routers.topology import Topology, TwoWayLink
from pathproof.model.metrics import NarrowMetrics
from pathproof.model.network import BACK, EXISTS
from pathproof.support.text import counted, first_few

# SPF must not use a link that has this metric (RFC 5305, section 3).
_UNUSABLE = 2**24 - 1


def to_draft(found: Topology, topology: str, links: list[TwoWayLink]) -> Draft:
    nodes = list(found.nodes.values())
    is_lan = [found.nodes[link.target].record.is_lan for link in links]
    node_columns: dict[str, list[Any]] = {
        "name": [node.name for node in nodes],
        "lan": [node.record.is_lan for node in nodes],
        "overload": [
            bool({topology, EVERY_TOPOLOGY} & {*node.record.overloaded_in}) and not node.record.is_lan
            for node in nodes
        ],
    }
    columns = _ids(links, set(found.nodes))
    for name in ("metric", "delay_ms", "bandwidth"):
        there = [getattr(link.there, name) for link in links]
        out_of_lan = there if name == "bandwidth" else [0] * len(links)
        back = [
            out if lan else getattr(link.back, name)
            for link, lan, out in zip(links, is_lan, out_of_lan, strict=True)
        ]
        if name == "metric" or any(getattr(way, name) is not None for link in links for way in link[2:]):
            columns |= {name: there} | ({name + BACK: back} if back != there else {})
    risks = [";".join(sorted({*link.there.srlgs, *link.back.srlgs}, key=int)) or None for link in links]
    is_virtual = [link.there.is_virtual for link in links]
    columns |= {name: values for name, values in (("srlg", risks), ("virtual", is_virtual)) if any(values)}
    if not all(has_back := [link.back.metric != _UNUSABLE for link in links]):
        columns |= {EXISTS: [1] * len(links), EXISTS + BACK: has_back}
    _note_doubts(found, links, columns)
    if not any(node_columns["name"]):
        del node_columns["name"]
    return Draft(list(found.nodes), *found.ends_of(links), False, node_columns, columns, has_lans=any(is_lan))


def usable_links(found: Topology) -> list[TwoWayLink]:
    """A link that can be used only one way runs that way."""
    links, barred = [], []
    for link in found.links:
        if _UNUSABLE in (link.there.metric, link.back.metric):
            barred.append(f"{found.called(link.source)} to {found.called(link.target)}")
        if link.there.metric != _UNUSABLE:
            links.append(link)
        elif link.back.metric != _UNUSABLE:
            links.append(TwoWayLink(link.target, link.source, link.back, link.there))
    if barred:
        found.source.note(
            f"the metric {_UNUSABLE} bars {counted(len(barred), 'link')} from SPF, one way or both: "
            f"{first_few(barred, len(barred), few=3)}"
        )
    return links


def _ids(links: list[TwoWayLink], node_ids: set[str]) -> dict[str, list[Any]]:
    """A link is known by the address of either end, unless that could mean something else."""
    uses = Counter(way.local for link in links for way in (link.there, link.back))

    def own(address: str | None) -> str | None:
        is_telling = address and uses[address] == 1 and address not in node_ids and address[:2] != "0."
        return address if is_telling else None

    there = [own(link.there.local) or own(link.back.local) for link in links]
    back = [own(link.back.local) or own(link.there.local) for link in links]
    return {"id": there, "id" + BACK: back} if any(there) else {}


def _note_doubts(found: Topology, links: list[TwoWayLink], columns: dict[str, list[Any]]) -> None:
    if "virtual" in columns:
        found.source.warn(
            f"{counted(sum(columns['virtual']), 'virtual link')} run across another area, whose failures "
            "are not seen here; the attribute 'virtual' marks them"
        )
    is_narrow = [way.is_narrow for link in links for way in link[2:] if way.metric]
    if any(is_narrow) and not all(is_narrow):
        found.source.warn(
            "some links have only narrow metrics and others wide ones; all are taken to carry traffic, "
            "although a router that reads only one style ignores the other"
        )
    if any(is_narrow):
        found.source.notes.append(
            NarrowMetrics(f"{found.source.name}: it has narrow metrics, so none can be set above 63")
        )
    delays = zip(
        columns.get("delay_ms", ()), columns.get("delay_ms" + BACK, columns.get("delay_ms", ())), strict=True
    )
    if lacking := sum(None in ways for ways in delays):
        found.source.note(
            f"{lacking:,} of {counted(len(links), 'link')} advertise no delay, one way or both; "
            "--links can supply 'delay_ms'"
        )

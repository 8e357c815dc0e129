"""From the records of one database to its nodes and links, by the two-way check that SPF makes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pathproof.engine.kernels.grouping import components
from pathproof.formats.routers.database import Adjacency, Record
from pathproof.formats.routers.isis_lsps import SYSTEM_ID
from pathproof.formats.routers.pairing import add_details, pair_up
from pathproof.formats.source import Source
from pathproof.support.arrays import IntArray, ints
from pathproof.support.text import counted, first_few, quoted


@dataclass
class Node:
    record: Record
    """The router LSA, network LSA or first fragment."""
    name: str | None = None
    reports: dict[str, list[Adjacency]] = field(default_factory=dict)
    """By neighbour."""


class TwoWayLink(NamedTuple):
    source: str
    target: str
    there: Adjacency
    back: Adjacency


class Topology:
    def __init__(self, records: list[Record], topology: str, source: Source, *, rebuilds_lans: bool) -> None:
        self.source = source
        self.aged_out = [record for record in records if record.is_aged_out]
        live = [record for record in records if not record.is_aged_out]
        for record in live:
            _require_whole(record)
        self.nodes = {record.node: Node(record) for record in live if not record.piece}
        self._gather(live, topology)
        if rebuilds_lans and not any(record.is_lan for record in records):
            self._rebuild_lans()
        self.links: list[TwoWayLink] = []
        self.one_sided: list[tuple[str, str]] = []
        self._join()

    def called(self, id_: str) -> str:
        return quoted((self.nodes[id_].name if id_ in self.nodes else None) or id_)

    def ends_of(self, links: list[TwoWayLink]) -> tuple[IntArray, IntArray]:
        position = {id_: place for place, id_ in enumerate(self.nodes)}
        return ints([position[link.source] for link in links]), ints(
            [position[link.target] for link in links]
        )

    def _gather(self, records: list[Record], topology: str) -> None:
        """Without its first fragment, a system's other fragments do not count (ISO 10589)."""
        details: defaultdict[tuple[str, str], list[Adjacency]] = defaultdict(list)
        for record in (record for record in records if record.node in self.nodes):
            node = self.nodes[record.node]
            node.name = node.name or record.name
            # One pseudonode serves every topology (RFC 5120).
            for link in (each for each in record.adjacencies if record.is_lan or each.topology == topology):
                node.reports.setdefault(link.neighbour, []).append(link)
            for detail in record.details:
                details[record.node, detail.neighbour].append(detail)
        for (id_, neighbour), own in list(details.items()):
            # When a LAN gets a new designated router, FRR goes on naming the old one in its TE LSA.
            if neighbour not in (reports := self.nodes[id_].reports):
                for other, links in reports.items():
                    addresses = {link.local for link in links} - {None}
                    details[id_, other] += [detail for detail in own if detail.local in addresses]
        for id_, node in self.nodes.items():
            for neighbour, links in node.reports.items():
                if len(links) > 1:
                    links[:] = _without_repeats(links)
                if (id_, neighbour) in details:
                    add_details(links, details[id_, neighbour])

    def _rebuild_lans(self) -> None:
        """A router LSA names each of its LANs, so network LSAs add only their confirmation."""
        lans: dict[str, Node] = {}
        for id_, node in self.nodes.items():
            for lan in (neighbour for neighbour in node.reports if neighbour.startswith("lan-")):
                at = node.record
                record = Record(at.part, lan, "", at.source, at.place, at.command, is_lan=True)
                lans.setdefault(lan, Node(record)).reports[id_] = [Adjacency(id_, 0)]
        if lans:
            self.nodes |= lans
            self.source.note(
                f"it has no network LSAs, so the members of {counted(len(lans), 'LAN')} are the routers that "
                "claim to be; --also adds a file of network LSAs"
            )

    def _join(self) -> None:
        position, guessed = {id_: place for place, id_ in enumerate(self.nodes)}, []
        for id_, node in self.nodes.items():
            for neighbour, there in node.reports.items():
                other = self.nodes.get(neighbour)
                back = other.reports.get(id_, []) if other and other is not node else []
                if other is None or not back or (node.record.is_lan and other.record.is_lan):
                    self.one_sided += [(id_, neighbour)] * len(there)
                elif other.record.is_lan:
                    # A LAN lists a router once, however many of its interfaces are on it.
                    self.links += [TwoWayLink(id_, neighbour, link, Adjacency(id_, 0)) for link in there]
                elif not node.record.is_lan and position[id_] < position[neighbour]:
                    couples, is_guess = pair_up(there, back)
                    self.links += [TwoWayLink(id_, neighbour, *couple) for couple in couples]
                    self.one_sided += [(id_, neighbour)] * (len(there) - len(couples))
                    self.one_sided += [(neighbour, id_)] * (len(back) - len(couples))
                    guessed += [f"{self.called(id_)} and {self.called(neighbour)}"] * is_guess
        if guessed:
            self.source.note(
                "it does not say which ends of parallel links belong together, so they are matched by rising "
                f"metric between {first_few(guessed, len(guessed), few=3)}"
            )

    def refuse_if_cut_short(self, unclosed: list[Record]) -> None:
        """Routers that are connected hold each other's records. Only a part that is cut off goes stale."""
        position = {id_: place for place, id_ in enumerate(self.nodes)}
        part = components(len(position), *self.ends_of(self.links))
        sizes = np.bincount(part)
        is_connected = (sizes == sizes.max())[part]
        gone = {record.node for record in self.aged_out}
        last = {record.node: record for record in unclosed if record.node in position}
        one_sided = [each for each in self.one_sided if is_connected[position[each[0]]]]
        missing = {
            neighbour: id_
            for id_, neighbour in one_sided[::-1]
            if neighbour not in position and neighbour not in gone
        }
        if missing and (2 * len(missing) >= sizes.max() or not self._lists_all_up_to(missing)):
            neighbour, id_ = missing.popitem()
            raise self.nodes[id_].record.fault(
                f"{self.called(id_)} has the neighbour {quoted(neighbour)}, which the dump lacks, "
                "so it is cut short"
            )
        if missing:
            self.source.warn(
                f"the dump has no record of {first_few(map(quoted, missing), len(missing))}, though other "
                "routers still name that neighbour; it is taken to be down"
            )
        for id_, neighbour in one_sided:
            if neighbour in last and last[neighbour].is_past_links:
                self.source.warn(
                    f"the dump ends with {self.called(neighbour)}, which lacks a link that "
                    f"{self.called(id_)} reports; it may be cut short before a further fragment"
                )
            elif neighbour in last and last[neighbour].declared_links is None:
                raise last[neighbour].fault(
                    f"the dump ends here, before {self.called(neighbour)} reports its link to "
                    f"{self.called(id_)}, so it may be cut short"
                )

    def _lists_all_up_to(self, missing: Iterable[str]) -> bool:
        """Whether these would be in the dump if the router had them. IS-IS is listed by rising system id."""
        if all(node.record.is_in_whole_listing for node in self.nodes.values()):
            return True
        ids = [id_[:14] for id_ in self.nodes]
        is_sorted = all(map(SYSTEM_ID.fullmatch, ids)) and ids == sorted(ids)
        return is_sorted and all(SYSTEM_ID.match(id_) and ids[0] <= id_[:14] < ids[-1] for id_ in missing)

    def note_what_is_left_out(self) -> None:
        if self.aged_out:
            names = list(dict.fromkeys(quoted(record.name or record.node) for record in self.aged_out))
            self.source.note(
                f"left out {counted(len(self.aged_out), 'aged-out record')}, of "
                f"{first_few(names, len(names))}"
            )
        if self.one_sided:
            counts = Counter(self.one_sided)
            ways = (f"{self.called(one)} to {self.called(other)}" for one, other in counts)
            self.source.note(
                f"left out {counted(len(self.one_sided), 'link')} that only the first end reports: "
                f"{first_few(ways, len(counts), few=10)}"
            )


def _require_whole(record: Record) -> None:
    name = quoted(record.name or record.node)
    if not record.has_content and not record.piece:
        raise record.fault(f"the dump gives no links or metrics for {name}, but only a header")
    if record.declared_links is not None and record.listed_links < record.declared_links:
        counts = f"{counted(record.declared_links, 'link')} but lists {record.listed_links:,}"
        raise record.fault(f"the LSA of {name} declares {counts}, so the dump is cut short")
    if any(link.metric is None for link in record.adjacencies):
        raise record.fault(f"a link of {name} has no metric, so the dump is cut short")


def _without_repeats(links: list[Adjacency]) -> list[Adjacency]:
    """A link may be advertised with a narrow and a wide metric (RFC 3787), or twice from one interface."""
    wide = [link for link in links if not link.is_narrow] or links
    distinct: dict[object, Adjacency] = {}
    for link in wide:
        # Unnumbered interfaces borrow one address, so an address alone does not tell them apart.
        interface = (link.local, link.local_id, link.metric) if link.local_id else id(link)
        distinct.setdefault(interface, link)
    return list(distinct.values())

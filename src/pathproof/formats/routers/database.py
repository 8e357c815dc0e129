"""A link-state database as the parsers hand it over, whatever the protocol and the make."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from ipaddress import IPv4Network
from typing import NamedTuple

from pathproof.formats.source import Source
from pathproof.support.errors import InputError

STANDARD, EVERY_TOPOLOGY = "standard", "*"
# Those of IS-IS, by their numbers (RFC 5120).
TOPOLOGIES = {"0": STANDARD, "2": "ipv6", "3": "ipv4-multicast", "4": "ipv6-multicast"}
_STANDARD_NAMES = {"", "0", "default", "extended", "ipv4", STANDARD}


class Part(NamedTuple):
    """What one run of SPF sees: an area of OSPF or a level of IS-IS, in one routing process."""

    instance: str
    area: str


@dataclass(slots=True)
class Adjacency:
    """One end's report of a link. `local` and `remote` are addresses, and the ids number interfaces."""

    neighbour: str
    metric: int | None = None
    topology: str = STANDARD
    local: str | None = None
    remote: str | None = None
    local_id: str | None = None
    remote_id: str | None = None
    average_delay_ms: float | None = None
    greatest_delay_ms: float | None = None
    bandwidth: float | None = None
    srlgs: tuple[str, ...] = ()
    is_narrow: bool = False
    is_virtual: bool = False
    region: str = ""
    level2_metric: int | None = None
    """These two are set when areas or levels are joined."""

    @property
    def delay_ms(self) -> float | None:
        return self.greatest_delay_ms if self.average_delay_ms is None else self.average_delay_ms


class Prefix(NamedTuple):
    network: IPv4Network
    metric: int
    is_leaked: bool = False
    """Whether IS-IS marks it as passed down from level 2."""


class SummaryLsa(NamedTuple):
    """One of OSPF's summaries of a network, or the default of an NSSA."""

    part: Part
    router: str
    network: IPv4Network
    metric: int
    sequence: int = 0
    is_aged_out: bool = False


@dataclass(slots=True)
class Record:
    """An LSA or a fragment of an LSP, which says something of the router or LAN `node`."""

    part: Part
    node: str
    piece: str
    """Tells a node's records apart. It is empty for the one without which the node does not exist."""
    source: Source
    place: int | str
    command: str
    """What to run on a router of this make for a whole dump."""
    sequence: int = 0
    is_lan: bool = False
    is_aged_out: bool = False
    has_content: bool = False
    """False in a listing that gives only the headers."""
    is_unreachable: bool = False
    """Whether the router that was dumped says that it has no route to this one."""
    is_in_whole_listing: bool = False
    """Whether the dump shows that the output which holds it ran to its end."""
    is_past_links: bool = False
    """Whether the dump shows what its make prints after all the adjacencies."""
    is_border: bool = False
    """Whether the router says that it leads to another area or level."""
    name: str | None = None
    system_id: str | None = None
    """Of IS-IS, if its header gives that beside a host name."""
    overloaded_in: tuple[str, ...] = ()
    declared_links: int | None = None
    listed_links: int = 0
    adjacencies: list[Adjacency] = field(default_factory=list)
    details: list[Adjacency] = field(default_factory=list)
    """What is advertised of links apart from their adjacencies: TE LSAs and SRLG TLVs."""
    # The rest is read only for a whole domain.
    make: str = "frr"
    prefixes: list[Prefix] = field(default_factory=list)
    router_id: str | None = None
    area_address: str | None = None
    is_attached: bool = False

    def fault(self, cause: str) -> InputError:
        return self.source.fault(
            self.place, f"{cause}. Turn paging off, and save the whole output of {self.command}"
        )


@dataclass
class Database:
    """No part of it holds a line of the dump, so passwords cannot reach an attribute or a message."""

    records: list[Record] = field(default_factory=list)
    system_ids: dict[str, str] = field(default_factory=dict)
    """Of IS-IS, by host name, where the dump says."""
    unclosed: list[Record] = field(default_factory=list)
    """Those that the end of their file may have cut short."""
    may_omit_lans: bool = False
    """Whether network LSAs take a command of their own."""
    summaries: list[SummaryLsa] = field(default_factory=list)
    area_kinds: dict[str, str] = field(default_factory=dict)
    """stub or nssa, by area, where the dump says."""


def mark_whole(records: Iterable[Record]) -> None:
    for record in records:
        record.is_in_whole_listing = True


def topology_name(printed: str) -> str:
    """Makes print IPv6 unicast as 'MT-IPv6', 'IPv6 Unicast' and 'ipv6-unicast'."""
    name = "-".join(
        word for word in re.findall("[a-z0-9]+", printed.lower()) if word not in ("mt", "unicast")
    )
    return STANDARD if name in _STANDARD_NAMES else name

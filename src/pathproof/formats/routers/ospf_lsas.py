"""What the parsers of OSPF share: the kinds of LSA and link in RFC 2328, as records and adjacencies."""

import re

from pathproof.formats.routers.database import EVERY_TOPOLOGY, Adjacency, Part, Record, SummaryLsa
from pathproof.formats.routers.prefixes import network_of
from pathproof.formats.source import Source

ADDRESS = r"\d{1,3}(?:\.\d{1,3}){3}"
MAX_AGE = 3600
_UNREACHABLE = _AFTER_SUMMARIES = 2**24 - 1
_DO_NOT_AGE = 0x8000
# A router with the H-bit carries no transit traffic (RFC 8770).
_BORDER_BIT, _HOST_BIT = 0x01, 0x80


def lan_id(address: str) -> str:
    """The designated router's address is often a router's id too."""
    return f"lan-{address}"


def lsa(source: Source, place: int | str, part: Part, command: str, age: int) -> Record:
    return Record(part, "", "", source, place, command, is_aged_out=age % _DO_NOT_AGE >= MAX_AGE)


def identify(record: Record, kind: str, id_: str, router: str) -> bool:
    """False for the kinds of LSA that say nothing of the area's links."""
    kind = kind.lower()
    if kind.startswith("router"):
        record.node = id_
    elif kind.startswith("net"):
        record.node, record.is_lan = lan_id(id_), True
    elif "opaq" in kind and "area" in kind:
        record.node, record.piece = router, id_
    return bool(record.node and id_)


def summary(
    record: Record, kind: str, id_: str, mask: str, router: str, metric: int, metric_type: str | None = None
) -> list[SummaryLsa]:
    """None unless it is a summary of a network, or an NSSA's default."""
    kind, network = kind.lower(), network_of(id_, mask)
    if network is None or not record.part.area or metric >= _UNREACHABLE:
        return []
    if re.search("nssa|external", kind) and not network.prefixlen:
        # A metric of the second type outweighs any distance, and a summary beats either type.
        metric = _AFTER_SUMMARIES + (metric if metric_type == "1" else (1 + min(metric, 250)) * _UNREACHABLE)
    elif not kind.startswith("summary") or re.search("asb|boundary", kind):
        return []
    return [SummaryLsa(record.part, router, network, metric, record.sequence, record.is_aged_out)]


def set_sequence(record: Record, digits: str) -> None:
    """The numbers are signed, so 0x80000001 is the first."""
    record.sequence = int(digits, 16) ^ 0x80000000


def set_flags(record: Record, flags: int) -> None:
    """Those of a router LSA."""
    record.is_border = bool(flags & _BORDER_BIT)
    record.overloaded_in = (EVERY_TOPOLOGY,) if flags & _HOST_BIT else ()


def router_link(record: Record, kind: str, id_: str, data: str | None) -> Adjacency | None:
    """None for a stub network."""
    kind = kind.lower()
    if "stub" in kind:
        return None
    neighbour = lan_id(id_) if "transit" in kind else id_
    record.adjacencies.append(Adjacency(neighbour, local=data, is_virtual="virtual" in kind))
    return record.adjacencies[-1]


def attach(record: Record, router: str) -> None:
    record.adjacencies.append(Adjacency(router, 0))
    record.has_content = True


def declare_attached(record: Record, length: int) -> None:
    """A network LSA has a header of 20 bytes, a mask, and four bytes for each router."""
    if record.is_lan:
        record.declared_links = (length - 24) // 4

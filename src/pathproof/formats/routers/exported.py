"""A link-state database that a router exports as JSON: BGP-LS, and FRR's traffic-engineering database."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from pathproof.formats.json_text import parse_json
from pathproof.formats.routers.database import EVERY_TOPOLOGY, STANDARD, Adjacency, Database, Part, Record
from pathproof.formats.routers.isis_dialects import TOPOLOGIES
from pathproof.formats.routers.ospf_lsas import ADDRESS, lan_id
from pathproof.formats.routers.terminal import json_documents, refuse_domain
from pathproof.formats.source import Source
from pathproof.model.areas import BACKBONE, area_name
from pathproof.support.errors import InputError

Fields = dict[str, Any]
# BGP-LS numbers its protocols (RFC 9552). Each is ours, and a level or the mark of an instance.
_PROTOCOLS = {1: ("isis", "1"), 2: ("isis", "2"), 3: ("ospf", ""), 6: ("ospf", "v3")}
_OVERLOAD_BIT = 0x80


@lru_cache(1024)
def _plain(key: str) -> str:
    return re.sub("[^a-z0-9]", "", key.lower())


def _fields(value: object) -> Fields:
    """An object, or a list of them as one, with keys in plain letters: exporters differ in their style."""
    objects = (each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict))
    return {_plain(key): item for each in objects for key, item in each.items()}


def _items(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def _first(fields: Fields, *names: str) -> Any:
    """The first value under any of these names, out of the list or the object that may wrap it."""
    for name in names:
        for value in _items(fields.get(name))[:1]:
            return next(iter(value.values()), None) if isinstance(value, dict) else value
    return None


def _number(fields: Fields, *names: str) -> float | None:
    value = _first(fields, *names)
    return value if type(value) in (int, float) and 0 <= value < 1e18 else None


def _text(fields: Fields, *names: str) -> str | None:
    return str(value) if type(value := _first(fields, *names)) in (str, int) and value != "" else None


@dataclass
class _Records:
    source: Source
    command: str
    by_node: dict[tuple[Part, str], Record] = field(default_factory=dict)

    def of(self, part: Part, node: str) -> Record:
        if (part, node) not in self.by_node:
            record = self.by_node[part, node] = Record(
                part, node, "", self.source, f"the node {node}", self.command
            )
            record.is_lan = node.startswith("lan-") or (part.area in ("1", "2") and not node.endswith(".00"))
            record.has_content = record.is_in_whole_listing = True
        return self.by_node[part, node]

    def add_link(self, record: Record, link: Adjacency, metric: float | None, about: Fields) -> None:
        if metric is None and not record.is_lan:
            raise self.source.fault(record.place, "a link has no IGP metric; have the router export that too")
        link.metric = int(metric or 0)
        if (delay := _number(about, "delay", "linkdelay")) is not None:
            link.average_delay_ms = delay / 1000
        if (bandwidth := _number(about, "maxlinkbandwidth", "maximumlinkbandwidth")) is not None:
            link.bandwidth = 8 * bandwidth
        risks = [
            each for name in ("srlg", "srlgs", "sharedrisklinkgroups") for each in _items(about.get(name))
        ]
        values = [_first({"": each}, "") for each in risks]
        link.srlgs = tuple(str(each) for each in values if type(each) is int and each >= 0)
        if len(link.srlgs) < len(values):
            self.source.warn(f"{self.source.name} lists shared risks that are not read")
        record.adjacencies.append(link)


def _documents(source: Source) -> Iterator[Fields]:
    """Between the prompts of a log, or one to a line."""
    for start, text in json_documents(source.text):
        is_by_line = text.lstrip().startswith('{"exabgp"') or text.lstrip().startswith('{ "exabgp"')
        for number, piece in enumerate(text.split("\n") if is_by_line else [text], start):
            if piece.strip():
                yield _fields(parse_json(f"{source.name}, from line {number}", piece))


def parse_ted(protocol: str, source: Source, database: Database) -> None:
    refuse_domain(source)
    records, wants_ipv6 = (
        _Records(source, "the command that shows the database as JSON"),
        "6" in source.choices.get("topology", ""),
    )
    for ted in (_fields(document.get("ted")) for document in _documents(source)):
        vertices, edges = (list(map(_fields, _items(ted.get(name)))) for name in ("vertices", "edges"))
        if len(vertices) < (_number(ted, "verticescount") or 0) or len(edges) < (
            _number(ted, "edgescount") or 0
        ):
            raise InputError(f"{source.name} has fewer vertices or edges than it counts, so it is cut short")
        own = {}
        for vertex in vertices:
            origin, number = (_text(vertex, "origin") or "").lower(), _number(vertex, "vertexid")
            if (
                origin.startswith(protocol)
                and number is not None
                and "Remote" not in (_text(vertex, "vertextype") or "")
            ):
                if protocol == "isis":
                    own[number] = records.of(Part("", origin[-1]), _system(f"{int(number):012x}"))
                else:
                    own[number] = records.of(Part("", BACKBONE), _text(vertex, "routerid") or str(number))
                own[number].name = _text(vertex, "name")
        for edge in edges:
            near, far = (own.get(_number(edge, end) or -1) for end in ("localvertexid", "remotevertexid"))
            about, suffix = _fields(edge.get("edgeattributes")), "v6" * wants_ipv6
            is_other_family = "localaddress" + suffix not in about and not about.keys().isdisjoint(
                {"localaddress", "localaddressv6"}
            )
            if is_other_family:
                source.note_once(
                    f"left out the edges of IPv{'4' if wants_ipv6 else '6, which --topology ipv6 chooses'}"
                )
            elif near and far:
                link = Adjacency(far.node, topology="ipv6" if wants_ipv6 else STANDARD)
                link.local, link.remote = (
                    _text(about, end + suffix) for end in ("localaddress", "remoteaddress")
                )
                records.add_link(near, link, _number(edge, "metric"), about)
            else:
                source.note_once("left out the edges that lead to no router of this domain")
    source.warn(
        "a traffic-engineering database lacks the links without traffic engineering, and shows neither "
        "overload nor areas, so routes may differ from the routers'"
    )
    database.records += records.by_node.values()


def _system(digits: str) -> str:
    return f"{digits[:4]}.{digits[4:8]}.{digits[8:12]}.{digits[12:] or '00'}"


def _node_id(source: Source, protocol: str, descriptors: Fields) -> str:
    printed = (_text(descriptors, "igprouterid", "routerid") or "").lower()
    if protocol == "isis" and re.fullmatch(
        "[0-9a-f]{12}(?:[0-9a-f]{2})?", digits := printed.replace(".", "")
    ):
        pseudonode = _text(descriptors, "psn") or ""
        return _system(digits + (f"{int(pseudonode):02x}" if re.fullmatch("[0-9]{1,3}", pseudonode) else ""))
    if protocol == "ospf" and (found := re.fullmatch(f"({ADDRESS})(?:[:-]({ADDRESS}))?", printed)):
        interface = found[2] or _text(descriptors, "designatedrouterid")
        return lan_id(f"{found[1]}-{interface}") if interface else found[1]
    raise InputError(f"{source.name}: a node's IGP router id is missing, or in a form that is not read")


def _entries(source: Source) -> Iterator[tuple[Fields, Fields]]:
    """Each NLRI that stands at the end, with its attributes."""
    standing: dict[str, dict[str | None, tuple[Fields, Fields]]] = {}
    for document in _documents(source):
        routes = document.get("routes")
        for paths in routes.values() if isinstance(routes, dict) else ():
            valid = [path for path in map(_fields, _items(paths)) if path.get("valid") is not False]
            for path in sorted(valid, key=lambda path: not path.get("bestpath"))[:1]:
                yield _fields(path.get("nlri")), _fields(path.get("linkstateattrs"))
        neighbour = _fields(document.get("neighbor"))
        update, peer = (
            _fields(_fields(neighbour.get("message")).get("update")),
            _text(_fields(neighbour.get("address")), "peer"),
        )
        about = _fields(_fields(update.get("attribute")).get("bgpls"))
        for nlri in map(_fields, _items(_fields(update.get("withdraw")).get("bgplsbgpls"))):
            standing.get(_identity(nlri), {}).pop(peer, None)
        for announced in _fields(_fields(update.get("announce")).get("bgplsbgpls")).values():
            for nlri in map(_fields, _items(announced)):
                standing.setdefault(_identity(nlri), {})[peer] = nlri, about
    yield from (next(reversed(by_peer.values())) for by_peer in standing.values() if by_peer)


def _identity(nlri: Fields) -> str:
    return repr(sorted((key, repr(value)) for key, value in nlri.items() if key != "nexthop"))


def parse_bgp_ls(protocol: str, source: Source, database: Database) -> None:
    refuse_domain(source)
    records, links = _Records(source, "the table of BGP-LS"), []
    for nlri, about in _entries(source):
        kind, (its, mark) = (
            _text(nlri, "nlritype", "lsnlritype") or "",
            _PROTOCOLS.get(int(_number(nlri, "protocolid") or 0), ("", "")),
        )
        if its != protocol or not kind.endswith(("node", "link")):
            continue
        near = _fields(nlri.get("localnodedescriptors") or nlri.get("nodedescriptors"))
        domain = (
            _text(nlri, "identifier", "l3routingtopology"),
            _text(near, "autonomoussystem", "asn"),
            mark * (its == "ospf"),
        )
        area = mark if its == "isis" else area_name(_text(near, "ospfareaid", "areaid") or BACKBONE)
        part = Part("/".join(each for each in domain if each and each != "0"), area)
        record = records.of(part, _node_id(source, protocol, near))
        if kind.endswith("node"):
            record.name = _text(about, "nodename")
            _read_flags(record, about)
        else:
            links.append((record, nlri | _fields(nlri.get("linkdescriptors")), about))
    for record, nlri, about in links:
        topology = _text(nlri, "multitopologyid", "multitopologyids") or "0"
        link = Adjacency(_node_id(source, protocol, _fields(nlri.get("remotenodedescriptors"))))
        link.topology = TOPOLOGIES.get(topology, topology)
        link.local = _text(
            nlri, "ipv4interfaceaddress", "ipv6interfaceaddress", "interfaceaddresses", "interfaceaddress"
        )
        link.remote = _text(
            nlri, "ipv4neighboraddress", "ipv6neighboraddress", "neighboraddresses", "neighboraddress"
        )
        records.add_link(record, link, _number(about, "igpmetric"), about)
    database.records += records.by_node.values()


def _read_flags(record: Record, about: Fields) -> None:
    for flags in (value for key, value in about.items() if key.startswith("nodeflag")):
        if type(flags) is not int and "o" not in _fields(flags):
            record.source.warn(
                f"{record.source.name} has node flags that are not read, so overload is not seen"
            )
        elif flags & _OVERLOAD_BIT if type(flags) is int else _fields(flags)["o"]:
            record.overloaded_in = (EVERY_TOPOLOGY,)

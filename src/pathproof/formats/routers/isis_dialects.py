"""IS-IS from Nokia, Huawei and NX-OS, put into the words of Cisco's IOS line by line."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pathproof.formats.routers.database import TOPOLOGIES
from pathproof.formats.routers.isis_lsps import LSP_ID, NEIGHBOUR_ID
from pathproof.formats.routers.isis_makes import CISCO, Make
from pathproof.formats.routers.terminal import PROMPT, Line, labelled

_UNREAD_ADJACENCY = "IS Reachability: ?"


class Dialect(NamedTuple):
    sign: str
    make: Make
    translate: Callable[[Iterator[Line]], Iterator[Line]]


def _header(id_: str, sequence: str, life: str, is_attached: bool, is_overloaded: bool) -> str:
    return f"{id_} {sequence} 0x0 {life} {is_attached:d}/0/{is_overloaded:d}"


def _adjacency(neighbour: str, metric: str, topology: str = "0", *, is_narrow: bool = False) -> str:
    kind = "IS" if is_narrow else f"MT ({TOPOLOGIES.get(topology, topology)}) IS-Extended"
    return f"Metric: {metric} {kind} {neighbour}"


def _level(number: str) -> str:
    return f"IS-IS Level-{number} Link State Database"


_NOKIA_DETAILS = {
    "if addr": "interface address",
    "nbr ip": "neighbor address",
    "lclid": "local id",
    "rmtid": "remote id",
    "maxlink bw": "maximum bandwidth",
}
_NOKIA_TLVS = ("te is nbrs", "is neighbors", "mt is nbrs")


def _nokia(lines: Iterator[Line]) -> Iterator[Line]:
    lsp, link, tlv, tlv_indent = dict[str, str](), dict[str, str](), "", 0
    for line in lines:
        text, fields = line.text, dict(labelled(line.text))
        key, value = next(iter(fields.items()), ("", ""))
        if tlv and line.indent is not None and line.indent <= tlv_indent:
            yield from [Line(line.number, 1, _UNREAD_ADJACENCY)] * ("neighbour" in link)
            link, tlv = {}, ""
        said = None
        if found := re.match(r"(?:Rtr|Router) (\w+) ISIS Instance (\d+)", text):
            said = f"Tag {'default' if found.groups() == ('Base', '0') else '/'.join(found.groups())}:"
        elif found := re.match(r"Displaying Level ([12]) database", text):
            said = _level(found[1])
        elif found := re.match(r"Level \([12]\) LSP Count *: (\d{1,9})", text):
            said = f"{found[1]} LSPs"
        elif key == "lsp id":
            lsp = fields
        elif key == "sequence":
            lsp |= fields
        elif key == "attributes" and "lsp id" in lsp:
            flags = set(value.upper().split())
            bits = "ATT" in flags, bool(flags & {"OV", "OL", "OVERLOAD"})
            header = _header(lsp.pop("lsp id"), lsp.get("sequence", ""), lsp.get("lifetime", ""), *bits)
            yield Line(line.number, 0, header)
            said = "overload?" if flags - {"L1", "L2", "L1L2", "ATT", "OV", "OL", "OVERLOAD"} else None
        elif key in _NOKIA_TLVS:
            tlv, tlv_indent = key, line.indent or 0
        elif tlv:
            link |= {"neighbour": value} if key in ("nbr", "neighbor") else {key: value}
            if {"neighbour", "default metric"} <= link.keys():
                metric = link.pop("default metric").removeprefix("(I) ")
                said = _adjacency(
                    link.pop("neighbour"), metric, link.get("mt id", "0"), is_narrow=tlv == "is neighbors"
                )
            elif key in _NOKIA_DETAILS or "delay" in key or "srlg" in key:
                yield Line(line.number, 2, f"{_NOKIA_DETAILS.get(key, key)}: {value}".replace("Metric", ""))
        elif key in ("is-hostname", "tlvs"):
            said = f"Hostname: {value}" if value else "TLVs :"
        elif "srlg" in key:
            said = "Unknown TLV 138"
        elif key in ("nbr", "neighbor"):
            said = _UNREAD_ADJACENCY
        elif PROMPT.match(text.lstrip("*")) or re.match(LSP_ID, text) or "verload" in text:
            said = text.lstrip("*")
        if said:
            yield Line(line.number, 1, said)


_HUAWEI_HEADER = re.compile(
    rf"({LSP_ID})[ *+]+(0x\w+) +0x\w+ +(\d{{1,5}})(?: ?\(\d+\))? +\d+ +([01])/[01]/([01])$"
)
_HUAWEI_NEIGHBOUR = re.compile(rf"(\+?)(?:MT )?NBR +ID +({NEIGHBOUR_ID}) +COST: (\d+)(?: +MT: (\d+).*)?$")


def _huawei(lines: Iterator[Line]) -> Iterator[Line]:
    for line in lines:
        text = line.text
        if found := _HUAWEI_HEADER.match(text):
            text = _header(found[1], found[2], found[3], found[4] == "1", found[5] == "1")
        elif found := _HUAWEI_NEIGHBOUR.match(text):
            text = _adjacency(found[2], found[3], found[4] or "0", is_narrow=not found[1])
        elif "NBR" in text:
            text = _UNREAD_ADJACENCY
        elif found := re.match(r"Database [Ii]nformation for IS-?IS\((\d+)\)", text):
            text = f"Tag {found[1]}:"
        elif found := re.match("Level-([12]) Link State Database", text):
            text = _level(found[1])
        elif found := re.match(r"Total LSP\(s\): (\d{1,9})", text):
            text = f"{found[1]} LSPs"
        elif found := re.match(r"HOST NAME +(\S+)", text):
            text = f"Hostname: {found[1]}"
        elif text.startswith(("SOURCE", "<")):
            text = "Source:" if text[0] == "S" else text[1:]
        elif "OL-Overload" in text:  # of the legend
            continue
        yield line._replace(text=text)


_NXOS_HEADER = re.compile(rf"({LSP_ID})[ *]+(0x\w+) +0x\w+ +(\S+)(?: \(\d+\))? +([01])/[01]/([01])/\d$")
_NXOS_NEIGHBOUR = re.compile(
    rf"(?:(Extended IS|MtExtend IS|IS Neighbor) *: *)?({NEIGHBOUR_ID}) +Metric : (\d+)"
)


def _nxos(lines: Iterator[Line]) -> Iterator[Line]:
    kind, topology = "", "0"
    for line in lines:
        text, indent = line.text, line.indent
        if found := _NXOS_HEADER.match(text):
            life = found[3] if found[3] != "*" else "1"  # of its own LSP
            text, kind = _header(found[1], found[2], life, found[4] == "1", found[5] == "1"), ""
        elif (found := _NXOS_NEIGHBOUR.match(text)) and (kind := found[1] or kind):
            own = topology if kind == "MtExtend IS" else "0"
            text, indent = _adjacency(found[2], found[3], own, is_narrow=kind == "IS Neighbor"), 4
        elif found := re.match(r"IS-IS Process: (\S+) LSP database VRF: (\S+)", text):
            text = f"IS-IS Instance: {found[1]} VRF: {found[2]}"
        elif found := re.search(r"TopoId:(\d+) Att: [01] Ol: ([01])", text):
            text, indent = f"MT: {TOPOLOGIES.get(found[1], found[1])}{' overload' * (found[2] == '1')}", 4
        elif found := re.match(r"TopoId: (\d+)$", text):
            topology = found[1]
        yield Line(line.number, indent, text.replace("IP Neighbor Address", "Neighbor Address"))


def _make(name: str, command: str) -> Make:
    return CISCO._replace(name=name, command=command)


DIALECTS = (
    Dialect(
        r"(?:Rtr|Router) \w+ ISIS Instance", _make("nokia", "'show router isis database detail'"), _nokia
    ),
    Dialect(r"Database [Ii]nformation for IS-?IS", _make("huawei", "'display isis lsdb verbose'"), _huawei),
    Dialect(r"A/P/O/T\b", _make("nxos", "'show isis database detail'"), _nxos),
)

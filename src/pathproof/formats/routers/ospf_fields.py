"""OSPF from the makes that print an LSA as labelled fields: Nokia, Huawei and MikroTik; and OSPFv3.

Each make only gathers the fields, under the names that `_add` knows.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from pathproof.formats.routers import ospf_lsas
from pathproof.formats.routers.database import EVERY_TOPOLOGY, Database, Part, Record
from pathproof.formats.routers.ospf_lsas import ADDRESS
from pathproof.formats.routers.terminal import Line, labelled, lines, refuse_domain
from pathproof.formats.source import Source
from pathproof.model.areas import BACKBONE, area_name

_R_BIT = 0x10


@dataclass
class _Lsa:
    """`fields` are kind, id, router, age, sequence, length, count and flags. A link has kind, id, data and
    metric, or in OSPFv3 the interfaces `near` and `far` in place of data."""

    line: int
    part: Part
    fields: dict[str, str] = field(default_factory=dict)
    links: list[dict[str, str]] = field(default_factory=list)
    attached: list[str] = field(default_factory=list)
    is_version_3: bool = False
    is_host: bool = False
    """Whether it asks to carry no transit traffic."""

    def take(self, key: str, value: str, header: dict[str, str], link: dict[str, str]) -> None:
        """The two tables give our names for the make's. The first of `link` starts a link."""
        if key == next(iter(link)):
            self.links.append({})
        if key in link and self.links:
            self.links[-1].setdefault(link[key], value)
        elif key in header:
            self.fields.setdefault(header[key], value)
        elif key.startswith("attached") or key == "router id":
            self.attached.append(value)


def _word(fields: dict[str, str], name: str, pattern: str) -> str:
    found = re.match(rf"(?:{pattern})(?![\w.])", fields.get(name, ""))
    return found[0] if found else ""


def _whole(fields: dict[str, str], name: str) -> int | None:
    return int(digits) if (digits := _word(fields, name, "[0-9]{1,10}")) else None


def _add(lsa: _Lsa, source: Source, command: str) -> Record | None:
    fields, kind = lsa.fields, lsa.fields.get("kind", "").lower()
    if not re.match(r"router(?: links)?$|net", kind):
        return None
    record = ospf_lsas.lsa(source, lsa.line, lsa.part, command, _whole(fields, "age") or 0)
    record.is_aged_out |= "maxage" in fields.get("age", "").lower()
    id_, router = area_name(_word(fields, "id", f"{ADDRESS}|[0-9]+")), _word(fields, "router", ADDRESS)
    if not (id_ and router):
        raise record.fault("the header of this LSA is cut short")
    is_lan = kind.startswith("net")
    ospf_lsas.identify(
        record, kind, (f"{router}-{id_}" if is_lan else router) if lsa.is_version_3 else id_, router
    )
    if lsa.is_version_3 and not is_lan and id_ != BACKBONE:
        record.piece = id_
    if sequence := _word(fields, "sequence", "(?:0x)?[0-9a-fA-F]{1,8}"):
        ospf_lsas.set_sequence(record, sequence)
    record.is_border = "ABR" in fields.get("flags", "")
    record.overloaded_in = (EVERY_TOPOLOGY,) * lsa.is_host
    record.declared_links = _whole(fields, "count")
    record.has_content = bool(lsa.links) or record.declared_links is not None
    if length := _whole(fields, "length"):
        ospf_lsas.declare_attached(record, length)
        if lsa.is_version_3 and not is_lan:
            record.declared_links = (length - 24) // 16
    for text in lsa.attached if is_lan else ():
        if found := re.match(ADDRESS, text):
            ospf_lsas.attach(record, found[0])
            record.listed_links += 1
    for link in lsa.links:
        _add_link(record, link, lsa.is_version_3)
    return record


def _add_link(record: Record, link: dict[str, str], is_version_3: bool) -> None:
    kind, id_ = link.get("kind", "").lower(), _word(link, "id", ADDRESS)
    if "stub" not in kind and not (id_ and re.search("p-?2-?p|point|trans|net|virt", kind)):
        raise record.fault("a link of this LSA is cut short, or of an unknown kind")
    record.listed_links += 1
    is_to_lan = "stub" not in kind and re.search("trans|net", kind) is not None
    if is_to_lan and is_version_3:
        id_ = f"{id_}-{area_name(_word(link, 'far', ADDRESS + '|[0-9]+'))}"
    kind = "transit" if is_to_lan else kind.replace("virt", "virtual")
    if adjacency := ospf_lsas.router_link(record, kind, id_, _word(link, "data", ADDRESS) or None):
        adjacency.metric = _whole(link, "metric")
        adjacency.local_id, adjacency.remote_id = link.get("near"), link.get("far")


def _nokia(printed: Iterator[Line]) -> Iterator[_Lsa]:
    header = {"lsa type": "kind", "link state id": "id", "adv router id": "router", "sequence no": "sequence"}
    header |= {"age": "age", "length": "length", "link count": "count", "flags": "flags"}
    link = {
        "link type": "kind",
        "nbr rtr id": "id",
        "dr rtr id": "id",
        "i/f address": "data",
        "metric-0": "metric",
    }
    instance: str | None = ""
    lsa = None
    for line in printed:
        if found := re.match(r"(?:(?:Rtr|Router) (\w+) )?OSPFv([23]) (?:\(|Instance )(\d+)", line.text):
            names = [each for each in (found[1], found[3]) if each not in (None, "Base", "0")]
            instance, lsa = "/".join(names) if found[2] == "2" else None, None
        for key, value in labelled(line.text) if instance is not None else ():
            if key == "area id":
                yield (lsa := _Lsa(line.number, Part(instance or "", area_name(value))))
            elif lsa:
                lsa.take(re.sub(r" ?\(\d+\)", "", key), value, header, link)


def _huawei(printed: Iterator[Line]) -> Iterator[_Lsa]:
    header = {"ls id": "id", "adv rtr": "router", "ls age": "age", "len": "length", "seq#": "sequence"}
    header |= {"link count": "count", "options": "flags"}
    link = {"link id": "id", "data": "data", "link type": "kind", "metric": "metric"}
    part, lsa = Part("", ""), None
    for line in printed:
        if found := re.match(r"OSPF Process (\d+) with", line.text):
            part, lsa = Part(found[1], ""), None
        for key, value in labelled(
            re.sub("^Attached Router +(?=[0-9])", "Attached: ", line.text.lstrip("* "))
        ):
            if key == "area":
                part, lsa = Part(part.instance, area_name(value)), None
            elif key == "type":
                yield (lsa := _Lsa(line.number, part, {"kind": value}))
            elif lsa:
                lsa.take(key, value, header, link)


def _mikrotik(printed: Iterator[Line]) -> Iterator[_Lsa]:
    """That of RouterOS 7. Its areas have names, and not numbers."""
    header = {"type": "kind", "id": "id", "originator": "router", "sequence": "sequence", "age": "age"}
    link, lsa, is_in_body = {"type": "kind", "id": "id", "data": "data", "metric": "metric"}, None, False
    for line in printed:
        if found := re.match(r"\d+ +([A-Z ]*)(?=[a-z]+=)", line.text):
            yield (lsa := _Lsa(line.number, Part("", ""), {"age": "maxage"} if "F" in found[1] else {}))
            is_in_body = False
        elif line.text.startswith("["):
            lsa = None
        for key, value in re.findall(r'([\w-]{1,20})=("[^"]*"|\S*)', line.text) if lsa else ():
            assert lsa
            value = value.strip('"')
            if key in ("instance", "area"):
                lsa.part = lsa.part._replace(**{key: BACKBONE if value == "backbone" else value})
            elif is_in_body:
                lsa.take(key.replace("-", " "), value, {}, link)
            elif key in header:
                lsa.fields.setdefault(header[key], value)
            is_in_body |= key == "body"


_JUNOS_HEADER = re.compile(rf"(\w+)[ *]+({ADDRESS}) +({ADDRESS}) +(0x\w+) +(\d+) +0x\w+ +(\d+)$")


_FRR_LISTED = re.compile(rf"Rtr +{ADDRESS} +{ADDRESS} ")


def _version_3(printed: Iterator[Line]) -> Iterator[_Lsa]:
    """As Cisco, Junos and FRR print it."""
    header = {"ls type": "kind", "link state id": "id", "advertising router": "router", "length": "length"}
    header |= {"ls seq number": "sequence", "ls sequence number": "sequence", "number of links": "count"}
    link = {"link connected to": "kind", "link metric": "metric", "local interface id": "near"}
    link |= {"neighbor interface id": "far", "neighbor router id": "id", "interface id": "near"}
    part, lsa = Part("v3", ""), None
    for line in printed:
        text = line.text
        if found := re.match(
            r"OSPFv3 Router with ID.*Process ID ([\w.-]+)(?: VRF (?!default)([\w.-]+))?", text
        ):
            part, lsa = Part("/".join(filter(None, ("v3", *found.groups()))), ""), None
        elif found := re.search(r"(?:Link States \(|OSPF3 database, |State Database \()Area ([\d.]+)", text):
            part, lsa = Part(part.instance, area_name(found[1])), None
        elif found := _JUNOS_HEADER.match(text):
            fields = zip(("kind", "id", "router", "sequence", "age", "length"), found.groups(), strict=True)
            yield (lsa := _Lsa(line.number, part, dict(fields), is_version_3=True))
        elif text.startswith("LS age:"):
            yield (lsa := _Lsa(line.number, part, {"age": text[7:].strip()}, is_version_3=True))
        elif found := re.match(r"Age: +(\d+) Type: (\S+)", text):
            yield (lsa := _Lsa(line.number, part, {"age": found[1], "kind": found[2]}, is_version_3=True))
        elif _FRR_LISTED.match(text):
            fields = zip(("kind", "id", "router"), ["router", *text.split()[1:]], strict=False)
            yield _Lsa(line.number, part, dict(fields), is_version_3=True)
        elif lsa is None:
            continue
        elif found := re.match(r"CheckSum: \S+ Length: (\d+)", text):
            lsa.fields["length"] = found[1]
        elif found := re.match(r"Bits: (\S+) Options: (\S+)", text):
            lsa.fields["flags"], lsa.is_host = "ABR" if "B" in found[1] else "", "|R|" not in found[2]
        elif found := re.match(r"bits 0x([0-9a-f]{1,2}), Options 0x([0-9a-f]{1,6})\b", text):
            lsa.fields["flags"], lsa.is_host = "ABR" * (int(found[1], 16) & 1), not int(found[2], 16) & _R_BIT
        elif found := re.match(r"Type:? ([\w-]+)(?: \(\d\),)? Metric:? (\d+)", text):
            lsa.links.append({"kind": found[1], "metric": found[2]})
        elif lsa.links and (found := re.match(r"Loc-If-Id (\d+), Nbr-If-Id (\d+), Nbr-Rtr-Id (\S+)", text)):
            lsa.links[-1] |= {"near": found[1], "far": found[2], "id": found[3]}
        elif text.startswith("Options: ("):
            lsa.is_host = "r-bit" not in text.lower()
        elif text == "Area Border Router":
            lsa.fields["flags"] = "ABR"
        else:
            text = re.sub("^Attached [Rr]outer +(?=[0-9])", "Attached: ", text.replace(" (DR)", ""))
            for key, value in labelled(text):
                lsa.take(key, value, header, link)


def _parse(
    gather: Callable[[Iterator[Line]], Iterator[_Lsa]], command: str, source: Source, database: Database
) -> None:
    refuse_domain(source)
    database.may_omit_lans = True
    # An LSA is given out before its fields are all read.
    records = [_add(lsa, source, command) for lsa in list(gather(lines(source.text)))]
    database.records += filter(None, records)
    database.unclosed += filter(None, records[-1:])


PARSERS = {
    "nokia": partial(_parse, _nokia, "'show router ospf database detail'"),
    "huawei": partial(_parse, _huawei, "'display ospf lsdb router', and of the same with 'network'"),
    "mikrotik": partial(_parse, _mikrotik, "'/routing ospf lsa print detail without-paging' of RouterOS 7"),
    "version 3": partial(
        _parse,
        _version_3,
        "'show ospfv3 database router' and 'network' (Junos: 'show ospf3 database extensive'; "
        "FRR: 'show ipv6 ospf6 database detail')",
    ),
}

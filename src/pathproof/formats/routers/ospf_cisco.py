"""OSPF as Cisco's IOS, IOS XE and IOS XR print it. FRR, Quagga and Arista follow them."""

import re
from dataclasses import replace

from pathproof.formats.routers import ospf_lsas
from pathproof.formats.routers.database import (
    EVERY_TOPOLOGY,
    Adjacency,
    Database,
    Part,
    Record,
    mark_whole,
    topology_name,
)
from pathproof.formats.routers.link_details import NO_DELAY, read_detail
from pathproof.formats.routers.ospf_lsas import ADDRESS
from pathproof.formats.routers.prefixes import add_prefix
from pathproof.formats.routers.terminal import PROMPT, lines
from pathproof.formats.source import Source
from pathproof.model.areas import area_name

COMMAND = (
    "'show ip ospf database router', and of the same with 'network' and 'opaque-area' "
    "(on IOS XR, without 'ip')"
)
_PROCESS = re.compile(
    r"OSPF Router with ID ?\(.*?\)(?:.*?(?:Process|Instance) ID (\w[\w.-]*))?(?:.*?VRF (\w[\w.-]*))?"
)
_FRR_INSTANCE = re.compile(r"(?:VRF Name|OSPF Instance): (\S+)")
_AREA = re.compile(r".*(?:Link States|LSA) \(Area ([\d.]+)")
_AGE = re.compile(r"ls age: \D*(\d{1,5})")
_LISTED = re.compile(rf"({ADDRESS}) +{ADDRESS} +\d+ +(?:\(DNA\) +)?0x")
_METRIC = re.compile(r"(tos|mtid) +(\d{1,3}) metrics?: *(\d{1,9})\b")
_HOST_ROUTER = re.compile(r"(?:host[- ](?:router|bit)|h-bit)(?!.*(?:not set|: *(?:0|no)\b))")
_LINK_ID = re.compile(r"link[- ]id$|\(link id\)")
# Arista leaves out the label of some values, and its colon.
_UNLABELLED = re.compile(rf"(\(Link (?:ID|Data)\)) +({ADDRESS})$")
_MASK = re.compile(r"network mask: *(/\d{1,2}|[\d.]{7,15})")
_WORD = re.compile(r"[\w.-]+")


def parse(source: Source, database: Database) -> None:
    reader, database.may_omit_lans = _Reader(source, database), True
    first = len(database.records)
    for line in lines(source.text):
        reader.read(line.number, line.text)
        if PROMPT.match(line.text):
            mark_whole(database.records[first:] if line.ends_output else ())
            first = len(database.records)
    if reader.record is not None and reader.record.node:
        database.unclosed.append(reader.record)


class _Reader:
    def __init__(self, source: Source, database: Database) -> None:
        self.source, self.records, self.database = source, database.records, database
        self.reads_prefixes = source.is_whole_domain
        self.summary: Record | None = None
        self.stub: list[str] = []
        self.part, self.next_instance = Part("", ""), ""
        self.is_among_routers = self.is_version_3 = self.is_about_jitter = False
        self.record: Record | None = None
        self.header: dict[str, str] = {}
        self.link: Adjacency | None = None
        self.link_kind = self.address_role = ""

    def read(self, number: int, text: str) -> None:
        lower = text.lower()
        if "Router with ID" in text:
            self.is_version_3 = "OSPFv3" in text
        elif "Scoped Link State Database" in text:
            self.is_version_3 = True
        if self.is_version_3:
            self.record = None
        elif age := _AGE.match(lower):
            self.record = ospf_lsas.lsa(self.source, number, self.part, COMMAND, int(age[1]))
            self.record.is_aged_out |= "maxage" in lower
            self.header, self.link, self.link_kind, self.summary, self.stub = {}, None, "", None, []
        elif self._read_heading(text):
            self.record = self.summary = None
        elif self.summary:
            self._read_summary(self.summary, lower)
        elif self.record is None:
            if self.is_among_routers and (listed := _LISTED.match(text)):
                self.records.append(Record(self.part, listed[1], "", self.source, number, COMMAND))
        else:
            key, _, value = text.partition(":")
            if not value and (found := _UNLABELLED.match(text)):
                key, value = found.groups()
            key, value = key.strip().lower(), value.strip()
            if not self.record.node:
                self._read_header(self.record, key, value)
            elif self.record.piece:
                self._read_opaque(self.record, key, value, text)
            else:
                self._read_body(self.record, key, value, lower)

    def _read_heading(self, text: str) -> bool:
        if found := _PROCESS.match(text):
            names = (found[1], found[2], self.next_instance)
            self.part = Part("/".join(name for name in names if name and name != "default"), "")
            self.next_instance = ""
        elif found := _FRR_INSTANCE.match(text):
            self.next_instance = found[1]
        elif "Link States" in text or "LSA (Area" in text:
            area = _AREA.match(text)
            self.part = Part(self.part.instance, area_name(area[1]) if area else "")
            if kind := re.search(r"\[(stub|nssa)", text.lower()) or re.match("type-7", text.lower()):
                self.database.area_kinds[self.part.area] = "stub" if "stub" in kind[0] else "nssa"
            self.is_among_routers = text.startswith("Router")
        else:
            return PROMPT.match(text) is not None
        return True

    def _read_header(self, record: Record, key: str, value: str) -> None:
        if word := _WORD.match(value):
            self.header[key] = value if key == "ls type" else word[0]
        if key != "length":
            return
        kind, id_, router, sequence = (
            self.header.get(name, "")
            for name in ("ls type", "link state id", "advertising router", "ls seq number")
        )
        if re.fullmatch("(?:0x)?[0-9a-fA-F]{1,8}", sequence):
            ospf_lsas.set_sequence(record, sequence)
        if not ospf_lsas.identify(record, kind, id_, router):
            self.record, self.summary = None, record if self.reads_prefixes else None
            return
        self.records.append(record)
        record.make = "frr" if "ls flags" in self.header else "cisco"
        if re.fullmatch("0x[0-9a-fA-F]{1,2}", flags := self.header.get("flags", "")):
            ospf_lsas.set_flags(record, int(flags, 16))
        record.has_content = bool(record.piece)
        if re.fullmatch("[0-9]{1,5}", value):
            ospf_lsas.declare_attached(record, int(value))
        if record.node == id_ and not re.fullmatch(ADDRESS, router):
            record.name = router or None  # as with 'ip ospf name-lookup'

    def _read_summary(self, record: Record, lower: str) -> None:
        header = self.header
        if found := _MASK.match(lower):
            header["mask"] = found[1]
        elif found := re.match(r"metric type: *([12])", lower):
            header["metric type"] = found[1]
        elif (found := re.match(r"(?:(?:tos|mtid): *0 +)?metric: *(\d{1,9})", lower)) and "mask" in header:
            kind, id_, router = (
                header.get(name, "") for name in ("ls type", "link state id", "advertising router")
            )
            self.database.summaries += ospf_lsas.summary(
                record, kind, id_, header["mask"], router, int(found[1]), header.get("metric type")
            )
            self.summary = None

    def _read_prefix(self, record: Record, key: str, value: str, lower: str) -> None:
        """A stub network has its address, its mask and its metric on three lines."""
        if key == "link connected to":
            self.stub = ["stub"] if "stub" in lower else []
        elif self.stub and key.startswith(("(link id)", "(link data)")):
            self.stub.append(value)
        elif len(self.stub) == 3 and (found := _METRIC.match(lower)) and found[2] == "0":
            add_prefix(record, self.stub[1], self.stub[2], int(found[3]))
        elif record.is_lan and (found := _MASK.match(lower)):
            add_prefix(record, self.header["link state id"], found[1], 0)

    def _read_body(self, record: Record, key: str, value: str, lower: str) -> None:
        if self.reads_prefixes:
            self._read_prefix(record, key, value, lower)
        if key == "link connected to":
            self.link, self.link_kind = None, value
        elif key == "area border router":
            record.is_border = True
        elif _HOST_ROUTER.match(lower):
            record.overloaded_in = (EVERY_TOPOLOGY,)
        elif key.startswith("(link id)") and self.link_kind and (address := re.match(ADDRESS, value)):
            self.link = ospf_lsas.router_link(record, self.link_kind, address[0], None)
            self.link_kind = ""
            record.listed_links += 1
        elif key.startswith("(link data)") and self.link and (address := re.match(ADDRESS, value)):
            self.link.local = address[0]
        elif self.link and (found := _METRIC.match(lower)):
            if found[2] == "0":
                self.link.metric = int(found[3])
            elif found[1] == "mtid":
                other = replace(self.link, metric=int(found[3]), topology=topology_name(found[2]))
                record.adjacencies.append(other)
        elif key == "number of links" and re.fullmatch("[0-9]{1,5}", value):
            record.declared_links, record.has_content = int(value), True
        elif key == "attached router" and record.is_lan and (address := re.match(ADDRESS, value)):
            ospf_lsas.attach(record, address[0])
            record.listed_links += 1

    def _read_opaque(self, record: Record, key: str, value: str, text: str) -> None:
        if key == "hostname" and (name := _WORD.match(value)):
            record.name = name[0]
        elif key in ("link-type", "link type") or key.startswith("link connected to"):
            self.link, self.is_about_jitter = Adjacency(""), False
            self.link_kind = "point-to-point" if value in ("1", "0x1") else text.lower()
        elif self.link is None:
            return
        elif _LINK_ID.match(key) and not self.link.neighbour and re.fullmatch(ADDRESS, value):
            self.link.neighbour = value if "point-to-point" in self.link_kind else ospf_lsas.lan_id(value)
            record.details.append(self.link)
        elif key.startswith(("(link data)", "link data")) and re.fullmatch(ADDRESS, value):
            self.link.local = value
        elif key.endswith("tlv type"):  # its values follow, on lines that do not repeat what they are
            self.is_about_jitter = NO_DELAY.search(value.lower()) is not None
        elif key.endswith("address(es)"):  # FRR gives their count, and then the addresses
            self.address_role = key
        elif key == "#0":
            read_detail(self.link, f"{self.address_role}: {value}")
        elif not (self.is_about_jitter and key.startswith("delay")):
            read_detail(self.link, text)

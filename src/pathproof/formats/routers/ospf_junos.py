"""OSPF as Junos prints it."""

import re
from dataclasses import replace

from pathproof.formats.routers import ospf_lsas
from pathproof.formats.routers.database import Adjacency, Database, Part, Record, mark_whole
from pathproof.formats.routers.link_details import read_detail
from pathproof.formats.routers.ospf_lsas import ADDRESS
from pathproof.formats.routers.prefixes import add_prefix
from pathproof.formats.routers.terminal import PROMPT, lines
from pathproof.formats.source import Source
from pathproof.model.areas import area_name

_COMMAND = "'show ospf database extensive | no-more'"
_AREA = re.compile(r"OSPF (?:link state )?database, [Aa]rea ([\d.]+)")
_INSTANCE = re.compile(r".*\bsh\w* ospf .*\b(?:instance|logical-system) ([\w.-]+)")
_HEADER = re.compile(
    rf"([A-Za-z]+)[ *]+({ADDRESS}) +({ADDRESS}) +0x([0-9a-f]{{1,8}}) +(\d{{1,5}}) .* (\d{{1,5}})$"
)
_COUNT = re.compile(r"bits 0x([0-9a-f]{1,2}), link count (\d{1,5})")
_LINK = re.compile(rf"id ({ADDRESS}), data ({ADDRESS}), [Tt]ype (\S+)")
_METRIC = re.compile(r".*(?:Default metric:|TOS 0 metric) (\d{1,9})\b")
_OTHER_METRIC = re.compile(r"Topology \S+ \(ID (\d{1,3})\),? (?:-> )?[Mm]etric: (\d{1,9})\b")
_SUMMARY_METRIC = re.compile(r"(?:Type:? ([12]),.*)?[Mm]etric:? (\d{1,9})\b")
_ATTACHED = re.compile(f"attached router ({ADDRESS})")
_TLV = re.compile(r"(.{1,60}?) \((\d{1,5})\), +length \d+:")
# Sub-TLVs of a link by their numbers, in words that `read_detail` knows.
_DETAILS = {
    "3": "interface address",
    "4": "neighbor address",
    "6": "maximum bandwidth",
    "16": "srlg",
    "27": "average delay",
    "28": "min/max delay",
}


def parse(source: Source, database: Database) -> None:
    part, body, database.may_omit_lans = Part("", ""), None, True
    first, mask = len(database.records), ""
    latest: tuple[Record, re.Match[str]] | None = None
    for line in lines(source.text):
        number, _, text = line
        if header := _HEADER.match(text):
            record = ospf_lsas.lsa(source, number, part, _COMMAND, int(header[5]))
            body = _Body(record) if ospf_lsas.identify(record, header[1], header[2], header[3]) else None
            ospf_lsas.set_sequence(record, header[4])
            record.make, mask = "junos", ""
            latest = (record, header) if source.is_whole_domain else None
            if header[1] == "NSSA":
                database.area_kinds[part.area] = "nssa"
            if body:
                ospf_lsas.declare_attached(record, int(header[6]))
                database.records.append(record)
        elif area := _AREA.match(text):
            part, body = Part(part.instance, area_name(area[1])), None
        elif PROMPT.match(text):
            mark_whole(database.records[first:] if line.ends_output else ())
            first, instance = len(database.records), _INSTANCE.match(text)
            part, body = Part(instance[1] if instance else "", ""), None
        elif latest and (found := re.match(f"mask ({ADDRESS})", text)):
            mask = found[1]
            if latest[0].is_lan:
                add_prefix(latest[0], latest[1][2], mask, 0)
        elif body:
            body.read(text)
        elif latest and mask and (found := _SUMMARY_METRIC.search(text)):
            named = latest[1]
            database.summaries += ospf_lsas.summary(
                latest[0], named[1], named[2], mask, named[3], int(found[2]), found[1]
            )
            latest = None
    if body:
        database.unclosed.append(body.record)


class _Body:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.link: Adjacency | None = None
        self.stub: tuple[str, str] | None = None
        self.tlv, self.is_to_lan = "", False

    def read(self, text: str) -> None:
        record = self.record
        if record.piece:
            self._read_opaque(text)
        elif found := _LINK.match(text):
            self.link = ospf_lsas.router_link(record, found[3], found[1], found[2])
            record.listed_links += 1
            self.stub = None if self.link or not record.source.is_whole_domain else (found[1], found[2])
        elif self.stub and (found := _METRIC.match(text)):
            add_prefix(record, *self.stub, int(found[1]))
        elif self.link and (found := _METRIC.match(text)):
            self.link.metric = int(found[1])
        elif self.link and (found := _OTHER_METRIC.match(text)) and found[1] != "0":
            record.adjacencies.append(replace(self.link, metric=int(found[2]), topology=found[1]))
        elif found := _COUNT.match(text):
            ospf_lsas.set_flags(record, int(found[1], 16))
            record.declared_links, record.has_content = int(found[2]), True
        elif record.is_lan and (found := _ATTACHED.match(text)):
            ospf_lsas.attach(record, found[1])
            record.listed_links += 1

    def _read_opaque(self, text: str) -> None:
        """Each TLV has its value on the lines below its name."""
        self.record.has_content = True
        if found := _TLV.match(text):
            self.tlv = found[2]
            if found[1] == "Link":
                self.link, self.tlv = Adjacency(""), ""
        elif self.link is None or text.startswith(("Aging", "Gen timer", "Installed", "Last")):
            self.tlv = ""
        elif self.tlv == "1":
            self.is_to_lan = text == "2"
        elif self.tlv == "2" and not self.link.neighbour and re.fullmatch(ADDRESS, text):
            self.link.neighbour = ospf_lsas.lan_id(text) if self.is_to_lan else text
            self.record.details.append(self.link)
        elif self.tlv in _DETAILS:
            read_detail(self.link, f"{_DETAILS[self.tlv]}: {text}")

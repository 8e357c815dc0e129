"""IS-IS as routers print it. The makes differ in their words, which `isis_makes` has, and little else."""

import re
from collections.abc import Iterator

from pathproof.formats.routers.database import STANDARD, Adjacency, Database, Part, Record, topology_name
from pathproof.formats.routers.isis_dialects import DIALECTS
from pathproof.formats.routers.isis_lsps import LSP_ID, NEIGHBOUR_ID, SYSTEM_ID, Listing, split_id
from pathproof.formats.routers.isis_makes import ARISTA, FRR, JUNOS, MAKES, Make
from pathproof.formats.routers.link_details import read_detail
from pathproof.formats.routers.ospf_lsas import ADDRESS
from pathproof.formats.routers.prefixes import read_isis_line
from pathproof.formats.routers.terminal import PROMPT, Line, lines, refuse_domain
from pathproof.formats.source import Source

_LEVEL = re.compile(r"(?i)IS-IS (?:(\S+) \()?level[- ]([12])\)? (?:link[- ]state database|LSP )")
_INSTANCE = re.compile(
    r"(?:Area|Tag) (?![Aa]ddress(?:es|\(es\))?:)(\S+):$|"
    r"(?:IS-IS Instance|ISIS instance): ([^\s,]+)(?:,? (?:VRF|Routing Instance): (\S+))?"
)
_UNNAMED = {None, "null", "default", "Default", "master"}
_COUNT = re.compile(r"(\d{1,9}) LSPs$|Total Level-\d LSP count: (\d{1,9})")
_HOST_ROW = re.compile(rf"(?:L?[12][, ]+)*[* ]*({SYSTEM_ID.pattern}) +(\S+)(?: +(?:Dynamic|Static))?$")
_HOST_NAME = re.compile(r"Hostname *: *(\S+)")
_RISKS = re.compile(rf"(?i)[\w /-]*(?:SRLG|Shared Risk Link Group).*?[: ] *({NEIGHBOUR_ID})(?![\w.])")
_TOPOLOGY = re.compile(
    r"(?i)(?:MT(?: Router Info)?: *|Topology: *(?:\d+ \()?|(?=IPv[46] \(0x))([a-z][a-z46 -]*)"
)
_OVERLOAD = re.compile(r"(?i)overload|\bOL\b|/1$")
_BORDER = re.compile(r"Interarea|InAr\b|Attributes:.*Attached")
_HEADER_START = rf"(?:[^\s:]{{1,3}} +){{0,2}}{LSP_ID}"
_LOOKS_LIKE_HEADER = re.compile(_HEADER_START + r"(?:[ *]+(?:\d|Sequence)|[ *]*$)")
_ID_ALONE = re.compile(_HEADER_START + r"[ *]*$")
_NAMES_A_SYSTEM = re.compile(rf"(?:^|[\s:])(?!{ADDRESS}\b)[^\s/:]+\.[0-9a-fA-F]{{2}}(?:[\s,]|$)")
# Of neighbours, aliases, shared risks and topologies.
_UNDECODED = re.compile(r"(?i)(?:unsupported|unknown) TLV\D{0,12}(2|2[234]|13[89]|22[239]|238)\b|IS Alias")
_LOOKS_LIKE_ADJACENCY = re.compile(
    r"Metric *: *\S+ +(?:MT .*)?IS\b|.*\bIS (?:\w+ )?[Nn]eighbor\b.*: |(?:Extended|MT|IS) Reachability: "
)


def parse(source: Source, database: Database) -> None:
    listing, lsp, is_among_hosts = Listing(source, Part("", ""), ""), None, False
    printed, makes = _unwrapped(lines(source.text)), tuple[Make, ...](MAKES)
    if dialect := next(
        (each for each in DIALECTS if re.search(each.sign.replace(" ", r"\s"), source.text)), None
    ):
        refuse_domain(source)
        printed, makes = dialect.translate(printed), (dialect.make,)
    for line in printed:
        text = line.text
        if "-" in text and _LOOKS_LIKE_HEADER.match(text):
            if lsp:
                lsp.finish()
            lsp, is_among_hosts = _start(listing, line, makes), False
            continue
        part, count = _heading(text, listing.part), _COUNT.match(text)
        if part or count or PROMPT.match(text):
            if lsp:
                lsp.finish()
            declared = int(count[1] or count[2]) if count else None
            listing.close(database, declared, is_whole=part is not None or line.ends_output)
            listing.part, lsp = part or listing.part, None
        elif "System I" in text and "ostname" in text:
            is_among_hosts = True
        elif is_among_hosts and (host := _HOST_ROW.match(text)):
            # A name that two systems have tells nothing.
            known = database.system_ids.setdefault(host[2], host[1].lower())
            database.system_ids[host[2]] = known if known == host[1].lower() else ""
        elif lsp:
            lsp.read(line)
    if lsp:
        lsp.finish()
        database.unclosed.append(lsp.record)
        if lsp.make is FRR:
            source.note("it lacks the count of LSPs with which FRR ends, so it may be cut short")
    listing.close(database)


def _unwrapped(printed: Iterator[Line]) -> Iterator[Line]:
    """Cisco goes on in the next line after a long host name, and may mark that with a backslash."""
    for line in printed:
        is_wrapped = line.text.endswith("\\") or ("-" in line.text[-6:] and _ID_ALONE.match(line.text))
        if is_wrapped and (rest := next(printed, None)):
            line = line._replace(text=line.text.removesuffix("\\") + " " + rest.text)
        yield line


def _heading(text: str, part: Part) -> Part | None:
    if level := _LEVEL.match(text):
        return Part(level[1] or part.instance, level[2])
    if names := _INSTANCE.match(text):
        return Part("/".join(name for name in names.groups() if name not in _UNNAMED), part.area)
    return None


def _start(listing: Listing, line: Line, makes: tuple[Make, ...]) -> "_Lsp":
    for make in makes:
        if found := make.header.match(line.text):
            break
    else:
        raise listing.source.fault(line.number, "the header of this LSP is cut short, or of an unknown make")
    fields, listing.command = found.groupdict(), make.command
    sequence = int(fields["hex"], 16) if "hex" in fields else int(fields["decimal"])
    record = listing.add(line.number, found["id"], sequence)
    record.is_aged_out = found["life"].startswith("(") or not int(found["life"])
    if fields.get("overload") == "1" or _OVERLOAD.search(fields.get("flags") or ""):
        record.overloaded_in = (STANDARD,)
    if fields.get("received"):
        record.system_id = split_id(found["received"][:-3])[0]
    record.is_unreachable = "U" in fields.get("marks", "")
    record.is_border = fields.get("attached") == "1" or "Att" in fields.get("flags", "")
    record.is_attached, record.make = record.is_border, make.name
    return _Lsp(record, make)


class _Lsp:
    def __init__(self, record: Record, make: Make) -> None:
        self.record, self.make, self.reads_prefixes = record, make, record.source.is_whole_domain
        self.link: Adjacency | None = None
        self.indent: int | None = None
        self.is_about_risks = False
        self.summary: list[Adjacency] | None = None
        """Junos lists the neighbours briefly, and then again among the TLVs."""
        self.tlv_topology = STANDARD

    def read(self, line: Line) -> None:
        record, text = self.record, line.text
        record.has_content |= ":" in text
        if "etric" in text and self._read_adjacency(line):
            return
        if _LOOKS_LIKE_ADJACENCY.match(text) or ("etric" in text and _NAMES_A_SYSTEM.search(text)):
            raise record.source.fault(line.number, "this adjacency is cut short, or of an unknown make")
        is_about_link = self.link and (
            line.indent is None or self.indent is None or line.indent > self.indent
        )
        if self.reads_prefixes and (not is_about_link or "etric" in text):
            read_isis_line(record, text)
        if ("SRLG" in text or "Risk" in text) and (risks := _RISKS.match(text)):
            self.link, self.indent, self.is_about_risks = Adjacency(risks[1]), line.indent, True
            record.details.append(self.link)
        elif name := _HOST_NAME.match(text):
            if record.name not in (None, name[1]) and not record.is_aged_out:
                raise record.source.fault(
                    line.number,
                    "this is a second host name, so the header of an LSP above it was not understood",
                )
            record.name, self.link = name[1], None
        elif self.link and is_about_link:
            read_detail(self.link, text, is_about_risks=self.is_about_risks)
        else:
            self.link = None
            self._read_about_router(text)

    def _read_adjacency(self, line: Line) -> bool:
        found = next(filter(None, (pattern.match(line.text) for pattern in self.make.adjacencies)), None)
        if found:
            fields = found.groupdict()
            topology = topology_name(fields.get("topology") or self.tlv_topology)
            is_narrow = fields.get("narrow") is not None
            self.link = Adjacency(found["neighbour"], int(found["metric"]), topology, is_narrow=is_narrow)
            self.indent, self.is_about_risks = self.indent if line.indent is None else line.indent, False
            self.record.adjacencies.append(self.link)
        return found is not None

    def _read_about_router(self, text: str) -> None:
        record = self.record
        record.is_past_links |= self.make is ARISTA and text.startswith("Reachability")
        record.is_attached |= self.make is JUNOS and "Attached" in text
        record.is_border = record.is_border or _BORDER.search(text) is not None
        if ("TLV" in text or "Alias" in text) and _UNDECODED.search(text):
            self._warn("holds links, shared risks or aliases that are not read")
        elif (topology := _TOPOLOGY.match(text)) and _OVERLOAD.search(text):
            record.overloaded_in += (topology_name(_OVERLOAD.sub("", topology[1])),)
        elif self.make is not JUNOS:
            if "verload" in text:
                self._warn("speaks of overload in a way that is not read, so it is taken to carry transit")
        elif "Attributes:" in text and "Overload" in text:
            record.overloaded_in += (STANDARD,)
        elif text == "TLVs:":
            self.summary, record.adjacencies = record.adjacencies, []
        elif kind := re.search(r"TLV, Type: (2|22|222),", text):
            self.tlv_topology = "unnamed" if kind[1] == "222" else STANDARD

    def _warn(self, doubt: str) -> None:
        self.record.source.warn(f"the LSP on line {self.record.place} of {self.record.source.name} {doubt}")

    def finish(self) -> None:
        record = self.record
        if not all(detail.srlgs for detail in record.details):
            self._warn("lists shared risks that are not read")
        if self.summary is None:
            if self.make is JUNOS and record.has_content:
                record.source.note_once(
                    f"it does not show which routers are overloaded; {JUNOS.command} does"
                )
            return
        # The summary is the surer about which topology a neighbour is in.
        in_summary = {(each.topology, each.neighbour, each.metric) for each in self.summary}
        has_topologies = any(each.topology != STANDARD for each in self.summary)
        record.adjacencies = [
            each
            for each in record.adjacencies
            if (each.topology, each.neighbour, each.metric) in in_summary
            or (each.topology == STANDARD and not has_topologies)
        ]
        in_tlvs = {(each.topology, each.neighbour) for each in record.adjacencies}
        record.adjacencies += [
            each for each in self.summary if (each.topology, each.neighbour) not in in_tlvs
        ]

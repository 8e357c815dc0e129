"""BGP-LS (RFC 9552), which carries the link-state databases of a whole domain."""

import re

from pathproof.formats.routers import ospf_lsas
from pathproof.formats.routers.bgp_ls_tables import FRR, GOBGP, Entry, entries
from pathproof.formats.routers.database import EVERY_TOPOLOGY, TOPOLOGIES, Adjacency, Database, Part, Record
from pathproof.formats.routers.exported import Fields, Records, fields_of, number_in, system_id, text_in
from pathproof.formats.routers.ospf_lsas import ADDRESS, lan_id
from pathproof.formats.routers.prefixes import add_prefix
from pathproof.formats.source import Source
from pathproof.model.areas import BACKBONE, area_name
from pathproof.support.errors import InputError

# Each of its protocols is ours, and a level or the mark of an instance.
_PROTOCOLS = {1: ("isis", "1"), 2: ("isis", "2"), 3: ("ospf", ""), 6: ("ospf", "v3")}
_NODE_BITS = {"o": 0x80, "t": 0x40, "b": 0x10}
_ROUTE_TYPES = {"intraarea": "1", "interarea": "2", "nssatype1": "5", "nssatype2": "6"}


def parse(protocol: str, source: Source, database: Database) -> None:
    records, exporters = Records(source, "the table of BGP-LS"), set()
    prefixes: list[tuple[Record, Entry]] = []
    for entry in entries(source):
        nlri, kind = entry.nlri, (text_in(entry.nlri, "nlritype", "lsnlritype") or "").lower()
        its, mark = _PROTOCOLS.get(int(number_in(nlri, "protocolid") or 0), ("", ""))
        if its == protocol and not kind:
            raise InputError(f"{source.name}: an entry does not say whether it is a node, a link or a prefix")
        is_prefix = source.is_whole_domain and kind.endswith(("ipv4prefix", "prefix-v4"))
        if its != protocol or not (is_prefix or kind.endswith(("node", "link"))):
            continue
        exporters.add(entry.exporter)
        near = fields_of(nlri.get("localnodedescriptors") or nlri.get("nodedescriptors"))
        record = records.of(_part(its, mark, nlri, near), _node_id(source, protocol, near))
        if is_prefix:
            prefixes.append((record, entry))
        elif kind.endswith("node"):
            _read_node(record, entry.attributes)
        else:
            link = _adjacency(source, protocol, nlri | fields_of(nlri.get("linkdescriptors")))
            records.add_link(record, link, number_in(entry.attributes, "igpmetric"), entry.attributes)
    _note_what_is_not_shown(protocol, source, exporters, list(records.by_node.values()))
    for record, entry in prefixes:
        _read_prefix(protocol, record, entry, database)
    database.records += records.by_node.values()


def _part(protocol: str, mark: str, nlri: Fields, node: Fields) -> Part:
    names = text_in(nlri, "identifier", "l3routingtopology"), text_in(node, "autonomoussystem", "asn")
    instance = [each for each in names if each and each != "0"]
    if protocol == "isis":
        return Part("/".join(instance), mark)
    area = area_name(text_in(node, "ospfareaid", "areaid") or BACKBONE)
    return Part("/".join(filter(None, [*instance, mark])), area)


def _node_id(source: Source, protocol: str, descriptors: Fields) -> str:
    printed = (text_in(descriptors, "igprouterid", "routerid") or "").lower()
    digits = re.sub("[.-]", "", printed)
    if protocol == "isis" and re.fullmatch("[0-9a-f]{12}(?:[0-9a-f]{2})?", digits):
        pseudonode = text_in(descriptors, "psn") or ""
        is_apart = len(digits) == 12 and re.fullmatch("[0-9]{1,3}", pseudonode)
        return system_id(digits + (f"{int(pseudonode):02x}" if is_apart else ""))
    if protocol == "ospf" and (found := re.fullmatch(f"({ADDRESS})(?:[:-]({ADDRESS}))?", printed)):
        interface = found[2] or text_in(descriptors, "designatedrouterid")
        return lan_id(f"{found[1]}-{interface}") if interface else found[1]
    raise InputError(f"{source.name}: a node's IGP router id is missing, or in a form that is not read")


def _adjacency(source: Source, protocol: str, nlri: Fields) -> Adjacency:
    link = Adjacency(_node_id(source, protocol, fields_of(nlri.get("remotenodedescriptors"))))
    topology = text_in(nlri, "multitopologyid", "multitopologyids") or "0"
    link.topology = TOPOLOGIES.get(topology, topology)
    link.local, link.remote = (
        text_in(nlri, f"ipv4{end}address", f"ipv6{end}address", f"{end}addresses", f"{end}address")
        for end in ("interface", "neighbor")
    )
    numbers = nlri | fields_of(nlri.get("linkidentifiers"))
    link.local_id, link.remote_id = text_in(numbers, "linklocalid"), text_in(numbers, "linkremoteid")
    return link


def _read_node(record: Record, about: Fields) -> None:
    record.name = text_in(about, "nodename")
    record.router_id = text_in(about, "localterouterids", "localterouterid", "routeridlocal")
    record.area_address = _area_address(about) if record.part.area in ("1", "2") else None
    for given in (value for key, value in about.items() if key.startswith("nodeflag")):
        flags = (
            {name: given & bit for name, bit in _NODE_BITS.items()}
            if type(given) is int
            else fields_of(given)
        )
        if "o" not in flags:
            record.source.warn(
                f"{record.source.name} has node flags that are not read, so overload is not seen"
            )
        record.overloaded_in = (EVERY_TOPOLOGY,) if flags.get("o") else ()
        record.is_attached = bool(flags.get("t"))
        record.is_border = record.is_attached or bool(flags.get("b"))


def _area_address(about: Fields) -> str | None:
    """ExaBGP gives its bytes as one decimal number."""
    if not re.fullmatch("[0-9]{1,32}", number := text_in(about, "areaid") or ""):
        return text_in(about, "isisareaid")
    digits = f"{int(number):x}"
    digits = "0" * (len(digits) % 2) + digits
    return ".".join([digits[:2], *re.findall("....?|..", digits[2:])])


def _read_prefix(protocol: str, record: Record, entry: Entry, database: Database) -> None:
    nlri = entry.nlri | fields_of(entry.nlri.get("prefixdescriptors"))
    if text_in(nlri, "multitopologyid", "multitopologyids") not in (None, "0"):
        return
    address, _, length = (text_in(nlri, "ipreachprefix", "ipreachabilityinformation") or "").partition("/")
    if (metric := number_in(entry.attributes, "prefixmetric")) is None:
        raise record.source.fault(record.place, "a prefix has no metric; have the router export that too")
    kind = (text_in(nlri, "ospfroutetype") or "1").lower()
    kind = _ROUTE_TYPES.get(kind, kind)
    if protocol == "isis" or kind == "1":
        is_leaked = bool(fields_of(entry.attributes.get("igpflags")).get("d"))
        add_prefix(record, address, length, int(metric), is_leaked=is_leaked)
    elif kind in ("2", "5", "6"):
        lsa, metric_type = "summary" if kind == "2" else "nssa", "1" if kind == "5" else "2"
        database.summaries += ospf_lsas.summary(
            record, lsa, address, length, record.node, int(metric), metric_type
        )


def _note_what_is_not_shown(
    protocol: str, source: Source, exporters: set[str], records: list[Record]
) -> None:
    lacks_flags = FRR in exporters and protocol == "isis" and not any(each.overloaded_in for each in records)
    if source.is_whole_domain and (GOBGP in exporters or (FRR in exporters and protocol == "isis")):
        lack = "GoBGP shows no metrics of prefixes" if GOBGP in exporters else "FRR shows no attached bits"
        raise InputError(f"{source.name}: {lack}, which a whole domain needs; choose one area or level")
    if lacks_flags:
        source.warn("FRR's table of BGP-LS shows no overload bits, so every router is taken to carry transit")
    if GOBGP in exporters and protocol == "ospf":
        if any(each.is_border for each in records):
            raise InputError(
                f"{source.name} has an ABR, but GoBGP shows no areas; use ExaBGP or a router's dump"
            )
        source.warn("GoBGP's table shows no areas, so all of its routers are taken to be in one")

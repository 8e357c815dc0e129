"""Reading the files of one dump as a network."""

from collections.abc import Callable
from typing import TypeAlias

from pathproof.formats.draft import Draft
from pathproof.formats.routers import (
    bgp_ls,
    choice,
    frr_json,
    frr_ted,
    isis_names,
    isis_text,
    joining,
    ospf_bird,
    ospf_cisco,
    ospf_fields,
    ospf_junos,
)
from pathproof.formats.routers.announcements import Announcements
from pathproof.formats.routers.attributes import to_draft, usable_links
from pathproof.formats.routers.database import STANDARD, Database, Record
from pathproof.formats.routers.isis_borders import read_borders
from pathproof.formats.routers.ospf_borders import OspfBorders
from pathproof.formats.routers.signs import refuse_unread, styles_in
from pathproof.formats.routers.topology import Topology
from pathproof.formats.source import Source
from pathproof.support import size_limits
from pathproof.support.errors import InputError
from pathproof.support.text import first_few

_Parser: TypeAlias = Callable[[Source, Database], None]
_PARSERS: dict[str, dict[str, _Parser]] = {
    "ospf": {
        "cisco": ospf_cisco.parse,
        "junos": ospf_junos.parse,
        "bird": ospf_bird.parse,
        "json": frr_json.parse_ospf,
        **ospf_fields.PARSERS,
    },
    "isis": {"text": isis_text.parse, "json": frr_json.parse_isis},
}
_EXPORTED = {"ted": frr_ted.parse, "bgp-ls": bgp_ls.parse}
_COMMANDS = {
    "ospf": (
        "'show ip ospf database router' (Junos: 'show ospf database extensive'; BIRD: 'show ospf state all')"
    ),
    "isis": "'show isis database detail' (Cisco: 'verbose'; Junos: 'extensive')",
}


def parse_ospf(source: Source) -> Draft:
    database = _gather(source, "ospf")
    records = choice.choose_part(database.records, source, "area")
    if source.is_whole_domain:
        return _build_domain("ospf", joining.ospf_regions(records, source), database, source)
    return _build(choice.newest(records, source), database, source)


def parse_isis(source: Source) -> Draft:
    database = _gather(source, "isis")
    records = choice.choose_part(database.records, source, "level")
    if source.is_whole_domain:
        return _build_domain("isis", joining.isis_regions(records, database, source), database, source)
    isis_names.unify(records, database.system_ids)
    return _build(choice.newest(records, source), database, source)


def _gather(source: Source, protocol: str) -> Database:
    database = Database()
    for file in (source, *source.also):
        known = len(database.records) + len(database.summaries)
        for style in styles_in(file.text, protocol):
            if style in _EXPORTED:
                _EXPORTED[style](protocol, file, database)
            elif style != "version 3" or len(database.records) + len(database.summaries) == known:
                _PARSERS[protocol][style](file, database)
        if len(database.records) + len(database.summaries) == known:
            refuse_unread(file)
            name = "OSPF" if protocol == "ospf" else "IS-IS"
            raise InputError(
                f"{file.name} holds no routers of an {name} database. Save the output of "
                f"{_COMMANDS[protocol]}"
            )
    if len(database.records) > size_limits.MOST_ROUTER_RECORDS:
        raise InputError(f"{source.name} has more than {size_limits.MOST_ROUTER_RECORDS:,} LSAs or LSPs")
    return database


def _build(records: list[Record], database: Database, source: Source) -> Draft:
    topology = choice.choose_topology([record for record in records if not record.is_aged_out], source)
    found = _checked(records, topology, database, source)
    _note_borders(found, database)
    return to_draft(found, topology, usable_links(found))


def _build_domain(protocol: str, regions: joining.Regions, database: Database, source: Source) -> Draft:
    records = [record for _, own in regions for record in own]
    topology = choice.choose_topology([record for record in records if not record.is_aged_out], source)
    if topology != STANDARD:
        raise InputError(f"{source.name}: areas and levels are joined only for the standard topology of IPv4")
    parts = [(name, _checked(own, topology, database, source)) for name, own in regions]
    whole = joining.joined(parts, is_ospf=protocol == "ospf")
    links, found = usable_links(whole), Announcements(protocol, whole, records)
    draft = to_draft(whole, topology, links)
    if protocol == "ospf":
        lsas = [each for each in database.summaries if each.part.instance == records[0].part.instance]
        OspfBorders(found, dict(parts), database, lsas).read(links)
    else:
        draft.node_attributes["area"] = read_borders(found, regions, links)
    found.add_to(draft, links)
    return draft


def _checked(records: list[Record], topology: str, database: Database, source: Source) -> Topology:
    found = Topology(records, topology, source, rebuilds_lans=database.may_omit_lans)
    if not found.nodes:
        raise records[0].fault("every router's record has aged out")
    chosen = set(map(id, records))
    unclosed = [record for record in database.unclosed if id(record) in chosen]
    found.refuse_if_cut_short(unclosed)
    found.note_what_is_left_out()
    for record in unclosed:
        if record.source.data[-1:].isalnum():
            record.source.note("it ends in the middle of a line, so its last value may be cut short")
    return found


def _note_borders(found: Topology, database: Database) -> None:
    """A router is at a border if it says so, or if another area of the dump has it too."""
    part = next(iter(found.nodes.values())).record.part
    others = [each for each in database.records if each.part.instance == part.instance and each.part != part]
    elsewhere = {
        name
        for each in others
        if not each.is_lan
        for name in (each.node.removesuffix(".00"), each.name)
        if name
    }
    says_so = {each.node for each in database.records if each.part == part and each.is_border}
    borders = [
        id_
        for id_, node in found.nodes.items()
        if id_ in says_so or not elsewhere.isdisjoint((id_, node.name))
    ]
    if borders:
        kind = "levels" if part.area in ("1", "2") else "areas"
        found.source.warn(
            f"other {kind} are not modelled, nor routes and failures in them; they lie behind "
            f"{first_few(map(found.called, borders), len(borders), few=3)}"
        )

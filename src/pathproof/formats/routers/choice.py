"""Choosing one area, level, process and topology of a dump, and the newest copy of each record."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain

from pathproof.formats.routers.database import STANDARD, Part, Record, topology_name
from pathproof.formats.source import Source
from pathproof.model.areas import area_name
from pathproof.support.command_line import spell_flags
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few

_MOST_LISTED = 40


def choose_part(records: list[Record], source: Source, area_option: str) -> list[Record]:
    """`area_option` is area or level."""
    routers: dict[Part, set[str]] = {}
    for record in records:
        if not record.is_lan and not record.piece:
            routers.setdefault(record.part, set()).add(record.node)
    if not routers:
        raise InputError(
            f"{source.name} describes LANs or TE links, but no router; give the dump of the router "
            "LSAs as the "
            "network, and this file with --also"
        )
    instance, area = source.choices.get("instance"), source.choices.get(area_option)
    is_all = source.is_whole_domain
    area = (
        None
        if is_all
        else area and (area_name(area) if area_option == "area" else area.upper().removeprefix("L"))
    )
    fitting = [
        part
        for part in routers
        if instance in (None, part.instance or "default") and area in (None, part.area)
    ]
    if len({part.instance for part in fitting} if is_all else fitting) != 1:
        has_instances = len({part.instance for part in routers}) > 1 or instance is not None
        choices = [
            spell_flags(
                {
                    "instance": (part.instance or "default") if has_instances else None,
                    area_option: part.area or None,
                }
            )
            + f" ({counted(len(routers[part]), 'router')})"
            for part in fitting or routers
        ]
        instances = Counter(part.instance for part in fitting or routers)
        choices[:0] = [
            spell_flags({"instance": (name or "default") if has_instances else None, area_option: "all"})
            + " (the whole domain)"
            for name, count in instances.items()
            if count > 1
        ]
        what = f"{len(fitting):,} databases" if fitting else "no such database"
        raise InputError(f"{source.name} holds {what}; choose one: {_listed(choices)}")
    chosen = [record for record in records if record.part in fitting]
    for file in (source, *source.also):
        if not (is_all or any(record.source is file for record in chosen)):
            file.note(f"none of it is used, since it is of another {area_option} or process")
    return chosen


def choose_topology(records: list[Record], source: Source) -> str:
    reports = chain.from_iterable(record.adjacencies for record in records if not record.is_lan)
    found = list(dict.fromkeys(link.topology for link in reports)) or [STANDARD]
    wanted = source.choices.get("topology")
    fitting = found if wanted is None else [name for name in found if name == topology_name(wanted)]
    if len(fitting) != 1:
        what = f"{len(found):,} topologies, which are not merged" if fitting else "no such topology"
        choices = _listed(spell_flags({"topology": name}) for name in found)
        raise InputError(f"{source.name} holds {what}; choose one: {choices}")
    return fitting[0]


def _listed(choices: Iterable[str]) -> str:
    choices = list(choices)
    return first_few(choices, len(choices), _MOST_LISTED)


def newest(records: list[Record], source: Source) -> list[Record]:
    """A log may show a record several times: briefly and in full, or as it was at two moments."""
    kept: dict[tuple[str, str], Record] = {}
    changed = set()
    for record in records:
        old = kept.setdefault((record.node, record.piece), record)
        if old.has_content and record.has_content and _links(old) != _links(record) and _is_whole(old):
            changed.add(record.node)
        if _rank(record) >= _rank(old):
            kept[record.node, record.piece] = record
    if changed:
        source.note(
            f"it has differing copies of the records of {counted(len(changed), 'node')}; the newest count"
        )
    return list(kept.values())


def _links(record: Record) -> set[tuple[str, int | None]]:
    return {(link.neighbour, link.metric) for link in record.adjacencies}


def _is_whole(record: Record) -> bool:
    return record.listed_links >= (record.declared_links or 0)


def _rank(record: Record) -> tuple[int, ...]:
    # Two routers may each have made an LSA for one LAN, so only a router's purge outranks its content.
    is_purge = record.is_aged_out and not record.node.startswith("lan-")
    is_telling = is_purge or (record.has_content and not record.is_aged_out)
    richness = sum(link.local is not None for link in record.adjacencies)
    return is_telling, record.sequence, is_purge, _is_whole(record), richness

"""Giving each IS-IS system one id, though a dump shows it by host name here and by system id there."""

from collections import Counter, defaultdict
from itertools import combinations
from math import comb

from pathproof.formats.routers.database import Adjacency, Record
from pathproof.formats.routers.isis_lsps import SYSTEM_ID, TWIN_MARK, split_id
from pathproof.support.text import first_few, quoted

_SHOWN_LETTERS = 14
_MOST_STEPS = 2_000_000
_UNMATCHED = "LSPs are shown by host name and neighbours by system id, and which is which cannot be told"


def unify(records: list[Record], stated: dict[str, str]) -> None:
    """A router's id becomes its system id if that can be known, and else its host name."""
    shown = list(dict.fromkeys(split_id(record.node)[0] for record in records))
    # A purge carries the name of the router that sent it, and not of the one that it is about (RFC 6232).
    for record in (each for each in records if each.is_aged_out):
        record.name = None
    names = {split_id(each.node)[0]: each.name for each in records if each.name and not each.is_lan}
    first_names = {each.node: each.name for each in records if each.name and not each.piece}
    for record in (
        each
        for each in records
        if each.piece and each.name not in (None, first_names.get(each.node, each.name))
    ):
        raise record.source.fault(
            record.place, "this LSP has a second host name, so the header of one below it was not understood"
        )
    twins = {system.partition(TWIN_MARK)[0] for system in shown if TWIN_MARK in system}
    if twins:
        _tell_twins_apart(records, twins)
    mentioned = {split_id(link.neighbour)[0] for record in records for link in record.adjacencies}
    ids = {system: system for system in shown if SYSTEM_ID.fullmatch(system)}
    ids |= {split_id(record.node)[0]: record.system_id for record in records if record.system_id}
    bearers = Counter(names.values())
    for system in shown:
        host = names.get(system, system)
        if id_ := (bearers[host] < 2 and stated.get(host)) or (system not in twins and stated.get(system)):
            ids.setdefault(system, id_)
    # A crashed router goes on naming its purged LAN, which says nothing of any system in the dump.
    neighbours = {split_id(link.neighbour) for record in records for link in record.adjacencies}
    reported = {system for system, pseudonode in neighbours if pseudonode == "00"}
    strangers = {system for system in reported if SYSTEM_ID.fullmatch(system)} - set(ids.values())
    if strangers and not mentioned & (set(shown) - ids.keys()):
        ids |= _by_addresses(records, ids, strangers)
        ids |= _by_order(records, shown, ids, strangers - set(ids.values()))
        is_unmatched = strangers - set(ids.values()) and any(
            system not in ids for system in _routers(records)
        )
        if is_unmatched and all(record.is_in_whole_listing for record in records):
            raise records[0].fault(_UNMATCHED)
    by_name = {name[:length]: system for system, name in names.items() for length in (_SHOWN_LETTERS, None)}
    known = set(shown)

    def id_of(node: str) -> str:
        system, pseudonode = split_id(node)
        system = system if system in known else by_name.get(system, system)
        return ids.get(system, system) + ("" if pseudonode == "00" else f".{pseudonode}")

    for record in records:
        system, pseudonode = split_id(record.node)
        if not record.piece and (name := names.get(system) or (not SYSTEM_ID.fullmatch(system) and system)):
            record.name = f"{name}.{pseudonode}" if record.is_lan else name
        record.node = id_of(record.node)
        for link in (*record.adjacencies, *record.details):
            link.neighbour = id_of(link.neighbour)


def _tell_twins_apart(records: list[Record], twins: set[str]) -> None:
    """Of the systems that are shown alike, a neighbour means the one that reports it in turn."""
    reporters: defaultdict[tuple[str, str], list[tuple[str, Adjacency]]] = defaultdict(list)
    for record in records:
        if split_id(shown := _as_shown(record.node))[0] in twins:
            for link in record.adjacencies:
                reporters[shown, link.neighbour].append((record.node, link))
    for record in records:
        for link in (
            each for each in (*record.adjacencies, *record.details) if split_id(each.neighbour)[0] in twins
        ):
            answers = [
                each for each in reporters[link.neighbour, _as_shown(record.node)] if each[0] != record.node
            ]
            by_address = {node for node, back in answers if link.local and back.remote == link.local}
            if len(meant := by_address or {node for node, _ in answers}) > 1:
                raise record.source.fault(
                    record.place,
                    f"two routers are shown as {quoted(split_id(link.neighbour)[0])}, so their links "
                    "cannot be told apart. Dump the database on a router that shows system ids, as with "
                    "'no hostname dynamic'",
                )
            link.neighbour = min(meant, default=link.neighbour)
    records[0].source.note(
        f"several routers are shown as {first_few(map(quoted, sorted(twins)), len(twins))}; each has the "
        "links that it reports itself"
    )


def _as_shown(node: str) -> str:
    system, pseudonode = split_id(node)
    return f"{system.partition(TWIN_MARK)[0]}.{pseudonode}"


def _routers(records: list[Record]) -> set[str]:
    """The systems that report a link."""
    return {split_id(each.node)[0] for each in records if each.adjacencies and not each.is_aged_out}


def _by_addresses(records: list[Record], ids: dict[str, str], strangers: set[str]) -> dict[str, str]:
    """The far end of a link is the system that reports the same two addresses the other way round."""
    owners: defaultdict[tuple[str | None, str | None], set[str]] = defaultdict(set)
    links = [
        (split_id(record.node)[0], link)
        for record in records
        for link in record.adjacencies
        if link.local and link.remote and link.neighbour.endswith(".00")
    ]
    for system, link in links:
        owners[link.local, link.remote].add(system)
    candidates: defaultdict[str, set[str]] = defaultdict(set)
    for _, link in links:
        if len(owner := owners[link.remote, link.local]) == 1:
            candidates[min(owner)].add(split_id(link.neighbour)[0])
    found = {system: min(each) for system, each in candidates.items() if len(each) == 1 and system not in ids}
    return found if set(found.values()) <= strangers and len(set(found.values())) == len(found) else {}


def _by_order(
    records: list[Record], shown: list[str], ids: dict[str, str], strangers: set[str]
) -> dict[str, str]:
    """FRR lists LSPs by rising system id. A system that none reports has no place among the ids."""
    nameless, rising = [system for system in shown if system not in ids], sorted(strangers)
    if not nameless or not rising or len(nameless) < len(rising):
        return {}
    arcs = [
        (split_id(record.node), split_id(link.neighbour)) for record in records for link in record.adjacencies
    ]
    fits = []
    if comb(len(nameless), len(rising)) * len(arcs) <= max(_MOST_STEPS, len(arcs)):
        for reported in combinations(nameless, len(rising)):
            guess = dict(zip(reported, rising, strict=True))
            whole = ids | guess
            order = [whole[system] for system in shown if system in whole]
            renamed = {((whole.get(system, system), pseudonode), head) for (system, pseudonode), head in arcs}
            answered = [tail[0] for tail, head in renamed if (head, tail) in renamed]
            if order == sorted(order) and strangers <= set(answered):
                fits.append((len(answered), guess))
    fits.sort(key=lambda fit: -fit[0])
    if not fits or (len(fits) > 1 and fits[0][0] == fits[1][0]):
        raise records[0].fault(_UNMATCHED)
    return fits[0][1]

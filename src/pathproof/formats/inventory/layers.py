"""IP over fibre: the spans that each link crosses, as shared-risk groups."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pathproof.formats.draft import Draft
from pathproof.formats.inventory.fibre import (
    PLANNED,
    SPANS,
    Fibre,
    as_column,
    by_ends,
    lacks_site,
    names_in,
    note_guesses,
    site_names,
)
from pathproof.formats.tables.attribute_tables import links_of_rows, node_columns
from pathproof.formats.tables.delimited import Table, plain
from pathproof.model import geography
from pathproof.model.assumptions import Caveat, StrayRides
from pathproof.model.columns import Column, as_text, is_text, make_column, text_column, to_records
from pathproof.model.link_ids import link_ids
from pathproof.model.naming import NodeNames
from pathproof.model.network import BACK, Network
from pathproof.model.spans import END_DEGREES, ENDS, SITE
from pathproof.support.arrays import FloatArray, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few, quoted

_SPAN_TITLES = ("span", "spanid", "spans", "fibre", "fiber")


def lay_on_fibre(draft: Draft, rides: Table | None, underlay: Network | None, notes: list[str]) -> None:
    count, links = len(draft.sources), draft.link_attributes
    fibre = None if underlay is None else Fibre(_add_spans(draft, underlay, notes))
    nodes = node_columns(draft)
    names = NodeNames(draft.node_ids, nodes)
    places = [
        f"link {link} ({quoted(names.display(source))} to {quoted(names.display(target))})"
        for link, (source, target) in enumerate(
            zip(draft.sources.tolist(), draft.targets.tolist(), strict=True)
        )
    ]
    own = as_text(make_column(links.get(SPANS, [None] * count), count, SPANS))
    listed, ridden = list(map(names_in, own)), {} if rides is None else _ridden(draft, rides, fibre, notes)
    listed = [ridden.get(link, spans) for link, spans in enumerate(listed)]
    loose = [link for link, spans in enumerate(listed) if not spans]
    links.pop(SPANS + BACK, None)
    if underlay is None or fibre is None:
        links[SPANS] = as_column(listed)
        if loose:
            named = first_few((places[link] for link in loose), len(loose), few=3)
            notes.append(
                Caveat(f"no spans are listed for {counted(len(loose), 'link')}, so no cut takes: {named}")
            )
        return
    for place, spans in zip(places, listed, strict=True):
        for span in spans:
            fibre.require(span, place)
    sites = _sites(draft, nodes, underlay, fibre)
    for node in (int(side[link]) for link in loose for side in (draft.sources, draft.targets)):
        if sites[node] is None:
            raise InputError(
                lacks_site(site_names(draft.node_ids, nodes)[node], names.display(node), underlay.node_ids)
            )
    if "km" in links:
        notes.append("the km of the underlay replace the network's own")
    links.pop("km" + BACK, None)
    links[SPANS], links["km"] = fibre.lay(listed, (sites[draft.sources], sites[draft.targets]), places)
    draft.node_attributes[SITE] = sites
    note_guesses(len(loose), "link", notes)


def _add_spans(draft: Draft, underlay: Network, notes: list[str]) -> dict[str, Column]:
    """To the table of groups, where the user's own values win. Returns that table."""
    notes += (f"the underlay: {note}" for note in underlay.notes)
    if not underlay.link_count:
        raise InputError("the underlay has no spans")
    if underlay.directed:
        raise InputError("the underlay's spans are one-way; convert it with --two-way first")
    ids, count = text_column(underlay.node_ids), underlay.link_count
    ends = dict(zip(ENDS, (ids[underlay.sources], ids[underlay.targets]), strict=True))
    names, seen = [], Counter[str]()
    for span, given in enumerate(link_ids(underlay) or [None] * count):
        name = given or "-".join(underlay.name(side[span]) for side in (underlay.sources, underlay.targets))
        seen[name] += 1
        if given and (seen[name] > 1 or ";" in name):
            raise InputError(
                f"the underlay's span {quoted(name)} needs an id of its own, without a semicolon"
            )
        names.append(name.replace(";", ",") + (f"#{seen[name]}" if seen[name] > 1 else ""))
    columns = {name: each for name, each in underlay.link_attributes.items() if not name.endswith(BACK)}
    columns |= {"id": text_column(names), **ends, "km": _km(underlay, names)}
    if places := geography.places(underlay.node_attributes):
        sides, axes = (underlay.sources, underlay.targets), (places.longitude, places.latitude)
        columns |= zip(END_DEGREES, (axis[side] for side in sides for axis in axes), strict=True)
    _note_dead_ends(underlay, notes)
    _add_groups(draft, dict(zip(names, to_records(columns, count), strict=True)), columns)
    if is_text(draft.group_attributes["km"]):
        raise InputError("the km of the table of groups must be numbers")
    return draft.group_attributes


def _note_dead_ends(underlay: Network, notes: list[str]) -> None:
    """A misspelt site cuts a cable in two, so that links seem to ride other spans."""
    degrees = np.bincount(np.concatenate([underlay.sources, underlay.targets]), minlength=underlay.node_count)
    if len(dead_ends := [quoted(underlay.name(site)) for site in where(degrees == 1).tolist()]):
        notes.append(f"the underlay: only one span ends at {first_few(dead_ends, len(dead_ends))}")


def _add_groups(draft: Draft, rows: dict[str, dict[str, Any]], titles: Iterable[str] = (PLANNED,)) -> None:
    """By name. The values that the table of groups has already win."""
    if not rows:
        return
    given = {name: as_text(each) if name == "id" else each for name, each in draft.group_attributes.items()}
    for record in to_records(given, len(given.get("id", ()))):
        rows.setdefault(record["id"], {}).update(record)
    draft.group_attributes = {
        title: make_column([row.get(title) for row in rows.values()], len(rows), title)
        for title in (*titles, *given)
    } | {"id": text_column(list(rows))}


def _km(underlay: Network, names: list[str]) -> FloatArray:
    """Its own, or else the straight line."""
    km = geography.numbers_titled(underlay.link_attributes, ("km", "lengthkm", "length_km", "distance_km"))
    km = np.full(underlay.link_count, np.nan) if km is None else km
    if places := geography.places(underlay.node_attributes):
        ends = underlay.sources, underlay.targets
        line = geography.kilometres(
            *(axis[end] for end in ends for axis in (places.latitude, places.longitude))
        )
        km = np.where(np.isnan(km), line, km)
    for span in where((km < 0) | (km > 1e9)):
        raise InputError(f"the underlay's span {quoted(names[span])} has {km[span]:g} km")
    return km


def _ridden(draft: Draft, table: Table, fibre: Fibre | None, notes: list[str]) -> dict[int, list[str]]:
    titles = list(map(plain, table.titles or ()))
    if (column := next((titles.index(each) for each in _SPAN_TITLES if each in titles), None)) is None:
        raise InputError(f"{table.body.name} needs a column called span")
    # The span's own id must not be taken for the link's.
    table = replace(
        table, titles=["span" if place == column else each for place, each in enumerate(table.titles or ())]
    )
    rows, keys, misses = links_of_rows(draft, table)
    ridden, planned = dict[int, dict[str, None]](), dict[str, set[str]]()
    for row, (links, text) in enumerate(zip(rows, table.body.texts(column), strict=True)):
        if not (spans := names_in(text)):
            raise table.body.fault(row, "the row names no span")
        for span in spans if fibre else ():
            assert fibre
            fibre.require(span, f"{table.body.name}, {table.body.place(row)}")
        for link in links:
            ridden.setdefault(link, {}).update(dict.fromkeys(spans))
        for span in () if links else spans:
            planned.setdefault(span, set()).add(by_ends(keys[row]))
    _add_groups(draft, {span: {PLANNED: ";".join(sorted(own))} for span, own in planned.items()})
    if not ridden:
        raise InputError(f"{table.body.name} names no link of the network{misses}")
    if strangers := [table.body.place(row) for row, links in enumerate(rows) if not links]:
        listed = first_few(strangers, len(strangers)) + misses
        notes.append(
            StrayRides(
                f"{table.body.name}: "
                f"no link matches {counted(len(strangers), 'row')}, though a candidate may: {listed}"
            )
        )
    return {link: list(spans) for link, spans in ridden.items()}


def _sites(draft: Draft, nodes: Mapping[str, Column], underlay: Network, fibre: Fibre) -> Column:
    """Each node's id in the underlay, or None. A LAN is where its routers are, if they are together."""
    names, has_sites = NodeNames(underlay.node_ids, underlay.node_attributes), "site" in map(str.lower, nodes)
    sites: list[str | None] = []
    for id_, name in zip(draft.node_ids, site_names(draft.node_ids, nodes), strict=True):
        found = names.match(name)
        found = names.match(id_) if found is None and not has_sites else found
        sites.append(
            underlay.node_ids[found]
            if found is not None and underlay.node_ids[found] in fibre.sites
            else None
        )
    around: dict[int, set[str | None]] = {}
    for link in where(as_text(nodes["lan"])[draft.targets] == "1").tolist() if "lan" in nodes else ():
        around.setdefault(int(draft.targets[link]), set()).add(sites[draft.sources[link]])
    for lan, own in around.items():
        sites[lan] = sites[lan] or (own.pop() if len(own) == 1 else None)
    return text_column(sites)

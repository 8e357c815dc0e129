"""Reading a network from wherever it is."""

import os
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any

from pathproof.formats.detection import detect
from pathproof.formats.directions import read_directions
from pathproof.formats.draft import Draft
from pathproof.formats.graphs import hub
from pathproof.formats.side_tables import open_attributes, open_nodes
from pathproof.formats.source import Source
from pathproof.formats.tables.frames import Frame, frame_table
from pathproof.formats.tables.link_table import read_links
from pathproof.formats.tables.neighbours import merge_cable_ends
from pathproof.formats.tables.node_table import join_nodes
from pathproof.formats.tables.twins import merge_twins
from pathproof.model import geography
from pathproof.model.columns import make_column
from pathproof.model.naming import confusable_names
from pathproof.model.network import Network
from pathproof.support import checks
from pathproof.support.decoding import code_page
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.garbage import uncollected

# Each format's module and function, which takes a Source and gives a Draft. Only one is ever imported.
READERS = {
    "table": ("tables.link_table", "parse"),
    "csv": ("tables.link_table", "parse_csv"),
    "tsv": ("tables.link_table", "parse_tsv"),
    "edgelist": ("tables.link_table", "parse_list"),
    "networkx": ("graphs.networkx_list", "parse"),
    "xlsx": ("workbook", "parse"),
    "gml": ("graphs.gml", "parse"),
    "graphml": ("graphs.graphml", "parse"),
    "gexf": ("graphs.gexf", "parse"),
    "json": ("graphs.node_link", "parse"),
    "netjson": ("graphs.node_link", "parse"),
    "sndlib": ("graphs.sndlib", "parse"),
    "repetita": ("graphs.repetita", "parse"),
    "brite": ("graphs.brite", "parse"),
    "caida": ("graphs.caida", "parse"),
    "dimacs": ("graphs.dimacs", "parse"),
    "metis": ("graphs.metis", "parse"),
    "tntp": ("graphs.tntp", "parse"),
    "matrix": ("tables.matrix", "parse"),
    "ospf": ("routers.dump", "parse_ospf"),
    "isis": ("routers.dump", "parse_isis"),
    "neighbours": ("inventory.discovery", "parse"),
    "batfish": ("inventory.cabling", "parse_batfish"),
    "containerlab": ("inventory.cabling", "parse_containerlab"),
    "ofds": ("inventory.ofds", "parse"),
    "gnpy": ("inventory.gnpy", "parse"),
    "pyntm": ("inventory.pyntm", "parse"),
}
_CHOICES = {
    "area": ("ospf",),
    "level": ("isis",),
    "instance": ("ospf", "isis", "ofds"),
    "topology": ("ospf", "isis"),
    "also": ("ospf", "isis", "neighbours"),
}
_WITH_NAMED_ENDS = ("table", "csv", "tsv", "xlsx", "json", "frame")


def read(
    source: FilePath | Frame,
    *,
    nodes: FilePath | Frame | None = None,
    directed: bool | None = None,
    format: str | None = None,
    ends: Sequence[str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    node_key: str | None = None,
    all_nodes: bool = False,
    two_way: bool = False,
    links: FilePath | Frame | None = None,
    groups: FilePath | Frame | None = None,
    also: FilePath | Sequence[FilePath] | None = None,
    area: str | int | None = None,
    level: str | int | None = None,
    instance: str | int | None = None,
    topology: str | None = None,
    assume: str | Sequence[str] | None = None,
    merge_lans: bool = False,
    rides: FilePath | Frame | None = None,
    underlay: FilePath | Frame | None = None,
) -> Network:
    """Read a file, `topohub:KEY`, or a data frame of links.

    A file may be compressed, and is known by its content unless `format` names it. `directed`
    overrides what it says. `ends` are the titles of a table's two end columns, `sheet` is a
    workbook's sheet of links, and `encoding` is the code page of files that are not Unicode.

    `nodes` is a table of node attributes, joined by id or name in its column `node_key`. With
    `all_nodes` it also gives the order of the nodes, and those that have no link. `links` and `groups` are
    such tables for links and for shared-risk groups. `two_way` makes one link of each two opposite
    arcs, and keeps the values of both directions.

    A router's dump may go on in the files `also`. Where it holds several databases, `area`, `level`,
    `instance` and `topology` choose one. With "all" for the area or the level, they are one domain that is
    routed hop by hop, and so is a table with such a column. `assume` says what a dump cannot show of that.
    `merge_lans` makes one link of each LAN that has two routers.

    `rides` is a table of the fibre spans that each link crosses, and `underlay` is a map of those spans. They
    give links the attribute `spans`, whose names are shared-risk groups.

    Whatever had to be assumed is in the network's `notes`.

    Examples:
        >>> read("topohub:sndlib/germany50")
        <Network: 50 nodes, 88 links, undirected>
    """
    directed = None if directed is None else checks.switch("directed", directed)
    format = None if format is None else checks.choice("format", str(format).lower(), READERS)
    titles, encoding = checks.ends("ends", ends), None if encoding is None else code_page(encoding)
    sheet, node_key = (None if each is None else str(each) for each in (sheet, node_key))
    if nodes is None and (checks.switch("all_nodes", all_nodes) or node_key is not None):
        raise InputError("--node-key and --all-nodes are about a node table; give it with --nodes")

    notes: list[str] = []
    asked = {"area": area, "level": level, "instance": instance, "topology": topology}
    choices = {name: str(value) for name, value in asked.items() if value is not None}
    further: list[Any] = list(also) if isinstance(also, list | tuple) else [] if also is None else [also]
    assumed = () if assume is None else tuple(checks.texts("assume", assume))
    opened = tuple(replace(Source.open(file, notes, encoding), choices=choices) for file in further)
    options = Source(b"", "", notes, None, encoding, titles, sheet, opened, choices, assumed)
    with uncollected():
        draft, format = _parse(source, format, options)
    if not checks.switch("two_way", two_way):
        direct(draft, directed, notes)
    elif directed is None:
        _make_two_way(draft, notes)
    else:
        raise InputError(
            "--two-way says how links are directed; give neither --directed nor --undirected with it"
        )
    if nodes is not None:
        join_nodes(draft, open_nodes(nodes, node_key, encoding, notes), notes, node_key, all_nodes=all_nodes)
    if draft.has_lans:
        from pathproof.formats.routers.lan_places import place_lans

        place_lans(draft, notes)
    if links is not None or groups is not None:
        from pathproof.formats.tables.attribute_tables import group_columns, join_links

        if links is not None:
            join_links(draft, open_attributes(links, "links", encoding, notes), notes)
        if groups is not None:
            draft.group_attributes = group_columns(open_attributes(groups, "groups", encoding, notes), notes)
    if checks.switch("merge_lans", merge_lans) or "lan" in draft.node_attributes:
        from pathproof.formats.routers import merged_lans

        (merged_lans.merge_lans if merge_lans else merged_lans.offer_merging)(draft, notes)
    if rides is not None or underlay is not None:
        from pathproof.formats.inventory.layers import lay_on_fibre

        table = None if rides is None else open_attributes(rides, "rides", encoding, notes)
        lay_on_fibre(draft, table, None if underlay is None else read(underlay, encoding=encoding), notes)
    if assumed or options.is_whole_domain:
        from pathproof.formats.domains import mark_as_domain

        mark_as_domain(draft, options)
    origin: dict[str, Any] = {}
    files = {"source": source, "nodes": nodes, "links": links, "groups": groups}
    files |= {"rides": rides, "underlay": underlay}
    paths = {name: os.fspath(file) for name, file in files.items() if isinstance(file, str | os.PathLike)}
    if not any(isinstance(file, Frame) for file in files.values()):
        origin = {"source": None, "nodes": None, "directed": directed} | paths
        given = {"format": format, "ends": titles, "sheet": sheet, "encoding": encoding, "node_key": node_key}
        switches = {"all_nodes": all_nodes, "two_way": two_way, "merge_lans": merge_lans}
        origin |= {name: value for name, value in (given | switches | choices).items() if value}
        origin |= {"also": list(map(os.fspath, further))} if further else {}
        origin |= {"assume": list(assumed)} if assumed else {}
    return _finish(draft, notes, origin)


def _make_two_way(draft: Draft, notes: list[str]) -> None:
    from pathproof.formats.two_way import join_opposite_arcs

    read_directions(draft, notes)
    arcs = set(zip(draft.sources.tolist(), draft.targets.tolist(), strict=True))
    has_opposites = any((head, tail) in arcs for tail, head in arcs if tail != head)
    if not draft.directed and not (draft.may_list_twins and has_opposites):
        notes.append("the links are two-way already, so --two-way changes nothing")
        return
    if draft.direction_column is not None:
        del draft.link_attributes[draft.direction_column]
    draft.add_ways_back([])
    join_opposite_arcs(draft, notes)


def _parse_file(source: Source, format: str | None) -> tuple[Draft, str]:
    """A file's draft, and its format."""
    format = format or detect(source)
    _refuse_idle_options(source, format)
    module, function = READERS[format]
    return getattr(import_module(f"pathproof.formats.{module}"), function)(source), format


def _finish(draft: Draft, notes: list[str], origin: dict[str, Any]) -> Network:
    count = len(draft.node_ids)
    columns = {name: make_column(values, count, name) for name, values in draft.node_attributes.items()}
    if places := geography.places(columns):
        notes += places.notes
    notes += confusable_names(draft.node_ids, columns)
    return Network(
        draft.node_ids,
        draft.sources,
        draft.targets,
        directed=draft.directed,
        node_attributes=columns,
        link_attributes=draft.link_attributes,
        group_attributes=draft.group_attributes,
        demands=draft.demands,
        demand_volumes=draft.demand_volumes,
        notes=notes,
        origin=origin,
    )


def _parse(given: FilePath | Frame, format: str | None, options: Source) -> tuple[Draft, str | None]:
    is_hub = isinstance(given, str) and given.startswith(hub.PREFIX)
    if not (is_hub or isinstance(given, Frame)):
        opened = Source.open(given, options.notes, options.encoding)
        return _parse_file(replace(options, data=opened.data, name=opened.name, path=opened.path), format)
    if format is not None:
        raise InputError("--format is only for files")
    _refuse_idle_options(options, "topohub" if is_hub else "frame")
    if is_hub:
        return hub.parse(str(given).removeprefix(hub.PREFIX)), None
    return read_links(frame_table(given, "the frame of links"), options.ends, options.notes), None


def _refuse_idle_options(source: Source, format: str) -> None:
    if source.ends is not None and format not in _WITH_NAMED_ENDS:
        raise InputError(f"--ends names two columns of a table, but the network is read as {format}")
    if source.sheet is not None and format != "xlsx":
        raise InputError(f"--sheet names a sheet of a workbook, but the network is read as {format}")
    for name in (*source.choices, *["also"] * bool(source.also)):
        is_for_table = (
            source.choices.get(name, "").lower() == "all"
            and name in ("area", "level")
            and format not in ("ospf", "isis")
        )
        if format not in _CHOICES[name] and not is_for_table:
            raise InputError(
                f"--{name} is for {' and '.join(_CHOICES[name])}, but the network is read as {format}"
            )


def direct(draft: Draft, directed: bool | None, notes: list[str]) -> None:
    if directed is None:
        read_directions(draft, notes)
    if directed is not None:
        draft.directed = directed
    elif draft.direction_column is not None:
        del draft.link_attributes[draft.direction_column]
        notes.append(f"links are one-way, as the column '{draft.direction_column}' says")
    if draft.directed:
        draft.add_ways_back(notes)
    elif draft.may_list_twins and not (draft.cable_ends and merge_cable_ends(draft, draft.cable_ends, notes)):
        merge_twins(draft, notes)

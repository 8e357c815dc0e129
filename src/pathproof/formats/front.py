"""Reading a network from wherever it is."""

import os
import re

from pathproof import options
from pathproof.errors import InputError
from pathproof.files import FilePath, label, read_text
from pathproof.formats import dimacs, gml, hub, link_table
from pathproof.formats.draft import Draft
from pathproof.formats.node_table import join_node_table
from pathproof.formats.twins import merge_twins
from pathproof.network import Network

_UNREAD = {
    "XML": re.compile(r"\s*<[?!A-Za-z][^\n]*[=>]"),
    "JSON": re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])'),
    "a BRITE topology": re.compile(r"\s*Topology: \("),
    "an SNDlib file": re.compile(r"\s*\?SNDlib"),
    "a REPETITA file": re.compile(r"\s*(NODES|DEMANDS) \d+\s+label "),
}


def read(source: FilePath, *, nodes: FilePath | None = None, directed: bool | None = None) -> Network:
    """Read a file (CSV, edge list, GML or DIMACS, known by its content) or `topohub:KEY`.

    `nodes` is a table of node attributes to join by id or name. `directed` overrides what the
    format says. Whatever had to be assumed is in the network's `notes`.

    >>> read("topohub:sndlib/germany50")
    <Network: 50 nodes, 88 links, undirected>
    """
    notes: list[str] = []
    draft = _parse(source, notes)
    if directed is not None:
        draft.directed = directed = options.switch("directed", directed)
    if draft.may_list_twins and not draft.directed:
        merge_twins(draft, notes)
    if nodes is not None:
        join_node_table(draft, nodes, notes)
    return Network(
        draft.node_ids,
        draft.sources,
        draft.targets,
        directed=draft.directed,
        node_attributes=draft.node_attributes,
        link_attributes=draft.link_attributes,
        demands=draft.demands,
        notes=notes,
        origin={
            "source": os.fspath(source),
            "nodes": None if nodes is None else os.fspath(nodes),
            "directed": directed,
        },
    )


def _parse(source: FilePath, notes: list[str]) -> Draft:
    if isinstance(source, str) and source.startswith(hub.PREFIX):
        return hub.parse(source.removeprefix(hub.PREFIX))
    text, name = read_text(source, notes), label(source)
    for kind, start in _UNREAD.items():
        if start.match(text, 0, 4096):
            raise InputError(f"{name} is {kind}; pathproof reads CSV, edge lists, GML and DIMACS")
    if gml.recognises(text):
        return gml.parse(text, name)
    if dimacs.recognises(text):
        return dimacs.parse(text, name)
    return link_table.parse(text, name, notes)

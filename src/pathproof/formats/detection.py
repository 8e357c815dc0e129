"""Telling formats apart by how they start."""

import re

from pathproof.formats import unread
from pathproof.formats.routers.signs import protocol_of
from pathproof.formats.source import Source
from pathproof.support.errors import InputError
from pathproof.support.text import quoted

_HEAD = 1_000_000
_COMMENTS = r"(?:\s|#[^\n]*+)*+"
_XML_ROOT = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s++)?(?:[\w.-]++:)?([\w.-]++)", re.DOTALL)
_XML_START = re.compile(r"\s*+<(?:[?!]|[A-Za-z][^\n]*[=>])")
_XML_FORMATS = {"graphml": "graphml", "gexf": "gexf", "network": "sndlib"}
_TNTP = r"(?:\s|~[^\n]*+)*+<NUMBER OF (ZONES|NODES|LINKS)>"
_STARTS = {
    "netjson": r'\s*+\{[^\[]*?"type"\s*+:\s*+"Network(Graph|Collection)"',
    "json": r'\s*+(\{\s*+["}]|\[\s*+[\[{\]])',
    "brite": r"\s*+Topology:\s*+\(",
    "sndlib": _COMMENTS + r"(\?SNDlib|(META|NODES)[ \t]*+\([ \t]*+\n)",
    "repetita": _COMMENTS + r"(?i:NODES\s++\d++\s++label\s)",
    "gml": r'(?i)(?:\s|#[^\n]*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[',
    "dimacs": r"(?a)(?:\s|c(?:[ \t][^\n]*+)?\n)*+p[ \t]++[a-z]++[ \t]++\d{1,18}[ \t]++\d{1,18}\s",
    "caida": _COMMENTS + r"(\d++ *+\| *+){2}(-1|0) *+(\| *+[a-z]*+)?[ \t]*+\n",
    "networkx": _COMMENTS + r"\S++[ \t]++\S++[ \t]++\{(\}|['\"][^\n]*\})[ \t]*+\n",
    "pyntm": _COMMENTS + r'"?(INTERFACES|NODES|DEMANDS)_TABLE\b',
}
_DEMANDS = _COMMENTS + r"(?i:DEMANDS\s++\d++\s++label\s)"
_METIS = r"(?a)(?:\s|%[^\n]*+)*+\d{1,9}[ \t]++\d{1,10}(?:[ \t]++[01]{1,3}(?:[ \t]++\d{1,3})?)?[ \t]*+\n"


def detect(source: Source) -> str:
    if source.is_zip:
        return "xlsx"
    unread.refuse_binary(source)
    text = source.text
    if re.compile(_TNTP).match(text, 0, 4096):
        return "tntp"
    if _XML_START.match(text, 0, 4096):
        root = _XML_ROOT.match(text, 0, _HEAD)
        if root is None or root[1] not in _XML_FORMATS:
            if protocol := protocol_of(source, text[:_HEAD]):  # Huawei's prompt is in angle brackets
                return protocol
            kind = f"XML with the root {quoted(root[1])}" if root else "XML without a root"
            raise InputError(f"{source.name} is {kind}; of XML, GraphML, GEXF and SNDlib are read")
        return _XML_FORMATS[root[1]]
    if is_repetita_demands(source):
        raise InputError(
            f"{source.name} is REPETITA's demands; give its graph as the network, and this file with --pairs"
        )
    if text.find("endpoints:", 0, _HEAD) >= 0 and re.compile(r"(?m)^topology:").search(text, 0, _HEAD):
        return "containerlab"
    unread.refuse_by_start(source)
    found = next((name for name, start in _STARTS.items() if re.compile(start).match(text, 0, _HEAD)), None)
    if found in (None, "json") and (protocol := protocol_of(source, text[:_HEAD])):
        return protocol
    if found == "json":
        return _kind_of_json(source)
    if found is None and source.ends is None and re.compile(_METIS).match(text, 0, _HEAD):
        from pathproof.formats.graphs.metis import is_metis

        return "metis" if is_metis(source) else "table"
    return found or "table"


def _kind_of_json(source: Source) -> str:
    keys = source.json.keys() if isinstance(source.json, dict) else set()
    if {"elements", "connections"} <= keys or "gnpy-network-topology:topology" in keys:
        return "gnpy"
    return (
        "ofds"
        if keys & {"networks", "spans", "features"}
        and not keys & {"edges"}
        and not _is_node_link(source.json)
        else "json"
    )


def _is_node_link(data: dict[str, object]) -> bool:
    """A network of the Open Fibre Data Standard has `links` too, which lead to web pages."""
    return "nodes" in data and "links" in data and "spans" not in data


def is_repetita_demands(source: Source) -> bool:
    return not source.is_zip and re.compile(_DEMANDS).match(source.text, 0, 4096) is not None


def is_sndlib(source: Source) -> bool:
    if source.is_zip:
        return False
    root = _XML_START.match(source.text, 0, 4096) and _XML_ROOT.match(source.text, 0, _HEAD)
    return (
        root[1] == "network"
        if root
        else re.compile(_STARTS["sndlib"]).match(source.text, 0, _HEAD) is not None
    )

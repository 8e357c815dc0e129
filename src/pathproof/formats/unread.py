"""Formats that are not read. As tables, most of them would be misread without an error."""

import re

from pathproof.formats.source import Source
from pathproof.support.errors import InputError

_SAMPLE = 4096
_C_COMMENTS = r"(?:\s|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"


def by_networkx(graph: str) -> str:
    return f"convert it in Python with networkx.write_graphml({graph}, 'network.graphml')"


def _by_igraph(kind: str) -> str:
    return f"convert it in Python with igraph.Graph.Read(FILE, '{kind}').write_graphml('network.graphml')"


_BY_GEPHI = "open it in Gephi, and export it as GraphML or GEXF"
_AS_TABLE = "save its links as CSV, with the columns source and target"
ADJACENCY_LIST = f"an adjacency list; {by_networkx('networkx.read_adjlist(FILE)')}"
_STARTS = {
    r"(@[^\n]*+\n)*+network-status-version ": "a Tor consensus, which has relays but no links",
    r"(?i)\s*+%++ ?Matrix ?Market": "a Matrix Market file; "
    + by_networkx("networkx.from_scipy_sparse_array(scipy.io.mmread(FILE))"),
    r"(?i)(?:\s|%[^\n]*+)*+\*(vertices|network)\s": (
        f"a Pajek file; {by_networkx('networkx.read_pajek(FILE)')}"
    ),
    rf"(?is){_C_COMMENTS}(strict\s++)?(di)?graph\b[^\n{{]*+\s*+\{{": (
        "a Graphviz file; convert it with gv2gml"
    ),
    r"(?i)(?:\s|#[^\n]*+)*+(node|edge)def>": f"a GDF file; {_BY_GEPHI}",
    r"(?i)\s*+dl\b[\s,]*+(n\s*+=|nr\s*+=|format\b)": f"a UCINET DL file; {_BY_GEPHI}",
    r"(?i)\s*+\*(node|tie) (data|properties)": f"a Netdraw VNA file; {_BY_GEPHI}",
    r"""(?:\s|#[^\n]*+)*+network *+= *+["']""": "a study file, where a network is wanted",
    r"\s*+\(tlp\s": f"a Tulip file; {_BY_GEPHI}",
    r"(?:\s|#[^\n]*+)*+LEDA\.GRAPH": f"a LEDA file; {by_networkx('networkx.read_leda(FILE)')}",
    r">>(graph|sparse)6<<": f"a graph6 or sparse6 file; {by_networkx('networkx.read_graph6(FILE)')}",
    r"#[^\n]*+\n# GMT ": ADJACENCY_LIST + " (or read_multiline_adjlist)",
    r"\s*+(```mermaid\s++)?(graph|flowchart) (TD|TB|BT|LR|RL)\b": f"a Mermaid diagram; {_AS_TABLE}",
    r"(?i)\s*+33D32945 ": f"a SteinLib file; {_AS_TABLE}",
    r"(?s)\s*+NAME ?:.*\nDIMENSION ?:": f"a TSPLIB file; {_AS_TABLE}",
    r"(?s)(.*\n)?(topology|nodes|links|edges): *+\n[ -]": (
        f"YAML; {_AS_TABLE}, or the whole as node-link JSON"
    ),
}
_MARKS = {
    b"PAR1": "a Parquet file; in Python, give pathproof.read the data frame",
    b"SQLite format 3": f"an SQLite database or a GeoPackage; {_AS_TABLE}",
}


def refuse_binary(source: Source) -> None:
    for mark, kind in _MARKS.items():
        if source.data.startswith(mark) and b"\0" in source.data[:_SAMPLE]:
            raise InputError(f"{source.name} is {kind}")


def refuse_by_start(source: Source) -> None:
    for start, kind in _STARTS.items():
        if re.compile(start).match(source.text, 0, _SAMPLE):
            raise InputError(f"{source.name} is {kind}")


def refuse_lookalikes(source: Source) -> None:
    """Of a text without a header: these have rows that are as good as an edge list's."""
    text = source.text
    kind = None
    if "#" in text and _is_tgf(text):
        kind = "a TGF file; open it in yEd, and save it as GraphML"
    elif text.startswith("# ") and _is_lgl(text):
        kind = f"an LGL file; {_by_igraph('lgl')}"
    elif re.fullmatch(
        r"(?:[^\s:]++ ?(?::|->)(?:[ ,\t][^\n]*+)?\s++){2,}", text[: text.rfind("\n", 0, _SAMPLE) + 1]
    ):
        kind = f"an adjacency list; {_AS_TABLE}"
    if kind:
        raise InputError(f"{source.name} is {kind}. If it is an edge list, give --format edgelist")


def _is_tgf(text: str) -> bool:
    """The nodes with their labels, a line with only #, and then the links."""
    parts = re.split(r"(?m)^#[ \t]*\n", text, maxsplit=2)
    if len(parts) != 2 or parts[0].lstrip().startswith(("#", "%")):
        return False
    nodes, links = ([line.split() for line in part.split("\n") if line.strip()] for part in parts)
    ids = {row[0] for row in nodes}
    return len(ids) == len(nodes) > 0 and all(len(row) > 1 and ids.issuperset(row[:2]) for row in links)


def _is_lgl(text: str) -> bool:
    """A node after a #, and below it each neighbour, perhaps with a weight."""
    rows = [line.split() for line in text[: text.rfind("\n", 0, 100 * _SAMPLE)].split("\n") if line.strip()]
    heads, others = [row for row in rows if row[0] == "#"], [row for row in rows if row[0] != "#"]
    if any(len(row) != 2 for row in heads) or not others:
        return False
    if not all(len(row) == 1 or (len(row) == 2 and re.fullmatch(r"[\d.e+-]+", row[1])) for row in others):
        return False
    is_named = not all(row[0].isdigit() for row in others)
    return is_named or all(row[1].isdigit() for row in heads)

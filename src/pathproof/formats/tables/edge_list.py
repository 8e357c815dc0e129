"""A table without a header is taken for a list of links only if nothing speaks against it."""

import re
from dataclasses import dataclass

import numpy as np

from pathproof.formats import unread
from pathproof.formats.draft import Draft
from pathproof.formats.source import Source
from pathproof.formats.tables.cell_values import is_gap, looks_numeric
from pathproof.formats.tables.delimited import plain
from pathproof.formats.tables.grid import Grid
from pathproof.formats.tables.matrix import is_bare_matrix
from pathproof.support.arrays import ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted, folded, quoted

_HEADER_RULE = "call the ends source and target in a header, or name their columns with --ends"
_OVERRULE = "If it is an edge list, give --format edgelist"
_WORDY_COUNTS = re.compile(r"(?i)(\d{1,9}) (?:nodes|vertices),? (?:and )?(\d{1,9}) (?:edges|links|arcs)\.?")
_KONECT = re.compile(r"%\s*(sym|asym|bip)\b[^\n]*\n(?:%\s*(\d{1,12})\s+\d+\s+\d+\s*\n)?")
_SAYS_DIRECTED = re.compile(r"(?im)^[#%]\s*directed(?: graph\b|\s*$|\s*[:=]\s*(?:true|yes|1)\b)")
_MOST_UNLINKED_NODES = 1_000_000


@dataclass(frozen=True)
class Counts:
    """A first line that says how many nodes and links follow."""

    nodes: int
    links: int


def split_off_counts(source: Source) -> tuple[str, Counts | None]:
    """The text keeps its line numbers."""
    text = source.text
    start = re.match(r"(?:\s|[#%][^\n]*+)*+([^\n]{0,60})\n(?:(\d{1,9})[ \t]*\n)?", text)
    words = re.split(r"[\s,;]+", start[1].strip()) if start else []
    if start is None:
        return text, None
    if wordy := _WORDY_COUNTS.fullmatch(" ".join(start[1].split())):
        counts = Counts(int(wordy[1]), int(wordy[2]))
        return text[: start.start(1)] + text[start.end(1) :], counts
    is_two_lines = len(words) == 1 and start[2] is not None
    words += [start[2]] * is_two_lines
    if not (
        1 <= len(words) <= 3 and all(word.isascii() and word.isdigit() and len(word) < 10 for word in words)
    ):
        return text, None
    rest = text[start.end(2 if is_two_lines else 1) :]
    numbers = list(map(int, words))
    if len(numbers) > 1 and not numbers[-1] <= rest.count("\n") <= 2 * numbers[-1] + 10_000:
        return text, None
    rows = [
        row
        for line in rest.split("\n")
        if (row := line.replace(",", " ").replace(";", " ").split()) and row[0][0] not in "#%"
    ]
    if not _are_counts(numbers, rows, is_alone=is_two_lines or len(numbers) == 1):
        return text, None
    return text[: start.start(1)] + ("\n" if is_two_lines else "") + rest, Counts(numbers[0], len(rows))


def _are_counts(numbers: list[int], rows: list[list[str]], *, is_alone: bool) -> bool:
    """Two numbers could as well be a link, unless they are just the counts of the rest."""
    if not rows or any(len(row) < 2 for row in rows) or (len(numbers) > 1 and numbers[-1] != len(rows)):
        return False
    ids, nodes = {id_ for row in rows for id_ in row[:2]}, numbers[0]
    if (len(numbers) == 3 and numbers[1] != nodes) or len(ids) > nodes:
        return False
    if is_alone or all(len(row) != len(numbers) for row in rows):
        return True
    is_within = all(id_.isdecimal() and len(id_) < 10 and int(id_) <= nodes for id_ in ids)
    return len(rows) > 1 and (is_within or not any(map(str.isdecimal, ids))) and len(ids) >= 0.9 * nodes


def apply_counts(draft: Draft, counts: Counts, source: Source) -> None:
    """Nodes are numbered from 0 or from 1, and those without links exist too."""
    if counts.links != len(draft.sources) or counts.nodes < len(draft.node_ids):
        declared = f"{counted(counts.nodes, 'node')} and {counted(counts.links, 'link')}"
        raise InputError(
            f"{source.name} declares {declared} but lists {len(draft.node_ids):,} and {len(draft.sources):,}"
        )
    source.correct(
        f"its first line counts {counted(counts.nodes, 'node')} and {counted(counts.links, 'link')}, "
        "and is no link"
    )
    first = 0 if "0" in draft.node_ids else 1
    if counts.nodes - len(draft.node_ids) <= _MOST_UNLINKED_NODES:
        position = {str(first + place): place for place in range(counts.nodes)}
        if position.keys() >= set(draft.node_ids):
            places = ints([position[id_] for id_ in draft.node_ids])
            draft.node_ids, draft.sources, draft.targets = (
                list(position),
                places[draft.sources],
                places[draft.targets],
            )


def refuse_bipartite(source: Source) -> None:
    if (header := _KONECT.match(source.text)) and header[1] == "bip":
        raise InputError(
            f"{source.name} is KONECT's 'bip': its two columns number two kinds of node, so 1 in each is "
            "another node. Put a letter before the numbers of one column, and delete the first line"
        )


def apply_comments(draft: Draft, source: Source) -> None:
    """What KONECT's and SNAP's files say of themselves."""
    header = _KONECT.match(source.text)
    if header and header[2] and int(header[2]) > len(draft.sources):
        raise InputError(
            f"{source.name} declares {int(header[2]):,} links but lists {len(draft.sources):,}; is "
            "it cut short?"
        )
    if header and header[1] == "asym":
        draft.directed = True
    elif _SAYS_DIRECTED.search(source.text, 0, 1000):
        # SNAP says so of undirected graphs too, and then lists each link both ways.
        count = len(draft.node_ids)
        there, back = (
            np.sort(one.astype(np.int64) * count + other)
            for one, other in ((draft.sources, draft.targets), (draft.targets, draft.sources))
        )
        draft.directed = not np.array_equal(there, back)
    else:
        return
    if draft.directed:
        source.correct("its links are one-way, as its header says")


def titles_without_header(body: Grid) -> list[str]:
    weights, inverse = body.distinct(2)
    wordy = np.array([not (is_gap(word) or looks_numeric(word)) for word in weights])[inverse]
    if wordy.any():
        row = where(wordy)[0]
        word = quoted(weights[inverse[row]])
        raise body.fault(row, f"without a header the third column is a weight, not {word}; {_HEADER_RULE}")
    if body.width > 3 and body.delimiter == " ":
        for row in where(body.widths != body.widths[0]):
            counts = f"there are {body.widths[row]} cells, but line {body.lines[0]} has {body.widths[0]}"
            raise body.fault(row, f"{counts}; is this an edge list?")
    return ["source", "target", "weight", *[""] * body.width][: body.width]


def refuse_other_shapes(body: Grid) -> None:
    if [folded(cell) for cell in body.row(0)[:2]] in (["id", "label"], ["id", "name"]):
        raise body.fault(0, "this is a table of nodes; give the links as the network, and this with --nodes")
    if {"terminationaid", "terminationbid"} <= set(map(plain, body.row(0))):
        raise body.fault(
            0,
            "this export of NetBox numbers each cable's ports, but names no device; "
            "export the columns Device A and Device B too",
        )
    if is_bare_matrix(body):
        raise InputError(
            f"{body.name} looks like an adjacency matrix without names; --format matrix reads it so. "
            f"{_OVERRULE}"
        )
    if body.widths.min() == body.width or body.width < 3:
        return
    first_row = body.row(0)
    if (
        len(first_row) <= 4
        and all(word.isdecimal() and len(word) < 10 for word in first_row)
        and len(set(body.widths[1:].tolist())) > 2
        and int(first_row[0]) >= len(body)
    ):
        raise InputError(
            f"{body.name} looks like a METIS file whose counts are wrong; --format metis says where"
        )
    # Each node has one row, and what would be weights are nodes.
    heads = body.cells(0)
    nodes = np.concatenate([heads, body.cells(1), [0]])
    if len(set(heads.tolist())) == len(body) and (
        np.isin(body.cells(2), nodes).all() or len(set(body.widths.tolist())) > 2
    ):
        raise InputError(f"{body.name} looks like {unread.ADJACENCY_LIST}. {_OVERRULE}")


def doubt_first_row(body: Grid, notes: list[str]) -> None:
    first = body.row(0)[:2]
    is_apart = False
    if len(body) > 2 and not any(map(looks_numeric, first)):
        rest = body.below(0)
        others = [word for column in (0, 1) for word in rest.distinct(column)[0]]
        is_apart = not set(first) & set(others)
        if is_apart and not any(map(_has_digit, first)) and all(map(_has_digit, others)):
            raise body.fault(
                0, f"{quoted(first[0])} and {quoted(first[1])} look like titles; {_HEADER_RULE}. {_OVERRULE}"
            )
    if is_apart or body.delimiter not in (" ", "\t"):
        advice = "; if they are titles, give them with --ends" if is_apart else ""
        notes.append(
            f"{body.name} has no header, so {quoted(first[0])} to {quoted(first[1])} is its first "
            f"link{advice}"
        )


def _has_digit(word: str) -> bool:
    return any(map(str.isdigit, word))

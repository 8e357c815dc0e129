"""CSV files and edge lists: one link in each row."""

import numpy as np

from pathproof.arrays import IntArray, ints, where
from pathproof.errors import InputError
from pathproof.formats.cell_values import is_gap, looks_numeric, read_column
from pathproof.formats.draft import Draft
from pathproof.formats.grid import Grid
from pathproof.formats.tables import end_columns, header_with_ends, read_table, require_ends
from pathproof.text import folded, quoted

_HEADER_RULE = "a header must call the ends source and target, from and to, or src and dst"


def parse(text: str, name: str, notes: list[str]) -> Draft:
    table = read_table(text, name, header_with_ends, notes)
    body, ends = table.body, end_columns(table.titles)
    if not len(body):
        raise InputError(f"{name} has a header but no links")
    require_ends(body, ends, "link")
    titles = table.titles or _titles_without_header(body, notes)
    attributes = {
        title or f"column{column + 1}": read_column(body, column, title, notes)
        for column, title in enumerate(titles)
        if column not in ends and (title or body.cells(column).any())
    }
    ids, sources, targets = _number_nodes(body, ends)
    return Draft(ids, sources, targets, link_attributes=attributes, may_list_twins=True)


def _titles_without_header(body: Grid, notes: list[str]) -> list[str]:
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
    first = body.row(0)[:2]
    if folded(first[0]) == "id" and folded(first[1]) in ("label", "name"):
        raise body.fault(0, "this is a table of nodes; give the links as the network, and this with --nodes")
    if len(body) > 2 and not any(map(looks_numeric, first)):
        rest = body.below(0)
        if all(word.isdigit() for column in (0, 1) for word in rest.distinct(column)[0]):
            raise body.fault(0, f"{quoted(first[0])} and {quoted(first[1])} look like titles; {_HEADER_RULE}")
    if body.delimiter in ",;":
        notes.append(
            f"{body.name} has no header, so {quoted(first[0])} to {quoted(first[1])} is its first link"
        )
    return ["source", "target", "weight", *[""] * body.width][: body.width]


def _number_nodes(body: Grid, ends: tuple[int, int]) -> tuple[list[str], IntArray, IntArray]:
    """Nodes are numbered as they first appear."""
    cells = np.column_stack([body.cells(column) for column in ends]).ravel()
    first_seen = np.full(len(body.words), len(cells))
    np.minimum.at(first_seen, cells, np.arange(len(cells)))
    words = cells[np.sort(first_seen[first_seen < len(cells)])]
    position = np.zeros(len(body.words), np.int32)
    position[words] = np.arange(len(words))
    return (
        [body.words[word] for word in words.tolist()],
        ints(position[cells[::2]]),
        ints(position[cells[1::2]]),
    )

"""A table of node attributes, joined to a network by id or name."""

import numpy as np

from pathproof.columns import Column, as_text, gaps, is_text, make_column
from pathproof.errors import InputError
from pathproof.files import FilePath, label, read_text
from pathproof.formats.cell_values import looks_numeric, read_column
from pathproof.formats.draft import Draft
from pathproof.formats.grid import Grid
from pathproof.formats.tables import plain, read_table, top_rows
from pathproof.naming import NodeNames
from pathproof.text import counted, first_few, quoted

_KEY_TITLES = ("id", "nodeid", "node", "name", "label")


def join_node_table(draft: Draft, path: FilePath, notes: list[str]) -> None:
    """Add the table's columns to the nodes. Where both have a value, the table's wins."""
    count = len(draft.node_ids)
    columns = {name: make_column(values, count, name) for name, values in draft.node_attributes.items()}
    names = NodeNames(draft.node_ids, dict(columns))
    table = read_table(read_text(path, notes), label(path), _find_header, notes)
    body, titles = table.body, table.titles
    if titles is None:
        raise body.fault(0, "a node table needs a header, with id or name and the titles of the attributes")
    key = _key_column(titles)
    if key is None:
        key = 0
        notes.append(f"{body.name} has no id or name column, so nodes are matched by {quoted(titles[0])}")
    row_of_node = _match_rows(body, key, names, notes)
    nodes, rows = list(row_of_node), list(row_of_node.values())
    for column, title in enumerate(titles):
        if column == key or not (title or body.cells(column).any()):
            continue
        title = title or f"column{column + 1}"
        values = read_column(body, column, title, notes)
        joined = np.full(count, None if is_text(values) else np.nan)
        joined[nodes] = values[rows]
        if title in columns:
            notes.append(f"{body.name}: its values of {quoted(title)} replace the network's")
            joined = _overlay(joined, columns[title])
        columns[title] = joined
    draft.node_attributes = columns


def _key_column(titles: list[str]) -> int | None:
    bare = [plain(title) for title in titles]
    return next((bare.index(title) for title in _KEY_TITLES if title in bare), None)


def _find_header(grid: Grid) -> int | None:
    """The first row that is all titles and spans the table; one with a key column is preferred."""
    usual_width = np.bincount(grid.widths).argmax()
    candidates = [
        row
        for row in top_rows(grid)
        if grid.widths[row] >= max(2, usual_width) and not any(map(looks_numeric, grid.row(row)))
    ]
    keyed = [row for row in candidates if _key_column(grid.row(row)) is not None]
    return next(iter(keyed or [row for row in candidates if np.all(grid.widths[:row] < 2)]), None)


def _match_rows(body: Grid, key: int, names: NodeNames, notes: list[str]) -> dict[int, int]:
    row_of_node: dict[int, int] = {}
    strangers = []
    for row, name in enumerate(body.texts(key)):
        if not name:
            raise body.fault(row, "the row names no node")
        try:
            node = names.match(name)
        except InputError as error:
            raise body.fault(row, str(error)) from None
        if node is None:
            strangers.append(name)
        elif (first := row_of_node.setdefault(node, row)) != row and body.row(first) != body.row(row):
            raise body.fault(row, f"{quoted(name)} already has other values on line {body.lines[first]}")
    listed = first_few(map(quoted, strangers), len(strangers))
    if not row_of_node:
        raise InputError(
            f"{body.name} names no node of the network" + (f": it has {listed}" if listed else "")
        )
    if strangers:
        notes.append(f"{body.name}: skipped {counted(len(strangers), 'row')} for unknown nodes: {listed}")
    return row_of_node


def _overlay(new: Column, old: Column) -> Column:
    if is_text(new) or is_text(old):
        new, old = as_text(new), as_text(old)
    return np.where(gaps(new), old, new)

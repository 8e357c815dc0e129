"""A table of node attributes, joined to a network by id or name."""

import numpy as np

from pathproof.formats.draft import Draft
from pathproof.formats.tables.cell_values import looks_numeric
from pathproof.formats.tables.delimited import Table, plain, top_rows
from pathproof.formats.tables.grid import Grid
from pathproof.model.columns import Column, as_text, gaps, is_text, make_column
from pathproof.model.naming import NodeNames
from pathproof.support.arrays import ints
from pathproof.support.errors import InputError
from pathproof.support.lookalikes import near_misses
from pathproof.support.text import counted, first_few, quoted

_KEY_TITLES = ("id", "nodeid", "node", "name", "label")


def join_nodes(
    draft: Draft, table: Table, notes: list[str], key_title: str | None = None, *, all_nodes: bool = False
) -> None:
    """Add the table's columns to the nodes. Where both have a value, the table's wins."""
    count = len(draft.node_ids)
    columns = {name: make_column(values, count, name) for name, values in draft.node_attributes.items()}
    body, titles = table.body, table.titles
    key = None if titles is None else key_column(titles, key_title)
    if key is None and key_title is not None:
        raise InputError(f"{body.name} has no column {quoted(key_title)}")
    if titles is None:
        raise body.fault(0, "a node table needs a header, with id or name and the titles of the attributes")
    if key is None:
        key = 0
        notes.append(f"{body.name} has no id or name column, so nodes are matched by {quoted(titles[0])}")
    row_of_node, strangers = _match_rows(body, key, names := NodeNames(draft.node_ids, columns), count)
    listed = first_few(map(quoted, strangers), len(strangers)) + near_misses(
        strangers, names.known if strangers else ()
    )
    if len(row_of_node) == len(strangers) and count:
        raise InputError(f"{body.name} names no node of the network" + (listed and f": it has {listed}"))
    if all_nodes:
        columns = _put_in_order(draft, columns, list(row_of_node), strangers)
        row_of_node = dict(enumerate(row_of_node.values()))
        if strangers:
            notes.append(f"{body.name} has {counted(len(strangers), 'node')} without links: {listed}")
    elif strangers:
        row_of_node = {node: row for node, row in row_of_node.items() if node < count}
        skipped = f"skipped {counted(len(strangers), 'row')} for unknown nodes: {listed}"
        notes.append(f"{body.name}: {skipped}; --all-nodes keeps them")
    nodes, rows = list(row_of_node), list(row_of_node.values())
    for column, title in enumerate(titles):
        if column == key or not (title or body.cells(column).any()):
            continue
        title = title or f"column{column + 1}"
        values = table.column(column, title, notes)
        joined = blank_like(values, len(draft.node_ids))
        joined[nodes] = values[rows]
        if title in columns:
            notes.append(f"{body.name}: its values of {quoted(title)} replace the network's")
            joined = overlay(joined, columns[title])
        columns[title] = joined
    draft.node_attributes = columns


def key_column(titles: list[str], key: str | None = None) -> int | None:
    if key in titles:
        return titles.index(key)
    bare, wanted = [plain(title) for title in titles], _KEY_TITLES if key is None else [plain(key)]
    return next((bare.index(title) for title in wanted if title in bare), None)


def node_header(grid: Grid, key: str | None = None) -> int | None:
    """The first row that is all titles and spans the table; one with a key column is preferred."""
    usual_width = np.bincount(grid.widths).argmax()
    candidates = [
        row
        for row in top_rows(grid)
        if grid.widths[row] >= max(min(2, grid.width), usual_width)
        and not any(map(looks_numeric, grid.row(row)))
    ]
    keyed = [row for row in candidates if key_column(grid.row(row), key) is not None]
    unkeyed = [row for row in candidates if grid.width > 1 and np.all(grid.widths[:row] < 2)]
    return next(iter(keyed or unkeyed), None)


def has_key(grid: Grid, key: str | None = None) -> bool:
    header = node_header(grid, key)
    return header is not None and key_column(grid.row(header), key) is not None


def _match_rows(body: Grid, key: int, names: NodeNames, count: int) -> tuple[dict[int, int], list[str]]:
    """Each node's row, and the names that the network lacks. Those are numbered from `count` on."""
    row_of_node: dict[int, int] = {}
    strangers: dict[str, int] = {}
    for row, name in enumerate(body.texts(key)):
        if not name:
            raise body.fault(row, "the row names no node")
        try:
            node = names.match(name)
        except InputError as error:
            raise body.fault(row, str(error)) from None
        if node is None:
            row_of_node.setdefault(strangers.setdefault(name, count + len(strangers)), row)
        elif (first := row_of_node.setdefault(node, row)) != row and body.row(first) != body.row(row):
            raise body.fault(row, f"{quoted(name)} already has other values on {body.place(first)}")
    return row_of_node, list(strangers)


def _put_in_order(
    draft: Draft, columns: dict[str, Column], listed: list[int], strangers: list[str]
) -> dict[str, Column]:
    """The listed nodes come first, then those that only links name. Returns the columns in that order."""
    ids = [*draft.node_ids, *strangers]
    order = ints(list(dict.fromkeys([*listed, *range(len(ids))])))
    position = ints(np.argsort(order))
    draft.node_ids = [ids[node] for node in order.tolist()]
    draft.sources, draft.targets = position[draft.sources], position[draft.targets]
    return {name: np.append(old, blank_like(old, len(strangers)))[order] for name, old in columns.items()}


def blank_like(column: Column, count: int) -> Column:
    return np.full(count, None if is_text(column) else np.nan)


def overlay(new: Column, old: Column) -> Column:
    if is_text(new) or is_text(old):
        new, old = as_text(new), as_text(old)
    return np.where(gaps(new), old, new)

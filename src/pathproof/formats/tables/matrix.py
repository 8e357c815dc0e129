"""An adjacency matrix, whose cell in row a and column b is the weight of the link from a to b."""

from dataclasses import replace

import numpy as np

from pathproof.formats.draft import Draft
from pathproof.formats.source import Source
from pathproof.formats.tables.cell_values import is_gap, looks_numeric, read_column
from pathproof.formats.tables.delimited import Table, read_table, top_rows
from pathproof.formats.tables.grid import Grid
from pathproof.model.columns import gaps, is_text, parse_number
from pathproof.model.corrections import Correction
from pathproof.support.arrays import FloatArray, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import quoted


def parse(source: Source) -> Draft:
    return read_matrix(read_table(source.text, source.name, lambda _: None, source.notes).body, source.notes)


def labels_of(grid: Grid) -> list[str] | None:
    """The names along the top, if the same stand down the side. The corner may be left out."""
    count = len(grid) - 1
    if count < 2 or grid.widths[0] not in (count, count + 1) or grid.width > count + 1:
        return None
    top, side = grid.row(0)[-count:], grid.below(0).texts(0)
    corner = "".join(grid.row(0)[:-count])
    if len(set(top)) < count or set(top) != set(side) or "" in top or looks_numeric(corner):
        return None
    inner = (word for column in range(1, count + 1) for word in grid.below(0).distinct(column)[0])
    return top if all(is_gap(word) or looks_numeric(word) for word in inner) else None


def is_bare_matrix(grid: Grid) -> bool:
    """A few links with their weights make a square too, but hardly one with a matrix's symmetries."""
    count = len(grid)
    if count < 3 or np.any(grid.widths != count) or not all(map(looks_numeric, grid.row(0))):
        return False
    if count > 5:
        return True
    cells = np.array([[parse_number(word) for word in grid.row(row)] for row in range(count)], np.float64)
    return bool(
        not cells.diagonal().any() or (count > 3 and (cells == cells.T).all()) or np.isin(cells, (0, 1)).all()
    )


def demand_table(grid: Grid, notes: list[str]) -> Table | None:
    """A traffic matrix as a table of source, target and volume; None if the grid is no matrix."""
    side = set(grid.texts(0)) - {""}
    # Without a header, the row of a pair has at most two names.
    tops = (
        row
        for row in top_rows(grid)
        if labels_of(grid.take(slice(row, None))) or len(side & {*grid.row(row)[1:]}) > 2
    )
    if (top := next(tops, None)) is None:
        return None
    if labels_of(grid := grid.take(slice(top, None))) is None:
        raise grid.fault(
            0,
            "this looks like a matrix of volumes, which must have the same names along the top and down "
            "the side, only numbers between them, and no totals",
        )
    ids, volumes = _cells(grid, notes)
    sources, targets = np.nonzero((volumes != 0) & ~np.eye(len(ids), dtype=np.bool_))
    notes.append(
        f"{grid.name} is read as a matrix of volumes from each row to each column; 0 or a gap is no pair"
    )
    rows = zip(sources.tolist(), targets.tolist(), volumes[sources, targets].tolist(), strict=True)
    pairs = Grid.from_rows(((ids[source], ids[target], volume) for source, target, volume in rows), grid.name)
    line_of = dict(zip(grid.texts(0), grid.lines.tolist(), strict=True))
    lines = ints([line_of[ids[source]] for source in sources.tolist()])
    return Table(
        replace(pairs, delimiter=grid.delimiter and " ", lines=lines), ["source", "target", "volume"]
    )


def _cells(grid: Grid, notes: list[str]) -> tuple[list[str], FloatArray]:
    """The names of the rows and columns, and the numbers. A gap is 0."""
    labels = labels_of(grid)
    body, ids = (grid.below(0), labels) if labels else (grid, list(map(str, range(len(grid)))))
    if not labels and grid.width != len(grid):
        raise InputError(
            f"{grid.name} is no square matrix: it has {len(grid):,} rows and {grid.width:,} columns"
        )
    position = {id_: place for place, id_ in enumerate(ids)}
    cells = np.column_stack([body.cells(column + bool(labels)) for column in range(len(ids))])
    cells = cells[np.argsort([position[id_] for id_ in body.texts(0)])] if labels else cells
    # As one column, so that all cells are held to one way of writing numbers.
    flat = ints(cells.ravel())
    each = ints(np.arange(len(flat)))
    column = Grid(grid.name, grid.delimiter, grid.words, flat, each, np.ones_like(each), each)
    weights = read_column(column, 0, "weight", notes)
    if is_text(weights):
        word = next(
            (word for word in weights if word and not looks_numeric(word)), weights[~gaps(weights)][0]
        )
        raise InputError(
            f"{grid.name}: a matrix holds numbers that are written in one way, not {quoted(word)}"
        )
    return ids, np.where(np.isfinite(weights), weights, 0).reshape(cells.shape)


def read_matrix(grid: Grid, notes: list[str]) -> Draft:
    ids, weights = _cells(grid, notes)
    is_symmetric = bool((weights == weights.T).all())
    is_triangle = not (np.triu(weights, 1).any() and np.tril(weights, -1).any())
    sources, targets = np.divmod(
        where((np.triu(weights) if is_symmetric else weights).ravel() != 0), len(ids)
    )
    kind = "one-way, since it is not symmetric" if not (is_symmetric or is_triangle) else "two-way"
    notes.append(
        Correction(f"{grid.name} is read as a matrix, in which 0 or a gap is no link; its links are {kind}")
    )
    attributes = {"weight": weights[sources, targets]}
    return Draft(ids, ints(sources), ints(targets), kind != "two-way", link_attributes=attributes)

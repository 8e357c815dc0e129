"""A table of pairs, each with its own threshold or without."""

from collections.abc import Collection, Iterator
from typing import TypeAlias

import numpy as np

from pathproof.formats.draft import Draft
from pathproof.formats.tables.cell_values import plain_numbers, read_column
from pathproof.formats.tables.delimited import Table, end_columns, plain, require_ends
from pathproof.model.columns import is_text
from pathproof.model.naming import NodeNames
from pathproof.support.errors import InputError
from pathproof.support.text import first_few, quoted

# A pair's place in its file, and its source, target and threshold.
PlacedPair: TypeAlias = tuple[str, tuple[str, str, float | None]]

THRESHOLD_TITLES = ("threshold", "limit")
VOLUME_TITLES = ("volume", "traffic", "demand")
_WITHOUT_HEADER = "without a header a row is a source, a target and perhaps a threshold"


def read_pairs(
    table: Table, named_ends: tuple[str, str] | None, notes: list[str], used: Collection[str] = ()
) -> Iterator[PlacedPair]:
    """`used` are the titles of the further columns that something reads."""
    body = table.body
    if not len(body):
        raise InputError(f"{body.name} has a header but no pairs")
    ends = end_columns(table, named_ends, "--pair-ends")
    require_ends(body, ends, "pair")
    if table.titles is None:
        body.refuse_wider(3, f"{_WITHOUT_HEADER}; a header's ends can be named with --pair-ends")
        column: int | None = 2
    else:
        bare = [plain(title) for title in table.titles]
        column = next((bare.index(title) for title in THRESHOLD_TITLES if title in bare), None)
        unused = [
            title
            for place, title in enumerate(table.titles)
            if title
            and place not in (*ends, column)
            and bare[place] not in (*VOLUME_TITLES, *map(plain, used))
        ]
        if unused and column is None:
            listed = first_few(map(quoted, unused), len(unused))
            notes.append(f"{body.name} has no column called threshold; not used: {listed}")
    thresholds = [None] * len(body) if column is None else plain_numbers(body, column, "threshold", notes)
    places = (f"{body.name}, {body.place(row)}" for row in range(len(body)))
    return zip(places, zip(body.texts(ends[0]), body.texts(ends[1]), thresholds, strict=True), strict=True)


def add_demands(draft: Draft, table: Table, notes: list[str]) -> None:
    """Their ends, and their volumes if a column has them."""
    names, body = NodeNames(draft.node_ids, draft.node_attributes), table.body
    bare = list(map(plain, table.titles or ()))
    column = next((bare.index(title) for title in VOLUME_TITLES if title in bare), None)
    volumes = None if column is None else read_column(body, column, "volume", [])
    if volumes is not None and not is_text(volumes) and np.all((volumes >= 0) & np.isfinite(volumes)):
        draft.demand_volumes = volumes.tolist()
    elif volumes is not None:
        notes.append(f"{body.name}: the volumes of the demands are not read, since some are no amounts")
    for place, (source, target, _) in read_pairs(table, None, []):
        try:
            ends = draft.node_ids[names.find(source)], draft.node_ids[names.find(target)]
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        draft.demands.append(ends)

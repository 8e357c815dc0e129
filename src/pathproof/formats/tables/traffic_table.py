"""A table of demands: which column holds the volumes, and in what unit."""

from typing import NamedTuple

from pathproof.formats.tables.cell_values import is_gap, looks_numeric, refuse_ambiguity
from pathproof.formats.tables.delimited import Table, end_columns, require_ends
from pathproof.formats.tables.pair_table import THRESHOLD_TITLES, VOLUME_TITLES
from pathproof.model.columns import Column, is_text
from pathproof.model.units import bits_per_second, in_one_unit, rate_in
from pathproof.support.errors import InputError
from pathproof.support.text import first_few, quoted, words_of

_NO_VOLUMES = {*THRESHOLD_TITLES, "id", "index", "no", "nr"}


class DemandRows(NamedTuple):
    table: Table
    sources: list[str]
    targets: list[str]
    columns: dict[str, Column]


def read_demands(table: Table, notes: list[str]) -> DemandRows:
    body = table.body
    if not len(body):
        raise InputError(f"{body.name} has a header but no demands")
    ends = end_columns(table, None, "--pair-ends")
    require_ends(body, ends, "demand")
    if table.titles is None:
        body.refuse_wider(3, "without a header a row is a source, a target and a volume")
    titles = enumerate(table.titles or ("source", "target", "volume"))
    columns, own_notes = {}, list[str]()
    for place, title in titles:
        if title and place not in ends:
            columns[title] = table.column(place, title, own_notes)
    refuse_ambiguity(own_notes)  # to guess low would call a full link safe
    notes += own_notes
    return DemandRows(table, body.texts(ends[0]), body.texts(ends[1]), columns)


def volume_title(rows: DemandRows) -> str:
    """A column that says that it holds volumes, or else the only one with numbers."""
    named = [title for title in rows.columns if rate_in(title) or set(words_of(title)) & set(VOLUME_TITLES)]
    plain = [title for title in rows.columns if title.strip().lower() in VOLUME_TITLES]
    numeric = [
        title
        for title, column in rows.columns.items()
        if not set(words_of(title)) & _NO_VOLUMES and _has_amounts(column)
    ]
    found = [title for title in named if title in numeric] or plain or named or numeric
    if len(found) != 1:
        choice = f"could be in {first_few(map(quoted, found), len(found))}" if found else "are in no column"
        raise InputError(f"{rows.table.body.name}: the volumes {choice}; name them with --volume")
    return found[0]


def _has_amounts(column: Column) -> bool:
    if not is_text(column):
        return True
    word = next((word for word in column if word and not is_gap(word)), "")
    return looks_numeric(word) or bits_per_second((in_one_unit([word], "") or ({}, ""))[1]) is not None

"""CSV files and edge lists: one link in each row."""

from dataclasses import replace
from functools import partial

import numpy as np

from pathproof.formats import unread
from pathproof.formats.draft import Draft
from pathproof.formats.source import Source
from pathproof.formats.tables import edge_list, end_titles, matrix
from pathproof.formats.tables.cables import read_cable_columns
from pathproof.formats.tables.delimited import (
    DELIMITERS,
    Table,
    end_columns,
    header_with_ends,
    read_table,
    require_ends,
)
from pathproof.formats.tables.grid import Grid
from pathproof.formats.tables.neighbours import cable_ends, unify_host_names
from pathproof.formats.tables.node_table import overlay
from pathproof.model.corrections import Correction
from pathproof.model.naming import whole_id
from pathproof.model.network import BACK
from pathproof.support.arrays import IntArray, ints
from pathproof.support.errors import InputError
from pathproof.support.text import folded, quoted

_ONE_WAY = {"directed": True, "undirected": False, "mutual": False}


def parse(source: Source, delimiters: str = DELIMITERS) -> Draft:
    edge_list.refuse_bipartite(source)
    text, counts = edge_list.split_off_counts(source)
    find_header = partial(header_with_ends, ends=source.ends)
    table = read_table(text, source.name, find_header, source.notes, delimiters, may_repeat_titles=True)
    if table.titles is None and source.ends is None:
        unread.refuse_lookalikes(source)
    draft = read_links(table, source.ends, source.notes)
    if counts:
        edge_list.apply_counts(draft, counts, source)
    edge_list.apply_comments(draft, source)
    return draft


def parse_csv(source: Source) -> Draft:
    return parse(source, ";,")


def parse_tsv(source: Source) -> Draft:
    return parse(source, "\t")


def parse_list(source: Source) -> Draft:
    """The user says that there is no header."""
    table = read_table(source.text, source.name, lambda _: None, source.notes)
    draft = read_links(table, None, source.notes, may_have_titles=False)
    edge_list.apply_comments(draft, source)
    return draft


def read_links(
    table: Table, named_ends: tuple[str, str] | None, notes: list[str], *, may_have_titles: bool = True
) -> Draft:
    body = table.body
    if not len(body):
        raise InputError(f"{body.name} has a header but no links")
    ends = end_columns(table, named_ends, "--ends")
    is_guess = table.titles is None and may_have_titles
    if is_guess and matrix.labels_of(body):
        return matrix.read_matrix(body, notes)
    if is_guess:
        edge_list.refuse_other_shapes(body)
    require_ends(body, ends, "link")
    titles = table.titles or edge_list.titles_without_header(body)
    if is_guess:
        edge_list.doubt_first_row(body, notes)
    elif table.titles and named_ends is None and not end_titles.are_usual(titles[ends[0]], titles[ends[1]]):
        notes.append(
            Correction(
                f"{body.name}: the ends are {quoted(titles[ends[0]])} and {quoted(titles[ends[1]])}; "
                "--ends names others"
            )
        )
    attributes = {}
    for column, title in enumerate(titles):
        if column not in ends and (title or body.cells(column).any()):
            attributes[title or f"column{column + 1}"] = table.column(column, title, notes)
    for title in table.ways_back:
        attributes[title + BACK] = overlay(attributes[title + BACK], attributes[title])
    nodes = number_nodes(_with_whole_ids(body, ends, notes), ends)
    draft = Draft(*nodes, link_attributes=attributes, may_list_twins=True, columns_may_direct=True)
    for title in (title for title in attributes if folded(title) == "type"):
        _read_directions(draft, body, titles.index(title), title, notes)
    read_cable_columns(draft, body.name, notes)
    draft.cable_ends = cable_ends(attributes, titles[ends[1]])
    if draft.cable_ends and draft.cable_ends.are_reports:
        unify_host_names(draft, body.name, notes)
    return draft


def _read_directions(draft: Draft, body: Grid, column: int, title: str, notes: list[str]) -> None:
    """Gephi's tables say in the column Type whether each link is directed."""
    words, inverse = body.distinct(column)
    others = [word for word in words if folded(word) not in _ONE_WAY]
    if not others:
        draft.set_directions(np.array([_ONE_WAY[folded(word)] for word in words])[inverse])
        draft.columns_may_direct = False
        if draft.directed and draft.two_way is None:
            draft.direction_column = title
    elif any(_ONE_WAY.get(folded(word)) for word in words):
        notes.append(
            f"the column {quoted(title)} gives no directions, since it also holds {quoted(others[0])}"
        )


def _with_whole_ids(body: Grid, ends: tuple[int, int], notes: list[str]) -> Grid:
    """pandas saves a column of ids that once had a gap as 2.0, while the other column has 2."""
    if whole_id(body.row(0)[ends[0]]) is None:
        return body
    words = [word for column in ends for word in body.distinct(column)[0]]
    if "".join(words).isdigit():
        return body
    whole = {word: whole_id(word) for word in words}
    if None in whole.values() or len(set(whole.values())) == len(whole):
        return body
    example = next(word for word in whole if word != whole[word])
    notes.append(
        Correction(f"{body.name}: ids such as {quoted(example)} and {quoted(whole[example])} are one node")
    )
    numbers: dict[str, int] = {}
    renumbered = ints([numbers.setdefault(whole.get(word) or word, len(numbers)) for word in body.words])
    return replace(body, words=list(numbers), all_cells=renumbered[body.all_cells])


def number_nodes(body: Grid, ends: tuple[int, int]) -> tuple[list[str], IntArray, IntArray]:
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

"""Tables of attributes for links and for groups, as `--nodes` gives them for nodes."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathproof.formats.draft import Draft
from pathproof.formats.routers.merged_lans import ADDS_UP
from pathproof.formats.tables.delimited import Table, end_columns, plain
from pathproof.formats.tables.node_table import blank_like, overlay
from pathproof.model.columns import Column, as_text, gaps, is_text, make_column, text_column
from pathproof.model.link_ids import ID_TITLES, id_titles
from pathproof.model.naming import NodeNames
from pathproof.model.network import BACK
from pathproof.support.arrays import where
from pathproof.support.errors import InputError
from pathproof.support.lookalikes import near_misses
from pathproof.support.text import counted, first_few, quoted, words_of

_LINK_KEYS, _GROUP_KEYS = (*ID_TITLES, "link"), ("id", "groupid", "group", "srlg", "name")


def group_columns(table: Table, notes: list[str]) -> dict[str, Column]:
    """The first is `id`."""
    if (key := _key(table, _GROUP_KEYS)) is None:
        raise InputError(f"{table.body.name} needs a column called id, with the name of each group")
    row_of: dict[str, int] = {}
    for row, name in enumerate(table.body.texts(key)):
        if not name:
            raise table.body.fault(row, "the row names no group")
        _require_same(table, row_of.setdefault(name, row), row)
    rows = list(row_of.values())
    return {"id": text_column(list(row_of))} | {
        title: values[rows] for title, values in _columns(table, {key}, notes).items()
    }


class _Matches(NamedTuple):
    keys: set[int]
    """The columns that name links."""
    ways: list[list[tuple[int, bool]]]
    """For each row: its links, each with whether the row names it from its target."""
    near_misses: str


def join_links(draft: Draft, table: Table, notes: list[str]) -> None:
    """By the links' own ids, or by their two ends. Where both have a value, the table's wins."""
    count, name = len(draft.sources), table.body.name
    own = {title: make_column(values, count, title) for title, values in draft.link_attributes.items()}
    matches = _match(draft, own, table)
    # For each link, the row that names it from its source, and the row that names it from its target; or -1.
    rows = np.full((2, count), -1)
    for row, ways in enumerate(matches.ways):
        for link, is_back in ways:
            if (first := rows[int(is_back), link]) >= 0:
                _require_same(table, first, row)
            rows[int(is_back), link] = row
    named = [any(not (is_back and draft.directed) for _, is_back in ways) for ways in matches.ways]
    columns = _columns(table, matches.keys, notes)
    if draft.directed and any(title.endswith(BACK) for title in columns):
        named = list(map(bool, matches.ways))
    if not any(named) and named:
        raise InputError(f"{name} names no link of the network{matches.near_misses}")
    if strangers := [table.body.place(row) for row, is_named in enumerate(named) if not is_named]:
        listed = first_few(strangers, len(strangers)) + matches.near_misses
        notes.append(f"{name}: skipped {counted(len(strangers), 'row')} for unknown links: {listed}")
    for title in dict.fromkeys(each.removesuffix(BACK) for each in columns):
        given = _given_ways(table, title, columns, rows, is_directed=draft.directed)
        _join_attribute(draft, own, title, given, f"{name}: its values of {quoted(title)}", notes)
    draft.link_attributes = own


def links_of_rows(draft: Draft, table: Table) -> tuple[list[list[int]], list[list[str]], str]:
    """The links that each row names, whichever way; its id or else its ends; and a clause on near misses."""
    count = len(draft.sources)
    own = {title: make_column(values, count, title) for title, values in draft.link_attributes.items()}
    matches, key = _match(draft, own, table), _key(table, _LINK_KEYS)
    if key is not None and key in matches.keys:
        keys = [[id_] for id_ in table.body.texts(key)]
    else:
        names = _node_names(draft)
        keys = [
            [name if (node := names.match(name)) is None else draft.node_ids[node] for name in ends]
            for ends in zip(*map(table.body.texts, matches.keys), strict=True)
        ]
    return [[link for link, _ in ways] for ways in matches.ways], keys, matches.near_misses


def node_columns(draft: Draft) -> dict[str, Column]:
    count = len(draft.node_ids)
    return {name: make_column(values, count, name) for name, values in draft.node_attributes.items()}


def _node_names(draft: Draft) -> NodeNames:
    return NodeNames(draft.node_ids, node_columns(draft))


def _given_ways(
    table: Table, title: str, columns: dict[str, Column], rows: NDArray[np.intp], *, is_directed: bool
) -> list[Column]:
    """What the table says of each link, from its source and from its target."""
    there, back = columns.get(title), columns.get(title + BACK)
    blank = blank_like(columns[title if there is not None else title + BACK], len(table.body))
    # The last value is a gap, for links without a row.
    there, back = (
        np.append(each, blank_like(each, 1))
        for each in (blank if there is None else there, blank if back is None else back)
    )
    ways = []
    for along, against in (rows, rows[::-1]):
        one, other = as_text(there[along]), as_text(back[against])
        for link in where(~gaps(one) & ~gaps(other) & (one != other)):
            raise table.body.fault(
                against[link], f"its {quoted(title + BACK)} contradicts {table.body.place(along[link])}"
            )
        stated = overlay(there[along], back[against])
        # A row stands for both directions of a two-way link, unless the other has a row of its own.
        ways.append(stated if is_directed else overlay(stated, there[np.where(along < 0, against, -1)]))

    return ways[:1] * 2 if is_directed else ways


def _join_attribute(
    draft: Draft, own: dict[str, Column], title: str, given: list[Column], subject: str, notes: list[str]
) -> None:
    joined = list(given)
    is_from_lan = np.zeros(len(draft.sources), np.bool_)
    if draft.has_lans and not is_text(given[0]) and ADDS_UP & set(words_of(title)):
        is_from_lan = np.asarray(draft.node_attributes["lan"])[draft.targets] == 1
    if title in own:
        old = own[title], own.get(title + BACK, own[title])
        joined = list(map(overlay, given, old))
        notes.append(f"{subject} replace the network's")
        differed, differs = (as_text(there) != as_text(back) for there, back in (old, joined))
        if len(evened := where(differed & ~differs & ~is_from_lan & ~gaps(old[0]) & ~gaps(old[1]))):
            ends = (
                " to ".join(quoted(draft.node_ids[side[link]]) for side in (draft.sources, draft.targets))
                for link in evened
            )
            notes.append(
                f"{subject} replace both directions of {counted(len(evened), 'link')} where those differed "
                f"({first_few(ends, len(evened), few=3)}); a column {quoted(title + BACK)} keeps them apart"
            )
    if is_from_lan.any():  # crossing a LAN counts once, on the way in, which is from a link's source
        joined[1] = np.where(is_from_lan, 0, joined[1])
    own[title] = joined[0]
    own.pop(title + BACK, None)
    if np.any(as_text(joined[0]) != as_text(joined[1])):
        own[title + BACK] = joined[1]


def _match(draft: Draft, own: dict[str, Column], table: Table) -> _Matches:
    key = _key(table, _LINK_KEYS)
    titles = [] if key is None else id_titles(own)
    try:
        ends: tuple[int, ...] = end_columns(table, None, "")
    except InputError:
        if not titles:
            lacking = ", since the network's links have no ids" if key is not None else ", or id"
            raise InputError(f"{table.body.name} needs the columns source and target{lacking}") from None
        ends = ()
    names, couples = _node_names(draft), list[tuple[int | None, ...]]()
    for row, named in enumerate(zip(*map(table.body.texts, ends), strict=True)):
        try:
            couples.append(tuple(map(names.match, named)))
        except InputError as error:
            if not titles:
                raise table.body.fault(row, str(error)) from None
            couples.append(())
    if key is not None and titles:
        return _match_ids(draft, own, table, key, couples)._replace(keys={key, *ends})
    ways: defaultdict[object, list[tuple[int, bool]]] = defaultdict(list)
    for link, couple in enumerate(zip(draft.sources.tolist(), draft.targets.tolist(), strict=True)):
        ways[couple].append((link, False))
        ways[couple[::-1]].append((link, True))
    unknown = [name for end in ends for name in table.body.distinct(end)[0] if names.match(name) is None]
    return _Matches(
        set(ends),
        [ways.get(couple, []) for couple in couples],
        near_misses(unknown, names.known if unknown else ()),
    )


def _match_ids(
    draft: Draft, own: dict[str, Column], table: Table, key: int, couples: list[tuple[int | None, ...]]
) -> _Matches:
    """`couples` are the rows' ends, if the table has those too. They then say which way a row is written."""
    titles, ways = id_titles(own), defaultdict[str | None, list[tuple[int, bool]]](list)
    # The ids that are called as the table's are, if there are such.
    alike = [each for each in titles if plain(each.removesuffix(BACK)) == plain((table.titles or [])[key])]
    first = (alike or titles)[0]
    for title in (each for each in titles if each.removesuffix(BACK) == first):
        for link, id_ in enumerate(as_text(own[title]).tolist()):
            ways[id_].append((link, title != first))
    ids = table.body.texts(key)
    found = [ways.get(id_, []) for id_ in ids]
    has_ways_back = any(title.endswith(BACK) for title in table.titles or ())
    for row, couple in enumerate(couples if has_ways_back or not draft.directed else ()):
        ends = {link: (draft.sources[link], draft.targets[link]) for link, _ in found[row]}
        if all(couple in (each, each[::-1]) for each in ends.values()):
            found[row] = [(link, couple != each) for link, each in ends.items()]
    unknown = [id_ for id_ in ids if id_ not in ways]
    return _Matches({key}, found, near_misses(unknown, ways if unknown else ()))


def _key(table: Table, wanted: tuple[str, ...]) -> int | None:
    if table.titles is None:
        raise table.body.fault(0, "the table needs a header, with the titles of its columns")
    bare = list(map(plain, table.titles))
    return next((bare.index(title) for title in wanted if title in bare), None)


def _columns(table: Table, keys: set[int], notes: list[str]) -> dict[str, Column]:
    titled = enumerate(table.titles or ())
    return {
        title: table.column(place, title, notes) for place, title in titled if title and place not in keys
    }


def _require_same(table: Table, first: int, row: int) -> None:
    if first != row and table.body.row(first) != table.body.row(row):
        raise table.body.fault(row, f"this already has other values on {table.body.place(first)}")

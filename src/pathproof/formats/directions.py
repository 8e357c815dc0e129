"""Directions that a file states in an attribute of its links, as GMNS, OSMnx and pgRouting do."""

import numpy as np

from pathproof.formats.draft import Draft
from pathproof.formats.tables.delimited import plain
from pathproof.model.columns import Column, as_text, is_text, make_column
from pathproof.model.corrections import Correction
from pathproof.model.network import BACK
from pathproof.support.arrays import BoolArray, where
from pathproof.support.text import counted, folded, quoted

_BOTH, _FORWARD, _BACKWARD = 0, 1, -1
_YES, _NO = ("1", "true", "yes", "y", "t"), ("0", "false", "no", "n", "f")
_IS_ONE_WAY = (
    dict.fromkeys((*_YES, "directed"), _FORWARD)
    | dict.fromkeys((*_NO, "", "undirected", "unknown", "reversible", "alternating"), _BOTH)
    | dict.fromkeys(("-1", "reverse", "reversed"), _BACKWARD)
)
_IS_TWO_WAY = dict.fromkeys((*_YES, ""), _BOTH) | dict.fromkeys(_NO, _FORWARD)
_WORDS = (
    dict.fromkeys(("forward", "directed", "oneway", "one-way", "unidirectional", "->"), _FORWARD)
    | dict.fromkeys(("", "both", "undirected", "twoway", "two-way", "bidirectional", "<->"), _BOTH)
    | dict.fromkeys(("backward", "reverse", "<-"), _BACKWARD)
)
_MEANINGS = (
    dict.fromkeys(("directed", "isdirected", "oneway", "isoneway", "unidirectional"), _IS_ONE_WAY)
    | dict.fromkeys(("undirected", "bidirectional", "isbidirectional", "twoway"), _IS_TWO_WAY)
    | {"direction": _WORDS}
)


def read_directions(draft: Draft, notes: list[str]) -> None:
    if not draft.columns_may_direct or not len(draft.sources):
        return
    titles = {plain(title): title for title in draft.link_attributes}
    if {"cost", "reversecost"} <= titles.keys() and _read_reverse_costs(draft, titles, notes):
        return
    for title, meanings in ((titles[bare], each) for bare, each in _MEANINGS.items() if bare in titles):
        words = [word or "" for word in as_text(_column(draft, title)).tolist()]
        ways = {word: meanings.get(folded(word)) for word in dict.fromkeys(words)}
        if strange := [word for word, way in ways.items() if way is None]:
            if meanings is not _WORDS or any(ways.values()):
                notes.append(
                    f"the column {quoted(title)} gives no directions, since it holds {quoted(strange[0])}; "
                    "links are two-way unless you give --directed"
                )
        else:
            _apply(draft, np.array([ways[word] for word in words]), title, "reversed" in titles, notes)
            return


def _column(draft: Draft, title: str) -> Column:
    return make_column(draft.link_attributes[title], len(draft.sources), title)


def _apply(draft: Draft, ways: Column, title: str, is_osmnx: bool, notes: list[str]) -> None:
    if (is_osmnx or ways.any()) and _are_listed_both_ways(draft, ways == _BOTH):
        draft.directed = True
        said = "each row is one direction, since those that are two-way are listed both ways"
    elif ways.any():
        draft.turn_round(ways == _BACKWARD)
        draft.set_directions(ways != _BOTH)
        said = f"{np.count_nonzero(ways):,} of {counted(len(ways), 'link')} are one-way"
    else:
        return
    notes.append(Correction(f"by the column {quoted(title)}, {said}"))


def _are_listed_both_ways(draft: Draft, two_way: BoolArray) -> bool:
    arcs = set(zip(draft.sources[two_way].tolist(), draft.targets[two_way].tolist(), strict=True))
    return any(tail != head for tail, head in arcs) and all((head, tail) in arcs for tail, head in arcs)


def _read_reverse_costs(draft: Draft, titles: dict[str, str], notes: list[str]) -> bool:
    """In pgRouting's tables, a way whose cost is negative does not exist."""
    there, back = (_column(draft, titles[name]) for name in ("cost", "reversecost"))
    if is_text(there) or is_text(back):
        return False
    has_there, has_back = ~(there < 0), back >= 0
    if (has_there & has_back & (there == back)).all():
        return True
    turned = has_back & ~has_there
    for bare, title in titles.items():
        if f"reverse{bare}" in titles:
            one, other = _column(draft, title), _column(draft, titles[f"reverse{bare}"])
            draft.link_attributes[title] = np.where(turned, other, one)
            draft.link_attributes[title + BACK] = np.where(turned, one, other)
    draft.turn_round(turned)
    kept = where(has_there | has_back)
    draft.take_links(kept)
    draft.set_directions(~(has_there & has_back)[kept])
    if draft.directed and draft.two_way is None:
        draft.link_attributes = {
            name: column for name, column in draft.link_attributes.items() if not name.endswith(BACK)
        }
    draft.may_list_twins = False
    closed = (
        f"; left out {counted(len(there) - len(kept), 'link')} with neither way"
        if (len(kept) < len(there))
        else ""
    )
    notes.append(
        Correction(
            f"{quoted(titles['reversecost'])} is the cost from target to source, and a way with a negative "
            f"cost does not exist{closed}"
        )
    )
    return True

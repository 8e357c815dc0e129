"""Finding a node by what a person calls it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from pathproof.model.columns import Column, as_text, without_numpy
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few, folded, quoted, suggestion

_WHOLE = re.compile(r"(-?(?:0|[1-9][0-9]{0,15}))(?:\.0+)?|(-?[0-9]\.[0-9]{1,20}e\+(?:0[0-9]|1[0-4]))")


def whole_id(id_: str) -> str | None:
    """7 for 7, 7.0 and 7.000e+00, as pandas and NumPy save a column of ids; None for any other."""
    found = _WHOLE.fullmatch(without_numpy(id_))
    if found is None or found[1]:
        return found and found[1]
    return str(int(number)) if (number := float(found[2])) % 1 == 0 else None


def confusable_names(ids: Sequence[str], attributes: Mapping[str, Column]) -> list[str]:
    """Notes on names that a person would take for another node's."""
    notes, letters = [], "".join(ids)
    if not letters.isdigit() and letters != letters.casefold():
        first: dict[str, str] = {}
        alike = [(other, id_) for id_ in ids if (other := first.setdefault(id_.casefold(), id_)) != id_]
        if alike:
            listed = first_few((" and ".join(map(quoted, couple)) for couple in alike), len(alike), few=3)
            notes.append(f"these differ only in letter case, and are different nodes: {listed}")
    for title in (title for title in attributes if title.lower() in ("name", "label")):
        known = set(ids)
        named = zip(ids, as_text(attributes[title]).tolist(), strict=True)
        if clashes := [(id_, name) for id_, name in named if name != id_ and name in known]:
            id_, name = map(quoted, clashes[0])
            notes.append(
                f"the {title} of {counted(len(clashes), 'node')} is another node's id, and an id "
                "comes first: "
                f"{name} means the node with that id, not the node {id_} with that {title}"
            )
    return notes


class NodeNames:
    """A node answers to its id or, failing that, to a name or label that only it has."""

    def __init__(self, ids: Sequence[str], attributes: Mapping[str, Column]) -> None:
        self._ids = ids
        self._attributes = attributes
        self._displayed: dict[int, str] = {}
        self._by_id = dict(zip(ids, range(len(ids)), strict=True))
        if len(self._by_id) < len(ids):
            twice = next(id_ for place, id_ in enumerate(ids) if self._by_id[id_] != place)
            raise InputError(f"two nodes have the id {quoted(twice)}")

    @cached_property
    def _columns(self) -> list[Column]:
        return [
            as_text(column)
            for wanted in ("name", "label")
            for name, column in self._attributes.items()
            if name.lower() == wanted
        ]

    @cached_property
    def _by_name(self) -> dict[str, set[int]]:
        places: dict[str, set[int]] = {}
        for column in self._columns:
            for place, name in enumerate(column):
                if name is not None:
                    places.setdefault(folded(name), set()).add(place)
        by_folded_id: dict[str, set[int]] = {}
        for place, id_ in enumerate(self._ids):
            by_folded_id.setdefault(folded(id_), set()).add(place)
        return by_folded_id | places

    @cached_property
    def _bearers(self) -> Counter[str]:
        """How many nodes have each name. Every answer needs this, and it is far quicker than `_by_name`."""
        counts, earlier = Counter[str](), list[list[str | None]]()
        for column in self._columns:
            names = [name and folded(name) for name in column.tolist()]
            for other in earlier:
                names = [None if name == same else name for name, same in zip(names, other, strict=True)]
            counts.update(name for name in names if name is not None)
            earlier.append(names)
        return counts

    @cached_property
    def _by_whole_number(self) -> dict[str | None, list[int]]:
        places: dict[str | None, list[int]] = {}
        for place, id_ in enumerate(self._ids):
            places.setdefault(whole_id(id_), []).append(place)
        return places

    @property
    def has_names(self) -> bool:
        return bool(self._columns)

    @property
    def known(self) -> list[str]:
        """Every name and id."""
        return [known for column in self._columns for known in column if known] + list(self._ids)

    def match(self, name: str) -> int | None:
        """The node's position, or None if no node answers. An ambiguous name is an error."""
        if name in self._by_id:
            return self._by_id[name]
        places = sorted(self._by_name.get(folded(name), ()))
        if not places and (whole := whole_id(name)) is not None:
            places = self._by_whole_number.get(whole, [])
        if len(places) > 1:
            ids = first_few((quoted(self._ids[place]) for place in places), len(places), few=10)
            raise InputError(f"{quoted(name)} names {len(places)} nodes; use one of their ids: {ids}")
        return places[0] if places else None

    def find(self, name: str) -> int:
        place = self.match(name)
        if place is None:
            known = self.known
            examples = f"; the nodes include {first_few(map(quoted, known), min(len(known), 5))}"
            hint = suggestion(name, known) or (examples if known else "")
            raise InputError(f"no node is called {quoted(name)}{hint}")
        return place

    def display(self, place: int) -> str:
        """The node's name, with its id unless the name alone finds it."""
        if place not in self._displayed:
            self._displayed[place] = self._display(place)
        return self._displayed[place]

    def _display(self, place: int) -> str:
        id_ = self._ids[place]
        name: str = next((column[place] for column in self._columns if column[place]), id_)
        finds_it = self._by_id[name] == place if name in self._by_id else self._bearers[folded(name)] == 1
        return name if finds_it else f"{name} ({id_})"

"""Expressions whose values name groups: countries, ducts, vendors. Several are separated by semicolons."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pathproof.engine.pay_once.labels import Labels
from pathproof.engine.sets import Sets
from pathproof.model.columns import Column, as_text, is_text, text_column
from pathproof.posing.language.evaluation import CONSTANTS
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.language.scope import Kind, Scope
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints, where
from pathproof.support.errors import InputError
from pathproof.support.lookalikes import near_misses
from pathproof.support.text import figure, quoted

GROUP = "group"
_SEPARATOR = ";"


@dataclass(frozen=True)
class Groups:
    scope: Scope
    names: list[str]
    of_each: Sets
    """The groups of each node, or of each link."""
    missing: BoolArray
    """Those that were asked about, but have no value."""

    def amounts(self, role: str, given: Given, *, is_cost: bool = False) -> FloatArray:
        """One number for each group, from an expression on its members in which `group` is its name.

        The attributes that `--groups` gives it come before those of its members.
        """
        sets, values = self.of_each, np.zeros(len(self.of_each.items))
        for entries, formula, column in self._evaluated(role, given):
            formula.check_amounts(column, flags_at(sets.owners[entries], self.scope.count), is_cost=is_cost)
            values[entries] = column[sets.owners[entries]] + 0.0
        amounts = np.zeros(len(self.names))
        amounts[sets.items] = values
        for entry in where(values != amounts[sets.items]):
            group = sets.items[entry]
            here = f"{figure(values[entry])} at {self.scope.describe(sets.owners[entry])}"
            raise InputError(
                f"{role} {quoted(given)}: the group {quoted(self.names[group])} has {here} "
                f"but {figure(amounts[group])} elsewhere; a group has one {role}"
            )
        return amounts

    def prices_if_any(self, role: str, given: Given, wanted: BoolArray) -> FloatArray:
        """As `amounts` for the wanted groups, but NaN for one whose members do not agree on a value."""
        sets = self.of_each
        least, most = np.full(len(self.names), np.inf), np.full(len(self.names), -np.inf)
        for entries, formula, column in self._evaluated(role, given):
            entries = entries[wanted[sets.items[entries]]]
            members = sets.owners[entries]
            formula.check_amounts(column, flags_at(members, len(column)) & ~np.isnan(column), is_cost=True)
            with np.errstate(invalid="ignore"):
                np.minimum.at(least, sets.items[entries], column[members])
                np.maximum.at(most, sets.items[entries], column[members])
        return np.where(least == most, least + 0.0, np.nan)

    def _evaluated(self, role: str, given: Given) -> Iterator[tuple[IntArray, Formula, FloatArray]]:
        """For each member's first group, then its second, and so on: the entries, and the members' values."""
        if not isinstance(given, str | int | float):
            raise InputError(f"the {role} of groups must be an expression or a number, not an array")
        sets, scope = self.of_each, self.scope
        place = np.arange(len(sets.items)) - sets.start[sets.owners]
        table, rows = self._table()
        for nth in range(max(1, int(sets.sizes.max(initial=0)))):
            entries = where(place == nth)
            members, name = sets.owners[entries], text_column([None] * scope.count)
            name[members] = text_column(self.names)[sets.items[entries]]
            row = np.full(scope.count, -1)
            row[members] = rows[sets.items[entries]]
            own = {title: (column[row], column[row]) for title, column in table.items()} | {
                GROUP: (name, name)
            }
            derived = {**scope.derived, scope.kind: {**scope.derived.get(scope.kind, {}), **own}}
            formula = Formula(role, given, replace(scope, derived=derived, notes=None))
            yield entries, formula, formula.both_ways()[0]

    def _table(self) -> tuple[dict[str, Column], IntArray]:
        """The attributes of groups, with a last row of gaps; and each group's row."""
        given = dict(self.scope.network.group_attributes)
        row_of = {name: row for row, name in enumerate(as_text(given.pop("id")).tolist())} if given else {}
        gap = {False: np.array([np.nan]), True: text_column([None])}
        table = {title: np.append(column, gap[is_text(column)]) for title, column in given.items()}
        return table, ints([row_of.get(name, -1) for name in self.names])

    def as_labels(self, weight: FloatArray) -> Labels:
        network = self.scope.network
        if self.scope.kind == "node":
            return Labels(self.of_each, Sets.empty(network.link_count), weight)
        return Labels(Sets.empty(network.node_count), self.of_each, weight)


def read_groups(formula: Formula, asked: BoolArray) -> Groups:
    """The groups of the flagged nodes or links. An empty text stands for none."""
    there, back = map(as_text, formula.columns())
    if not formula.scope.network.directed:
        formula.refuse(asked & (there != back), "not the same both ways")
    numbers: dict[str, int] = {}
    split: dict[str | None, list[int]] = {None: []}
    owners, items = [], []
    for place, text in zip(where(asked).tolist(), there[asked].tolist(), strict=True):
        if text not in split:
            names = filter(None, map(str.strip, text.split(_SEPARATOR)))
            split[text] = [numbers.setdefault(name, len(numbers)) for name in names]
        owners += [place] * len(split[text])
        items += split[text]
    formula.refuse_lookalikes(numbers)
    _note_missed_rows(formula.scope, numbers)
    missing = asked & np.equal(there, np.array(None))
    return Groups(
        formula.scope, list(numbers), Sets.of_couples(ints(owners), ints(items), len(asked)), missing
    )


def _note_missed_rows(scope: Scope, names: Collection[str]) -> None:
    if table := scope.network.group_attributes:
        strangers = [name for name in as_text(table["id"]).tolist() if name and name not in names]
        if clause := near_misses(strangers, names):
            scope.note(f"some rows of the table of groups match no group{clause}")


def kinds_of(references: tuple[tuple[str | None, str], ...], scope: Scope) -> list[Kind]:
    """What an expression with these names can be about: nodes, links, or either if it fits both."""
    owners = {owner for owner, _ in references} - {None}
    if "node" in owners and len(owners) > 1:
        raise InputError("it mixes nodes and links; give each a term of its own")
    if owners:
        return ["node" if "node" in owners else "link"]
    names = {name for _, name in references} - CONSTANTS.keys()
    kinds: list[Kind] = ["link", "node"]
    known = {kind: sum(map(replace(scope, kind=kind).knows, names)) for kind in kinds}
    return kinds if min(known.values()) == len(names) else [max(kinds, key=lambda kind: known[kind])]

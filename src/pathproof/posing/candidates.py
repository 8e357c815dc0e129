"""Links that could be built: from a table, or between nodes that lie near each other."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pathproof.formats.inventory.fibre import lay_candidates
from pathproof.formats.side_tables import open_links
from pathproof.formats.tables.delimited import end_columns, require_ends
from pathproof.formats.tables.frames import Frame
from pathproof.model import geography
from pathproof.model.columns import (
    Column,
    as_text,
    from_records,
    gaps,
    is_text,
    make_column,
    parse_number,
    spell,
    text_column,
    to_records,
)
from pathproof.model.network import BACK, EXISTS, Network, PlannedNetwork
from pathproof.posing import parts
from pathproof.posing.language.formula import Formula
from pathproof.posing.language.scope import Scope
from pathproof.posing.routing import flag_of
from pathproof.support import checks
from pathproof.support.arrays import FloatArray, IntArray, floats, ints, where
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.text import figure, folded, quoted

MOST_CANDIDATES = 200_000
PRICE = "price"


@dataclass(frozen=True)
class Candidates:
    sources: IntArray
    targets: IntArray
    attributes: Mapping[str, Column]
    places: Sequence[str]
    """Where each was given, for messages."""

    def __len__(self) -> int:
        return len(self.sources)

    def prices(self) -> FloatArray:
        title = next((title for title in self.attributes if folded(title) == PRICE), None)
        if title is None and len(self):
            raise InputError(f"{self.places[0]}: a candidate needs a price, in a column called price")
        words = [] if title is None else as_text(self.attributes[title]).tolist()
        prices = [parse_number(word or "") for word in words]
        for place, word, price in zip(self.places, words, prices, strict=True):
            if price is None or not (price in (0, np.inf) or 1e-100 <= price <= 1e100):
                given = "missing" if word is None else quoted(word)
                raise InputError(f"{place}: the price is {given}; it must be 0, or from 1e-100 to 1e+100")
        return floats(np.array(prices, np.float64) + 0.0)

    def as_query(self, network: Network) -> list[dict[str, Any]]:
        records = to_records(self.attributes, len(self))
        return [
            {"source": network.node_ids[source], "target": network.node_ids[target]}
            | {name: spell(value) if value in (np.inf, -np.inf) else value for name, value in record.items()}
            for source, target, record in zip(
                self.sources.tolist(), self.targets.tolist(), records, strict=True
            )
        ]


def pose_candidates(
    network: Network, asked: parts.Offers, notes: list[str]
) -> tuple[Candidates, dict[str, Any]]:
    """Also returns what stands for them in a query."""
    given, within, values = asked.candidates, asked.candidates_within, asked.candidate
    query: dict[str, Any] = {"candidates": None, "candidates_within": None, "candidate": None}
    if within is None and values:
        raise InputError("--candidate describes the links of --candidates-within; give them together")
    if within is not None and given is not None:
        raise InputError("give --candidates or --candidates-within, not both")
    if within is not None:
        reach, expressions = checks.number("candidates_within", within), _expressions(values)
        query |= {"candidates_within": reach, "candidate": expressions}
        return _nearby(network, reach, expressions, notes), query
    if given is None:
        return Candidates(ints([]), ints([]), {}, []), query
    if isinstance(given, str | os.PathLike | Frame):
        found = _from_table(network, given, notes)
    else:
        found = _from_records(network, given)
    laid = lay_candidates(network, (found.sources, found.targets), found.attributes, found.places, notes)
    return replace(found, attributes=laid), query | {"candidates": found.as_query(network)}


def _from_table(network: Network, given: FilePath | Frame, notes: list[str]) -> Candidates:
    table = open_links(given, network, notes)
    body = table.body
    if table.titles is None:
        raise body.fault(0, "candidates need a header, such as source,target,ms,price")
    if not len(body):
        raise InputError(f"{body.name} has a header but no candidates")
    require_ends(body, ends := end_columns(table, None, "the titles source and target"), "candidate")
    columns = {
        title: table.column(place, title, notes)
        for place, title in enumerate(table.titles)
        if title and place not in ends
    }
    places = [f"{body.name}, {body.place(row)}" for row in range(len(body))]
    return _resolved(network, list(zip(*map(body.texts, ends), strict=True)), columns, places)


def _from_records(network: Network, given: object) -> Candidates:
    records: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    places = [f"candidate {number}" for number in range(1, len(records) + 1)]
    for place, record in zip(places, records, strict=True):
        if not isinstance(record, Mapping) or not {"source", "target"} <= record.keys():
            raise InputError(f"{place} must be a dictionary with a source, a target and a price")
    lists = from_records(records)
    ends = list(zip(lists.pop("source", []), lists.pop("target", []), strict=True))
    columns = {name: make_column(values, len(records), quoted(name)) for name, values in lists.items()}
    return _resolved(network, ends, columns, places)


def _resolved(
    network: Network, ends: list[tuple[object, object]], columns: dict[str, Column], places: list[str]
) -> Candidates:
    if len(ends) > MOST_CANDIDATES:
        raise InputError(f"there are {len(ends):,} candidates, more than the limit of {MOST_CANDIDATES:,}")
    found = np.zeros((2, len(ends)), np.int32)
    for row, (place, names) in enumerate(zip(places, ends, strict=True)):
        try:
            found[:, row] = list(map(network.find, names))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        if found[0, row] == found[1, row]:
            raise InputError(f"{place}: both ends are {quoted(network.name(found[0, row]))}")
    return Candidates(found[0], found[1], columns, places)


def _expressions(given: object) -> dict[str, str]:
    if isinstance(given, Mapping):
        return {str(name): str(text) for name, text in given.items()}
    expressions: dict[str, str] = {}
    for text in [] if given is None else checks.texts("candidate", given):
        name, sign, expression = (part.strip() for part in text.partition("="))
        if not (name and sign and expression) or name in expressions:
            raise InputError(f"--candidate {quoted(text)}: give each NAME=E once, as in ms=km/200")
        expressions[name] = expression
    return expressions


def _nearby(network: Network, reach: float, expressions: dict[str, str], notes: list[str]) -> Candidates:
    if (places := geography.places(network.node_attributes)) is None:
        raise InputError(
            "--candidates-within needs the latitude and longitude of nodes; add them with --nodes"
        )
    is_router = ~flag_of(Scope(network, "node"), "lan")
    nodes, sources, targets = where(np.isfinite(places.latitude) & is_router), list[int](), list[int]()
    if unplaced := int(is_router.sum()) - len(nodes):
        notes.append(f"no candidate ends at a node without coordinates; that is {unplaced:,} of them")
    for at, node in enumerate(nodes.tolist()):
        others = np.delete(nodes, at) if network.directed else nodes[at + 1 :]
        ends = (part[end] for end in (node, others) for part in (places.latitude, places.longitude))
        targets += others[geography.kilometres(*ends) <= reach].tolist()
        sources += [node] * (len(targets) - len(sources))
        if len(targets) > MOST_CANDIDATES:
            raise InputError(f"over {MOST_CANDIDATES:,} links would be within {figure(reach)} km; allow less")
    if not targets:
        raise InputError(f"no two nodes are within {figure(reach)} km of each other")
    if PRICE not in map(folded, expressions):
        notes.append("a candidate's price is its length in km; --candidate price=E sets another")
        expressions = expressions | {PRICE: "km"}
    if "km" in map(folded, network.link_attributes):
        expressions = {"km": "km"} | expressions
    where_given = ["--candidates-within"] * len(targets)
    laid = lay_candidates(network, (ints(sources), ints(targets)), {}, where_given, notes)
    bare = Network(
        network.node_ids,
        sources,
        targets,
        directed=True,
        node_attributes=network.node_attributes,
        link_attributes=laid,
    )
    columns = laid | {
        name: make_column(
            Formula(f"candidate {name}", text, Scope(bare, "link")).columns()[0], len(targets), name
        )
        for name, text in expressions.items()
    }
    return Candidates(bare.sources, bare.targets, columns, where_given)


def with_candidates(network: Network, candidates: Candidates) -> Network:
    """The candidates are its last links."""
    if not len(candidates):
        return network
    known = {folded(name): name for name in network.link_attributes}
    own = dict(network.link_attributes)
    new = {
        name if name in own else known.get(folded(name), name): column
        for name, column in candidates.attributes.items()
    }
    if {EXISTS, EXISTS + BACK} & {*own, *new}:
        own.setdefault(EXISTS, np.ones(network.link_count))
        new.setdefault(EXISTS, np.ones(len(candidates)))
    attributes = {
        name: _joined(_column(own, name, network.link_count), _column(new, name, len(candidates), fills=True))
        for name in own | new
    }
    return PlannedNetwork.of(network, (candidates.sources, candidates.targets), attributes, candidates.places)


def _column(columns: Mapping[str, Column], name: str, count: int, *, fills: bool = False) -> Column:
    """The way back is as the way there, unless it is given."""
    there = columns.get(name.removesuffix(BACK), np.full(count, np.nan))
    if name not in columns or not (fills and name.endswith(BACK)):
        return columns.get(name, there)
    if is_text(there) != is_text(columns[name]):
        return np.where(gaps(columns[name]), as_text(there), as_text(columns[name]))
    return np.where(gaps(columns[name]), there, columns[name])


def _joined(old: Column, new: Column) -> Column:
    if is_text(new) and not is_text(old):
        numbers = [np.nan if word is None else parse_number(word) for word in new.tolist()]
        new = new if None in numbers else np.array(numbers, np.float64)
    if is_text(old) or is_text(new):
        return text_column([*as_text(old).tolist(), *as_text(new).tolist()])
    return np.concatenate([old, new])

"""A fibre map as a network keeps it, in its table of groups, and the spans that links cross on it."""

from collections.abc import Iterable, Mapping, Sequence
from types import SimpleNamespace

import numpy as np

from pathproof.engine.search.graph import Graph
from pathproof.engine.search.shortest import ShortestRoutes
from pathproof.model.assumptions import Caveat
from pathproof.model.columns import Column, as_text, gaps, text_column
from pathproof.model.link_ids import id_titles
from pathproof.model.network import Network
from pathproof.model.spans import ENDS, SITE
from pathproof.support.arrays import FloatArray, IntArray, ints, where
from pathproof.support.errors import InputError
from pathproof.support.lookalikes import near_misses
from pathproof.support.text import counted, first_few, quoted

SPANS = "spans"
# Of a span: the links that are to ride it and are not built, each by its id or by `by_ends`.
PLANNED = "planned_links"


def names_in(text: str | None) -> list[str]:
    return [name for name in map(str.strip, (text or "").split(";")) if name]


class Fibre:
    def __init__(self, spans: Mapping[str, Column]) -> None:
        rows = where(~gaps(spans[ENDS[0]]))
        self.names: list[str] = as_text(spans["id"])[rows].tolist()
        self.km = dict(zip(self.names, spans["km"][rows].tolist(), strict=True))
        ends = [as_text(spans[title])[rows].tolist() for title in ENDS]
        self.sites = {site: place for place, site in enumerate(dict.fromkeys(ends[0] + ends[1]))}
        self.map = Network(self.sites, *([self.sites[site] for site in side] for side in ends))

    def require(self, span: str, place: str) -> None:
        if span not in self.km:
            raise InputError(
                f"{place}: the underlay has no span {quoted(span)}{near_misses([span], self.km)}"
            )

    def lay(
        self, listed: list[list[str]], ends: Sequence[Column], places: Sequence[str]
    ) -> tuple[Column, FloatArray]:
        """Each link's spans and km. One with none `listed` takes the shortest way between its `ends`."""
        loose = [link for link, own in enumerate(listed) if not own and ends[0][link] != ends[1][link]]
        sources, targets = (ints([self.sites[str(side[link])] for link in loose]) for side in ends)
        km = np.array(list(self.km.values()), np.float64)
        if loose and np.isnan(km).any():
            lacking = [self.names[span] for span in where(np.isnan(km))]
            raise InputError(
                f"{places[loose[0]]} is to take the shortest way, but the underlay has no km or coordinates "
                f"for {first_few(map(quoted, lacking), len(lacking), few=3)}"
            )
        spans = list(listed)
        if loose:
            graph = Graph.of(self.map, SimpleNamespace(forward=km, backward=km))
            ways = ShortestRoutes(graph, len(km), sources, targets).find()
            for place, link in enumerate(loose):
                if place not in ways:
                    sites = " and ".join(quoted(side[link]) for side in ends)
                    raise InputError(f"{places[link]}: no fibre of the underlay joins {sites}")
                spans[link] = [self.names[span] for span in ways[place]]
        return as_column(spans), np.array([sum(self.km[name] for name in own) for own in spans], np.float64)


def as_column(spans: list[list[str]]) -> Column:
    """A lone separator says that a link crosses no span, where a gap would say that nobody knows."""
    return text_column([";".join(own) or ";" for own in spans])


def note_guesses(count: int, noun: str, notes: list[str]) -> None:
    if count:
        notes.append(Caveat(f"the shortest way over the fibre is assumed for {counted(count, noun)}"))


def site_names(ids: Sequence[str], nodes: Mapping[str, Column]) -> list[str]:
    """A node's site, or else its name, or else its id."""
    titled = {title.lower(): as_text(column) for title, column in nodes.items()}
    columns = [titled[title].tolist() for title in ("site", "name", "label") if title in titled]
    return [next(filter(None, own)) for own in zip(*columns, ids, strict=True)]


def lacks_site(site: str, node: str, known: Sequence[str]) -> str:
    return (
        f"no span of the underlay ends at {quoted(site)}, the site of {quoted(node)}"
        f"{near_misses([site], known)}; give nodes a column site with --nodes, or list their links' spans"
    )


def by_ends(ends: Iterable[str]) -> str:
    return " to ".join(sorted(ends))


def lay_candidates(
    network: Network,
    ends: tuple[IntArray, IntArray],
    attributes: Mapping[str, Column],
    places: Sequence[str],
    notes: list[str],
) -> dict[str, Column]:
    """Their attributes, with `spans` and `km` as far as the network's rides and underlay tell those."""
    has_map = SITE in network.node_attributes and {"km", *ENDS} <= network.group_attributes.keys()
    if not places or not (has_map or PLANNED in network.group_attributes):
        return dict(attributes)
    listed = _listed(network, ends, attributes)
    others = {title: each for title, each in attributes.items() if title.lower() != SPANS}
    if not has_map:
        return others | {SPANS: as_column(listed)}
    fibre, sites = Fibre(network.group_attributes), as_text(network.node_attributes[SITE])
    for link, own in enumerate(listed):
        for span in own:
            fibre.require(span, places[link])
        for node in (int(side[link]) for side in ends if not own and sites[side[link]] is None):
            site = site_names(network.node_ids, network.node_attributes)[node]
            raise InputError(f"{places[link]}: {lacks_site(site, network.name(node), list(fibre.sites))}")
    spans, km = fibre.lay(listed, [sites[side] for side in ends], places)
    note_guesses(listed.count([]), "candidate", notes)
    return {title: each for title, each in others.items() if title.lower() != "km"} | {SPANS: spans, "km": km}


def _listed(
    network: Network, ends: tuple[IntArray, IntArray], attributes: Mapping[str, Column]
) -> list[list[str]]:
    """Each candidate's own spans, or else those that the table of rides had for it."""
    groups, planned = network.group_attributes, dict[str | None, list[str]]()
    if PLANNED in groups:
        for span, text in zip(as_text(groups["id"]).tolist(), as_text(groups[PLANNED]).tolist(), strict=True):
            for link in names_in(text):
                planned.setdefault(link, []).append(span)
    own, ids = (
        as_text(attributes[titles[0]]).tolist() if titles else [None] * len(ends[0])
        for titles in ([each for each in attributes if each.lower() == SPANS], id_titles(attributes))
    )
    couples = (by_ends(network.node_ids[end] for end in couple) for couple in zip(*ends, strict=True))
    return [
        names_in(text) or planned.get(id_) or planned.get(couple, [])
        for text, id_, couple in zip(own, ids, couples, strict=True)
    ]

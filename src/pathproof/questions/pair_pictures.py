"""What the pictures of answers about pairs have in common: their routes before and after."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pathproof.model.marks import COLOURS, Dots, Lines, Marks, Panel, ends_of, with_cut_spans
from pathproof.model.network import Network
from pathproof.model.result import PairOutcome, UnbreakableRoute
from pathproof.posing import parts
from pathproof.posing.posed import pose
from pathproof.simulation.routes import routes_taken
from pathproof.support.arrays import BoolArray, flags_at, ints

MOST_PAIRS = 8


@dataclass(frozen=True)
class _RoutesOnly(parts.PairQuestion):
    takes_domains = True


def mark_pairs(marks: Marks, pairs: Sequence[PairOutcome], unbreakable: Sequence[UnbreakableRoute]) -> None:
    for route in unbreakable:
        marks.add("unbreakable", route.nodes, route.links)
    marks.add("end", [end for pair in pairs for end in (pair.source, pair.target)])


def routes_of(
    network: Network, query: Mapping[str, Any], pairs: Sequence[PairOutcome], gone: BoolArray | None = None
) -> list[int]:
    """The links that these pairs take, under the model of an answer's query."""
    if not pairs:
        return []
    saved = _RoutesOnly.of(query)
    asked = replace(
        saved,
        pairs=parts.Pairs(pairs=[(pair.source, pair.target) for pair in pairs]),
        limit=parts.Limit(confidence=saved.limit.confidence),
        may_fail=parts.MayFail(group=saved.may_fail.group if saved.outages.down else None),
    )
    question = pose(network, asked, [])
    routes = routes_taken(question, np.zeros(network.link_count, np.bool_) if gone is None else gone)
    return [link for route in routes.values() for link in route]


def route_noun(query: Mapping[str, Any]) -> str:
    return "shortest route" if query.get("routing") is None else "route"


def before_and_after(marks: Marks, query: Mapping[str, Any], all_pairs: Sequence[PairOutcome]) -> list[Panel]:
    network = marks.network
    pairs = sorted(all_pairs, key=lambda pair: pair.before == pair.after)[:MOST_PAIRS]
    fallen = flags_at(ints(marks.nodes.having("cut")), network.node_count)
    gone = (
        flags_at(ints(marks.links.having("cut")), network.link_count)
        | fallen[network.sources]
        | fallen[network.targets]
    )
    before, after = routes_of(network, query, pairs), routes_of(network, query, pairs, gone)
    return two_panels(marks, pairs, len(all_pairs), before, after, route_noun(query))


def two_panels(
    marks: Marks, pairs: Sequence[Any], total: int, before: list[int], after: list[int], noun: str
) -> list[Panel]:
    """These of `total` pairs, with the links of their routes before and after what is marked as cut."""
    ends = ends_of(
        list(dict.fromkeys(marks.network.find(end) for pair in pairs for end in (pair.source, pair.target)))
    )
    some = f" of {len(pairs)} of the {total:,} pairs" if len(pairs) < total else ""
    parted = sum(pair.after is None for pair in pairs)
    apart = f" ({parted} with no route left)" if parted else ""
    old = Lines(f"{noun} before", before, COLOURS["route"])
    new = Lines(f"{noun} after", after, COLOURS["later route"])
    links = Lines("failed link", marks.links.having("cut"), COLOURS["cut"], 2, "dotted", is_crossed=True)
    nodes = Dots("failed node", marks.nodes.having("cut"), COLOURS["cut"], "X", 110)
    return [
        Panel(f"Before: routes{some}" if some else "Before", [old], [ends]),
        with_cut_spans(Panel(f"After{apart}", [new, links], [ends, nodes]), marks),
    ]

"""Which node or link of one network is which of another, whatever their order and direction."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

from pathproof.model.columns import Column, parse_number, spell
from pathproof.model.link_ids import id_titles
from pathproof.model.network import BACK, EXISTS, Network
from pathproof.questions.diff.result import Value

Record = dict[str, Value]
# A reader leaves out a column in which every value would be this.
_DEFAULTS = {"lan": 0, "overload": 0, "virtual": 0, EXISTS: 1}


def _value(title: str, value: Value) -> Value:
    """Formats differ in whether 7 is a number or a text, and shared risks have no order."""
    if isinstance(value, str):
        if (number := parse_number(value)) is not None and spell(number) == value:
            return _value(title, number)
        return ";".join(sorted(filter(None, map(str.strip, value.split(";"))))) or None
    if value is None or math.isnan(value) or value == _DEFAULTS.get(title.removesuffix(BACK)):
        return None
    return spell(value) if math.isinf(value) else value


def _records(columns: Mapping[str, Column], count: int) -> list[Record]:
    records: list[Record] = [{} for _ in range(count)]
    for title, column in columns.items():
        for record, value in zip(records, column.tolist(), strict=True):
            record[title] = _value(title, value)
    return records


def differences(old: Record, new: Record) -> dict[str, tuple[Value, Value]]:
    found = {}
    for title in old | new:
        if (values := (old.get(title), new.get(title)))[0] != values[1]:
            default = _DEFAULTS.get(title)
            found[title] = (
                default if values[0] is None else values[0],
                default if values[1] is None else values[1],
            )
    return found


class _Link(NamedTuple):
    ends: tuple[str, str]
    there: Record
    back: Record

    def turned(self) -> "_Link":
        return _Link((self.ends[1], self.ends[0]), self.back, self.there)


class Matching:
    """`nodes` and `links` give the old one for each new one that has such."""

    def __init__(self, old: Network, new: Network) -> None:
        self.old, self.new = old, new
        self._nodes = [_records(each.node_attributes, each.node_count) for each in (old, new)]
        members = [
            self._lan_members(each, nodes) for each, nodes in zip((old, new), self._nodes, strict=True)
        ]
        # A LAN's id changes with its designated router.
        self.nodes = _match(
            (old.node_count, new.node_count),
            lambda side, node: members[side].get(node),
            lambda side, node: (old, new)[side].node_ids[node],
        )
        self.new_ids = [f"\0{id_}" for id_ in old.node_ids]
        """Of the old nodes. One that is gone has an id that no other can have."""
        for node, earlier in self.nodes.items():
            self.new_ids[earlier] = new.node_ids[node]
        self._links = [self._links_of(old, self.new_ids), self._links_of(new, list(new.node_ids))]
        self.links = _match((old.link_count, new.link_count), self._whole, self._by_id, self._by_ends)

    @staticmethod
    def _lan_members(network: Network, nodes: list[Record]) -> dict[int, frozenset[str]]:
        members = defaultdict[int, set[str]](set)
        for source, target in zip(network.sources.tolist(), network.targets.tolist(), strict=True):
            if nodes[target].get("lan"):
                members[target].add(network.node_ids[source])
        return {lan: frozenset(own) for lan, own in members.items()}

    @staticmethod
    def _links_of(network: Network, ids: list[str]) -> list[_Link]:
        there = {title: each for title, each in network.link_attributes.items() if not title.endswith(BACK)}
        back = {
            title.removesuffix(BACK): each
            for title, each in network.link_attributes.items()
            if title not in there
        }
        ways = (_records(columns, network.link_count) for columns in (there, there | back))
        ends = (
            (ids[source], ids[target])
            for source, target in zip(network.sources.tolist(), network.targets.tolist(), strict=True)
        )
        return list(map(_Link, ends, *ways))

    def _ordered(self, side: int, link: int) -> _Link:
        own = self._links[side][link]
        return own.turned() if not self.new.directed and own.ends[0] > own.ends[1] else own

    def _by_ends(self, side: int, link: int) -> Hashable:
        return self._ordered(side, link).ends

    def _by_id(self, side: int, link: int) -> Hashable:
        own = self._ordered(side, link)
        ids = frozenset(way[title] for way in own[1:] for title in id_titles(way)) - {None}
        return (own.ends, ids) if ids else None

    def _whole(self, side: int, link: int) -> Hashable:
        own = self._ordered(side, link)
        ways = (frozenset(item for item in way.items() if item[1] is not None) for way in own[1:])
        return own.ends, tuple(ways)

    def node_changes(self, node: int) -> dict[str, tuple[Value, Value]]:
        return differences(self._nodes[0][self.nodes[node]], self._nodes[1][node])

    def link_changes(self, link: int) -> dict[str, tuple[Value, Value]]:
        """In the new link's direction. The way back is named only where it changed otherwise."""
        old, new = self._links[0][self.links[link]], self._links[1][link]
        old = old if old.ends == new.ends else old.turned()
        there, back = differences(old.there, new.there), differences(old.back, new.back)
        return there | {title + BACK: values for title, values in back.items() if there.get(title) != values}


def _match(counts: tuple[int, int], *keys: Callable[[int, int], Hashable]) -> dict[int, int]:
    """By each key in turn, which is of a side and a place there, and is None for what it cannot tell."""
    matched: dict[int, int] = {}
    for key in keys:
        waiting, taken = defaultdict[Hashable, deque[int]](deque), set(matched.values())
        for old in (each for each in range(counts[0]) if each not in taken):
            waiting[key(0, old)].append(old)
        waiting.pop(None, None)
        for new in (each for each in range(counts[1]) if each not in matched):
            if others := waiting.get(key(1, new)):
                matched[new] = others.popleft()
    return dict(sorted(matched.items()))

"""The answer to `whatif`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile

import numpy as np

from pathproof.model.assumptions import described, has_changes
from pathproof.model.marks import Marks, Panel
from pathproof.model.result import Link, ResultWithPage
from pathproof.model.tables import END_TITLES, Table
from pathproof.questions.pair_pictures import MOST_PAIRS, two_panels
from pathproof.questions.utilization.result import UtilizationResult
from pathproof.support.arrays import BoolArray, FloatArray
from pathproof.support.json_records import OPTIONAL
from pathproof.support.text import counted, figure, printable, table

_MOST_SHOWN, _MOST_TRACED = 15, 3


def has_changed(before: FloatArray, after: FloatArray) -> BoolArray:
    return ~np.isclose(before, after, rtol=1e-9, atol=0)


@dataclass(frozen=True)
class PairChange:
    """A length is None where there is no route. Routes are link indices."""

    source: str
    target: str
    threshold: float | None
    before: float | None
    after: float | None
    metric: float | None
    """Of the route after. Without `routing`, that is its length."""
    broken: bool | None
    """None if time ran out before the pair was measured."""
    route_before: tuple[int, ...]
    route_after: tuple[int, ...]
    dropped_at: str | None = field(default=None, metadata=OPTIONAL)
    dropped_for: str | None = field(default=None, metadata=OPTIONAL)
    """Across areas or levels, if it has no route: the router that drops its traffic, and why."""
    weight: float | None = field(default=None, metadata=OPTIONAL)


@dataclass(frozen=True, kw_only=True)
class WhatIfResult(ResultWithPage):
    """`value` is the count of broken pairs. `bound` adds those that were not measured in time."""

    question: str = field(default="whatif", init=False)
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    groups: tuple[str, ...]
    """What is down. `nodes` and `links` include the members of the groups."""
    pairs: Sequence[PairChange] = field(repr=False)
    """The broken first, and then those that grew most."""
    changed_count: int
    """How many pairs have another length than before."""
    end_down_count: int | None = None
    """How many of the broken pairs have an end that is down. None in answers before version 0.5."""
    rerouted_count: int | None = None
    """How many of the pairs whose ends are up have another length than before, or lost their route."""
    utilization: UtilizationResult | None = field(default=None, repr=False)
    """The loads with these things down, if the question has a capacity."""
    broken_weight: float | None = None
    total_weight: float | None = None
    """If the question has a weight: that of the broken pairs, and of all."""

    def __str__(self) -> str:
        blocks = [
            [*self._verdict(), *self._assumptions()],
            self._table(),
            self._routes(),
            *(self.utilization._details() if self.utilization else ()),
        ]
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    def _verdict(self) -> list[str]:
        down = [
            counted(len(part), noun) for part, noun in ((self.nodes, "node"), (self.links, "link")) if part
        ]
        state = [f"{' and '.join(down)} down"] if down else []
        state += ["the changes made"] if has_changes(self.query) else []
        return [
            f"With {' and '.join(state or ['nothing down'])}, {self._outcome()}.",
            *self._set_apart(),
            *(self.utilization._verdict() if self.utilization else ()),
        ]

    def _assumptions(self) -> list[str]:
        return [
            described({**self.query, "down": None, "down_link": None}),
            "Nothing else fails.",
            *self._not_modelled(),
        ]

    def _outcome(self) -> str:
        """Pairs that lose an end are counted apart, since no routing could have saved them."""
        lost, least = self.end_down_count or 0, "at least " if self.status == "unknown" else ""
        broken = int(self.value or 0) - lost
        changed = self.changed_count if self.rerouted_count is None else self.rerouted_count
        opening = (
            f"{least}{counted(lost, 'pair')} {'loses' if lost == 1 else 'lose'} an end; " if lost else ""
        )
        pairs = counted(len(self.pairs) - lost, "other pair" if lost else "pair")
        return (
            f"{opening}{least}{broken:,} of {pairs} {'is' if broken == 1 else 'are'} broken, "
            f"and {least}{changed:,} {'has' if changed == 1 else 'have'} a new length"
        )

    def _set_apart(self) -> list[str]:
        lines = []
        if unknown := round((self.bound or 0) - (self.value or 0)):
            lines.append(f"The study ended before {counted(unknown, 'pair')} could be measured.")
        if self.nodes and self.value and self.end_down_count != 0:
            lines.append(f"Pairs that lose an end are not listed. With them, {self.value:,.0f} are broken.")
        if self.broken_weight:
            weights = (figure(each or 0, 6) for each in (self.broken_weight, self.total_weight))
            lines.append(
                f"The broken pairs have a weight of {'at least ' * bool(unknown)}{' out of '.join(weights)}."
            )
        return lines

    def _notable(self, most: int) -> list[PairChange]:
        """Those that break or move. That a pair breaks when its own end is down is no news."""
        notable = takewhile(
            lambda pair: pair.broken or (pair.broken is not None and _has_moved(pair)), self.pairs
        )
        return list(
            islice((pair for pair in notable if not {pair.source, pair.target} & set(self.nodes)), most)
        )

    def _table(self) -> list[str]:
        def length(number: float | None) -> str:
            return "no route" if number is None else figure(number, 6)

        rows = [
            [
                self._name(pair.source),
                self._name(pair.target),
                "-" if pair.threshold is None else figure(pair.threshold, 6),
                length(pair.before),
                length(pair.after),
                self._dropped(pair) or ("broken" if pair.broken else ""),
            ]
            for pair in self._notable(_MOST_SHOWN)
        ]
        lines = (
            table(
                [["from", "to", *map(self._measured.title, ("limit", "before", "after")), ""], *rows],
                "<<>>><",
            )
            if rows
            else []
        )
        has_more = len(self._notable(_MOST_SHOWN + 1)) > _MOST_SHOWN
        return lines + ["  and more, which the JSON lists with their routes"] * has_more

    def _routes(self) -> list[str]:
        """Of the worst few. Only the network knows where links lead, and a loaded answer lacks it."""
        if (network := self._asked_of) is None:
            return []
        rows = []
        for pair in self._notable(_MOST_TRACED):
            for when, links in (("before", pair.route_before), ("after", pair.route_after)):
                nodes = [network.find(pair.source)]
                for link in links:
                    nodes.append(int(network.sources[link] + network.targets[link]) - nodes[-1])
                rows += [[when, " > ".join(map(network.name, nodes))]] * bool(links)
        return table(rows, "<<") if rows else []

    def _shown(self) -> list[PairChange]:
        return self._notable(MOST_PAIRS) or list(self.pairs[:MOST_PAIRS])

    def _main_table(self) -> Table:
        titles = (
            "threshold",
            "before",
            "after",
            "metric",
            "broken",
            *["weight"] * (self.total_weight is not None),
        )
        rows = ([*self._ends(pair), *(getattr(pair, title) for title in titles)] for pair in self.pairs)
        return Table([*END_TITLES, *titles], rows)

    def _mark(self, marks: Marks) -> None:
        for pair in self._shown():
            marks.add("route", (), pair.route_after)
            marks.add("end", [pair.source, pair.target])
        marks.add("cut", self.nodes, [link.index for link in self.links])
        marks.groups = self.groups

    def _panels(self, marks: Marks) -> list[Panel]:
        pairs = self._shown()
        for pair in pairs:
            marks.require_links(pair.route_before)
        before = [link for pair in pairs for link in pair.route_before]
        after = [link for pair in pairs for link in pair.route_after]
        return two_panels(marks, pairs, len(self.pairs), before, after, "route")


def _has_moved(pair: PairChange) -> bool:
    lengths = (np.array([np.inf if each is None else each]) for each in (pair.before, pair.after))
    return bool(has_changed(*lengths)[0])

"""The answer to `utilization`."""

import math
from dataclasses import dataclass, field
from typing import Any

from pathproof.model.assumptions import any_failures, described_load, not_modelled, what_may_fail
from pathproof.model.marks import COLOURS, Dots, Lines, Marks, Panel
from pathproof.model.result import Link, ResultWithPage
from pathproof.model.tables import END_TITLES, Case, Table
from pathproof.model.units import spelt_rate
from pathproof.support.text import counted, figure, printable, table

# An arc is over only if it passes the limit by more than this share of it.
OVER_BY = 1e-9
_MOST_SHOWN, _MOST_RISEN = 10, 5
# Each band's end as a share of the limit, and its colour. Lines also widen with the load.
_BANDS = ((0.25, "#9ECAE1"), (0.5, "#3F9BC9"), (0.75, "#F0C93A"), (1, "#E68A00"), (float("inf"), "#A50F15"))


def is_over(utilization: Any, limit: float) -> Any:
    """For a number or an array."""
    return utilization > limit * (1 + OVER_BY)


def percent(utilization: float, limit: float = 1) -> str:
    """With as many digits as it takes not to seem to be at the limit."""
    digits = 0 if utilization >= 0.0995 or not utilization else 1
    while (
        digits < 9
        and abs(utilization / limit - 1) > OVER_BY
        and round(100 * utilization, digits) == round(100 * limit, digits)
    ):
        digits += 1
    return f"{100 * utilization:,.{digits}f}%" if utilization < 1e6 else f"{figure(100 * utilization, 3)}%"


@dataclass(frozen=True)
class Outage:
    """What fails together, which `down` accepts. `nodes` and `links` include the members of the groups."""

    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    groups: tuple[str, ...]


@dataclass(frozen=True)
class Demand:
    """So much of the traffic from `source` to `target` uses an arc."""

    source: str
    target: str
    volume: float


@dataclass(frozen=True, kw_only=True)
class ArcLoad:
    """One direction of a link. A utilization is a load divided by the capacity."""

    link: int
    """The link's index."""
    source: str
    target: str
    capacity: float | None
    """None if it never fills."""
    load: float
    utilization: float
    """These two are with no further failure."""
    worst: float
    """The greatest utilization that was found. No failures give more than `bound`."""
    bound: float
    over_at: int | None
    """The fewest failures that put it over; None if none were found."""
    cause: Outage
    demands: tuple[Demand, ...] = field(repr=False)
    """Those that add most to its worst load. Only the fullest arcs list them."""
    before: float | None
    """Its utilization with nothing down, if the question has something down."""


@dataclass(frozen=True)
class Upgrade:
    """So many modules on the link with this index, and their price together."""

    link: int
    source: str
    target: str
    modules: int
    price: float


@dataclass(frozen=True, kw_only=True)
class UtilizationResult(ResultWithPage):
    """`value` is the greatest utilization that was found of any arc. No failures give more than `bound`."""

    question: str = field(default="utilization", init=False)
    arcs: tuple[ArcLoad, ...] = field(repr=False)
    """The fullest first."""
    over_count: int
    lost: float
    """The greatest volume that has no route in any one scenario."""
    lost_cause: Outage = field(repr=False)
    growth: float | None
    """The factor by which all traffic can grow before an arc is over; None if no arc can fill."""
    upgrades: tuple[Upgrade, ...] = field(repr=False)
    price: float | None
    finished_up_to: int
    """Every set of up to so many failures was tried. If more were asked for, the truth may be worse."""
    volume: float
    """Of all the traffic."""
    unit: str | None
    """Of volumes, loads and capacities, if they have one."""

    def __str__(self) -> str:
        blocks = [*self._verdict(), *self._assumptions()], *self._details()
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    def _assumptions(self) -> list[str]:
        failing = [what_may_fail(self.query, spares_ends=False)] if self.query["up_to"] else []
        return [described_load(self.query), *failing, *not_modelled(self.caveats, has_load=True)]

    def _details(self) -> list[list[str]]:
        return [self._table(), self._risen(), self._heaviest(), self._upgrades()]

    def _percent(self, utilization: float) -> str:
        return percent(utilization, self.query["max_utilization"])

    def _amount(self, volume: float) -> str:
        return spelt_rate(volume, self.unit)

    def _arc_name(self, arc: ArcLoad | Demand | Upgrade) -> str:
        return f"{self._name(arc.source)} to {self._name(arc.target)}"

    def _failures(self, cause: Outage) -> str:
        """Empty if nothing fails."""
        return self._failed(cause) if cause.nodes or cause.links else ""

    def _if(self, cause: Outage) -> str:
        return f", if this fails: {failed}" if (failed := self._failures(cause)) else ""

    def _verdict(self) -> list[str]:
        up_to, is_final = self.query["up_to"], self.status == "optimal"
        least, most = ("", "") if is_final else ("at least ", "at most ")
        when = (
            f"With {any_failures(self.query, up_to)}"
            if up_to
            else "With no further failure"
            if self.query.get("down") or self.query.get("down_link")
            else "With nothing down"
        )
        lines = [f"{when}, no link {'can' if is_final else 'was found to'} fill."]
        if self.value:
            first, limit = self.arcs[0], self._percent(self.query["max_utilization"])
            lines = [
                f"{when}, the fullest link {'is at ' if is_final else 'reaches '}"
                f"{least}{self._percent(self.value)}: "
                f"{self._arc_name(first)}{self._if(first.cause)}.",
                f"Of {counted(len(self.arcs), 'link direction')}, {least}{self.over_count:,} "
                f"{'is' if self.over_count == 1 else 'are'} over {limit}.",
            ]
            if self.growth and not self.over_count:
                lines[-1] += (
                    f" All traffic can grow by a factor of {most}{figure(_rounded_down(self.growth), 3)}."
                )
        if not is_final:
            lines.append(
                "Not proven: the study ended before every set of "
                f"{counted(self.finished_up_to + 1, 'failure')} had been tried, "
                f"and a link could reach {self._percent(self.bound or 0)}."
            )
        if self.lost:
            lines.append(
                f"Traffic of {least}{self._amount(self.lost)} out of {self._amount(self.volume)} "
                f"has no route{self._if(self.lost_cause)}."
            )
        return lines

    def _table(self) -> list[str]:
        is_studied, has_before = self.query["up_to"] > 0, any(arc.before is not None for arc in self.arcs[:1])
        titles = ["from", "to", "capacity", "before", "now", "worst", "if this fails"]
        rows = [
            [
                self._name(arc.source),
                self._name(arc.target),
                self._amount(arc.capacity or 0),
                *map(self._percent, (arc.before or 0, arc.utilization, arc.worst)),
                self._failures(arc.cause),
            ]
            for arc in self.arcs[:_MOST_SHOWN]
            if arc.worst
        ]
        kept = [0, 1, 2, *([3] if has_before else []), 4, *([5, 6] if is_studied else [])]
        align = "".join("<<>>>><"[column] for column in kept)
        lines = table([[row[column] for column in kept] for row in (titles, *rows)], align) if rows else []
        more = len(self.arcs) - len(rows)
        return lines + ([f"  and {more:,} more, which the JSON lists"] if rows and more else [])

    def _risen(self) -> list[str]:
        risen = [arc for arc in self.arcs if arc.before is not None and is_over(arc.utilization, arc.before)]
        risen.sort(key=lambda arc: (arc.before or 0) - arc.utilization)
        rows = [
            [
                self._arc_name(arc),
                f"from {self._percent(arc.before or 0)}",
                f"to {self._percent(arc.utilization)}",
            ]
            for arc in risen[:_MOST_RISEN]
        ]
        return ["These rise most:", *table(rows, "<<<")] if rows else []

    def _heaviest(self) -> list[str]:
        if not (self.value and (demands := self.arcs[0].demands)):
            return []
        rows = [[self._arc_name(each), self._amount(each.volume)] for each in demands]
        return ["These demands add most to the fullest link:", *table(rows, "<>")]

    def _upgrades(self) -> list[str]:
        if self.price is None or (not self.upgrades and self.status != "optimal"):
            return []
        if not self.upgrades:
            return ["No link needs a module."]
        count, least = (
            sum(each.modules for each in self.upgrades),
            "" if self.status == "optimal" else "at least ",
        )
        rows = [
            [f"link {each.link}", self._arc_name(each), f"{each.modules:,}", figure(each.price, 6)]
            for each in self.upgrades[:_MOST_SHOWN]
        ]
        more = len(self.upgrades) - len(rows)
        return [
            f"It takes {least}{counted(count, 'module')} of {self._amount(self.query['module'])} "
            f"on {counted(len(self.upgrades), 'link')}, "
            f"at a price of {self._measured.price(figure(self.price, 6))}:",
            *table([["", "between", "modules", self._measured.price_title()], *rows], "<<>>"),
            *([f"  and {more:,} more, which the JSON lists"] if more else []),
        ]

    def _passes(self, require: int, arc: ArcLoad | None = None) -> bool | None:
        """Whether fewer failures than this put no arc over, or not this one. None if that is not known."""
        if any(each.over_at is not None and each.over_at < require for each in ([arc] if arc else self.arcs)):
            return False
        return True if require <= self.finished_up_to + 1 else None

    def _case(self, arc: ArcLoad, outcome: bool | None) -> Case:
        name = f"the load from {self._arc_name(arc)} (link {arc.link})"
        why = {
            True: "",
            False: f"{self._arc_name(arc)} reaches {self._percent(arc.worst)}{self._if(arc.cause)}.",
            None: f"The study did not decide {name}.",
        }
        return Case(name, outcome, why[outcome])

    def _main_table(self) -> Table:
        titles = "capacity", "load", "utilization", "worst", "bound", "over_at", "before"
        modules = {each.link: each.modules for each in self.upgrades}
        rows = (
            [
                arc.link,
                *self._ends(arc),
                *(getattr(arc, title) for title in titles),
                self._failures(arc.cause),
                None if self.price is None else modules.get(arc.link, 0),
            ]
            for arc in self.arcs
        )
        return Table(["link", *END_TITLES, *titles, "cause", "modules"], rows)

    def _mark(self, marks: Marks) -> None:
        marks.add("over", (), [arc.link for arc in self.arcs if arc.over_at is not None])
        marks.require_links(arc.link for arc in self.arcs)
        marks.links.utilizations.update((arc.link, arc.worst) for arc in reversed(self.arcs))

    def _panels(self, marks: Marks) -> list[Panel]:
        """A weather map: the half of a link that is next to a node has the colour of what that node sends."""
        network, limit, lines, low = marks.network, self.query["max_utilization"], [], 0.0
        bands = [sum(is_over(arc.worst, limit * end) for end, _ in _BANDS) for arc in self.arcs]
        for band, (end, colour) in enumerate(_BANDS):
            legend = f"over {percent(low)}" if band == len(_BANDS) - 1 else f"up to {percent(limit * end)}"
            for half in ("first", "second"):
                links = [
                    arc.link
                    for arc, its in zip(self.arcs, bands, strict=True)
                    if its == band
                    and (network.node_ids[network.sources[arc.link]] == arc.source) == (half == "first")
                ]
                lines.append(Lines(legend, links, colour, 1.6 + 0.6 * band, half=half, is_named=band > 2))
            low = limit * end
        ends = [network.find(end) for arc in self.arcs[:1] for end in (arc.source, arc.target)]
        title = "Each direction at its worst" if self.query["up_to"] else "The load in each direction"
        return [
            Panel(
                f"{title}, drawn from the node that sends",
                lines,
                [Dots("fullest link", ends, COLOURS["end"], "s", 42)],
            )
        ]


def _rounded_down(factor: float) -> float:
    """To three digits, so that the room to grow is never overstated."""
    rounded = float(f"{factor:.3g}")
    return (
        rounded
        if rounded <= factor * (1 + OVER_BY)
        else rounded - 10.0 ** (math.floor(math.log10(factor)) - 2)
    )

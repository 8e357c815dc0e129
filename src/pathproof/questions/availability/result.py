"""The answer to `availability`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pathproof.model.assumptions import what_may_fail
from pathproof.model.marks import COLOURS, Dots, Lines, Marks, Panel, ends_of
from pathproof.model.result import Link, Result, link_label
from pathproof.model.tables import END_TITLES, Case, Table
from pathproof.questions.availability.downtime import minutes, minutes_a_year, nines, percent_up
from pathproof.questions.availability.requirement import judge
from pathproof.support.rows import column
from pathproof.support.text import counted, figure, printable, table

_MOST_SHOWN, _MOST_DRAWN = 10, 5


@dataclass(frozen=True)
class PairAvailability:
    """The chance that the pair keeps its limit lies between `low` and `high`.

    The chance that it does not lies between `down_low` and `down_high`, which keep their digits when tiny.
    """

    source: str
    target: str
    threshold: float | None
    weight: float
    low: float
    high: float
    down_low: float
    down_high: float


@dataclass(frozen=True)
class Cause:
    """A node, a link or a group. `share` is the part of all the downtime found in which it is down."""

    node: str | None
    link: Link | None
    group: str | None
    share: float


@dataclass(frozen=True, kw_only=True)
class AvailabilityResult(Result):
    """`value` is the least `low`, and `bound` the least `high`."""

    question: str = field(default="availability", init=False)
    pairs: Sequence[PairAvailability] = field(repr=False)
    """The weakest first."""
    causes: tuple[Cause, ...] = field(repr=False)
    """The greatest share first."""
    undecided_count: int
    """How many pairs have bounds further apart than the precision."""
    require: float | None
    passed: bool | None
    """Whether every pair meets `require`; None without one, or if that is not known."""

    def __str__(self) -> str:
        blocks = self._verdict(), self._table(), self._causes()
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    def _verdict(self) -> list[str]:
        weakest = self.pairs[0]
        among = f"The weakest of {len(self.pairs):,} pairs" if len(self.pairs) > 1 else "The pair"
        run = f"(method {self.method}, {self.seconds:.2f} s)"
        lines = [
            f"{among}, {self._name(weakest.source)} to {self._name(weakest.target)}, is available at least "
            f"{percent_up(weakest.down_high)} of the time.",
            (
                f"The bounds of {counted(self.undecided_count, 'pair')} are still wider than "
                f"{figure(self.query['precision'])} {run}."
            )
            if self.undecided_count
            else f"Proven to within {figure(self.query['precision'])} {run}.",
        ]
        if self.require is not None:
            outcome = {True: "is met", False: "is not met", None: "is not known to be met"}[self.passed]
            lines.append(f"The requirement of {figure(self.require, 16)} {outcome}.")
        return [*lines, *self._assumptions()]

    def _what_may_fail(self) -> str:
        failing = [
            (
                f"{noun} with a chance of "
                f"{given if isinstance(given := self.query[option], str) else 'the values given'}"
            )
            for noun, option in (
                ("nodes", "node_failure"),
                ("links", "link_failure"),
                ("groups", "group_failure"),
            )
            if self.query[option] is not None
        ]
        kinds = [
            kind for kind in ("nodes", "links", "groups") if self.query[f"{kind[:-1]}_failure"] is not None
        ]
        scope = what_may_fail({"remove": ",".join(kinds)}, spares_ends=False)
        return f"{scope} Failures are independent: {'; '.join(failing)}."

    def _table(self) -> list[str]:
        rows = [
            [
                self._name(pair.source),
                self._name(pair.target),
                "-" if pair.threshold is None else figure(pair.threshold, 6),
                percent_up(pair.down_high),
                f"{nines(pair.down_high):.2f}" if pair.down_high else "all",
                " to ".join(dict.fromkeys(minutes(each) for each in (pair.down_low, pair.down_high))),
            ]
            for pair in self.pairs[:_MOST_SHOWN]
        ]
        lines = table(
            [
                ["from", "to", self._measured.title("limit"), "at least", "nines", "minutes a year down"],
                *rows,
            ],
            "<<>>>>",
        )
        more = len(self.pairs) - _MOST_SHOWN
        return lines + [f"  and {more:,} more, which the JSON lists"] * (more > 0)

    def _causes(self) -> list[str]:
        rows = [[f"{100 * cause.share:.1f}%", self._called(cause)] for cause in self.causes[:_MOST_DRAWN]]
        return table([["downtime", "while this is down"], *rows], "><") if rows else []

    def _called(self, cause: Cause) -> str:
        if link := cause.link:
            return f"link {link_label(link)} ({self._name(link.source)} to {self._name(link.target)})"
        return f"group {cause.group}" if cause.node is None else f"node {self._name(cause.node)}"

    def _main_table(self) -> Table:
        titles = "threshold", "weight", "low", "high", "down_low", "down_high"
        rows = (
            [*self._ends(pair), *(getattr(pair, title) for title in titles), minutes_a_year(pair.down_high)]
            for pair in self.pairs
        )
        return Table([*END_TITLES, *titles, "most_minutes_a_year"], rows)

    def _cases(self) -> Iterator[Case]:
        assert self.require is not None
        meets, misses = judge(
            self.require, *(column(self.pairs, name) for name in ("high", "down_low", "down_high"))
        )
        for pair, is_met, is_missed in zip(self.pairs, meets, misses, strict=True):
            name = f"{self._name(pair.source)} to {self._name(pair.target)}"
            span = " to ".join(dict.fromkeys(map(minutes, (pair.down_low, pair.down_high))))
            why = "" if is_met else f"{name} is down for {span} minutes a year."
            yield Case(name, True if is_met else False if is_missed else None, why)

    def _mark(self, marks: Marks) -> None:
        marks.add("end", [end for pair in self.pairs[:_MOST_DRAWN] for end in (pair.source, pair.target)])
        for cause in self.causes:
            marks.add("cut", [cause.node] if cause.node else [], [cause.link.index] if cause.link else [])

    def _panels(self, marks: Marks) -> list[Panel]:
        greatest = max((cause.share for cause in self.causes), default=1)
        links = {cause.link.index: cause.share for cause in self.causes if cause.link}
        nodes = {marks.network.find(cause.node): cause.share for cause in self.causes if cause.node}

        def captions(shares: dict[int, float]) -> list[str]:
            return [
                (f"{share:.0%}" if place < _MOST_DRAWN else "") for place, share in enumerate(shares.values())
            ]

        widths = [1.2 + 7 * share / greatest for share in links.values()]
        sizes = [30 + 220 * share / greatest for share in nodes.values()]
        lines = Lines(
            "link (width is its share of downtime)",
            list(links),
            COLOURS["cut"],
            widths,
            captions=captions(links),
        )
        dots = Dots(
            "node (size is its share of downtime)", list(nodes), COLOURS["cut"], "o", sizes, captions(nodes)
        )
        ends = ends_of(
            list(
                dict.fromkeys(
                    marks.network.find(end)
                    for pair in self.pairs[:_MOST_DRAWN]
                    for end in (pair.source, pair.target)
                )
            )
        )
        return [Panel("What causes the downtime, and the ends of the weakest pairs", [lines], [ends, dots])]

"""The answer to `worst`."""

from dataclasses import dataclass, field

from pathproof.model.assumptions import what_may_fail
from pathproof.model.marks import Marks, Panel
from pathproof.model.result import Link, PairOutcome, Result
from pathproof.model.tables import Table
from pathproof.questions.pair_pictures import MOST_PAIRS, before_and_after
from pathproof.support.json_records import OPTIONAL
from pathproof.support.text import counted, figure, printable, table

# Whole weights are ranked exactly if they add up to less than this.
MOST_EXACT_WEIGHT = 1e13

_MOST_SHOWN, _MOST_PAIRS_SHOWN = 20, 5


@dataclass(frozen=True)
class BrokenPair(PairOutcome):
    weight: float
    dropped_at: str | None = field(default=None, metadata=OPTIONAL)
    dropped_for: str | None = field(default=None, metadata=OPTIONAL)
    """Across areas or levels, if it has no route: the router that drops its traffic, and why."""


@dataclass(frozen=True)
class Scenario:
    """Failures that each add to the `value` broken. `nodes` and `links` include the members of the groups."""

    value: float
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    groups: tuple[str, ...]
    pair_count: int
    pairs: tuple[BrokenPair, ...] = field(repr=False)
    """The heaviest first. An answer lists only so many in all."""


@dataclass(frozen=True, kw_only=True)
class WorstResult(Result):
    """`value` is the weight that the first scenario breaks. No scenario breaks more than `bound`."""

    question: str = field(default="worst", init=False)
    scenarios: tuple[Scenario, ...] = field(repr=False)
    """The worst first."""
    unlisted_bound: float
    """No other scenario breaks more, unless it has a failure that adds nothing."""
    pair_count: int
    total_weight: float
    """Of the pairs that are not broken to begin with."""

    def __str__(self) -> str:
        blocks = self._verdict(), self._table(), self._pairs()
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    @property
    def _is_weighted(self) -> bool:
        return self.query.get("weight") is not None

    def _verdict(self) -> list[str]:
        failures, value = counted(self.query["failures"], "failure"), figure(self.value or 0, 6)
        harm = (
            f"a weight of {value} out of {figure(self.total_weight, 6)}"
            if self._is_weighted
            else f"{self.value or 0:,.0f} of {counted(self.pair_count, 'pair')}"
        )
        run = f"(method {self.method}, {self.seconds:.2f} s)"
        breaks = f"{failures} {'breaks' if self.query['failures'] == 1 else 'break'}"
        lines = [
            f"At worst, {breaks} {harm}."
            if self.status == "optimal"
            else f"At worst, {breaks} at least {harm}."
            if self.scenarios
            else f"The search ended before it found a scenario: {breaks} at least {harm}.",
            f"Proven: no scenario breaks more {run}."
            if self.status == "optimal"
            else f"Not proven: a scenario could break up to {figure(self.bound or 0, 6)} {run}.",
        ]
        if self.status == "optimal" and self.query["k"] > 1:
            rest = figure(self.unlisted_bound, 6)
            lines.append(
                "None that is not listed breaks "
                f"{f'more than {rest}' if self.unlisted_bound else 'anything'}."
            )
        return [*lines, *self._assumptions()]

    def _what_may_fail(self) -> str:
        sentence = what_may_fail(self.query, spares_ends=False)
        ends = "counts" if self.query["allow_endpoints"] else "does not count"
        return (
            sentence if self.query["remove"] == "links" else f"{sentence} A pair whose own end fails {ends}."
        )

    def _table(self) -> list[str]:
        rows = [
            [
                str(rank),
                *[figure(each.value, 6)] * self._is_weighted,
                f"{each.pair_count:,}",
                self._failed(each),
            ]
            for rank, each in enumerate(self.scenarios[:_MOST_SHOWN], 1)
        ]
        titles = ["", *["weight"] * self._is_weighted, "pairs", "what fails"]
        lines = table([titles, *rows], ">" * (len(titles) - 1) + "<") if rows else []
        more = len(self.scenarios) - _MOST_SHOWN
        return lines + [f"  and {more:,} more, which the JSON lists"] * (more > 0)

    def _pairs(self) -> list[str]:
        if not self.scenarios or not (pairs := self.scenarios[0].pairs[:_MOST_PAIRS_SHOWN]):
            return []
        more = self.scenarios[0].pair_count - len(pairs)
        titles, *rows = self._pair_table(pairs)
        return [
            "The first breaks these pairs:",
            titles,
            *(f"{row}  {self._dropped(pair)}".rstrip() for row, pair in zip(rows, pairs, strict=True)),
            *[f"  and {more:,} more"] * (more > 0),
        ]

    def _main_table(self) -> Table:
        rows = [
            [rank, each.value, each.pair_count, self._failed(each, few=len(each.nodes) + len(each.links))]
            for rank, each in enumerate(self.scenarios, 1)
        ]
        return Table(["rank", "value", "pair_count", "failed"], rows)

    def _mark(self, marks: Marks) -> None:
        for scenario in self.scenarios[:1]:
            marks.add(
                "end", [end for pair in scenario.pairs[:MOST_PAIRS] for end in (pair.source, pair.target)]
            )
            marks.add("cut", scenario.nodes, [link.index for link in scenario.links])
            marks.groups = scenario.groups

    def _panels(self, marks: Marks) -> list[Panel]:
        if not self.scenarios:
            return super()._panels(marks)
        return before_and_after(marks, self.query, self.scenarios[0].pairs)

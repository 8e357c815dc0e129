"""The answer to `cut`."""

from dataclasses import dataclass, field
from typing import Literal

from pathproof.model.marks import Marks, Panel
from pathproof.model.result import Link, PairOutcome, Result, UnbreakableRoute, link_label
from pathproof.model.tables import ELEMENT_TITLES, Table
from pathproof.questions.pair_pictures import before_and_after, mark_pairs
from pathproof.support.text import counted, figure, printable, table

_SCREEN_LINES = 40
_MOST_UNBREAKABLE_SHOWN = 10


@dataclass(frozen=True)
class WeightedRoute:
    pair: int
    links: tuple[int, ...]
    weight: float


@dataclass(frozen=True)
class Certificate:
    """Why no cut is cheaper than the bound.

    The routes are within their limits, and those through any element weigh no more than its
    cost, so every cut costs at least their total weight. If every cost is a multiple of `step`,
    that total rounds up to one. With the basis "solver" they prove only part of the bound.
    """

    basis: Literal["routes", "solver"]
    step: float | None
    routes: tuple[WeightedRoute, ...]


@dataclass(frozen=True, kw_only=True)
class CutResult(Result):
    """The nodes or links to remove; `value` is their total cost."""

    question: str = field(default="cut", init=False)
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    groups: tuple[str, ...] = ()
    """If groups are removed, their names; `nodes` or `links` are then their members."""
    pairs: tuple[PairOutcome, ...] = field(repr=False)
    reason: str | None
    """Why there is no cut, if there is none."""
    unbreakable: tuple[UnbreakableRoute, ...] = field(repr=False)
    certificate: Certificate | None = field(repr=False)

    def __str__(self) -> str:
        verdict = self._verdict() + self._assumptions()
        if limits := self.query.get("subject_to"):
            verdict.append(f"A route counts only with {' and '.join(limits)}, so a short one may remain.")
        groups = table([["group"], *([name] for name in self.groups)], "<") if self.groups else []
        blocks = [verdict, groups, self._removed(), self._unbreakable(), self._pair_table(self.pairs)]
        if sum(map(len, blocks)) > _SCREEN_LINES:
            blocks.append(verdict)
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    def _main_table(self) -> Table:
        parts = ("group", self.groups), ("node", self.nodes), ("link", self.links)
        return Table(ELEMENT_TITLES, [self._element(kind, each) for kind, part in parts for each in part])

    def _mark(self, marks: Marks) -> None:
        mark_pairs(marks, self.pairs, self.unbreakable)
        marks.add("cut", self.nodes, [link.index for link in self.links])
        marks.groups = self.groups

    def _panels(self, marks: Marks) -> list[Panel]:
        return (
            super()._panels(marks) if self.value is None else before_and_after(marks, self.query, self.pairs)
        )

    @property
    def _past(self) -> str:
        return "over" if self.query.get("confidence") is None else "below"

    def _verdict(self) -> list[str]:
        run = f"(method {self.method}, {self.seconds:.2f} s)"
        if self.status == "infeasible":
            return [
                f"No cut exists: {self.reason}.",
                f"Proven by {'the routes shown' if self.unbreakable else 'search'} {run}.",
            ]
        bound = f"no cut costs less than {figure(self.bound or 0)}"
        if self.value is None:
            return [
                f"No cut was found, and any costs at least {figure(self.bound or 0)}: {self.reason}.",
                f"All that is proven: {bound} {run}.",
            ]
        if not self.nodes and not self.links:
            return [f"Nothing needs to fail: every pair is already {self._past} its limit {run}."]
        parts = (self.nodes, "node"), (self.links, "link")
        removed = " and ".join(counted(len(part), noun) for part, noun in parts if part)
        if self.groups:
            groups, is_mixed = counted(len(self.groups), "group"), "," in self.query["remove"]
            removed = f"{removed} in all, with {groups}," if is_mixed else f"{groups} with {removed}"
        pairs = {1: "the pair", 2: "both pairs"}.get(len(self.pairs), f"all {len(self.pairs):,} pairs")
        proof = (
            "Proven optimal: no cut costs less"
            if self.status == "optimal"
            else f"Not proven optimal: {bound}"
        )
        least = "" if self.status == "optimal" else f"; any cut costs at least {figure(self.bound or 0)}"
        return [
            f"Losing {removed} (cost {figure(self.value)}{least}) puts {pairs} {self._past} the limit.",
            f"{proof} {run}.",
        ]

    def _removed(self) -> list[str]:
        nodes = table([["node"], *([self._name(node)] for node in self.nodes)], "<") if self.nodes else []
        rows = [[link_label(link), self._name(link.source), self._name(link.target)] for link in self.links]
        links = table([["link", "source", "target"], *rows], "><<") if rows else []
        return nodes + [""] * bool(nodes and links) + links

    def _unbreakable(self) -> list[str]:
        shown = self.unbreakable[:_MOST_UNBREAKABLE_SHOWN]
        rows = [[figure(route.length, 6), " > ".join(map(self._name, route.nodes))] for route in shown]
        if hidden := len(self.unbreakable) - len(shown):
            rows.append(["", f"and {hidden:,} more, which the JSON lists"])
        measure = next(
            (unit for unit in ("loss", "confidence") if self.query.get(unit) is not None), "length"
        )
        return table([[measure, "route that cannot be broken"], *rows], "><") if rows else []

"""The answer to `degrade`."""

from dataclasses import dataclass, field

from pathproof.model.marks import COLOURS, Dots, Layer, Lines, Marks, Panel, ends_of, unbreakable_routes
from pathproof.model.result import PairOutcome, Result, UnbreakableRoute, link_label
from pathproof.model.tables import ELEMENT_TITLES, Table
from pathproof.questions.pair_pictures import MOST_PAIRS, mark_pairs, route_noun, routes_of
from pathproof.support.json_records import OPTIONAL
from pathproof.support.text import counted, figure, printable, table

_MOST_SHOWN = 10
_MOST_EFFORTS_WRITTEN = 12


@dataclass(frozen=True)
class LinkEffort:
    """`before` and `after` are the link's length; from source to target, if that way is allowed."""

    index: int
    source: str
    target: str
    effort: float
    before: float
    after: float
    id: str | None = field(default=None, compare=False, repr=False, metadata=OPTIONAL)


@dataclass(frozen=True)
class NodeEffort:
    """`before` and `after` are the delay at the node."""

    node: str
    effort: float
    before: float
    after: float


@dataclass(frozen=True, kw_only=True)
class DegradeResult(Result):
    """The efforts, greatest first; `value` is their total."""

    question: str = field(default="degrade", init=False)
    efforts: tuple[LinkEffort | NodeEffort, ...]
    pairs: tuple[PairOutcome, ...] = field(repr=False)
    slack: float
    """How far below its threshold a pair may stay: 0, except with the method threshold."""
    ratio: float | None
    """With the method threshold, the total is at most this many times the optimum."""
    reason: str | None
    unbreakable: tuple[UnbreakableRoute, ...] = field(repr=False)
    """If infeasible, routes that stay short, each with the most that its length can become."""
    assumption: str | None = None
    """What the status and the bound take for granted, if the response is a Python function."""

    def __str__(self) -> str:
        assumed = [f"This assumes that {self.assumption}."] if self.assumption else []
        blocks = [
            self._verdict() + self._assumptions() + assumed,
            self._efforts(),
            self._unbreakable(),
            self._pair_table(self.pairs),
        ]
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    def _what_may_fail(self) -> str:
        return f"Only {self.query.get('on') or 'links'} are slowed, and nothing fails."

    def _verdict(self) -> list[str]:
        run, bound = (
            f"(method {self.method}, {self.seconds:.2f} s)",
            f"none is below {figure(self.bound or 0, 7)}",
        )
        if self.value is None:
            outcome = "suffice" if self.status == "infeasible" else "were found"
            return [f"No efforts {outcome}: {self.reason} {run}."]
        reach = (
            f"to within {figure(self.slack, 6)} of its limit, but not to the limit itself"
            if self.slack
            else "to its limit"
        )
        places = counted(len(self.efforts), "node" if self.query.get("on") == "nodes" else "link")
        proof = "Proven optimal within 0.01%" if self.status == "optimal" else f"Not proven optimal: {bound}"
        least = "" if self.status == "optimal" else f"; it takes at least {figure(self.bound or 0, 7)}"
        lines = [
            f"A total effort of {figure(self.value, 7)} on {places} brings every pair {reach}{least}.",
            f"{proof} {run}.",
        ]
        if self.ratio is not None:
            lines.append(
                f"Guarantee: at most {self.ratio:.3g} times the least total that reaches the limits."
            )
        return lines

    def _efforts(self) -> list[str]:
        rows = []
        for each in self.efforts:
            numbers = [figure(number, 6) for number in (each.effort, each.before, each.after)]
            if isinstance(each, NodeEffort):
                rows.append([self._name(each.node), *numbers])
            else:
                rows.append([link_label(each), self._name(each.source), self._name(each.target), *numbers])
        if not rows:
            return []
        titles, align = (["node"], "<") if len(rows[0]) == 4 else (["link", "source", "target"], "><<")
        return table(
            [[*titles, "effort", *map(self._measured.title, ("before", "after"))], *rows], align + ">>>"
        )

    def _unbreakable(self) -> list[str]:
        rows = [
            [figure(route.length, 6), " > ".join(map(self._name, route.nodes))]
            for route in self.unbreakable[:_MOST_SHOWN]
        ]
        return table([["at most", "route that stays short"], *rows], "><") if rows else []

    def _main_table(self) -> Table:
        rows = [
            [
                *(
                    self._element("node", each.node)
                    if isinstance(each, NodeEffort)
                    else self._element("link", each)
                ),
                each.effort,
                each.before,
                each.after,
            ]
            for each in self.efforts
        ]
        return Table([*ELEMENT_TITLES, "effort", "before", "after"], rows)

    def _mark(self, marks: Marks) -> None:
        mark_pairs(marks, self.pairs, self.unbreakable)
        for each in self.efforts:
            if isinstance(each, LinkEffort):
                marks.add("slowed", (), [each.index])
                marks.links.efforts[each.index] = each.effort
            else:
                marks.add("slowed", [each.node])
                marks.nodes.efforts[marks.network.find(each.node)] = each.effort

    def _panels(self, marks: Marks) -> list[Panel]:
        links, widths, link_captions = _by_effort(marks.links, 1.2, 8)
        nodes, sizes, node_captions = _by_effort(marks.nodes, 30, 320)
        slowed = Lines("slowed (width is effort)", links, COLOURS["slowed"], widths, captions=link_captions)
        delayed = Dots("slowed (area is effort)", nodes, COLOURS["slowed"], "o", sizes, node_captions)
        pairs = self.pairs[:MOST_PAIRS]
        routes = routes_of(marks.network, self.query, pairs)
        some = f" ({len(pairs)} of the pairs)" if len(pairs) < len(self.pairs) else ""
        before = Lines(
            f"{route_noun(self.query)} before{some}", routes, COLOURS["earlier route"], 1.6, is_named=False
        )
        return [
            Panel(
                "", [before, unbreakable_routes(marks), slowed], [delayed, ends_of(marks.nodes.having("end"))]
            )
        ]


def _by_effort(layer: Layer, least: float, most: float) -> tuple[list[int], list[float], list[str]]:
    places = sorted(layer.efforts, key=lambda place: -layer.efforts[place])
    efforts = [layer.efforts[place] for place in places]
    sizes = [max(least, most * effort / (efforts[0] or 1)) for effort in efforts]
    return places, sizes, [f"effort {float(f'{effort:.3g}'):g}" for effort in efforts[:_MOST_EFFORTS_WRITTEN]]

"""Load on a page: the weather map, the fullest links, what each failure does to them, and the modules."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.posing.saved_question import saved_question
from pathproof.posing.traffic import PosedTraffic, pose_traffic
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import OVER_BY, UtilizationResult, is_over
from pathproof.report import basis
from pathproof.report.columns import column, counts, figures
from pathproof.report.elements import shortened
from pathproof.report.page import Card, CardRow, Page, Section, Tone
from pathproof.simulation.loads import LoadModel
from pathproof.support.arrays import FloatArray, floats, ints, where
from pathproof.support.text import counted

_MOST_CHANGES, _MOST_ARCS_LISTED, _LEADING = 300_000, 5_000, 5


def posed(network: Network, load: UtilizationResult) -> PosedTraffic:
    return pose_traffic(network, saved_question(network, load, UtilizationQuestion), [])


def tone(load: UtilizationResult) -> Tone:
    return "bad" if load.over_count or load.lost else "good" if load.status == "optimal" else "open"


def _steps(utilizations: FloatArray, limit: float) -> Any:
    """Thousandths of the limit, rounded up, so that over 1,000 means over the limit."""
    exact = np.minimum(1000 * utilizations / (limit * (1 + OVER_BY)), 1e15)
    return np.where(exact < 1e-6, 0, np.ceil(exact)).astype(np.int64)


class Load:
    """One answer's loads. Its view of the map has the `name`."""

    def __init__(self, page: Page, load: UtilizationResult, name: str = "load") -> None:
        self._page, self._load, self._name = page, load, name
        self._limit: float = load.query["max_utilization"]
        self._ends = [each["cells"] for each in page.ends(load.arcs)]
        self._links = [arc.link for arc in load.arcs]
        self.causes = [page.elements.of(arc.cause) for arc in load.arcs]
        self._effects: list[tuple[list[int], float, int, float]] = []
        self._unfinished = 0

    def add_view(self, title: str, of: str = "utilization") -> None:
        """`of` is the field of the arcs that is shown."""
        steps = _steps(floats([getattr(arc, of) or 0 for arc in self._load.arcs]), self._limit)
        self._page.views[self._name if of == "utilization" else f"{self._name}-{of}"] = {
            "kind": "load",
            "title": title,
            "limit": self._limit,
            "is_before": of == "before",
            "links": self._links,
            "sources": self._ends[0],
            "targets": self._ends[1],
            "steps": steps.tolist(),
        }

    def add_failures(
        self, clock: Clock, others: Sequence[list[int]] = (), traffic: PosedTraffic | None = None
    ) -> None:
        """Its view gets the changes `under` the causes, these others and each single failure, if they fit."""
        page, under = self._page, dict[str, Any]()
        page.views[self._name]["under"] = under
        singles = []
        if self._load.query["up_to"] and not clock.is_overdue:
            traffic = traffic or posed(page.network, self._load)
            singles = page.elements.numbers_of(traffic.question.failures)[
                np.isfinite(traffic.question.failures.cost)
            ].tolist()
        wanted = dict.fromkeys(
            tuple(sorted(each)) for each in (*self.causes, *others, *([one] for one in singles)) if each
        )
        if wanted and not clock.is_overdue:
            self._work_out(traffic or posed(page.network, self._load), list(map(list, wanted)), clock, under)
        self._unfinished = len(wanted) - len(self._effects)

    def _work_out(
        self, traffic: PosedTraffic, outages: list[list[int]], clock: Clock, under: dict[str, Any]
    ) -> None:
        model, places = LoadModel.of(traffic), list(map(self._page.elements.places, outages))
        members = Sets.of_sizes(list(map(len, places)), [place for each in places for place in each])
        graph = replace(model.graph, members=members)
        arc_of = {
            key: arc for arc, key in enumerate(zip(graph.link.tolist(), graph.tail.tolist(), strict=True))
        }
        arcs = ints([arc_of[key] for key in zip(self._links, self._ends[0], strict=True)])
        with clock.setting(halt := np.zeros(1, np.bool_), is_patient=True):
            flows = replace(model, graph=graph).flows(halt)  # halted only if no failure will be tried
        halt[0] = False
        now, room = np.array(self._page.views[self._name]["steps"]), _MOST_CHANGES
        for number, outage in enumerate(takewhile(lambda _: not clock.is_overdue, outages)):
            loads = flows.loads_without(ints([number]))
            shares = loads[arcs] / model.capacities[arcs]
            lost = float(loads[-1]) * (loads[-1] > OVER_BY * self._load.volume)
            self._effects.append(
                (outage, float(shares.max(initial=0)), int(is_over(shares, self._limit).sum()), lost)
            )
            changed = where((steps := _steps(shares, self._limit)) != now)
            if (room := room - len(changed)) >= 0:
                under[",".join(map(str, outage))] = [changed.tolist(), steps[changed].tolist()]

    def add_card(self, heading: str = "The fullest links") -> None:
        load, rows = self._load, []
        for row, arc in enumerate(takewhile(lambda arc: arc.worst, load.arcs[:_LEADING])):
            cause = shortened(" + ".join(map(self._page.elements.label, self.causes[row])))
            cells = [
                shortened(load._arc_name(arc)),
                load._percent(arc.worst),
                *[cause or "nothing"] * bool(load.query["up_to"]),
            ]
            rows.append(CardRow(cells, ("fullest", row)))
        titles = ["link", "load", *["if this fails"] * bool(load.query["up_to"])]
        self._page.add_card(Card("congestion", heading, titles=titles, rows=rows))

    def add_tables(self) -> None:
        page, load, arcs = self._page, self._load, self._load.arcs[:_MOST_ARCS_LISTED]
        columns = [
            *page.ends(arcs),
            column(
                "capacity",
                "number",
                (load._amount(arc.capacity) if arc.capacity else "no limit" for arc in arcs),
            ),
        ]
        columns[-1]["order"] = [arc.capacity or 1e300 for arc in arcs]
        has_before = any(arc.before is not None for arc in arcs[:1])
        if has_before:
            columns.append(figures("before (%)", (arc.before for arc in arcs), scale=100))
        columns.append(
            figures("after (%)" if has_before else "load (%)", (arc.utilization for arc in arcs), scale=100)
        )
        if load.query["up_to"]:
            columns.append(figures("worst (%)", (arc.worst for arc in arcs), scale=100))
            columns.append(column("if this fails", "elements", self.causes[: len(arcs)]))
        demands = (
            "; ".join(f"{load._arc_name(each)}, {load._amount(each.volume)}" for each in arc.demands)
            for arc in arcs
        )
        table = {"shows": "arc", "view": self._name, "columns": columns, "links": self._links[: len(arcs)]}
        table["remarks"] = [f"These demands add most: {each}." if each else "" for each in demands]
        note = "Each direction has its own row." + (
            f" These are the fullest {len(arcs):,}." * (len(arcs) < len(load.arcs))
            + " The study was cut short, so the worst loads may be higher." * (load.status != "optimal")
        )
        heading = "The fullest links" + ", with their causes" * bool(load.query["up_to"])
        page.add_listing(Section("fullest", heading, note, "links"), table)
        if load.query["up_to"]:
            self._add_effects()

    def _add_effects(self) -> None:
        effects = sorted(self._effects, key=lambda each: (-each[1], -each[3], len(each[0])))
        columns = [
            column("what fails", "elements", (each[0] for each in effects)),
            figures("fullest link (%)", (each[1] for each in effects), scale=100),
            counts("directions over", (each[2] for each in effects)),
        ]
        if any(each[3] for each in effects):
            volume = self._load.volume
            columns.append(
                figures("traffic without a route (%)", (each[3] / volume for each in effects), scale=100)
            )
        note = f"Time ran out before {counted(self._unfinished, 'more failure')} could be listed." * bool(
            self._unfinished
        )
        section = Section("overloads", "Failures, by the load that they cause", note, "failures")
        self._page.add_listing(section, {"shows": "outage", "view": self._name, "columns": columns})


def has_module_prices(load: UtilizationResult) -> bool:
    return load.query.get("price") != "1"


def module_lines(page: Page, load: UtilizationResult) -> list[str]:
    if not load.upgrades:
        return []
    least, count = (
        "" if load.status == "optimal" else "at least ",
        sum(each.modules for each in load.upgrades),
    )
    price = f", at a price of {least}{page.price(load.price)}" * has_module_prices(load)
    return [
        f"Add {least}{counted(count, 'module')} of {load._amount(load.query['module'])} on "
        f"{counted(len(load.upgrades), 'link')}{price}.",
        *[f"Then no link is over {load._percent(load.query['max_utilization'])}."] * (not least),
    ]


def add_modules(page: Page, load: UtilizationResult) -> None:
    columns = [
        column("link", "elements", ([page.elements.link(each.link)] for each in load.upgrades)),
        counts("modules", (each.modules for each in load.upgrades)),
        *[figures(page.measured.price_title(), (each.price for each in load.upgrades))]
        * has_module_prices(load),
    ]
    section = Section("modules", "The capacity to add", what="links", is_printed_whole=True)
    page.add_listing(section, {"shows": "item", "columns": columns})


def utilization_page(answer: UtilizationResult, network: Network, clock: Clock) -> Page:
    traffic, query = posed(network, answer), answer.query
    page = Page.about(network, "Load on {}", answer._measured, traffic.question.failures)
    page.verdict, page.tone, page.notes = answer._verdict(), tone(answer), answer.notes
    page.mark_down(traffic.question.outages)
    failing = [basis.what_fails(query, spares_ends=False)] * bool(query["up_to"])
    page.basis = [*failing, *basis.already(query), *answer._not_modelled()]
    page.assumptions = basis.assumptions(page, {**query, "price": None, "module_price": query.get("price")})
    load = Load(page, answer)
    if query["up_to"]:
        load.add_view("Worst load", "worst")
    load.add_view("Load")
    if any(arc.before is not None for arc in answer.arcs[:1]):
        load.add_view("Load before", "before")
    load.add_failures(clock, traffic=traffic)
    load.add_card()
    page.add_card(Card("remedy", "What more capacity costs", module_lines(page, answer)))
    load.add_tables()
    add_modules(page, answer)
    return page

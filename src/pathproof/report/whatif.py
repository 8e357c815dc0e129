"""The page of `whatif`, from which a maintenance window can be approved."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.questions.whatif.result import PairChange, WhatIfResult
from pathproof.report import basis, load
from pathproof.report.columns import column, figures
from pathproof.report.elements import node_name, shortened
from pathproof.report.page import Card, CardRow, Layer, Page, Section
from pathproof.simulation.routes import MOST_PAIRS_WITH_ROUTES
from pathproof.support.text import counted, first_few, printable

_ROOM, _NUMBERS_PER_ROW, _LEADING = 1_500_000, 10, 5


def _affected(answer: WhatIfResult, clock: Clock) -> tuple[list[PairChange], bool]:
    """Without those that lose an end. Also whether the list is whole."""
    found, room, seen, down = [], _ROOM, 0, set(answer.nodes)
    for pair in islice(answer.pairs, MOST_PAIRS_WITH_ROUTES):
        has_moved = pair.route_before != pair.route_after or pair.before != pair.after
        if (pair.broken is not False or has_moved) and not {pair.source, pair.target} & down:
            found.append(pair)
            room -= _NUMBERS_PER_ROW + len(pair.route_before) + len(pair.route_after)
        seen += 1
        if room < 0 or (clock.is_overdue and len(found) > 1000):
            break
    return found, seen == len(answer.pairs)


def _state(answer: WhatIfResult, pair: PairChange) -> str:
    return (
        printable(answer._dropped(pair))
        or {True: "broken", False: "within limit", None: "not measured"}[pair.broken]
    )


def _shifts(pairs: Sequence[PairChange]) -> list[Layer]:
    gains = Counter[int]()
    for pair in pairs:
        gains.update(pair.route_after)
        gains.subtract(pair.route_before)
    return [
        Layer("before", "routes leave", links=[link for link, gain in gains.items() if gain < 0]),
        Layer("after", "routes arrive", links=[link for link, gain in gains.items() if gain > 0]),
    ]


def whatif_page(answer: WhatIfResult, network: Network, clock: Clock) -> Page:
    page, query = Page.about(network, "The effect of a change to {}", answer._measured), answer.query
    page.pair_count, page.notes, page.verdict = len(answer.pairs), answer.notes, answer._verdict()
    tones = ["bad" if answer.value else "good" if answer.status == "optimal" else "open"]
    tones += [load.tone(answer.utilization)] if answer.utilization else []
    page.tone = "bad" if "bad" in tones else "open" if "open" in tones else "good"
    page.basis = [basis.what_breaks(page, query), "Nothing else fails.", *answer._not_modelled()]
    page.assumptions = basis.assumptions(page, query)
    down, (pairs, is_whole) = page.elements.of(answer), _affected(answer, clock)
    page.down = down
    names = [shortened(page.elements.label(each)) for each in sorted(down, reverse=True)]
    work = [f"Down: {first_few(names, len(names), 12)}."] * bool(down)
    page.add_card(
        Card("work", "The change", work + basis.already({**query, "down": None, "down_link": None}))
    )
    page.add_marks("change", "Where traffic goes", _shifts(pairs))

    def length(amount: float | None) -> str:
        return "no route" if amount is None else page.length(amount)

    rows = [
        CardRow(
            [
                shortened(" to ".join(node_name(network, end) for end in (pair.source, pair.target))),
                length(pair.before),
                length(pair.after),
            ],
            ("pairs", row),
        )
        for row, pair in enumerate(pairs[:_LEADING])
        if pair.broken is not None
    ]
    page.add_card(
        Card(
            "leading",
            "The pairs that are hit hardest",
            titles=["pair", f"{page.measured.measure} before", "after"],
            rows=rows,
        )
    )
    columns = [
        *page.ends(pairs),
        *[figures("traffic", (pair.weight for pair in pairs))] * (answer.total_weight is not None),
        page.lengths("before", ("?" if pair.broken is None else pair.before for pair in pairs)),
        page.lengths("limit", (pair.threshold for pair in pairs), "none"),
        page.lengths("after", ("?" if pair.broken is None else pair.after for pair in pairs)),
        column("state", "text", (_state(answer, pair) for pair in pairs)),
    ]
    routes = {"before": [pair.route_before for pair in pairs], "after": [pair.route_after for pair in pairs]}
    note = f"Only {counted(len(pairs), 'pair')} fit here and on the map; the answer as CSV has them all."
    section = Section("pairs", "The pairs that break or move", note * (not is_whole), "pairs")
    page.add_listing(section, {"shows": "pair", "columns": columns, "is_changed": True, **routes})
    if answer.utilization:
        loads = load.Load(page, answer.utilization)
        if any(arc.before is not None for arc in answer.utilization.arcs[:1]):
            loads.add_view("Load before", "before")
        loads.add_view("Load after")
        loads.add_card("The fullest links afterwards")
        loads.add_tables()
    return page

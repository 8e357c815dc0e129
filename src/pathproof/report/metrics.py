"""The changes of `tune` on a page."""

from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.posing.saved_question import saved_question
from pathproof.questions.tune import wording
from pathproof.questions.tune.question import TuneQuestion
from pathproof.questions.tune.tuning import Tuning
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.solve import solve as solve_utilization
from pathproof.report import basis, load
from pathproof.report.columns import column, counts
from pathproof.report.elements import shortened
from pathproof.report.page import Card, CardRow, Layer, Page, Section
from pathproof.support.text import printable


def add_changes(page: Page, tuning: Tuning) -> None:
    """Also the view "metrics"."""
    changes, link = tuning.changes, page.elements.link
    ways = (
        "both ways" if each.both_ways else printable(f"from {tuning._name(each.source)}") for each in changes
    )
    columns = [
        column("link", "elements", ([link(each.link)] for each in changes)),
        column("direction", "text", ways),
        column(
            "was", "number", (each.was if each.was_back is None else wording.was(each) for each in changes)
        ),
        counts("new metric", (each.metric for each in changes)),
        column("what it does", "text", (printable(wording.effect_of(tuning, each)) for each in changes)),
    ]
    section = Section("metrics", "The metrics to change", what="changes", is_printed_whole=True)
    page.add_listing(section, {"shows": "item", "view": "metrics", "columns": columns})
    if changes or not page.views:
        layers = [
            Layer(
                style,
                f"metric {style}",
                [link(each.link) for each in changes if (each.metric > each.was) == rises],
            )
            for style, rises in (("raised", True), ("lowered", False))
        ]
        page.add_marks("metrics", "New metrics", layers)


def tune_page(tuning: Tuning, network: Network, clock: Clock) -> Page:
    query, after = tuning.query, tuning.utilization
    traffic = load.posed(network, after) if after else None
    page = Page.about(
        network, "New metrics for {}", tuning._measured, traffic.question.failures if traffic else None
    )
    page.pair_count, page.notes, page.verdict = tuning.pair_count, tuning.notes, wording.verdict(tuning)
    page.tone = (
        "open"
        if tuning.value is None
        else "bad"
        if tuning.unsafe_count
        else load.tone(after)
        if after
        else "good"
    )
    page.basis = [
        *([basis.what_breaks(page, query)] if tuning.pair_count else []),
        *[basis.what_fails(query, spares_ends=after is None)] * bool(query["up_to"]),
        *basis.already(query),
        *tuning._not_modelled(),
    ]
    page.assumptions = basis.assumptions(page, query)
    add_changes(page, tuning)
    rows = [
        CardRow(
            [shortened(page.elements.label(page.elements.link(each.link))), wording.old_and_new(each)],
            ("metrics", row),
        )
        for row, each in enumerate(tuning.changes[:5])
    ]
    heading = (
        "The changes" if len(rows) == len(tuning.changes) else f"The first of {len(tuning.changes):,} changes"
    )
    page.add_card(Card("leading", heading, titles=["link", "metric"], rows=rows))
    titles, *points = wording.curve(tuning)
    page.add_card(
        Card(
            "fewer", "With fewer changes", titles=titles, rows=list(map(CardRow, points)) * (len(points) > 2)
        )
    )
    if after is None:
        return page
    new = load.Load(page, after)
    if tuning.changes and not clock.expired:
        asked = saved_question(network, tuning, TuneQuestion).posed_as(
            UtilizationQuestion, up_to=query["up_to"]
        )
        today = solve_utilization(network, asked.but(time_limit=clock.share(0.4)))
        old = load.Load(page, today, "today")
        old.add_view("Load today")
    else:
        old = None
    new.add_view("Load afterwards")
    if query["up_to"]:
        new.add_view("Worst load afterwards", "worst")
    new.add_failures(clock, traffic=traffic)
    if old:
        old.add_failures(clock, new.causes)
    new.add_card("The fullest links afterwards")
    new.add_tables()
    return page

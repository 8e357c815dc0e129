"""A plan of `protect` on a page."""

from collections import Counter

from pathproof.engine.solver.clock import Clock
from pathproof.model.assumptions import any_failures
from pathproof.model.network import Network
from pathproof.questions.protect.plan import Plan, WorkItem
from pathproof.questions.protect.protected import members_of_each_group
from pathproof.questions.protect.wording import breach_in_words
from pathproof.report import basis
from pathproof.report.columns import column, counts, figures
from pathproof.report.elements import link_name, node_name, shortened
from pathproof.report.figures import brief_figure, share
from pathproof.report.page import Card, CardRow, Layer, Page, Section
from pathproof.support.text import counted, in_a_row, printable

_ITEMS_NAMED, _MOST_UNSAFE = 3, 20_000
_HARDEN, _BUILD, _DOUBLE = "harden", "build a new link", "add a second link"


def has_prices(plan: Plan) -> bool:
    offers = ("node_price", "group_price", "candidates", "candidates_within")
    return plan.query.get("price") != "1" or any(plan.query.get(name) is not None for name in offers)


def _work(page: Page, plan: Plan, item: WorkItem) -> str:
    if item.kind != "added":
        return _HARDEN
    return _DOUBLE if page.elements.are_linked(plan.added[item.place]) else _BUILD


def _label(page: Page, plan: Plan, item: WorkItem) -> str:
    thing = getattr(plan, item.kind)[item.place]
    if item.kind == "groups":
        return f"group {printable(thing)}"
    return shortened(
        node_name(page.network, thing) if item.kind == "nodes" else link_name(page.network, thing)
    )


def cost(page: Page, plan: Plan, amount: float | None) -> str:
    """Without prices, all that is known of a plan is how many items it has."""
    return page.price(amount) if has_prices(plan) else counted(round(amount or 0), "item")


def lines(page: Page, plan: Plan) -> list[str]:
    """What to do, and what that achieves."""
    count = plan.query["survive"]
    goal = f"survive {any_failures(plan.query, count)}" if count else "keep their limits"
    if plan.price is None:
        outcome = "exists" if plan.status == "infeasible" else "was found in time"
        return [f"No plan {outcome} with which all pairs {goal}."]
    safe, kinds = plan.pair_count - len(plan.unsafe), Counter(_work(page, plan, item) for item in plan.work)
    some = "all pairs" if safe == plan.pair_count else f"{safe:,} of the {plan.pair_count:,} pairs"
    parts = (plan.nodes, "node"), (plan.links, "link"), (plan.groups, "group")
    hardened = " and ".join(counted(len(part), noun) for part, noun in parts if part)
    beside = f"add a second link beside {counted(kinds[_DOUBLE], 'link')} of today"
    work = {
        _HARDEN: f"harden {hardened}",
        _BUILD: f"build {counted(kinds[_BUILD], 'new link')}",
        _DOUBLE: beside,
    }
    found = [f"With nothing built or hardened, {some} {goal}."]
    if plan.work:
        todo, price = (
            in_a_row([work[kind] for kind in work if kinds[kind]]),
            f", at a price of {page.price(plan.price)}",
        )
        found = [f"{todo[0].upper()}{todo[1:]}{price * has_prices(plan)}.", f"Then {some} {goal}."]
    hopeless = sum(pair.is_hopeless for pair in plan.unsafe)
    found += [f"Nothing on offer can mend {counted(hopeless, 'pair')}."] * bool(hopeless)
    if others := len(plan.unsafe) - hopeless:
        found.append(f"This plan leaves {counted(others, 'pair')} unsafe.")
    if plan.work and not has_prices(plan):
        found.append("No prices were given, so the cost is not known.")
    return found + ["Whatever is hardened is taken never to fail."] * bool(hardened)


def most_needed(page: Page, plan: Plan) -> list[str]:
    opening = "The work order" if len(plan.work) <= _ITEMS_NAMED else "The most needed"
    named = "; ".join(_label(page, plan, item) for item in plan.work[:_ITEMS_NAMED])
    return [f"{opening}: {named}."] * bool(plan.work)


def proven(page: Page, plan: Plan) -> list[str]:
    if plan.price is None:
        return []
    if (budget := plan.query["budget"]) is not None:
        within = f"within the budget of {cost(page, plan, budget)}"
        if plan.status == "optimal":
            return [f"No plan {within} does better."]
        return [f"A plan {within} might keep {share(plan.bound or 0, plan.total_weight)} safe."]
    if not plan.work:
        return []
    if plan.price == plan.price_bound:
        return [f"No {'cheaper' if has_prices(plan) else 'smaller'} fix exists among what is on offer."]
    return [f"The fix works, but one with as little as {cost(page, plan, plan.price_bound)} may exist."]


def add_work_order(page: Page, plan: Plan) -> None:
    """Also the view "fix"."""
    elements, items = page.elements, []
    for item in plan.work:
        thing = getattr(plan, item.kind)[item.place]
        if item.kind in ("nodes", "groups"):
            items.append(page.network.find(thing) if item.kind == "nodes" else elements.group(thing))
        else:
            items.append(elements.unbuilt(thing) if item.kind == "added" else elements.link(thing.index))
    columns = [
        column("item", "elements", ([each] for each in items)),
        column("work", "text", (_work(page, plan, item) for item in plan.work)),
        *[figures(page.measured.price_title(), (item.price for item in plan.work))] * has_prices(plan),
        counts("pairs that need it", (item.pair_count for item in plan.work)),
    ]
    remarks = [
        printable(" ".join(f"Otherwise {breach_in_words(plan, each, item)}." for each in item.examples[:1]))
        for item in plan.work
    ]
    section = Section("fix", "The work order, the most needed first", what="items", is_printed_whole=True)
    page.add_listing(section, {"shows": "item", "view": "fix", "columns": columns, "remarks": remarks})
    added = [each for each, item in zip(items, plan.work, strict=True) if item.kind == "added"]
    hardened = [each for each, item in zip(items, plan.work, strict=True) if item.kind != "added"]
    if plan.work or not page.views:
        page.add_marks(
            "fix", "The fix", [Layer("hardened", "harden", hardened), Layer("added", "new link", added)]
        )


def _add_unsafe(page: Page, plan: Plan) -> None:
    pairs = plan.unsafe[:_MOST_UNSAFE]
    failed = ([*page.elements.of(pair), *map(page.elements.unbuilt, pair.added)] for pair in pairs)
    columns = [
        *page.ends(pairs),
        page.lengths("limit", (pair.threshold for pair in pairs), "none"),
        column("if this fails", "elements", failed),
        page.lengths("then", (pair.after for pair in pairs)),
        column("no plan mends it", "text", ("yes" if pair.is_hopeless else "not shown" for pair in pairs)),
    ]
    note = f"These are the first {len(pairs):,}." * (len(pairs) < len(plan.unsafe))
    page.add_listing(
        Section("pairs", "The pairs that stay unsafe", note, "pairs"), {"shows": "pair", "columns": columns}
    )


def protect_page(plan: Plan, network: Network, _: Clock) -> Page:
    page = Page.about(network, "Protecting {}", plan._measured)
    for name, places in members_of_each_group(plan, network).items():
        page.elements.group(name, places)
    page.pair_count, page.notes, page.verdict = plan.pair_count, plan.notes, lines(page, plan)
    page.tone = (
        "bad" if plan.status == "infeasible" else "open" if plan.price is None or plan.unsafe else "plain"
    )
    page.basis = [
        basis.what_breaks(page, plan.query),
        plan._what_may_fail(),
        *basis.already(plan.query),
        *plan._not_modelled(),
    ]
    page.assumptions = basis.assumptions(page, plan.query)
    rows = [
        CardRow(
            [_label(page, plan, item), _work(page, plan, item), *[page.price(item.price)] * has_prices(plan)],
            ("fix", row),
        )
        for row, item in enumerate(plan.work[:5])
    ]
    page.add_card(
        Card("leading", "The most needed", titles=["item", "work", *["price"] * has_prices(plan)], rows=rows)
    )
    rows = [
        CardRow(
            [cost(page, plan, point.budget), brief_figure(point.value), share(point.value, plan.total_weight)]
        )
        for point in plan.curve
    ]
    safe = "safe pairs" if plan.query["weight"] is None else "safe traffic"
    page.add_card(
        Card("budgets", "What a budget buys", titles=["budget", safe, "share"], rows=rows * (len(rows) > 1))
    )
    page.add_card(Card("proof", "What is proven", proven(page, plan), is_aside=True))
    add_work_order(page, plan)
    _add_unsafe(page, plan)
    return page

"""What a page's verdict rests on: in plain words for the first screen, and as formulas further down."""

from collections.abc import Mapping
from typing import Any

from pathproof.model.assumptions import changed_already, described_load, what_may_fail
from pathproof.report.figures import brief_figure
from pathproof.report.page import Page
from pathproof.support.text import counted, first_few, printable

_FORMULAS = {
    "Traffic": {"weight": "Each pair counts for {}."},
    "Capacity": {"capacity": "Each direction of a link carries {}."},
    "Failures": {
        "group": "Shared risks are named by {}.",
        "cost": "Whatever has an infinite {} never fails.",
    },
    "Chances": {
        "node_failure": "A node is down with a chance of {}.",
        "link_failure": "A link is down with a chance of {}.",
        "group_failure": "A group is down with a chance of {}.",
    },
    "Prices": {
        "price": "Hardening costs {}.",
        "node_price": "Hardening a node costs {}.",
        "group_price": "Hardening a group costs {}.",
        "module_price": "A module costs {}.",
        "candidates_within": "New links may join sites within {} km.",
        "candidate": "A new link has {}.",
    },
}
_SAY_NOTHING = (("cost", "1"), ("price", "1"), ("price", "inf"), ("module_price", "1"))


def _spelt(given: object) -> str:
    if isinstance(given, Mapping):
        return ", ".join(_spelt(f"{name} = {value}") for name, value in given.items())
    if isinstance(given, list | tuple) and all(isinstance(each, str) for each in given):
        return ", ".join(map(_spelt, given))
    if isinstance(given, int | float):
        return brief_figure(given)
    return f"“{printable(given)}”" if isinstance(given, str) else "the values given"


def what_breaks(
    page: Page, query: Mapping[str, Any], *, has_baseline: bool = False, intact: str = "is with nothing down"
) -> str:
    limit, opening = "", "A pair of sites is broken when it has no route"
    is_relative = query.get("stretch") is not None or query.get("margin") is not None
    if is_relative:
        factor = f"{brief_figure(query['stretch'])} times " if query.get("stretch") else ""
        margin = f", plus {page.length(query['margin'])}" if query.get("margin") else ""
        limit = f"{factor}what it {'was in the baseline' if has_baseline else intact}{margin}"
    elif query.get("threshold") is not None:
        limit = page.length(query["threshold"])
    own = 0 if is_relative and has_baseline else sum(len(pair) > 2 for pair in query.get("pairs") or ())
    if own and (own == page.pair_count or not limit):
        limit = "the limit given for it"
    elif own:
        limit += f" ({counted(own, 'pair')} with a limit of their own)"
    if not limit:
        return f"{opening}, however long that is."
    return f"{opening}, or when its {page.measured.measure} is over {limit}."


def what_fails(query: Mapping[str, Any], *, spares_ends: bool) -> str:
    has_cost = query.get("cost") not in (None, "1", "1.0")
    exempt = " Whatever the study gives an infinite cost never fails." * has_cost
    return what_may_fail({**query, "cost": None}, spares_ends=spares_ends) + exempt


def already(query: Mapping[str, Any]) -> list[str]:
    """What is down or changed before anything fails."""
    down = [*(query.get("down") or ()), *(" to ".join(ends) for ends in query.get("down_link") or ())]
    lines = [f"Down already: {first_few(down, len(down))}." if down else "", changed_already(query).strip()]
    return list(filter(None, lines))


def assumptions(page: Page, query: Mapping[str, Any], *, has_pairs: bool = False) -> list[tuple[str, str]]:
    rows = [("Routes", _routes(page, query))] if page.pair_count or has_pairs else []
    if query.get("capacity") is not None:
        rows.append(("Load", described_load({name: query.get(name) for name in ("length", "routing")})))
    for topic, sentences in _FORMULAS.items():
        given = [
            sentence.format(_spelt(value))
            for name, sentence in sentences.items()
            if (value := query.get(name)) is not None
            and not (isinstance(value, str) and (name, value) in _SAY_NOTHING)
        ]
        rows += [(topic, " ".join(given))] * bool(given)
    return rows


def _routes(page: Page, query: Mapping[str, Any]) -> str:
    if query.get("loss") is not None:
        made = f"compounded from {_spelt(query['loss'])}"
    else:
        made = "its count of links" if query["length"] == "1" else f"the sum of {_spelt(query['length'])}"
    measure = page.measured.measure
    choice = (
        f"Traffic takes the route with the least {measure}."
        if query.get("routing") is None
        else f"Routers choose by {_spelt(query['routing'])}, and of equal-cost routes the worst counts."
    )
    has_policy = any(query.get(name) is not None for name in ("nodes_where", "links_where", "profile"))
    return f"{choice} A route's {measure} is {made}.{' Routes obey the policy given.' * has_policy}"

"""What a verdict rests on, in words: how traffic is routed, what could fail, and what was not modelled."""

from collections.abc import Iterable, Mapping
from typing import Any

from pathproof.support.errors import InputError
from pathproof.support.text import counted, figure, first_few, in_a_row, quoted

_KINDS = {"nodes": "nodes", "links": "links", "groups": "shared-risk groups"}
_NO_LOAD = "Load and congestion are not modelled."


_BEYOND_LOAD = "Queues, MPLS-TE, uneven hashing and the members of bundles are not modelled."


class Caveat(str):
    """A note that limits what any verdict can mean, and that the verdict therefore repeats."""

    __slots__ = ()


class StrayRides(Caveat):
    """Rows of `--rides` that name no link. Each is about a candidate, or hides a risk of a misspelt link."""

    __slots__ = ()


def refuse_stray_rides(notes: Iterable[str]) -> None:
    """For gates, whose readers see the exit status and no caveat."""
    for note in notes:
        if isinstance(note, StrayRides):
            raise InputError(
                f"{note}. A misspelt link would hide a shared risk from --require or --baseline, so correct "
                "or remove such rows; a candidate can list its spans in its own column spans"
            )


def described(query: Mapping[str, Any]) -> str:
    """How routes were chosen and measured, and what was down, in a sentence."""

    def spelt(name: str) -> str:
        return quoted(query[name]) if isinstance(query[name], str) else "the values given"

    measure = "its count of links" if query.get("length") in (None, "1") else f"the sum of {spelt('length')}"
    if query.get("loss") is not None:
        measure = f"the loss that {spelt('loss')} compounds to"
    elif query.get("confidence") is not None:
        measure = "its confidence"
    already = _down_already(query)
    if query.get("routing") is None:
        return f"Traffic takes the best route, measured by {measure}.{already}"
    return (
        f"Traffic follows {spelt('routing')}, and the worst of tied routes is measured by {measure}.{already}"
    )


def described_load(query: Mapping[str, Any]) -> str:
    metric = query.get("length") if query.get("routing") is None else query["routing"]
    followed = (
        "the fewest links"
        if metric in (None, "1")
        else quoted(metric)
        if isinstance(metric, str)
        else "the values given"
    )
    already = _down_already(query)
    return f"Traffic follows {followed}, and each router splits it equally among tied next hops.{already}"


def _down_already(query: Mapping[str, Any]) -> str:
    down = [
        *map(quoted, query.get("down") or ()),
        *(" to ".join(map(quoted, ends)) for ends in query.get("down_link") or ()),
    ]
    return (f" Down already: {first_few(down, len(down))}." if down else "") + changed_already(query)


def changed_already(query: Mapping[str, Any]) -> str:
    """Sentences, each after a blank, on the metrics that the question sets and the nodes that it drains."""
    changed = [
        f"{quoted(a)} to {quoted(b)} at {figure(metric)}" for a, b, metric in query.get("set_metric") or ()
    ]
    if links := {change["link"] for change in query.get("changes") or ()}:
        changed.append(f"{counted(len(links), 'link')} from a table")
    drained = list(map(quoted, query.get("drain") or ()))
    return "".join(
        f" {title}: {first_few(items, len(items))}."
        for title, items in (("New metrics", changed), ("Drained", drained))
        if items
    )


def has_changes(query: Mapping[str, Any]) -> bool:
    return any(query.get(name) for name in ("set_metric", "changes", "drain"))


def what_may_fail(query: Mapping[str, Any], *, spares_ends: bool) -> str:
    """What could fail and what could not, in one sentence."""
    kinds = str(query["remove"]).split(",")
    failing, spared = (
        [noun for kind, noun in _KINDS.items() if (kind in kinds) == may] for may in (True, False)
    )
    if "groups" in kinds and spared:
        spared = [f"{spared[0]} in no group" if len(spared) == 1 else "whatever is in no group"]
    if spares_ends and kinds != ["links"]:
        spared.append("a pair's own ends")
    if (cost := query.get("cost")) not in (None, "1", "1.0"):
        spared.append(f"anything whose cost{f' {quoted(cost)}' if isinstance(cost, str) else ''} is infinite")
    return f"{in_a_row(failing).capitalize()} may fail{f'; {in_a_row(spared)} may not' if spared else ''}."


def failure_noun(query: Mapping[str, Any]) -> str:
    """Such as "node or link failure"."""
    return " or ".join(kind.removesuffix("s") for kind in str(query["remove"]).split(",")) + " failure"


def any_failures(query: Mapping[str, Any], count: int) -> str:
    """Such as "any one link failure", or "any 2 link failures"."""
    return f"any one {failure_noun(query)}" if count == 1 else f"any {counted(count, failure_noun(query))}"


def not_modelled(caveats: Iterable[str], *, has_load: bool = False) -> list[str]:
    return [_BEYOND_LOAD if has_load else _NO_LOAD, *sentences(caveats)]


def sentences(notes: Iterable[str]) -> list[str]:
    return [f"{each[:1].upper()}{each[1:]}." for each in notes]

"""An assessment in plain words, for the terminal and the page."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pathproof.model.assumptions import any_failures, failure_noun
from pathproof.model.result import link_label
from pathproof.questions.assess import congestion
from pathproof.questions.assess.findings import CurvePoint, Findings, PairFinding
from pathproof.support.rows import tally, unordered
from pathproof.support.text import counted, figure


def kind_noun(found: Findings) -> str:
    return " or ".join(kind.removesuffix("s") for kind in str(found.query.get("remove")).split(","))


def span(bound: float | None, value: float | None) -> str:
    """A figure, or the range that is proven to hold it."""
    if value is None:
        return f"at least {figure(bound, 6)}" if bound else "unknown"
    low, high = figure(bound or 0, 6), figure(value, 6)
    return high if low == high else f"{low} to {high}"


def failures(pair: PairFinding) -> str:
    return "cannot break" if pair.status == "infeasible" else span(pair.bound, pair.failures)


def cost(point: CurvePoint) -> str:
    if point.status == "infeasible":
        return "none exists"
    return span(point.value if point.status == "optimal" else point.bound, point.value)


def amount(number: float | None, absent: str = "-") -> str:
    return absent if number is None else figure(number, 5)


def some_pairs(count: int, total: int) -> str:
    if count == total:
        return {1: "the pair", 2: "both pairs"}.get(total, f"all {total:,} pairs")
    return f"{count:,} of the {total:,} pairs"


def breaking(found: Findings, limit: str) -> str:
    return f"break the {limit}" if has_limits(found) else "leave no route"


def verdict(found: Findings, limit: str = "limit") -> list[str]:
    """The headline first."""
    noun, total = failure_noun(found.query), len(found.pairs)
    counts, up_to = tally(found.pairs, "failures"), found.query.get("up_to")
    weakest = 0 if found.value is None else counts[int(found.value)]
    least = "at least " if unsettled_count(found) else ""
    some = least + some_pairs(weakest, total)
    lines, is_limited = [], has_limits(found)
    harm = breaking(found, limit)
    if found.status == "infeasible":
        lines.append(
            f"No {noun}s can {'push any pair past its limit' if is_limited else 'cut any pair off'}."
        )
    elif found.value is None and up_to and not found.undecided_count:
        keep = "keeps its limit" if total == 1 else "keep their limits"
        keep = keep if is_limited else f"{keep.split()[0]} a route"
        lines.append(
            f"{some_pairs(total, total).capitalize()} {keep} through {any_failures(found.query, up_to)}."
        )
    elif found.value is None:
        fewest = counted(int(found.bound or 0), noun)
        lines.append(f"The study ended before any pair was found to break, which takes at least {fewest}.")
    elif found.value == 0:
        is_apart = np.concatenate(
            [np.isnan(before[own == 0]) for before, own in unordered(found.pairs, "before", "failures")]
        )
        state = (
            "without a route"
            if is_apart.all()
            else "past the limit" + (" or without a route" if is_apart.any() else "")
        )
        lines.append(f"With nothing failed, {some} {'is' if weakest == 1 else 'are'} {state}.")
    else:
        few = f"a single {noun} is" if found.value == 1 else f"{counted(int(found.value), noun)} are"
        lines.append(f"For {some}, {few} enough to {harm}.")
        if found.status != "optimal":
            lines.append(f"That is not proven to be the fewest: it takes {span(found.bound, found.value)}.")
    if up_to and found.value is not None:
        lines += _by_count(found, counts, least)
    pieces = () if up_to else unordered(found.pairs, "failures", "to_disconnect")
    if hidden := sum(int(((own > 0) & (own < apart)).sum()) for own, apart in pieces):
        lines.append(
            f"For {some_pairs(hidden, total)}, fewer failures break the limit than disconnect the pair, "
            "which a connectivity check misses."
        )
    if found.unbreakable_count and found.status != "infeasible":
        lines.append(
            f"For {some_pairs(found.unbreakable_count, total)}, no {noun}s can {harm}: "
            f"each has a route{' within it' if is_limited else ''} on which nothing can fail, "
            "such as a direct link."
            if found.query.get("remove") == "nodes"
            else f"For {some_pairs(found.unbreakable_count, total)}, no {noun}s can {harm}."
        )
    unsettled = found.undecided_count
    if unsettled := sum(pair.status == "unknown" for pair in found.pairs) if unsettled is None else unsettled:
        lines.append(f"The study ended before {some_pairs(unsettled, total)} could be assessed.")
    elif up_to and (finished := finished_up_to(found)) < up_to:
        lines.append(
            f"The study ended before every pair's worst length with {counted(finished + 1, noun)} was known."
        )
    lines += congestion.verdict(found)
    return lines + requirement(found, found.passed, is_settled=not unsettled)


def lacks_a_limit(pairs: Sequence[PairFinding]) -> bool:
    """Whether any pair that has a route is broken only by losing it."""
    return any(pair.threshold is None and pair.before is not None for pair in pairs)


def has_limits(found: Findings) -> bool:
    if any(found.query.get(name) is not None for name in ("threshold", "stretch", "margin")):
        return True
    return any(not np.isnan(each).all() for (each,) in unordered(found.pairs, "threshold"))


def requirement(found: Findings, passed: bool | None, *, is_settled: bool) -> list[str]:
    """A requirement of 2 failures to break a pair is what operators call N-1."""
    if found.require is None:
        return []
    count, up_to, noun = found.require - 1, found.query.get("up_to"), failure_noun(found.query)
    name = f"N-{count}" if count else "N-0 (no failure)"
    if passed:
        failures = f"no {noun}" if count == 1 else f"no set of up to {count} {noun}s"
        harm = "breaks a pair or puts a link over" if found.utilization else "breaks a pair"
        return [f"{name} is met{f': {failures} {harm}' if count else ''}."]
    if passed is not None:
        return [f"{name} is not met."]
    if up_to and is_settled and (count > up_to or not found.utilization):
        return [f"{name} is not decided by a study of up to {counted(up_to, 'failure')}."]
    return [f"{name} could not be decided in time."]


def finished_up_to(found: Findings) -> int:
    """Answers before version 0.5 do not state it."""
    return (
        min(len(pair.worst) for pair in found.pairs) if found.finished_up_to is None else found.finished_up_to
    )


def unsettled_count(found: Findings) -> int:
    """How many pairs may take fewer failures than are stated."""
    if found.undecided_count is not None:
        return found.undecided_count
    return sum(pair.status in ("feasible", "unknown") for pair in found.pairs)


def pair_name(found: Findings, pair: PairFinding) -> str:
    return f"{found._name(pair.source)} to {found._name(pair.target)}"


def failed(found: Findings, pair: PairFinding) -> list[str]:
    """With groups, their members are named only if single nodes or links may fail as well."""
    groups = [f"group {name}" for name in pair.groups]
    if len(groups) == pair.failures:
        return groups
    links = (
        f"link {link_label(link)} ({found._name(link.source)} to {found._name(link.target)})"
        for link in pair.links
    )
    return [*groups, *(f"node {found._name(node)}" for node in pair.nodes), *links]


def breach(found: Findings, pair: PairFinding) -> str:
    """What becomes of a pair that can be broken, and when."""
    length, down = pair.after if pair.failures else pair.before, failed(found, pair)
    reached, limit = (found._measured.length(amount(each)) for each in (length, pair.threshold))
    outcome = (
        (f"is {dropped}," if (dropped := found._dropped(pair)) else "has no route")
        if length is None
        else f"is at {reached}, over its limit of {limit},"
    )
    when = f"if {' and '.join(down)} fail{'s' if len(down) == 1 else ''}" if down else "with nothing failed"
    return f"{outcome} {when}"


def _by_count(found: Findings, counts: Counter[int], least: str) -> list[str]:
    noun, up_to = failure_noun(found.query), found.query["up_to"]
    parts = [
        f"{least}{counted(broken, 'pair')} {'breaks' if broken == 1 else 'break'} with {counted(count, noun)}"
        for count in range(int(found.value or 0) + 1, up_to + 1)
        if (broken := counts[count])
    ]
    if survivors := len(found.pairs) - counts.total() - (found.undecided_count or 0):
        survive = "survives" if survivors == 1 else "survive"
        parts.append(f"{least}{counted(survivors, 'pair')} {survive} {any_failures(found.query, up_to)}")
    return (
        [f"Of the rest, {', '.join(parts[:-1])}{', and ' if len(parts) > 1 else ''}{parts[-1]}."]
        if parts
        else []
    )


def joint_cut(found: Findings) -> list[str]:
    cut = found.cut
    if found.undecided_count is not None or (cut is None and lacks_a_limit(found.pairs)):
        return []
    if cut is None or cut.value is None:
        has_none = not any(pair.failures or pair.status == "unknown" for pair in found.pairs)
        return [
            "No pair is left for a cut to break." if has_none else "No cut of all pairs was found in time."
        ]
    parts = (
        ((cut.groups, "group"),)
        if found.query.get("remove") == "groups"
        else ((cut.nodes, "node"), (cut.links, "link"))
    )
    removed = (
        " and ".join(counted(len(part), noun) for part, noun in parts if part) or f"0 {kind_noun(found)}s"
    )
    pairs = some_pairs(len(cut.pairs), len(found.pairs))
    together = " at once" if len(cut.pairs) > 1 else ""
    proof = "No cut costs less." if cut.status == "optimal" else f"None costs less than {amount(cut.bound)}."
    lines = [f"Losing {removed} (cost {figure(cut.value)}) breaks {pairs}{together}. {proof}"]
    if cut.query.get("allow_endpoints"):
        lines.append("No such cut spares every end of a pair, so here the ends may fail too.")
    if found.classical and found.classical.status == "infeasible":
        lines.append("No failures can disconnect them all.")
    elif found.classical:
        lines.append(f"The classical minimum cut, which disconnects them, costs {cost(found.classical)}.")
    return lines

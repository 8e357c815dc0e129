"""The report's first page, in whole sentences."""

from pathproof.model.assumptions import any_failures, changed_already, failure_noun, sentences
from pathproof.questions.assess import comparing, wording
from pathproof.questions.assess.findings import Findings
from pathproof.questions.availability.downtime import most_minutes, nines, percent_up
from pathproof.report.briefing import Briefing
from pathproof.report.elements import link_name, node_name
from pathproof.report.units import brief_figure, share
from pathproof.support.text import counted, first_few, printable

_ITEMS_NAMED = 3


def _spelt(given: object) -> str:
    return f"“{printable(given)}”" if isinstance(given, str) else "the values given"


def assumptions(found: Findings, unit: str) -> list[tuple[str, str]]:
    query = found.query
    if query.get("loss") is not None:
        measure = f"loss rate, compounded from {_spelt(query['loss'])}"
    else:
        measure = "count of links" if query["length"] == "1" else f"sum of {_spelt(query['length'])}"
    routes = (
        f"Traffic takes the route with the least {measure}."
        if query.get("routing") is None
        else f"Routers choose by {_spelt(query['routing'])}, and of equal-cost routes the worst counts. "
        f"A route is measured by its {measure}."
    )
    if any(query.get(name) is not None for name in ("nodes_where", "links_where", "profile")):
        routes += " Routes obey the policy given."
    down = [*(query.get("down") or ()), *(" to ".join(ends) for ends in query.get("down_link") or ())]
    already = f" Down already: {printable(first_few(down, len(down)))}." if down else ""
    return [
        ("Limit", _limit(found, unit)),
        ("Routing", routes + printable(changed_already(query))),
        ("Failures", printable(found._what_may_fail()) + already),
        ("Not covered", printable(" ".join(found._not_modelled()))),
    ]


def _limit(found: Findings, unit: str) -> str:
    query = found.query

    def amount(name: str) -> str:
        number = brief_figure(query[name] * (100 if query.get("loss") is not None else 1))
        return "1 hop" if (number, unit) == ("1", "hops") else f"{number} {unit}".strip().replace(" %", "%")

    own = sum(len(pair) > 2 for pair in query.get("pairs") or ())
    is_relative = query.get("stretch") is not None or query.get("margin") is not None
    if is_relative:
        when = "in the baseline" if found.baseline else "with nothing down"
        factor = f"{brief_figure(query['stretch'])} times " if query.get("stretch") else ""
        limit = f"{factor}its length {when}" + (f", plus {amount('margin')}" if query.get("margin") else "")
    elif query.get("threshold") is not None:
        limit = amount("threshold")
    if own == len(found.pairs) and not (is_relative and found.baseline):
        limit = "the limit given for it"
    elif own and not (is_relative and found.baseline):
        limit += f" ({counted(own, 'pair')} with a limit of their own)"
    return f"A pair is broken when it has no route, or one longer than {limit}."


def harm_note(briefing: Briefing) -> str:
    """Empty unless the counts fall short of the truth."""
    studied, total = briefing.harm.studied, len(briefing.traffic)
    return (
        (
            f"Time ran out, so the counts of single failures cover {share(studied, total)} of the pairs. "
            "The true counts may be higher, and the order may differ."
        )
        if studied < total
        else ""
    )


def availability(briefing: Briefing) -> list[str]:
    if (answer := briefing.availability) is None:
        return []
    network, weakest = briefing.question.network, answer.pairs[0]
    ends = " to ".join(node_name(network, end) for end in (weakest.source, weakest.target))
    if not weakest.down_high:
        return ["Every pair keeps its limit all of the time."]
    if weakest.down_high >= 1:
        is_never = weakest.down_low >= 1 - 1e-9
        return [
            f"The weakest pair, {ends}, never keeps its limit."
            if is_never
            else "Time ran out before any availability was proven for every pair."
        ]
    downtime = brief_figure(most_minutes(weakest.down_high))
    lines = [
        f"Every pair keeps its limit at least {percent_up(weakest.down_high)} of the time "
        f"({nines(weakest.down_high):.2f} nines).",
        f"The weakest, {ends}, is out for at most {downtime} minutes a year.",
    ]
    for cause in answer.causes[:1]:
        if cause.link:
            name = link_name(network, cause.link)
        else:
            name = (
                f"group {printable(cause.group or '')}"
                if cause.node is None
                else node_name(network, cause.node)
            )
        lines.append(f"{share(cause.share, 1).capitalize()} of all downtime falls while {name} is down.")
    chances = [
        f"{kind}s {_spelt(given)}"
        for kind in ("node", "link", "group")
        if (given := answer.query[f"{kind}_failure"]) is not None
    ]
    return [*lines, f"Failures are taken as independent, with these chances: {', '.join(chances)}."]


def fix(briefing: Briefing, items: list[str]) -> list[str]:
    """`items` name the work, the most needed first."""
    plan, count = briefing.fix, briefing.survive
    if count is None:
        return []
    if plan is None:
        return ["There are too many pairs to work out a fix; narrow them with --pairs-where."]
    goal = f"survive {any_failures(plan.query, count)}" if count else "keep their limits"
    if plan.price is None:
        outcome = "exists" if plan.status == "infeasible" else "was found in time"
        return [f"No plan {outcome} with which all pairs {goal}."]
    safe = plan.pair_count - len(plan.unsafe)
    some = "all pairs" if safe == plan.pair_count else f"{safe:,} of the {plan.pair_count:,} pairs"
    parts = (plan.nodes, "node"), (plan.links, "link"), (plan.groups, "group")
    hardened = " and ".join(counted(len(part), noun) for part, noun in parts if part)
    work = [f"harden {hardened}"] * bool(hardened) + [f"build {counted(len(plan.added), 'link')}"] * bool(
        plan.added
    )
    price = f", at a price of {brief_figure(plan.price)}" if briefing.has_prices else ""
    lines = [f"{', and '.join(work).capitalize()}{price}. Then {some} {goal}."] * bool(work)
    if items:
        opening = "The work order" if len(items) <= _ITEMS_NAMED else "The most needed"
        lines.append(f"{opening}: {'; '.join(items[:_ITEMS_NAMED])}.")
    if plan.unsafe:
        hopeless = sum(pair.is_hopeless for pair in plan.unsafe)
        lines += [f"Nothing on offer can mend {counted(hopeless, 'pair')}."] * bool(hopeless)
        others = len(plan.unsafe) - hopeless
        lines += [f"This plan leaves {counted(others, 'pair')} unsafe."] * bool(others)
    if hardened:
        unpriced = " No prices were given, so each item counts as 1." if not briefing.has_prices else ""
        lines.append(f"What is hardened is taken never to fail.{unpriced}")
    return lines + sentences(printable(each) for each in plan.caveats if each not in briefing.found.caveats)


def proven(briefing: Briefing) -> list[str]:
    found, plan = briefing.found, briefing.fix
    total, unsettled = len(found.pairs), wording.unsettled_count(found)
    noun, depth = failure_noun(found.query), found.query.get("up_to")

    def up_to(count: int) -> str:
        return f"every {f'single {noun}' if count == 1 else f'set of up to {count} {noun}s'} is accounted for"

    if depth and (finished := wording.finished_up_to(found)) < depth:
        lines = [f"For each pair, {up_to(finished)}."] if finished else []
        lines.append(f"Time ran out before the study of {counted(finished + 1, noun)} was finished.")
        lines += (
            [f"{unsettled:,} of the {counted(total, 'pair')} are not known to be safe."] if unsettled else []
        )
    elif not unsettled:
        claim = up_to(depth) if depth else f"no fewer {noun}s break it than are stated"
        lines = [f"For each pair, {claim}. Nothing is sampled."]
    elif unsettled == total:
        lines = ["Time ran out, so no pair is known to be safe."]
    else:
        lines = [
            f"Time ran out for {unsettled:,} of the {counted(total, 'pair')}, which are not known to be "
            f"safe. For each of the others, no fewer {noun}s break it than are stated."
        ]
    if note := harm_note(briefing):
        lines.append(note)
    if (answer := briefing.combinations) and answer.status != "optimal":
        lines.append(
            f"A worse combination of {answer.query['failures']} failures than those listed may exist."
        )
    if briefing.availability:
        is_loose = briefing.availability.undecided_count > 0
        lines.append(
            "Availabilities are proven lower bounds"
            + (", and may be well below the truth." if is_loose else ".")
        )
    if plan and plan.work:
        lines.append(
            "No cheaper fix exists among what is on offer."
            if plan.price == plan.price_bound
            else f"The fix works, but one for as little as {brief_figure(plan.price_bound or 0)} may exist."
        )
    return lines


def _was_missed(briefing: Briefing) -> bool:
    return briefing.found.value is None and bool(briefing.harm.broken.any())


def verdict(briefing: Briefing) -> list[str]:
    """An assessment that ran out of time may have missed what the report's own study then finds."""
    lines = [*wording.verdict(briefing.found), *comparing.verdict(briefing.found)]
    if _was_missed(briefing):
        lines[0] = f"A single {failure_noun(briefing.found.query)} is enough to break at least one pair."
    return lines


def tone(briefing: Briefing) -> str:
    """The colour of the verdict. Green is only for what was asked for and proven."""
    found = briefing.found
    if found.require is not None:
        return {True: "good", False: "bad", None: "open"}[found.passed]
    if (load := found.utilization) and (load.over_count or load.status != "optimal"):
        return "bad" if load.over_count else "open"
    if found.value is not None or _was_missed(briefing):
        return "bad" if (found.value or 0) <= 1 else "plain"
    return "open" if wording.unsettled_count(found) else "good" if found.query.get("up_to") else "plain"

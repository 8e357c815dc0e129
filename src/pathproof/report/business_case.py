"""The cards from which a manager decides: the downtime, what metrics achieve, and what the rest costs."""

import numpy as np

from pathproof.model.assumptions import sentences
from pathproof.posing import parts
from pathproof.questions.availability.downtime import most_minutes, nines, percent_up
from pathproof.questions.availability.result import AvailabilityResult
from pathproof.questions.tune import wording as of_tuning
from pathproof.report import load, plan
from pathproof.report.briefing import Briefing
from pathproof.report.elements import link_name, node_name, shortened
from pathproof.report.figures import brief_figure, share
from pathproof.report.page import Card, CardRow, Page
from pathproof.report.remedies import Remedies
from pathproof.support.rows import column


def _minutes(down: float) -> str:
    return "all year" if down >= 1 else f"{brief_figure(most_minutes(down))} min"


def _average(answer: AvailabilityResult) -> float:
    weights = column(answer.pairs, "weight")
    return float(np.average(column(answer.pairs, "down_high"), weights=weights if weights.any() else None))


def downtime(page: Page, remedies: Remedies) -> Card:
    today, after, heading = remedies.today, remedies.after, "Downtime a year"
    if today is None:
        return Card(
            "how-often",
            heading,
            ["Time ran out before this was worked out."] * remedies.has_chances,
            is_aside=True,
        )
    weakest = today.pairs[0]
    ends = shortened(" to ".join(node_name(page.network, end) for end in (weakest.source, weakest.target)))
    if not weakest.down_high:
        return Card("how-often", heading, ["Every pair keeps its limit all of the time."])
    if weakest.down_high >= 1 > weakest.down_low + 1e-9:
        return Card(
            "how-often",
            heading,
            ["Time ran out before any downtime was proven for every pair."],
            is_aside=True,
        )
    answers = [today, *([after] if after else [])]
    rows = [
        CardRow(
            ["the weakest pair", *(_minutes(each.pairs[0].down_high) for each in answers)],
            ("availability", 0),
        ),
        CardRow(
            [
                f"averaged over {'pairs' if today.query['weight'] is None else 'traffic'}",
                *(_minutes(_average(each)) for each in answers),
            ]
        ),
    ]
    lines = [
        f"The weakest pair today, {ends}, never keeps its limit."
        if weakest.down_high >= 1
        else f"The weakest pair today, {ends}, keeps its limit "
        f"at least {percent_up(weakest.down_high)} of the time "
        f"({nines(weakest.down_high):.2f} nines)."
    ]
    for cause in today.causes[:1]:
        name = (
            link_name(page.network, cause.link)
            if cause.link
            else f"group {cause.group}"
            if cause.node is None
            else node_name(page.network, cause.node)
        )
        lines.append(
            f"{share(cause.share, 1).capitalize()} of all downtime falls while {shortened(name)} is down."
        )
    if after and remedies.plan:
        lines += [
            f"No chances were given for {kind}s, so hardening those gains nothing here."
            for kind in ("node", "link", "group")
            if getattr(remedies.plan, f"{kind}s") and today.query[f"{kind}_failure"] is None
        ]
    if after is None and remedies.unknown_after:
        lines.append(f"The downtime after the fix is not known: {remedies.unknown_after}.")
    titles = ["at most", "today", *["after the fix"] * bool(after)]
    return Card("how-often", heading, lines, titles, rows, is_aside=True)


def metrics(remedies: Remedies) -> Card:
    heading = "What new metrics alone achieve"
    if (tuning := remedies.tuning) is None:
        return Card(
            "tuning",
            heading,
            [f"None were tried: {remedies.untuned}."] * bool(remedies.untuned),
            is_aside=True,
        )
    lines = of_tuning.verdict(tuning, is_brief=True)
    if tuning.changes and not remedies.is_tuned:
        lines.append("No cheaper fix was found with them, so the fix keeps today's metrics.")
    return Card("tuning", heading, lines)


def cost(page: Page, briefing: Briefing, remedies: Remedies) -> Card:
    lines, fix, loads = [], remedies.plan, remedies.load
    if fix is not None:
        lines += plan.lines(page, fix) + plan.most_needed(page, fix)
        lines += sentences(each for each in fix.caveats if each not in briefing.found.caveats)
        if (
            remedies.is_tuned
            and (alone := remedies.plan_alone)
            and alone.work
            and len(alone.unsafe) == len(fix.unsafe)
        ):
            lines.append(
                f"Without the new metrics, the pairs' fix would take {plan.cost(page, alone, alone.price)}."
            )
    elif briefing.survive is not None:
        lines.append(
            "There are too many pairs to work out a fix; narrow them with --pairs-where."
            if len(briefing.question.pairs) > parts.MOST_PAIRS
            else "Time ran out before a fix for the pairs was worked out."
        )
    if loads and loads.over_count:
        count = f"{loads.over_count:,} link direction{'s stay' if loads.over_count > 1 else ' stays'} over"
        capacity = load.module_lines(page, loads) or [
            f"{count}; --module and --module-price say what capacity costs."
        ]
        # The first line is the card's headline, and must not say that the fix is free.
        lines = [*lines, *capacity] if fix is not None and fix.work else [*capacity, *lines]
    elif loads and loads.status != "optimal" and remedies.is_tuned:
        lines.append("It is not proven that no link fills with the new metrics.")
    elif remedies.is_congested:
        lines.append("With the new metrics, no link needs more capacity.")
    if loads and fix and fix.added:
        lines.append("New links move traffic, and the load with them was not studied.")
    return Card("remedy", "What the rest costs" if remedies.is_tuned else "What the fix costs", lines)


def proven(page: Page, remedies: Remedies) -> list[str]:
    lines = []
    if answers := [each for each in (remedies.today, remedies.after) if each]:
        loose = ", and may be well above the truth" * any(each.undecided_count for each in answers)
        lines.append(f"Downtimes are proven upper bounds if failures are independent{loose}.")
    if remedies.plan and (of_plan := plan.proven(page, remedies.plan)):
        lines += (
            [f"With the new metrics, {of_plan[0][0].lower()}{of_plan[0][1:]}"]
            if remedies.is_tuned
            else of_plan
        )
    return lines

"""The answer to `protect`, as a work order."""

from pathproof.model.assumptions import any_failures
from pathproof.model.result import Link, link_label
from pathproof.questions.protect.plan import Breach, NewLink, Plan, WorkItem
from pathproof.support.text import counted, figure, printable, table

_MOST_ITEMS, _MOST_UNSAFE = 40, 8


def text_of(answer: Plan) -> str:
    blocks = [*_verdict(answer), *answer._assumptions()], _work(answer), _unsafe(answer), _curve(answer)
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def _verdict(answer: Plan) -> list[str]:
    count, run = answer.query["survive"], f"(method {answer.method}, {answer.seconds:.2f} s)"
    failures = f"under {any_failures(answer.query, count)}" if count else "with nothing failed"
    pairs, safe = counted(answer.pair_count, "pair"), answer.pair_count - len(answer.unsafe)
    if answer.price is None:
        return [
            (
                f"{'No plan keeps' if answer.status == 'infeasible' else 'No plan was found that keeps'} "
                f"every pair safe {failures} {run}."
            )
        ]

    def priced(amount: float | None) -> str:
        return answer._measured.price(figure(amount or 0, 8))

    price = priced(answer.price)
    if answer.query["budget"] is not None:
        weight = f", a weight of {figure(answer.value or 0, 6)} out of {figure(answer.total_weight, 6)},"
        return [
            f"For {price} of a budget of {priced(answer.query['budget'])}, "
            f"{'' if answer.status == 'optimal' else 'at least '}{safe:,} of {pairs}"
            f"{weight * (answer.query['weight'] is not None)} can be kept safe {failures}.",
            f"Proven: no plan within the budget does better {run}."
            if answer.status == "optimal"
            else f"Not proven: a plan within the budget could reach {figure(answer.bound or 0, 6)} {run}.",
        ]
    proof = (
        f"Proven: no cheaper plan does that {run}."
        if answer.price == answer.price_bound
        else f"Not proven: a plan for as little as {priced(answer.price_bound)} could do that {run}."
    )
    if answer.unsafe or answer.status == "infeasible":
        none = "No plan keeps" if answer.status == "infeasible" else "No plan was found that keeps"
        rest = f" For {price}, {safe:,} of the {pairs} can be kept safe." if safe else ""
        return [f"{none} every pair safe {failures}.{rest}", *[proof] * bool(safe)]
    if not answer.work:
        return [f"Nothing needs to be bought: every pair is safe {failures} {run}."]
    least = "" if answer.status == "optimal" else f" Any plan costs at least {priced(answer.bound)}."
    return [f"At a price of {price}, every pair is safe {failures} ({pairs}).{least}", proof]


def _link(answer: Plan, link: Link) -> str:
    ends = f"{answer._name(link.source)} to {answer._name(link.target)}"
    if isinstance(link, NewLink):
        return f"new link {ends}{f' [{link.id}]' if link.id is not None else ''}"
    return f"link {link_label(link)} ({ends})"


def _action(answer: Plan, item: WorkItem) -> str:
    if item.kind == "added":
        return f"build {_link(answer, answer.added[item.place])}"
    if item.kind == "links":
        return f"harden {_link(answer, answer.links[item.place])}"
    if item.kind == "nodes":
        return f"harden node {answer._name(answer.nodes[item.place])}"
    return f"harden group {answer.groups[item.place]}"


def breach_in_words(answer: Plan, breach: Breach, item: WorkItem | None = None) -> str:
    failed = [
        *(f"node {answer._name(node)}" for node in breach.nodes),
        *(_link(answer, link) for link in (*breach.links, *breach.added)),
        *(f"group {name}" for name in breach.groups),
    ]
    if item and item.kind != "added" and len(failed) == 1:
        failed = ["it"]
    when = (
        f"if {' and '.join(failed)} fail{'s' if len(failed) == 1 else ''}"
        if failed
        else "with nothing failed"
    )
    after, limit = (
        answer._measured.length(figure(each or 0, 6)) for each in (breach.after, breach.threshold)
    )
    outcome = "has no route" if breach.after is None else f"is at {after}, over its limit of {limit},"
    return f"{answer._name(breach.source)} to {answer._name(breach.target)} {outcome} {when}"


def _work(answer: Plan) -> list[str]:
    shown = answer.work[:_MOST_ITEMS]
    rows = [
        [
            figure(item.price, 8),
            "-" if item.pair_count is None else f"{item.pair_count:,}",
            _action(answer, item),
        ]
        for item in shown
    ]
    header, *lines = table([[answer._measured.price_title(), "pairs", "work"], *rows], ">><")
    indent, text = " " * header.rindex("work"), [header]
    for line, item in zip(lines, shown, strict=True):
        text += [
            line,
            *(f"{indent}  otherwise {breach_in_words(answer, each, item)}" for each in item.examples[:1]),
        ]
    more = len(answer.work) - len(shown)
    return (text + [f"  and {more:,} more, which the JSON lists"] * (more > 0)) * bool(shown)


def _unsafe(answer: Plan) -> list[str]:
    lines = []
    for title, is_hopeless in (("Nothing on offer can mend", True), ("Left unsafe by this plan", False)):
        if pairs := [pair for pair in answer.unsafe if pair.is_hopeless == is_hopeless]:
            lines += [f"{title}: {counted(len(pairs), 'pair')}."]
            lines += [f"  {breach_in_words(answer, pair)}" for pair in pairs[:_MOST_UNSAFE]]
            lines += [f"  and {len(pairs) - _MOST_UNSAFE:,} more"] * (len(pairs) > _MOST_UNSAFE)
    return lines


def _curve(answer: Plan) -> list[str]:
    rows = [
        [
            *(figure(each, 8) for each in (point.budget, point.price)),
            figure(point.value, 6),
            f"{point.value / answer.total_weight:.1%}" if answer.total_weight else "-",
            "proven" if point.bound == point.value else f"at most {figure(point.bound, 6)}",
        ]
        for point in answer.curve
    ]
    safe = "safe pairs" if answer.query["weight"] is None else "safe weight"
    return table([["budget", "spent", safe, "share", ""], *rows], ">>>><") if len(rows) > 1 else []

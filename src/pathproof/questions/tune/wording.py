"""The answer to `tune`, as a list of changes."""

from pathproof.model.assumptions import any_failures, described, described_load, what_may_fail
from pathproof.questions.tune.tuning import MetricChange, Tuning
from pathproof.questions.utilization.result import percent
from pathproof.support.text import counted, figure, first_few, printable, table

_MOST_SHOWN = 25
_KEEPS = {
    "limit": "within its limit",
    "costed out": "off the links that are costed out",
    "too far": "within a metric of 1,023",
}


def text_of(answer: Tuning) -> str:
    blocks = (
        [*verdict(answer, f" ({answer.seconds:.2f} s)"), *_assumptions(answer)],
        _changes(answer),
        table(curve(answer), ">>") if answer.changes else [],
    )
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def _is_about_load(answer: Tuning) -> bool:
    return answer.query.get("capacity") is not None


def _amount(answer: Tuning, value: float | None) -> str:
    if not _is_about_load(answer):
        return f"{value or 0:,.0f}" if answer.query["weight"] is None else figure(value or 0, 6)
    # Enough digits to tell the figures of the verdict apart.
    stated, digits = {each for each in (answer.before, answer.value, answer.bound) if each is not None}, 0
    while digits < 7 and len({round(100 * each, digits) for each in stated}) < len(stated):
        digits += 1
    return (
        f"{100 * (value or 0):,.{digits}f}%"
        if digits
        else percent(value or 0, answer.query["max_utilization"])
    )


def verdict(answer: Tuning, run: str = "", *, is_brief: bool = False) -> list[str]:
    """`run` says how long it took."""
    query = answer.query
    if answer.value is None:
        return [f"The study ended before today's metrics had been measured{run}."]
    when = f"With {any_failures(query, query['up_to'])}" if query["up_to"] else "With no failure"
    if _is_about_load(answer):
        subject = "the fullest link"
    else:
        subject = f"the {'count' if query['weight'] is None else 'weight'} of broken pairs"
    before, value, count = _amount(answer, answer.before), _amount(answer, answer.value), len(answer.changes)
    if count:
        changes = f"{counted(count, 'change')} of metric {'takes' if count == 1 else 'take'}"
        outcome = f"{changes} {subject} from {before} to {value}"
    else:
        outcome = (
            f"{subject} {'is at' if _is_about_load(answer) else 'is'} {before}, and no metric is changed"
        )
    if answer.status != "optimal":
        proof = f"Not proven: other metrics could reach {_amount(answer, answer.bound)}, but no less"
    else:
        proof = f"Proven: no metrics do better{'' if answer.floor == answer.value else _limits(answer)}"
    given_up = [f"That gives up {counted(len(answer.newly_unsafe), 'pair')} of those that are safe today."]
    more = given_up * bool(answer.newly_unsafe) if is_brief else [*_load(answer), *_pairs(answer)]
    return [f"{when}, {outcome}.", f"{proof}{run}.", *more]


def _limits(answer: Tuning) -> str:
    most = answer.query["max_changes"]
    count = "" if most is None else f" with at most {counted(most, 'change')}"
    return f"{count}, up to a metric of {answer.query['max_metric']:,}"


def _load(answer: Tuning) -> list[str]:
    """Where the load is afterwards, in the words of `utilization`."""
    if not (load := answer.utilization) or not load.value:
        return []
    first = load.arcs[0]
    return [f"The fullest is then {load._arc_name(first)}{load._if(first.cause)}.", *load._verdict()[1:]]


def _pairs(answer: Tuning) -> list[str]:
    if not answer.pair_count:
        return []
    today = f"Of {counted(answer.pair_count, 'pair')}, {answer.unsafe_before:,} can be broken"
    if not answer.changes:
        return [f"{today}."]
    both = f"{today} today, and {answer.unsafe_count:,} afterwards."
    if not (count := len(answer.newly_unsafe)):
        return [f"{both} Every pair that is safe today stays so."]
    names = first_few((" to ".join(map(answer._name, ends)) for ends in answer.newly_unsafe), count, 3)
    return [both, f"That gives up what is safe today for {counted(count, 'pair')}: {names}."]


def _assumptions(answer: Tuning) -> list[str]:
    query, has_pairs = answer.query, answer.pair_count > 0
    bare = {**query, **dict.fromkeys(("down", "down_link", "set_metric", "changes", "drain"))}
    return [
        *([described_load(bare if has_pairs else query)] if _is_about_load(answer) else []),
        *([described(query)] if has_pairs else []),
        *([what_may_fail(query, spares_ends=not _is_about_load(answer))] if query["up_to"] else []),
        *answer._not_modelled(),
    ]


def old_and_new(change: MetricChange) -> str:
    return f"{was(change)} to {change.metric}"


def was(change: MetricChange) -> str:
    return figure(change.was) + ("" if change.was_back is None else f"/{figure(change.was_back)}")


def effect_of(answer: Tuning, change: MetricChange) -> str:
    if (effect := change.effect) is None:
        return ""
    ends, cause = f"{answer._name(effect.source)} to {answer._name(effect.target)}", effect.cause
    when = f", if this fails: {answer._failed(cause)}" if cause.nodes or cause.links else ""
    if effect.kind == "load" and answer.utilization:
        return f"moves {answer.utilization._amount(effect.volume or 0)} off {ends}{when}"
    return f"keeps {ends} {_KEEPS.get(effect.kind)}{when}"


def _changes(answer: Tuning) -> list[str]:
    rows = [
        [
            str(change.link) if change.id in (None, str(change.link)) else f"{change.link} [{change.id}]",
            (" and " if change.both_ways else " to ").join(map(answer._name, (change.source, change.target))),
            was(change),
            str(change.metric),
            effect_of(answer, change),
        ]
        for change in answer.changes[:_MOST_SHOWN]
    ]
    more = len(answer.changes) - len(rows)
    lines = table([["link", "", "was", "metric", "what it does"], *rows], "<<>><") if rows else []
    return lines + ([f"  and {more:,} more, which -o changes.csv lists"] if more else [])


def curve(answer: Tuning) -> list[list[str]]:
    """The titles, and then the value for each count of changes."""
    count = len(answer.changes)
    points = [(point.max_changes, point.value) for point in answer.curve if point.max_changes < count]
    rows = [
        [f"{most:,}", _amount(answer, value)]
        for most, value in ((0, answer.before), *points, (count, answer.value))
    ]
    title = "fullest link" if _is_about_load(answer) else "broken"
    return [["changes", title], *rows]

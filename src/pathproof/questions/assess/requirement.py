"""Which pairs miss a requirement, or are set back from a baseline."""

from collections.abc import Sequence

from pathproof.questions.assess.findings import Comparison, PairFinding


def passes(require: int | None, value: float | None, bound: float | None) -> bool | None:
    """`value` failures are known to break something, and no fewer than `bound` do."""
    if require is None:
        return None
    if value is not None and value < require:
        return False
    return True if bound is None or bound >= require else None


def gate(
    since: Comparison,
    pairs: Sequence[PairFinding],
    require: int | None,
    up_to: int | None,
    *,
    single_points: bool = False,
) -> bool | None:
    """Whether a change passes; None if that is not known."""
    outcomes = set(setbacks(since, pairs, require, single_points=single_points).values())
    if since.gone or False in outcomes:
        return False
    return None if outcomes or (up_to and (require or 0) > up_to + 1) else True


def setbacks(
    since: Comparison, pairs: Sequence[PairFinding], require: int | None, *, single_points: bool = False
) -> dict[int, bool | None]:
    """The pairs that count against a change (False), or that may (None).

    With a requirement, only what it is about counts. A new pair must meet it, or else keep its limit.
    """
    found: dict[int, bool | None] = {
        change.pair: False for change in since.worse if require is None or change.level < require
    }
    for place in since.new:
        if (outcome := passes(require or 1, pairs[place].failures, pairs[place].bound)) is not True:
            found[place] = outcome
    for place in since.undecided:
        if not passes(require, pairs[place].failures, pairs[place].bound):
            found[place] = None
    for each in since.more_single_points if single_points else ():
        if None in (each.count_was, each.count):
            found.setdefault(each.pair, None)
        else:
            found[each.pair] = False
    return found

"""Which pairs miss a requirement, or are set back from a baseline."""

from collections.abc import Iterator, Sequence
from functools import partial

from pathproof.questions.assess.findings import Comparison, PairFinding
from pathproof.support.arrays import floats, ints
from pathproof.support.columnar import numbers
from pathproof.support.rows import column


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
    failures, bounds = (
        numbers(column(pairs, name) if since.new or since.undecided else floats([]), int)
        for name in ("failures", "bound")
    )

    def outcomes(places: Sequence[int], least: int | None) -> Iterator[tuple[int, bool | None]]:
        own = map(partial(passes, least), failures.values(ints(places)), bounds.values(ints(places)))
        return zip(places, own, strict=True)

    found |= {place: outcome for place, outcome in outcomes(since.new, require or 1) if outcome is not True}
    found |= {place: None for place, outcome in outcomes(since.undecided, require) if not outcome}
    for each in since.more_single_points if single_points else ():
        if None in (each.count_was, each.count):
            found.setdefault(each.pair, None)
        else:
            found[each.pair] = False
    return found

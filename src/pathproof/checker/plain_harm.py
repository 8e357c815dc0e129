"""The weight that every small set of failures breaks, from a replay of each pair's events."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np

from pathproof.checker.findings import OutOfBudget, are_whole
from pathproof.checker.replay import Event, Replay, is_over
from pathproof.posing.posed import PosedQuestion

_MOST_TERMS = 5_000_000


def most_unlisted(
    question: PosedQuestion,
    pairs_to: Mapping[int, Sequence[tuple[int, int, float, float]]],
    budget: int,
    listed: Collection[frozenset[int]],
    tick: Callable[[], None],
    *,
    ends_count: bool,
) -> float:
    """The most that a scenario breaks which is not listed, and in which each failure adds something.

    Each pair is its place, its source, its limit and its weight. An event that breaks or mends a pair adds a
    term for its failures, and takes it back for each element that it holds up. Sums are exact.
    """
    replay, terms = Replay(question, tick), defaultdict[frozenset[int], int](int)
    can_fail = set(np.flatnonzero(np.isfinite(question.failures.cost)).tolist())
    scale = max((Fraction(pair[3]).denominator for pairs in pairs_to.values() for pair in pairs), default=1)
    for target, pairs in pairs_to.items():
        for _, source, limit, weight in pairs:

            def goes_on(event: Event, limit: float = limit) -> bool:
                return len(event.down) < budget and (
                    question.routing is not None or not is_over(event.length, limit)
                )

            ends, amount = (source, target), int(Fraction(weight) * scale)
            for down, up, length, _ in replay.events(ends, can_fail, goes_on, spares_ends=not ends_count):
                change = is_over(length, limit) - is_over(replay.length(ends, down[:-1]), limit)
                for size in range(budget - len(down) + 1) if change else ():
                    for held in combinations(up & can_fail, size):
                        terms[frozenset(down + held)] += change * amount * (-1) ** size
                if len(terms) > _MOST_TERMS:
                    raise OutOfBudget

    def value(failed: Sequence[int]) -> int:
        return sum(
            terms.get(frozenset(part), 0)
            for size in range(len(failed))
            for part in combinations(failed, size + 1)
        )

    elements, most = sorted({element for term, amount in terms.items() if amount for element in term}), 0
    # With fractional weights, a failure that adds less than three billionths counts as adding nothing.
    weights = [pair[3] for pairs in pairs_to.values() for pair in pairs]
    negligible = 0 if are_whole(weights, math.fsum(weights)) else 3
    for failed in (each for size in range(budget) for each in combinations(elements, size + 1)):
        tick()
        is_worse = (own := value(failed)) > most and frozenset(failed) not in listed

        if is_worse and all(
            value(less) * (10**9 + negligible) < own * 10**9 for less in combinations(failed, len(failed) - 1)
        ):
            most = own
    return most / scale

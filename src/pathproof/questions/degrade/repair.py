"""Turning any gains into efforts that reach every threshold, with none to spare."""

import numpy as np

from pathproof.questions.degrade.problem import DegradeProblem, Needs
from pathproof.support.arrays import FloatArray, where
from pathproof.support.errors import PathproofError

_TRIMS = 3
_STEEP = 8
_SPECK, _NOISE = 1e-6, 1e-9


def complete(problem: DegradeProblem, gains: FloatArray) -> FloatArray:
    """Raise the gains until no route is short, and lower them where every route has some to spare."""
    gains = np.where(gains > _NOISE * gains.max(initial=0), gains, 0)
    best = efforts = _raised(problem, problem.efforts(gains))
    for _ in range(_TRIMS):
        trimmed = _trimmed(problem, efforts)
        efforts = _raised(problem, trimmed)
        best = min(best, efforts, key=np.sum)
        if efforts is trimmed:
            break
    return best


def _raised(problem: DegradeProblem, efforts: FloatArray) -> FloatArray:
    needs = problem.pool
    while True:
        gains = problem.gains(efforts)
        short = needs.take(where(needs.shortfall(gains) > needs.rounding))
        if len(short):
            efforts = _greedy_step(problem, short, efforts, gains)
        elif not len(needs := problem.add_short_routes(gains)):
            return efforts
        problem.clock.check()


def _greedy_step(problem: DegradeProblem, short: Needs, efforts: FloatArray, gains: FloatArray) -> FloatArray:
    """Each short route takes what it lacks from its element that mends the most for the effort."""
    curves, (rows, elements) = problem.curves, short.rows.compacted()
    lacking = short.shortfall(gains)[rows.owners]
    room = (curves.most_gain[elements] - gains[elements])[rows.items]
    given = np.minimum(lacking, room)
    rise = np.zeros(len(elements))
    np.maximum.at(rise, rows.items, given)
    price, half_price = (
        curves.effort(elements, gains[elements] + np.outer([1, 0.5], rise)) - efforts[elements]
    )
    # The last of a curve that levels off is very dear, so only half of that is taken at a time.
    is_steep = (price > _STEEP * half_price) & (gains[elements] + rise / 2 > gains[elements])
    price, given = (
        np.where(is_steep, half_price, price),
        np.minimum(given, np.where(is_steep, rise / 2, rise)[rows.items]),
    )
    worth = np.bincount(rows.items, given) / np.maximum(price, 1e-300 + 1e-16 * efforts[elements])
    # What rounding left short goes to an element in use, lest the answer list specks of effort.
    is_top_up = (price < _SPECK * efforts[elements])[rows.items] & (given >= lacking)
    by_worth = np.lexsort((-worth[rows.items], ~is_top_up, rows.owners))[rows.start[:-1]]
    rise = np.zeros(len(elements))
    np.maximum.at(rise, rows.items[by_worth], given[by_worth])
    raised, chosen = efforts.copy(), where(rise > 0)
    wanted = np.maximum(gains[elements[chosen]] + rise[chosen], np.nextafter(gains[elements[chosen]], np.inf))
    raised[elements[chosen]] = curves.effort(elements[chosen], wanted)
    if np.array_equal(raised, efforts):
        raise PathproofError(
            "the response is too flat or too noisy near its top to reach the threshold exactly"
        )
    return raised


def _trimmed(problem: DegradeProblem, efforts: FloatArray) -> FloatArray:
    """As far as the routes found so far allow; those with the least gain for their effort go first."""
    pool, gains, used = problem.pool, problem.gains(efforts), where(efforts > 0)
    spare = -pool.shortfall(gains)
    rows_of = pool.rows.keeping(efforts[pool.rows.items] > 0).transposed(problem.count)
    lowered = gains.copy()
    for element in used[np.argsort(gains[used] / efforts[used], kind="stable")].tolist():
        rows = rows_of[element]
        cut = min(gains[element], (spare[rows] + pool.rounding[rows] / 4).min(initial=np.inf))
        if cut > 1e-9 * gains[element]:
            lowered[element] -= cut
            spare[rows] -= cut
    trimmed, changed = efforts.copy(), where((lowered < gains) | ((gains == 0) & (efforts > 0)))
    trimmed[changed] = problem.curves.effort(changed, lowered[changed])
    return trimmed

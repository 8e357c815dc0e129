"""Feasible Set Construction with Threshold Expansion, of Alharbi, Nguyen and Thai.

The method is two oracles: one lists critical routes, and one blocks those listed. It stops when
every route is within a slack of its threshold.
"""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pathproof.questions.degrade.problem import DegradeProblem, EffortIncumbent, Needs
from pathproof.support.arrays import FloatArray, ints, where

# An addition is looked for on a grid with this ratio, which the guarantee pays for.
GRID_RATIO = 1.02
_GRID = GRID_RATIO ** np.arange(-20_000, 1)
# The grid starts where a gain is this share of the slack, or lower if the curve may jump.
_FINEST_GAIN, _BEFORE_JUMP = 0.01, 1e-4
_BETWEEN = np.linspace(1, GRID_RATIO, 65)


@dataclass(frozen=True)
class Settings:
    slack: float
    decay: float
    seed: int


Listing = Callable[[DegradeProblem, FloatArray, Settings, random.Random], Needs]
"""Routes that these gains leave short by more than the slack; none only if there are none."""
Blocking = Callable[[DegradeProblem, Needs, Settings], tuple[FloatArray, float]]
"""Efforts, from none, that bring these routes within the slack; and their ratio to the optimum."""


def list_critical_routes(
    problem: DegradeProblem, gains: FloatArray, settings: Settings, chance: random.Random
) -> Needs:
    """For each pair, take its shortest route, set aside a random element of it, and repeat."""
    listed = []
    for pair in problem.routes(gains, 1).pair.tolist():
        avoided = np.zeros(problem.count)
        while len(found := problem.needs(problem.routes(gains, 1, ints([pair]), avoided))):
            if found.shortfall(gains)[0] <= settings.slack:
                break
            listed.append(found)
            avoided[chance.choice(found.rows[0].tolist())] = 1
    return Needs.join(listed)


def expand_threshold(problem: DegradeProblem, needs: Needs, settings: Settings) -> tuple[FloatArray, float]:
    """Give each element in turn the most effort that mends at a rate of at least M, and then lower M."""
    efforts, shortfall = np.zeros(problem.count), needs.need.copy()
    rows_of, curves = needs.rows.transposed(problem.count), problem.curves

    def mended(element: int, additions: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The rate of each addition, and the gain that it adds."""
        gains = curves.gain(ints([element]), np.append(0, additions)[:, None] + efforts[element])[:, 0]
        lacking, rises = np.sort(np.maximum(shortfall[rows_of[element]], 0)), gains[1:] - gains[0]
        done = np.searchsorted(lacking, rises)
        return (np.append(0, np.cumsum(lacking))[done] + rises * (len(lacking) - done)) / additions, rises

    finest, elements = np.zeros(problem.count), where(rows_of.sizes > 0)
    least_gain = np.minimum(settings.slack, curves.most_gain[elements]) * _FINEST_GAIN
    finest[elements] = curves.effort(elements, least_gain) * np.where(
        curves.concave[elements], 1, _BEFORE_JUMP
    )

    def grid(element: int) -> FloatArray:
        room = curves.most_effort[element] - efforts[element]
        room = max(room * (1 + 1e-15), 1e-100)
        return _GRID[min(np.searchsorted(_GRID, finest[element] / room), len(_GRID) - 1) :] * room

    # A rate can only fall as other elements mend the routes, so the last one seen is a ceiling.
    ceiling = np.zeros(problem.count)
    for element in elements.tolist():
        ceiling[element] = mended(element, grid(element))[0].max()
    level = ceiling.max()
    while shortfall.max() > settings.slack:
        for element in where(ceiling >= level).tolist():
            additions = grid(element)
            rates, _ = mended(element, additions)
            if rates.max() >= level:
                additions = additions[np.flatnonzero(rates >= level)[-1]] * _BETWEEN
                rates, rises = mended(element, additions)
                best = np.flatnonzero(rates >= min(level, rates[0]))[-1]
                efforts[element] = min(efforts[element] + additions[best], curves.most_effort[element])
                shortfall[rows_of[element]] -= rises[best]
                if shortfall.max() <= settings.slack:
                    break
                rates, _ = mended(element, grid(element))
            ceiling[element] = rates.max()
        problem.clock.stop_if_expired()
        level *= 1 - settings.decay
    ratio = (math.log(len(needs) * needs.need.max() / settings.slack) + 1) / (1 - settings.decay)
    return efforts, ratio * GRID_RATIO


def threshold(
    problem: DegradeProblem,
    incumbent: EffortIncumbent,
    settings: Settings,
    listing: Listing = list_critical_routes,
    blocking: Blocking = expand_threshold,
) -> None:
    chance, needs = random.Random(settings.seed), Needs.join([])
    efforts, ratio = np.zeros(problem.count), 1.0
    strict = replace(settings, slack=settings.slack * (1 - 1e-9))  # so that rounding lists no route twice
    while len(found := listing(problem, problem.gains(efforts), settings, chance)):
        needs = Needs.join([needs, found])
        incumbent.prove(problem.quick_bound(replace(found, need=found.need - settings.slack)))
        efforts, ratio = blocking(problem, needs, strict)
    incumbent.ratio = ratio
    incumbent.offer(efforts)

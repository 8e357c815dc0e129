"""The methods of Kuhnle and others that estimate counts of routes by sampling: GEST and GESTA."""

import math
import random

import numpy as np

from pathproof.engine.kernels.paths.sampling import Sampler
from pathproof.engine.parallel.workers import PerThread
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.problem import CutProblem
from pathproof.questions.cut.quick_bound import offer_quick_bound
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, ints, where
from pathproof.support.errors import InputError

DEFAULT_SAMPLES = 1000
MOST_SAMPLES = 10**15
# Sums are taken over this many groups of pairs whatever the threads, so that they round alike.
_GROUPS = 8


def gest(problem: CutProblem, incumbent: CutIncumbent) -> None:
    """Remove the element with the most estimated routes for its cost, until no short route is left."""
    _remove_by_estimate(problem, incumbent, fall_back_on_route=False)


def gesta(problem: CutProblem, incumbent: CutIncumbent) -> None:
    """As GEST; but when no sample arrives, remove the cheapest element on a pair's shortest route."""
    _remove_by_estimate(problem, incumbent, fall_back_on_route=True)


def sample_count(alpha: float, pair_count: int, node_count: int) -> int:
    """The walks for each pair on which GEST's guarantee rests."""
    count = 3 * pair_count**2 * math.log(2 * node_count**2) / 2 / alpha / alpha
    if count > MOST_SAMPLES:
        raise InputError(
            f"an alpha of {alpha:g} needs {count:.1e} samples a pair; raise it, or give --samples"
        )
    return math.ceil(count)


def _remove_by_estimate(problem: CutProblem, incumbent: CutIncumbent, *, fall_back_on_route: bool) -> None:
    settings, cost = problem.settings, problem.cost
    samples = settings.samples or DEFAULT_SAMPLES
    if settings.alpha is not None:
        samples = sample_count(settings.alpha, len(problem.sources), problem.graph.node_count)
    offer_quick_bound(problem, incumbent)
    chance = random.Random(settings.seed)
    removed = np.zeros(len(cost), np.bool_)
    pairs = problem.pairs
    while len(pairs := problem.surviving(removed, 1, pairs).pair):
        through = _estimate(problem, pairs, removed, samples, chance)
        if through.any():
            seen = where(through > 0)
            element = seen[np.argmin(cost[seen] / through[seen])]
        elif fall_back_on_route:
            pair = pairs[chance.randrange(len(pairs))]
            on_route = problem.elements.of(problem.search.shortest(ints([pair]), removed)).items
            element = on_route[np.argmin(cost[on_route])]
        else:
            cheapest = where(~removed & (cost == cost[~removed].min()))
            element = cheapest[chance.randrange(len(cheapest))]
        removed[element] = True
    incumbent.offer(where(removed))


def _estimate(
    problem: CutProblem, pairs: IntArray, removed: BoolArray, samples: int, chance: random.Random
) -> FloatArray:
    """How many of the surviving short routes each element is on."""
    arcs, elements = problem.graph.forward, problem.elements
    sampler = PerThread(lambda: Sampler(arcs.arrays, elements.on_arc, removed, problem.clock.halt))
    seeds = {pair: chance.getrandbits(64) for pair in pairs.tolist()}
    groups = np.array_split(pairs, min(len(pairs), _GROUPS))

    def count(group: IntArray) -> FloatArray:
        through = np.zeros(elements.count)
        for pair in group.tolist():
            ends = problem.sources[pair], problem.targets[pair]
            routes = sampler.get().estimate(*ends, problem.limits[pair], samples, seeds[pair], through)
            if elements.at_source[pair] >= 0:
                through[elements.at_source[pair]] += routes
        return through

    shares = problem.workers.map(
        lambda share: [count(groups[group]) for group in share],
        ints(np.arange(len(groups))),
        len(pairs) * samples,
    )
    problem.clock.check()
    return sum((through for share in shares for through in share), np.zeros(elements.count))

"""Scenarios that break pairs, for the searches that mend them."""

from functools import partial

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.simulation import visits
from pathproof.simulation.by_target import simulate_here
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs
from pathproof.simulation.routed_graph import NOTHING
from pathproof.support.arrays import BoolArray, IntArray


def find_breaches(
    model: FailureModel,
    pairs: WeightedPairs,
    depth: int,
    most: int,
    workers: Workers,
    clock: Clock,
    *,
    is_one_per_scenario: bool = False,
    is_hardened: BoolArray | None = None,
) -> tuple[IntArray, Sets]:
    """For each pair, up to `most` scenarios of at most `depth` failures: its place, and the elements."""
    hardened = np.zeros(len(model.chance), np.bool_) if is_hardened is None else is_hardened
    visit = partial(visits.breaches, depth, most, is_one_per_scenario, hardened)
    work = len(pairs.spans) * len(model.graph.head) / 4
    shares = simulate_here(model, pairs, visit, workers, clock.halt, work)
    clock.check()
    parts = [(NOTHING, NOTHING, NOTHING), *(part for share in shares for part in share)]
    owners, sizes, failed = map(np.concatenate, zip(*parts, strict=True))
    return owners, Sets.of_sizes(sizes, failed)

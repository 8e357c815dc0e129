"""What the studies ask of each target. All but two visit the scenarios that `Branching` lists."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pathproof.engine.kernels.failures import branching
from pathproof.engine.kernels.failures.polynomial import Terms
from pathproof.engine.kernels.failures.single_failures import SingleFailures
from pathproof.engine.sets import Sets
from pathproof.simulation.by_target import Targets
from pathproof.simulation.pairs import is_broken
from pathproof.simulation.routed_graph import NOTHING
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, unique, where

Polynomial = tuple[IntArray, FloatArray]
TOO_MANY = "there are too many scenarios to go through"


class Longest(NamedTuple):
    """For the first pairs of a share, as far as it was finished."""

    lengths: FloatArray
    failures: IntArray
    """Those that give each length."""
    break_counts: IntArray
    """With one failure, how many break each pair."""


def longest_routes(depth: int, targets: Targets) -> Longest:
    """Each pair's greatest length with just so many failures; -inf if they cannot all be made to matter."""
    kernel, pairs = branching.LongestRoutes(targets.tree, targets.model, targets.halt), targets.pairs
    found = [(floats([]), np.zeros((0, depth), np.int32), NOTHING)]
    for span in targets.each(is_exact=True):
        own = kernel.explore(pairs.sources[span], pairs.limits[span], depth)
        if not targets.halt[0]:
            found.append(own)
    return Longest(*map(np.concatenate, zip(*found, strict=True)))


def longest_routes_by_site(targets: Targets) -> Longest:
    """The same for one failure in one area. The pairs are in the order of their sites, and then sources."""
    pairs, core, kernel = targets.pairs, targets.model.core, SingleFailures(targets.model, targets.halt)
    found, sites = [(floats([]), np.zeros((0, 1), np.int32), NOTHING)], core.site_of[pairs.targets]
    for start, end in pairwise(_edges(sites).tolist()):
        own = pairs.take(slice(start, end))
        site, first = unique(own.targets), _edges(own.sources)
        target_of = ints(np.searchsorted(site, own.targets))
        lengths = kernel.explore(
            core.roots[sites[start]], site, own.sources[first[:-1]], first, target_of, own.limits
        )
        if targets.halt[0]:
            break
        found.append(lengths)
    return Longest(*map(np.concatenate, zip(*found, strict=True)))


def _edges(values: IntArray) -> IntArray:
    """Where each run of equal values starts, and where the last ends."""
    return where(np.diff(values, prepend=-1, append=-1) != 0)


def harm_terms(failed: IntArray, degree: int, most_terms: int, targets: Targets) -> Polynomial | str:
    """How much more weight breaks if up to `degree` further elements fail, or why that is not known."""
    kernel, pairs = branching.Harm(targets.tree, targets.model, targets.halt), targets.pairs
    terms = Terms(degree, most_terms)
    for span in targets.each(failed):
        kernel.explore(
            pairs.sources[span], pairs.limits[span], pairs.weights[span], targets.model.ends_count, terms
        )
        if terms.is_full:
            return TOO_MANY
    return "time ran out" if targets.halt[0] else terms.arrays()


def chances(least: FloatArray, targets: Targets) -> tuple[FloatArray, FloatArray] | None:
    """Sum the events whose chance lies between each pair's two values of `least`. None if it was halted.

    Returns each element's blame, after five rows by pair: what is newly kept and broken, what is unexplored,
    the count of terms, and the likeliest event that is left.
    """
    kernel, pairs = branching.Chances(targets.tree, targets.model, targets.halt), targets.pairs
    sums = np.zeros((5, len(pairs)))
    for span in targets.each():
        given = pairs.sources[span], pairs.limits[span], pairs.weights[span]
        now, before = least[:, span.start]
        sums[4, span] = kernel.explore(*given, now, before, sums[:4, span])
    return None if targets.halt[0] else (sums, kernel.take_blame())


def breaches(
    depth: int, most: int, is_one_per_scenario: bool, is_hardened: BoolArray, targets: Targets
) -> list[tuple[IntArray, IntArray, IntArray]]:
    """Up to `most` scenarios that break each pair. By target: each one's pair and size, and the elements."""
    kernel, pairs, found = branching.Breaches(targets.tree, targets.model, targets.halt), targets.pairs, []
    kernel.prepare(depth, most, is_one_per_scenario, is_hardened)
    for span in targets.each():
        owners, sizes, failed = kernel.explore(pairs.sources[span], pairs.limits[span])
        found.append((pairs.places[span][owners], sizes, failed))
    return found


def broken_by(
    scenarios: Sets, is_exact: bool, targets: Targets
) -> list[tuple[IntArray, IntArray, FloatArray]]:
    """By target, for each pair that a given scenario breaks: the scenario, the pair and its length."""
    pairs, found = targets.pairs, []
    for span in targets.each(is_exact=is_exact):
        numbers, hit, lengths = targets.hit_by(span, scenarios)
        kept = is_broken(lengths, pairs.limits[hit])
        found.append((numbers[kept], pairs.places[hit[kept]], lengths[kept]))
    return found

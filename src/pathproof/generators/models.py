"""The links of each random model. All are simple: no link is a loop, and no two are parallel.

NumPy keeps the legacy generator's stream fixed, so a seed gives the same network on every machine.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

from pathproof.support.arrays import FloatArray, unique

Links = NDArray[np.int64]

# Waxman's beta as BRITE sets it, times the diagonal of the unit square.
_REACH = 0.2 * np.sqrt(2)
_BATCH_GROWTH = 0.02


def erdos_renyi(node_count: int, link_count: int, chance: RandomState) -> Links:
    numbers = distinct_below(node_count * (node_count - 1) // 2, link_count, chance)
    step, first = np.divmod(numbers, node_count)
    return np.column_stack([first, (first + step + 1) % node_count])


def distinct_below(limit: int, count: int, chance: RandomState) -> NDArray[np.int64]:
    """A uniform sample without replacement, in random order."""
    if limit <= 4 * count:
        return chance.permutation(limit)[:count].astype(np.int64)
    numbers = np.zeros(0, np.int64)
    while len(numbers) < count:
        numbers = unique(np.append(numbers, chance.randint(limit, size=count, dtype=np.int64)))
    return chance.permutation(numbers)[:count]


def quotas(node_count: int, link_count: int) -> NDArray[np.int64]:
    """How many earlier nodes each node joins: as evenly as their numbers allow."""
    earlier = np.arange(node_count, dtype=np.int64)
    low, high = 0, node_count
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if np.minimum(earlier, middle).sum() <= link_count else (low, middle)
    quota = np.minimum(earlier, low)
    quota[node_count - (link_count - int(quota.sum())) :] += 1
    return quota


def waxman(points: FloatArray, link_count: int, chance: RandomState) -> Links:
    """Each node joins earlier ones, with a chance that falls exponentially with their distance."""
    count, quota = len(points), quotas(len(points), link_count)
    # Rejection would take long for a node that joins most of those before it.
    is_crowded = 2 * quota > np.arange(count)
    blocks = [np.zeros((0, 2), np.int64)]
    for node in np.flatnonzero(is_crowded):
        weight = np.exp(-np.linalg.norm(points[:node] - points[node], axis=1) / _REACH)
        earlier = chance.choice(node, quota[node], replace=False, p=weight / weight.sum())
        blocks.append(np.column_stack([earlier, np.full_like(earlier, node)]))
    later = np.repeat(np.arange(count), np.where(is_crowded, 0, quota))

    def propose(slots: NDArray[np.intp]) -> NDArray[np.int64]:
        earlier = np.zeros(len(slots), np.int64)
        open_slots = np.arange(len(slots))
        while len(open_slots):
            nodes = later[slots[open_slots]]
            earlier[open_slots] = tried = chance.randint(nodes, dtype=np.int64)
            distance = np.hypot(*(points[tried] - points[nodes]).T)
            open_slots = open_slots[chance.random_sample(len(nodes)) > np.exp(-distance / _REACH)]
        return earlier

    return np.vstack([*blocks, np.column_stack([_without_repeats(later, propose), later])])


def preferential(node_count: int, link_count: int, chance: RandomState) -> Links:
    """Each node joins earlier ones in proportion to their degree (Barabási and Albert).

    Nodes arrive in batches of a fiftieth of those already there, and see the degrees before the batch.
    """
    quota = quotas(node_count, link_count)
    links = np.empty((link_count, 2), np.int64)
    links[:, 1] = np.repeat(np.arange(node_count), quota)
    made, node = 0, 1
    while node < node_count:
        is_crowded = 2 * quota[node] > node
        stop = min(node_count, node + (1 if is_crowded else max(1, int(node * _BATCH_GROWTH))))
        batch, ends = links[made : made + quota[node:stop].sum()], links[:made].ravel()
        if is_crowded:
            weight = np.maximum(np.bincount(ends, minlength=node), 1)
            batch[:, 0] = chance.choice(node, len(batch), replace=False, p=weight / weight.sum())
        else:
            batch[:, 0] = _without_repeats(batch[:, 1], partial(_any_of, ends, chance))
        made, node = made + len(batch), stop
    return links


def _any_of(ends: NDArray[np.int64], chance: RandomState, slots: NDArray[np.intp]) -> NDArray[np.int64]:
    return ends[chance.randint(len(ends), size=len(slots), dtype=np.int64)]


def _without_repeats(
    later: NDArray[np.int64], propose: Callable[[NDArray[np.intp]], NDArray[np.int64]]
) -> NDArray[np.int64]:
    """An earlier node for each slot, proposed again until no later node has one twice."""
    doubtful = np.arange(len(later))
    earlier = propose(doubtful)
    while len(doubtful):
        _, first = np.unique(later[doubtful] << 32 | earlier[doubtful], return_index=True)
        repeats = np.delete(doubtful, first)
        earlier[repeats] = propose(repeats)
        doubtful = doubtful[np.isin(later[doubtful], later[repeats])]
    return earlier


def two_level(points: FloatArray, size: int, inside: int, between: int, chance: RandomState) -> Links:
    """Systems of `size` nodes are Waxman networks, and so is the network of systems."""
    systems = len(points) // size
    shares = inside // systems + (np.arange(systems) < inside % systems)
    blocks = [
        waxman(points[first : first + size], share, chance) + first
        for first, share in zip(range(0, len(points), size), shares.tolist(), strict=True)
    ]
    joined = waxman(chance.random_sample((systems, 2)), between, chance)
    return np.vstack([*blocks, joined * size + chance.randint(size, size=joined.shape, dtype=np.int64)])


def generator(seed: int) -> RandomState:
    return RandomState(divmod(seed, 2**32))

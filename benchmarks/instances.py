"""The networks: public files, and random ones of the sizes on which Kuhnle and others evaluate their methods.

Their lengths are uniform from 1 to 10. NumPy keeps the legacy generator's stream fixed, so each
network is the same on every machine.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import RandomState
from numpy.typing import NDArray

from pathproof import Network

Instance = tuple[Network, list[tuple[str, str]]]
_PAIR_COUNT = 2000


@dataclass(frozen=True)
class PublicData:
    folder: Path | None
    required: bool

    def find(self, name: str) -> Path | None:
        found = None if self.folder is None else min(self.folder.rglob(name), default=None)
        if found is None and self.required:
            sys.exit(f"{self.folder} holds no {name}")
        if found is None:
            print(f"left out, for want of {name}", file=sys.stderr)
        return found


def er1() -> Instance:
    """1,000 nodes, and 49,995 links placed at random."""
    chance = RandomState(1)
    return _with_lengths_and_pairs(1000, _random_links(1000, 49_995, chance), chance)


def rl1() -> Instance:
    """5,000 points in a square, each joined to 50 earlier ones, the nearer the likelier (Waxman)."""
    chance = RandomState(1)
    points = chance.random_sample((5000, 2))
    blocks = []
    for node, point in enumerate(points[1:], 1):
        likelihood = np.exp(np.linalg.norm(points[:node] - point, axis=1) / (-0.2 * np.sqrt(2)))
        earlier = chance.choice(node, size=min(50, node), replace=False, p=likelihood / likelihood.sum())
        blocks.append(np.column_stack([earlier, np.full_like(earlier, node)]))
    return _with_lengths_and_pairs(len(points), np.vstack(blocks), chance)


def as1() -> Instance:
    """10,000 nodes, each joined to 50 earlier ones in proportion to their degrees."""
    chance = RandomState(1)
    count, fan = 10_000, 50
    core = np.column_stack(np.tril_indices(fan, k=-1))[:, ::-1]
    # A node stands here once for each of its links.
    tickets = np.concatenate([core.ravel(), np.zeros(2 * fan * (count - fan), np.int64)])
    blocks = [core]
    for node in range(fan, count):
        issued, earlier = core.size + 2 * fan * (node - fan), core[:0, 0]
        while len(earlier) < fan:
            earlier = np.union1d(earlier, tickets[chance.randint(issued, size=fan - len(earlier))])
        blocks.append(np.column_stack([earlier, np.full(fan, node)]))
        tickets[issued : issued + 2 * fan] = blocks[-1].T.ravel()
    return _with_lengths_and_pairs(count, np.vstack(blocks), chance)


def h1() -> Instance:
    """200 dense systems of 100 nodes, and 10,604 links between systems: 660,604 in all."""
    chance = RandomState(1)
    size, systems = 100, 200
    inside = [_random_links(size, 3250, chance) + first for first in range(0, size * systems, size)]
    joined = _random_links(systems, 10_604, chance)
    gateways = joined * size + chance.randint(size, size=joined.shape)
    return _with_lengths_and_pairs(size * systems, np.vstack([*inside, gateways]), chance)


def _random_links(node_count: int, link_count: int, chance: RandomState) -> NDArray[np.int64]:
    possible = np.column_stack(np.triu_indices(node_count, k=1))
    return possible[chance.permutation(len(possible))[:link_count]]


def _with_lengths_and_pairs(node_count: int, links: NDArray[np.int64], chance: RandomState) -> Instance:
    hundredths = chance.randint(100, 1001, size=len(links))
    network = Network(range(node_count), *links.T, link_attributes={"length": hundredths / 100})
    ends = [chance.permutation(node_count)[:2] for _ in range(_PAIR_COUNT)]
    return network, [(str(source), str(target)) for source, target in ends]

"""The function `draw_pairs`."""

import numpy as np

from pathproof.generators.models import distinct_below, generator
from pathproof.model.network import Network, require_network
from pathproof.posing.pairs import MOST_RANDOM_PAIRS
from pathproof.support import checks
from pathproof.support.arrays import IntArray, where
from pathproof.support.errors import InputError

_DRAWS = ("RR", "HH", "HL", "LL")


def draw_pairs(
    network: Network, count: int, *, draw: str = "RR", zeta: float = 0.5, seed: int = 0
) -> list[tuple[str, str]]:
    """Distinct pairs of ids, uniformly at random.

    In `draw`, the first letter says where sources come from and the second where targets do. R is
    every node; H those with at least `zeta` times the greatest degree; L those with at most
    `1 - zeta` times it.

    Examples:
        >>> star = Network("abcd", [0, 0, 0], [1, 2, 3])
        >>> sorted(draw_pairs(star, 3, draw="HL"))
        [('a', 'b'), ('a', 'c'), ('a', 'd')]
    """
    require_network(network)
    count = checks.whole("the count of pairs", count, least=1, most=MOST_RANDOM_PAIRS)
    draw = checks.choice("the draw", draw.upper() if isinstance(draw, str) else draw, _DRAWS)
    zeta = checks.number("zeta", zeta, most=1)
    degree = np.bincount(np.concatenate([network.sources, network.targets]), minlength=network.node_count)
    greatest = int(degree.max(initial=0))
    members = {
        "R": degree >= 0,
        "H": degree >= zeta * greatest - 1e-9,
        "L": degree <= (1 - zeta) * greatest + 1e-9,
    }
    may_start, may_end = members[draw[0]], members[draw[1]]
    sources, targets, both = where(may_start), where(may_end), int((may_start & may_end).sum())
    combinations = len(sources) * len(targets)
    possible = combinations - both - (0 if network.directed else both * (both - 1) // 2)
    if count > possible:
        raise InputError(
            f"cannot draw {count:,} {draw} pairs: {len(sources):,} sources and {len(targets):,} targets "
            f"form only {possible:,}" + ("" if draw == "RR" else "; try another zeta")
        )
    chance, tries = generator(checks.seed(seed)), count
    ends: IntArray = np.zeros((0, 2), np.int32)
    while len(ends) < count:
        tries = min(combinations, 3 * tries + 10)
        first, second = np.divmod(distinct_below(combinations, tries, chance), len(targets))
        start, end = sources[first], targets[second]
        # Of a two-way pair that could be drawn either way round, one way counts.
        is_mirror = (start > end) & may_start[end] & may_end[start] & (not network.directed)
        ends = np.column_stack([start, end])[(start != end) & ~is_mirror]
    return [(network.node_ids[start], network.node_ids[end]) for start, end in ends[:count].tolist()]

"""The pairs of nodes that a question is about, however they were given."""

import os
import random
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from pathproof.formats.side_tables import open_pairs
from pathproof.formats.tables.frames import Frame
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.language import syntax
from pathproof.posing.pair_list import Pairs
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, IntArray, floats, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted, quoted

MOST_RANDOM_PAIRS = 1_000_000


def choose_pairs(
    network: Network, asked: parts.Pairs, allowed: BoolArray, seed: int, notes: list[str]
) -> Pairs:
    """The pairs from whichever one source is given. Random ones are among the `allowed` nodes."""
    pairs, demands, random_pairs = asked.pairs, asked.demands, asked.random_pairs
    if isinstance(pairs, Pairs):
        return pairs
    if (pairs is not None) + checks.switch("demands", demands) + (random_pairs is not None) != 1:
        raise InputError(
            "give the pairs in exactly one way: as pairs, as demands, as random pairs or as all pairs"
        )
    ends = checks.ends("pair_ends", asked.pair_ends)
    if isinstance(pairs, str | os.PathLike | Frame):
        return _resolve(network, open_pairs(pairs, ends, network, notes, _names_in(asked.weight)))
    if ends is not None:
        raise InputError("--pair-ends names two columns of a table of pairs; give it with --pairs")
    if random_pairs is not None:
        count = checks.whole("the count of random pairs", random_pairs, least=1, most=MOST_RANDOM_PAIRS)
        return _draw(where(allowed), count, network.directed, checks.seed(seed))
    if demands:
        if not network.demands:
            raise InputError("the network has no demands of its own; name the pairs instead")
        pairs = network.demands
    return list_pairs(network, pairs)


def _names_in(weight: object) -> list[str]:
    """The columns that a weight may read. It may be a title that is no expression, such as 'peak (Mbps)'."""
    if not isinstance(weight, str):
        return []
    try:
        return [weight, *(name for _, name in syntax.references(syntax.parse(weight)))]
    except InputError:
        return [weight]


def all_pairs_of(nodes: IntArray, *, both_ways: bool, most: int) -> Pairs:
    count = len(nodes) * (len(nodes) - 1) // (1 if both_ways else 2)
    if not 0 < count <= most:
        raise InputError(
            f"--all-pairs gives {counted(count, 'pair')} of {counted(len(nodes), 'node')}"
            + (f", more than the limit of {most:,}; narrow them with --pairs-where" if count else "")
        )
    later = [np.delete(nodes, at) if both_ways else nodes[at + 1 :] for at in range(len(nodes))]
    return Pairs(
        np.repeat(nodes, list(map(len, later))),
        np.concatenate(later),
        np.broadcast_to(np.nan, count),
        not both_ways,
    )


def list_pairs(network: Network, pairs: object) -> Pairs:
    if isinstance(pairs, str | Mapping) or not isinstance(pairs, Iterable):
        raise InputError(f"pairs must be a list such as [('a', 'b')], not {quoted(pairs)}")
    return _resolve(network, ((f"pair {place}", pair) for place, pair in enumerate(pairs, 1)))


def _resolve(network: Network, placed: Iterator[tuple[str, Any]]) -> Pairs:
    rows = []
    for place, pair in placed:
        try:
            rows.append(_resolve_one(network, pair))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    if not rows:
        raise InputError("there are no pairs")
    sources, targets, thresholds = zip(*rows, strict=True)
    return Pairs(ints(sources), ints(targets), floats(thresholds))


def _resolve_one(network: Network, pair: Any) -> tuple[int, int, float]:
    if isinstance(pair, np.ndarray):
        pair = pair.tolist()
    if not isinstance(pair, list | tuple) or len(pair) not in (2, 3):
        raise InputError(f"expected (source, target) or (source, target, threshold), not {quoted(pair)}")
    source, target = network.find(pair[0]), network.find(pair[1])
    if source == target:
        raise InputError(f"both ends are {quoted(network.name(source))}")
    own = pair[2] if len(pair) == 3 else None
    return source, target, np.nan if own is None else checks.number("the threshold", own)


def _draw(nodes: IntArray, count: int, directed: bool, seed: int) -> Pairs:
    possible = len(nodes) * (len(nodes) - 1) // (1 if directed else 2)
    if count > possible:
        raise InputError(
            f"cannot draw {count:,} random pairs: the nodes that may be used form only {possible:,}"
        )
    # Pair number k joins node k mod n to the node 1 + k div n places on, so each pair has one number.
    step, first = np.divmod(random.Random(seed).sample(range(possible), count), len(nodes))
    return Pairs(nodes[first], nodes[(first + step + 1) % len(nodes)], np.full(count, np.nan))

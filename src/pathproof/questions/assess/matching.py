"""Finding the pairs and arcs of a baseline again."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

from pathproof.questions.assess.findings import PairFinding
from pathproof.questions.utilization.result import ArcLoad

_Item = TypeVar("_Item", bound=PairFinding | ArcLoad)


def keyed_by_ends(items: Sequence[_Item], order: Callable[[_Item], float]) -> dict[tuple[str, str, int], int]:
    """Each one's place, by its ends and its rank in this order among those with the same ends."""
    seen, keys = Counter[tuple[str, str]](), dict[tuple[str, str, int], int]()
    for place in sorted(range(len(items)), key=lambda place: order(items[place])):
        source, target = items[place].source, items[place].target
        keys[source, target, seen[source, target]] = place
        seen[source, target] += 1
    return keys

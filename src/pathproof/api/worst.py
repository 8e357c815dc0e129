"""The function `worst`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven
from pathproof.questions.worst.question import WorstQuestion
from pathproof.questions.worst.result import WorstResult
from pathproof.questions.worst.solve import solve


def worst(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    failures: int = 1,
    k: int | None = None,
    weight: Given | None = None,
    demands: bool = False,
    random_pairs: int | None = None,
    all_pairs: bool = False,
    pairs_where: Given | None = None,
    pair_ends: Sequence[str] | None = None,
    threshold: float | None = None,
    stretch: float | None = None,
    margin: float | None = None,
    length: Given | None = None,
    loss: Given | None = None,
    routing: Given | None = None,
    down: DownGiven | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
    set_metric: Iterable[Sequence[object]] | None = None,
    changes: ChangesGiven | None = None,
    drain: str | Iterable[object] | None = None,
    remove: str | Sequence[str] = "nodes,links",
    group: str | Sequence[str] | None = None,
    cost: Given | None = None,
    allow_endpoints: bool = False,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    unit: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> WorstResult:
    """The `k` scenarios of at most so many `failures` that break the greatest `weight` of pairs.

    Each failure of a scenario adds to what it breaks. Any node may fail, but a pair whose own end fails
    counts only with `allow_endpoints`. What has an infinite `cost` never fails. Pairs that are broken
    already are left out. Pairs, limits and `routing` are as in `whatif`.

    Examples:
        >>> line = Network("abcd", [0, 1, 2], [1, 2, 3])
        >>> first = worst(line, all_pairs=True).scenarios[0]
        >>> first.value, first.links
        (4.0, (Link(index=1, source='b', target='c'),))
    """
    return answered(network, WorstQuestion.of(locals()), solve)

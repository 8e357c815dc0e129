"""The function `whatif`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven, TrafficGiven
from pathproof.questions.whatif.question import WhatIfQuestion
from pathproof.questions.whatif.result import WhatIfResult
from pathproof.questions.whatif.solve import solve


def whatif(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    demands: bool = False,
    random_pairs: int | None = None,
    all_pairs: bool = False,
    pairs_where: Given | None = None,
    pair_ends: Sequence[str] | None = None,
    weight: Given | None = None,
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
    group: str | Sequence[str] | None = None,
    traffic: TrafficGiven | None = None,
    volume: Given | None = None,
    both_ways: bool = False,
    scale: float | None = None,
    capacity: Given | None = None,
    max_utilization: float | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    unit: str | None = None,
    measures: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> WhatIfResult:
    """Each pair's route and length before and after some nodes, links or groups go `down`, the worst first.

    `down` names nodes, links by their own ids, or groups that `group` defines; `down_link` names the links
    between two nodes. Pairs, limits and `routing` are as in `cut`. Without a limit, only having no route
    breaks a pair. `value` is the count of broken pairs, of which `end_down_count` lost an end. With a
    `weight`, `broken_weight` says what they carry.

    With a `capacity`, the field `utilization` holds the load of the `traffic`, as that function gives it.

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> pair = whatif(ring, [("a", "c")], length="ms", stretch=2, down=["b"]).pairs[0]
        >>> pair.before, pair.after, pair.broken
        (2.0, 10.0, True)
    """
    return answered(network, WhatIfQuestion.of(locals()), solve)

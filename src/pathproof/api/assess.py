"""The function `assess`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven, TrafficGiven
from pathproof.questions.assess.question import AssessQuestion
from pathproof.questions.assess.result import Assessment
from pathproof.questions.assess.solve import solve
from pathproof.support.files import FilePath


def assess(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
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
    remove: str | Sequence[str] = "nodes",
    group: str | Sequence[str] | None = None,
    cost: Given | None = None,
    traffic: TrafficGiven | None = None,
    volume: Given | None = None,
    both_ways: bool = False,
    scale: float | None = None,
    capacity: Given | None = None,
    max_utilization: float | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    require: int | None = None,
    up_to: int | None = None,
    weight: Given | None = None,
    baseline: Assessment | FilePath | None = None,
    unit: str | None = None,
    measures: str | None = None,
    currency: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | Callable[[int, int], None] | None = None,
) -> Assessment:
    """The fewest failures that break each pair, the cut that breaks them all, and the most sensitive links.

    Pairs, limits and what fails are as in `cut`. Without a limit, only having no route breaks a pair.
    Each pair's failures are counted; `cost` prices
    the cut of all pairs, and says what cannot fail. `passed` in the answer says whether it takes
    `require` failures to break any pair. `time_limit` is for the whole. The solves take one local
    core each, or go to the Dask `scheduler`. `progress` is called with the counts of finished solves
    and of all that are planned.

    With `up_to`, every pair is decided for up to that many failures, and gets its `worst` lengths. The cut
    of all pairs and its curve are then not computed. `weight` is the traffic by which the report ranks
    failures and pairs; without it, the pairs' volumes count if they have any.

    A `baseline` is an earlier assessment or its file. Its pairs keep the limits that they had there, and the
    answer's `baseline` lists those that got worse or better.

    With a `capacity`, the field `utilization` holds the load of the `traffic`, as that function gives it.

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> pair = assess(ring, [("a", "c")], length="ms", threshold=4).pairs[0]
        >>> pair.headroom, pair.failures, pair.nodes, pair.to_disconnect
        (2.0, 1, ('b',), 2)
    """
    return answered(network, AssessQuestion.of(locals()), solve)

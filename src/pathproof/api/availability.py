"""The function `availability`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven
from pathproof.questions.availability.question import AvailabilityQuestion
from pathproof.questions.availability.result import AvailabilityResult
from pathproof.questions.availability.solve import solve


def availability(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    link_failure: Given | None = None,
    node_failure: Given | None = None,
    group_failure: str | float | None = None,
    precision: float = 1e-7,
    require: float | None = None,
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
    group: str | Sequence[str] | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> AvailabilityResult:
    """For each pair, two numbers between which the chance of keeping its limit provably lies.

    Each link, node and `group` is down with its own chance, independently. A pair's own ends count. The
    search stops once each pair's two numbers are within `precision`, and it is known whether the pair meets
    `require`. `weight` says how much each pair counts for among the causes of downtime. Pairs, limits and
    `routing` are as in `whatif`.

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> round(availability(ring, [("a", "c")], link_failure=0.1).value, 9)
        0.9639
    """
    return answered(network, AvailabilityQuestion.of(locals()), solve)

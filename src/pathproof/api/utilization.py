"""The function `utilization`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, TrafficGiven
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import UtilizationResult
from pathproof.questions.utilization.solve import solve


def utilization(
    network: Network,
    traffic: TrafficGiven | None = None,
    *,
    demands: bool = False,
    volume: Given | None = None,
    both_ways: bool = False,
    scale: float | None = None,
    capacity: Given | None = None,
    max_utilization: float | None = None,
    up_to: int = 0,
    module: float | str | None = None,
    price: Given | None = None,
    length: Given | None = None,
    routing: Given | None = None,
    down: DownGiven | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
    set_metric: Iterable[Sequence[object]] | None = None,
    changes: ChangesGiven | None = None,
    drain: str | Iterable[object] | None = None,
    remove: str | Sequence[str] = "nodes,links",
    cost: Given | None = None,
    group: str | Sequence[str] | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    currency: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> UtilizationResult:
    """The load on each direction of each link, and its worst utilization with at most `up_to` failures.

    `traffic` is a table, a matrix or a list of (source, target, volume); `demands` takes the network's own.
    It follows `routing`, or else `length`, and each router splits it equally among its tied next hops. With
    a `module`, the answer says how many each link needs so that none is over `max_utilization`.

    Examples:
        >>> triangle = Network("abc", [0, 1, 0], [1, 2, 2], link_attributes={"capacity": [10, 10, 4]})
        >>> fullest = utilization(triangle, [("a", "b", 6)], up_to=1, remove="links").arcs[0]
        >>> fullest.source, fullest.target, fullest.worst, fullest.cause.links
        ('a', 'c', 1.5, (Link(index=0, source='a', target='b'),))
    """
    return answered(network, UtilizationQuestion.of(locals()), solve)

"""The function `tune`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven, TrafficGiven
from pathproof.questions.tune.question import TuneQuestion
from pathproof.questions.tune.result import TuneResult
from pathproof.questions.tune.solve import solve


def tune(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    routing: str | None = None,
    traffic: TrafficGiven | None = None,
    demands: bool = False,
    volume: Given | None = None,
    both_ways: bool = False,
    scale: float | None = None,
    capacity: Given | None = None,
    max_utilization: float | None = None,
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
    up_to: int = 0,
    max_changes: int | None = None,
    max_metric: int | None = None,
    per_direction: bool = False,
    fixed: Given | None = None,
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
    unit: str | None = None,
    measures: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> TuneResult:
    """New whole-number values for the attribute `routing`, under every set of at most `up_to` failures.

    With traffic, they lower the greatest utilization, and every pair with a limit that is safe stays so. With
    only pairs and a limit, they lower the count of pairs that break. The answer is never worse than today's
    metrics, and has no change that is not needed.

    Examples:
        >>> links = {"metric": [1, 1, 1], "capacity": [10, 10, 10]}
        >>> triangle = Network("abc", [0, 1, 0], [1, 2, 2], link_attributes=links)
        >>> answer = tune(triangle, traffic=[("a", "c", 12)], routing="metric")
        >>> answer.before, answer.value, [(each.link, each.metric) for each in answer.changes]
        (1.2, 0.6, [(2, 2)])
    """
    return answered(network, TuneQuestion.of(locals()), solve)

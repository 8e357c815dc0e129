"""The function `degrade`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven
from pathproof.questions.degrade.question import DegradeQuestion
from pathproof.questions.degrade.response import ResponseGiven
from pathproof.questions.degrade.result import DegradeResult
from pathproof.questions.degrade.solve import solve


def degrade(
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
    routing: Given | None = None,
    down: DownGiven | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
    set_metric: Iterable[Sequence[object]] | None = None,
    changes: ChangesGiven | None = None,
    drain: str | Iterable[object] | None = None,
    group: str | Sequence[str] | None = None,
    response: ResponseGiven = "effort",
    on: str = "links",
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    method: str = "exact",
    unit: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    slack: float | None = None,
    decay: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> DegradeResult:
    """The least total effort that makes every route of every pair at least as long as its limit.

    Under an effort a link's length grows by its `response`: a non-decreasing expression in `effort`,
    or a function from an array with every link's effort to an array with every link's response.
    With `on="nodes"` it is a delay at each node between a route's ends. Pairs and limits are as in `cut`.
    With `routing`, traffic stays on its routes, and the longest of them must reach the limit.

    `slack` and `decay` belong to the method threshold. That and the problem are from Alharbi,
    Nguyen and Thai, "Continuous Length-Bounded Paths Interdiction".

    Examples:
        >>> line = Network("abc", [0, 1], [1, 2])
        >>> answer = degrade(line, [("a", "c")], threshold=8, response="sqrt(effort)")
        >>> answer.status, round(answer.value, 2)
        ('optimal', 18.0)
    """
    return answered(network, DegradeQuestion.of(locals()), solve)

"""The function `route`."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.questions.route.question import RouteQuestion
from pathproof.questions.route.result import Route, RouteResult
from pathproof.questions.route.solve import each_route, solve


def route(
    network: Network,
    source: object,
    target: object,
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    k: int = 1,
    min_nodes: int | None = None,
    max_nodes: int | None = None,
    subject_to: str | Iterable[str] | None = None,
    walk: bool = False,
    disjoint: str | Sequence[str] | None = None,
    group: str | Sequence[str] | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    method: str = "exact",
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> RouteResult:
    """The `k` best routes that obey a policy; by default, those with the fewest links.

    A goal is `sum`, `product`, `min`, `max`, `mean`, `variance` or `distinct` of a node or link
    expression, or a weighted total of sums. `subject_to` takes limits such as "sum(link.ms) <= 40".
    A route repeats no node; a `walk` may, and pays for it once. Some goals are NP-hard: if
    `time_limit` seconds pass or Ctrl-C is pressed, the best routes so far come with a bound.

    With `disjoint`, the `k` routes share no "links", no "nodes", or no "groups" of the expression `group`,
    and their total is the best. Each of them obeys the policy and the limits.

    The model is from Kapadia, Naldurg and Campbell, "Routing with Confidence: A Model for
    Trustworthy Communication".

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> [(each.value, each.nodes) for each in route(ring, "a", "c", minimize="sum(link.ms)", k=2).routes]
        [(2.0, ('a', 'b', 'c')), (10.0, ('a', 'd', 'c'))]
    """
    return answered(network, RouteQuestion.of(locals()), solve)


def iter_routes(
    network: Network,
    source: object,
    target: object,
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
) -> Iterator[Route]:
    """Every route in the order of `route`, each found only when it is asked for.

    The goal must be a least sum, a greatest product or a weakest link. Notes become warnings.

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0])
        >>> next(each for each in iter_routes(ring, "a", "b") if "c" in each.nodes).nodes
        ('a', 'd', 'c', 'b')
    """
    return each_route(network, RouteQuestion.of(locals()))

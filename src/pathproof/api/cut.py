"""The function `cut`."""

from collections.abc import Callable, Iterable, Sequence

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven
from pathproof.questions.cut.question import CutQuestion
from pathproof.questions.cut.result import CutResult
from pathproof.questions.cut.solve import solve


def cut(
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
    confidence: float | None = None,
    subject_to: str | Iterable[str] | None = None,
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
    allow_endpoints: bool = False,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    method: str = "exact",
    unit: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    max_routes: int | None = None,
    samples: int | None = None,
    alpha: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> CutResult:
    """The cheapest nodes, links or groups of either whose loss leaves no pair a route within its limit.

    Any cut returned is valid, and none costs less than the answer's `bound`. The default method
    works until the two meet, `time_limit` seconds pass (None for no limit) or Ctrl-C is pressed.

    `pairs` are `(source, target)` or `(source, target, threshold)`, or the path of a table of
    them. Instead, `demands` takes the network's own and `random_pairs` draws some. The limit is
    a `threshold`, or `stretch` times each pair's present distance, on the sum of `length` or on
    the rate that `loss` compounds to. Or it is the least `confidence` that a route may have under
    the `profile`. `length`, `loss`, `cost` and the two conditions take an expression or an array.
    `progress` is called several times a second, in the calling thread.

    `all_pairs` takes every pair whose ends meet `pairs_where`, and `margin` adds to each present distance.
    With `routing`, traffic takes the least sum of that metric, and the longest of tied routes counts.
    `down` and `down_link` name what is out of service already. `remove` may be several kinds.

    `max_routes` belongs to the methods gen, fen and opt; `samples` and `alpha` to gest and gesta.
    Those and the problem are from Kuhnle, Pan, Crawford, Alim and Thai, "Pseudo-Separation for
    Assessment of Structural Vulnerability of a Network".

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> answer = cut(ring, [("a", "c")], length="ms", threshold=4)
        >>> answer.status, answer.nodes, answer.pairs[0].after
        ('optimal', ('b',), 10.0)
    """
    return answered(network, CutQuestion.of(locals()), solve)

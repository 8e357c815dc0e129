"""The function `protect`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from pathproof.api.answering import answered
from pathproof.formats.tables.frames import Frame
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven
from pathproof.questions.protect.question import ProtectQuestion
from pathproof.questions.protect.result import ProtectResult
from pathproof.questions.protect.solve import solve
from pathproof.support.files import FilePath


def protect(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    survive: int = 1,
    budget: float | None = None,
    weight: Given | None = None,
    price: Given | None = None,
    node_price: Given | None = None,
    group_price: Given | None = None,
    candidates: Iterable[Mapping[str, Any]] | FilePath | Frame | None = None,
    candidates_within: float | None = None,
    candidate: Mapping[str, str] | Sequence[str] | None = None,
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
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    unit: str | None = None,
    measures: str | None = None,
    currency: str | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> ProtectResult:
    """The cheapest hardening and new links with which no `survive` failures break any pair.

    What is hardened, at its `price`, can no longer fail. `candidates` are a table or a list of dictionaries,
    with a source, a target, a price and attributes; they can fail too. With a `budget`, the plan keeps the
    greatest `weight` of pairs safe. A pair's own ends never fail, and its limit is fixed on the network as
    it is. Pairs, limits and `routing` are as in `whatif`.

    Examples:
        >>> line = Network("abc", [0, 1], [1, 2])
        >>> plan = protect(line, all_pairs=True, candidates=[{"source": "a", "target": "c", "price": 7}])
        >>> plan.value, plan.added
        (7.0, (NewLink(index=0, source='a', target='c'),))
    """
    return answered(network, ProtectQuestion.of(locals()), solve)

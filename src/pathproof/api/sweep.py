"""The function `sweep`."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.outages import DownGiven
from pathproof.posing.pair_list import ChangesGiven, PairsGiven
from pathproof.questions.sweep.question import SweepQuestion
from pathproof.questions.sweep.result import Sweep
from pathproof.questions.sweep.solve import solve
from pathproof.support.files import FilePath


def sweep(
    network: Network,
    pairs: PairsGiven | None = None,
    *,
    pair_sets: Mapping[str, PairsGiven] | Iterable[FilePath] = (),
    demands: bool = False,
    random_pairs: int | Iterable[int] | None = None,
    all_pairs: bool = False,
    pairs_where: Given | None = None,
    pair_ends: Sequence[str] | None = None,
    thresholds: Iterable[float] | None = None,
    stretches: Iterable[float] | None = None,
    margin: float | None = None,
    methods: Iterable[str] = ("exact",),
    seeds: Iterable[int] = (0,),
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
    time_limit: float | None = 60,
    max_routes: int | None = None,
    samples: int | None = None,
    alpha: float | None = None,
    output: FilePath | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | Callable[[int, int], None] | None = None,
) -> Sweep:
    """Run `cut` for every limit, pair set, method and seed; `time_limit` holds for each run.

    `pairs`, `demands`, each count in `random_pairs` and each entry of `pair_sets` (named lists, or
    files) is one pair set. Rows are added to the CSV file `output` as they finish, and those already
    there are not run again. Runs take one local core each, or go to the Dask `scheduler`.
    `progress` is called with the counts of finished runs and of all runs.

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> [row.value for row in sweep(ring, [("a", "c")], length="ms", thresholds=[1, 4, 10]).rows]
        [0.0, 1.0, 2.0]
    """
    return solve(network, SweepQuestion.of(locals()))

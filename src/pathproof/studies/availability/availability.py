"""The function `availability`."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pathproof.engine.solver.solving import Solving
from pathproof.engine.solver.workers import Workers
from pathproof.model.network import Network
from pathproof.model.proof_door import certified
from pathproof.model.result import Progress, links_of, names_of, provenance
from pathproof.posing.chances import pose_chances, what_fails
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.pairs import MOST_PAIRS_IN_ARRAYS, PairsGiven
from pathproof.posing.question import Question, pose
from pathproof.posing.weights import pose_weights
from pathproof.studies.availability.exploration import Exploration
from pathproof.studies.availability.options import COMMAND
from pathproof.studies.availability.requirement import judge, verdict
from pathproof.studies.availability.result import AvailabilityResult, Cause, PairAvailability
from pathproof.studies.by_target import Ground, Traffic, kernel_pool_opener, measure_start
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, FloatArray, flags_at, ints, where
from pathproof.support.rows import SECONDS_PER_RECORD, Rows, looked_up, numbers
from pathproof.support.text import counted, first_few

_MOST_CAUSES = 20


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
    down: str | Iterable[object] | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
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
    asked, notes = locals().copy(), list[str]()
    solving = Solving(asked)
    open_pool, clock = kernel_pool_opener(scheduler, threads, solving), solving.clock
    precision = checks.number("the precision", precision, least=1e-250, most=1)
    require = None if require is None else checks.number("the availability required", require, most=1)
    with clock.catching_interrupt():
        question = pose(
            network, asked | what_fails(asked), notes, most_pairs=MOST_PAIRS_IN_ARRAYS, needs_limit=False
        )
        chances, saved_chances = pose_chances(question, asked)
        weights, saved_weight = pose_weights(question, asked, notes)
        clock.reserve(SECONDS_PER_RECORD * len(question.pairs))
        with Workers(solving.threads) as workers:
            start = measure_start(question, workers, clock)
        ground = Ground.of(question, chances)
        traffic = Traffic.of(question, where(~np.isnan(start.before)), start.limits, weights)
        exploration = Exploration(ground, traffic)

        def is_open() -> BoolArray:
            low, high, down_low, down_high = exploration.bounds()
            is_wide = np.minimum(high - low, down_high - down_low) > precision
            return (
                is_wide
                if require is None
                else is_wide | ~np.logical_or(*judge(require, high, down_low, down_high))
            )

        def report() -> None:
            if progress is not None and len(traffic) < 1_000_000:
                low, high, *_ = exploration.bounds()
                progress(Progress(float(low.min()), float(high.min()), clock.seconds))

        with open_pool(ground) as pool:
            exploration.refine(pool, is_open, clock, report)
    bounds = np.tile([[0.0], [1.0], [0.0], [1.0]], len(question.pairs))
    bounds[:, traffic.places] = exploration.bounds()
    low, high, down_low, down_high = bounds
    undecided = int(np.count_nonzero(np.minimum(high - low, down_high - down_low) > precision))
    if len(broken := where(start.is_broken)):
        listed = first_few(map(question.describe, broken), len(broken), few=3)
        notes.append(f"{counted(len(broken), 'pair')} broken before anything fails: {listed}")
    if undecided:
        cause = clock.reason if clock.expired else "the arithmetic was exhausted"
        notes.append(
            f"{cause} before {counted(undecided, 'pair')} reached the precision; all the bounds hold"
        )
    causes = _causes(question, exploration.blame, math.fsum((weights * down_low).tolist()))
    ends = [
        network.find(end)
        for cause in causes
        for end in ((cause.link.source, cause.link.target) if cause.link else (cause.node,))
        if end is not None
    ]
    mentioned = np.concatenate([question.pairs.sources, question.pairs.targets, ints(ends)])
    own = {"precision": precision, "require": require, "weight": saved_weight}
    answer = AvailabilityResult(
        status="feasible" if undecided else "optimal",
        value=float(low.min()),
        bound=float(high.min()),
        names=names_of(network, where(flags_at(mentioned, network.node_count))),
        pairs=_rows(question, start.thresholds, weights, bounds),
        causes=causes,
        undecided_count=undecided,
        require=require,
        passed=None if require is None else verdict(*judge(require, high, down_low, down_high)),
        **provenance(
            network, COMMAND.query(question.query | solving.query | saved_chances | own), notes, clock.seconds
        ),
    )
    return certified(answer, network, asked)


def _rows(
    question: Question, thresholds: FloatArray, weights: FloatArray, bounds: FloatArray
) -> Sequence[PairAvailability]:
    order, ids = np.lexsort([-bounds[3], bounds[0]]), question.network.node_ids
    columns = zip(
        ("threshold", "weight", "low", "high", "down_low", "down_high"),
        (thresholds, weights, *bounds),
        strict=True,
    )
    arrays = {name: values[order] for name, values in columns}
    fields = {
        "source": looked_up(question.pairs.sources[order], ids),
        "target": looked_up(question.pairs.targets[order], ids),
        **{name: numbers(values) for name, values in arrays.items()},
    }
    return Rows(PairAvailability, len(order), fields, arrays).settled()


def _causes(question: Question, blame: FloatArray, total: float) -> tuple[Cause, ...]:
    network, failures, causes = question.network, question.failures, []
    for element in np.argsort(-blame, kind="stable")[
        : min(_MOST_CAUSES, np.count_nonzero(blame) * (total > 0))
    ]:
        share, one = min(1.0, float(blame[element] / total)), ints([element])
        if names := failures.group_names(one):
            causes.append(Cause(None, None, names[0], share))
        else:
            nodes, links = failures.fallen(one)
            node = network.node_ids[nodes[0]] if len(nodes) else None
            causes.append(Cause(node, next(iter(links_of(network, links)), None), None, share))
    return tuple(causes)

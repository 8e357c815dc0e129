"""Answering `availability`."""

import math
from collections.abc import Sequence

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.model.assumptions import refuse_stray_rides
from pathproof.model.network import Network
from pathproof.model.result import Progress, links_of, names_of, provenance
from pathproof.posing.chances import pose_chances, with_failures
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.posing.solving import Solving
from pathproof.posing.weights import pose_weights
from pathproof.questions.availability.exploration import Exploration
from pathproof.questions.availability.question import AvailabilityQuestion
from pathproof.questions.availability.requirement import judge, verdict
from pathproof.questions.availability.result import AvailabilityResult, Cause, PairAvailability
from pathproof.simulation.by_target import kernel_pool_opener
from pathproof.simulation.failure_model import FailureModel
from pathproof.simulation.pairs import WeightedPairs, measure_intact
from pathproof.support import checks
from pathproof.support.arrays import BoolArray, FloatArray, flags_at, ints, where
from pathproof.support.columnar import looked_up, numbers
from pathproof.support.keeping_back import seconds_to_finish
from pathproof.support.ordering import Order
from pathproof.support.rows import Rows
from pathproof.support.text import counted, first_few

_MOST_CAUSES = 20


def solve(network: Network, asked: AvailabilityQuestion) -> AvailabilityResult:
    notes: list[str] = []
    solving = Solving(asked.effort)
    open_pool, clock = kernel_pool_opener(solving), solving.clock
    precision = checks.number("the precision", asked.precision, least=1e-250, most=1)
    require = (
        None if asked.require is None else checks.number("the availability required", asked.require, most=1)
    )
    if require is not None:
        refuse_stray_rides(network.notes)
    with clock.catching_interrupt():
        question = pose(network, with_failures(asked, asked.chances), notes)
        chances, saved_chances = pose_chances(question, asked.chances)
        weights, saved_weight = pose_weights(question, asked.pairs, notes)
        clock.reserve(seconds_to_finish(len(question.pairs)))
        with Workers(solving.threads) as workers:
            start = measure_intact(question, workers, clock)
        model = FailureModel.of(question, chances)
        traffic = WeightedPairs.of(question, where(~np.isnan(start.before)), start.limits, weights)
        exploration = Exploration(model, traffic)

        def is_open() -> BoolArray:
            low, high, down_low, down_high = exploration.bounds()
            is_wide = np.minimum(high - low, down_high - down_low) > precision
            return (
                is_wide
                if require is None
                else is_wide | ~np.logical_or(*judge(require, high, down_low, down_high))
            )

        def report() -> None:
            if asked.effort.progress is not None and len(traffic) < 1_000_000:
                low, high, *_ = exploration.bounds()
                solving.report(Progress(float(low.min()), float(high.min()), clock.seconds))

        with open_pool(model) as pool:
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
    return AvailabilityResult(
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
            network, asked.query(question.query | solving.query | saved_chances | own), notes, clock.seconds
        ),
    )


def _rows(
    question: PosedQuestion, thresholds: FloatArray, weights: FloatArray, bounds: FloatArray
) -> Sequence[PairAvailability]:
    order = Order(len(thresholds), lambda at: [-bounds[3, at], bounds[0, at]])
    ids = question.network.node_ids
    columns = zip(
        ("threshold", "weight", "low", "high", "down_low", "down_high"),
        (thresholds, weights, *bounds),
        strict=True,
    )
    fields = {
        "source": looked_up(question.pairs.sources, ids),
        "target": looked_up(question.pairs.targets, ids),
        **{name: numbers(values) for name, values in columns},
    }
    return Rows(PairAvailability, len(thresholds), fields, order).settled()


def _causes(question: PosedQuestion, blame: FloatArray, total: float) -> tuple[Cause, ...]:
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

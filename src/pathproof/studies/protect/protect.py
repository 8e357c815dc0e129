"""The function `protect`."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.solving import Solving
from pathproof.engine.solver.workers import Workers
from pathproof.model.network import Network
from pathproof.model.proof_door import certified
from pathproof.model.result import Progress, names_of, provenance
from pathproof.posing.candidates import CandidatesGiven
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.offers import pose_offers
from pathproof.posing.pairs import PairsGiven
from pathproof.posing.weights import pose_weights
from pathproof.studies.by_target import Traffic, halting, measure_start
from pathproof.studies.protect.options import COMMAND
from pathproof.studies.protect.outcome import outcome_of
from pathproof.studies.protect.problem import Problem
from pathproof.studies.protect.result import ProtectResult
from pathproof.studies.protect.search import Search
from pathproof.studies.protect.work_order import Naming, WorkOrder
from pathproof.support import checks
from pathproof.support.arrays import IntArray, ints, where
from pathproof.support.errors import InputError
from pathproof.support.files import sparing_inputs

MOST_FAILURES = 1_000
_SHARE_FOR_WORK_ORDER, _LEAST_SECONDS_FOR_IT = 0.1, 0.5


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
    candidates: CandidatesGiven | None = None,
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
    down: str | Iterable[object] | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
    remove: str | Sequence[str] = "nodes,links",
    group: str | Sequence[str] | None = None,
    cost: Given | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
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
    asked, notes = locals().copy(), list[str]()
    solving = Solving(asked)
    clock, survive = solving.clock, checks.whole("survive", survive, least=0, most=MOST_FAILURES)
    budget = None if budget is None else checks.number("the budget", budget, most=1e200)
    if budget is None and weight is not None:
        raise InputError("--weight matters only with --budget; without one, every pair is kept safe")
    with clock.catching_interrupt(), Workers(solving.threads) as workers, sparing_inputs() as ledger:
        offers = pose_offers(network, asked, notes)
        weights, saved_weight = pose_weights(offers.present, asked, [] if budget is None else notes)
        start = measure_start(offers.present, workers, clock, is_exact=True)
        traffic = Traffic.of(offers.question, ints(np.arange(len(weights))), start.limits, weights)
        depth = min(survive, int(np.isfinite(offers.question.failures.cost).sum()))
        problem = Problem(offers, traffic, depth, clock, workers, solving.seed)
        search = Search(problem, None if budget is None else Fraction(repr(budget)))
        clock.reserve(_SHARE_FOR_WORK_ORDER * (solving.time_limit or 0))
        if not np.isnan(start.before).any():
            solving.run(search.run, search.progress)
    outcome, naming = outcome_of(search), Naming(offers)
    fields: dict[str, Any] = {"work": (), "unsafe": ()}
    with Workers(solving.threads) as workers:
        order = WorkOrder(replace(problem, clock=Clock(None), workers=workers), start, outcome.plan, naming)
        if outcome.is_unsafe is not None:
            fields["unsafe"] = order.unsafe(outcome.is_unsafe, outcome.is_hopeless)
            hurried = replace(order.problem, clock=Clock(None))
            left = 0 if clock.interrupted else (solving.time_limit or math.inf) - clock.seconds
            with halting(hurried.clock.halt, max(left, _LEAST_SECONDS_FOR_IT)):
                fields["work"] = order.work(where(~outcome.is_unsafe), hurried)
    if any(item.pair_count is None for item in fields["work"]):
        notes.append("time ran out before it was worked out which pairs need each item")
    if not outcome.is_final:
        clock.note_early_stop(notes)
    own = {"survive": survive, "budget": budget, "weight": saved_weight}
    fields |= naming.fields(where(outcome.plan)) | outcome.fields(naming)
    answer = ProtectResult(
        **fields,
        names=names_of(network, _mentioned(network, fields)),
        pair_count=len(traffic),
        **provenance(network, COMMAND.query(offers.query | solving.query | own), notes, clock.seconds),
    )
    answer = certified(answer, network, asked)
    vars(answer)["_inputs"] = sorted(ledger.read)  # no field, but `write` must spare them
    return answer


def _mentioned(network: Network, fields: Mapping[str, Any]) -> IntArray:
    breaches = [*fields["unsafe"], *(each for item in fields["work"] for each in item.examples)]
    ids = {end for breach in breaches for end in (breach.source, breach.target)}
    for named in (fields, *map(vars, breaches)):
        ids.update(
            named["nodes"], *((link.source, link.target) for link in (*named["links"], *named["added"]))
        )
    return ints(sorted(map(network.find, ids)))

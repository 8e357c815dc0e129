"""Answering `tune`."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from pathproof.engine.parallel.threads import ThreadPool
from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.model.result import links_of, names_of, provenance
from pathproof.posing.metric_changes import pose_changes
from pathproof.posing.solving import Solving
from pathproof.questions.assess.survey import Survey
from pathproof.questions.tune.posed import PosedTune, pose_tune
from pathproof.questions.tune.problem import TuneProblem
from pathproof.questions.tune.pruning import Need
from pathproof.questions.tune.question import TuneQuestion
from pathproof.questions.tune.result import TuneResult
from pathproof.questions.tune.search import Search
from pathproof.questions.tune.tuned import with_new_metrics
from pathproof.questions.tune.tuning import FEW_CHANGES, Effect, FewChanges, FlowCertificate, MetricChange
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import UtilizationResult
from pathproof.questions.utilization.solve import outage_of, solve_to_the_end
from pathproof.simulation.pairs import measure_intact
from pathproof.support.arrays import BoolArray, IntArray, ints, where
from pathproof.support.errors import PathproofError

_NOTHING_FOUND: dict[str, Any] = {
    "status": "unknown",
    **dict.fromkeys(("value", "bound", "before", "floor", "certificate", "utilization"), None),
    **dict.fromkeys(("unsafe_before", "unsafe_count"), None),
    **dict.fromkeys(("changes", "curve", "newly_unsafe"), ()),
}


def solve(network: Network, asked: TuneQuestion) -> TuneResult:
    notes: list[str] = []
    solving = Solving(asked.effort)
    clock = solving.clock
    with clock.catching_interrupt():
        with Workers(solving.threads) as workers:
            posed = pose_tune(network, asked, notes)
            search = Search(TuneProblem(posed, clock, workers), solving.seed)
            solving.run(search.run, search.progress)
        fields = _NOTHING_FOUND | (_found(search, solving, notes) if search.incumbent else {})
    if fields["status"] != "optimal":
        clock.note_early_stop(notes)
    return TuneResult(
        **fields,
        pair_count=len(posed.pairs.pairs) if posed.pairs else 0,
        names=names_of(network, ints(np.arange(network.node_count))),
        **provenance(network, asked.query(posed.query | solving.query), notes, clock.seconds),
    )


def _found(search: Search, solving: Solving, notes: list[str]) -> dict[str, Any]:
    assert search.incumbent
    # A search that was halted may still be unwinding, so everything is read from it once, and first.
    is_proven, flows, pruned = search.is_proven, search.flows and search.flows.best, search.pruned
    few, problem, today = dict(search.incumbent.with_at_most), search.problem, search.incumbent.today
    best, posed = few[search.incumbent.most_changes], problem.posed
    needs = pruned.needs if pruned and np.array_equal(pruned.found.setting, best.setting) else None
    if needs is None:
        notes.append(f"{solving.clock.reason} before it was worked out whether every change is needed")
    if search.flows and not (search.flows.is_finished or is_proven):
        notes.append(f"{solving.clock.reason} before the flow bound had been raised as far as it goes")
    changes = _changes(problem, best.setting, needs or {})
    load, is_unsafe = _measure_again(posed, changes, solving)
    was_unsafe = np.zeros(len(is_unsafe), np.bool_)
    was_unsafe[problem.pairs.places] = search.was_unsafe

    def weight(flags: BoolArray) -> float:
        return math.fsum(posed.weights[flags].tolist())

    value, before = (load.value or 0.0, today.value) if load else (weight(is_unsafe), weight(was_unsafe))
    newly_unsafe = where(is_unsafe & ~was_unsafe)
    if not math.isclose(value, best.value + problem.hopeless_weight, rel_tol=1e-9) or (
        load and len(newly_unsafe)
    ):
        raise PathproofError("the new metrics did not bear being measured again, so none are given")
    before = before if changes else value
    floor = flows.bound if flows else problem.hopeless_weight
    floor = value if value <= floor * (1 + problem.tolerance) else floor
    limit, curve = posed.query["max_changes"], []
    for count in (count for count in FEW_CHANGES if limit is None or count <= limit):
        found = best if count >= best.count else few[count]
        reached = (
            value if found is best else before if found is today else found.value + problem.hopeless_weight
        )
        curve.append(FewChanges(count, reached, _changes(problem, found.setting, {})))
    pairs, ids = posed.question.pairs, posed.question.network.node_ids
    return {
        "status": "optimal" if is_proven else "feasible",
        "value": value,
        "bound": value if is_proven else floor,
        "before": before,
        "floor": floor,
        "changes": changes,
        "curve": tuple(curve),
        "certificate": _certificate(problem, flows.scenario, flows.lengths)
        if flows and flows.bound
        else None,
        "utilization": load,
        "unsafe_before": int(was_unsafe.sum()) if posed.pairs else None,
        "unsafe_count": int(is_unsafe.sum()) if posed.pairs else None,
        "newly_unsafe": tuple((ids[pairs.sources[at]], ids[pairs.targets[at]]) for at in newly_unsafe),
    }


def _measure_again(
    posed: PosedTune, changes: tuple[MetricChange, ...], solving: Solving
) -> tuple[UtilizationResult | None, BoolArray]:
    """As `utilization` and `assess` would with `--changes`, however long that takes: the loads, and which
    pairs are unsafe."""
    load, is_unsafe = None, np.zeros(0, np.bool_)
    if posed.traffic:
        asked = posed.traffic.question.asked.posed_as(UtilizationQuestion, up_to=posed.up_to)
        load = solve_to_the_end(posed.question.network, with_new_metrics(asked, changes), solving.clock)
        if load.status != "optimal":
            raise PathproofError("the new metrics could not be measured again, so none are given")
    if question := posed.pairs:
        asked_of_pairs = with_new_metrics(question.asked, changes)
        question, clock = question.with_changes(pose_changes(question.policy, asked_of_pairs)), Clock(None)
        with Workers(solving.threads) as workers:
            survey = Survey(question, measure_intact(question, workers, clock))
        with ThreadPool(survey.model, solving.threads) as pool:
            for depth in range(1, posed.up_to + 1):
                survey.deepen(pool, depth, clock, lambda _: None, keeps_worst=False)
        is_unsafe = survey.failures >= 0
    return load, is_unsafe


def _changes(problem: TuneProblem, setting: IntArray, needs: dict[int, Need]) -> tuple[MetricChange, ...]:
    """Those that move most come first."""
    tunable, network, changes = problem.tunable, problem.posed.question.network, []
    graph, ids = tunable.graph, network.node_ids
    for knob in sorted(where(setting != 0).tolist(), key=lambda knob: -needs[knob].volume if needs else 0):
        arcs = tunable.knobs[knob]
        was, link = (graph.metric[arcs] / tunable.step).tolist(), links_of(network, graph.link[arcs[:1]])[0]
        changes.append(
            MetricChange(
                link=link.index,
                source=ids[graph.tail[arcs[0]]],
                target=ids[graph.head[arcs[0]]],
                was=was[0],
                metric=int(setting[knob]),
                both_ways=len(arcs) == 2,
                was_back=None if was[-1] == was[0] else was[-1],
                id=link.id,
                effect=_effect(problem, needs[knob]) if needs else None,
            )
        )
    return tuple(changes)


def _effect(problem: TuneProblem, need: Need) -> Effect:
    question = problem.posed.question
    ids, cause = question.network.node_ids, outage_of(question.failures, need.scenario)
    effect = Effect(need.kind, ids[need.source], ids[need.target], cause)
    if need.kind != "load":
        return effect
    return replace(effect, link=int(problem.tunable.graph.link[need.arc]), volume=need.volume)


def _certificate(problem: TuneProblem, scenario: tuple[int, ...], by_arc: np.ndarray) -> FlowCertificate:
    question = problem.posed.question
    lengths = np.zeros(2 * question.network.link_count)
    lengths[problem.tunable.graph.ways] = by_arc
    forward, backward = lengths.reshape(2, -1).tolist()
    return FlowCertificate(outage_of(question.failures, ints(scenario)), tuple(forward), tuple(backward))

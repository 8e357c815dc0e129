"""Dropping every change that is not needed, and finding what each of the others is needed for."""

from typing import Literal, NamedTuple

import numpy as np

from pathproof.engine.kernels.spf.metric_search import MetricSearch
from pathproof.questions.tune.problem import Measured, TuneProblem
from pathproof.simulation.trials import TrialModel
from pathproof.support.arrays import FloatArray, IntArray, where

Kind = Literal["load", "limit", "costed out", "too far"]


class Need(NamedTuple):
    """What goes wrong without one change: between these nodes, in this scenario."""

    kind: Kind
    source: int
    target: int
    scenario: IntArray
    arc: int = -1
    volume: float = 0


class Pruned(NamedTuple):
    found: Measured
    needs: dict[int, Need]
    """By knob."""


def prune(problem: TuneProblem, known: Measured, *, softens: bool = False) -> Pruned | None:
    """None if the working set cannot be made to show what some change is for.

    If it `softens`, each metric first moves back towards today's, as far as that costs nothing.
    """
    while True:
        model, kernel = problem.model, problem.kernel_at(known.setting)
        if softens:
            _soften(problem, kernel)
        setting, needs = _drop_changes(problem, model, kernel)
        found = known if np.array_equal(setting, known.setting) else problem.measure(setting)
        # A change is needed if the working set gets worse without it, and that set gives the true value.
        is_true = kernel.outcome()[0] >= found.value * (1 - problem.tolerance)
        if found.is_allowed and is_true and found.value <= known.value * (1 + problem.tolerance):
            return Pruned(found, needs)
        if problem.model is model:
            return None


def _soften(problem: TuneProblem, kernel: MetricSearch) -> None:
    """The search is as glad of a metric of 1 as of 20, but whatever was not modelled is not."""
    tunable, setting, value = problem.tunable, kernel.present_setting(), kernel.outcome()[0]
    for knob in where(setting != 0).tolist():
        today = tunable.graph.metric[tunable.knobs[knob]].mean() / tunable.step
        good, bad = int(setting[knob]), min(round(today), problem.posed.knobs.most_metric + 1)
        while abs(good - bad) > 1:
            setting[knob] = (good + bad) // 2
            kernel.move_to(setting)
            reached, violations = kernel.outcome()
            is_good = not violations and reached <= value * (1 + problem.tolerance / 10)
            good, bad = (int(setting[knob]), bad) if is_good else (good, int(setting[knob]))
        setting[knob] = good
    kernel.move_to(setting)
    problem.clock.check()


def _drop_changes(
    problem: TuneProblem, model: TrialModel, kernel: MetricSearch
) -> tuple[IntArray, dict[int, Need]]:
    setting, value, needs = kernel.present_setting(), kernel.outcome()[0], dict[int, Need]()
    loads, faults = kernel.block_loads(), kernel.faults()
    while waiting := [knob for knob in where(setting != 0).tolist() if knob not in needs]:
        for knob in waiting:
            without = setting.copy()
            without[knob] = 0
            kernel.move_to(without)
            problem.clock.check()
            reached, violations = kernel.outcome()
            if violations or reached > value * (1 + problem.tolerance):
                needs[knob] = _need(model, kernel, loads, faults, violations > 0)
            else:
                setting, value, needs = without, min(value, reached), {}
                loads, faults = kernel.block_loads(), kernel.faults()
    kernel.move_to(setting)
    problem.clock.check()
    return setting, needs


def _need(model: TrialModel, kernel: MetricSearch, loads: FloatArray, old: IntArray, is_barred: bool) -> Need:
    if model.loaded_blocks and not is_barred:
        without = kernel.block_loads()
        block, arc = divmod(int((without * model.inverse_capacity).argmax()), without.shape[1])
        ends = int(model.graph.tail[arc]), int(model.graph.head[arc])
        return Need(
            "load", *ends, model.scenarios[block], arc, float(without[block, arc] - loads[block, arc])
        )
    faults = kernel.faults()
    new = faults[(faults[:, 2] < 0) | ~np.isin(faults[:, 2], old[:, 2])]
    # A rule comes first, and then the heaviest pair.
    row, node, pair = new[np.append(model.weights, [np.inf, np.inf])[new[:, 2]].argmax()].tolist()
    kinds: dict[int, Kind] = {-1: "costed out", -2: "too far"}
    return Need(kinds.get(pair, "limit"), node, int(model.targets[row]), model.scenarios[model.block_of(row)])

"""Answering `sweep`."""

import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from pathproof.engine.parallel.pool import PoolLost
from pathproof.engine.parallel.pool_choice import pool_opener
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.pair_list import Pairs, PairsGiven
from pathproof.posing.pairs import choose_pairs
from pathproof.posing.policy import Policy, policy_of
from pathproof.posing.posed import every_pair, pose_pairs, with_changes_read
from pathproof.posing.solving import counting
from pathproof.questions.cut.question import CutQuestion, OfMethods
from pathproof.questions.cut.solve import METHODS, OWN_OPTIONS, method_settings
from pathproof.questions.sweep.question import PairSets, SweepQuestion
from pathproof.questions.sweep.result import Sweep, Unfinished
from pathproof.questions.sweep.row import Row
from pathproof.questions.sweep.runs import Setup, Task, digest, run_task
from pathproof.questions.sweep.table import Table
from pathproof.support import checks
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, label
from pathproof.support.text import counted, quoted

_MOST_RUNS = 1_000_000
_VARIED = {"threshold", "stretch", *vars(parts.Pairs()), *vars(parts.Effort()), *vars(OfMethods())}
_Value = TypeVar("_Value")


def solve(network: Network, asked: SweepQuestion) -> Sweep:
    notes: list[str] = []
    open_pool, report = (
        pool_opener(asked.effort.scheduler, asked.effort.threads),
        counting(asked.effort.progress),
    )
    limits = _limits(asked.thresholds, asked.stretches)
    methods = _listed("methods", asked.methods, lambda method: checks.choice("a method", method, METHODS))
    seeds = _listed("seeds", asked.seeds, checks.seed)
    policy = policy_of(network, asked.policy, notes)
    asked = with_changes_read(policy, asked)
    named = _named(asked.pairs.pair_sets)
    if checks.switch("all_pairs", asked.pairs.all_pairs):
        named = {**named, "all pairs": every_pair(policy, asked)[0]}
    elif asked.pairs.pairs_where is not None:
        raise InputError("--pairs-where narrows --all-pairs; give them together")
    sets = _pair_sets(policy, asked.pairs, named, seeds, notes)
    if len(limits) * len(sets) * len(methods) > _MOST_RUNS:
        raise InputError(f"a sweep is limited to {_MOST_RUNS:,} runs")

    # Whatever is wrong with the question is said once, here, and not in every row.
    last = asked.posed_as(CutQuestion, threshold=limits[-1][0], stretch=limits[-1][1])
    question = pose_pairs(policy, next(iter(sets.values())), last)
    for threshold, _ in limits:
        replace(question, threshold=threshold, intact=None).thresholds(np.zeros(len(question.pairs)))
    shared = {name: value for name, value in last.query(question.query).items() if name not in _VARIED}
    setup = Setup(
        network,
        shared,
        _method_options(vars(asked.of_methods), methods),
        checks.time_limit(asked.effort.time_limit),
    )

    tasks = _tasks(setup, sets, limits, methods)
    table = Table(asked.output, setup.key, notes)
    waiting = [task for task in tasks if not _is_final(table.rows.get(task.key), setup.time_limit)]
    if kept := len(tasks) - len(waiting):
        notes.append(f"the table already held {counted(kept, 'run')} of these {len(tasks):,}")
    if waiting:
        clock = Clock(None)
        with open_pool(setup) as pool, clock.catching_interrupt():
            try:
                runs = pool.map(run_task, waiting, lambda: clock.interrupted)
                for finished, (_, row) in enumerate(runs, kept + 1):
                    table.add(row)
                    report(finished, len(tasks))
            except PoolLost as loss:
                done = tuple(table.rows[task.key] for task in tasks if task.key in table.rows)
                raise Unfinished(
                    f"{loss} after {len(done):,} of {counted(len(tasks), 'run')}", Sweep(done, tuple(notes))
                ) from None
        if clock.interrupted:
            raise KeyboardInterrupt
    table.sort([task.key for task in tasks])
    rows = tuple(table.rows[task.key] for task in tasks)
    if refused := [row for row in rows if row.status == "refused"]:
        notes.append(f"methods refused {counted(len(refused), 'run')}; the first: {refused[0].note}")
    return Sweep(rows, tuple(dict.fromkeys(notes)))


def _listed(name: str, given: object, check: Callable[[Any], _Value]) -> list[_Value]:
    many = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    values = list(dict.fromkeys(map(check, itertools.islice(many, _MOST_RUNS + 1))))
    if not values:
        raise InputError(f"there are no {name}")
    return values


def _limits(thresholds: object, stretches: object) -> list[tuple[float | None, float | None]]:
    if (thresholds is None) == (stretches is None):
        raise InputError("give either --thresholds or --stretches")
    if stretches is None:
        return _listed("thresholds", thresholds, lambda each: (checks.number("a threshold", each), None))
    return _listed(
        "stretches", stretches, lambda each: (None, checks.number("a stretch", each, least=1, most=1e100))
    )


def _named(pair_sets: Mapping[str, PairsGiven] | Iterable[FilePath]) -> dict[str, Any]:
    if isinstance(pair_sets, str) or not isinstance(pair_sets, Iterable):
        raise InputError(f"pair_sets must be a list of files or a dictionary, not {quoted(pair_sets)}")
    return dict(pair_sets) if isinstance(pair_sets, Mapping) else {label(path): path for path in pair_sets}


def _pair_sets(
    policy: Policy, asked: PairSets, named: dict[str, Any], seeds: list[int], notes: list[str]
) -> dict[tuple[str, int], Pairs]:
    """By name and seed."""
    pairs, demands, random_pairs, pair_ends = asked.pairs, asked.demands, asked.random_pairs, asked.pair_ends
    if pairs is not None:
        named = {label(pairs) if isinstance(pairs, str | os.PathLike) else "pairs": pairs, **named}
    sources = [(str(name), given, False, None) for name, given in named.items()]
    counts = [] if random_pairs is None else _listed("counts of random pairs", random_pairs, lambda n: n)
    ways: list[tuple[str, Any, bool, Any]] = [*sources, *[("demands", None, True, None)] * bool(demands)]
    ways += [(f"random {count}", None, False, count) for count in counts]
    if not ways:
        raise InputError("there are no pairs: give --pair, --pairs, --demands, --random-pairs or --all-pairs")
    if len({way[0] for way in ways}) < len(ways):
        raise InputError("two pair sets have the same name")
    sets = {}
    for name, given, is_demands, count in ways:
        chosen = None
        for seed in seeds:
            if chosen is None or count is not None:
                ends = pair_ends if isinstance(given, str | os.PathLike) or len(ways) == 1 else None
                way = parts.Pairs(pairs=given, demands=is_demands, random_pairs=count, pair_ends=ends)
                chosen = choose_pairs(policy.network, way, policy.nodes, seed, notes)
            if not np.isnan(chosen.thresholds).all():
                notes.append(f"the sweep's limits replace the thresholds in {quoted(name)}")
            sets[name, seed] = replace(chosen, thresholds=np.full(len(chosen), np.nan))
    return sets


def _method_options(own: dict[str, Any], methods: list[str]) -> dict[str, Any]:
    given = {name: value for name, value in own.items() if value is not None}
    for name in given:
        if not set(methods) & set(OWN_OPTIONS[name]):
            raise InputError(f"{name.replace('_', '-')} belongs to none of the methods in the sweep")
    checked: dict[str, Any] = {}
    for method in methods:
        taken = {name: value for name, value in given.items() if method in OWN_OPTIONS[name]}
        settings = method_settings(method, 0, OfMethods(**taken))
        checked |= {name: getattr(settings, name) for name in taken}
    return checked


def _tasks(
    setup: Setup,
    sets: dict[tuple[str, int], Pairs],
    limits: list[tuple[float | None, float | None]],
    methods: list[str],
) -> list[Task]:
    listed = {key: pairs.as_query(setup.network) for key, pairs in sets.items()}
    digests = {key: digest(pairs) for key, pairs in listed.items()}
    tasks = []
    for limit, method, (name, seed) in itertools.product(limits, methods, sets):
        key = digest([name, digests[name, seed], *limit, method, setup.options_of(method), seed])
        tasks.append(Task(*limit, name, listed[name, seed], method, seed, key))
    return tasks


def _is_final(row: Row | None, time_limit: float | None) -> bool:
    """A run that its time limit stopped is run again if there is more time now."""
    if row is None:
        return False
    had, has = (math.inf if limit is None else limit for limit in (row.time_limit, time_limit))
    return not (row.status in ("feasible", "unknown") and has > had and row.seconds >= had / 2)

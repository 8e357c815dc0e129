"""The function `sweep`."""

import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from pathproof.model.network import Network
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.pairs import MOST_PAIRS, Pairs, PairsGiven, choose_pairs
from pathproof.posing.policy import Policy, policy_of
from pathproof.posing.question import every_pair, pose_pairs
from pathproof.questions.cut.cut import METHODS, OWN_OPTIONS, method_settings
from pathproof.studies.sweep.result import Sweep, Unfinished
from pathproof.studies.sweep.row import Row
from pathproof.studies.sweep.runs import Setup, Task, digest, run_task
from pathproof.studies.sweep.table import Table
from pathproof.studies.tasks.pool import PoolLost
from pathproof.studies.tasks.pool_choice import pool_opener
from pathproof.support import checks
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, label
from pathproof.support.text import counted, quoted

_MOST_RUNS = 1_000_000
_VARIED = ("pairs", "threshold", "stretch", "confidence", "all_pairs", "pairs_where")
_Value = TypeVar("_Value")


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
    down: str | Iterable[object] | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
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
    progress: Callable[[int, int], None] | None = None,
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
    asked, notes = locals().copy(), list[str]()
    open_pool, report = pool_opener(scheduler, threads), checks.progress(progress)
    limits = _limits(thresholds, stretches)
    methods = _listed("methods", methods, lambda method: checks.choice("a method", method, METHODS))
    seeds = _listed("seeds", seeds, checks.seed)
    policy = policy_of(network, asked, notes)
    named = _named(pair_sets)
    if checks.switch("all_pairs", all_pairs):
        named = {**named, "all pairs": every_pair(policy, asked, MOST_PAIRS)[0]}
    elif pairs_where is not None:
        raise InputError("--pairs-where narrows --all-pairs; give them together")
    sets = _pair_sets(policy, pairs, named, demands, random_pairs, pair_ends, seeds, notes)
    if len(limits) * len(sets) * len(methods) > _MOST_RUNS:
        raise InputError(f"a sweep is limited to {_MOST_RUNS:,} runs")

    # Whatever is wrong with the question is said once, here, and not in every row.
    last_limit = dict(zip(("threshold", "stretch"), limits[-1], strict=True))
    question = pose_pairs(policy, next(iter(sets.values())), asked | last_limit)
    for threshold, _ in limits:
        replace(question, threshold=threshold, intact=None).thresholds(np.zeros(len(question.pairs)))
    shared = {name: value for name, value in question.query.items() if name not in _VARIED}
    own = {"max_routes": max_routes, "samples": samples, "alpha": alpha}
    setup = Setup(network, shared, _method_options(own, methods), checks.time_limit(time_limit))

    tasks = _tasks(setup, sets, limits, methods)
    table = Table(output, setup.key, notes)
    waiting = [task for task in tasks if not _is_final(table.rows.get(task.key), setup.time_limit)]
    if kept := len(tasks) - len(waiting):
        notes.append(f"the table already held {counted(kept, 'run')} of these {len(tasks):,}")
    if waiting:
        with open_pool(setup) as pool:
            try:
                for finished, (_, row) in enumerate(pool.map(run_task, waiting), kept + 1):
                    table.add(row)
                    report(finished, len(tasks))
            except PoolLost as loss:
                done = tuple(table.rows[task.key] for task in tasks if task.key in table.rows)
                raise Unfinished(
                    f"{loss} after {len(done):,} of {counted(len(tasks), 'run')}", Sweep(done, tuple(notes))
                ) from None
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
    policy: Policy,
    pairs: PairsGiven | None,
    named: dict[str, Any],
    demands: bool,
    random_pairs: object,
    pair_ends: Sequence[str] | None,
    seeds: list[int],
    notes: list[str],
) -> dict[tuple[str, int], Pairs]:
    """By name and seed."""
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
                way = {
                    "pairs": given,
                    "demands": is_demands,
                    "random_pairs": count,
                    "pair_ends": ends,
                    "seed": seed,
                }
                chosen = choose_pairs(policy.network, way, policy.nodes, notes)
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
        settings = method_settings(method, 0, **taken)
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

"""The function `assess`."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pathproof.engine.solver.solving import Solving
from pathproof.formats.tables.frames import Frame
from pathproof.model.network import Network
from pathproof.model.proof_door import certified
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.posing.pairs import MOST_PAIRS_IN_ARRAYS, PairsGiven
from pathproof.posing.question import Question, pose
from pathproof.posing.weights import pose_weights
from pathproof.questions.traffic import MOST_PAIRS_WITH_ROUTES
from pathproof.studies.assess.baseline import (
    compare,
    in_line_with,
    open_baseline,
)
from pathproof.studies.assess.command import command_for
from pathproof.studies.assess.every_pair import survey_every_pair
from pathproof.studies.assess.options import COMMAND
from pathproof.studies.assess.result import Assessment
from pathproof.studies.assess.run import Run
from pathproof.studies.assess.schedule import Schedule
from pathproof.studies.tasks.pool import Pool
from pathproof.studies.tasks.pool_choice import pool_opener
from pathproof.studies.tasks.threads import ThreadPool
from pathproof.support import checks
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath

_MOST_FAILURES = 20


def assess(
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
    length: Given | None = None,
    loss: Given | None = None,
    routing: Given | None = None,
    down: str | Iterable[object] | None = None,
    down_link: Iterable[Sequence[object]] | None = None,
    remove: str | Sequence[str] = "nodes",
    group: str | Sequence[str] | None = None,
    cost: Given | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    require: int | None = None,
    up_to: int | None = None,
    weight: Given | None = None,
    baseline: Assessment | FilePath | None = None,
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Assessment:
    """The fewest failures that break each pair, the cut that breaks them all, and the most sensitive links.

    Pairs, limits and what fails are as in `cut`. Each pair's failures are counted; `cost` prices
    the cut of all pairs, and says what cannot fail. `passed` in the answer says whether it takes
    `require` failures to break any pair. `time_limit` is for the whole. The solves take one local
    core each, or go to the Dask `scheduler`. `progress` is called with the counts of finished solves
    and of all that are planned.

    With `up_to`, every pair is decided for up to that many failures, and gets its `worst` lengths. The cut
    of all pairs and its curve are then not computed. `weight` is the traffic by which the report ranks
    failures and pairs; without it, the pairs' volumes count if they have any.

    A `baseline` is an earlier assessment or its file. Its pairs keep the limits that they had there, and the
    answer's `baseline` lists those that got worse or better.

    Examples:
        >>> ring = Network("abcd", [0, 1, 2, 3], [1, 2, 3, 0], link_attributes={"ms": [1, 1, 5, 5]})
        >>> pair = assess(ring, [("a", "c")], length="ms", threshold=4).pairs[0]
        >>> pair.headroom, pair.failures, pair.nodes, pair.to_disconnect
        (2.0, 1, ('b',), 2)
    """
    asked, notes = locals().copy(), list[str]()
    solving = Solving(asked)
    open_pool = pool_opener(scheduler, threads, solving.clock)
    require = None if require is None else checks.whole("require", require, least=1, most=10**9)
    up_to = None if up_to is None else checks.whole("up-to", up_to, least=1, most=_MOST_FAILURES)
    clock = solving.clock

    def open_survey(ground: object) -> Pool:
        return ThreadPool(ground, solving.threads) if scheduler is None else open_pool(ground)

    with clock.catching_interrupt():
        question = pose(network, asked, notes, most_pairs=MOST_PAIRS_IN_ARRAYS)
        own: dict[str, Any] = {"require": require, "up_to": up_to}
        old = None if baseline is None else open_baseline(baseline, question.query | own, notes)
        question = in_line_with(old, question, asked, notes) if old else question
        own["weight"] = _saved_weight(question, asked, notes)
        query = COMMAND.query(question.query | solving.query | own)
        if up_to or len(question.pairs) > MOST_PAIRS_WITH_ROUTES:
            found = survey_every_pair(question, solving, open_survey, query, notes)
        else:
            run = Run(question, solving, notes)
            run.survey(open_survey, require)
            with open_pool(run.study) as pool:
                found = run.assess(Schedule(pool, clock, solving.time_limit, solving.report), query)
    if old:
        since = compare(old, found, notes)
        found = replace(found, baseline=since, notes=tuple(notes))
    command = command_for(network, asked, query, assess.__kwdefaults__ or {})
    return certified(replace(found, command=command, seconds=clock.seconds), network, asked)


def _saved_weight(question: Question, asked: Mapping[str, Any], notes: list[str]) -> object:
    if asked["weight"] is not None:
        return pose_weights(question, asked, notes)[1]
    is_table = isinstance(asked["pairs"], str | os.PathLike) and Path(asked["pairs"]).is_file()
    if asked["demands"] or is_table or isinstance(asked["pairs"], Frame):
        # Volumes that nobody asked for are used only if all of them are sound.
        with suppress(InputError):
            saved = pose_weights(question, {**asked, "weight": "volume"}, [])[1]
            return saved if isinstance(saved, list) else None
    return None

"""Answering `assess`."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pathproof.engine.parallel.pool_choice import pool_opener
from pathproof.formats.tables.frames import Frame
from pathproof.model.assumptions import refuse_stray_rides
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.posing.solving import Solving, counting
from pathproof.posing.weights import pose_weights
from pathproof.questions.assess.baseline import (
    compare,
    in_line_with,
    open_baseline,
)
from pathproof.questions.assess.command import command_for
from pathproof.questions.assess.congestion import passes_with_load
from pathproof.questions.assess.every_pair import survey_every_pair
from pathproof.questions.assess.question import AssessQuestion
from pathproof.questions.assess.result import Assessment
from pathproof.questions.assess.run import AssessRun
from pathproof.questions.assess.schedule import Schedule
from pathproof.questions.with_load import load_query, with_load
from pathproof.simulation.by_target import kernel_pool_opener
from pathproof.simulation.routes import MOST_PAIRS_WITH_ROUTES
from pathproof.support import checks
from pathproof.support.errors import InputError

_MOST_FAILURES = 20


def solve(network: Network, asked: AssessQuestion) -> Assessment:
    notes: list[str] = []
    solving = Solving(asked.effort)
    solving.report = counting(asked.effort.progress)
    clock, open_survey = solving.clock, kernel_pool_opener(solving)
    open_pool = open_survey if asked.effort.scheduler else pool_opener(None, asked.effort.threads)
    require = None if asked.require is None else checks.whole("require", asked.require, least=1, most=10**9)
    up_to = None if asked.up_to is None else checks.whole("up-to", asked.up_to, least=1, most=_MOST_FAILURES)
    if require is not None or asked.baseline is not None:
        refuse_stray_rides(network.notes)
    with clock.catching_interrupt():
        posed, load = with_load(network, asked, solving, notes, up_to)
        question = pose(network, posed, notes)
        own: dict[str, Any] = {"require": require, "up_to": up_to, **load_query(load)}
        old = None if asked.baseline is None else open_baseline(asked.baseline, question.query | own, notes)
        question = in_line_with(old, question, notes) if old else question
        own["weight"] = _saved_weight(question, asked.pairs, notes)
        query = question.asked.query(question.query | solving.query | own)
        if up_to or question.is_domain or len(question.pairs) > MOST_PAIRS_WITH_ROUTES:
            found = survey_every_pair(question, solving, open_survey, query, notes)
        else:
            run = AssessRun(question, solving, notes)
            run.survey(open_survey, require)
            with open_pool(run.study) as pool:
                found = run.assess(Schedule(pool, clock, solving.report), query)
    found = replace(found, utilization=load)
    found = replace(found, passed=passes_with_load(found))
    if old:
        since = compare(old, found, notes)
        found = replace(found, baseline=since, notes=tuple(notes))
    command = command_for(network, asked, query)
    return replace(found, command=command, seconds=clock.seconds)


def _saved_weight(question: PosedQuestion, asked: parts.Pairs, notes: list[str]) -> object:
    if asked.weight is not None:
        return pose_weights(question, asked, notes)[1]
    is_table = isinstance(asked.pairs, str | os.PathLike) and Path(asked.pairs).is_file()
    if asked.demands or is_table or isinstance(asked.pairs, Frame):
        # Volumes that nobody asked for are used only if all of them are sound.
        with suppress(InputError):
            saved = pose_weights(question, replace(asked, weight="volume"), [])[1]
            return saved if isinstance(saved, list) else None
    return None

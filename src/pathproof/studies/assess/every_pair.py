"""An assessment that is a survey alone: `--up-to`, or too many pairs for a solve each."""

from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

from pathproof.engine.solver.solving import Solving
from pathproof.engine.solver.workers import Workers
from pathproof.model.result import names_of, provenance
from pathproof.posing.question import Question
from pathproof.questions.traffic import MOST_PAIRS_WITH_ROUTES, routed_graph
from pathproof.studies.assess.requirement import passes
from pathproof.studies.assess.result import Assessment
from pathproof.studies.assess.summing_up import axis_of, note_untouchable, overall
from pathproof.studies.assess.survey import Survey
from pathproof.studies.assess.tabulating import tabulate, weakest_first
from pathproof.studies.tasks.pool import Pool
from pathproof.support.arrays import FloatArray, flags_at, where
from pathproof.support.rows import SECONDS_PER_RECORD
from pathproof.support.text import counted

# An answer that is already late lists the routes of this many pairs.
_TRACED_IN_HASTE = 100


def survey_every_pair(
    question: Question,
    solving: Solving,
    open_pool: Callable[[object], Pool],
    query: dict[str, Any],
    notes: list[str],
) -> Assessment:
    clock, network, up_to, total = solving.clock, question.network, query.get("up_to"), len(question.pairs)
    clock.reserve(SECONDS_PER_RECORD * total)
    with Workers(solving.threads) as workers:
        survey = _start(question, workers, lambda: clock.is_overdue)
        question.pairs.note_apart(network, np.isinf(survey.before), notes)
        with open_pool(survey.ground) as pool:
            for depth in range(1, up_to + 1) if up_to else count(1):
                if clock.expired or not (up_to or survey.is_open.any()):
                    break
                earlier = (depth - 1) * total

                def report(done: int, earlier: int = earlier) -> None:
                    solving.report(earlier + done, up_to * total if up_to else earlier + total)

                survey.deepen(pool, depth, clock, report, keeps_worst=up_to is not None)
        is_undecided = (survey.failures < 0) & (survey.depth < up_to) if up_to else survey.is_open
        unfinished = int(np.count_nonzero(survey.depth < up_to if up_to else is_undecided))
        traced = _TRACED_IN_HASTE if unfinished else MOST_PAIRS_WITH_ROUTES
        pairs = tabulate(survey, weakest_first(survey, up_to), up_to, traced, workers)
    untouchable = where((survey.failures < 0) & survey.is_exhausted)
    note_untouchable(question, untouchable, notes)
    if unfinished:
        notes.append(f"{clock.reason} before the study of {counted(unfinished, 'pair')} was finished")
    if up_to is None:
        notes.append("with so many pairs, the cut of them all, its curve and the slow-downs are not computed")
    status, value, bound = overall(pairs)
    witnesses = survey.witnesses().items
    nodes, links = question.failures.fallen(where(flags_at(witnesses, len(question.failures.cost))))
    is_named = np.zeros(network.node_count, np.bool_)
    for mentioned in (
        question.pairs.sources,
        question.pairs.targets,
        nodes,
        network.sources[links],
        network.targets[links],
    ):
        is_named[mentioned] = True
    return Assessment(
        status=status,
        value=value,
        bound=bound,
        names=names_of(network, where(is_named)),
        pairs=pairs.settled(),
        unbreakable_count=0 if up_to else len(untouchable),
        cut=None,
        curve_axis=axis_of(question)[0],
        curve=(),
        classical=None,
        slow_down=None,
        sensitive=(),
        require=query["require"],
        passed=passes(query["require"], value, bound),
        command=None,
        finished_up_to=max(0, int(survey.depth.min())) if up_to else None,
        undecided_count=int(np.count_nonzero(is_undecided)),
        **provenance(network, query, notes, 0),
    )


def _start(question: Question, workers: Workers, must_stop: Callable[[], bool]) -> Survey:
    def measure(each: Question) -> FloatArray:
        return routed_graph(each).measure(each.pairs.sources, each.pairs.targets, workers, must_stop)[0]

    if question.intact is None or question.stretch is None:
        before = measure(question)
        return Survey(question, before, question.thresholds(before))
    intact, before = measure(question.intact), measure(question)
    return Survey(question, np.where(np.isnan(intact), np.nan, before), question.intact.thresholds(intact))

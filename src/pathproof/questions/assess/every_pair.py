"""An assessment that is a survey alone: `--up-to`, or too many pairs for a solve each."""

from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

from pathproof.engine.parallel.pool import Pool
from pathproof.engine.parallel.workers import Workers
from pathproof.model.result import names_of, provenance
from pathproof.posing.posed import PosedQuestion
from pathproof.posing.solving import Solving
from pathproof.questions.assess.requirement import passes
from pathproof.questions.assess.result import Assessment
from pathproof.questions.assess.summing_up import axis_of, note_untouchable, overall
from pathproof.questions.assess.survey import Survey
from pathproof.questions.assess.tabulating import Tabulation
from pathproof.simulation.pairs import measure_intact
from pathproof.simulation.routes import MOST_PAIRS_WITH_ROUTES
from pathproof.simulation.tracing import ALWAYS_TRACED, Tracer
from pathproof.support.arrays import flags_at, where
from pathproof.support.keeping_back import seconds_to_finish
from pathproof.support.text import counted


def survey_every_pair(
    question: PosedQuestion,
    solving: Solving,
    open_pool: Callable[[object], Pool],
    query: dict[str, Any],
    notes: list[str],
) -> Assessment:
    clock, network, up_to, total = solving.clock, question.network, query.get("up_to"), len(question.pairs)
    clock.reserve(seconds_to_finish(total))
    with Workers(solving.threads) as workers:
        survey = Survey(question, measure_intact(question, workers, clock, is_exact=True))
        question.pairs.note_apart(network, np.isinf(survey.before), notes)
        with open_pool(survey.model) as pool:
            for depth in range(1, up_to + 1) if up_to else count(1):
                if clock.expired or not (up_to or survey.is_open.any()):
                    break
                earlier = (depth - 1) * total

                def report(done: int, earlier: int = earlier) -> None:
                    solving.report(earlier + done, up_to * total if up_to else earlier + total)

                survey.deepen(pool, depth, clock, report, keeps_worst=up_to is not None)
        is_undecided = (survey.failures < 0) & (survey.depth < up_to) if up_to else survey.is_open
        unfinished = int(np.count_nonzero(survey.depth < up_to if up_to else is_undecided))
        table, tracer = Tabulation(survey, up_to), Tracer(question, workers, lambda: clock.is_overdue)
        order = table.weakest_first()
        pairs = table.rows(
            order, order.first(ALWAYS_TRACED if unfinished else MOST_PAIRS_WITH_ROUTES), tracer
        )
        tracer.note(notes)
    untouchable = where((survey.failures < 0) & survey.is_exhausted)
    note_untouchable(question, untouchable, notes)
    if unfinished:
        notes.append(f"{clock.reason} before the study of {counted(unfinished, 'pair')} was finished")
    if up_to is None:
        why = "across areas or levels" if question.is_domain else "with so many pairs"
        notes.append(f"{why}, the cut of them all, its curve and the slow-downs are not computed")
    status, value, bound = overall(pairs)
    witnesses = survey.scenarios().items
    nodes, links = question.failures.fallen(where(flags_at(witnesses, len(question.failures.cost))))
    is_named = np.full(network.node_count, question.is_domain)  # where any may drop a pair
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

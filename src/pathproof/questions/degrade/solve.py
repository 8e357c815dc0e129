"""Answering `degrade`."""

import numpy as np

from pathproof.model.network import Network
from pathproof.posing.solving import Solving
from pathproof.questions.degrade.exact import exact
from pathproof.questions.degrade.posed import SLACK_SHARE, Slowing, pose_slowing
from pathproof.questions.degrade.problem import DegradeProblem, EffortIncumbent
from pathproof.questions.degrade.question import DegradeQuestion
from pathproof.questions.degrade.result import DegradeResult
from pathproof.questions.degrade.run import DegradeRun
from pathproof.questions.degrade.threshold import Settings
from pathproof.questions.degrade.threshold import threshold as by_threshold
from pathproof.support import checks
from pathproof.support.errors import InputError

_DECAY = 0.1


def solve(network: Network, asked: DegradeQuestion) -> DegradeResult:
    notes: list[str] = []
    solving = Solving(asked.effort, ("exact", "threshold"))
    method, slack, decay = solving.method, asked.slack, asked.decay
    if method != "threshold" and (slack is not None or decay is not None):
        raise InputError(f"slack and decay belong to the method threshold, not to {method}")
    slack = None if slack is None else checks.number("the slack", slack, least=1e-100)
    decay = None if decay is None else checks.number("the decay", decay, least=0.001, most=0.999)
    question = pose_slowing(network, asked, notes)
    if question.routing and method == "threshold":
        raise InputError(
            "the method threshold is defined only for shortest routes, all of which must reach the limit; "
            "with --routing, use the default method"
        )
    query = asked.query(question.query | solving.query | {"slack": slack, "decay": decay})
    with solving.clock.catching_interrupt():
        run = _run_of(question)(question, solving.threads, solving.clock)
        limits = run.thresholds[run.thresholds > 0]
        if method == "threshold" and slack is not None and slack < 1e-6 * limits.max(initial=0):
            raise InputError("the slack must be at least a millionth of the largest threshold")
        allowance = 0.0 if method == "exact" else slack or SLACK_SHARE * float(np.min(limits, initial=1e100))

        def run_method(problem: DegradeProblem, incumbent: EffortIncumbent) -> None:
            if method == "exact":
                exact(problem, incumbent, solving.seed)
            else:
                by_threshold(problem, incumbent, Settings(allowance, decay or _DECAY, solving.seed))

        solving.run(lambda: run.solve(run_method), run.progress)
        return run.answer(query, allowance, notes)


def _run_of(question: Slowing) -> type[DegradeRun]:
    if question.routing is None:
        return DegradeRun
    from pathproof.questions.degrade.routed_run import RoutedDegradeRun

    return RoutedDegradeRun

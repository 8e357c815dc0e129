"""Answering `route`."""

import warnings
from collections.abc import Iterator
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from pathproof.model.network import Network
from pathproof.posing.policy import policy_of
from pathproof.posing.solving import Solving
from pathproof.questions.route.describing import describe, measure_routes
from pathproof.questions.route.posed import PosedRoute, pose
from pathproof.questions.route.prepared import posed
from pathproof.questions.route.question import RouteQuestion
from pathproof.questions.route.ranking import is_ranked, is_tractable, ranked
from pathproof.questions.route.result import Route, RouteResult
from pathproof.questions.route.run import RouteRun, in_order
from pathproof.support.errors import InputError

if TYPE_CHECKING:
    from pathproof.questions.route.disjoint.run import DisjointRun


def solve(network: Network, asked: RouteQuestion) -> RouteResult:
    notes: list[str] = []
    solving = Solving(asked.effort)
    question = posed(network, asked, notes)
    if question.policy.factors and asked.minimize is None and asked.maximize is None:
        notes.append("routes are ranked by their links; for the most trusted, maximize 'product(confidence)'")
    if asked.disjoint is None and asked.group is not None:
        raise InputError(
            "--group says what the routes of --disjoint groups may not share; give them together"
        )
    # A signal's handler takes longer to set than one plain route to find, and that is all or nothing.
    is_brief = question.k == 1 and asked.disjoint is None and is_ranked(question)
    with nullcontext() if is_brief else solving.clock.catching_interrupt():
        run, query = _start(question, asked, solving, notes)
        run.solve(solving.report)
        return run.answer(asked.query(query | solving.query), notes)


def _start(
    question: PosedRoute, asked: RouteQuestion, solving: Solving, notes: list[str]
) -> tuple["RouteRun | DisjointRun", dict[str, Any]]:
    if asked.disjoint is None:
        return RouteRun(question, solving.clock, solving.seed, solving.threads), question.query
    from pathproof.questions.route.disjoint.risks import pose_risks
    from pathproof.questions.route.disjoint.run import DisjointRun

    risks = pose_risks(question, asked, notes)
    return DisjointRun(risks, solving.clock, solving.seed), question.query | risks.query


def each_route(network: Network, asked: RouteQuestion) -> Iterator[Route]:
    notes: list[str] = []
    question = pose(policy_of(network, asked.policy, notes), asked)
    if not is_tractable(question):
        raise InputError("only a least sum, a greatest product or a weakest link can be iterated; use route")
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return _lazily(question)


def _lazily(question: PosedRoute) -> Iterator[Route]:
    if not question.policy.nodes[[question.source, question.target]].all():
        return
    last = None
    for batch in ranked(question, 1):
        if len(batch):
            values = in_order(measure_routes(question, question.goal, batch), question.sign, last)
            last = values[-1]
            yield from describe(question, batch, values)

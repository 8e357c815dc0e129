"""The solves that an assessment is made of. Each runs on a worker, within the seconds that it is given."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

from pathproof.posing.posed import PosedQuestion
from pathproof.questions.assess.findings import CurvePoint, PairFinding
from pathproof.questions.assess.study import CutStudy, counting_failures, disconnecting
from pathproof.questions.cut.result import CutResult
from pathproof.questions.cut.solve import solve as solve_cut_question
from pathproof.questions.degrade.result import DegradeResult
from pathproof.questions.degrade.solve import solve as solve_degrade
from pathproof.simulation.routes import routes_taken
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints
from pathproof.support.errors import InputError


class Job(ABC):
    """Its outcome has a `status`."""

    @abstractmethod
    def run(self, study: CutStudy, seconds: float | None) -> Any: ...


def run_job(study: CutStudy, item: tuple[Job, float | None]) -> Any:
    return item[0].run(study, item[1])


@dataclass(frozen=True, eq=False)
class OnePair(Job):
    pair: int
    unsolved: PairFinding

    def run(self, study: CutStudy, seconds: float | None) -> PairFinding:
        network, found = study.network, self.unsolved
        question = counting_failures(study.about(ints([self.pair]), spare_ends=True))
        answer = study.solve(question, seconds)
        if found.failures is not None and answer.value != found.failures:
            return found  # the survey did better than the time allowed here
        bound = None if answer.bound is None else max(found.bound or 0, math.ceil(answer.bound))
        if answer.value is None:
            return replace(found, status=answer.status, bound=bound)
        fallen = flags_at(ints([network.find(node) for node in answer.nodes]), network.node_count)
        gone = flags_at(ints([link.index for link in answer.links]), network.link_count)
        routes = routes_taken(question, gone | fallen[network.sources] | fallen[network.targets], study.graph)
        is_proven = bound == answer.value
        # The fewest failures that break the limit are also the fewest that disconnect, if they do.
        disconnects = is_proven and not routes
        return replace(
            found,
            status="optimal" if is_proven else "feasible",
            failures=round(answer.value),
            bound=bound,
            to_disconnect=bound if disconnects else _to_disconnect(study, question, seconds),
            nodes=answer.nodes,
            links=answer.links,
            groups=answer.groups,
            after=answer.pairs[0].after,
            route_after=routes.get(0, ()),
        )


def _to_disconnect(study: CutStudy, question: PosedQuestion, seconds: float | None) -> int | None:
    if question.routing is not None:
        question = disconnecting(question)
    if question.routing is not None or not question.failures.is_simple:
        answer = study.solve(disconnecting(question), seconds)
        return round(answer.value or 0) if answer.status == "optimal" else None
    try:
        value = study.solve(question, seconds, "mincut").value
    except InputError:
        return None
    return None if value is None else round(value)


@dataclass(frozen=True, eq=False)
class AllPairs(Job):
    """An ordinary answer of `cut`, which can be verified and asked again."""

    pairs: IntArray

    def run(self, study: CutStudy, seconds: float | None) -> CutResult:
        listed = study.about(self.pairs, spare_ends=False).pairs.as_query(study.network)

        def ask(allow_endpoints: bool) -> CutResult:
            asked = study.asked.but(pairs=listed, allow_endpoints=allow_endpoints, time_limit=seconds)
            return solve_cut_question(study.network, asked)

        answer = ask(False)
        return (
            ask(True) if answer.status == "infeasible" and study.question.failures.removes_nodes else answer
        )


@dataclass(frozen=True, eq=False)
class AtLimit(Job):
    """Without thresholds, the classical cut."""

    pairs: IntArray
    spare_ends: bool
    limit: float | None = None
    thresholds: FloatArray | None = None

    def run(self, study: CutStudy, seconds: float | None) -> CurvePoint:
        question = study.about(self.pairs, spare_ends=self.spare_ends, thresholds=self.thresholds)
        answer = study.solve(disconnecting(question) if self.limit is None else question, seconds)
        return CurvePoint(self.limit, answer.status, answer.value, answer.bound)


@dataclass(frozen=True, eq=False)
class SlowDown(Job):
    pairs: IntArray

    def run(self, study: CutStudy, seconds: float | None) -> DegradeResult:
        return solve_degrade(study.network, study.for_degrade(self.pairs, seconds))

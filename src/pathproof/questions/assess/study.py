"""What a worker holds for an assessment, and the cuts that it can be asked for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pathproof.engine.search.graph import Graph
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.lengths import Lengths
from pathproof.posing.pair_list import Pairs
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.questions.cut.question import CutQuestion, OfMethods
from pathproof.questions.cut.result import CutResult
from pathproof.questions.cut.solve import METHODS, method_settings, start_run
from pathproof.questions.degrade.question import DegradeQuestion
from pathproof.support.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class CutStudy:
    """`pairs` have their thresholds. Nothing here refers to a file, since workers may not see that."""

    network: Network
    pairs: Pairs
    asked: CutQuestion
    """With the measure, what fails, its cost and the policy, but no pairs and no limit."""
    seed: int

    @classmethod
    def of(cls, question: PosedQuestion, pairs: Pairs, seed: int) -> "CutStudy":
        asked = question.as_checked().posed_as(CutQuestion)
        bare = replace(
            asked, pairs=parts.Pairs(), limit=parts.Limit(), effort=parts.Effort(seed=seed, threads=1)
        )
        return cls(question.network, pairs, bare, seed)

    @cached_property
    def question(self) -> PosedQuestion:
        """About all pairs, with nothing spared for being an end."""
        return pose(self.network, self.asked.but(pairs=self.pairs), [])

    @cached_property
    def graph(self) -> Graph:
        return Graph.of(self.network, self.question.lengths)

    def about(
        self, pairs: IntArray, *, spare_ends: bool, thresholds: FloatArray | None = None
    ) -> PosedQuestion:
        question = self.question
        thresholds = self.pairs.thresholds[pairs] if thresholds is None else thresholds
        chosen = Pairs(self.pairs.sources[pairs], self.pairs.targets[pairs], thresholds)
        cost = question.failures.cost.copy()
        if spare_ends and question.failures.removes_nodes:
            ends = np.concatenate([chosen.sources, chosen.targets])
            cost[question.failures.of_place.take(ends).items] = np.inf
        return replace(question, pairs=chosen, failures=replace(question.failures, cost=cost))

    def for_degrade(self, chosen: IntArray, seconds: float | None) -> DegradeQuestion:
        """About these pairs. A loss is slowed as the logarithm that adds up along a route."""
        question, asked = self.about(chosen, spare_ends=False), self.asked
        pairs, lengths, length = question.pairs, question.lengths, asked.measure.length
        if lengths.unit == "loss":
            pairs = replace(pairs, thresholds=-np.log1p(-pairs.thresholds))
            both = np.isfinite(lengths.forward), np.isfinite(lengths.backward)
            if not self.network.directed and np.any(
                both[0] & both[1] & (lengths.forward != lengths.backward)
            ):
                length = f"-log(1 - ({asked.measure.loss!s}))"
            else:
                length = np.minimum(np.minimum(lengths.forward, lengths.backward), 1e3)
        group = asked.may_fail.group if asked.outages.down else None
        return asked.posed_as(
            DegradeQuestion,
            pairs=pairs.as_query(self.network),
            length=length,
            group=group,
            time_limit=seconds,
        )

    def solve(self, question: PosedQuestion, seconds: float | None, method: str = "exact") -> CutResult:
        graph = self.graph if question.lengths is self.question.lengths else None
        return solve_cut(question, seconds, method, self.seed, graph)


def solve_cut(
    question: PosedQuestion,
    seconds: float | None,
    method: str = "exact",
    seed: int = 0,
    graph: Graph | None = None,
) -> CutResult:
    """The answer has no query: it is only read, never stored."""
    clock = Clock(seconds)
    run = start_run(question, method_settings(method, seed, OfMethods()), 1, clock, graph)
    clock.supervise(lambda: run.solve(METHODS[method]), lambda: None)
    return run.answer({"method": method}, [])


def counting_failures(question: PosedQuestion) -> PosedQuestion:
    cost = np.where(np.isfinite(question.failures.cost), 1.0, np.inf)
    return replace(question, failures=replace(question.failures, cost=cost))


def disconnecting(question: PosedQuestion) -> PosedQuestion:
    """With every route within the limit, a cut is a classical one."""
    usable, routing = question.routing or question.lengths, question.routing
    steps = [np.where(np.isfinite(way), 1.0, np.inf) for way in (usable.forward, usable.backward)]
    limits = np.full(len(question.pairs), float(question.network.node_count))
    return replace(
        question,
        lengths=Lengths(steps[0], steps[1], "length", {}),
        # Only the solver for routings knows of nodes that carry no transit.
        routing=None if routing is None or routing.carries_transit.all() else routing,
        pairs=replace(question.pairs, thresholds=limits),
    )

"""Goals that pay once for each label: `distinct`, and confidence under shared risks."""

import math

import numpy as np

from pathproof.engine.pay_once import problem as labelled
from pathproof.engine.pay_once.best_first import BestFirst
from pathproof.engine.pay_once.heuristics import improve
from pathproof.engine.solver.clock import Clock
from pathproof.posing.measures.side_constraints import doubts
from pathproof.questions.route.incumbent import RouteIncumbent
from pathproof.questions.route.posed import PosedRoute
from pathproof.support.arrays import IntArray, ints

_ROUNDS = 8
# With limits or several routes to find, this only gives the integer program a start and a bound.
_WORK_IF_NOT_FINAL = 200_000_000


def pays_once(question: PosedRoute) -> bool:
    goal = question.goal
    if (
        question.source == question.target
        or goal.labels is None
        or question.sign != (-1 if goal.combiner == "product" else 1)
    ):
        return False
    return all(
        column is None or column.min(initial=0) >= 0 for column in (goal.nodes, goal.ways, goal.labels.weight)
    )


def find_least_labelled(question: PosedRoute, incumbent: RouteIncumbent, clock: Clock, seed: int) -> None:
    """Find the best route regardless of limits. If it is within them, it is the first of the answer."""
    goal, is_product = question.goal, question.goal.combiner == "product"
    total = goal
    if is_product:
        factors = goal.values(
            ints(np.arange(question.network.node_count)), ints(np.arange(len(question.usable)))
        )
        total = doubts(goal, of_zero=1 - np.log(factors[factors > 0]).sum())
    assert total.labels is not None
    ends = ints([question.source, question.target])
    problem = labelled.LabelProblem(
        question.ways, question.usable, ends, total.labels, total.by_step(question.ways.head)
    )

    class Publishing(labelled.TreeIncumbent):
        def offer(self, ways: IntArray) -> bool:
            incumbent.offer(question.trip(ways))
            return super().offer(ways)

        def prove(self, bound: float) -> None:
            super().prove(bound)
            least = self.bound + total.at(question.source)
            incumbent.raise_bound(-math.exp(-least) if is_product else least)

    best = Publishing(problem)
    improve(problem, best, _ROUNDS, seed, clock)
    BestFirst(problem, best, clock).run(
        math.inf if question.k == 1 and not question.rows else _WORK_IF_NOT_FINAL
    )
    if best.proven and best.best and incumbent.offer(trip := question.trip(best.solution)):
        incumbent.settle([trip])

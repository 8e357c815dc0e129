"""A bound for the methods that have none of their own."""

from pathproof.engine.covering.greedy import greedy_packing
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.problem import CutProblem
from pathproof.questions.cut.repair import ROUTES_PER_PAIR


def offer_quick_bound(problem: CutProblem, incumbent: CutIncumbent) -> None:
    """Pack one round of disjoint routes."""
    routes = problem.surviving(problem.cost == 0, ROUTES_PER_PAIR)
    rows = problem.elements.of(routes)
    incumbent.offer_packing(routes, rows, greedy_packing(rows, problem.cost))

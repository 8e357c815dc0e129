"""A bound for the methods that have none of their own."""

from pathproof.covering.greedy import greedy_packing
from pathproof.cuts.problem import Problem
from pathproof.cuts.repair import ROUTES_PER_PAIR
from pathproof.cuts.standing import Standing


def offer_quick_bound(problem: Problem, standing: Standing) -> None:
    """Pack one round of disjoint routes."""
    routes = problem.surviving(problem.cost == 0, ROUTES_PER_PAIR)
    rows = problem.elements.of(routes)
    standing.offer_packing(routes, rows, greedy_packing(rows, problem.cost))

"""The methods of Kuhnle and others that start by listing every short route: GEN, FEN and OPT."""

from pathproof.engine.covering.cheapest import CoverSolver
from pathproof.engine.covering.greedy import greedy_cover, greedy_packing, without_redundant
from pathproof.engine.covering.linear import Relaxation
from pathproof.engine.search.short_routes import Routes
from pathproof.engine.sets import Sets
from pathproof.engine.solver.highs import NUMERICAL_TROUBLE
from pathproof.questions.cut.incumbent import CutIncumbent
from pathproof.questions.cut.problem import CutProblem
from pathproof.support.arrays import where
from pathproof.support.errors import InputError

# Long routes count against the same allowance of memory as many routes.
_LINKS_PER_ROUTE = 50
_LEAST_LINKS = 1_000_000
_LP_TOLERANCE = 1e-6


def gen(problem: CutProblem, incumbent: CutIncumbent) -> None:
    """Remove the element that breaks the most routes for its cost, until none is left."""
    _, rows = _list_routes(problem, incumbent)
    incumbent.offer(greedy_cover(rows, problem.cost))


def fen(problem: CutProblem, incumbent: CutIncumbent) -> None:
    """Solve the linear program, and remove each element whose share is at least 1 / f.

    With f the most elements on any route, every route has such an element.
    """
    routes, rows = _list_routes(problem, incumbent)
    greedy = greedy_cover(rows, problem.cost)
    if not len(rows) or not problem.cost[greedy].any():
        incumbent.offer(greedy)
        return
    most = int(rows.sizes.max())
    # Rounding pays at most f times the optimum, so an element dearer than that is never rounded up.
    relaxation = Relaxation(
        problem.cost, 2 * most * problem.cost[greedy].sum(), problem.clock, problem.settings.seed
    )
    relaxation.add(rows)
    fractional = relaxation.solve()
    incumbent.offer_packing(routes, rows, fractional.weights)
    if fractional.values is not None:
        removed = fractional.values >= (1 - _LP_TOLERANCE) / most
        if not rows.hits(removed).all():
            problem.clock.give_up(NUMERICAL_TROUBLE)
        incumbent.offer(where(removed))


def opt(problem: CutProblem, incumbent: CutIncumbent) -> None:
    """Solve the integer program."""
    _, rows = _list_routes(problem, incumbent)
    incumbent.offer(without_redundant(rows, greedy_cover(rows, problem.cost), problem.cost))
    if not incumbent.proven:
        solver = CoverSolver(problem.costs, problem.clock, problem.settings.seed, problem.workers.threads)
        cover = solver.solve(rows, incumbent.solution, incumbent.offer_solver_bound)
        incumbent.offer(without_redundant(rows, cover.columns, problem.cost))


def _list_routes(problem: CutProblem, incumbent: CutIncumbent) -> tuple[Routes, Sets]:
    most = problem.settings.max_routes
    most_links = min(max(most * _LINKS_PER_ROUTE, _LEAST_LINKS), 10**9)
    routes = problem.search.all(problem.pairs, most, most_links)
    if routes is None:
        raise InputError(
            f"this method lists every short route, and there are more than {most:,} (or they have over "
            f"{most_links:,} links in all); use the default method, which lists none, or raise --max-routes"
        )
    rows = problem.elements.of(routes)
    incumbent.offer_packing(routes, rows, greedy_packing(rows, problem.cost))
    return routes, rows

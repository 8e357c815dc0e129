"""The default method: a good answer at once, and then whichever proof suits the network."""

import math

import numpy as np

from pathproof.engine.pay_once.best_first import BestFirst
from pathproof.engine.pay_once.heuristics import improve, plain_tree
from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.pay_once.reduction import quick_bound, unavoidable, useful_ways
from pathproof.engine.solver.clock import Clock
from pathproof.questions.seclude.treewidth import BagProgram
from pathproof.support.arrays import ints

_FIRST_ROUNDS, _LATER_ROUNDS = 3, 40
_SEARCH_WORK = 200_000_000
_BAG_WIDTH, _DECOMPOSITION_WORK = 9, 30_000_000
# Above this many ways a route is left to the search, and a decomposition is not tried.
_MANY_WAYS = 40_000
_MOST_REDUCTION_WORK = 20_000_000


def exact(problem: LabelProblem, incumbent: TreeIncumbent, clock: Clock, seed: int) -> None:
    is_small = np.count_nonzero(problem.usable) <= _MANY_WAYS
    improve(problem, incumbent, _FIRST_ROUNDS, seed, clock)
    if len(problem.terminals) == 2:
        BestFirst(problem, incumbent, clock).run(_SEARCH_WORK if is_small else math.inf)
    if is_small and not incumbent.proven:
        bags = BagProgram(problem, clock)
        if bags.decompose(_BAG_WIDTH):
            bags.solve(incumbent, _DECOMPOSITION_WORK)
    if not incumbent.proven:
        incumbent.prove(quick_bound(problem))
        improve(problem, incumbent, _LATER_ROUNDS, seed, clock)
    if not incumbent.proven:
        _by_integer_program(problem, incumbent, clock, seed)


def _by_integer_program(problem: LabelProblem, incumbent: TreeIncumbent, clock: Clock, seed: int) -> None:
    """First pay for what no solution avoids, and drop the nodes that would cost too much beside that."""
    from pathproof.questions.seclude.program import TreeProgram  # HiGHS is slow to load, and seldom needed

    usable, certain, best = problem.usable, ints([]), incumbent.solution
    while True:
        paid = problem.touched(certain)
        gap = incumbent.cutoff - math.fsum(problem.labels.weight[paid])
        narrower = useful_ways(problem, usable & (problem.marginal(problem.unpaid(paid)) < gap))
        if plain_tree(problem, narrower) is None:
            incumbent.prove(math.inf)
            return
        is_same, usable = np.array_equal(narrower, usable), narrower
        if is_same or len(best) * len(usable) > _MOST_REDUCTION_WORK:
            break
        certain = unavoidable(problem, usable, best)
        clock.stop_if_expired()
    TreeProgram(problem, incumbent, usable, paid, clock, seed).solve()

"""DegCost, of Chechik and others: count each node's listeners as if no two nodes shared any."""

import numpy as np

from pathproof.engine.pay_once.heuristics import connect, plain_tree
from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.pay_once.reduction import quick_bound
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints
from pathproof.support.errors import InputError


def degcost(problem: LabelProblem, incumbent: TreeIncumbent, clock: Clock, _seed: int) -> None:
    weight = problem.labels.weight
    degree = np.maximum(problem.labels.on_nodes.totals(weight) - weight, 0)
    if len(problem.terminals) <= 2:
        tree = connect(
            problem, np.where(problem.usable, degree[problem.ways.head], np.inf), problem.terminals
        )
    elif np.array_equal(problem.usable[::2], problem.usable[1::2]):
        on_tree = flags_at(_klein_ravi(problem, degree, clock), len(degree))
        tree = plain_tree(problem, problem.usable & on_tree[problem.ways.head])
    else:
        raise InputError(
            "the method degcost builds trees only where links are two-way; use the default method"
        )
    assert tree is not None
    incumbent.offer(tree)
    incumbent.prove(quick_bound(problem))


def _klein_ravi(problem: LabelProblem, degree: FloatArray, clock: Clock) -> IntArray:
    """Join the pieces by the spider with the least cost for each piece that it joins, until one is left."""
    ways, cost = problem.ways, degree.copy()
    pieces = [ints([terminal]) for terminal in problem.terminals]
    cost[problem.terminals] = 0
    while len(pieces) > 1:
        clock.stop_if_expired()
        steps = np.where(problem.usable, cost[ways.head], np.inf)
        trees = [ways.tree_to(steps, int(piece[0])) for piece in pieces]
        legs = np.array([tree.distances() for tree in trees])
        quotients = (cost + np.cumsum(np.sort(legs, axis=0), axis=0))[1:] / np.arange(2, len(pieces) + 1)[
            :, None
        ]
        more, centre = divmod(int(np.argmin(quotients)), len(cost))
        joined = np.argsort(legs[:, centre], kind="stable")[: more + 2].tolist()
        spider = np.concatenate(
            [ints([centre]), *(ways.head[trees[piece].route_from(centre)] for piece in joined)]
        )
        is_met = [bool(np.isin(piece, spider).any()) for piece in pieces]
        merged = np.unique(
            np.concatenate([spider, *(piece for piece, met in zip(pieces, is_met, strict=True) if met)])
        )
        pieces = [merged, *(piece for piece, met in zip(pieces, is_met, strict=True) if not met)]
        cost[merged] = 0
    return pieces[0]

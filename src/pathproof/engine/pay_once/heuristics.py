"""Good routes and trees soon: join the terminals by what is still unpaid, and rejoin parts of the best."""

import numpy as np

from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, ints

_NOISE = 0.3


def connect(problem: LabelProblem, weight: FloatArray, terminals: IntArray) -> IntArray | None:
    """Join each terminal in turn by its lightest route from the tree. None if one is out of reach."""
    ways, on_tree = problem.ways, flags_at(problem.terminals[:1], problem.ways.node_count)
    taken = [ints([])]
    for terminal in terminals.tolist():
        if on_tree[terminal]:
            continue
        steps = np.where(on_tree[ways.head], np.inf, weight)
        steps[np.concatenate(taken)] = 0
        route = ways.tree_to(steps, terminal).route_from(problem.root)
        if not len(route):
            return None
        taken.append(route[~on_tree[ways.head[route]]])
        on_tree[ways.head[route]] = True
    return np.concatenate(taken)


def plain_tree(problem: LabelProblem, usable: BoolArray) -> IntArray | None:
    """By fewest links: the shortest route, or the usual greedy Steiner tree."""
    return connect(problem, np.where(usable, 1.0, np.inf), problem.terminals)


def tidied(problem: LabelProblem, ways: IntArray) -> IntArray:
    """A tree with few links that touches no other labels than these ways, which must join the terminals."""
    is_free = problem.label_cost(problem.unpaid(problem.touched(ways))) == 0
    tree = connect(problem, np.where(is_free & problem.usable, problem.step_cost, np.inf), problem.terminals)
    assert tree is not None
    return tree


def improve(problem: LabelProblem, incumbent: TreeIncumbent, rounds: int, seed: int, clock: Clock) -> None:
    """Keep a random part of the best tree as paid for, and join the terminals anew at what is left."""
    chance = np.random.default_rng(seed)
    for turn in range(rounds):
        if incumbent.proven:
            return
        kept, noise = ints([]), 1.0
        if turn and incumbent.best:
            ways = incumbent.solution
            begin, end = np.sort(chance.integers(len(ways) + 1, size=2))
            kept = ways[begin:end] if turn % 2 else np.concatenate([ways[:begin], ways[end:]])
            noise = _NOISE * (turn > 2)
        steps = problem.marginal(problem.unpaid(problem.touched(kept)))
        if turn:
            steps = steps * (1 + noise * chance.random(len(steps)))
        order = chance.permutation(problem.terminals[1:])
        tree = connect(problem, np.where(problem.usable, steps, np.inf), order)
        if tree is not None and incumbent.offer(tree):
            incumbent.offer(tidied(problem, tree))
        clock.stop_if_expired()

"""The best route under limits on totals that only grow: the resource-constrained shortest path problem."""

import math

import numpy as np

from pathproof.engine.kernels.paths.resource_search import ResourceSearch
from pathproof.engine.solver.clock import Clock
from pathproof.questions.route.incumbent import RouteIncumbent
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.ranking import is_tractable
from pathproof.support.arrays import FloatArray, floats

# On a larger network, measuring every total at every node costs more than ranking a few routes does.
_MOST_ENTRIES = 2_000_000


def search_labels(question: PosedRoute, incumbent: RouteIncumbent, most_labels: int, clock: Clock) -> bool:
    """Returns whether it settled the question. It leaves to others the explaining of a policy that bars
    all."""
    goal, rows, ways, source = question.goal, question.rows, question.ways, question.source
    is_plain = question.k == 1 and not question.walk and source != question.target and goal.combiner == "sum"
    if not (is_plain and is_tractable(question) and all(row.only_grows for row in rows)):
        return False
    if (len(rows) + 1) * len(ways.head) > min(_MOST_ENTRIES, 10 * most_labels):
        return False
    weight = question.once("totals by step", lambda: _totals_by_step(question))
    # A little room is given for rounding, and the route is then checked exactly.
    limits = floats([math.inf, *(row.most * (1 + 1e-13) - row.total.at(source) for row in rows)])
    search = ResourceSearch(ways.leaving, ways.entering, weight, limits)
    found = search.run(source, question.target, most_labels, clock.halt)
    if found is not None and incumbent.offer(trip := question.trip(found)):
        incumbent.settle([trip])
    elif search.bound < math.inf:
        incumbent.raise_bound(search.bound + question.sign * goal.at(source))
    else:
        incumbent.is_exhausted = bool(np.isfinite(ways.distances_from(weight[0], source)[question.target]))
    return incumbent.is_complete


def _totals_by_step(question: PosedRoute) -> FloatArray:
    heads = question.ways.head
    cost = np.where(question.usable, question.sign * question.goal.by_step(heads), np.inf)
    return floats([cost, *(row.total.by_step(heads) for row in question.rows)])

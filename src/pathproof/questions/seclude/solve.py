"""Answering `seclude`."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pathproof.engine.pay_once.heuristics import plain_tree
from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.model.result import Status, links_of, names_of, provenance
from pathproof.posing.policy import policy_of
from pathproof.posing.solving import Solving
from pathproof.questions.seclude.degree_cost import degcost
from pathproof.questions.seclude.exact import exact
from pathproof.questions.seclude.posed import PosedTerminals, pose
from pathproof.questions.seclude.question import SecludeQuestion
from pathproof.questions.seclude.result import SecludeResult
from pathproof.questions.seclude.suffix import suffix
from pathproof.questions.seclude.treewidth import treewidth
from pathproof.support.arrays import IntArray, ints, unique
from pathproof.support.errors import InputError
from pathproof.support.text import first_few, quoted

METHODS: dict[str, Callable[[LabelProblem, TreeIncumbent, Clock, int], None]] = {
    "exact": exact,
    "degcost": degcost,
    "suffix": suffix,
    "treewidth": treewidth,
}


def solve(network: Network, asked: SecludeQuestion) -> SecludeResult:
    notes: list[str] = []
    solving = Solving(asked.effort, METHODS)
    question, clock = (
        pose(policy_of(network, asked.policy, notes), asked.terminals, asked.weight),
        solving.clock,
    )
    method = solving.method
    if method == "suffix" and not (question.is_plain and len(question.terminals) <= 2):
        raise InputError(
            "the method suffix is only for a route on an undirected network, without weights or a policy; "
            "use the default method"
        )
    problem = question.problem()
    incumbent = TreeIncumbent(problem)
    with clock.catching_interrupt():
        reason = _obstacle(question, problem)
        baseline = None if reason else plain_tree(problem, problem.usable)
        if baseline is not None:
            if method == "exact" or len(problem.terminals) == 1:
                incumbent.offer(baseline)
            incumbent.prove(problem.cost(ints([])))
            solve = partial(METHODS[method], problem, incumbent, clock, solving.seed)
            solving.run(lambda: None if incumbent.proven else solve(), incumbent.progress)
        query = asked.query(question.query | solving.query)
        return _answer(question, problem, incumbent, baseline, reason, query, notes, clock)


def _obstacle(question: PosedTerminals, problem: LabelProblem) -> str | None:
    network, terminals = question.policy.network, question.terminals

    def listed(nodes: IntArray) -> str:
        return first_few((quoted(network.name(node)) for node in nodes), len(nodes))

    if len(barred := terminals[~question.policy.nodes[terminals]]):
        return f"the policy bars {listed(barred)}"
    reach = problem.ways.distances_from(np.where(problem.usable, 0.0, np.inf), problem.root)
    if len(apart := terminals[np.isinf(reach[terminals])]):
        allowed = "that the policy allows " if question.policy.conditions else ""
        return f"no route {allowed}leads from {listed(terminals[:1])} to {listed(apart)}"
    return None


def _guarantee(question: PosedTerminals, problem: LabelProblem, method: str) -> str | None:
    if method != "degcost":
        return None if method == "exact" else "optimal if it finishes"
    if not question.is_plain:
        return "none, since the method's ratio needs an undirected network without weights or a policy"
    degree, count = max(1, int(problem.labels.on_nodes.sizes.max()) - 1), len(problem.terminals)
    if count <= 2:
        return f"within {math.sqrt(degree) + 3:.3g} times the optimum"
    return f"its sum of degrees is within {2 * math.log(count):.3g} times the least of any tree"


def _answer(
    question: PosedTerminals,
    problem: LabelProblem,
    incumbent: TreeIncumbent,
    baseline: IntArray | None,
    reason: str | None,
    query: dict[str, Any],
    notes: list[str],
    clock: Clock,
) -> SecludeResult:
    network, is_proven, bound, best = (
        question.policy.network,
        incumbent.proven,
        incumbent.bound,
        incumbent.best,
    )
    value, ways = best or (None, ints([]))
    status: Status = (
        "infeasible"
        if reason
        else "unknown"
        if value is None
        else "optimal"
        if is_proven or bound >= value
        else "feasible"
    )
    nodes, exposed = (problem.nodes_of(ways), problem.touched(ways)) if best else (ways, ways)
    if status == "unknown":
        reason = clock.reason
    elif status == "feasible":
        clock.note_early_stop(notes)
    return SecludeResult(
        status=status,
        value=value,
        bound=None if status == "infeasible" else value if status == "optimal" else bound,
        names=names_of(network, unique(exposed, question.terminals)),
        nodes=tuple(network.node_ids[node] for node in nodes.tolist()),
        links=links_of(network, ways >> 1),
        exposed=tuple(network.node_ids[node] for node in exposed.tolist()),
        baseline=None if baseline is None else problem.cost(baseline),
        guarantee=_guarantee(question, problem, query["method"]) if best else None,
        reason=reason,
        **provenance(network, query, notes, clock.seconds),
    )

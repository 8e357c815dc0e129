"""The least exposed tree as an integer program with connectivity cuts.

The columns are a share for each way, whether each node is on the tree, and whether each label is
paid for. A node's ways in add up to its share, and every set of nodes with a terminal is entered.
"""

import math

import numpy as np

from pathproof.engine.pay_once.heuristics import connect, plain_tree
from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.search.min_cut import MinCuts
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.engine.solver.highs import FINE_GAP, LARGEST_COST, Program
from pathproof.engine.solver.rooted import VIOLATION, RootedShape, add_cuts_in_rounds
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, flags_at, floats, ints, unique, where

_LINEAR_ROUNDS = 200
_NESTED_CUTS = 5
# Among cuts of equal share, this makes one with fewer ways the least.
_CREEP = 1e-6


class TreeProgram:
    def __init__(
        self,
        problem: LabelProblem,
        incumbent: TreeIncumbent,
        usable: BoolArray,
        paid: IntArray,
        clock: Clock,
        seed: int,
    ) -> None:
        """Every solution pays for the labels `paid`."""
        self._problem, self._incumbent, self._usable, self._clock = problem, incumbent, usable, clock
        ways, weight = problem.ways, problem.unpaid(paid)
        self._base = math.fsum(problem.labels.weight[paid])
        self._ways = where(usable & (ways.head != problem.root))
        self._tail, self._head = ways.tail[self._ways], ways.head[self._ways]
        self._nodes = unique(problem.terminals, self._tail, self._head)
        self._cuts = (
            MinCuts(ways.node_count, self._tail, self._head, clock),
            MinCuts(ways.node_count, self._head, self._tail, clock),
        )

        heard_by = problem.labels.on_nodes.take(self._nodes)
        heard_by, labels = heard_by.keeping(weight[heard_by.items] > 0).compacted()
        carriers, cost = _merged(heard_by.transposed(len(labels)), weight[labels])
        self._unit = (cost.max(initial=0) or 1) / LARGEST_COST
        self._program = Program(clock, seed)
        self._program.add_columns(np.concatenate([np.zeros(len(self._nodes)), cost / self._unit]), upper=1)
        self._program.add_columns(np.zeros(len(self._ways)), upper=1)
        self._share = ints(len(self._nodes) + len(cost) + np.arange(len(self._ways)))
        rows = np.arange(len(carriers.items))
        self._program.add_block(
            len(rows), [(rows, len(self._nodes) + carriers.owners, 1), (rows, carriers.items, -1)], 0
        )
        self._add_shape()

    def _add_shape(self) -> None:
        terminals = self._problem.terminals
        tail, head = (ints(np.searchsorted(self._nodes, ends)) for ends in (self._tail, self._head))
        is_terminal = np.isin(self._nodes, terminals)
        self._program.add_block(len(terminals), [(np.arange(len(terminals)), where(is_terminal), 1)], 1)
        shape = RootedShape(self._program, tail, head, self._share, ints(np.arange(len(self._nodes))))
        shape.require_one_arc(head, where(self._nodes != terminals[0]))
        may_branch = is_terminal | (len(terminals) != 2)
        shape.require_one_arc(tail, where(~is_terminal), np.where(may_branch, np.inf, 0))
        shape.join_at_most_once()

    def _round_and_separate(self, values: FloatArray) -> bool:
        if self._incumbent.proven:
            return False
        self._round(values)
        return self._separate(values[self._share])

    def solve(self) -> None:
        incumbent, program = self._incumbent, self._program
        outcome = add_cuts_in_rounds(program, _LINEAR_ROUNDS, self._prove, self._round_and_separate)
        whole = len(self._nodes)
        start = None if incumbent.proven else program.round(outcome.values, whole, FINE_GAP)
        while not incumbent.proven:
            self._clock.stop_if_expired()
            enough = (incumbent.cutoff - self._base) / self._unit + 2 * FINE_GAP
            outcome = program.solve_integer(whole, FINE_GAP, self._prove, start=start, enough=enough)
            start = None
            self._prove(outcome.bound)
            if outcome.values is None:
                continue
            on_tree = flags_at(self._nodes[outcome.values[:whole] > 0.5], self._problem.ways.node_count)
            inside = self._usable & on_tree[self._problem.ways.head] & on_tree[self._problem.ways.tail]
            if (tree := plain_tree(self._problem, inside)) is not None:
                incumbent.offer(tree)
                incumbent.prove(math.inf if outcome.finished else 0)
            else:
                self._round(outcome.values)
                self._separate(floats(inside[self._ways]))

    def _prove(self, bound: float) -> None:
        self._incumbent.prove(max(0, self._base + (bound - FINE_GAP) * self._unit))

    def _round(self, values: FloatArray) -> None:
        problem = self._problem
        share = np.zeros(problem.ways.node_count)
        share[self._nodes] = np.clip(values[: len(self._nodes)], 0, 1)
        steps = problem.marginal(problem.labels.weight) * (1.001 - share[problem.ways.head])
        tree = connect(problem, np.where(self._usable, steps, np.inf), problem.terminals)
        if tree is not None:
            self._incumbent.offer(tree)

    def _separate(self, shares: FloatArray) -> bool:
        """For each terminal that too little reaches, add cuts near it and near the root."""
        root, rows = self._problem.root, {}
        for terminal in self._problem.terminals[1:].tolist():
            capacity = np.maximum(shares, 0) + _CREEP
            for turn in range(2 * _NESTED_CUTS):
                if turn % 2:
                    inside = ~self._cuts[0].source_side(capacity, root, terminal)
                else:
                    inside = self._cuts[1].source_side(capacity, terminal, root)
                entering = where(inside[self._head] & ~inside[self._tail])
                if capacity[entering].sum() - _CREEP * len(entering) > 1 - VIOLATION:
                    break
                rows[entering.tobytes()] = self._share[entering]
                capacity[entering] = 1
                if not len(entering):
                    break
        if rows:
            self._program.add_rows(
                Sets.of_sizes(list(map(len, rows.values())), np.concatenate(list(rows.values()))), 1
            )
        return bool(rows)


def _merged(carriers: Sets, weight: FloatArray) -> tuple[Sets, FloatArray]:
    """Labels with the same carriers become one."""
    first: dict[bytes, int] = {}
    alike = ints([first.setdefault(carriers[label].tobytes(), label) for label in range(len(carriers))])
    kept = ints(list(first.values()))
    return carriers.take(kept), np.bincount(alike, weight, minlength=len(carriers))[kept].astype(np.float64)

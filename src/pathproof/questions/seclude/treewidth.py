"""The dynamic program over a tree decomposition: exact for any weights, directed or not.

Nodes are eliminated in turn. Each one's bag is itself, its later neighbours and the root.
"""

import heapq
import math
from collections import defaultdict
from functools import reduce

import numpy as np

from pathproof.engine.kernels.paths.tree_decomposition import SLOTS, Table, Tables
from pathproof.engine.pay_once.heuristics import plain_tree
from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.pay_once.reduction import useful_ways
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import IntArray, flags_at, ints
from pathproof.support.errors import InputError

MOST_WIDTH = SLOTS - 2
_MOST_KEYS = 8_000_000
# The bits of `Tables.link`, as seen from the first node of a couple.
_IS_HEARD, _HEARS, _WAY_THERE, _WAY_BACK = 1, 2, 4, 8


def treewidth(problem: LabelProblem, incumbent: TreeIncumbent, clock: Clock, _seed: int) -> None:
    program = BagProgram(problem, clock)
    if not program.decompose(MOST_WIDTH):
        raise InputError(
            f"the method treewidth found no tree decomposition of width {MOST_WIDTH} or less; "
            "use the default method"
        )
    if not program.solve(incumbent, math.inf):
        raise InputError(
            f"the method treewidth would need over {_MOST_KEYS:,} rows a table at width {program.width}; "
            "use the default method"
        )


class BagProgram:
    """The labels must be the nodes themselves."""

    def __init__(self, problem: LabelProblem, clock: Clock) -> None:
        usable, weight = useful_ways(problem, problem.usable), problem.labels.weight
        self._problem, self._usable, self._clock = problem, usable, clock
        ways, heard_by = problem.ways, problem.labels.on_nodes
        self._may_carry = flags_at(np.append(ways.head[usable], problem.terminals), ways.node_count)
        self._weight = np.where(flags_at(heard_by.take(problem.terminals).items, len(weight)), 0, weight)
        hearing = self._may_carry[heard_by.owners] & (self._weight[heard_by.items] > 0)
        hearing &= heard_by.owners != heard_by.items
        self._links: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._add_links(heard_by.owners[hearing], heard_by.items[hearing], _IS_HEARD, _HEARS)
        self._add_links(ways.tail[usable], ways.head[usable], _WAY_THERE, _WAY_BACK)
        self._bags: dict[int, set[int]] = {}
        self.width = 0

    def _add_links(self, tails: IntArray, heads: IntArray, there: int, back: int) -> None:
        links = self._links
        for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
            links[tail][head] = links[tail].get(head, 0) | there
            links[head][tail] = links[head].get(tail, 0) | back

    def decompose(self, most_width: int) -> bool:
        """Eliminate the node whose neighbours lack the fewest links among themselves, again and again."""
        root = self._problem.root
        graph = {node: others.keys() - {root} for node, others in self._links.items() if node != root}

        def rank(node: int) -> tuple[float, int, int]:
            others = graph[node]
            if len(others) <= 2 or len(others) > most_width:
                return (0 if len(others) <= 2 else math.inf), len(others), node
            return sum(len(others - graph[other]) - 1 for other in others), len(others), node

        queue = [rank(node) for node in graph]
        heapq.heapify(queue)
        while graph:
            self._clock.check()
            *stale, node = heapq.heappop(queue)
            if node not in graph:
                continue
            if (fresh := rank(int(node)))[:2] > tuple(stale):
                heapq.heappush(queue, fresh)
                continue
            self._bags[fresh[2]] = others = graph.pop(fresh[2])
            self.width = max(self.width, len(others))
            if self.width > most_width:
                return False
            for other in others:
                graph[other] = (graph[other] | others) - {other, fresh[2]}
            for other in others:
                heapq.heappush(queue, rank(other))
        return True

    def solve(self, incumbent: TreeIncumbent, most_work: float) -> bool:
        """Whether it finished. The best tree among the usable ways is then offered, and proven."""
        problem, root = self._problem, self._problem.root
        is_directed = any(
            kinds & (_WAY_THERE | _WAY_BACK) == _WAY_THERE
            for links in self._links.values()
            for kinds in links.values()
        )
        cutoff = incumbent.cutoff - problem.cost(ints([]))
        tables = Tables(is_directed, cutoff, (int(min(most_work, 2**62)), _MOST_KEYS), self._clock.halt)
        turn = {node: place for place, node in enumerate(self._bags)}
        slot = {root: 0}
        for node, others in reversed(self._bags.items()):
            slot[node] = min(set(range(1, SLOTS)) - {slot[other] for other in others})
        is_off = ~flags_at(problem.terminals, len(self._weight))
        choices = list(
            zip(
                (is_off & (self._weight > 0)).tolist(), is_off.tolist(), self._may_carry.tolist(), strict=True
            )
        )

        def with_node(table: Table, node: int) -> Table:
            is_in = table.slots >> 4 * slot[node] & 1
            return table if is_in else tables.introduce(table, slot[node], choices[node])

        waiting: defaultdict[int, list[Table]] = defaultdict(list)
        for node, others in self._bags.items():
            table = with_node(reduce(tables.join, waiting.pop(node, []) or [tables.start()]), node)
            for other, kinds in self._links[node].items():
                if other == root or other in others:
                    table = tables.link(with_node(table, other), slot[node], slot[other], kinds)
            table = tables.forget(table, slot[node], node, self._weight[node])
            waiting[min(others, key=turn.__getitem__, default=root)].append(table)
            if tables.overrun:
                self._clock.check()
                return False
        table = reduce(tables.join, waiting[root], tables.start())
        if tables.overrun:
            self._clock.check()
            return False
        if (nodes := tables.tree_nodes(table)) is not None:
            on_tree = flags_at(np.append(nodes, root), len(self._weight))
            tree = plain_tree(problem, self._usable & on_tree[problem.ways.head])
            assert tree is not None
            incumbent.offer(tree)
        incumbent.prove(math.inf)
        return True

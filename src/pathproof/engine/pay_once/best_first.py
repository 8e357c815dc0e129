"""The best route, by best-first search from both ends and by branching on heavy steps.

A search does well while labels are light. A heavy step far ahead, such as a hub beside the target,
makes it try every cheap route on the near side first. So a search that runs long is split in two:
one branch pays for that step in advance, and the other forbids it.
"""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from pathproof.engine.kernels.paths.label_search import LabelSearch
from pathproof.engine.pay_once.heuristics import connect, tidied
from pathproof.engine.pay_once.problem import LabelProblem, TreeIncumbent
from pathproof.engine.pay_once.reduction import useful_ways
from pathproof.engine.sets import Sets
from pathproof.engine.solver.clock import Clock
from pathproof.support.arrays import BoolArray, FloatArray, IntArray, floats, ints, where

_FIRST_WORK = 300_000
_MOST_BYTES = 400_000_000
# A step is worth branching on if it is this share of the gap, or once a search has run this long.
_HEAVY_SHARE, _PATIENCE = 0.5, 100_000_000
_WORK_PER_WAY = 40
_LEAST_LIFE = 1e-300


@dataclass(frozen=True)
class _Branch:
    paid: IntArray
    """Ways whose labels, and whose heads' labels, are paid in advance."""
    no_nodes: tuple[int, ...] = ()
    no_links: tuple[int, ...] = ()


class BestFirst:
    def __init__(self, problem: LabelProblem, incumbent: TreeIncumbent, clock: Clock) -> None:
        self._problem, self._incumbent, self._clock = problem, incumbent, clock
        self._usable = useful_ways(problem, problem.usable)
        self._serial = itertools.count()
        self._open = [(0.0, next(self._serial), _Branch(ints([])))]
        self._work = 0

    def run(self, most_work: float) -> None:
        """Go on until the best route is proven or this much work has been done in all."""
        incumbent = self._incumbent
        while self._open and not incumbent.proven and self._work < most_work:
            self._clock.stop_if_expired()
            bound, _, branch = heapq.heappop(self._open)
            for child in self._explore(bound, branch):
                heapq.heappush(self._open, child)
            incumbent.prove(self._open[0][0] if self._open else math.inf)

    def _explore(self, bound: float, branch: _Branch) -> list[tuple[float, int, _Branch]]:
        problem, incumbent, ways = self._problem, self._incumbent, self._problem.ways
        paid = problem.touched(branch.paid)
        weight, base = problem.unpaid(paid), math.fsum(problem.labels.weight[paid])
        label_cost = problem.label_cost(weight)
        marginal = problem.step_cost + label_cost
        usable = self._usable & (marginal < incumbent.cutoff - base)
        usable &= ~np.isin(ways.head, branch.no_nodes) & ~np.isin(ways.tail, branch.no_nodes)
        usable.reshape(-1, 2)[list(branch.no_links)] = False
        self._work += _WORK_PER_WAY * len(usable)
        guess = connect(problem, np.where(usable, marginal, np.inf), problem.terminals)
        if guess is None:
            return []
        incumbent.offer(guess)
        candidates = guess if label_cost[guess].any() else where(usable)
        heavy = int(candidates[np.argmax(label_cost[candidates])])
        if not label_cost[heavy]:
            return []  # all is paid for, so the guess is the best here
        is_heavy = label_cost[heavy] > _HEAVY_SHARE * (incumbent.cutoff - base)
        patience = max(10 * _FIRST_WORK, _WORK_PER_WAY * len(usable) / 4) if is_heavy else _PATIENCE
        reached = base + self._search(weight, usable, base, patience)
        if reached >= incumbent.cutoff:
            return []
        paid_for = replace(branch, paid=np.append(branch.paid, ints([heavy])))
        if len(problem.labels.on_links.items):
            forbidden = replace(branch, no_links=(*branch.no_links, heavy >> 1))
        else:
            forbidden = replace(branch, no_nodes=(*branch.no_nodes, int(ways.head[heavy])))
        return [(max(bound, reached), next(self._serial), child) for child in (paid_for, forbidden)]

    def _search(self, weight: FloatArray, usable: BoolArray, base: float, patience: float) -> float:
        """Favour the end that is further on. Returns a bound on what improvements add to the base."""
        problem, incumbent, ways = self._problem, self._incumbent, self._problem.ways
        sets, step_cost = self._shared_labels(weight, usable)
        source, target = problem.terminals.tolist()
        lives = (
            np.full(len(weight), np.inf) if problem.lives is None else np.maximum(problem.lives, _LEAST_LIFE)
        )
        ageing = np.zeros(ways.node_count) if problem.ageing is None else problem.ageing
        private, kept = np.where(usable, step_cost, np.inf), where(usable)
        sides = []
        for start, end, remaining in (
            (source, target, ways.tree_to(private, target).distances()),
            (target, source, ways.distances_from(private, source)),
        ):
            first, head, way = ways.grouped(kept, by_head=start == target)
            arcs = first, head, step_cost[way], ints(ways.node_count + (way >> 1))
            sides.append(
                (LabelSearch(arcs, sets.arrays, (weight, lives), (ageing, remaining), start), end, way)
            )
        spent = 0
        while spent < patience and sum(search.size() for search, _, _ in sides) < _MOST_BYTES:
            self._clock.stop_if_expired()
            sides.sort(key=lambda side: (side[0].work > 3 * spent / 4, -side[0].bound()))
            search, end, way = sides[0]
            before = search.work
            found = search.run(
                end, incumbent.cutoff - base, before + max(_FIRST_WORK // 4, spent // 8), self._clock.halt
            )
            spent += search.work - before
            self._work += search.work - before
            if found is not None:
                incumbent.offer(tidied(problem, way[found]))
            if found is not None or base + search.bound() >= incumbent.cutoff:
                return math.inf
        return max(search.bound() for search, _, _ in sides) * (1 - 1e-13)

    def _shared_labels(self, weight: FloatArray, usable: BoolArray) -> tuple[Sets, FloatArray]:
        """The sets of the nodes and then the links. A label that only one has becomes a step's cost."""
        problem, ways = self._problem, self._problem.ways
        in_use = np.concatenate(
            [np.bincount(ways.head[usable], minlength=ways.node_count) > 0, usable[::2] | usable[1::2]]
        )
        sets = Sets.join([problem.labels.on_nodes, problem.labels.on_links])
        sets = sets.keeping(in_use[sets.owners] & (weight[sets.items] > 0))
        is_shared = np.bincount(sets.items, minlength=len(weight)) > 1
        return sets.keeping(is_shared[sets.items]), floats(problem.marginal(np.where(is_shared, 0, weight)))

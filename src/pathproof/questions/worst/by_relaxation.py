"""The worst scenarios without a routing, where a pair is broken once all its short routes are hit.

With nodes that fail, this is the distance-based critical node problem (Salemi and Buchanan, INFORMS Journal
on Computing, 2022). As there, routes are found only as they are needed. The bound is Lagrangian, and rules
out most elements; the search branches on the rest, among pairs that are merged as they come to look alike.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pathproof.engine.kernels.failures.lagrangian_bound import LoadSpreading
from pathproof.engine.kernels.failures.route_pool import Narrowing, RoutePool
from pathproof.engine.kernels.grouping import group
from pathproof.engine.sets import Sets
from pathproof.questions.worst.problem import Routes, WorstProblem
from pathproof.questions.worst.ranking import Failed, Ranking
from pathproof.support.arrays import FloatArray, IntArray, flags_at, ints, where

_State: TypeAlias = NDArray[np.uint8]
FREE, DOWN, SPARED = 0, 1, 2
_MOST_ENTRIES = 40_000_000
_MOST_ROUNDS, _MOST_ROUTES, _MARKED = 4, 8, 256
_MOST_WAITING = 100
_ROOT_SWEEPS, _SWEEPS, _SOFTNESS = 40, 4, 0.15
# The local search frees a few failures of the worst scenario. Its turns grow rarer while they find nothing.
_BRANCHES_PER_TURN, _FREED, _BRANCHES_PER_TRY = 10, (2, 3, 4), 20


@dataclass(frozen=True)
class _Branch:
    """Some elements are down and some are spared. `pool` may be that of the branch above."""

    state: _State
    pool: RoutePool
    prices: FloatArray
    bound: float


def solve(problem: WorstProblem, ranking: Ranking, seed: int) -> None:
    search = _Search(problem, ranking, seed)
    for k in sorted({1, ranking.k}):
        search.run(k)


def suggest(problem: WorstProblem, seed: int) -> Failed:
    """For a routing: a pair without any short route is broken whichever route it takes."""
    model = replace(problem.model, graph=problem.model.graph.by_length(), is_monotone=True)
    unrouted = replace(problem, model=model)
    ranking = Ranking(1, problem.traffic.weights, unrouted.harm)
    _Search(unrouted, ranking, seed).root()
    return ranking.listed[0][1] if ranking.listed else frozenset()


class _Search:
    def __init__(self, problem: WorstProblem, ranking: Ranking, seed: int) -> None:
        self.problem, self.ranking, self.k = problem, ranking, 1
        self.random = random.Random(seed)
        model, traffic, count = problem.model, problem.traffic, problem.element_count
        self.narrowing, self.spreading = Narrowing(count), LoadSpreading(count, problem.clock.halt)
        self.everyone = ints(np.arange(len(traffic)))
        self.ends = Sets.empty(len(traffic))
        if not model.ends_count:
            parts = [model.of_place.take(end) for end in (traffic.sources, traffic.targets)]
            self.ends = Sets.of_couples(
                np.concatenate([part.owners for part in parts]),
                np.concatenate([part.items for part in parts]),
                len(traffic),
            )
        self.routes = problem.survivors((), self.everyone)
        self.first_size = len(self.routes.elements.items)

    @property
    def enough(self) -> float:
        return self.ranking.enough(self.ranking.floor(self.k))

    def run(self, k: int) -> None:
        self.k = k
        waiting = (roots := self.root()).copy()
        taken, next_turn, fruitless = 0, _BRANCHES_PER_TURN, 0
        while waiting:
            self._prove(max(branch.bound for branch in waiting))
            before = len(waiting)
            self._take_step(waiting)
            if 0 < len(waiting) < min(before, _MOST_WAITING):
                # A dive has ended. The next starts where the bound is highest.
                waiting.append(waiting.pop(max(range(len(waiting)), key=lambda place: waiting[place].bound)))
            if (taken := taken + 1) >= next_turn and k == 1:
                fruitless = 0 if self._search_near_the_worst(roots[0]) else fruitless + 1
                next_turn = taken + fruitless * fruitless // _BRANCHES_PER_TURN
        self._prove(0)

    def _take_step(self, waiting: list[_Branch]) -> None:
        self.problem.clock.stop_if_expired()
        if (branch := waiting.pop()).bound > self.enough:
            waiting += self._split(branch)

    def _search_near_the_worst(self, root: _Branch) -> bool:
        """Returns whether it found a worse scenario. It proves nothing."""
        best, state = self.ranking.best, root.state.copy()
        failed = sorted(self.ranking.listed[0][1]) if self.ranking.listed else []
        state[self.random.sample(failed, max(0, len(failed) - self.random.choice(_FREED)))] = DOWN
        waiting = [replace(root, state=state)]
        for _ in range(_BRANCHES_PER_TRY):
            if waiting:
                self._take_step(waiting)
        return self.ranking.best > best

    def _prove(self, open_bound: float) -> None:
        bound = max(open_bound, self.ranking.floor(self.k))
        self.ranking.prove(bound, of_unlisted=self.k == self.ranking.k)

    def _learn(self, routes: Routes) -> None:
        pairs = np.concatenate([self.routes.pairs, routes.pairs])
        self.routes = Routes(pairs, Sets.join([self.routes.elements, routes.elements]))

    def _left(self, state: _State) -> int:
        return self.problem.budget - int(np.count_nonzero(state == DOWN))

    def _gather(self, state: _State) -> RoutePool:
        of_pair = Sets(*group(self.routes.pairs, len(self.everyone)))
        weights = self.problem.traffic.weights
        return self.narrowing.gather(
            (of_pair, self.routes.elements), weights, self.ends, state, self._left(state)
        )

    def root(self) -> list[_Branch]:
        """Routes that avoid the loaded elements lower the bound, and a better scenario rules more out."""
        problem = self.problem
        state = np.where(problem.model.chance > 0, FREE, SPARED).astype(np.uint8)
        prices, before = np.zeros(problem.element_count), np.inf
        most = min(_MOST_ROUTES, _MOST_ENTRIES // (_MOST_ROUNDS * self.first_size + 1))
        for rounds_left in range(_MOST_ROUNDS if most else 0, -1, -1):
            branch = _Branch(state, self._gather(state), prices, np.inf)
            bound, loads = self._bound(branch, _ROOT_SWEEPS if before < np.inf else 4, -1)
            self._prove(bound)
            if bound > self.enough:
                self._dive(branch, loads)
            state = self._sparing(state, bound, loads)
            if bound <= self.enough:
                return []
            if not rounds_left or before - bound < 0.1 * (bound - self.enough):
                break
            before = bound
            self._learn(
                problem.cheap_routes(self.everyone, *self._prices_of_places(state, prices, loads), most)
            )
        return [replace(branch, state=state, bound=bound)]

    def _prices_of_places(
        self, state: _State, prices: FloatArray, loads: FloatArray
    ) -> tuple[FloatArray, IntArray]:
        of_place, loads = self.problem.model.of_place, np.where(state == FREE, loads, 0)
        level = np.sort(loads)[-min(self.problem.budget, len(loads))] or loads.max() or 1
        own = np.where(state == FREE, prices + 0.1 * np.minimum(loads, 2 * level) / level, 0)
        hottest = np.argsort(-own, kind="stable")[: min(_MARKED, np.count_nonzero(loads > 0.1 * level))]
        members, marks = (
            self.problem.model.graph.members.take(ints(hottest[::-1])),
            np.full(len(of_place), -1, np.int32),
        )
        marks[members.items] = (len(hottest) - 1 - members.owners) % 64
        return of_place.totals(own), marks

    def _bound(self, branch: _Branch, sweeps: int, enough: float) -> tuple[float, FloatArray]:
        loads, left = np.zeros(len(branch.state)), self._left(branch.state)
        bound = self.spreading.spread(branch.pool, left, enough, sweeps, branch.prices, loads, _SOFTNESS)
        return bound, loads

    def _sparing(self, state: _State, bound: float, loads: FloatArray) -> _State:
        """To fail an element is to give up the least of the greatest loads for its own."""
        left = self._left(state)
        least = np.partition(loads, -left)[-left] if left <= len(loads) else 0
        return np.where((state == FREE) & (bound - least + loads <= self.enough), SPARED, state).astype(
            np.uint8
        )

    def _dive(self, branch: _Branch, loads: FloatArray) -> None:
        """Fail the element with the highest price until none is left."""
        state, pool, prices = branch.state.copy(), branch.pool, branch.prices.copy()
        while self._left(state) and loads.any():
            state[self._likeliest(prices, loads)] = DOWN
            pool = self.narrowing.narrow(pool, state, self._left(state))
            if self._left(state):
                _, loads = self._bound(_Branch(state, pool, prices, np.inf), 4, -1)
        if pool.claimed > self.enough:
            self._examine(state, pool)

    @staticmethod
    def _likeliest(prices: FloatArray, loads: FloatArray) -> int:
        return int(np.argmax(np.where(loads > 0, prices + loads / loads.max(), -1)))

    def _examine(self, state: _State, pool: RoutePool) -> bool:
        """Offer what is down. Returns whether the pool overstated it, for want of routes that are now
        known."""
        problem, failed = self.problem, frozenset(where(state == DOWN).tolist())
        claimed = self._claimed(failed)
        standing = problem.survivors(failed, claimed)
        self._learn(standing)
        value = problem.weight_of(claimed[~flags_at(standing.pairs, len(self.everyone))[claimed]])
        self.ranking.learn(failed, value)
        self.ranking.offer(failed, lambda others: problem.weight_of(self._claimed(others)))
        return pool.claimed > self.ranking.enough(value)

    def _claimed(self, failed: Failed) -> IntArray:
        """The pairs that count, and whose known routes are all hit."""
        is_down = flags_at(ints(sorted(failed)), self.problem.element_count)
        is_standing = flags_at(self.routes.pairs[self.routes.elements.hits(is_down) == 0], len(self.everyone))
        return where(~is_standing & self.problem.counts(failed))

    def _split(self, branch: _Branch) -> Iterator[_Branch]:
        state, left = branch.state, self._left(branch.state)
        pool = self.narrowing.narrow(branch.pool, state, left)
        if pool.claimed > self.enough and self._examine(state, pool) and left:
            pool = self._gather(state)
        if not left:
            return
        branch = _Branch(state, pool, np.where(state == FREE, branch.prices, 0), branch.bound)
        bound, loads = self._bound(branch, _SWEEPS, self.enough)
        if bound <= self.enough or not pool.size:
            return
        state = self._sparing(state, bound, loads)
        element = self._likeliest(branch.prices, loads)
        for choice in (SPARED, DOWN):
            (chosen := state.copy())[element] = choice
            yield _Branch(chosen, pool, branch.prices, min(bound, branch.bound))

"""Measuring routes, and looking for better ones, by lists and a heap."""

import heapq
import math
import operator
import statistics
from collections.abc import Callable, Collection, Iterator, Sequence

from pathproof.checker.findings import OutOfBudget
from pathproof.posing.measures.measure import Measure
from pathproof.questions.route.posed import PosedRoute
from pathproof.questions.route.ranking import is_tractable

_COMBINE: dict[str, Callable[[list[float]], float]] = {
    "sum": math.fsum,
    "product": math.prod,
    "min": min,
    "max": max,
    "mean": statistics.fmean,
    "variance": statistics.pvariance,
}
# Each route that is measured counts as this many steps.
_STEPS_PER_ROUTE = 20
# The question's tolerance on limits, and a little for rounding either way.
_STRICT, _LENIENT = 0.999e-9, 1.001e-9


class PlainRoutes:
    def __init__(self, question: PosedRoute) -> None:
        self._question, network = question, question.network
        ends = list(zip(network.sources.tolist(), network.targets.tolist(), strict=True))
        self.ends: list[tuple[int, int]] = [way for link in ends for way in (link, link[::-1])]
        self.usable: list[bool] = question.usable.tolist()

    def visited(self, ways: Sequence[int]) -> list[int]:
        return [self._question.source, *(self.ends[way][1] for way in ways)]

    def values(self, measure: Measure, ways: Sequence[int]) -> list[float]:
        nodes = [] if measure.nodes is None else [float(measure.nodes[at]) for at in set(self.visited(ways))]
        links = [] if measure.ways is None else [float(measure.ways[way]) for way in ways]
        if measure.labels is None:
            return nodes + links
        touched = {int(label) for node in self.visited(ways) for label in measure.labels.on_nodes[node]}
        touched |= {int(label) for way in ways for label in measure.labels.on_links[way // 2]}
        return nodes + links + [float(measure.labels.weight[label]) for label in touched]

    def measure(self, measure: Measure, ways: Sequence[int]) -> float:
        return float(_COMBINE[measure.combiner](self.values(measure, ways)))

    def broken_limits(self, ways: Sequence[int], *, strict: bool = False) -> list[str]:
        question, tolerance = self._question, _STRICT if strict else _LENIENT
        count = len(set(self.visited(ways)))
        is_counted = (question.min_nodes or 0) <= count <= (question.max_nodes or count)
        broken = [] if is_counted else [f"the count of nodes, with {count:,}"]
        for limit in question.limits:
            least, most = limit.least - tolerance * abs(limit.least), limit.most + tolerance * abs(limit.most)
            if not least <= self.measure(limit.measure, ways) <= most:
                broken.append(limit.text)
        return broken

    def connects(self, is_open: Callable[[int], bool], no_nodes: Collection[int] = ()) -> bool:
        steps = [
            0.0 if is_open(way) and ends[1] not in no_nodes else math.inf
            for way, ends in enumerate(self.ends)
        ]
        source = self._question.source
        return source not in no_nodes and self._remaining(steps, max)[source] < math.inf

    def _remaining(self, steps: list[float], join: Callable[[float, float], float]) -> list[float]:
        """Dijkstra's search from the target, where `join` puts a step before a route."""
        entering: list[list[int]] = [[] for _ in self._question.network.node_ids]
        for way, step in enumerate(steps):
            if step < math.inf:
                entering[self.ends[way][1]].append(way)
        remaining = [math.inf] * len(entering)
        queue = [(-math.inf if join is max else 0.0, self._question.target)]
        remaining[self._question.target] = queue[0][0]
        while queue:
            total, node = heapq.heappop(queue)
            for way in entering[node] if total == remaining[node] else ():
                tail, longer = self.ends[way][0], join(total, steps[way])
                if longer < remaining[tail]:
                    remaining[tail] = longer
                    heapq.heappush(queue, (longer, tail))
        return remaining

    def _optimism(self, score: float) -> tuple[float, list[float], Callable[[float, float], float], float]:
        """A start, steps and a way to join them, such that a route below the score joins to below a limit."""
        question, goal = self._question, self._question.goal
        if not is_tractable(question) or score == math.inf:
            return 0, [0 if usable else math.inf for usable in self.usable], operator.add, 1
        join: Callable[[float, float], float] = max if goal.combiner in ("min", "max") else operator.add
        nothing = -math.inf if join is max else 0.0

        def weight(value: float) -> float:
            if goal.combiner == "product":
                return -math.log(value) if value > 0 else math.inf
            return question.sign * value

        nodes = (
            [nothing] * question.network.node_count
            if goal.nodes is None
            else list(map(weight, goal.nodes.tolist()))
        )
        ways = [nothing] * len(self.ends) if goal.ways is None else list(map(weight, goal.ways.tolist()))
        steps = [
            join(own, nodes[head]) if usable else math.inf
            for own, (_, head), usable in zip(ways, self.ends, self.usable, strict=True)
        ]
        return nodes[question.source], steps, join, weight(-score) if goal.combiner == "product" else score

    def below(self, score: float, most_steps: float, tick: Callable[[], None]) -> Iterator[tuple[int, ...]]:
        """Every loop-free route within the limits whose goal, times its sign, is below the score."""
        question = self._question
        start, steps, join, limit = self._optimism(score)
        remaining = self._remaining(steps, join)
        leaving: list[list[int]] = [[] for _ in remaining]
        for way, (tail, head) in enumerate(self.ends):
            if join(steps[way], remaining[head]) < limit:
                leaving[tail].append(way)
        route: list[int] = []
        on_route, budget = {question.source}, most_steps + len(steps)
        stack = [(question.source, start, iter(leaving[question.source]))]
        while stack:
            tick()
            node, total, choices = stack[-1]
            if (budget := budget - 1) < 0:
                raise OutOfBudget
            if node == question.target:
                budget -= _STEPS_PER_ROUTE
                is_better = question.sign * self.measure(question.goal, route) < score
                if is_better and not self.broken_limits(route, strict=True):
                    yield tuple(route)
            is_full = node == question.target or len(on_route) == question.max_nodes
            taken = None if is_full else next(choices, None)
            if taken is None:
                on_route.remove(stack.pop()[0])
                del route[-1:]
                continue
            head, longer = self.ends[taken][1], join(total, steps[taken])
            if head not in on_route and join(longer, remaining[head]) < limit:
                on_route.add(head)
                route.append(taken)
                stack.append((head, longer, iter(leaving[head])))

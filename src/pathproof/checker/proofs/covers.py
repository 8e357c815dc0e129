"""The facts of `cut`, `worst` and `protect`: what a set of failures, or a plan, must meet."""

from collections.abc import Sequence

import numpy as np

from pathproof.checker.plain_failures import PlainFailures
from pathproof.checker.plain_graph import PlainGraph
from pathproof.checker.plain_side_constraints import keeps_limits
from pathproof.checker.plans import PlanChecker
from pathproof.checker.proofs.linear import Linear
from pathproof.checker.proofs.tree import FalseProof, Row, require
from pathproof.checker.replay import is_over
from pathproof.model.proof import Fact
from pathproof.posing.posed import PosedQuestion
from pathproof.support.arrays import FloatArray, floats, where

# What sums of floats may differ by, taken in another order.
_ROUNDING = 1e-12


class _Failing(Linear):
    """The first columns say which elements fail. Traffic takes the shortest route."""

    def __init__(
        self, question: PosedQuestion, limits: FloatArray, cost: FloatArray, upper: FloatArray, bound: float
    ) -> None:
        assert question.routing is None
        super().__init__(cost, np.zeros(len(cost)), upper, bound)
        self.question, self.limits, self._graph = (
            question,
            limits,
            PlainGraph(question.network, question.lengths),
        )
        self._failures = PlainFailures(question, self._graph)

    def _elements(self, pair: int, links: Sequence[int]) -> list[int]:
        """Of a route that must be within the pair's limit."""
        require(0 <= pair < len(self.limits))
        nodes, length = self._graph.follow(int(self.question.pairs.sources[pair]), links)
        require(nodes[-1] == self.question.pairs.targets[pair])
        require(not is_over(length, self.limits[pair] * (1 + _ROUNDING)))
        require(keeps_limits(self.question, nodes, links))
        return sorted(self._failures.elements_of(nodes, links))


class Cuts(_Failing):
    def __init__(self, question: PosedQuestion, limits: FloatArray, bound: float) -> None:
        super().__init__(
            question, limits, question.failures.cost, floats(np.isfinite(question.failures.cost)), bound
        )

    def row(self, fact: Fact) -> Row:
        require(fact.kind == "route" and fact.numbers)
        return Row.of((self._elements(fact.numbers[0], fact.numbers[1:]), 1), at_least=1)


class Harms(_Failing):
    """Then each pair with a weight has a column that says whether it counts as broken, and costs minus
    that."""

    def __init__(
        self,
        question: PosedQuestion,
        limits: FloatArray,
        weights: FloatArray,
        most: int,
        bound: float,
        *,
        ends_count: bool,
    ) -> None:
        self.first_pair, self.most, self.ends_count = len(question.failures.cost), most, ends_count
        self.pairs = where(weights > 0)
        self._column = {pair: self.first_pair + place for place, pair in enumerate(self.pairs.tolist())}
        upper = floats(np.append(np.isfinite(question.failures.cost), np.ones(len(self.pairs))))
        super().__init__(
            question, limits, np.append(np.zeros(self.first_pair), -weights[self.pairs]), upper, -bound
        )

    def row(self, fact: Fact) -> Row:
        match fact.kind, fact.numbers:
            case "budget", ():
                return Row.of((np.arange(self.first_pair), -1), at_least=-self.most)
            case "route", (pair, *links) if pair in self._column:
                return Row.of((self._elements(pair, links), 1), (self._column[pair], -1))
            case "end", (pair, element) if not self.ends_count and pair in self._column:
                require(element in self._ends(pair))
                return Row.of(([element, self._column[pair]], -1), at_least=-1)
        raise FalseProof

    def at_risk(self, fact: Fact) -> tuple[int, tuple[int, ...], set[int]]:
        """A route's place in `pairs`, the elements that hit it, and those that make its pair not count."""
        require(fact.kind == "route" and fact.numbers and fact.numbers[0] in self._column)
        pair, *links = fact.numbers
        ends = set() if self.ends_count else self._ends(pair)
        elements = tuple(element for element in self._elements(pair, links) if element not in ends)
        return self._column[pair] - self.first_pair, elements, ends

    def _ends(self, pair: int) -> set[int]:
        pairs = self.question.pairs
        return self._failures.elements_of((pairs.sources[pair], pairs.targets[pair]), ())


class Plans(Linear):
    """The first columns say which items are bought. Then a column for each pair says whether it is unsafe."""

    def __init__(
        self, study: PlanChecker, may_be_unsafe: Sequence[bool], budget: float | None, bound: float
    ) -> None:
        """The cost is the price or, with a budget, the weight of the unsafe pairs."""
        prices, self.study, self.budget = study.offers.prices, study, budget
        self.first_pair, self._prices = len(prices), np.where(np.isfinite(prices), prices, 0)
        cost = np.append(self._prices * (budget is None), floats(study.weights) * (budget is not None))
        upper = floats(np.append(np.isfinite(prices), may_be_unsafe))
        super().__init__(
            cost, np.zeros(len(cost)), upper, bound, 1e-15 * float(cost[self.first_pair :].sum())
        )

    def row(self, fact: Fact) -> Row:
        match fact.kind, fact.numbers:
            case "budget", () if self.budget is not None:
                # Sums of decimal prices are meant exactly, so the budget is given their rounding.
                return Row.of(
                    (np.arange(self.first_pair), -self._prices), at_least=-self.budget * (1 + 1e-15)
                )
            case "breach", (pair, count, *items) if 0 <= pair < len(self.study.ends) and 0 <= count <= len(
                items
            ):
                return self._breach(pair, items[:count], set(items[count:]))
        raise FalseProof

    def _breach(self, pair: int, failed: list[int], absent: set[int]) -> Row:
        """With all other candidates built, these failures break the pair. With fewer they do too, unless
        routers then lose the route that is too long."""
        study, offers = self.study, self.study.offers
        require(
            study.may_fail(pair, failed)
            and all(offers.element_count <= item < self.first_pair for item in absent)
        )
        length, needed = study.breach(pair, failed, absent)
        require(is_over(length, study.limits[pair]))
        return Row.of(
            (sorted({*failed, *absent}), 1),
            (self.first_pair + pair, 1),
            (needed, -1),
            at_least=1 - len(needed),
        )

"""What a search has established, read once, since a search that was halted may still be running."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from pathproof.model.result import Status
from pathproof.questions.protect.frontier import Frontier, Tried
from pathproof.questions.protect.plan import BudgetPoint
from pathproof.questions.protect.search import Search
from pathproof.questions.protect.work_order import Naming
from pathproof.support.arrays import BoolArray, where


@dataclass(frozen=True)
class Outcome:
    status: Status
    plan: BoolArray
    is_hopeless: BoolArray
    total_weight: float
    is_unsafe: BoolArray | None = None
    """None if no plan was studied."""
    value: float | None = None
    bound: float | None = None
    price: float | None = None
    price_bound: float | None = None
    curve: tuple[tuple[float, Tried, float, float], ...] = ()
    """Each budget with its plan, its safe weight and a bound on that."""

    @property
    def is_final(self) -> bool:
        return self.status == "optimal" or (self.price is not None and self.price == self.price_bound)

    def fields(self, naming: Naming) -> dict[str, Any]:
        points = []
        for budget, tried, value, bound in self.curve:
            named = naming.fields(where(tried.plan))
            named |= {kind: tuple(link.index for link in named[kind]) for kind in ("links", "added")}
            points.append(BudgetPoint(budget, float(tried.price), value, bound, **named))
        own = ("status", "value", "bound", "price", "price_bound", "total_weight")
        return {name: getattr(self, name) for name in own} | {"curve": tuple(points)}


def outcome_of(search: Search) -> Outcome:
    problem, frontier = search.problem, search.frontier
    hopeless = np.zeros(len(problem.traffic), np.bool_) if search.hopeless is None else search.hopeless
    total = math.fsum(problem.traffic.weights.tolist())
    nothing = Outcome("infeasible" if search.is_infeasible else "unknown", problem.nothing(), hopeless, total)
    if search.budget is not None:
        if frontier is None or frontier.best(search.budget) is None:
            return nothing
        return _within_budget(nothing, frontier, search.budget, search.budgets)
    best, bound, given_up = search.cheapest.best, search.cheapest.bound, search.given_up
    if best is None or given_up is None:
        if frontier is None or (tried := frontier.best(math.inf)) is None:
            return nothing
        price, plan, bound, given_up = tried.price, tried.plan, Fraction(0), tried.is_unsafe
    else:
        price, plan = best
    is_proven = problem.costs.meets(bound, price)
    found = replace(
        nothing,
        plan=plan,
        is_unsafe=given_up,
        price=float(price),
        price_bound=float(price if is_proven else bound),
    )
    if given_up.any():
        return found
    return replace(
        found, status="optimal" if is_proven else "feasible", value=found.price, bound=found.price_bound
    )


def _within_budget(nothing: Outcome, frontier: Frontier, asked: Fraction, budgets: list[Fraction]) -> Outcome:
    total = frontier.weights.total(np.arange(len(nothing.is_hopeless), dtype=np.int32))
    points: dict[Fraction, tuple[float, Tried, float, float]] = {}
    for budget in budgets:
        tried, least = frontier.best(budget), frontier.least_lost(budget)
        assert tried is not None
        least = tried.lost if frontier.weights.meets(least, tried.lost) else least
        points[budget] = float(budget), tried, float(total - tried.lost), float(total - least)
        if budget >= asked and tried.lost == frontier.least_lost(math.inf):
            break  # more money buys nothing
    _, tried, value, bound = points[asked]
    return replace(
        nothing,
        status="optimal" if value == bound else "feasible",
        plan=tried.plan,
        is_unsafe=tried.is_unsafe,
        value=value,
        bound=bound,
        price=float(tried.price),
        total_weight=float(total),
        curve=tuple(points.values()),
    )

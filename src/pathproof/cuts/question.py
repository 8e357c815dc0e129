"""A question for `cut`, checked and turned into arrays. Nothing here searches."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pathproof import options
from pathproof.arrays import BoolArray, FloatArray, flags_at, floats, where
from pathproof.errors import InputError
from pathproof.language.formula import Formula, Given
from pathproof.language.scope import Scope
from pathproof.network import Network
from pathproof.pairs import Pairs
from pathproof.policy import Lengths, Policy, measure_links
from pathproof.text import counted, figure, quoted

# A route within this fraction of its threshold counts as on it, and so must be broken.
TOLERANCE = 1e-9
REMOVABLE = ("nodes", "links")
_LARGEST_THRESHOLD = 1e200


@dataclass(frozen=True)
class Question:
    """An element is a node or a link, whichever is removed. One that cannot fail costs infinity."""

    network: Network
    pairs: Pairs
    lengths: Lengths
    threshold: float | None
    stretch: float | None
    removes_nodes: bool
    cost: FloatArray
    query: dict[str, Any]

    def describe(self, pair: int) -> str:
        ends = (self.network.name(nodes[pair]) for nodes in (self.pairs.sources, self.pairs.targets))
        return " to ".join(map(quoted, ends))

    def in_user_units(self, distances: FloatArray) -> FloatArray:
        return floats(-np.expm1(-distances) + 0.0) if self.lengths.is_loss else distances

    def thresholds(self, before: FloatArray) -> FloatArray:
        """Each pair's threshold, given its present distance. NaN if there is no route to stretch."""
        if self.stretch is None:
            common = np.full(len(before), np.nan if self.threshold is None else self.threshold)
        else:
            common = self.stretch * np.where(np.isfinite(before), self.in_user_units(before), np.nan)
        thresholds = np.where(np.isnan(self.pairs.thresholds), common, self.pairs.thresholds)
        if self.lengths.is_loss:
            most, rule = 1 / (1 + 2 * TOLERANCE), "a loss threshold is a fraction below 1, so 2% is 0.02"
        else:
            most, rule = _LARGEST_THRESHOLD, f"the largest is {_LARGEST_THRESHOLD:g}"
        for pair in where(thresholds > most):
            raise InputError(f"the threshold of {self.describe(pair)} is {figure(thresholds[pair])}; {rule}")
        return thresholds

    def limits(self, thresholds: FloatArray) -> FloatArray:
        """The greatest length of a route that must be broken; negative if none must."""
        widened = thresholds * (1 + TOLERANCE)
        return np.where(np.isnan(thresholds), -1.0, -np.log1p(-widened) if self.lengths.is_loss else widened)


def pose(
    network: Network,
    pairs: Pairs,
    policy: Policy,
    notes: list[str],
    *,
    threshold: float | None,
    stretch: float | None,
    length: Given | None,
    loss: Given | None,
    remove: str,
    cost: Given | None,
    allow_endpoints: bool,
) -> Question:
    threshold = None if threshold is None else options.number("the threshold", threshold)
    stretch = None if stretch is None else options.number("the stretch", stretch, least=1, most=1e100)
    removes_nodes = options.choice("remove", remove, REMOVABLE) == "nodes"
    allow_endpoints = options.switch("allow_endpoints", allow_endpoints)
    lengths = measure_links(network, policy, length, loss)
    formula = Formula(
        "cost", "1" if cost is None else cost, Scope(network, "node" if removes_nodes else "link")
    )
    candidates = policy.nodes if removes_nodes else policy.links
    if removes_nodes and not allow_endpoints:
        candidates = candidates & ~flags_at(
            np.concatenate([pairs.sources, pairs.targets]), network.node_count
        )
    query = {
        "pairs": pairs.as_query(network),
        "threshold": threshold,
        "stretch": stretch,
        **lengths.query,
        "remove": remove,
        "cost": formula.as_query(),
        "allow_endpoints": allow_endpoints,
        **policy.query,
    }
    question = Question(
        network, pairs, lengths, threshold, stretch, removes_nodes, _costs(formula, candidates), query
    )
    _check_limit(question, notes)
    return question


def _costs(formula: Formula, candidates: BoolArray) -> FloatArray:
    cost, turned_round = formula.both_ways()
    formula.check_amounts(cost, candidates, is_cost=True)
    if not formula.scope.network.directed:
        differs = candidates & ~np.isclose(cost, turned_round, rtol=1e-12, atol=0)
        formula.refuse(differs, "not the same both ways", "; a two-way link fails as a whole, at one cost")
    return np.where(candidates, cost + 0.0, np.inf)


def _check_limit(question: Question, notes: list[str]) -> None:
    lacking = where(np.isnan(question.pairs.thresholds))
    own = len(question.pairs) - len(lacking)
    if question.threshold is not None and question.stretch is not None:
        raise InputError("give a threshold or a stretch, not both")
    if question.threshold is None and question.stretch is None:
        if lacking.size:
            which = (
                f"the pair {question.describe(lacking[0])} has no threshold" if own else "there is no limit"
            )
            raise InputError(f"{which}: give --threshold, --stretch, or a threshold for each pair")
    elif own:
        notes.append(f"the limit given does not apply to {counted(own, 'pair')} with a threshold of its own")

"""What a goal or a limit measures along a route."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pathproof.arrays import FloatArray, IntArray, floats, ints
from pathproof.errors import InputError
from pathproof.language.evaluation import CONSTANTS
from pathproof.language.formula import Formula
from pathproof.language.goals import Term, parse_goal
from pathproof.language.scope import Kind
from pathproof.language.trust import CONFIDENCE
from pathproof.policy import Policy
from pathproof.search.ways import by_way
from pathproof.text import folded, quoted


def _variance(values: FloatArray) -> float:
    return float(np.var(values - values[0]))  # equal values then give exactly 0


_COMBINE: dict[str, Callable[[FloatArray], Any]] = {
    "sum": math.fsum,
    "product": np.prod,
    "min": np.min,
    "max": np.max,
    "mean": lambda values: math.fsum(values) / len(values),
    "variance": _variance,
}


@dataclass(frozen=True)
class Trip:
    """A route or a walk: the ways that it takes, and each node that it visits, once."""

    ways: IntArray
    nodes: IntArray


@dataclass(frozen=True)
class Measure:
    """A combiner over a value for each node, for each way, or both."""

    combiner: str
    nodes: FloatArray | None
    ways: FloatArray | None

    def of(self, trip: Trip) -> float:
        return float(_COMBINE[self.combiner](self.values(trip.nodes, trip.ways)))

    def mapped(self, change: Callable[[FloatArray], Any]) -> "Measure":
        """The sum of a function of each value."""
        nodes, ways = (None if each is None else floats(change(each)) for each in (self.nodes, self.ways))
        return Measure("sum", nodes, ways)

    def by_step(self, head: IntArray) -> FloatArray:
        """For a sum, what each way adds with the node that it enters."""
        if self.nodes is None:
            return np.zeros(len(head)) if self.ways is None else self.ways
        return self.nodes[head] if self.ways is None else self.ways + self.nodes[head]

    def at(self, node: int) -> float:
        return 0 if self.nodes is None else float(self.nodes[node])

    def values(self, nodes: IntArray, ways: IntArray) -> FloatArray:
        parts = [(self.nodes, nodes), (self.ways, ways)]
        return np.concatenate([column[places] for column, places in parts if column is not None])

    def plus(self, other: "Measure", weight: float) -> "Measure":
        nodes, ways = (
            mine if theirs is None else weight * theirs + (0 if mine is None else mine)
            for mine, theirs in ((self.nodes, other.nodes), (self.ways, other.ways))
        )
        return Measure("sum", nodes, ways)


def trip_along(ways: IntArray, source: int, head: IntArray, *, walk: bool) -> Trip:
    nodes = ints(np.concatenate([[source], head[ways]]))
    return Trip(ways, np.unique(nodes) if walk else nodes)


def read_measure(text: str, policy: Policy, *, sign: int, walk: bool) -> Measure:
    """`sign` is 1 if less is better, -1 if more is, and 0 if it is neither."""
    terms = parse_goal(text)
    combiner = terms[0].combiner
    found: dict[Kind, FloatArray] = {}
    for term in terms:
        for kind in _kinds(term, policy, walk):
            values = _values(term, kind, policy, sign)
            if kind in found:
                values = found[kind] * values if combiner == "product" else found[kind] + values
            found[kind] = values
    return Measure("sum" if combiner == "distinct" else combiner, found.get("node"), found.get("link"))


def _kinds(term: Term, policy: Policy, walk: bool) -> list[Kind]:
    """Whether a term is about nodes or links. `confidence` alone is about both."""
    owners = {owner for owner, _ in term.references} - {None}
    if "node" in owners and len(owners) > 1:
        raise InputError(f"{quoted(term.expression)} mixes nodes and links; give each a term of its own")
    if owners:
        return ["node" if "node" in owners else "link"]
    names = {name for _, name in term.references} - CONSTANTS.keys()
    if not names:
        return ["node" if walk else "link"]
    kinds: tuple[Kind, ...] = ("link", "node")
    known = {kind: sum(map(policy.scope(kind).knows, names)) for kind in kinds}
    if min(known.values()) < len(names):
        return [max(kinds, key=lambda kind: known[kind])]
    if set(map(folded, names)) == {CONFIDENCE} and term.combiner in ("sum", "product", "min", "max"):
        return list(kinds)
    name = min(names)
    raise InputError(f"both nodes and links have {quoted(name)}; write node.{name} or link.{name}")


def _values(term: Term, kind: Kind, policy: Policy, sign: int) -> FloatArray:
    formula = Formula(f"the {kind} expression", term.expression, policy.scope(kind))
    masks = (policy.nodes,) if kind == "node" else (policy.forward, policy.backward)
    if term.combiner == "distinct":
        if (kind, term.expression.removeprefix("node.")) != ("node", "id"):
            raise InputError("distinct counts the nodes alone: write distinct(node.id)")
        return np.ones(formula.scope.count)
    ways = []
    for values, usable in zip(formula.both_ways(), masks, strict=False):
        if term.combiner == "product":
            formula.check_chances(values, usable)
        elif term.combiner == "sum" and term.weight * sign > 0:
            formula.check_amounts(values, usable)
        else:
            formula.check_numbers(values, usable)
        values = values if usable.all() else np.where(usable, values, float(term.combiner == "product"))
        ways.append(values if term.weight == 1 else term.weight * values)
    return ways[0] if kind == "node" else by_way(*ways)

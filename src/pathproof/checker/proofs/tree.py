"""Following a proof's tree. Whoever made the proof is not trusted.

A solution gives each column a number, and has a cost. Weighted facts bound the cost of all the solutions
within a box of such numbers, and the tree splits the whole box until each part is bounded well enough.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pathproof.model.proof import Fact, Proof, Step
from pathproof.support.arrays import FloatArray, IntArray, floats, ints

MOST_NUMBERS, MOST_DEPTH = 50_000_000, 10_000
_LARGEST_WEIGHT = 1e200


class FalseProof(Exception):
    """It is malformed, or one of its facts is not true."""


def require(holds: object) -> None:
    if not holds:
        raise FalseProof


class Row(NamedTuple):
    """The columns, times their coefficients, add up to at least this; or to just this."""

    columns: IntArray
    coefficients: FloatArray
    at_least: float
    is_equation: bool

    @classmethod
    def of(cls, *terms: tuple[ArrayLike, ArrayLike], at_least: float = 0, is_equation: bool = False) -> "Row":
        """Each term has columns, and a coefficient for each or one for all."""
        columns = [np.array(each, np.int32, ndmin=1) for each, _ in terms]
        coefficients = [
            np.full(len(own), each, np.float64) for own, (_, each) in zip(columns, terms, strict=True)
        ]
        return cls(np.concatenate(columns), np.concatenate(coefficients), at_least, is_equation)


class Box:
    """The range of each column. Changes can be undone."""

    def __init__(self, lower: FloatArray, upper: FloatArray) -> None:
        self.lower, self.upper = lower.copy(), upper.copy()
        self.changes: list[tuple[IntArray, FloatArray, FloatArray]] = []

    def narrow(self, columns: IntArray, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> None:
        self.changes.append((columns, self.lower[columns], self.upper[columns]))
        self.lower[columns] = np.maximum(self.lower[columns], lower)
        self.upper[columns] = np.minimum(self.upper[columns], upper)

    def undo(self, count: int) -> None:
        """Keep so many changes."""
        while len(self.changes) > count:
            columns, self.lower[columns], self.upper[columns] = self.changes.pop()


class Relaxation(ABC):
    """A claim is proven once every solution is shown to cost more than `enough`."""

    lower: FloatArray
    upper: FloatArray
    enough: float

    @abstractmethod
    def row(self, fact: Fact) -> Row:
        """Raises FalseProof unless the fact is true."""

    @abstractmethod
    def bound(self, rows: Sequence[Row], weights: FloatArray, box: Box) -> float:
        """On the cost within the box. It may then take parts off the box that cost more than enough."""

    @abstractmethod
    def split(self, at: float) -> tuple[float, float]:
        """The greatest number that a column can be below this, and the least that it can be otherwise."""


def proven_by(proof: Proof, relaxation: Relaxation, tick: Callable[[], None]) -> float:
    """No solution costs less. It is infinite if all cost more than enough."""
    if proof.size > MOST_NUMBERS:
        raise FalseProof(f"it has more than the limit of {MOST_NUMBERS:,} numbers")
    rows = []
    for place, fact in enumerate(proof.facts):
        tick()
        try:
            rows.append(relaxation.row(fact))
        except FalseProof:
            raise FalseProof(f"fact {place} is not true of this question") from None
    walk = Walk(relaxation)
    for place, step in enumerate(proof.tree):
        tick()
        if walk.is_over or not _is_well_formed(step, rows, len(relaxation.lower)):
            raise FalseProof(f"step {place} is malformed")
        walk.take(step, [rows[fact] for fact in step.facts])
        if walk.depth > MOST_DEPTH:
            raise FalseProof(f"its tree is deeper than the limit of {MOST_DEPTH:,}")
    if not walk.is_over:
        raise FalseProof("its tree lacks a branch")
    return walk.proven


def _is_well_formed(step: Step, rows: list[Row], column_count: int) -> bool:
    if len(step.facts) != len(step.weights) or not all(0 <= fact < len(rows) for fact in step.facts):
        return False
    for fact, weight in zip(step.facts, step.weights, strict=True):
        if not (abs(weight) <= _LARGEST_WEIGHT and (weight >= 0 or rows[fact].is_equation)):
            return False
    if step.column is None or step.at is None:
        return step.column is step.at
    return 0 <= step.column < column_count and math.isfinite(step.at)


class Walk:
    """Depth first, with the lower side first."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.box = relaxation, Box(relaxation.lower, relaxation.upper)
        self.proven, self.is_over, self.depth = math.inf, False, 0
        self._inherited = -math.inf
        self._upper_sides: list[tuple[int, IntArray, float, float, int]] = []

    def take(self, step: Step, rows: Sequence[Row]) -> None:
        relaxation, box, bound = self.relaxation, self.box, self._inherited
        if np.any(box.lower > box.upper):
            bound = math.inf
        elif rows or step.column is None:
            own = relaxation.bound(rows, floats(step.weights), box)
            bound = own if own > bound else bound  # never NaN
        if step.column is not None and step.at is not None:
            column, (below, above) = ints([step.column]), relaxation.split(step.at)
            self._inherited, self.depth = bound, self.depth + 1
            self._upper_sides.append((len(box.changes), column, above, bound, self.depth))
            box.narrow(column, upper=below)
            return
        if not bound > relaxation.enough:
            self.proven = min(self.proven, bound)
        if self._upper_sides:
            count, column, above, self._inherited, self.depth = self._upper_sides.pop()
            box.undo(count)
            box.narrow(column, lower=above)
        else:
            self.is_over = True

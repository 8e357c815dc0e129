"""An option that gives a number or a condition for each node or link."""

import ast
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pathproof.model.columns import Column, is_text, make_column, parse_number, spell
from pathproof.posing.language import syntax
from pathproof.posing.language.evaluation import Evaluator
from pathproof.posing.language.scope import Scope
from pathproof.support.arrays import BoolArray, FloatArray, floats, where
from pathproof.support.errors import InputError
from pathproof.support.lookalikes import lookalikes
from pathproof.support.text import first_few, printable, quoted

Given: TypeAlias = str | ArrayLike

# Far enough from the ends of floating point for sums and ratios to be safe.
_LARGEST_AMOUNT = 1e100
_SMALLEST_COST = 1e-100


class Formula:
    """An expression, a single number, or an array with one value for each node or link."""

    def __init__(self, role: str, given: Given, scope: Scope) -> None:
        self.scope = scope
        self._role = role
        self._tree: ast.expr | None = None
        self._array = floats([])
        if isinstance(given, int | float | np.number | np.bool_):
            given = str(given)
        self._text = given if isinstance(given, str) else None
        with self.blame():
            if self._text is None:
                self._array = _numbers(given, scope.count)
            elif self._text in scope.attributes(scope.kind) and parse_number(self._text) is None:
                self._tree = ast.Call(ast.Name("attr"), [ast.Constant(self._text)], [])
            else:
                self._tree = syntax.parse(self._text)

    @contextmanager
    def blame(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            shown = "" if self._text is None else f" {quoted(self._text)}"
            raise InputError(f"{self._role}{shown}: {error}") from None

    def as_query(self) -> Any:
        """What stands for this in an answer's strict JSON."""
        if self._text is not None:
            return self._text
        return [
            value if math.isfinite(value) else None if math.isnan(value) else spell(value)
            for value in self._array.tolist()
        ]

    def _evaluate(self, *, backward: bool, truth: bool) -> FloatArray:
        if self._tree is None:
            return np.where(np.isnan(self._array), np.nan, self._array != 0) if truth else self._array
        evaluator = Evaluator(replace(self.scope, backward=True) if backward else self.scope)
        with self.blame(), np.errstate(all="ignore"):
            values = evaluator.truth(self._tree) if truth else evaluator.numbers(self._tree)
        return floats(np.broadcast_to(values, self.scope.count))

    def both_ways(self, *, truth: bool = False) -> tuple[FloatArray, FloatArray]:
        """The values from source to target, and back. A condition gives 1, 0 or NaN."""
        forward = self._evaluate(backward=False, truth=truth)
        if not self._depends_on_direction():
            return forward, forward
        return forward, self._evaluate(backward=True, truth=truth)

    def columns(self) -> tuple[Column, Column]:
        """As `both_ways`, but the values of an expression may be text."""
        assert self._tree is not None
        scopes = [self.scope, replace(self.scope, backward=True)][: 1 + self._depends_on_direction()]
        with self.blame(), np.errstate(all="ignore"):
            ways = [np.broadcast_to(Evaluator(scope).value(self._tree), scope.count) for scope in scopes]
        return ways[0], ways[-1]

    @property
    def is_exact(self) -> bool:
        """Whether it says, by `exact(E)`, that names which look alike are meant to differ."""
        return isinstance(self._tree, ast.Call) and getattr(self._tree.func, "id", None) == "exact"

    def refuse_lookalikes(self, names: Iterable[str]) -> None:
        """Two spellings of one group would fail apart, and so hide the risk that they share."""
        if not self.is_exact and (alike := lookalikes(names)):
            assert self._tree is not None
            listed = first_few((" and ".join(map(quoted, couple)) for couple in alike), len(alike), few=3)
            written = self._text if self._text and self._text.isidentifier() else ast.unparse(self._tree)
            with self.blame():
                raise InputError(
                    f"the names {listed} differ only in case, accents or blanks. If they are one group, "
                    f"spell them alike; if they are not, write exact({printable(written)})"
                )

    def clauses(self) -> list["Formula"]:
        """The conditions that this one joins by `and`."""
        if not (isinstance(self._tree, ast.BoolOp) and isinstance(self._tree.op, ast.And)):
            return [self]
        parts = [Formula(self._role, ast.unparse(part), self.scope) for part in self._tree.values]
        return [clause for part in parts for clause in part.clauses()]

    def __str__(self) -> str:
        return f"the array given as {self._role}" if self._text is None else self._text

    def _depends_on_direction(self) -> bool:
        if self._tree is None or self.scope.kind == "node":
            return False
        return self.scope.depends_on_direction or syntax.mentions_direction(self._tree)

    def refuse(self, flags: BoolArray, fault: str, advice: str = "") -> None:
        if flags.any():
            with self.blame():
                raise InputError(f"{fault} at {self.scope.describe_all(flags)}{advice}")

    def refuse_gaps(self, gaps: BoolArray, filler: str = "1") -> None:
        example = self._text if self._text is not None and len(self._text) < 30 else "x"
        advice = (
            f"; fill the gaps with default({example}, {filler}), or bar those with --{self.scope.kind}s-where"
        )
        self.refuse(gaps, "missing or undefined", advice)

    def check_numbers(self, values: FloatArray, used: BoolArray) -> None:
        """As `check_amounts`, but a value may be negative."""
        self.check_amounts(abs(values), used)

    def check_chances(self, values: FloatArray, used: BoolArray) -> None:
        if not _all_within(values, 0, 1):
            self.refuse_gaps(used & np.isnan(values))
            self.refuse(used & ((values < 0) | (values > 1)), "not between 0 and 1")

    def check_amounts(self, values: FloatArray, used: BoolArray, *, is_cost: bool = False) -> None:
        """Refuse the values, among those `used`, that no length or cost can have."""
        if not is_cost and _all_within(values, 0, _LARGEST_AMOUNT):
            return
        self.refuse_gaps(used & np.isnan(values))
        self.refuse(used & (values < 0), "negative")
        if not is_cost:
            self.refuse(used & np.isinf(values), "infinite")
        self.refuse(used & np.isfinite(values) & (values > _LARGEST_AMOUNT), f"above {_LARGEST_AMOUNT:g}")
        if is_cost:
            self.refuse(used & (values > 0) & (values < _SMALLEST_COST), f"between 0 and {_SMALLEST_COST:g}")


def _all_within(values: FloatArray, least: float, most: float) -> bool:
    return not len(values) or bool(least <= values.min() and values.max() <= most)


def _numbers(given: object, count: int) -> FloatArray:
    column = make_column(given, count, "an array in place of an expression")
    if not is_text(column):
        return column
    numbers = np.array([parse_number(word or "") for word in column], np.float64)
    for place in where(np.isnan(numbers)):
        if column[place] is not None:
            raise InputError(f"value {place} of the array is {quoted(column[place])}, which is not a number")
    return numbers

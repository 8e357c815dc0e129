"""Evaluating an expression over whole columns.

A condition is a column of 1, 0, and NaN where a gap leaves it undecided. `and` and `or` are
decided as soon as their known operands decide them.
"""

import ast
import math
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from pathproof.model.columns import Column, as_text, gaps, is_text, parse_number, text_column, without_numpy
from pathproof.model.units import in_one_unit
from pathproof.posing.language.addresses import DOTTED, in_subnet, version_ranks
from pathproof.posing.language.equality import Literal, Side
from pathproof.posing.language.meanings import is_truths, numbers_in, respelt, words_of
from pathproof.posing.language.probability import probability
from pathproof.posing.language.scope import Scope
from pathproof.posing.language.syntax import mentions_direction, reference, references
from pathproof.support.arrays import BoolArray, FloatArray, floats, where
from pathproof.support.errors import InputError
from pathproof.support.text import FEW, figure, first_few, folded, quoted, suggestion

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: lambda base, power: np.where(np.isnan(base) | np.isnan(power), np.nan, base**power),
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
    "abs": np.abs,
    "floor": np.floor,
    "ceil": np.ceil,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
CONSTANTS = {"inf": math.inf, "true": 1.0, "false": 0.0}


class Evaluator:
    """A constant is a column of one value, which NumPy spreads over the rest."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope

    def numbers(self, tree: ast.expr) -> FloatArray:
        column = self.value(tree)
        if not is_text(column):
            return column
        parsed = {word: parse_number(without_numpy(word)) for word in set(column) if word is not None}
        if None in parsed.values() and not self.scope.is_about_relays and (named := reference(tree)):
            parsed |= self._quantities(*named)
        numbers = np.array([parsed.get(word) for word in column], np.float64)
        wordy = where(np.isnan(numbers) & ~gaps(column))
        if wordy.size:
            word = quoted(column[wordy[0]])
            if isinstance(tree, ast.Constant) or len(column) != self.scope.count:
                raise InputError(f"{word} is not a number")
            place = self.scope.describe(wordy[0])
            raise InputError(f"{quoted(ast.unparse(tree))} is {word} at {place}, which is not a plain number")
        return numbers

    def _quantities(self, owner: str | None, name: str) -> dict[str, float]:
        """Both directions of a link must come out in one unit."""
        ways = (replace(self.scope, backward=backward).column(owner, name) for backward in (False, True))
        words = dict.fromkeys(
            word for column in ways for word in as_text(column).tolist() if word is not None
        )
        if (found := in_one_unit(words, name)) is None:
            return {}
        numbers, unit = found
        example = next(word for word in words if parse_number(word) is None)
        self.scope.note(
            f"{quoted(name)} is counted in {unit}, so {quoted(example)} is {figure(numbers[example])}"
        )
        return numbers

    def truth(self, tree: ast.expr) -> FloatArray:
        try:
            numbers = self.numbers(tree)
        except InputError as error:
            if not is_text(column := self.value(tree)):
                raise
            if not (references(tree) and is_truths(words_of(column))):
                raise InputError(f"{error}; to use text in a condition, compare it with ==") from None
            numbers = np.array(respelt(column, truths=True, whole_only=False).tolist(), np.float64)
        return _decided(numbers != 0, np.isnan(numbers))

    def value(self, tree: ast.expr) -> Column:
        match tree:
            case ast.Constant(value=str(text)):
                return text_column([text])
            case ast.Constant(value=int(number) | float(number)):
                return floats([number if abs(number) < 1e308 else math.inf])
            case ast.Name(id=name) if name in CONSTANTS and not self.scope.knows(name):
                return floats([CONSTANTS[name]])
            case _ if named := reference(tree):
                return self.scope.column(*named)
            case ast.Call(func=ast.Name(id="probability"), args=[formula]):
                return probability(formula, self._chances)
            case ast.Call(func=ast.Name(id="exact"), args=[names]):
                return self.value(names)
            case ast.Call(func=ast.Name(id="default"), args=[first, fallback]):
                column = self.value(first)
                return _choose(floats(gaps(column)), self.value(fallback), column)
            case ast.Call(func=ast.Name(id="in_subnet"), args=[address, *ranges]):
                if not all(isinstance(each, ast.Constant) for each in ranges):
                    raise InputError(
                        "in_subnet takes its ranges in quotes, as in in_subnet(address, '10.0.0.0/8')"
                    )
                return in_subnet(self.value(address), list(map(self.value, ranges)))
            case ast.Call(func=ast.Name(id=name)):
                return floats(_FUNCTIONS[name](*map(self.numbers, tree.args)))
            case ast.UnaryOp(op=ast.Not()):
                return 1 - self.truth(tree.operand)
            case ast.UnaryOp():
                return floats(_OPERATORS[type(tree.op)](self.numbers(tree.operand)))
            case ast.BinOp():
                return floats(_OPERATORS[type(tree.op)](self.numbers(tree.left), self.numbers(tree.right)))
            case ast.BoolOp():
                return reduce(
                    _both if isinstance(tree.op, ast.And) else _either, map(self.truth, tree.values)
                )
            case ast.IfExp():
                return _choose(self.truth(tree.test), self.value(tree.body), self.value(tree.orelse))
            case ast.Compare():
                lefts = [tree.left, *tree.comparators[:-1]]
                return reduce(_both, map(self._compare, lefts, tree.ops, tree.comparators))
        raise AssertionError(f"the parser let {ast.dump(tree)} through")

    def _chances(self, tree: ast.expr) -> tuple[object, FloatArray]:
        """What tells an event from others, however its attribute is spelt, and its chances."""
        values = self.numbers(tree)
        for place in where((values < 0) | (values > 1)):
            at = f" at {self.scope.describe(place)}" if len(values) == self.scope.count else ""
            raise InputError(f"{quoted(ast.unparse(tree))} is {values[place]:g}{at}, not between 0 and 1")
        if isinstance(tree, ast.Constant):
            return tree, values  # each number is an event of its own
        owner, name = reference(tree) or (None, ast.dump(tree))
        return (owner or self.scope.kind, folded(name), values.tobytes()), values

    def _compare(self, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> FloatArray:
        if isinstance(operator, ast.Eq | ast.NotEq):
            holds = self._among(left, [right])
        elif isinstance(operator, ast.In | ast.NotIn):
            listed = isinstance(right, ast.List | ast.Tuple | ast.Set)
            holds = self._among(left, getattr(right, "elts", [])) if listed else self._within(left, right)
        else:
            if any(
                isinstance(side, ast.Constant) and DOTTED.fullmatch(str(side.value)) for side in (left, right)
            ):
                one, other = version_ranks(self.value(left), self.value(right))
            else:
                one, other = self.numbers(left), self.numbers(right)
            holds = _decided(_OPERATORS[type(operator)](one, other), np.isnan(one) | np.isnan(other))
        return 1 - holds if isinstance(operator, ast.NotEq | ast.NotIn) else holds

    def _among(self, tree: ast.expr, choices: list[ast.expr]) -> FloatArray:
        if len(choices) == 1 and Literal.of(tree, self.scope) and not Literal.of(choices[0], self.scope):
            tree, choices = choices[0], [tree]
        side, literals, outcomes = Side(tree, self.value(tree), self.scope), [], []
        for choice in choices:
            if literal := Literal.of(choice, self.scope):
                literals.append(literal)
            else:
                other = Side(choice, self.value(choice), self.scope)
                outcomes.append(_decided(side.equals(other), gaps(side.column) | gaps(other.column)))
        listed, unmatched = side.matches(literals)
        if unmatched and self._may_note(tree):
            if self.scope.kind == "link" and (mentions_direction(tree) or self.scope.depends_on_direction):
                turned = replace(self.scope, backward=not self.scope.backward, notes=None)
                unmatched = Side(tree, Evaluator(turned).value(tree), turned).matches(unmatched)[1]
            self._note_unmatched(tree, unmatched)
        return reduce(_either, outcomes, _decided(listed, gaps(side.column)))

    def _may_note(self, tree: ast.expr) -> bool:
        return self.scope.notes is not None and bool(references(tree))

    def _note_unmatched(self, tree: ast.expr, literals: list[Literal], relation: str = "equals") -> None:
        """A value that occurs nowhere is most likely misspelt, and then the condition bars nothing or all."""
        literals = [each for each in literals if not isinstance(each.value, bool)]
        if not reference(tree):
            literals = [each for each in literals if isinstance(each.value, str)]
        if literals:
            known = sorted(words_of(as_text(self.value(tree))))
            hints = (suggestion(each.value, known) for each in literals[:FEW] if isinstance(each.value, str))
            values = first_few(map(str, literals), len(literals))
            claim = f"{ast.unparse(tree)} {relation} {values}"
            self.scope.note(f"there is no {self.scope.kind} where {claim}{next(filter(None, hints), '')}")

    def _within(self, part: ast.expr, whole: ast.expr) -> FloatArray:
        if isinstance(whole, ast.Constant):  # ('DE') is a common slip for ('DE',)
            return self._among(part, [whole])
        sought = self.value(part)
        parts, wholes = np.broadcast_arrays(
            *(self.scope.compared(as_text(each)) for each in (sought, self.value(whole)))
        )
        # 'Exit' is no part of the flag BadExit, and 30 is no part of 130.
        is_list = self.scope.is_about_relays and (reference(whole) or (None, ""))[1] in ("flags", "addresses")
        split = numbers_in if not is_text(sought) else (lambda text: text.split(";")) if is_list else str
        inside = [
            bool(one and other and one in split(other)) for one, other in zip(parts, wholes, strict=True)
        ]
        literal = Literal.of(part, self.scope)
        if literal and isinstance(literal.value, bool):
            raise InputError("true and false cannot be looked for inside a text; use ==, or text in quotes")
        if literal and not any(inside) and self._may_note(whole) and not mentions_direction(whole):
            self._note_unmatched(whole, [literal], "holds")
        return _decided(np.array(inside, np.bool_), gaps(parts) | gaps(wholes))


def _decided(holds: BoolArray, undecided: BoolArray) -> FloatArray:
    return np.where(undecided, np.nan, holds)


def _both(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.where((one == 0) | (other == 0), 0.0, one * other)


def _either(one: FloatArray, other: FloatArray) -> FloatArray:
    return 1 - _both(1 - one, 1 - other)


def _choose(condition: FloatArray, yes: Column, no: Column) -> Column:
    if is_text(yes) or is_text(no):
        yes, no = as_text(yes), as_text(no)
    gap = text_column([None]) if is_text(yes) else floats([np.nan])
    return np.where(np.isnan(condition), gap, np.where(condition == 1, yes, no))

"""Parsing an expression, and refusing all of Python that is not in the language."""

import ast
import re
import warnings

from pathproof.support.errors import InputError
from pathproof.support.text import quoted, suggestion

OWNERS = ("node", "link", "prev", "next")
# The least and the most arguments of each function.
FUNCTIONS = dict.fromkeys(("sqrt", "log", "exp", "abs", "floor", "ceil", "attr", "probability"), (1, 1)) | {
    "min": (2, 100),
    "max": (2, 100),
    "default": (2, 2),
    "exact": (1, 1),
    "in_subnet": (2, 1000),
}
_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow)
_LONGEST = 100_000
_DEEPEST = 100
_HABITS = {
    r"(?<![=!<>])=(?!=)": "write == to compare",
    r"&": "write 'and' for &",
    r"\|": "write 'or' for |",
    r"\^": "write ** for a power",
    r"!(?!=)|~": "write 'not' to negate",
    r"[\u2018\u2019\u201c\u201d]": "use straight quotes",
    r"\bis\b": "write == to compare, or default(x, value) to fill gaps",
}


def parse(text: str) -> ast.expr:
    tree = parse_python(text)
    check(tree)
    return tree


def parse_python(text: str) -> ast.expr:
    """The tree of any Python expression, which may not be in the language."""
    if len(text) > _LONGEST:
        raise InputError(f"the expression is longer than {_LONGEST:,} characters")
    if not text.strip():
        raise InputError("the expression is empty")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.strip().replace("\n", " "), mode="eval").body
    except SyntaxError as error:
        place = f" at character {error.offset}" if error.offset else ""
        hint = _habit(text) or '; write attr("Link Speed") for an awkward name'
        raise InputError(f"{error.msg}{place}{hint}") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError("the expression cannot be parsed") from None


def reference(tree: ast.expr) -> tuple[str | None, str] | None:
    """The owner, if one is written, and the name of the attribute that a tree stands for."""
    match tree:
        case ast.Name(id=name) | ast.Call(func=ast.Name(id="attr"), args=[ast.Constant(value=str(name))]):
            return None, name
        case (
            ast.Attribute(value=ast.Name(id=owner), attr=name)
            | ast.Call(func=ast.Attribute(value=ast.Name(id=owner)), args=[ast.Constant(value=str(name))])
        ):
            return owner, name
    return None


def references(tree: ast.expr) -> list[tuple[str | None, str]]:
    found = reference(tree)
    return [found] if found else [each for part in operands(tree) for each in references(part)]


def mentions_direction(tree: ast.expr) -> bool:
    return any(owner in ("prev", "next") for owner, _ in references(tree))


def _habit(text: str) -> str:
    return next((f"; {advice}" for pattern, advice in _HABITS.items() if re.search(pattern, text)), "")


def check(tree: ast.expr, depth: int = 0) -> None:
    if depth > _DEEPEST:
        raise InputError(f"the expression is nested more than {_DEEPEST} deep")
    for part in operands(tree):
        check(part, depth + 1)


def operands(tree: ast.expr) -> list[ast.expr]:
    """The operands of an allowed form."""
    match tree:
        case ast.Constant(value=int() | float() | str()) | ast.Name():
            return []
        case ast.Attribute(value=ast.Name(id=owner)) if owner in OWNERS:
            return []
        case ast.Call(func=ast.Name(id="attr"), args=[ast.Constant(value=str())], keywords=[]):
            return []
        case ast.Call(
            func=ast.Attribute(value=ast.Name(id=owner), attr="attr"),
            args=[ast.Constant(value=str())],
            keywords=[],
        ) if owner in OWNERS:
            return []
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            _check_call(name, len(tree.args))
            return tree.args
        case ast.BinOp() if isinstance(tree.op, _ARITHMETIC):
            return [tree.left, tree.right]
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() | ast.Not()):
            return [tree.operand]
        case ast.BoolOp():
            return tree.values
        case ast.IfExp():
            return [tree.test, tree.body, tree.orelse]
        case ast.Compare() if not any(isinstance(operator, ast.Is | ast.IsNot) for operator in tree.ops):
            last = tree.comparators[-1]
            if isinstance(tree.ops[-1], ast.In | ast.NotIn) and isinstance(
                last, ast.List | ast.Tuple | ast.Set
            ):
                return [tree.left, *tree.comparators[:-1], *last.elts]
            return [tree.left, *tree.comparators]
    try:
        shown = ast.unparse(tree)
    except (RecursionError, ValueError):
        shown = type(tree).__name__
    raise InputError(f"{quoted(shown)} is not part of the language{_habit(shown)}")


def _check_call(name: str, count: int) -> None:
    if name not in FUNCTIONS:
        hint = suggestion(name, FUNCTIONS) or f"; the functions are {', '.join(FUNCTIONS)}"
        raise InputError(f"there is no function {quoted(name)}{hint}")
    if name == "attr":
        raise InputError('attr takes one name in quotes, as in attr("Link Speed")')
    least, most = FUNCTIONS[name]
    if not least <= count <= most:
        wanted = str(least) if least == most else f"{least} to {most}"
        raise InputError(f"{name} takes {wanted} argument{'' if most == 1 else 's'}, not {count}")

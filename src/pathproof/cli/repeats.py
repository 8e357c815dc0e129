"""A flag that is given twice adds up, or is an error. It never replaces the first in silence."""

import argparse
import ast
from typing import Any


class Once(argparse.Action):
    def __call__(
        self, parser: argparse.ArgumentParser, found: Any, value: Any, flag: str | None = None
    ) -> None:
        # By their spelling, since NaN differs from itself.
        if flag and repr(getattr(found, self.dest, value)) != repr(value):
            raise argparse.ArgumentError(self, "given twice, with different values")
        setattr(found, self.dest, value)


class Condition(argparse.Action):
    """Conditions are joined by `and`."""

    def __call__(
        self, parser: argparse.ArgumentParser, found: Any, value: Any, flag: str | None = None
    ) -> None:
        if hasattr(found, self.dest):
            value = ast.unparse(
                ast.BoolOp(ast.And(), list(map(self._parsed, (getattr(found, self.dest), value))))
            )
        setattr(found, self.dest, value)

    def _parsed(self, text: str) -> ast.expr:
        from pathproof.posing.language.syntax import parse
        from pathproof.support.errors import InputError
        from pathproof.support.text import quoted

        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentError(self, f"{quoted(text)}: {error}") from None

"""Imports point one way."""

import ast
import graphlib
from collections import defaultdict
from pathlib import Path

import pathproof

SOURCE = Path(pathproof.__file__).parent
# Imports inside functions that point against the others.
UPWARD = {
    ("result", "pictures"),
    ("result", "formats"),
    ("assessment", "report"),
    ("sweeps", "pictures"),
    ("policy", "attestation"),
}


def imports_between_parts():
    """The part that imports, the part imported, and whether that happens only inside a function."""
    for path in SOURCE.rglob("*.py"):
        part = path.relative_to(SOURCE).parts[0].removesuffix(".py")
        for statement in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
                continue
            for node in ast.walk(statement):
                module = (
                    node.module.removeprefix("cython.cimports.") if isinstance(node, ast.ImportFrom) else ""
                )
                if not module.startswith("pathproof"):
                    continue
                for other in module.split(".")[1:2] or [name.name for name in node.names]:
                    if other != part:
                        yield part, other, isinstance(statement, ast.FunctionDef | ast.ClassDef)


def test_imports_form_no_circle():
    needs = defaultdict(set)
    for part, other, is_late in imports_between_parts():
        if not (is_late and (part, other) in UPWARD):
            needs[part].add(other)
    order = list(graphlib.TopologicalSorter(needs).static_order())
    assert order.index("network") < order.index("cuts") < order.index("sweeps")


def test_kernels_know_only_arrays():
    assert {other for part, other, _ in imports_between_parts() if part == "kernels"} == {"arrays"}

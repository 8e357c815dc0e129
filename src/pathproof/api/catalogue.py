"""The table of questions. Nothing is imported until it is needed, so a command pays only for what it runs.

The question NAME has its function in api/NAME.py, its options in questions/NAME/question.py, its answer in
result.py beside that, and its check in checker/NAME.py.
"""

from importlib import import_module
from typing import Any, NamedTuple


class Entry(NamedTuple):
    question: str
    answer: str


QUESTIONS = {
    "cut": Entry("CutQuestion", "CutResult"),
    "degrade": Entry("DegradeQuestion", "DegradeResult"),
    "route": Entry("RouteQuestion", "RouteResult"),
    "seclude": Entry("SecludeQuestion", "SecludeResult"),
    "whatif": Entry("WhatIfQuestion", "WhatIfResult"),
    "assess": Entry("AssessQuestion", "Assessment"),
    "worst": Entry("WorstQuestion", "WorstResult"),
    "availability": Entry("AvailabilityQuestion", "AvailabilityResult"),
    "utilization": Entry("UtilizationQuestion", "UtilizationResult"),
    "tune": Entry("TuneQuestion", "TuneResult"),
    "protect": Entry("ProtectQuestion", "ProtectResult"),
}


def find(module: str, name: str) -> Any:
    return getattr(import_module(f"pathproof.{module}"), name)


def question_of(command: str) -> Any:
    return find(
        f"questions.{command}.question",
        "SweepQuestion" if command == "sweep" else QUESTIONS[command].question,
    )


def homes() -> dict[str, str]:
    """The module of each question's function, and of its answer's class."""
    functions = {name: f"api.{name}" for name in QUESTIONS}
    return functions | {entry.answer: f"questions.{name}.result" for name, entry in QUESTIONS.items()}

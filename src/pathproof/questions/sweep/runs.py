"""One run of a sweep, as a worker does it."""

import hashlib
import json
import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pathproof.model.network import Network
from pathproof.questions.cut.question import CutQuestion
from pathproof.questions.cut.solve import OWN_OPTIONS, solve
from pathproof.questions.sweep.row import Row
from pathproof.support.errors import InputError


def digest(content: object) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    text = json.dumps(content, sort_keys=True, default=dict)
    return "h" + hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Setup:
    """What all runs share. Nothing in it refers to a file, since workers may not see that."""

    network: Network
    keywords: dict[str, Any]
    method_options: dict[str, Any]
    time_limit: float | None

    @cached_property
    def key(self) -> str:
        # Options that are not set do not count, so that a later release may add some.
        given = {name: value for name, value in self.keywords.items() if value is not None}
        return digest([self.network.hash, given])

    def options_of(self, method: str) -> dict[str, Any]:
        return {name: value for name, value in self.method_options.items() if method in OWN_OPTIONS[name]}


@dataclass(frozen=True)
class Task:
    threshold: float | None
    stretch: float | None
    pair_set: str
    pairs: list[tuple[str, str]]
    method: str
    seed: int
    key: str


def run_task(setup: Setup, task: Task) -> Row:
    started = time.monotonic()
    outcome: tuple[Any, ...]
    try:
        limit = {"threshold": task.threshold, "stretch": task.stretch}
        effort = {"method": task.method, "seed": task.seed, "time_limit": setup.time_limit, "threads": 1}
        keywords = setup.keywords | setup.options_of(task.method) | limit | effort | {"pairs": task.pairs}
        answer = solve(setup.network, CutQuestion.of(keywords))
        outcome = answer.status, answer.value, answer.bound, round(answer.seconds, 4), answer.reason or ""
    except InputError as refusal:
        outcome = "refused", None, None, round(time.monotonic() - started, 4), str(refusal)
    asked = task.threshold, task.stretch, task.pair_set, len(task.pairs), task.method, task.seed
    cells: tuple[Any, ...] = (*asked, *outcome, setup.time_limit, setup.key, task.key)
    return Row(*cells)

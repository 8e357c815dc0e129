"""The pages that a command writes. They share its time limit, and its Ctrl-C."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from pathproof.cli.progress import waiting_line
from pathproof.support.files import write_text

_SECONDS_TO_DRAW = 0.6


class Pages:
    def __init__(self, paths: Sequence[str], question: Mapping[str, Any]) -> None:
        # Not at the top, so that the help starts without NumPy.
        from pathproof.engine.solver.clock import Clock
        from pathproof.posing.parts import Effort
        from pathproof.support import checks

        self.paths, self._limit = paths, checks.time_limit(question.get("time_limit", Effort.time_limit))
        self._clock = Clock(self._limit)
        if paths:
            from pathproof.display.report.page import require_jinja

            require_jinja()

    def seconds(self, share: float) -> float:
        """What the study keeps back for them."""
        return share * self._limit if self.paths and self._limit else 0

    def catching_interrupt(self) -> AbstractContextManager[None]:
        return self._clock.catching_interrupt() if self.paths else nullcontext()

    def write(self, answer: Any, **options: Any) -> None:
        if self.paths:
            with self.catching_interrupt(), waiting_line("working out the page"):
                left = max(self._clock.left - _SECONDS_TO_DRAW, self._clock.left / 2)
                page = answer.report(time_limit=self._limit and min(left, self._limit / 2), **options)
            for path in self.paths:
                write_text(path, page)

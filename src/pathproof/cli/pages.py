"""The pages that a command writes. They share its time limit, and its Ctrl-C."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from pathproof.cli.progress import waiting_line
from pathproof.engine.solver.clock import Clock
from pathproof.posing.parts import Effort
from pathproof.support import checks
from pathproof.support.files import write_text


class Pages:
    def __init__(self, paths: Sequence[str], question: Mapping[str, Any]) -> None:
        self.paths, self._limit = paths, checks.time_limit(question.get("time_limit", Effort.time_limit))
        self._clock = Clock(self._limit)
        self._page: str | BaseException = ""
        if paths:
            from pathproof.display.report.page import require_jinja

            require_jinja()

    def seconds(self, share: float) -> float:
        """What the study keeps back for them."""
        return share * self._limit if self.paths and self._limit else 0

    def catching_interrupt(self) -> AbstractContextManager[None]:
        return self._clock.catching_interrupt() if self.paths else nullcontext()

    def work_out(self, answer: Any, **options: Any) -> None:
        """A failure waits for `write`, so that the answer is saved and shown first."""
        if not self.paths:
            return
        seconds = self._limit and min(self._clock.left, self._limit / 2)
        try:
            with waiting_line("working out the page"):
                self._page = answer.report(time_limit=seconds, **options)
        except BaseException as failure:  # noqa: BLE001 - raised again by `write`
            self._page = failure

    def write(self) -> None:
        if isinstance(self._page, BaseException):
            raise self._page
        for path in self.paths:
            write_text(path, self._page)

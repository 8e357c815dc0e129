"""A line on the terminal that shows how a long solve stands."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from pathproof.text import figure

if TYPE_CHECKING:
    from rich.status import Status

    from pathproof.result import Progress

_QUIET_SECONDS = 0.5


@contextmanager
def progress_line() -> Iterator["Callable[[Progress], None] | None"]:
    """A function to report to, if standard error is a terminal. The line is wiped at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    with ExitStack() as stack:
        line: Status | None = None

        def show(progress: "Progress") -> None:
            nonlocal line
            if progress.seconds < _QUIET_SECONDS:
                return
            best, bound = (
                "none yet" if each is None else figure(each, 7) for each in (progress.value, progress.bound)
            )
            text = f"best {best}, bound {bound}, {progress.seconds:.1f} s (Ctrl-C stops with the best so far)"
            if line is None:
                from rich.console import Console

                line = stack.enter_context(Console(stderr=True).status(text))
            line.update(text)

        yield show

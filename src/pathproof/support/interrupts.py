"""Who answers Ctrl-C, and a signal that stands in for it.

A script starts its background jobs with Ctrl-C ignored. It stays so, but `interrupt` still reaches the study.
"""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

_Handler = Callable[[int, FrameType | None], object]

_while_ignored: list[_Handler] = [signal.default_int_handler]


def has_no_handler() -> bool:
    return signal.getsignal(signal.SIGINT) in (signal.default_int_handler, signal.SIG_IGN)


@contextmanager
def handled_by(handler: _Handler) -> Iterator[None]:
    """For the main thread, if it `has_no_handler`."""
    if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        _while_ignored.append(handler)
        try:
            yield
        finally:
            _while_ignored.pop()
    else:
        signal.signal(signal.SIGINT, handler)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def interrupt(frame: FrameType | None) -> None:
    """Do what Ctrl-C does at this moment, or would do if it were not ignored."""
    handler = signal.getsignal(signal.SIGINT)
    (handler if callable(handler) else _while_ignored[-1])(signal.SIGINT, frame)

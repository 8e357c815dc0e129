"""The time limit, progress and Ctrl-C.

A method runs in a thread of its own and publishes what it finds as it goes. When the clock has
`expired` it should wind up, and HiGHS is stopped; a moment later `halt` stops its kernels.
"""

import copy
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import NoReturn

import numpy as np

from pathproof.support import interrupts, stopwatch
from pathproof.support.arrays import BoolArray

_GRACE_SECONDS = 0.3
_HALT_SECONDS = 0.1
_TICK_SECONDS, _WATCH_SECONDS = 0.05, 0.01


class OutOfTime(Exception):
    """Unwinds a method whose kernels were halted, or that gave up. It never reaches a caller."""


class Clock:
    def __init__(self, limit: float | None) -> None:
        self._started = stopwatch.now()
        self._deadline = math.inf if limit is None else limit
        self.halt = np.zeros(1, np.bool_)
        self._was_interrupted = [False]  # shared with the clocks that are made from this one
        self.trouble: str | None = None
        """What, other than time, kept the method from going on."""
        self.is_abandoned = False
        self._is_cut_short: Callable[[], bool] = lambda: False

    def until(self, is_done: Callable[[], bool]) -> "Clock":
        """A clock that expires with this one, or as soon as some other work is done."""
        shorter = copy.copy(self)
        shorter._is_cut_short = lambda: is_done() or self.expired
        return shorter

    def for_share(self, part: float) -> "Clock":
        """A clock that expires with this one, or after this part of what is left."""
        shorter = self.until(lambda: False)
        shorter._deadline = self.seconds + part * self.left
        return shorter

    def until_halted(self) -> "Clock":
        """A clock for winding up, which goes on after this one has expired."""
        longer = copy.copy(self)
        longer._deadline, longer._is_cut_short = math.inf, lambda: bool(self.halt[0])
        return longer

    @property
    def interrupted(self) -> bool:
        return self._was_interrupted[0]

    @property
    def seconds(self) -> float:
        return stopwatch.now() - self._started

    @property
    def left(self) -> float:
        return max(0.0, self._deadline - self.seconds)

    def share(self, part: float) -> float | None:
        """Of what is left, as the time limit of another study."""
        return None if self._deadline == math.inf else part * self.left

    @property
    def left_at_least_a_moment(self) -> float:
        """The time until it is overdue."""
        return max(self.left, _GRACE_SECONDS - self.seconds)

    @property
    def expired(self) -> bool:
        return self.seconds >= self._deadline or self._is_cut_short()

    @property
    def is_overdue(self) -> bool:
        """Expired, and past the first moments, which even the shortest limit allows."""
        return self.is_abandoned or (self.expired and self.seconds >= _GRACE_SECONDS)

    @property
    def reason(self) -> str:
        """Why a method stopped early."""
        if self.interrupted:
            return "the search was interrupted"
        return self.trouble if self.trouble and (self.is_abandoned or not self.expired) else "time ran out"

    def note_early_stop(self, notes: list[str]) -> None:
        """For an answer that is not final."""
        if self.interrupted:
            notes.append("interrupted: this is the best answer so far")
        elif self.trouble and (self.is_abandoned or not self.expired):
            notes.append(f"{self.trouble}: this is the best answer so far")

    def give_up(self, why: str) -> NoReturn:
        """End a method that cannot go on. What it has published still holds."""
        self.trouble = why
        raise OutOfTime

    def abandon(self, why: str) -> None:
        """End the study at once, as if time had run out."""
        self.trouble, self.is_abandoned = why, True
        self._expire()

    def reserve(self, seconds: float) -> float:
        """Keep back time for work that follows the method, but no more than half of what is left."""
        kept = max(0, min(seconds, (self._deadline - self.seconds) / 2))
        self._deadline -= kept
        return kept

    def check(self) -> None:
        """Call after a kernel, whose output is incomplete if it was halted."""
        if self.halt[0]:
            raise OutOfTime

    def stop_if_expired(self) -> None:
        """For a method that has published all that it knows, and has nothing to wind up."""
        if self.is_overdue:
            raise OutOfTime

    @contextmanager
    def setting(self, halt: BoolArray, *, is_patient: bool = False) -> Iterator[None]:
        """Raise a kernel's own flag as soon as this clock expires or, if it `is_patient`, is overdue."""
        is_left = threading.Event()

        def watch() -> None:
            while not ((self.is_overdue if is_patient else self.expired) or is_left.wait(_WATCH_SECONDS)):
                pass
            halt[0] = True

        watcher = threading.Thread(target=watch, name="pathproof")
        watcher.start()
        try:
            yield
        finally:
            is_left.set()
            watcher.join()

    def _expire(self) -> None:
        self._deadline = min(self._deadline, self.seconds)

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """The first Ctrl-C acts as the time limit, here and for all studies inside, even later ones.

        A program's own handler is left alone.
        """
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or not (_catching or interrupts.has_no_handler()):
            yield
            return
        with nullcontext() if _catching else interrupts.handled_by(_on_interrupt):
            _catching.append(self)
            try:
                if _catching[0].interrupted:
                    self._interrupt()
                yield
            finally:
                _catching.pop()

    def _interrupt(self) -> None:
        self._was_interrupted[0] = True
        self._expire()

    def supervise(self, method: Callable[[], None], tick: Callable[[], None]) -> None:
        """Run a method until it ends or time is up, calling `tick` meanwhile in this thread."""
        failures: list[BaseException] = []

        def run() -> None:
            try:
                method()
            except OutOfTime:
                pass
            except BaseException as failure:  # noqa: BLE001 - raised again below
                failures.append(failure)

        earliest_halt = self.seconds + _GRACE_SECONDS
        thread = threading.Thread(target=run, name="pathproof")
        thread.start()
        try:
            while thread.is_alive() and self.seconds < max(earliest_halt, self._deadline + _GRACE_SECONDS):
                thread.join(_TICK_SECONDS)
                tick()
        finally:
            if thread.is_alive():
                self._deadline = -math.inf
                self.halt[0] = True
                thread.join(_HALT_SECONDS)
        if failures:
            raise failures[0]


# Of the main thread, the outermost first.
_catching: list[Clock] = []


def _on_interrupt(*_: object) -> None:
    if not _catching or _catching[0].interrupted:
        raise KeyboardInterrupt
    for clock in _catching:
        clock._interrupt()

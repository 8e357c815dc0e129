"""What local processes and clusters have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import Any, Self, TypeVar

from pathproof.support.errors import PathproofError

_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")

_POLL_SECONDS = 0.1


class PoolLost(PathproofError):
    """No more tasks can be run. What has been handed back still holds."""


class Pool(ABC):
    """Each worker gets one shared object once. A task is a module's function of that and of an item."""

    on_loss: Callable[[str], None] | None = None
    """If set, a loss is told to this, and `map` just ends."""
    _is_lost = False

    @property
    @abstractmethod
    def capacity(self) -> int:
        """How many tasks run at once."""

    @abstractmethod
    def _submit(self, function: Callable[[Any, _Item], _Outcome], item: _Item) -> Future[_Outcome]: ...

    @abstractmethod
    def close(self) -> None:
        """Give up whatever still runs."""

    def _outcome(self, task: Future[_Outcome]) -> _Outcome:
        return task.result()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def map(
        self,
        function: Callable[[Any, _Item], _Outcome],
        items: Iterable[_Item],
        stop: Callable[[], bool] = lambda: False,
    ) -> Iterator[tuple[_Item, _Outcome]]:
        """Outcomes as they finish. An item is taken only when it can start, so it may hold a time limit.

        Call it inside `Clock.catching_interrupt`. A KeyboardInterrupt that is raised while a future's lock is
        being taken leaves that locked, and `close` then waits for ever.
        """
        try:
            yield from self._map(function, items, lambda: self._is_lost or stop())
        except PoolLost as loss:
            if self.on_loss is None:
                raise
            self._is_lost = True
            self.on_loss(str(loss))

    def _map(
        self, function: Callable[[Any, _Item], _Outcome], items: Iterable[_Item], stop: Callable[[], bool]
    ) -> Iterator[tuple[_Item, _Outcome]]:
        waiting = iter(items)
        running: dict[Future[_Outcome], _Item] = {}
        while not stop():
            for item in islice(waiting, max(0, self.capacity - len(running))):
                running[self._submit(function, item)] = item
            if not running:
                return
            done = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
            # Failures come last, so that they take no finished outcome with them.
            for task in sorted(done, key=lambda task: task.cancelled() or task.exception() is not None):
                yield running.pop(task), self._outcome(task)

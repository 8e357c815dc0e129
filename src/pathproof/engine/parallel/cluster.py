"""Tasks on an existing Dask cluster.

The shared object travels in a worker plugin. The scheduler hands that to each worker once, also to
one that joins later, so the loss of a worker loses nothing.
"""

import contextlib
import pickle
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any

import distributed

from pathproof.engine.parallel.pool import Pool, PoolLost
from pathproof.support.errors import InputError, PathproofError
from pathproof.support.text import printable, quoted
from pathproof.support.version import VERSION

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60
_RECOUNT_SECONDS = 1
_dask: Any = distributed
_delivered: dict[str, Any] = {}


class _Delivery(distributed.WorkerPlugin):
    def __init__(self, shared: object) -> None:
        self.name = f"pathproof-{uuid.uuid4().hex}"
        self._version, self._shared = VERSION, pickle.dumps(shared)

    def setup(self, worker: object) -> None:
        if self._version != VERSION:
            raise PathproofError(f"a worker has pathproof {VERSION}, not {self._version}")
        _delivered[self.name] = pickle.loads(self._shared)

    def teardown(self, worker: object) -> None:
        _delivered.pop(self.name, None)


class _Call:
    """Opaque to Dask, which would take a tuple or a dataclass among a task's arguments apart."""

    def __init__(self, delivery: str, function: Callable[[Any, Any], Any], item: Any) -> None:
        self._delivery, self._function, self._item = delivery, function, item
        self.__name__ = "pathproof"

    def __call__(self) -> Any:
        return self._function(_delivered[self._delivery], self._item)


class ClusterPool(Pool):
    def __init__(self, shared: object, address: str) -> None:
        self._scheduler = f"the scheduler at {quoted(address)}"
        try:
            self._client = _dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach {self._scheduler}: {printable(str(error))}") from None
        self._delivery = _Delivery(shared)
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._counted, self._last_staffed = 0, 0.0, time.monotonic()
        try:
            self._client.register_plugin(self._delivery)
        except (ImportError, AttributeError, OSError, PathproofError) as error:
            self.close()
            raise PathproofError(
                f"the scheduler and every worker need pathproof {VERSION}: {printable(str(error))}"
            ) from None
        except KeyboardInterrupt:
            self.close()
            raise

    @property
    def capacity(self) -> int:
        now = time.monotonic()
        if now > self._counted + _RECOUNT_SECONDS:
            if self._client.status != "running":
                raise self._lost()
            try:
                self._threads, self._counted = sum(self._client.nthreads().values()), now
            except (OSError, RuntimeError, CancelledError):
                raise self._lost() from None
            if self._threads:
                self._last_staffed = now
            elif now > self._last_staffed + _SECONDS_WITHOUT_WORKERS:
                raise PoolLost(f"{self._scheduler} has had no workers for {_SECONDS_WITHOUT_WORKERS} s")
        return max(1, self._threads)

    def _lost(self) -> PoolLost:
        return PoolLost(f"the connection to {self._scheduler} was lost")

    def _submit(self, function: Callable[[Any, Any], Any], item: Any) -> Future[Any]:
        if self._client.status != "running":
            raise self._lost()
        try:
            task: Future[Any] = self._executor.submit(_Call(self._delivery.name, function, item))
        except (OSError, RuntimeError, _dask.client.ClosedClientError):
            raise self._lost() from None
        return task

    def _outcome(self, task: Future[Any]) -> Any:
        try:
            return task.result()
        except _dask.KilledWorker:
            raise PoolLost("one task ended several workers in turn; they may lack memory") from None
        except (CancelledError, OSError):
            raise self._lost() from None

    def close(self) -> None:
        if self._client.status == "running":
            with contextlib.suppress(OSError, ValueError, RuntimeError, CancelledError):
                self._executor.shutdown(wait=False)
                self._client.unregister_worker_plugin(self._delivery.name)
        self._client.close()

"""A worker process for each local core.

The library loky would serve, but it starts several times as slowly, and its workers outlive a killed parent.
"""

import contextlib
import pickle
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from pathproof.engine.parallel.pool import Pool
from pathproof.engine.solver.child import start_child
from pathproof.support.errors import PathproofError


class LocalPool(Pool):
    def __init__(self, shared: object, count: int) -> None:
        self._shared, self._count = pickle.dumps(shared), count
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="pathproof")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._is_closed = threading.Lock(), False

    @property
    def capacity(self) -> int:
        return self._count

    def _submit(self, function: Callable[[Any, Any], Any], item: Any) -> Future[Any]:
        return self._threads.submit(self._ask, pickle.dumps((function, item)))

    def _ask(self, request: bytes) -> Any:
        with self._lock:
            if self._is_closed:
                return None
            if (process := self._processes.get(threading.get_ident())) is None:
                process = self._processes[threading.get_ident()] = start_child(
                    "pathproof.engine.parallel.worker"
                )
                request = self._shared + request
        assert process.stdin
        assert process.stdout
        try:
            process.stdin.write(request)
            process.stdin.flush()
            outcome, failure = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise PathproofError(
                f"a worker process ended with status {process.wait()}; for less memory, use fewer --threads"
            ) from None
        if failure is not None:
            raise failure
        return outcome

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        for process in self._processes.values():
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            with contextlib.suppress(BrokenPipeError), process:
                pass

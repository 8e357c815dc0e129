"""The loop of a local worker process."""

import contextlib
import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any, NoReturn

from pathproof.engine.solver.child import reply_pipe


def serve() -> NoReturn:
    """Tasks run in threads while this one reads, so that the process ends as soon as its parent does."""
    replies = reply_pipe()

    def run(function: Callable[[Any, Any], Any], item: Any) -> None:
        try:
            reply = pickle.dumps((function(shared, item), None))
        except BaseException as failure:  # noqa: BLE001 - raised again in the parent
            reply = pickle.dumps((None, failure))
        with contextlib.suppress(BrokenPipeError):
            replies.write(reply)
            replies.flush()

    try:
        shared = pickle.load(sys.stdin.buffer)
        while True:
            threading.Thread(target=run, args=pickle.load(sys.stdin.buffer)).start()
    except (EOFError, pickle.UnpicklingError):
        os._exit(0)

"""The command line: parse, call one public function, print."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from types import FrameType
from typing import Any, NoReturn

from pathproof.cli.colour import painted
from pathproof.cli.commands import COMMANDS
from pathproof.cli.declared import commands_of
from pathproof.cli.inputs import say
from pathproof.cli.parser import make_parser
from pathproof.cli.streams import CannotPrint, guard_streams
from pathproof.support.errors import PathproofError
from pathproof.support.files import sparing_inputs
from pathproof.support.interrupts import interrupt
from pathproof.support.text import printable

_BAD_INPUT = 2
_INTERRUPTED = 130
_BROKEN_PIPE = 141
_TERMINATED = 143
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        with sparing_inputs():
            options = _options(arguments)
            with _quiet_dask() if "scheduler" in options else nullcontext():
                return COMMANDS[options.pop("command")](**options)
    except SystemExit as stop:
        return int(stop.code or 0)
    except PathproofError as error:
        _complain(str(error))
    except MemoryError:
        _complain("the network or the question is too large for this machine's memory")
    except RuntimeError as error:
        if "start new thread" not in str(error):
            raise
        _complain("the system would not start another thread; raise its limits, or give fewer --threads")
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return _INTERRUPTED
    return _BAD_INPUT


def _options(arguments: Sequence[str]) -> dict[str, Any]:
    parser = make_parser(next(iter(arguments), None))
    options = vars(parser.parse_args(arguments))
    own, required = commands_of(parser)[options["command"]], options.pop("required", None)
    if options.get("network_source", "").lower().endswith(".toml"):
        from pathproof.cli.study_file import with_study

        notes: list[str] = []
        try:
            options = with_study(own, options, notes)
        finally:
            say(notes)

    elif "network" in options:
        own.error("--network replaces the network of a study, and NETWORK is no .toml file")
    # Traffic brings pairs of its own.
    if required and not options.keys() & {"traffic", *(action.dest for action in required._group_actions)}:
        flags = " ".join(action.option_strings[0] for action in required._group_actions)
        own.error(f"one of the arguments {flags} is required")
    return options


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for every lost connection, which our own message covers."""
    import logging

    logging.disable()
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


def _complain(message: str) -> None:
    print(painted("error:", "bad", sys.stderr), message, file=sys.stderr)


def _terminate_as_interrupt() -> Callable[[], bool]:
    """SIGTERM then does what Ctrl-C does at that moment. Returns whether it has come."""
    signals = []

    def on_signal(number: int, frame: FrameType | None) -> None:
        signals.append(number)
        interrupt(frame)

    signal.signal(signal.SIGTERM, on_signal)
    return lambda: bool(signals)


def run() -> NoReturn:
    # Imports make many objects and no garbage. Looking for some is a tenth of a small query's time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    guard_streams()
    was_terminated = _terminate_as_interrupt()
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(_BROKEN_PIPE)
    except (CannotPrint, OSError) as error:
        print(f"error: {printable(str(error))}", file=sys.stderr, flush=True)
        os._exit(_BAD_INPUT)
    status = _TERMINATED if was_terminated() else status
    if threading.active_count() > 1:
        # A method may take a moment more to unwind, and the answer is already out.
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)

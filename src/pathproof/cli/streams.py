"""Standard streams that are closed or full."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO


class CannotPrint(Exception):
    """Standard output takes no more."""


class _Output:
    """Standard output, whose faults can be told from those of anything else."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> None:
        self.writelines([text])

    def writelines(self, texts: Iterable[str]) -> None:
        if self._stream is None:
            raise CannotPrint("cannot write the answer: standard output is closed")
        with _blaming_output():
            self._stream.writelines(texts)

    def flush(self) -> None:
        if self._stream is not None:
            with _blaming_output():
                self._stream.flush()


@contextmanager
def _blaming_output() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CannotPrint(f"cannot write the answer: {error.strerror}") from error


def guard_streams() -> None:
    """Python sets a closed stream to None, and `print` then takes standard output for standard error."""
    if sys.stderr is None:
        sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115 - for the life of the process
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    sys.stdout = _Output(sys.stdout)

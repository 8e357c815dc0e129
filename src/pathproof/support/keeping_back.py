"""The time that a study keeps back for the outputs that its caller is going to ask for."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# What a record takes to be summed up, and to be sorted and written in each form.
_SECONDS_TO_SUM_UP, _SECONDS_AS_COLUMNS, _SECONDS_AS_TEXT = 2e-7, 1e-6, 8e-6
_KEPT: ContextVar[tuple[float, float]] = ContextVar("seconds for each record, and for a page", default=(0, 0))


@contextmanager
def to_be_written(*, as_text: int, as_columns: int, seconds_for_page: float) -> Iterator[None]:
    """The first two count how often the answer is written in that form."""
    token = _KEPT.set((as_text * _SECONDS_AS_TEXT + as_columns * _SECONDS_AS_COLUMNS, seconds_for_page))
    try:
        yield
    finally:
        _KEPT.reset(token)


def seconds_to_finish(record_count: int) -> float:
    return record_count * (_SECONDS_TO_SUM_UP + _KEPT.get()[0])


def seconds_for_page() -> float:
    return _KEPT.get()[1]

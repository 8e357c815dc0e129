"""The array types that pass between modules, and a few operations on ragged arrays."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pathproof.errors import InputError

IntArray: TypeAlias = NDArray[np.int32]
FloatArray: TypeAlias = NDArray[np.float64]
BoolArray: TypeAlias = NDArray[np.bool_]

# Kernels index with 32 bits.
MOST_ITEMS = 2**31 - 2

_Array = TypeVar("_Array", bound=NDArray[Any])


def ints(values: ArrayLike) -> IntArray:
    return np.ascontiguousarray(values, dtype=np.int32)


def floats(values: ArrayLike) -> FloatArray:
    return np.ascontiguousarray(values, dtype=np.float64)


def where(flags: BoolArray) -> IntArray:
    return ints(np.flatnonzero(flags))


def flags_at(places: IntArray, count: int) -> BoolArray:
    flags = np.zeros(count, np.bool_)
    flags[places] = True
    return flags


def frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def starts(sizes: ArrayLike) -> IntArray:
    """Where each of consecutive runs of these sizes starts, and where the last one ends."""
    ends = np.cumsum(sizes, dtype=np.int64)
    if len(ends) and ends[-1] > MOST_ITEMS:
        raise InputError(f"the question is too large: it needs a table of over {MOST_ITEMS:,} entries")
    return ints(np.concatenate([[0], ends]))


def owners(start: IntArray) -> IntArray:
    """For each item of consecutive runs, the run that holds it."""
    return np.repeat(np.arange(len(start) - 1, dtype=np.int32), np.diff(start))

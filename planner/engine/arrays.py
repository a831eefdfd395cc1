"""NumPy helpers for compressed sparse rows: `first[i]:first[i + 1]` are the items of row i."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

IntArray: TypeAlias = NDArray[np.int32]
LongArray: TypeAlias = NDArray[np.int64]
ByteArray: TypeAlias = NDArray[np.uint8]
FloatArray: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]


def ints(values: ArrayLike) -> IntArray:
    return np.ascontiguousarray(values, dtype=np.int32)


def offsets(lengths: ArrayLike) -> IntArray:
    """The row offsets (`first`) for rows of these lengths."""
    return ints(np.concatenate(([0], np.cumsum(lengths, dtype=np.int64))))


def first_of(owners: Array, count: int) -> IntArray:
    """The row offsets for items that are, or will be, sorted by their row, given in `owners`."""
    return offsets(np.bincount(owners, minlength=count))


def owners_of(first: Array) -> IntArray:
    """The row of each item."""
    return np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))


def ranges(starts: Array, lengths: Array) -> IntArray:
    """`range(start, start + length)` for each pair, end to end."""
    first = offsets(lengths)
    return np.repeat(ints(starts) - first[:-1], lengths) + np.arange(first[-1], dtype=np.int32)


def group_by(owners: Array, count: int) -> tuple[IntArray, IntArray]:
    """The row offsets, and the items' indices in a stable order by row."""
    return first_of(owners, count), ints(np.argsort(owners, kind="stable"))


def run_starts(*columns: Array) -> Mask:
    """Where a row differs from the row before it."""
    starts = np.zeros(len(columns[0]), dtype=bool)
    starts[:1] = True
    for column in columns:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def locate(sorted_keys: Array, wanted: Array) -> IntArray:
    """The index of each wanted key, or -1."""
    if not len(sorted_keys):
        return np.full(len(wanted), -1, dtype=np.int32)
    at = np.minimum(np.searchsorted(sorted_keys, wanted), len(sorted_keys) - 1)
    return ints(np.where(sorted_keys[at] == wanted, at, -1))

"""Scratch arrays. Pages that a search never touches cost neither time nor memory."""

import mmap
from typing import Any, Final

NEVER: Final = 1 << 30  # later than any time
NONE: Final = -1


def new_bytes(size: int) -> memoryview:
    return _zeroed(max(size, 1))


def new_ints(size: int) -> memoryview:
    return _zeroed(4 * max(size, 1)).cast("i")


def new_longs(size: int) -> memoryview:
    return _zeroed(8 * max(size, 1)).cast("q")


def new_floats(size: int) -> "memoryview[float]":
    return _zeroed(8 * max(size, 1)).cast("d")


def grown(buffer: Any, size: int) -> Any:
    """A copy with room for `size` items."""
    old = memoryview(buffer)
    new = _zeroed(size * old.itemsize)
    new[: old.nbytes] = old.cast("B")
    return new.cast(old.format)  # type: ignore[call-overload]


def _zeroed(size: int) -> memoryview:
    if size < 1 << 16:
        return memoryview(bytearray(size))
    # A private mapping is zeroed page by page on first use, and is not shared after a fork.
    return memoryview(mmap.mmap(-1, size, access=mmap.ACCESS_COPY))

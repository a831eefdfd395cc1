"""Markers and types that let one source run both as Python and compiled by Cython.

In a `@kernel` function and throughout a `@native` class, `int` is a 32-bit C integer, `Long`
a 64-bit one and `bool` a C flag. A kernel holds no GIL, raises nothing and allocates nothing.
The types of its locals are inferred, except that a `bool` or a `Long` must be annotated.
Division rounds as in Python, but a negative index does not count from the end.
A module-level `NAME: Final` is a C constant. `kernel_build/` does the translation.
"""

import math
import time
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeAlias, TypeVar

Long: TypeAlias = int
Byte: TypeAlias = int

# Uncompiled, a memoryview yields Python integers, which are faster than NumPy's and cannot wrap.
Ints: TypeAlias = memoryview
Longs: TypeAlias = memoryview
Bytes: TypeAlias = memoryview
Floats: TypeAlias = "memoryview[float]"
ReadFloats: TypeAlias = "memoryview[float]"
ReadInts: TypeAlias = memoryview
ReadLongs: TypeAlias = memoryview
ReadBytes: TypeAlias = memoryview
ByteRow: TypeAlias = memoryview  # compiled, these two are pointers
IntRow: TypeAlias = memoryview

INFINITY = math.inf
cos, sqrt, truncated = math.cos, math.sqrt, math.trunc
monotonic = time.monotonic

nogil = gil = nullcontext()

_Marked = TypeVar("_Marked", bound=Callable[..., Any])


def kernel(function: _Marked) -> _Marked:
    return function


def row_at(array: memoryview, start: int) -> memoryview:
    """The items from `start` on."""
    return array[start:]


def native(cls: _Marked) -> _Marked:
    return cls

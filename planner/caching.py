"""Caching a method without keeping its object alive."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, TypeVar

T = TypeVar("T")


def method_cache(method: Callable[..., T], maxsize: int) -> Callable[..., T]:
    """For an attribute of the method's own object.

    `lru_cache` alone would make a reference cycle, and the arrays of each realtime poll would then
    stay in memory until the garbage collector's next full pass.
    """
    bound: Any = method
    return lru_cache(maxsize)(partial(bound.__func__, weakref.proxy(bound.__self__)))

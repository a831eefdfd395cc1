"""Stopping a search from another thread, or at a deadline. Kernels poll it by `checkpoint.py`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic


class SearchCancelled(Exception):
    """A `Cancellation` stopped the search. `timed_out` says whether its deadline did."""

    def __init__(self, timed_out: bool = False) -> None:
        super().__init__(timed_out)
        self.timed_out = timed_out

    def __str__(self) -> str:
        return "The search ran out of time." if self.timed_out else "The search was cancelled."


class Cancellation:
    """Stops the searches inside `with cancellation.applied():`, which raise `SearchCancelled`.

    They stop once any thread calls `cancel`, or `timeout` seconds after this object was made. One
    that is made where another applies also stops with that one, so it can be handed to threads.
    """

    def __init__(self, timeout: float | None = None) -> None:
        self._deadline = math.inf if timeout is None else monotonic() + timeout
        self._is_cancelled = False
        self._outer = _applied.get()

    def cancel(self) -> None:
        self._is_cancelled = True

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Apply it to the searches of this thread. Several threads may do so at once."""
        token = _applied.set(self)
        try:
            yield
        finally:
            _applied.reset(token)

    def raise_if_cancelled(self) -> None:
        if self._is_cancelled or monotonic() >= self._deadline:
            raise SearchCancelled(timed_out=not self._is_cancelled)
        if self._outer:
            self._outer.raise_if_cancelled()


_applied: ContextVar[Cancellation | None] = ContextVar("cancellation", default=None)


def raise_if_cancelled() -> None:
    """For long loops in Python: raise `SearchCancelled` if this thread's search is to stop."""
    if cancellation := _applied.get():
        cancellation.raise_if_cancelled()

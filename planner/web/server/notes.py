"""The `PlannerWarning`s of one request, kept apart from those of requests on other threads."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from planner.errors import PlannerWarning

_notes: ContextVar[list[str]] = ContextVar("notes")


@contextmanager
def routing_notes() -> Iterator[None]:
    """Held for the server's whole life, as `catch_warnings` is not safe in a request's thread."""
    show = warnings.showwarning

    def route(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        notes = _notes.get(None)
        if notes is None or not issubclass(category, PlannerWarning):
            show(message, category, *rest, **named)
        elif str(message) not in notes:
            notes.append(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", PlannerWarning)
        warnings.showwarning = route
        yield


@contextmanager
def taking_notes() -> Iterator[list[str]]:
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)

"""Notices as Python warnings."""

from __future__ import annotations

import inspect
import warnings

from planner.errors import PlannerWarning
from planner.notices import Notice, Notices


def as_warnings() -> Notices:
    """A collector that raises a `PlannerWarning` for each notice, at the caller's line."""
    return Notices(_warn)


def _warn(notice: Notice) -> None:
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("planner."):
        frame, level = frame.f_back, level + 1
    warnings.warn(notice.text, PlannerWarning, stacklevel=level)

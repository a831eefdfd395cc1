"""Temporary copies of a feed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import gettempdir

from planner.errors import FeedError


@contextmanager
def needing_scratch_space() -> Iterator[None]:
    """Turns a full or unwritable temporary folder into a message."""
    try:
        yield
    except OSError as error:
        raise FeedError(
            f"The feed cannot be copied to {gettempdir()}: {error.strerror}. "
            "Make room there, or set TMPDIR to another folder."
        ) from None

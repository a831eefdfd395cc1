"""Reading feed_info.txt."""

from __future__ import annotations

from datetime import date
from typing import NamedTuple

import numpy as np

from planner.errors import FeedError
from planner.tables.table import Table
from planner.tables.values import INVALID, dates, day_first_files

_COLUMNS = ("feed_start_date", "feed_end_date")


class Validity(NamedTuple):
    """The dates for which the publisher vouches, in ISO 8601, or None where they are not given."""

    start: str | None
    end: str | None


def read_validity(table: Table) -> list[Validity]:
    """By feed."""
    feeds = table.file_numbers()
    return [_validity(table.where(feeds == feed)) for feed in range(len(table.files))]


def _validity(table: Table) -> Validity:
    try:
        day_first = day_first_files(*((table, name) for name in _COLUMNS))
        start, end = (dates(table, name, day_first) for name in _COLUMNS)
    except FeedError:  # ambiguous dates here are not worth refusing the feed
        start = end = np.full(len(table), INVALID, dtype=np.int32)
    is_wrong = (start == INVALID) | (end == INVALID) | ((end > 0) & (end < start))
    problem = "the dates are not YYYYMMDD, or end before they start; they are not used"
    table.report("unused", is_wrong, problem, *_COLUMNS)
    # A merged feed may have a row for each of its parts.
    starts, ends = (days[~is_wrong & (days > 0)] for days in (start, end))
    return Validity(
        str(date.fromordinal(starts.min())) if len(starts) else None,
        str(date.fromordinal(ends.max())) if len(ends) else None,
    )

"""What a result says of the observations behind it."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner import json_types


@dataclass(frozen=True, kw_only=True)
class Observations:
    """The observed running of a feed, as `observations` of a timetable or a result.

    >>> import planner
    >>> planner.load("demo").observations.is_invented
    True
    """

    first_date: date
    last_date: date
    days: int  # the service dates that have any
    is_invented: bool  # it is the demo's history, which never happened

    def to_dict(self) -> json_types.Observations:
        return {
            "first_date": str(self.first_date),
            "last_date": str(self.last_date),
            "days": self.days,
            "is_invented": self.is_invented,
        }

    def __str__(self) -> str:
        what = "invented history" if self.is_invented else "observed running"
        if self.days == 1:
            return f"the {what} of {self.first_date}"
        return f"{self.days:,} days of {what}, {self.first_date} to {self.last_date}"

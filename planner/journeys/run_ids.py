"""The id of a run, which is one vehicle's trip on one service date."""

from __future__ import annotations

import re
from datetime import date
from typing import NamedTuple

_FORM = re.compile(r"(\d{8})_(-?)(\d{2,4}):([0-5]\d):([0-5]\d)_(.+)", re.A | re.S)


class RunId(NamedTuple):
    """As text: `20260304_08:00:00_t1`. It stays the same whatever the live times are."""

    day: date  # the service date
    start: int  # planned, in seconds of that day; a trip with frequencies has many
    trip_id: str

    def __str__(self) -> str:
        minutes, seconds = divmod(abs(self.start), 60)
        clock = f"{'-' * (self.start < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        return f"{self.day.isoformat().replace('-', '')}_{clock}_{self.trip_id}"

    @staticmethod
    def parse(text: str) -> RunId | None:
        if not (match := _FORM.fullmatch(text)):
            return None
        day, sign, hours, minutes, seconds, trip_id = match.groups()
        start = 3600 * int(hours) + 60 * int(minutes) + int(seconds)
        try:
            return RunId(date.fromisoformat(day), -start if sign else start, trip_id)
        except ValueError:
            return None

"""Which timeframe groups hold at a moment. They go by the local date and clock at a stop."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from planner.engine.arrays import ints
from planner.model.fares import Timeframes
from planner.model.service_days import DAY, Calendar

_QUARTER_HOUR = 900  # clocks change only at a multiple of this


class TimeframeClock:
    def __init__(self, timeframes: Timeframes, calendar: Calendar) -> None:
        self._timeframes, self._calendar = timeframes, calendar
        self._rows_on = lru_cache(maxsize=64)(self._find_rows)

    def groups_at(self, moment: int, zone: str) -> frozenset[int]:
        """`moment` is in seconds since 1970."""
        local = datetime.fromtimestamp(moment, ZoneInfo(zone))
        second = local.hour * 3600 + local.minute * 60 + local.second
        rows = self._rows_on(local.toordinal())
        return frozenset(group for group, start, end in rows if start <= second < end)

    def changes(self, first: int, last: int, zone: str) -> set[int]:
        """Moments that include each one from `first` to `last` at which the groups change."""
        info, moments = ZoneInfo(zone), set[int]()
        low, high = (datetime.fromtimestamp(end, info).toordinal() for end in (first, last))
        for day in range(low, high + 1):
            midnight = datetime.combine(date.fromordinal(day), time(), info)
            seconds = {0, DAY, *(end for row in self._rows_on(day) for end in row[1:])}
            times = [midnight + timedelta(seconds=second) for second in seconds]
            own = {int(one.replace(fold=fold).timestamp()) for one in times for fold in (0, 1)}
            if max(own) - min(own) != DAY:
                own.update(range(min(own), max(own), _QUARTER_HOUR))
            moments |= own
        return moments

    def _find_rows(self, day: int) -> list[tuple[int, int, int]]:
        """The group, start and end of each timeframe on a date."""
        rows = self._timeframes
        holds = self._calendar.services_on(ints([day]))[0, rows.service] != 0
        columns = (column[holds].tolist() for column in (rows.group, rows.start, rows.end))
        return list(zip(*columns, strict=True))

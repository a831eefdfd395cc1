"""Which services run on which dates, in a size that does not grow with the calendar's length."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import numpy as np

from planner.engine.arrays import Array, ByteArray, IntArray

DAY = 24 * 3600
EPOCH_DAY = date(1970, 1, 1).toordinal()


def service_day_start(day: int, zone: str) -> int:
    """Noon less twelve hours, which is not midnight on the days when the clocks change."""
    noon = datetime.combine(date.fromordinal(day), time(12), ZoneInfo(zone))
    return int(noon.timestamp()) - DAY // 2


@dataclass(frozen=True, eq=False)
class Calendar:
    """Between two dates on which something changes, the weeks repeat.

    So each such period needs at most seven *day types*. Dates are ordinals. The first period
    starts at 0, and in it and the last nothing runs.
    """

    period_start: IntArray
    first_type: IntArray  # by period
    running: ByteArray  # [day type, service], packed into bits along the services
    service_count: int

    def day_types(self, days: Array) -> IntArray:
        period = np.searchsorted(self.period_start, days, side="right") - 1
        types: IntArray = self.first_type[period] + (days - self.period_start[period]) % 7
        return types

    def services_on(self, days: Array) -> ByteArray:
        """[day, service]: 1 where it runs."""
        return np.unpackbits(self.running[self.day_types(days)], axis=1, count=self.service_count)

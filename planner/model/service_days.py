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
    """POSIX seconds of noon less 12 hours, as GTFS has it. With a clock change it is not 00:00."""
    noon = datetime.combine(date.fromordinal(day), time(12), ZoneInfo(zone))
    return int(noon.timestamp()) - DAY // 2


@dataclass(frozen=True, eq=False)
class Calendar:
    """The services that run on each date. Dates are ordinals.

    The dates are cut into *periods* wherever a service starts, ends or has an exception. Within a
    period the weeks repeat, so it has at most seven *day types*. The first period starts at 0, and
    nothing runs in the first or the last.
    """

    period_start: IntArray  # by period: its first date
    first_type: IntArray  # by period: the day type of its first date
    running: ByteArray  # [day type, service], packed into bits along the services
    service_count: int

    def day_types(self, days: Array) -> IntArray:
        period = np.searchsorted(self.period_start, days, side="right") - 1
        types: IntArray = self.first_type[period] + (days - self.period_start[period]) % 7
        return types

    def services_on(self, days: Array) -> ByteArray:
        """[day, service]: 1 where it runs."""
        return np.unpackbits(self.running[self.day_types(days)], axis=1, count=self.service_count)

"""Services for single dates, on top of the timetable's own."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from planner.engine.arrays import Array, ByteArray
from planner.model.service_days import Calendar
from planner.realtime.runs import NONE


@dataclass(frozen=True, eq=False)
class LiveCalendar(Calendar):
    """A calendar with further services, numbered after the planned ones.

    Each is a planned service without some dates, or with NONE, a service on those dates only.
    """

    # From the planned service and the dates to the new service.
    added: dict[tuple[int, frozenset[int]], int] = field(default_factory=dict)

    def only_on(self, day: int) -> int:
        return self.except_on(NONE, frozenset([day]))

    def except_on(self, service: int, days: frozenset[int]) -> int:
        return self.added.setdefault((service, days), self.service_count + len(self.added))

    def services_on(self, days: Array) -> ByteArray:
        running = np.pad(super().services_on(days), ((0, 0), (0, len(self.added))))
        rows = {day: row for row, day in enumerate(days.tolist())}
        for (service, dates), column in self.added.items():
            if service != NONE:
                running[:, column] = running[:, service]
            for day in dates & rows.keys():
                running[rows[day], column] = service == NONE
        return running

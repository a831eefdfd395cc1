"""Services for some of the dates, on top of the timetable's own."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from planner.engine.arrays import Array, ByteArray
from planner.model.service_days import Calendar
from planner.realtime.runs import NONE

DayRanges: TypeAlias = tuple[tuple[int, int], ...]  # ordinals: each range's first day and its end


class _AddedService(NamedTuple):
    service: int  # an earlier service, or NONE for every day
    days: DayRanges
    is_within: bool  # it runs on the days of `service` within these ranges, or else outside them


@dataclass(frozen=True, eq=False)
class LiveCalendar(Calendar):
    """A calendar with further services, numbered after the planned ones."""

    added: dict[_AddedService, int] = field(default_factory=dict)

    def within(self, service: int, days: DayRanges) -> int:
        return self._number(_AddedService(service, days, True))

    def outside(self, service: int, days: DayRanges) -> int:
        return self._number(_AddedService(service, days, False))

    def only_on(self, day: int) -> int:
        return self.within(NONE, ((day, day + 1),))

    def _number(self, service: _AddedService) -> int:
        return self.added.setdefault(service, self.service_count + len(self.added))

    def services_on(self, days: Array) -> ByteArray:
        running = np.pad(super().services_on(days), ((0, 0), (0, len(self.added))))
        covered = {
            ranges: np.any([(first <= days) & (days < end) for first, end in ranges], axis=0)
            for ranges in {one.days for one in self.added}
        }
        for (service, ranges, is_within), column in self.added.items():
            is_kept = covered[ranges] == is_within
            running[:, column] = is_kept if service == NONE else running[:, service] & is_kept
        return running

"""From the ids in a realtime message to the numbers of the timetable."""

from __future__ import annotations

from typing import NamedTuple

from planner.realtime.runs import NONE
from planner.realtime.schedule_index import ScheduleIndex


class IdResolver(NamedTuple):
    """Looks up the ids of one source. An id that the timetable lacks gives NONE."""

    schedule: ScheduleIndex
    prefix: str  # `NAME:` in a network of several feeds, which the source's ids lack; else empty

    def trip(self, gtfs_id: str) -> int:
        return self.schedule.trips.get(self.prefix + gtfs_id, NONE)

    def route(self, gtfs_id: str) -> int:
        return self.schedule.routes.get(self.prefix + gtfs_id, NONE)

    def stop(self, gtfs_id: str) -> int:
        return self.schedule.stops.get(self.prefix + gtfs_id, NONE)

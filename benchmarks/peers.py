"""The routers that planner is timed against."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any


class Nigiri:
    """pynigiri: the C++ core of MOTIS. It works in whole minutes, and loads only the days asked."""

    def __init__(self, feed: Path, day: date, days: int = 1) -> None:
        import pynigiri

        self._module = pynigiri
        source = pynigiri.TimetableSource("feed", str(feed), pynigiri.LoaderConfig())
        with _without_log():
            first, last = str(day - timedelta(1)), str(day + timedelta(days + 1))
            self._timetable = pynigiri.load_timetable([source], first, last)

    def knows(self, stop: str) -> bool:
        return self._timetable.find_location(stop) is not None

    def query(self, origin: str, destination: str, at: datetime, window_minutes: int) -> Any:
        """With planner's default limits. A window of 0 asks for one departure time."""
        nigiri, query = self._module, self._module.Query()
        minute = int(at.timestamp()) // 60
        query.start_time = (minute, minute + window_minutes) if window_minutes else minute
        query.start = [nigiri.Offset(self._timetable.find_location(origin), 0, 0)]
        query.destination = [nigiri.Offset(self._timetable.find_location(destination), 0, 0)]
        query.start_match_mode = query.dest_match_mode = nigiri.LocationMatchMode.ONLY_CHILDREN
        query.max_transfers = 4
        query.max_travel_time = 24 * 60
        return query

    def route(self, query: Any) -> list[Any]:
        journeys: list[Any] = self._module.route(self._timetable, query)
        return journeys

    def earliest_without_walks(self, query: Any) -> int | None:
        """The minute of the first arrival among the journeys that change only within one stop.

        Between stops, the two routers allow different walks.
        """
        arrivals = [
            journey.dest_time
            for journey in self.route(query)
            if len(journey.legs) == 2 * journey.transfers + 1
            and all(getattr(leg, "from") == leg.to for leg in journey.legs[1::2])
        ]
        return min(arrivals, default=None)


class Ferrobus:
    """A Rust router that walks on streets, at 5 km/h. Its limits are seconds on foot."""

    METRES_A_SECOND = 5 / 3.6

    def __init__(self, folder: Path, streets: Path, day: date, max_walk: float) -> None:
        import ferrobus

        self._module = ferrobus
        with _without_log():
            self._model = ferrobus.create_transit_model(
                str(streets), [str(folder)], day, round(max_walk / self.METRES_A_SECOND)
            )

    def point(self, lat: float, lon: float, max_access: float) -> Any:
        """With every stop in reach; or None if the point is off the map."""
        try:
            seconds = round(max_access / self.METRES_A_SECOND)
            return self._module.create_transit_point(lat, lon, self._model, seconds, 1000)
        except (ValueError, RuntimeError):
            return None

    def matrix(self, points: list[Any], at: datetime, max_transfers: int) -> Any:
        seconds = at.hour * 3600 + at.minute * 60
        return self._module.travel_time_matrix(self._model, points, seconds, max_transfers)


@contextmanager
def _without_log() -> Iterator[None]:
    """The peers write their logs straight to the file descriptor."""
    sys.stderr.flush()
    saved = os.dup(2)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)

"""Edits to a feed's files, for scenarios."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

import pandas as pd

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.gtfs.edit.frames import Frames, clock_text, joined
from planner.model.modes import route_type_of


class NewTrip(NamedTuple):
    route_id: str
    day: date
    direction: int  # or -1
    stops: tuple[str, ...]
    flags: tuple[int, ...]  # BOARD and ALIGHT
    arrival: tuple[int, ...]
    departure: tuple[int, ...]
    no_wheelchair: bool = False
    no_bikes: bool = False


def _appended(frames: Frames, name: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    if rows:
        added = pd.DataFrame(rows, columns=columns.split()).astype(str)
        frames[name] = joined(frames[name], added) if name in frames else added


def add_trips(frames: Frames, trips: Sequence[NewTrip]) -> None:
    rows, times = [], []
    for number, trip in enumerate(trips):
        trip_id, direction = f"scenario-{number}", trip.direction if trip.direction >= 0 else ""
        marks = 2 * trip.no_wheelchair, 2 * trip.no_bikes
        rows.append((trip.route_id, f"scenario-{trip.day}", trip_id, direction, *marks))
        for at, (stop, flags) in enumerate(zip(trip.stops, trip.flags, strict=True)):
            clocks = clock_text(trip.arrival[at]), clock_text(trip.departure[at])
            times.append(
                (trip_id, at, stop, *clocks, int(not flags & BOARD), int(not flags & ALIGHT))
            )
    days = [(f"scenario-{day}", f"{day:%Y%m%d}", 1) for day in sorted({trip.day for trip in trips})]
    _appended(frames, "calendar_dates", "service_id date exception_type", days)
    _appended(
        frames,
        "trips",
        "route_id service_id trip_id direction_id wheelchair_accessible bikes_allowed",
        rows,
    )
    _appended(
        frames,
        "stop_times",
        "trip_id stop_sequence stop_id arrival_time departure_time pickup_type drop_off_type",
        times,
    )


def add_route(frames: Frames, route_id: str, name: str, mode: str) -> None:
    _appended(
        frames,
        "routes",
        "route_id route_short_name route_type",
        [(route_id, name, route_type_of(mode))],
    )


def add_stops(frames: Frames, stops: Sequence[tuple[str, float, float]]) -> None:
    _appended(frames, "stops", "stop_id stop_lat stop_lon", stops)


def close_stops(frames: Frames, stop_ids: Collection[str]) -> None:
    times = frames["stop_times"]
    for column in ("pickup_type", "drop_off_type"):
        given = times.get(column, pd.Series("", times.index)).astype(object)
        times = times.assign(**{column: given.mask(times["stop_id"].isin(stop_ids), "1")})
    frames["stop_times"] = times

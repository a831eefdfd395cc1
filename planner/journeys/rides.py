"""Reading the engine's rides as names, times and lines on a map."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache, partial
from typing import Any

from planner.caching import method_cache
from planner.engine.transit.itinerary import Ride
from planner.journeys.clock import local_time
from planner.journeys.journey import Arrangement, Call, Course, Leg
from planner.journeys.run_ids import RunId
from planner.model.call_notes import (
    APPROXIMATE,
    PHONE_TO_ALIGHT,
    PHONE_TO_BOARD,
    TELL_DRIVER_TO_ALIGHT,
    TELL_DRIVER_TO_BOARD,
)
from planner.model.feed import Feed, Routes, Trips
from planner.model.modes import MODES
from planner.model.service_days import DAY
from planner.model.shapes import cut_shape
from planner.places.stop import StopCache

_wait = lru_cache(maxsize=1 << 12)(partial(timedelta, 0))  # from seconds


def route_fields(routes: Routes, route: int) -> tuple[Any, ...]:
    optional = (texts[route] or None for texts in (routes.color, routes.text_color, routes.agency))
    return MODES[routes.mode[route]], routes.id[route], routes.name(route), *optional


def _trip_fields(
    trips: Trips, route: Callable[[int], tuple[Any, ...]], trip: int
) -> tuple[Any, ...]:
    own = trips.id[trip], trips.name[trip] or None, trips.headsign[trip]
    return route(trips.route.item(trip)) + own


def _arrangement(notes: int, phone: int, tell_driver: int) -> Arrangement | None:
    if notes & phone:
        return "phone_agency"
    return "tell_driver" if notes & tell_driver else None


class RideReader:
    def __init__(self, feed: Feed, stops: StopCache) -> None:
        self.feed, self.stops = feed, stops
        network, details = feed.network, feed.details
        # A memoryview hands out single numbers several times as fast as an array.
        self.call_stop = network.call_stop.data
        self._call_pattern, self._first_call = network.call_pattern.data, network.first_call.data
        self.trip_row = network.trip_row.data
        self.arrival, self.departure = network.arrival.data, network.departure.data
        self._trip, self._is_inexact = details.trip.data, details.is_inexact.data
        self._headsign, self._notes = details.headsign.data, details.call_notes.data
        route = lru_cache(maxsize=1 << 14)(partial(route_fields, feed.routes))
        self._headsigns = lru_cache(maxsize=1 << 14)(details.headsigns.__getitem__)
        self._termini = method_cache(self._terminus, 1 << 14)
        self._names = lru_cache(maxsize=1 << 14)(partial(_trip_fields, feed.trips, route))

    def leg(self, ride: Ride, wait: int) -> Leg:
        from_stop, to_stop, departure, arrival, is_seated, trip, board, alight, _ = ride
        start, end, row = self.stops[from_stop], self.stops[to_stop], self.trip_row[trip]
        mode, route_id, route, color, text_color, agency, trip_id, trip_name, headsign = (
            self._names(self._trip[trip])
        )
        notes = self._notes[row + board] | self._notes[row + alight]
        leg = Leg(
            mode,
            start,
            end,
            local_time(departure, start.time_zone),
            local_time(arrival, end.time_zone),
            _wait(wait),
            None,
            route_id,
            route,
            color,
            text_color,
            agency,
            trip_id,
            trip_name,
            self._headsigns(self._headsign[row + board]) or headsign or self._termini(board),
            is_seated,
            bool(notes & APPROXIMATE or self._is_inexact[trip]),
            RideCourse(self, trip, board, alight, departure),
        )
        if notes > APPROXIMATE:
            self._add_arrangements(leg, ride)
        return leg

    def _add_arrangements(self, leg: Leg, ride: Ride) -> None:
        row = self.trip_row[ride.trip]
        boarding, alighting = (
            self._notes[row + ride.board_call],
            self._notes[row + ride.alight_call],
        )
        if not ride.is_seated:
            leg.pickup = _arrangement(boarding, PHONE_TO_BOARD, TELL_DRIVER_TO_BOARD)
        leg.drop_off = _arrangement(alighting, PHONE_TO_ALIGHT, TELL_DRIVER_TO_ALIGHT)
        if "phone_agency" in (leg.pickup, leg.drop_off):
            route = int(self.feed.trips.route[self._trip[ride.trip]])
            leg.agency_phone = self.feed.routes.agency_phone[route] or None

    def planned_start(self, trip: int) -> int:
        """The first departure without delays, in seconds of the service day."""
        return self.feed.network.trip_start.item(trip)

    def run_id(self, trip: int, day_start: int) -> RunId:
        feed, row = self.feed, self._trip[trip]
        zone = feed.zones[feed.routes.zone.item(feed.trips.route.item(row))]
        day = local_time(day_start + DAY // 2, zone).date()
        return RunId(day, self.planned_start(trip), feed.trips.id[row])

    def pattern_calls(self, call: int) -> range:
        pattern = self._call_pattern[call]
        return range(self._first_call[pattern], self._first_call[pattern + 1])

    def _terminus(self, call: int) -> str:
        return self.stops[self.call_stop[self.pattern_calls(call)[-1]]].name


@dataclass(slots=True)
class RideCourse:
    """Numbers are those of the stored network, whichever way the search ran."""

    reader: RideReader
    trip: int
    board: int
    alight: int
    departure: int  # seconds since 1970

    def calls(self) -> tuple[Call, ...]:
        reader, row, calls = self.reader, self.reader.trip_row[self.trip], []
        start = self.departure - reader.departure[row + self.board]
        for call in range(self.board, self.alight + 1):
            stop = reader.stops[reader.call_stop[call]]
            arrival = local_time(start + reader.arrival[row + call], stop.time_zone)
            departure = local_time(start + reader.departure[row + call], stop.time_zone)
            calls.append(Call(stop, arrival, departure))
        return tuple(calls)

    @property
    def run_id(self) -> str:
        reader, trip = self.reader, self.trip
        start = self.departure - reader.departure[reader.trip_row[trip] + self.board]
        return str(reader.run_id(trip, start - reader.feed.network.trip_start.item(trip)))

    def coordinates(self) -> list[tuple[float, float]]:
        feed, calls = self.reader.feed, self.reader.pattern_calls(self.board)
        stops = feed.network.call_stop[calls.start : calls.stop]
        shape = int(feed.trips.shape[feed.details.trip[self.trip]])
        return cut_shape(feed, shape, stops, self.board - calls.start, self.alight - calls.start)

    def __reduce__(self) -> tuple[Any, ...]:
        return copy_of(self)


def copy_of(course: Course) -> tuple[Any, ...]:
    """For `__reduce__`: a copy takes what it needs, and leaves the feed behind."""
    return _CopiedRide, (course.calls(), course.coordinates(), getattr(course, "run_id", None))


@dataclass(frozen=True)
class _CopiedRide:
    """Users' pickles name this class, so it keeps its name and its place."""

    _calls: tuple[Call, ...]
    _coordinates: list[tuple[float, float]]
    run_id: str | None = None

    def calls(self) -> tuple[Call, ...]:
        return self._calls

    def coordinates(self) -> list[tuple[float, float]]:
        return self._coordinates

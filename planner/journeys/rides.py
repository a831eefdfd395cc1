"""Reading the engine's rides as names, times and lines on a map."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Any

from planner.gtfs.model import Feed
from planner.gtfs.modes import MODES
from planner.journeys.clock import local_time
from planner.journeys.geometry import cut_shape
from planner.journeys.journey import Call, Leg
from planner.places.stop import StopCache


class RideReader:
    def __init__(self, feed: Feed, stops: StopCache) -> None:
        self.feed, self.stops = feed, stops
        network, details = feed.network, feed.details
        # A memoryview hands out single numbers several times as fast as an array.
        self.call_stop = network.call_stop.data
        self.trip_start, self.trip_row = network.trip_start.data, network.trip_row.data
        self.arrival, self.departure = network.arrival.data, network.departure.data
        self._trip, self._is_inexact = details.trip.data, details.is_inexact.data
        self._headsign, self._is_interpolated = details.headsign.data, details.is_interpolated.data
        self._route_of = feed.trips.route.data
        self._route = lru_cache(maxsize=1 << 14)(self._route_fields)

    def _route_fields(self, route: int) -> tuple[str, tuple[str | None, ...]]:
        routes = self.feed.routes
        optional = (routes.color, routes.text_color, routes.agency)
        named = (
            routes.id[route],
            routes.name(route),
            *(texts[route] or None for texts in optional),
        )
        return MODES[routes.mode[route]], named

    def times(self, ride: Ride) -> tuple[int, int]:
        """Of boarding and alighting, in seconds since 1970."""
        start, row = ride.day_start + self.trip_start[ride.trip], self.trip_row[ride.trip]
        return start + self.departure[row + ride.board], start + self.arrival[row + ride.alight]

    def leg(self, ride: Ride, departure: int, arrival: int, wait: int) -> Leg:
        trips, trip, row = self.feed.trips, self._trip[ride.trip], self.trip_row[ride.trip]
        start, end = self.stops[self.call_stop[ride.board]], self.stops[self.call_stop[ride.alight]]
        mode, (route_id, route, color, text_color, agency) = self._route(self._route_of[trip])
        headsign = self.feed.details.headsigns[self._headsign[row + ride.board]]
        is_interpolated = (
            self._is_interpolated[row + ride.board] or self._is_interpolated[row + ride.alight]
        )
        return Leg(
            mode,
            start,
            end,
            local_time(departure, start.time_zone),
            local_time(arrival, end.time_zone),
            timedelta(0, wait),
            None,
            route_id,
            route,
            color,
            text_color,
            agency,
            trips.id[trip],
            trips.name[trip] or None,
            headsign or trips.headsign[trip] or self._terminus(ride),
            ride.is_seated,
            bool(is_interpolated or self._is_inexact[ride.trip]),
            ride,
        )

    def pattern_calls(self, call: int) -> range:
        network = self.feed.network
        pattern = network.call_pattern[call]
        return range(network.first_call[pattern], network.first_call[pattern + 1])

    def _terminus(self, ride: Ride) -> str:
        return self.stops[self.call_stop[self.pattern_calls(ride.board)[-1]]].name


@dataclass(slots=True)
class Ride:
    """Numbers are those of the stored network, whichever way the search ran."""

    reader: RideReader
    trip: int
    day_start: int  # seconds since 1970
    board: int
    alight: int
    is_seated: bool

    def calls(self) -> tuple[Call, ...]:
        reader, calls = self.reader, []
        start, row = self.day_start + reader.trip_start[self.trip], reader.trip_row[self.trip]
        for call in range(self.board, self.alight + 1):
            stop = reader.stops[reader.call_stop[call]]
            arrival = local_time(start + reader.arrival[row + call], stop.time_zone)
            departure = local_time(start + reader.departure[row + call], stop.time_zone)
            calls.append(Call(stop, arrival, departure))
        return tuple(calls)

    def coordinates(self) -> list[tuple[float, float]]:
        feed, calls = self.reader.feed, self.reader.pattern_calls(self.board)
        stops = feed.network.call_stop[calls.start : calls.stop]
        shape = int(feed.trips.shape[feed.details.trip[self.trip]])
        return cut_shape(feed, shape, stops, self.board - calls.start, self.alight - calls.start)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, as for another process, takes what it needs and leaves the feed behind."""
        return _CopiedRide, (self.calls(), self.coordinates())


@dataclass(frozen=True)
class _CopiedRide:
    _calls: tuple[Call, ...]
    _coordinates: list[tuple[float, float]]

    def calls(self) -> tuple[Call, ...]:
        return self._calls

    def coordinates(self) -> list[tuple[float, float]]:
        return self._coordinates

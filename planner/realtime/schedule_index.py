"""The timetable, looked up in the ways that updates refer to it."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, group_by, owners_of
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model.feed import Feed
from planner.model.service_days import service_day_start
from planner.model.texts import Texts
from planner.realtime.runs import NONE, Course, Run


class ScheduleIndex:
    """Made once for a timetable, and shared by all the updates to it."""

    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.members: list[str] = [one["name"] for one in feed.summary["members"]]
        self.trips, self.routes = _numbers(feed.trips.id), _numbers(feed.routes.id)
        self.stops = _numbers(feed.stops.id)
        self.station = feed.stops.station.data
        self.pattern_of = owners_of(feed.network.first_trip)
        self._first_vehicle, self._vehicles = group_by(feed.details.trip, len(feed.trips.route))
        self.course = lru_cache(maxsize=1 << 14)(self._course)
        self.day_start = lru_cache(maxsize=1 << 8)(self._day_start)
        self._by_sequence = lru_cache(maxsize=1 << 10)(self._number_calls)
        self._services = lru_cache(maxsize=1 << 6)(self._services_on)

    def vehicles(self, trip: int) -> Array:
        return self._vehicles[self._first_vehicle[trip] : self._first_vehicle[trip + 1]]

    def vehicles_of_route(self, route: int) -> Array:
        return np.flatnonzero(self._vehicle_route == route)

    @cached_property
    def _vehicle_route(self) -> Array:
        return self.feed.network.pattern_line[self.pattern_of]

    def route_of(self, vehicle: int) -> int:
        return self.feed.network.pattern_line.item(self.pattern_of.item(vehicle))

    def runs_on(self, vehicle: int, day: int) -> bool:
        return bool(self._services(day)[self.feed.network.trip_service.item(vehicle)])

    def _services_on(self, day: int) -> bytes:
        return self.feed.calendar.services_on(np.array([day])).tobytes()

    def _day_start(self, route: int, day: int) -> int:
        return service_day_start(day, self.feed.zones[self.feed.routes.zone[route]])

    def _course(self, pattern: int) -> Course:
        network = self.feed.network
        calls = slice(*network.first_call[pattern : pattern + 2].tolist())
        flags = network.call_flags[calls] & (BOARD | ALIGHT)
        return Course(network.call_stop[calls].tolist(), flags.tolist())

    def run(self, vehicle: int, day: int, start: int | None = None) -> Run:
        """As it is planned, or as it would be if it left its first stop at `start`."""
        network, pattern = self.feed.network, int(self.pattern_of[vehicle])
        stops, flags = self.course(pattern)
        entry = network.trip_row.item(vehicle) + network.first_call.item(pattern)
        start = int(network.trip_start[vehicle]) if start is None else start
        times = [0] * (2 * len(stops))
        times[::2] = (network.arrival[entry : entry + len(stops)] + start).tolist()
        times[1::2] = (network.departure[entry : entry + len(stops)] + start).tolist()
        route, is_live = int(network.pattern_line[pattern]), [False] * len(stops)
        day_start = self.day_start(route, day)
        return Run(
            day, day_start, route, [*stops], [*flags], times, [*times], is_live, vehicle, entry
        )

    def span(self, vehicle: int) -> tuple[int, int]:
        """Its first departure and its last arrival."""
        network, pattern = self.feed.network, self.pattern_of.item(vehicle)
        last = network.trip_row.item(vehicle) + network.first_call.item(pattern + 1) - 1
        start = network.trip_start.item(vehicle)
        return start, start + network.arrival.item(last)

    def calls_by_sequence(self, vehicle: int, length: int) -> dict[int, int]:
        details = self.feed.details
        return self._by_sequence(details.sequence_row.item(details.trip.item(vehicle)), length)

    def _number_calls(self, row: int, length: int) -> dict[int, int]:
        return dict(zip(self.feed.details.sequences[row : row + length].tolist(), count()))

    def patterns_at(self, stop: int) -> list[int]:
        network = self.feed.network
        calls = network.stop_calls[slice(*network.first_stop_call[stop : stop + 2])]
        return list(dict.fromkeys(network.call_pattern[calls].tolist()))


class Ids(NamedTuple):
    """The ids of one source, which lack the `NAME:` that they have in a joined network."""

    plan: ScheduleIndex
    prefix: str

    def trip(self, text: str) -> int:
        return self.plan.trips.get(self.prefix + text, NONE)

    def route(self, text: str) -> int:
        return self.plan.routes.get(self.prefix + text, NONE)

    def stop(self, text: str) -> int:
        return self.plan.stops.get(self.prefix + text, NONE)


def _numbers(ids: Texts) -> dict[str, int]:
    """Splitting one text is several times as fast as decoding each id."""
    texts = str(np.insert(ids.utf8, ids.first[1:-1], 0).data, "utf-8").split("\0")
    return dict(zip(texts if len(texts) == len(ids) else ids, count()))

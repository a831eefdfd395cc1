"""Indexes of the planned timetable, for matching realtime updates to it."""

from __future__ import annotations

from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, first_of, group_by, owners_of
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model.feed import Feed
from planner.model.service_days import service_day_start
from planner.model.texts import Texts
from planner.realtime.runs import NONE, Run, StopPattern


class _Blocks(NamedTuple):
    of_trip: Array  # by network trip: its block, or NONE
    first: Array  # by block, and one more: into network_trips
    network_trips: Array  # in order of time within each block


class ScheduleIndex:
    """Made once for a timetable, and shared by all the updates to it. Days are ordinals."""

    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.members: list[str] = [one["name"] for one in feed.summary["members"]]
        self.trips, self.routes = _index_of(feed.trips.id), _index_of(feed.routes.id)
        self.stops = _index_of(feed.stops.id)
        self.station = feed.stops.station.data  # by stop
        self.pattern_of = owners_of(feed.network.first_trip)  # by network trip
        self._first_network_trip, self._network_trips = group_by(
            feed.details.trip, len(feed.trips.route)
        )
        self.stop_pattern = lru_cache(maxsize=1 << 14)(self._stop_pattern)
        self.day_start = lru_cache(maxsize=1 << 8)(self._day_start)
        self._by_sequence = lru_cache(maxsize=1 << 10)(self._number_calls)
        self._services = lru_cache(maxsize=1 << 6)(self._services_on)

    def network_trips(self, trip: int) -> Array:
        return self._network_trips[
            self._first_network_trip[trip] : self._first_network_trip[trip + 1]
        ]

    def network_trips_of_route(self, route: int) -> Array:
        first, network_trips = self._by_route
        return network_trips[first[route] : first[route + 1]] if route >= 0 else network_trips[:0]

    @cached_property
    def _by_route(self) -> tuple[Array, Array]:
        return group_by(self.feed.network.pattern_line[self.pattern_of], len(self.feed.routes.id))

    def next_in_block(self, network_trip: int, day: int) -> int:
        """The network trip that its block has next on this date, or NONE."""
        block = self._blocks.of_trip.item(network_trip)
        if block == NONE:
            return NONE
        first, network_trips = self._blocks.first, self._blocks.network_trips
        members = network_trips[first[block] : first[block + 1]].tolist()
        later = members[members.index(network_trip) + 1 :]
        return next((one for one in later if self.runs_on(one, day)), NONE)

    @cached_property
    def _blocks(self) -> _Blocks:
        """As in the import, block_id is not used on a trip with frequencies."""
        trip, start = self.feed.details.trip, self.feed.network.trip_start
        is_single = np.diff(self._first_network_trip) == 1
        block = np.where(is_single, self.feed.trips.block, NONE)[trip]
        members = np.flatnonzero(block != NONE)
        members = members[np.lexsort((start[members], block[members]))]
        return _Blocks(block, first_of(block[members], 0), members)

    def route_of(self, network_trip: int) -> int:
        return self.feed.network.pattern_line.item(self.pattern_of.item(network_trip))

    def runs_on(self, network_trip: int, day: int) -> bool:
        return self.is_running(self.feed.network.trip_service.item(network_trip), day)

    def is_running(self, service: int, day: int) -> bool:
        return service != NONE and bool(self._services(day)[service])

    def first_call(self, network_trip: int) -> int:
        return self.feed.network.first_call.item(self.pattern_of.item(network_trip))

    def _services_on(self, day: int) -> bytes:
        return self.feed.calendar.services_on(np.array([day])).tobytes()

    def _day_start(self, route: int, day: int) -> int:
        return service_day_start(day, self.feed.zones[self.feed.routes.zone[route]])

    def _stop_pattern(self, pattern: int) -> StopPattern:
        network = self.feed.network
        calls = slice(*network.first_call[pattern : pattern + 2].tolist())
        flags = network.call_flags[calls] & (BOARD | ALIGHT)
        return StopPattern(network.call_stop[calls].tolist(), flags.tolist())

    def run(self, network_trip: int, day: int, start: int | None = None) -> Run:
        """The run with its planned times, shifted to leave its first stop at `start` if given."""
        network, pattern = self.feed.network, int(self.pattern_of[network_trip])
        stops, flags = self.stop_pattern(pattern)
        entry = network.trip_row.item(network_trip) + network.first_call.item(pattern)
        start = int(network.trip_start[network_trip]) if start is None else start
        times = [0] * (2 * len(stops))
        times[::2] = (network.arrival[entry : entry + len(stops)] + start).tolist()
        times[1::2] = (network.departure[entry : entry + len(stops)] + start).tolist()
        route, is_live = int(network.pattern_line[pattern]), [False] * len(stops)
        day_start = self.day_start(route, day)
        return Run(
            day, day_start, route, [*stops], [*flags], times, [*times], is_live, network_trip, entry
        )

    def span(self, network_trip: int) -> tuple[int, int]:
        """The first departure and the last arrival, in seconds of the service day."""
        network, pattern = self.feed.network, self.pattern_of.item(network_trip)
        last = network.trip_row.item(network_trip) + network.first_call.item(pattern + 1) - 1
        start = network.trip_start.item(network_trip)
        return start, start + network.arrival.item(last)

    def calls_by_sequence(self, network_trip: int, length: int) -> dict[int, int]:
        """From stop_sequence to the call, for a trip of `length` calls."""
        details = self.feed.details
        return self._by_sequence(details.sequence_row.item(details.trip.item(network_trip)), length)

    def _number_calls(self, row: int, length: int) -> dict[int, int]:
        return dict(zip(self.feed.details.sequences[row : row + length].tolist(), count()))

    def patterns_at(self, stop: int) -> list[int]:
        network = self.feed.network
        calls = network.stop_calls[slice(*network.first_stop_call[stop : stop + 2])]
        return list(dict.fromkeys(network.call_pattern[calls].tolist()))


def _index_of(ids: Texts) -> dict[str, int]:
    """Splitting one text is several times as fast as decoding each id."""
    texts = str(np.insert(ids.utf8, ids.first[1:-1], 0).data, "utf-8").split("\0")
    return dict(zip(texts if len(texts) == len(ids) else ids, count()))

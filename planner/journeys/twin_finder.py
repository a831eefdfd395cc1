"""Finding the runs of other feeds that are the same vehicle as a planned run."""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import ranges
from planner.geo import METRES_PER_DEGREE, great_circle
from planner.journeys.duplicates import SAME_CALL_METRES, SAME_CALL_SECONDS, RunComparer
from planner.model.feed import Feed
from planner.model.service_days import service_day_start


class Twin(NamedTuple):
    trip: int  # of the network
    day: int  # its service date, as an ordinal
    calls: list[tuple[int, int]]  # each shared call: in the run that was asked about, and in this


class _Meeting(NamedTuple):
    """Where a pattern of another feed may begin to run with a given one."""

    call: int  # into the network's calls, of the given pattern
    other_call: int


class TwinFinder:
    """Made once for a planned network of several feeds, as each poll asks about the same runs."""

    def __init__(self, feed: Feed) -> None:
        self._feed, self._network, self._comparer = feed, feed.network, RunComparer(feed)
        self.twins = lru_cache(maxsize=1 << 16)(self._twins)
        self._meetings = lru_cache(maxsize=1 << 16)(self._find_meetings)
        self._calls_near = lru_cache(maxsize=1 << 16)(self._find_calls_near)
        self._services = lru_cache(maxsize=16)(self._services_on)
        self._day_start = lru_cache(maxsize=64)(service_day_start)
        lines = map(self._comparer.member_of, range(len(feed.routes.id)))
        self._member = np.unique(list(lines), return_inverse=True)[1][feed.network.pattern_line]

    def may_have_twins(self, pattern: int) -> bool:
        return bool(self._meetings(pattern))

    def _twins(self, trip: int, day: int) -> list[Twin]:
        network = self._network
        pattern = int(network.first_trip.searchsorted(np.int32(trip), "right")) - 1
        if not (meetings := self._meetings(pattern)) or not self._runs(trip, day):
            return []
        start, found = self._start_of(pattern, day), {}
        run, first = self._comparer.run(trip, start), network.first_call.item(pattern)
        for call, other_call in meetings:
            times = run.arrivals[call - first], run.departures[call - first]
            for other, other_day, other_start in self._calling(other_call, day, *times):
                if calls := self._comparer.shared_calls(
                    run, self._comparer.run(other, other_start)
                ):
                    found[other, other_day] = Twin(other, other_day, calls)
        # A vehicle is in each feed once at a time, so of two that fit, the closer is its twin.
        return self._closest(run.departures, list(found.values()))

    def _closest(self, departures: list[int], twins: list[Twin]) -> list[Twin]:
        def pattern_of(twin: Twin) -> int:
            return int(self._network.first_trip.searchsorted(np.int32(twin.trip), "right")) - 1

        def difference(twin: Twin) -> tuple[int, int]:
            own = self._comparer.run(twin.trip, self._start_of(pattern_of(twin), twin.day))
            seconds = (abs(departures[call] - own.departures[at]) for call, at in twin.calls)
            return -len(twin.calls), sum(seconds)

        kept: list[Twin] = []
        taken: dict[int, set[int]] = defaultdict(set)  # by feed: hops, named by their first call
        for twin in sorted(twins, key=difference):
            hops = set(range(twin.calls[0][0], twin.calls[-1][0]))
            if (own := taken[self._member.item(pattern_of(twin))]).isdisjoint(hops):
                own |= hops
                kept.append(twin)
        return kept

    def _calling(
        self, call: int, day: int, arrival: int, departure: int
    ) -> list[tuple[int, int, int]]:
        """The trip, date and day's start of each run that makes a call at about this time."""
        network, pattern = self._network, self._network.call_pattern.item(call)
        first, end = network.first_trip[pattern : pattern + 2].tolist()
        rows, starts = network.trip_row[first:end] + call, network.trip_start[first:end]
        earliest = starts + network.arrival[rows] - SAME_CALL_SECONDS
        latest = starts + network.departure[rows] + SAME_CALL_SECONDS
        found = []
        for other_day in (day - 1, day, day + 1):
            start = self._start_of(pattern, other_day)
            is_there = (earliest <= departure - start) & (latest >= arrival - start)
            trips = (first + np.flatnonzero(is_there)).tolist()
            found += [(trip, other_day, start) for trip in trips if self._runs(trip, other_day)]
        return found

    def _runs(self, trip: int, day: int) -> bool:
        """At fixed times: two lines that only keep a headway are not known to share vehicles."""
        service = self._network.trip_service.item(trip)
        is_running = service >= 0 and self._services(day)[service]
        return bool(is_running and not self._feed.details.is_inexact[trip])

    def _services_on(self, day: int) -> bytes:
        return self._feed.calendar.services_on(np.array([day])).tobytes()

    def _start_of(self, pattern: int, day: int) -> int:
        return self._day_start(day, self._feed.zones[self._network.pattern_zone.item(pattern)])

    def _find_meetings(self, pattern: int) -> list[_Meeting]:
        """Twins meet at the first call of one of them, and part at the last call of one."""
        network, member = self._network, self._member.item(pattern)
        first, end = network.first_call[pattern : pattern + 2].tolist()
        starts, last_parting = [], {}
        for call in range(first, end):
            for other_call, other, is_first, is_last in self._calls_near(
                network.call_stop.item(call), member
            ):
                if call == first or is_first:
                    starts.append((other, _Meeting(call, other_call)))
                if (call == end - 1 or is_last) and not is_first:
                    last_parting[other] = call
        return [meeting for other, meeting in starts if last_parting.get(other, -1) > meeting.call]

    def _find_calls_near(self, stop: int, member: int) -> list[tuple[int, int, bool, bool]]:
        """Of other feeds: each call, its pattern, and whether it is the first and the last."""
        network, stops, index = self._network, self._feed.stops, self._feed.stop_index
        lat, lon, reach = stops.lat[stop], stops.lon[stop], SAME_CALL_METRES / METRES_PER_DEGREE
        band = index.northwards[
            slice(*index.northwards_lat.searchsorted([lat - reach, lat + reach]))
        ]
        near = band[great_circle(lat, lon, stops.lat[band], stops.lon[band]) <= SAME_CALL_METRES]
        first = network.first_stop_call
        calls = network.stop_calls[ranges(first[near], first[near + 1] - first[near])]
        calls = calls[self._member[network.call_pattern[calls]] != member]
        patterns = network.call_pattern[calls]
        ends = calls == network.first_call[patterns], calls + 1 == network.first_call[patterns + 1]
        return list(zip(*(column.tolist() for column in (calls, patterns, *ends)), strict=True))

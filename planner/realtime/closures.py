"""Closing the stops, trips and routes that NO_SERVICE alerts select.

A closure may last for any number of days, so it is not applied run by run. A trip is switched off
on the ranges of dates on which some of its calls are closed. On those it comes back in a copy of
its pattern that allows no boarding or alighting there. An *event* is an arrival or a departure,
numbered as in `Run.times`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, Mask, ints, offsets, ranges
from planner.engine.transit.flags import ALIGHT, BOARD
from planner.engine.transit.network import TransitNetwork
from planner.model.service_days import DAY, EPOCH_DAY, service_day_start
from planner.realtime.added_rows import appended
from planner.realtime.calendar import DayRanges
from planner.realtime.entity_selectors import Selector
from planner.realtime.in_seat_transfers import StandIn, with_stand_ins
from planner.realtime.overlay import Overlay, PartlyClosedTrip
from planner.realtime.patterns import NewPatterns, with_patterns
from planner.realtime.runs import NONE
from planner.realtime.schedule_index import ScheduleIndex

LAST_DAY = date(9000, 1, 1).toordinal()


class _ClosedDays(NamedTuple):
    """When some events of a pattern's trips are closed."""

    events: Array
    first: Array  # [trip, event]: the first service date
    end: Array  # [trip, event]: the date after the last


class _PatternCopy(NamedTuple):
    pattern: int
    closed: frozenset[int]  # events
    trips: list[int]  # the originals, in their order
    services: list[int]  # by trip


def with_closures(live: Overlay, schedule: ScheduleIndex, selectors: Sequence[Selector]) -> Overlay:
    """The overlay itself, if the selectors close nothing."""
    finder = _ClosureFinder(live, schedule)
    by_pattern: dict[int, list[_ClosedDays]] = defaultdict(list)
    for selector in selectors:
        for pattern in finder.patterns(selector) if selector.closed_periods else ():
            by_pattern[pattern] += finder.closed_days(selector, pattern)
    if not by_pattern:
        return live
    calendar = replace(live.calendar, added=dict(live.calendar.added))
    network, copies = live.feed.network, []
    services = network.trip_service.copy()
    for pattern, closed_days in by_pattern.items():
        own: dict[frozenset[int], _PatternCopy] = {}
        for trip, days_by_events in _closed_events(network, pattern, closed_days):
            service = int(services[trip])
            services[trip] = calendar.outside(service, sum(days_by_events.values(), ()))
            for events, days in days_by_events.items():
                copy = own.setdefault(events, _PatternCopy(pattern, events, [], []))
                copy.trips.append(trip)
                copy.services.append(calendar.within(service, days))
        event_count = 2 * int(network.first_call[pattern + 1] - network.first_call[pattern])
        copies += [copy for events, copy in own.items() if len(events) < event_count]
    feed = replace(live.feed, calendar=calendar, network=replace(network, trip_service=services))
    closed = live._replace(feed=feed, calendar=calendar)
    return _with_copies(closed, copies) if copies else closed


class _ClosureFinder:
    """Finds what a selector closes in the network of an overlay."""

    def __init__(self, live: Overlay, schedule: ScheduleIndex) -> None:
        self.live, self.feed, self.network = live, live.feed, live.feed.network
        self.schedule = schedule
        self._day_start = cache(service_day_start)

    def patterns(self, selector: Selector) -> list[int]:
        network, first_trips = self.network, self.network.first_trip[:-1]
        found: Array
        if selector.trip_id:
            found = first_trips.searchsorted(self._trips_with_id(selector.trip_id), "right") - 1
        elif selector.place != NONE:
            found = network.call_pattern[self._calls_at(selector.place)]
        elif selector.route_ids:
            routes = [self.schedule.routes[route_id] for route_id in selector.route_ids]
            found = np.flatnonzero(np.isin(network.pattern_line, routes))
        else:
            found = np.arange(len(first_trips))
        return [
            pattern
            for pattern in np.unique(found).tolist()
            if selector.fits_line(self.feed, self.feed.details.trip.item(first_trips[pattern]))
        ]

    def closed_days(self, selector: Selector, pattern: int) -> Iterator[_ClosedDays]:
        """One for each of the selector's periods."""
        network = self.network
        trips = np.arange(*network.first_trip[pattern : pattern + 2])
        calls = np.arange(*network.first_call[pattern : pattern + 2])
        if selector.place != NONE:
            stops = network.call_stop[calls]
            stations = self.feed.stops.station[stops]
            calls = calls[(stops == selector.place) | (stations == selector.place)]
        positions = 2 * (calls - network.first_call[pattern])
        events = np.concatenate((positions, positions + 1))
        entries = network.trip_row[trips, None] + calls
        times = np.hstack((network.arrival[entries], network.departure[entries]))
        times += network.trip_start[trips, None]
        is_selected = self._is_selected(selector, trips)[:, None]
        first_day = partial(self._first_day, times, self.feed.zones[network.pattern_zone[pattern]])
        days = (0, LAST_DAY) if selector.day is None else (selector.day, selector.day + 1)
        for period in selector.closed_periods:
            first, end = (np.clip(first_day(moment), *days) for moment in period)
            is_closed = is_selected & (first < end)
            yield _ClosedDays(events, first * is_closed, end * is_closed)

    def _first_day(self, times: Array, zone: str, moment: float) -> Array:
        """For each time of a service day, the first date on which it is not before `moment`."""
        if not 0 < moment < (LAST_DAY - EPOCH_DAY) * DAY or not times.size:
            return np.full(times.shape, LAST_DAY if moment else 0)
        first = int(moment - times.max()) // DAY + EPOCH_DAY - 1
        last = int(moment - times.min()) // DAY + EPOCH_DAY + 2
        starts = [self._day_start(day, zone) for day in range(first, last + 1)]
        found: Array = first + np.searchsorted(starts, int(moment) - times.astype(np.int64))
        return found

    def _is_selected(self, selector: Selector, trips: Array) -> Mask:
        is_selected: Mask = self.network.trip_service[trips] != NONE
        for direction in selector.directions:
            is_selected &= self.feed.trips.direction[self.feed.details.trip[trips]] == direction
        if selector.trip_id:
            is_selected &= np.isin(trips, self._trips_with_id(selector.trip_id))
        if selector.start is not None:
            is_selected &= [self.live.planned_start(t) == selector.start for t in trips.tolist()]
        if selector.spares_confirmed and trips[0] >= self.live.first_trip:
            own = (self.live.trips[trip - self.live.first_trip] for trip in trips.tolist())
            is_selected &= [not one.run.is_confirmed for one in own]
        return is_selected

    def _calls_at(self, place: int) -> Array:
        stops = np.append(np.flatnonzero(self.feed.stops.station == place), place)
        first = self.network.first_stop_call
        return self.network.stop_calls[ranges(first[stops], first[stops + 1] - first[stops])]

    def _trips_with_id(self, trip_id: str) -> Array:
        trip = self.schedule.trips.get(trip_id)
        planned = [] if trip is None else self.schedule.network_trips(trip).tolist()
        return ints(planned + self._live_trips_by_id.get(trip_id, []))

    @cached_property
    def _live_trips_by_id(self) -> dict[str, list[int]]:
        by_id = defaultdict(list)
        for trip, one in enumerate(self.live.trips, self.live.first_trip):
            by_id[self.feed.trips.id[one.trip]].append(trip)
        return by_id


def _closed_events(
    network: TransitNetwork, pattern: int, closed_days: list[_ClosedDays]
) -> Iterator[tuple[int, dict[frozenset[int], DayRanges]]]:
    """Each affected trip of a pattern, with the dates on which each set of events is closed."""
    events, firsts, ends = (np.hstack(column) for column in zip(*closed_days, strict=True))
    known: dict[bytes, dict[frozenset[int], DayRanges]] = {}  # most trips have the same dates
    for row in np.flatnonzero(ends.any(axis=1)).tolist():
        first, end = firsts[row], ends[row]
        if (key := first.tobytes() + end.tobytes()) not in known:
            known[key] = {}
            for days in pairwise(np.union1d(first, end).tolist()):
                if closed := frozenset(events[(first <= days[0]) & (days[0] < end)].tolist()):
                    known[key][closed] = (*known[key].get(closed, ()), days)
        yield network.first_trip.item(pattern) + row, known[key]


def _with_copies(live: Overlay, copies: list[_PatternCopy]) -> Overlay:
    old, details = live.feed.network, live.feed.details
    closed = [PartlyClosedTrip(trip, copy.closed) for copy in copies for trip in copy.trips]
    trips, patterns = ints([one.original for one in closed]), ints([c.pattern for c in copies])
    lengths, counts = np.diff(old.first_call)[patterns], [len(copy.trips) for copy in copies]
    first_call, calls = offsets(lengths), ranges(old.first_call[patterns], lengths)
    flags = old.call_flags[calls]
    for first, copy in zip(first_call.tolist(), copies, strict=False):
        for event in copy.closed:
            flags[first + event // 2] &= ~np.uint8(BOARD if event % 2 else ALIGHT)
    new = NewPatterns(
        first_call=first_call,
        first_trip=offsets(counts),
        pattern_line=old.pattern_line[patterns],
        pattern_zone=old.pattern_zone[patterns],
        pattern_class=old.pattern_class[patterns],
        call_stop=old.call_stop[calls],
        call_flags=flags,
        trip_start=old.trip_start[trips],
        trip_entry=old.trip_row[trips] + np.repeat(old.first_call[patterns], counts),
        trip_service=[service for copy in copies for service in copy.services],
    )
    originals = zip(trips.tolist(), np.repeat(lengths, counts).tolist(), strict=True)
    stand_ins = (
        StandIn(trip, original, range(length))
        for trip, (original, length) in enumerate(originals, len(old.trip_start))
    )
    details = replace(
        details,
        trip=appended(details.trip, details.trip[trips]),
        is_inexact=appended(details.is_inexact, details.is_inexact[trips]),
    )
    network = with_stand_ins(with_patterns(old, new), stand_ins)
    return live._replace(feed=replace(live.feed, network=network, details=details), closed=closed)

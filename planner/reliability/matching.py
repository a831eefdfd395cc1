"""Finding the planned calls that observations are about, many at a time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, Mask, group_by, ints, locate, offsets, ranges
from planner.model.modes import MODES
from planner.realtime.schedule_index import ScheduleIndex
from planner.reliability.observed_day import (
    NONE,
    CallColumns,
    ObservedDay,
    ObservedStop,
    ObservedTrip,
)

SEVERAL = -2


class MatchedCalls(NamedTuple):
    """Observations in the indices of one feed, by call. Of two rows of a call the later holds."""

    day: IntArray  # the service date, as an ordinal
    network_trip: IntArray
    position: IntArray  # of the call in its trip, from 0
    arrival_delay: IntArray  # seconds
    departure_delay: IntArray
    is_cancelled: IntArray
    stated: IntArray  # as in `CallColumns`

    def take(self, rows: Array) -> MatchedCalls:
        return MatchedCalls._make(column[rows] for column in self)

    @staticmethod
    def joined(parts: Sequence[MatchedCalls]) -> MatchedCalls:
        empty = MatchedCalls._make(ints([]) for _ in MatchedCalls._fields)
        return MatchedCalls._make(map(np.concatenate, zip(empty, *parts, strict=True)))


class CallFinder:
    """In what is given and returned, a negative number stands for nothing found."""

    def __init__(self, schedule: ScheduleIndex) -> None:
        self.schedule, self.feed, self.network = schedule, schedule.feed, schedule.feed.network
        pattern = schedule.pattern_of
        self.first_call = self.network.first_call[pattern]  # these two are by network trip
        self.length = self.network.first_call[pattern + 1] - self.first_call
        self._first_run, self._runs = group_by(self.feed.details.trip, len(self.feed.trips.route))
        self.run_count = np.diff(self._first_run)  # by trip

    def numbers(self, index: Mapping[str, int], ids: Sequence[str], prefix: str = "") -> IntArray:
        """In a network, an id needs no prefix if only one feed has it."""
        others = [f"{name}:" for name in self.schedule.members] if not prefix else []

        def number(own: str) -> int:
            if (found := index.get(prefix + own)) is not None or len(others) < 2:
                return NONE if found is None else found
            fitting = [index[one + own] for one in others if one + own in index]
            return fitting[0] if len(fitting) == 1 else SEVERAL if fitting else NONE

        return ints([*map(number, ids)])

    def network_trips(self, trip: IntArray, start: IntArray) -> IntArray:
        """`start` is needed only for a trip with several runs a day."""
        known = np.maximum(trip, 0)
        count = self.run_count[known] * (trip >= 0)
        found = np.where(count == 1, self._runs.take(self._first_run[known], mode="clip"), NONE)
        rows = np.flatnonzero((count > 1) & (start >= 0))
        if len(rows):
            keys = _pairs(self.feed.details.trip, self.network.trip_start)
            order = np.argsort(keys)
            at = locate(keys[order], _pairs(trip[rows], start[rows]))
            found[rows] = np.where(at >= 0, order[at], NONE)
        return ints(found)

    def runs_on(self, network_trip: IntArray, day: IntArray) -> Mask:
        days, row = np.unique(day, return_inverse=True)
        calendar, service = self.feed.calendar, self.network.trip_service[network_trip]
        packed = calendar.running[calendar.day_types(days)[row], service >> 3]
        is_running: Mask = (packed >> (7 - (service & 7)) & 1 != 0) & (service >= 0)
        return is_running

    def by_sequence(self, network_trip: IntArray, sequence: IntArray) -> IntArray:
        """The position of the call with that stop_sequence."""
        details = self.feed.details
        first = details.sequence_row[details.trip[network_trip]]
        return _positions(details.sequences, first, self.length[network_trip], sequence)

    def by_stop(self, network_trip: IntArray, stop: IntArray) -> IntArray:
        """The position of the call at that stop or its station; SEVERAL on a loop."""
        first, length = self.first_call[network_trip], self.length[network_trip]
        found = _positions(self.network.call_stop, first, length, stop)
        if (is_open := (found == NONE) & (stop >= 0)).any():
            station = self.feed.stops.station[stop[is_open]]
            found[is_open] = _positions(
                self._call_station, first[is_open], length[is_open], station
            )
        return found

    @cached_property
    def _call_station(self) -> IntArray:
        return ints(self.feed.stops.station[self.network.call_stop])

    def stop_at(self, network_trip: IntArray, position: IntArray) -> IntArray:
        is_inside = (position >= 0) & (position < self.length[network_trip])
        call = self.first_call[network_trip] + position
        return ints(np.where(is_inside, self.network.call_stop.take(call, mode="clip"), NONE))

    def planned(self, network_trip: IntArray, position: IntArray) -> tuple[IntArray, IntArray]:
        """The arrival and the departure, in seconds of the service day."""
        network = self.network
        entry = network.trip_row[network_trip] + self.first_call[network_trip] + position
        start = network.trip_start[network_trip]
        return start + network.arrival[entry], start + network.departure[entry]

    def observed_days(self, matched: MatchedCalls) -> Iterator[tuple[date, ObservedDay]]:
        """As they are stored."""
        days, number = np.unique(matched.day, return_inverse=True)
        first, rows = group_by(number, len(days))
        for at, day in enumerate(days.tolist()):
            own = matched.take(rows[first[at] : first[at + 1]])
            yield date.fromordinal(day), self._observed_day(own).without_repeats()

    def _observed_day(self, matched: MatchedCalls) -> ObservedDay:
        feed, run, position = self.feed, matched.network_trip, matched.position
        trip = feed.details.trip[run]
        trips, trip_number = np.unique(trip, return_inverse=True)
        around = np.stack([self.stop_at(run, position + step) for step in (0, -1, 1)])
        stops = np.unique(around[around >= 0])
        runs_as_planned = 1 - matched.is_cancelled
        columns: tuple[Array, ...] = (
            trip_number,
            self.network.trip_start[run],
            self.run_count[trip] > 1,
            feed.details.sequences[feed.details.sequence_row[trip] + position],
            *(locate(stops, own) for own in around),
            *self.planned(run, position),
            matched.arrival_delay * runs_as_planned,
            matched.departure_delay * runs_as_planned,
            matched.is_cancelled,
            matched.stated * runs_as_planned,
        )
        return ObservedDay(
            [self._observed_trip(one) for one in trips.tolist()],
            [ObservedStop(feed.stops.id[one], feed.stops.name[one]) for one in stops.tolist()],
            CallColumns._make(map(ints, columns)),
        )

    def _observed_trip(self, trip: int) -> ObservedTrip:
        trips, routes, route = self.feed.trips, self.feed.routes, self.feed.trips.route.item(trip)
        of_route = routes.id[route], routes.name(route), MODES[routes.mode[route]]
        return ObservedTrip(trips.id[trip], trips.name[trip], *of_route)

    def matched(self, day: date, observed: ObservedDay, prefix: str) -> MatchedCalls:
        """Those of the stored calls that this timetable has on that date.

        A trip whose id is gone is known by its route, its start and its planned times.
        """
        calls, schedule = observed.calls, self.schedule
        trip = self.numbers(schedule.trips, [one.id for one in observed.trips], prefix)
        stop = self.numbers(schedule.stops, [one.id for one in observed.stops], prefix)[calls.stop]
        run = self.network_trips(trip[calls.trip], calls.start)
        days = np.full_like(run, day.toordinal())
        position = np.where(self.runs_on(run, days), self._position(run, calls, stop), NONE)
        route = self.numbers(schedule.routes, [one.route_id for one in observed.trips], prefix)
        for rows, other in self._alike(day, _pairs(route[calls.trip], calls.start), position):
            own = self._position(other, calls.take(rows), stop[rows])
            fits = (own >= 0) & (
                self.planned(other, np.maximum(own, 0))[1] == calls.departure[rows]
            )
            run[rows[fits]], position[rows[fits]] = other[fits], own[fits]
        facts = calls.arrival_delay, calls.departure_delay, calls.is_cancelled, calls.stated
        return MatchedCalls(days, run, ints(position), *facts).take(position >= 0)

    def _position(self, run: IntArray, calls: CallColumns, stop: IntArray) -> IntArray:
        position = self.by_sequence(run, calls.sequence)
        has_moved = self.stop_at(run, position) != stop
        position[has_moved] = self.by_stop(run[has_moved], stop[has_moved])
        return ints(np.where(run >= 0, position, NONE))

    def _alike(self, day: date, wanted: Array, position: Array) -> Iterator[tuple[Array, IntArray]]:
        """In turns: the rows that have no position yet, and a trip with their route and start."""
        trips = ints(np.arange(len(self.length)))
        trips = trips[self.runs_on(trips, np.full_like(trips, day.toordinal()))]
        route = self.network.pattern_line[self.schedule.pattern_of[trips]]
        keys = _pairs(route, self.network.trip_start[trips])
        order = np.argsort(keys, kind="stable")
        at, end = keys[order].searchsorted(wanted), keys[order].searchsorted(wanted, "right")
        while len(rows := np.flatnonzero((position < 0) & (at < end))):
            yield rows, trips[order[at[rows]]]
            at += 1


def _pairs(high: Array, low: Array) -> Array:
    keys: Array = (high.astype(np.int64) << 32) + low
    return keys


def _positions(values: IntArray, first: IntArray, length: IntArray, wanted: IntArray) -> IntArray:
    """Where each wanted value lies in its own stretch of `values`."""
    stretches, stretch = np.unique(_pairs(first, length), return_inverse=True)
    starts, lengths = stretches >> 32, stretches & 0xFFFFFFFF
    owner = np.repeat(np.arange(len(stretches)), lengths)
    keys, at, counts = np.unique(
        _pairs(owner, values[ranges(starts, lengths)]), return_index=True, return_counts=True
    )
    position = np.where(counts > 1, SEVERAL, at - offsets(lengths)[owner[at]])
    found = locate(keys, _pairs(stretch, wanted))
    return ints(np.append(position, NONE)[np.where(wanted >= 0, found, NONE)])

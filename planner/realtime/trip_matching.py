"""Matching a trip update to a planned run."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date

import numpy as np

from planner.engine.arrays import Array
from planner.model.service_days import DAY, EPOCH_DAY
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import ANY, TripDescriptor, TripUpdate
from planner.realtime.runs import Run, UnmatchedUpdate
from planner.realtime.schedule_index import ScheduleIndex

UNKNOWN_TRIP = "updates of trips that are not in the timetable"
NOT_RUNNING = "updates of trips that do not run on their date or at their start time"
AMBIGUOUS = "updates that do not name one vehicle"
UNREADABLE = "updates with an unreadable start_date or start_time"
MAX_SECONDS_FROM_TIMESTAMP = 30 * DAY  # a time farther off is taken to be wrong

_TIME = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)", re.ASCII)


class NoPlannedDeparture(UnmatchedUpdate):
    """A headway-based trip has no planned departure near the start_time of the update."""


def start_day(trip: TripDescriptor) -> int | None:
    text = trip.start_date
    if not text:
        return None
    with suppress(ValueError):
        if len(text) == 8 and text.isdigit() and "1970" < text < "9000":
            return date.fromisoformat(text).toordinal()
    raise UnmatchedUpdate(UNREADABLE)


def start_time(trip: TripDescriptor) -> int | None:
    if not trip.start_time:
        return None
    if match := _TIME.fullmatch(trip.start_time):
        return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3])
    raise UnmatchedUpdate(UNREADABLE)


def find_run(resolver: IdResolver, update: TripUpdate, now: int) -> Run:
    schedule, day, start = resolver.schedule, start_day(update.trip), start_time(update.trip)
    if not update.trip.trip_id:
        network_trips = _by_route(resolver, update.trip, start)
        network_trip, day = _nearest(schedule, network_trips, day, _reference_time(update, now))
        if sum(schedule.runs_on(other, day) for other in network_trips) > 1:
            raise UnmatchedUpdate(AMBIGUOUS)
        return schedule.run(network_trip, day)
    planned = network_trips_of(resolver, update.trip)
    if start is None and len(planned) > 1:
        raise UnmatchedUpdate(AMBIGUOUS)
    if start is None or (len(planned) == 1 and not schedule.feed.details.is_inexact[planned[0]]):
        return schedule.run(
            *_nearest(schedule, [int(planned[0])], day, _reference_time(update, now))
        )
    # With exact_times 0, a run may start at any time. It replaces the nearest planned one.
    is_inexact, starts = (
        schedule.feed.details.is_inexact[planned],
        schedule.feed.network.trip_start[planned],
    )
    offset = abs(starts - start)
    order = offset.argsort(kind="stable")
    headway = np.sort(abs(starts - starts[order[0]]))[1] if len(planned) > 1 else DAY
    fitting = planned[order][((is_inexact & (offset < headway)) | (offset == 0))[order]].tolist()
    if not fitting and is_inexact.any():
        raise NoPlannedDeparture(NOT_RUNNING)
    run = schedule.run(*_nearest(schedule, fitting[:1], day, _reference_time(update, now)), start)
    run.start = start
    return run


def network_trips_of(resolver: IdResolver, trip: TripDescriptor) -> Array:
    number = resolver.trip(trip.trip_id)
    if number < 0 or not len(network_trips := resolver.schedule.network_trips(number)):
        raise UnmatchedUpdate(UNKNOWN_TRIP)
    return network_trips


def _by_route(resolver: IdResolver, trip: TripDescriptor, start: int | None) -> list[int]:
    feed = resolver.schedule.feed
    if start is None or not trip.route_id:
        raise UnmatchedUpdate(AMBIGUOUS)
    network_trips = resolver.schedule.network_trips_of_route(resolver.route(trip.route_id))
    network_trips = network_trips[feed.network.trip_start[network_trips] == start]
    directions = feed.trips.direction[feed.details.trip[network_trips]].tolist()
    pairs = zip(network_trips.tolist(), directions, strict=True)
    return [
        one
        for one, direction in pairs
        if direction == trip.direction or ANY in (direction, trip.direction)
    ]


def _reference_time(update: TripUpdate, now: int) -> int:
    """A time at which the run is under way: the update's first, or else `now`."""
    for stop in update.stops:
        if (time := stop.departure or stop.arrival) and abs(
            time - now
        ) < MAX_SECONDS_FROM_TIMESTAMP:
            return time
    return now


def _nearest(
    schedule: ScheduleIndex, network_trips: list[int], day: int | None, moment: int
) -> tuple[int, int]:
    """The network trip and service date whose run is closest in time to `moment`."""
    runs, today = [], moment // DAY + EPOCH_DAY
    for network_trip in network_trips:
        (start, end), route = schedule.span(network_trip), schedule.route_of(network_trip)
        since = moment - schedule.day_start(route, today)
        near = range(today + (since - end) // DAY, today + (since - start) // DAY + 2)
        for service_day in near if day is None else [day]:
            if schedule.runs_on(network_trip, service_day):
                time = moment - schedule.day_start(route, service_day)
                runs.append((max(start - time, time - end, 0), network_trip, service_day))
    if not runs or (day is None and min(runs)[0] > DAY * 3 // 4):
        raise UnmatchedUpdate(NOT_RUNNING)
    return min(runs)[1:]

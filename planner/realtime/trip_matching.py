"""Matching a trip update to a planned run."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache

import numpy as np

from planner.engine.arrays import Array
from planner.model.service_days import DAY, EPOCH_DAY
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import ANY, SKIPPED, StopTimeUpdate, TripDescriptor
from planner.realtime.runs import NONE, Run, UnmatchedUpdate
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.stop_matching import find_calls

UNKNOWN_TRIP = "updates of trips that are not in the timetable"
NOT_RUNNING = "updates of trips that do not run on their date or at their start time"
AMBIGUOUS = "updates that do not name one vehicle"
UNREADABLE = "updates with an unreadable start_date or start_time"
MAX_SECONDS_FROM_TIMESTAMP = 30 * DAY  # a time farther off is taken to be wrong
SMALL_HOURS_END = 5 * 3600  # until then, sources differ on which date a trip belongs to
MAX_NIGHT_DELAY_SECONDS = 2 * 3600

_TIME = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)", re.ASCII)


class NoPlannedDeparture(UnmatchedUpdate):
    """A headway-based trip has no planned departure near the start_time of the update."""


def start_day(trip: TripDescriptor) -> int | None:
    return _ordinal(trip.start_date) if trip.start_date else None


@lru_cache(maxsize=16)
def _ordinal(text: str) -> int:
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


def find_run(
    resolver: IdResolver, trip: TripDescriptor, stops: Sequence[StopTimeUpdate], now: int
) -> Run:
    """The planned run that a descriptor names. The times in `stops` help to settle its date."""
    timed = next((one for one in stops if _has_plausible_time(one, now)), None)
    moment = (timed.departure or timed.arrival) if timed else now
    try:
        run = _described_run(resolver, trip, moment)
    except UnmatchedUpdate as error:
        if str(error) != NOT_RUNNING or not (timed and trip.start_date):
            raise
        # After midnight, some sources give the calendar's date and not the service date.
        run = _described_run(resolver, trip._replace(start_date=""), moment)
        if run.times[-1] < DAY or start_day(trip) != run.day + 1:
            raise
    return _on_stated_day(resolver, run, trip, timed) if timed else run


def _has_plausible_time(stop: StopTimeUpdate, now: int) -> bool:
    time = stop.departure or stop.arrival
    is_near = abs(time - now) < MAX_SECONDS_FROM_TIMESTAMP
    return bool(time) and is_near and stop.relationship != SKIPPED


def _on_stated_day(
    resolver: IdResolver, run: Run, trip: TripDescriptor, timed: StopTimeUpdate
) -> Run:
    """The same trip on another date, if the time of a call shows that this one is not meant.

    start_date holds unless it would make the run half a day early, or make a run of the small hours
    a whole day late. Other runs can really be a day late, which is what start_date is for.
    """
    time = (timed.departure or timed.arrival) - run.day_start
    if run.times[-1] - DAY // 2 < time < run.times[0] + DAY // 2:
        return run
    calls = find_calls(resolver, run, [timed]).updates
    delay = time - run.times[2 * min(calls)] if calls else 0
    days = round(delay / DAY)
    is_night_mistake = run.times[0] < SMALL_HOURS_END and abs(delay - DAY) < MAX_NIGHT_DELAY_SECONDS
    if days == 0 or (trip.start_date and days != -1 and not is_night_mistake):
        return run
    if not resolver.schedule.runs_on(run.network_trip, run.day + days):
        return run
    other = resolver.schedule.run(run.network_trip, run.day + days, run.start)
    other.start = run.start
    return other


def _described_run(resolver: IdResolver, trip: TripDescriptor, moment: int) -> Run:
    schedule, day, start = resolver.schedule, start_day(trip), start_time(trip)
    if resolver.trip(trip.trip_id) == NONE:
        return _run_by_start(resolver, trip, moment)
    planned = network_trips_of(resolver, trip)
    if start is None and len(planned) > 1:
        raise UnmatchedUpdate(AMBIGUOUS)
    if start is None or (len(planned) == 1 and not schedule.feed.details.is_inexact[planned[0]]):
        day = _service_day(schedule, int(planned[0]), day, start)
        return schedule.run(*_nearest(schedule, [int(planned[0])], day, moment))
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
    run = schedule.run(*_nearest(schedule, fitting[:1], day, moment), start)
    run.start = start
    return run


def network_trips_of(resolver: IdResolver, trip: TripDescriptor) -> Array:
    number = resolver.trip(trip.trip_id)
    if number < 0 or not len(network_trips := resolver.schedule.network_trips(number)):
        raise UnmatchedUpdate(UNKNOWN_TRIP)
    return network_trips


def _service_day(
    schedule: ScheduleIndex, network_trip: int, day: int | None, start: int | None
) -> int | None:
    """A start_time that is whole days off, as 01:10 for 25:10, shifts start_date by as many."""
    if day is None or start is None:
        return day
    days, rest = divmod(start - schedule.feed.network.trip_start.item(network_trip), DAY)
    return day if rest else day + days


def _run_by_start(resolver: IdResolver, trip: TripDescriptor, moment: int) -> Run:
    """The only run with this route, direction and start, where trip_id is missing or unknown."""
    schedule, day, start = resolver.schedule, start_day(trip), start_time(trip)
    if start is None or not trip.route_id:
        raise UnmatchedUpdate(UNKNOWN_TRIP if trip.trip_id else AMBIGUOUS)
    runs = []
    for one in _starting_at(resolver, trip, start):
        with suppress(UnmatchedUpdate):
            own_day = _service_day(schedule, one, day, start)
            runs.append(schedule.run(*_nearest(schedule, [one], own_day, moment)))
    if not runs:
        raise UnmatchedUpdate(UNKNOWN_TRIP if trip.trip_id else NOT_RUNNING)
    run = min(runs, key=lambda run: abs(run.day_start + run.times[1] - moment))
    leaves = run.day_start + run.times[1]
    if sum(abs(other.day_start + other.times[1] - leaves) < DAY // 2 for other in runs) > 1:
        raise UnmatchedUpdate(AMBIGUOUS)
    if len(schedule.network_trips(schedule.feed.details.trip.item(run.network_trip))) > 1:
        run.start = run.times[1]
    return run


def _starting_at(resolver: IdResolver, trip: TripDescriptor, start: int) -> list[int]:
    """The network trips of the route and direction that start at this time of day."""
    feed = resolver.schedule.feed
    network_trips = resolver.schedule.network_trips_of_route(resolver.route(trip.route_id))
    network_trips = network_trips[(feed.network.trip_start[network_trips] - start) % DAY == 0]
    directions = feed.trips.direction[feed.details.trip[network_trips]].tolist()
    pairs = zip(network_trips.tolist(), directions, strict=True)
    return [
        one
        for one, direction in pairs
        if direction == trip.direction or ANY in (direction, trip.direction)
    ]


def _nearest(
    schedule: ScheduleIndex, network_trips: list[int], day: int | None, moment: int
) -> tuple[int, int]:
    """The network trip and service date whose run is closest in time to `moment`."""
    if day is not None and len(network_trips) == 1 and schedule.runs_on(network_trips[0], day):
        return network_trips[0], day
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

"""Runs that the timetable lacks: copies of its trips, and trips that list their own stops."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model.feed import PLATFORM
from planner.model.service_days import DAY
from planner.realtime.delay_propagation import apply_properties
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import (
    NO_DATA,
    SKIPPED,
    CallTimes,
    StopTimeUpdate,
    TripDescriptor,
    TripUpdate,
)
from planner.realtime.runs import NONE, AddedTrip, Run, UnmatchedUpdate
from planner.realtime.schedule_index import ScheduleIndex
from planner.realtime.trip_matching import (
    MAX_SECONDS_FROM_TIMESTAMP,
    network_trips_of,
    start_day,
    start_time,
)

MAX_TRIP_SECONDS = 14 * DAY
TOO_SHORT = "added or replaced trips without two known stops and their times"
FAR_OFF = "added or replaced trips whose times are weeks off"


class _Call(NamedTuple):
    stop: int
    times: CallTimes
    update: StopTimeUpdate


class _RouteMatch(NamedTuple):
    route: int
    is_own: bool  # otherwise the route only supplies a mode and an agency


def duplicated_run(
    resolver: IdResolver, update: TripUpdate, duplicate: TripDescriptor, now: int
) -> Run:
    """A run with the original trip's planned times, shifted to the duplicate's start time."""
    schedule, network_trip = resolver.schedule, int(network_trips_of(resolver, update.trip)[0])
    if (start := start_time(duplicate)) is None:
        raise UnmatchedUpdate("duplicated trips without a start_time")
    day = start_day(duplicate) or _local_day(
        schedule, schedule.route_of(network_trip), now - start + DAY // 2
    )
    trips, original = schedule.feed.trips, resolver.trip(update.trip.trip_id)
    run = schedule.run(network_trip, day, start)
    trip_id = resolver.prefix + (duplicate.trip_id or update.trip.trip_id)
    direction = int(trips.direction[original])
    run.added = AddedTrip(trip_id, trips.headsign[original], update.short_name, direction, original)
    return run


def new_run(resolver: IdResolver, update: TripUpdate, now: int, ignored: Counter[str]) -> Run:
    schedule, trip, calls = resolver.schedule, update.trip, _calls(resolver, update, now, ignored)
    route, has_route = _route(resolver, trip, [call.stop for call in calls])
    day = start_day(trip) or _local_day(schedule, route, calls[0].times.departure)
    run = _run_from_calls(resolver, route, day, calls, ignored)
    direction = trip.direction if trip.direction in (0, 1) else NONE
    trip_id = resolver.prefix + (trip.trip_id or f"{trip.route_id}@{calls[0].times.departure}")
    run.added = AddedTrip(trip_id, "", update.short_name, direction, NONE, has_route)
    return run


def replacing_run(
    resolver: IdResolver, old: Run, update: TripUpdate, now: int, ignored: Counter[str]
) -> Run:
    run = _run_from_calls(
        resolver, old.route, old.day, _calls(resolver, update, now, ignored), ignored
    )
    run.network_trip = old.network_trip
    for call, stop in enumerate(run.stops):
        if run.planned[2 * call] is None and old.stops.count(stop) == 1:
            at = 2 * old.stops.index(stop)
            run.planned[2 * call], run.planned[2 * call + 1] = old.times[at : at + 2]
    return run


def _calls(
    resolver: IdResolver, update: TripUpdate, now: int, ignored: Counter[str]
) -> list[_Call]:
    calls, kind = [], resolver.schedule.feed.stops.kind
    listed = [stop_update for stop_update in update.stops if stop_update.relationship != SKIPPED]
    for stop_update in listed:
        stop, times = resolver.stop(stop_update.stop_id), _times(stop_update)
        if stop != NONE and kind[stop] == PLATFORM and times.arrival:
            calls.append(_Call(stop, times, stop_update))
    if len(calls) < 2:
        raise UnmatchedUpdate(TOO_SHORT)
    if any(abs(time - now) > MAX_SECONDS_FROM_TIMESTAMP for call in calls for time in call.times):
        raise UnmatchedUpdate(FAR_OFF)
    ignored["stops of added trips that are unknown or have no time"] += len(listed) - len(calls)
    return calls


def _times(stop_update: StopTimeUpdate) -> CallTimes:
    """The stated times, or else the scheduled times plus the delays. 0 if there are none."""
    arrival, departure = stop_update.scheduled
    arrival = stop_update.arrival or (arrival and arrival + (stop_update.arrival_delay or 0))
    departure = stop_update.departure or (
        departure and departure + (stop_update.departure_delay or 0)
    )
    return CallTimes(arrival or departure, departure or arrival)


def _run_from_calls(
    resolver: IdResolver, route: int, day: int, calls: list[_Call], ignored: Counter[str]
) -> Run:
    day_start = resolver.schedule.day_start(route, day)
    times = list(accumulate((time - day_start for call in calls for time in call.times), max))
    if times[0] < -DAY or times[-1] > MAX_TRIP_SECONDS:
        raise UnmatchedUpdate(FAR_OFF)
    given = (call.update.scheduled for call in calls)
    planned = [
        time - day_start if abs(time - day_start) <= MAX_TRIP_SECONDS and time else None
        for arrival, departure in given
        for time in (arrival or departure, departure or arrival)
    ]
    stops, flags = [call.stop for call in calls], [BOARD | ALIGHT] * len(calls)
    is_live = [call.update.relationship != NO_DATA for call in calls]
    run = Run(day, day_start, route, stops, flags, times, planned, is_live)
    for at, call in enumerate(calls):
        if call.update.properties:
            apply_properties(resolver, run, at, call.update.properties, ignored)
    return run


def _route(resolver: IdResolver, trip: TripDescriptor, stops: list[int]) -> _RouteMatch:
    """The route of an added trip, or a route that serves its stops if its own is unknown.

    Without a route_id, it is that of the planned trip with the same trip_id, or else the only
    route that makes the same calls.
    """
    schedule = resolver.schedule
    if (route := resolver.route(trip.route_id)) != NONE:
        return _RouteMatch(route, True)
    if not trip.route_id and (same_id := resolver.trip(trip.trip_id)) != NONE:
        return _RouteMatch(int(schedule.feed.trips.route[same_id]), True)
    nearby = next(filter(None, map(schedule.patterns_at, stops)), None)
    if nearby is None:
        raise UnmatchedUpdate("added trips with neither a known route nor a served stop")
    fitting = [one for one in nearby if _calls_in_order(schedule.stop_pattern(one).stops, stops)]
    routes = schedule.feed.network.pattern_line[fitting or nearby].tolist()
    return _RouteMatch(routes[0], bool(fitting) and len(set(routes)) == 1 and not trip.route_id)


def _calls_in_order(stop_pattern: list[int], stops: list[int]) -> bool:
    rest = iter(stop_pattern)
    return stops[-1] in stop_pattern and all(stop in rest for stop in stops)


def _local_day(schedule: ScheduleIndex, route: int, moment: int) -> int:
    zone = ZoneInfo(schedule.feed.zones[schedule.feed.routes.zone[route]])
    return datetime.fromtimestamp(moment, zone).toordinal()

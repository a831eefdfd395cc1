"""Runs that the timetable lacks: copies of its trips, and trips that list their own stops."""

from __future__ import annotations

from collections import Counter, defaultdict
from datetime import datetime
from itertools import accumulate
from typing import NamedTuple
from zoneinfo import ZoneInfo

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model.feed import PLATFORM
from planner.model.service_days import DAY
from planner.realtime.call_properties import apply_properties
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import (
    NO_DATA,
    SKIPPED,
    CallTimes,
    StopTimeUpdate,
    TripDescriptor,
    TripUpdate,
)
from planner.realtime.runs import NONE, AddedTrip, Replaced, Run, UnmatchedUpdate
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


class NoCallsLeft(Exception):
    """An added or replaced trip skips so many of its stops that it does not run."""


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
    run.added = AddedTrip(trip_id, direction, original)
    return run


def new_run(resolver: IdResolver, update: TripUpdate, now: int, ignored: Counter[str]) -> Run:
    schedule, trip, calls = resolver.schedule, update.trip, _calls(resolver, update, now, ignored)
    route, has_route = _route(resolver, trip, [call.stop for call in calls])
    day = start_day(trip) or _local_day(schedule, route, calls[0].times.departure)
    run = _run_from_calls(resolver, route, day, calls, ignored)
    direction = trip.direction if trip.direction in (0, 1) else NONE
    trip_id = resolver.prefix + (trip.trip_id or f"{trip.route_id}@{calls[0].times.departure}")
    run.added = AddedTrip(trip_id, direction, NONE, has_route)
    return run


def replacing_run(
    resolver: IdResolver, old: Run, update: TripUpdate, now: int, ignored: Counter[str]
) -> Run:
    listed = _calls(resolver, update, now, ignored)
    calls = [call for call in listed if call.update.relationship != SKIPPED]
    if len(calls) < 2:
        raise NoCallsLeft
    run = _run_from_calls(resolver, old.route, old.day, calls, ignored)
    run.network_trip, run.start = old.network_trip, old.start
    run.replaced = _replaced(old, _planned_calls(resolver.schedule, run.stops, old.stops))
    for call, planned in enumerate(run.replaced.calls):
        if planned == NONE:
            continue
        if run.planned[2 * call] is None:
            run.planned[2 * call], run.planned[2 * call + 1] = old.times[2 * planned :][:2]
        if run.stops[call] != old.stops[planned]:
            run.planned_stops[call] = old.stops[planned]
    return run


def _replaced(old: Run, planned_calls: list[int]) -> Replaced:
    old.skipped = set(range(len(old.stops))).difference(planned_calls)
    old.is_replaced = True
    # At the ends of the replacement, riders can only board or only alight.
    if planned_calls[0] > 0:
        old.withdrawn[planned_calls[0]] = ALIGHT
    if 0 <= planned_calls[-1] < len(old.stops) - 1:
        old.withdrawn[planned_calls[-1]] = BOARD
    return Replaced(old, planned_calls)


def _planned_calls(schedule: ScheduleIndex, stops: list[int], planned: list[int]) -> list[int]:
    """For each stop, the next planned call at its station that no earlier stop took, or NONE."""
    free: dict[int, list[int]] = defaultdict(list)
    for call, stop in enumerate(planned):
        free[schedule.station[stop]].append(call)
    found, last = [], NONE
    for stop in stops:
        calls = free[schedule.station[stop]]
        call = next((call for call in calls if call > last), calls[0] if calls else NONE)
        if call != NONE:
            calls.remove(call)
            last = call
        found.append(call)
    return found


def _calls(
    resolver: IdResolver, update: TripUpdate, now: int, ignored: Counter[str]
) -> list[_Call]:
    """The calls that have a known stop and a time, skipped ones included."""
    calls, kind, unusable = [], resolver.schedule.feed.stops.kind, 0
    for stop_update in update.stops:
        assigned = stop_update.properties and stop_update.properties.assigned_stop_id
        stop, times = resolver.stop(stop_update.stop_id or assigned or ""), _times(stop_update)
        is_usable = stop != NONE and kind[stop] == PLATFORM and times.arrival
        is_far_off = any(abs(time - now) > MAX_SECONDS_FROM_TIMESTAMP for time in times)
        if is_usable and not is_far_off:
            calls.append(_Call(stop, times, stop_update))
        elif stop_update.relationship != SKIPPED:
            if is_usable:
                raise UnmatchedUpdate(FAR_OFF)
            unusable += 1
    if len(calls) < 2:
        is_called_off = not unusable and any(one.relationship == SKIPPED for one in update.stops)
        raise NoCallsLeft if is_called_off else UnmatchedUpdate(TOO_SHORT)
    ignored["stops of added trips that are unknown or have no time"] += unusable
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
    stated = [time - day_start for call in calls for time in call.times]
    if min(stated) < -DAY or max(stated) > MAX_TRIP_SECONDS:
        raise UnmatchedUpdate(FAR_OFF)
    skipped = {at for at, call in enumerate(calls) if call.update.relationship == SKIPPED}
    # The time of a skipped stop must not hold back the later ones.
    served = (-DAY if at // 2 in skipped else time for at, time in enumerate(stated))
    times = list(accumulate(served, max))
    given = (call.update.scheduled for call in calls)
    planned = [
        time - day_start if abs(time - day_start) <= MAX_TRIP_SECONDS and time else None
        for arrival, departure in given
        for time in (arrival or departure, departure or arrival)
    ]
    stops, flags = [call.stop for call in calls], [BOARD | ALIGHT] * len(calls)
    is_live = [call.update.relationship not in (NO_DATA, SKIPPED) for call in calls]
    run = Run(day, day_start, route, stops, flags, times, planned, is_live, skipped=skipped)
    run.skipped_times = {at: time for at, time in enumerate(stated) if at // 2 in skipped}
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

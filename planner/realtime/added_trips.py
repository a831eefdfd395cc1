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
from planner.realtime.delay_propagation import apply_extras
from planner.realtime.message import NO_DATA, SKIPPED, StopUpdate, TripName, TripUpdate
from planner.realtime.runs import NONE, AddedTrip, Run, Unmatched
from planner.realtime.schedule_index import Ids, ScheduleIndex
from planner.realtime.trip_matching import FARTHEST, start_day, start_time, vehicles_of

LONGEST_TRIP = 14 * DAY
TOO_SHORT = "added or replaced trips without two known stops and their times"
FAR_OFF = "added or replaced trips whose times are weeks off"


class _Call(NamedTuple):
    stop: int
    times: tuple[int, int]  # seconds since 1970
    update: StopUpdate


def copied_run(ids: Ids, update: TripUpdate, copy: TripName, now: int) -> Run:
    """With the planned times of its model, moved to its own start."""
    plan, vehicle = ids.plan, int(vehicles_of(ids, update.trip)[0])
    if (start := start_time(copy)) is None:
        raise Unmatched("duplicated trips without a start_time")
    day = start_day(copy) or _local_day(plan, plan.route_of(vehicle), now - start + DAY // 2)
    trips, model = plan.feed.trips, ids.trip(update.trip.trip_id)
    run = plan.run(vehicle, day, start)
    own_id = ids.prefix + (copy.trip_id or update.trip.trip_id)
    direction = int(trips.direction[model])
    run.added = AddedTrip(own_id, trips.headsign[model], update.short_name, direction, model)
    return run


def new_run(ids: Ids, update: TripUpdate, now: int, ignored: Counter[str]) -> Run:
    plan, trip, calls = ids.plan, update.trip, _calls(ids, update, now, ignored)
    route, has_route = _route(ids, trip, [call.stop for call in calls])
    day = start_day(trip) or _local_day(plan, route, calls[0].times[1])
    run = _listed_run(ids, route, day, calls, ignored)
    direction = trip.direction if trip.direction in (0, 1) else NONE
    own_id = ids.prefix + (trip.trip_id or f"{trip.route_id}@{calls[0].times[1]}")
    run.added = AddedTrip(own_id, "", update.short_name, direction, NONE, has_route)
    return run


def replacing_run(ids: Ids, old: Run, update: TripUpdate, now: int, ignored: Counter[str]) -> Run:
    run = _listed_run(ids, old.route, old.day, _calls(ids, update, now, ignored), ignored)
    run.vehicle = old.vehicle
    for call, stop in enumerate(run.stops):
        if run.planned[2 * call] is None and old.stops.count(stop) == 1:
            at = 2 * old.stops.index(stop)
            run.planned[2 * call], run.planned[2 * call + 1] = old.times[at : at + 2]
    return run


def _calls(ids: Ids, update: TripUpdate, now: int, ignored: Counter[str]) -> list[_Call]:
    calls, kind = [], ids.plan.feed.stops.kind
    listed = [own for own in update.stops if own.relationship != SKIPPED]
    for own in listed:
        stop, times = ids.stop(own.stop_id), _times(own)
        if stop != NONE and kind[stop] == PLATFORM and times[0]:
            calls.append(_Call(stop, times, own))
    if len(calls) < 2:
        raise Unmatched(TOO_SHORT)
    if any(abs(time - now) > FARTHEST for call in calls for time in call.times):
        raise Unmatched(FAR_OFF)
    ignored["stops of added trips that are unknown or have no time"] += len(listed) - len(calls)
    return calls


def _times(own: StopUpdate) -> tuple[int, int]:
    arrival = own.arrival or (own.planned[0] and own.planned[0] + (own.arrival_delay or 0))
    departure = own.departure or (own.planned[1] and own.planned[1] + (own.departure_delay or 0))
    return arrival or departure, departure or arrival


def _listed_run(ids: Ids, route: int, day: int, calls: list[_Call], ignored: Counter[str]) -> Run:
    zero = ids.plan.day_start(route, day)
    times = list(accumulate((time - zero for call in calls for time in call.times), max))
    if times[0] < -DAY or times[-1] > LONGEST_TRIP:
        raise Unmatched(FAR_OFF)
    given = (call.update.planned for call in calls)
    planned = [
        time - zero if abs(time - zero) <= LONGEST_TRIP and time else None
        for arrival, departure in given
        for time in (arrival or departure, departure or arrival)
    ]
    stops, flags = [call.stop for call in calls], [BOARD | ALIGHT] * len(calls)
    is_live = [call.update.relationship != NO_DATA for call in calls]
    run = Run(day, zero, route, stops, flags, times, planned, is_live)
    for at, call in enumerate(calls):
        if call.update.extras:
            apply_extras(ids, run, at, call.update.extras, ignored)
    return run


def _route(ids: Ids, trip: TripName, stops: list[int]) -> tuple[int, bool]:
    """Its route, and True; or one that is like it, and False.

    A trip that names none has that of its namesake, or the only route that makes its calls.
    """
    plan = ids.plan
    if (route := ids.route(trip.route_id)) != NONE:
        return route, True
    if not trip.route_id and (namesake := ids.trip(trip.trip_id)) != NONE:
        return int(plan.feed.trips.route[namesake]), True
    nearby = next(filter(None, map(plan.patterns_at, stops)), None)
    if nearby is None:
        raise Unmatched("added trips with neither a known route nor a served stop")
    fitting = [one for one in nearby if _calls_in_order(plan.course(one).stops, stops)]
    routes = plan.feed.network.pattern_line[fitting or nearby].tolist()
    return routes[0], bool(fitting) and len(set(routes)) == 1 and not trip.route_id


def _calls_in_order(course: list[int], stops: list[int]) -> bool:
    rest = iter(course)
    return stops[-1] in course and all(stop in rest for stop in stops)


def _local_day(plan: ScheduleIndex, route: int, moment: int) -> int:
    zone = ZoneInfo(plan.feed.zones[plan.feed.routes.zone[route]])
    return datetime.fromtimestamp(moment, zone).toordinal()
